"""A market and the stages that narrow it: closures, locks, promises, minimums, restrictions and pruning.

Each stage is worked out when it is first needed, and has the evidence that a certificate needs.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from .._base.lazy import Lazy, remembered
from .._model.graph import Graph, Ints, Mask, Part, without
from .._model.indexed import Indexed
from .closures import Closing
from .criteria import MOST_PAIRS, Criterion, for_ranks, most_kept
from .promises import Promises, Told, promises_of, told_in
from .reduced import Narrowing, ReducedMarket
from .relax import on_cycles, prune, relaxed_by_cuts
from .restrictions import Restriction
from .restrictions.published import Published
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
    def aiming_at(self, aim: Aim | None) -> "Problem":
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
        return ", then ".join(each.kept_by for each in self.restrictions if each.kept_by)

    def criteria(self, count: int | None = None) -> Iterator[Criterion]:
        """Those of all restrictions, or of the first `count`. One that has been applied is not repeated."""
        seen = set()
        for restriction in self.restrictions[:count]:
            for criterion in restriction.criteria(self.indexed):
                if criterion.name not in seen:
                    seen.add(criterion.name)
                    yield criterion

    @property
    @remembered
    def told(self) -> Told | None:
        """The published pairs, if there are any."""
        published = self.restriction(Published)
        return None if published is None else told_in(self.indexed, published.pairs)

    @property
    @remembered
    def promises(self) -> Promises | None:
        """What those pairs promise, if anything."""
        published = self.restriction(Published)
        if published is None or self.told is None or not published.binds:
            return None
        return promises_of(self.indexed, self.told, may_move_up=published.promise == "no-worse")

    @property
    def only_capacities_bind(self) -> bool:
        """Whether, before the restrictions, every matching is feasible."""
        return not (self.indexed.has_minimums or len(self.indexed.rules.locked) or self.promises)

    @property
    def on_offer(self) -> Graph:
        """The market's graph, without the seats that are promised to those who sent no list."""
        return self.indexed.graph if self.promises is None else self.promises.graph

    @property
    def doubtful(self) -> Ints:
        """The places that may close and have a minimum, unless a promise keeps them open."""
        may_close = self.indexed.rules.may_close
        places = may_close[self.indexed.graph.right.minimum[may_close] > 0]
        return places if self.promises is None else without(places, self.promises.kept_open)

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
    def lawful(self) -> ReducedMarket:
        """What the closures, the locks and the safe promises leave to decide.

        Its minimums are only the *floors*, which no matching may miss.
        """
        floors = self.floors(self.closing.closed)
        graph, closed = self.on_offer.with_minimums(floors), self.closing.closed
        capacity = graph.right.capacity.copy()
        capacity[closed] = 0
        forced, removed = self.settled_pairs()
        reduced = ReducedMarket(Graph(graph.left, graph.right._replace(capacity=capacity)))
        return reduced.settling(forced, removed | np.isin(graph.left.partner, closed))

    def settled_pairs(self) -> tuple[Mask, Mask]:
        """The pairs that locks and safe promises put in every matching, and those that they keep out."""
        forced, removed = np.zeros((2, self.indexed.graph.pairs), np.bool_)
        forced[self.indexed.locked_slots] = True
        if self.promises is not None:
            return forced | self.promises.forced, self.promises.removed
        return forced, removed

    def floors(self, closed: Ints) -> list[Ints]:
        """For each `Part`, the partners that each must have whatever else is missed, with these closed."""
        graph, promises = self.indexed.graph, self.promises
        floors = [np.zeros_like(minimum) for _, minimum in graph.quotas]
        running = without(self.indexed.rules.may_close, closed)
        floors[Part.RIGHT][running] = graph.right.minimum[running]
        if promises is not None:
            floors[Part.LEFT][promises.stays_full] = graph.left.capacity[promises.stays_full]
            # A place that was announced runs even below its minimum, but loses nobody while it is.
            kept = promises.kept_open
            floors[Part.RIGHT][kept] = np.minimum(graph.right.minimum, promises.filled)[kept]
        return floors

    @property
    @remembered
    def promised(self) -> ReducedMarket:
        """The matchings of `lawful` that break the fewest of the promises that are at risk."""
        if self.promises is None or not self.promises.criteria():
            return self.lawful
        from .narrowing import narrow

        return narrow(self.indexed, self.lawful, self.promises.criteria()).reduced

    @property
    @remembered
    def settled(self) -> ReducedMarket:
        """The same matchings, with what is left of the minimums."""
        rules = self.indexed.rules
        if not len(rules.locked) and not len(rules.may_close) and self.promises is None:
            return ReducedMarket(self.graph)
        reduced = self.promised
        parts = zip(reduced.graph.quotas, self.graph.quotas, self.graph.held(reduced.forced), strict=True)
        return reduced.with_quotas(
            [(most, np.clip(least - taken, floor, most)) for (most, floor), (_, least), taken in parts]
        )

    @property
    @remembered
    def relaxed(self) -> Narrowing:
        """The matchings that miss the fewest seats, as a market whose minimums can be met."""
        rules, settled = self.indexed.rules, self.settled
        # A cut explains a shortage only where no minimum lies within another, or binds harder.
        if rules.groups is None and not len(rules.may_close) and self.promises is None:
            return relaxed_by_cuts(settled)
        from .narrowing import closest_to_minimums

        floors = [floor for _, floor in self.promised.graph.quotas]
        reduced, slots = closest_to_minimums(self.indexed, settled, floors)
        if settled.admits(slots):
            reduced = settled
        return Narrowing(reduced._replace(shortfall=self.graph.shortfall(slots)), slots)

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
        from .narrowing import best_of_all, narrow

        if self.only_capacities_bind and count == 1 and isinstance(self.restrictions[0], RanksFirst):
            return best_of_all(self.indexed, self.restrictions[0].objective, 0)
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
            if count == 0 and self.promises is not None:
                # The promises come before the minimums, so only a closure can be told apart from them.
                yield None, np.isin(self.graph.left.partner, self.closing.closed)
            else:
                yield restriction, self._ruled_out_by(count)

    def _ruled_out_by(self, count: int) -> Mask:
        out = np.zeros(self.indexed.graph.pairs, np.bool_)
        if count or self.indexed.has_minimums or self.indexed.rules.kinds():
            pruned = self.pruned_by(count)
            out[:] = True
            out[pruned.open_pairs] = out[pruned.forced] = False
        return out


