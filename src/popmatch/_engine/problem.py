"""A market and the stages that narrow it: closures, locks, minimums, restrictions and pruning.

Each stage is worked out when it is first needed, and has the evidence that a certificate needs.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from .._base.lazy import Lazy, remembered
from .._model.graph import Graph, Ints, Mask, Part
from .._model.indexed import Indexed
from .closures import Closing
from .criteria import MOST_PAIRS, Criterion, for_ranks
from .reduced import Narrowing, ReducedMarket
from .relax import on_cycles, prune, relaxed_by_cuts
from .restrictions import Restriction
from .restrictions.ranks_first import RanksFirst

if TYPE_CHECKING:
    from .closures.greedy import Trial

_R = TypeVar("_R", bound=Restriction)

#: In a market too large for tight rows: the pairs times the places that would run below their minimums, up
#: to which the integer program still chooses the closures.
_MOST_FOR_A_PROGRAM = 600_000


class Aim(NamedTuple):
    """Whose ranks the places that close are chosen for, and by which objective."""

    objective: str = "mean-rank"
    side: int = 0


@dataclass(frozen=True, eq=False)
class Problem(Lazy):
    """Everything that decides which matchings are feasible, and how their elections come out."""

    indexed: Indexed
    #: In the order in which they apply.
    restrictions: tuple[Restriction, ...] = ()
    #: What `best` seeks, if it was asked for and places may close.
    aim: Aim | None = None
    #: The closures where they are given, or a problem that is known to have the same.
    same_closures: "Closing | Problem | None" = None

    # Other problems

    def with_indexed(self, indexed: Indexed) -> "Problem":
        """The same restrictions on other lists, quotas or rules."""
        return Problem(indexed, self.restrictions, self.aim)

    def restated(self, indexed: Indexed) -> "Problem":
        """The same problem under another tie-break, or other words, which cannot change what closes."""
        source = (self.same_closures or self) if len(indexed.rules.may_close) else None
        return Problem(indexed, self.restrictions, self.aim, source)

    def with_ties(self, ties: str, seed: int | None = None) -> "Problem":
        return self.restated(self.indexed.with_ties(ties, seed))

    def with_restriction(self, kind: type[_R], restriction: _R | None) -> "Problem":
        """The problem with this restriction, or none, in place of any of its kind."""
        kept = [other for other in self.restrictions if not isinstance(other, kind)]
        if restriction is not None:
            kept.append(restriction)
        return Problem(self.indexed, tuple(sorted(kept, key=lambda each: each.precedence)), self.aim)

    def with_closed(self, closed: Ints) -> "Problem":
        """The problem in which just these places close, whatever would be best."""
        if not len(self.indexed.rules.may_close):
            return self
        return replace(self, same_closures=Closing(closed, "was given"))

    @remembered
    def aiming_at(self, aim: Aim) -> "Problem":
        """The problem that `best` searches: its ties are kept, and its closures suit the aim."""
        kept = self if self.indexed.spec.ties == "keep" else self.with_ties("keep")
        if not len(self.indexed.rules.may_close):
            return kept
        aimed = Problem(kept.indexed, self.restrictions, aim)
        return kept if _closes_for(aimed) == _closes_for(kept) else aimed

    # What it is

    def restriction(self, kind: type[_R]) -> _R | None:
        return next((each for each in self.restrictions if isinstance(each, kind)), None)

    @property
    def terms(self) -> dict[str, Any]:
        """The saved form of each restriction, by its key."""
        return {each.key: each.saved() for each in self.restrictions}

    @property
    def extras(self) -> list[str]:
        """In words, the kinds of rule and the restrictions that it has beyond lists and quotas."""
        return self.indexed.rules.kinds() + [each.name for each in self.restrictions]

    @property
    def kept_by(self) -> str:
        """What the restrictions ask, as the end of "the matchings that ..."."""
        return ", then ".join(each.kept_by for each in self.restrictions)

    def criteria(self, count: int | None = None) -> Iterator[Criterion]:
        """Those of all restrictions, or of the first `count`. One that has been applied is not repeated."""
        seen = set()
        for restriction in self.restrictions[:count]:
            for criterion in restriction.criteria(self.indexed):
                if criterion.name not in seen:
                    seen.add(criterion.name)
                    yield criterion

    # The stages, in order

    @property
    @remembered
    def closing(self) -> Closing:
        """The places that close."""
        if isinstance(self.same_closures, Problem):
            return self.same_closures.closing
        if self.same_closures is not None:
            return self.same_closures
        return _choose_closed(self)

    @property
    @remembered
    def graph(self) -> Graph:
        """The market's graph, in which a place that closes has no minimum."""
        left, right = self.indexed.graph
        if not len(self.closing.closed):
            return self.indexed.graph
        minimum = right.minimum.copy()
        minimum[self.closing.closed] = 0
        return Graph(left, right._replace(minimum=minimum))

    @property
    @remembered
    def settled(self) -> ReducedMarket:
        """What the closures and the locks leave to decide."""
        rules, closed = self.indexed.rules, self.closing.closed
        if not len(rules.locked) and not len(rules.may_close):
            return ReducedMarket(self.graph)
        left, right = self.graph
        locked, capacity = np.zeros(self.graph.pairs, np.bool_), right.capacity.copy()
        locked[self.indexed.locked_slots] = True
        capacity[closed] = 0
        reduced = ReducedMarket(Graph(left, right._replace(capacity=capacity)))
        return reduced.settling(locked, np.isin(left.partner, closed))

    @property
    @remembered
    def relaxed(self) -> Narrowing:
        """The matchings that miss the fewest seats, as a market whose minimums can be met."""
        rules, settled = self.indexed.rules, self.settled
        # A cut explains a shortage only where no minimum lies within another, or binds harder.
        if rules.groups is None and not len(rules.may_close):
            return relaxed_by_cuts(settled)
        from .narrowing import closest_to_minimums

        floors = [np.zeros_like(minimum) for _, minimum in settled.graph.quotas]
        floors[Part.RIGHT][rules.may_close] = settled.graph.right.minimum[rules.may_close]
        reduced, slots = closest_to_minimums(self.indexed, settled, floors)
        shortfall = self.graph.shortfall(slots)
        return Narrowing(reduced._replace(shortfall=shortfall) if shortfall else settled, slots)

    @property
    def narrowed(self) -> Narrowing:
        """The feasible matchings: those of `relaxed` that every restriction leaves."""
        return self.narrowed_by(len(self.restrictions))

    @remembered
    def narrowed_by(self, count: int) -> Narrowing:
        """The matchings of `relaxed` that the first `count` restrictions leave."""
        criteria = list(self.criteria(count))
        if not criteria:
            return self.relaxed
        from .narrowing import narrow

        start = self.relaxed.reduced if self.indexed.has_minimums else self.settled
        return narrow(self.indexed, start, criteria)

    @property
    def feasible(self) -> ReducedMarket:
        """The market of `narrowed`, without a flow where there is nothing to narrow."""
        return self.narrowed.reduced if self.indexed.has_minimums or self.restrictions else self.settled

    @property
    def pruned(self) -> ReducedMarket:
        """The narrowed market without the pairs that are in no feasible matching."""
        return self.pruned_by(len(self.restrictions))

    @remembered
    def pruned_by(self, count: int) -> ReducedMarket:
        """The same under the first `count` restrictions."""
        return prune(self.narrowed_by(count))

    # What follows from the stages

    @property
    def least_shortfall(self) -> int:
        """The fewest seats by which a matching can miss the minimums."""
        return self.relaxed.reduced.shortfall

    def crowded(self) -> list[Mask]:
        """For each `Part`, who is short in some matching of least shortfall."""
        (reduced, slots), quotas = self.relaxed, self.graph.quotas
        marks = [np.zeros(len(most), np.bool_) for most, _ in quotas]
        if any(reduced.bottlenecks):
            for s, bottleneck in enumerate(reduced.bottlenecks):
                marks[s] = marks[s] if bottleneck is None else bottleneck.crowded
        elif reduced.shortfall:
            may_lose = on_cycles(reduced.graph, reduced.from_market(slots))[1:]
            parts = zip(self.graph.held(slots), may_lose, quotas, strict=True)
            marks = [held - fewer < least for held, fewer, (_, least) in parts]
        return marks

    def ruled_out(self) -> Mask:
        """Which pairs are in no feasible matching. One that only a capacity of 0 bars may be unmarked."""
        return self._ruled_out_by(len(self.restrictions))

    def ruled_out_in_turn(self) -> Iterator[tuple[Restriction | None, Mask]]:
        """The same before any restriction, and then once each has been applied."""
        for count, restriction in enumerate((None, *self.restrictions)):
            yield restriction, self._ruled_out_by(count)

    def _ruled_out_by(self, count: int) -> Mask:
        out = np.zeros(self.indexed.graph.pairs, np.bool_)
        if count or self.indexed.has_minimums or self.indexed.rules.kinds():
            pruned = self.pruned_by(count)
            out[:] = True
            out[pruned.open_pairs] = out[pruned.forced] = False
        return out