def _choose_closed(problem: Problem) -> Closing:
    indexed, doubtful = problem.indexed, problem.doubtful
    if not len(doubtful):
        return Closing(doubtful)
    from .closures import greedy, program

    announced = None if problem.told is None else indexed.graph.left.partner[problem.told.slots]
    if indexed.graph.pairs > program.TIGHT_ROWS and len(doubtful) * indexed.graph.pairs > _MOST_FOR_A_PROGRAM:
        # One tie-break serves all, so that the seed does not pick among equal choices.
        plain = problem.with_indexed(indexed.with_ties("lottery", 0))
        attempt = partial(_trial, plain, list(_closing_criteria(plain)))
        first = attempt(doubtful[:0], doubtful)
        is_hard = (
            len(greedy.contested(plain.indexed, doubtful, first)) * indexed.graph.pairs > _MOST_FOR_A_PROGRAM
        )
        if is_hard and (
            found := greedy.choose_greedily(
                plain.indexed, doubtful, doubtful[:0] if announced is None else announced, attempt, first
            )
        ):
            return found
    limits = program.Limits(problem.on_offer, *problem.settled_pairs(), problem.floors(doubtful))
    first_criteria = [] if problem.promises is None else problem.promises.criteria()
    return program.choose_by_program(
        indexed, limits, doubtful, first_criteria, _closing_criteria(problem), announced
    )


def _trial(problem: Problem, criteria: list[Criterion], closed: Ints, free: Ints) -> "Trial":
    """The best matching with these places closed, and those free of their minimums."""
    from .closures.greedy import Trial
    from .narrowing import narrow

    indexed = problem.indexed
    left, right = indexed.graph
    capacity, minimum = right.capacity.copy(), right.minimum.copy()
    capacity[closed] = minimum[closed] = minimum[free] = 0
    graph = Graph(left, right._replace(capacity=capacity, minimum=minimum))
    kept_open = closed[:0] if problem.promises is None else problem.promises.kept_open
    spec = replace(indexed.spec, rules=indexed.rules._replace(may_close=kept_open))
    relaxed = problem.with_indexed(replace(indexed, spec=spec, graph=graph)).relaxed.reduced
    slots = narrow(indexed, relaxed, criteria).slots
    totals = (criterion.total(graph, slots) for criterion in criteria)
    return Trial((graph.shortfall(slots), *totals), graph.held(slots)[Part.RIGHT])


def _closing_criteria(problem: Problem) -> Iterator[Criterion]:
    """What the closures are chosen for: the restrictions, and then the ranks that `best` seeks."""
    own = {criterion.name: criterion for criterion in problem.criteria()}
    yield from own.values()
    if problem.aim is None and problem.told is None and problem.restriction(RanksFirst):
        return
    aim = problem.aim or Aim()
    for criterion in for_ranks(problem.indexed, *aim):
        is_for_the_right = aim.side == 1 and criterion is not MOST_PAIRS
        if criterion.name not in own or is_for_the_right:
            yield criterion
        if criterion is MOST_PAIRS and problem.told is not None:
            yield most_kept(problem.indexed.graph.pairs, problem.told.slots)


def _closes_for(problem: Problem) -> tuple[int, list[str]]:
    """Two problems of one market that agree in this have the same closures."""
    return (problem.aim or Aim()).side, [criterion.name for criterion in _closing_criteria(problem)]