def _choose_closed(problem: Problem) -> Closing:
    indexed, may_close = problem.indexed, problem.indexed.rules.may_close
    doubtful = may_close[indexed.graph.right.minimum[may_close] > 0]
    if not len(doubtful):
        return Closing(doubtful)
    from .closures import greedy, program

    if indexed.graph.pairs > program.TIGHT_ROWS and len(doubtful) * indexed.graph.pairs > _MOST_FOR_A_PROGRAM:
        # One tie-break serves all, so that the seed does not pick among equal choices.
        plain = problem.with_indexed(indexed.with_ties("lottery", 0))
        attempt = partial(_trial, plain, list(_closing_criteria(plain)))
        first = attempt(doubtful[:0], doubtful)
        is_hard = (
            len(greedy.contested(plain.indexed, doubtful, first)) * indexed.graph.pairs > _MOST_FOR_A_PROGRAM
        )
        if is_hard and (found := greedy.choose_greedily(plain.indexed, doubtful, attempt, first)):
            return found
    return program.choose_by_program(indexed, doubtful, _closing_criteria(problem))


def _trial(problem: Problem, criteria: list[Criterion], closed: Ints, free: Ints) -> "Trial":
    """The best matching with these places closed, and those free of their minimums."""
    from .closures.greedy import Trial
    from .narrowing import narrow

    indexed = problem.indexed
    left, right = indexed.graph
    capacity, minimum = right.capacity.copy(), right.minimum.copy()
    capacity[closed] = minimum[closed] = minimum[free] = 0
    graph = Graph(left, right._replace(capacity=capacity, minimum=minimum))
    spec = replace(indexed.spec, rules=indexed.rules._replace(may_close=closed[:0]))
    relaxed = problem.with_indexed(replace(indexed, spec=spec, graph=graph)).relaxed.reduced
    slots = narrow(indexed, relaxed, criteria).slots
    totals = (int(criterion.of_pairs(slots).sum()) for criterion in criteria)
    return Trial((graph.shortfall(slots), *totals), graph.held(slots)[Part.RIGHT])


def _closing_criteria(problem: Problem) -> Iterator[Criterion]:
    """What the closures are chosen for: the restrictions, and then the ranks that `best` seeks."""
    own = {criterion.name: criterion for criterion in problem.criteria()}
    yield from own.values()
    if problem.aim is None and problem.restriction(RanksFirst):
        return
    aim = problem.aim or Aim()
    for criterion in for_ranks(problem.indexed, *aim):
        is_for_the_right = aim.side == 1 and criterion is not MOST_PAIRS
        if criterion.name not in own or is_for_the_right:
            yield criterion


def _closes_for(problem: Problem) -> tuple[int, list[str]]:
    """Two problems of one market that agree in this have the same closures."""
    return (problem.aim or Aim()).side, [criterion.name for criterion in _closing_criteria(problem)]
