"""The best ranks that can be found among the matchings that meet a goal, under any tie-break."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._base import progress
from .._model.graph import Ints, Longs, owners, starts, where
from .._model.proof import Proof
from .blocking import blocking
from .challenge import Challenge
from .criteria import rank_costs
from .cutoffs import Found, Landscape
from .layout import by_name
from .levels import GOALS
from .problem import Aim, Problem
from .proposals import proposals
from .reduced import ReducedMarket
from .solution import Solution
from .ties import by_tiers, favouring

#: The budget of the search at an effort of 1: this many steps for each pair and binary digit of their number.
_STEPS = 4_000
_MOST_STEPS = 750_000_000
_MOST_LEANING_EFFORT = 64

#: Up to this many pairs, the search starts afresh several times, and passes through cutoffs that nothing
#: fits.
_SMALL = 400
_RESTARTS = 8

#: The heat at the start and the end, in 256ths of a unit of the criterion in focus.
_HOT, _COLD = 64, 16

#: The tier proposals that are tried. No one curve is best on all markets.
_CURVES = (0, 1, -2)

#: Costs stay below 2 ** this, and leave room for the finer ones that lean between equal ranks.
_COST_BITS = 25
_LEAN_BITS = 14


class _Weights(NamedTuple):
    #: What a pair of each rank costs, and the reward for any pair.
    by_rank: Longs
    reward: int
    #: The cost of one unit of the criterion in focus.
    unit: int


class RankSearch:
    """A search of one reduced market, for the ranks of the side that proposes.

    The market is numbered by name, and turned so that its left has one seat each where that can be.
    """

    def __init__(
        self,
        problem: Problem,
        reduced: ReducedMarket,
        top: int,
        aim: Aim,
        told: Ints | None = None,
        tiers: Callable[[int, Ints], Ints] | None = None,
    ) -> None:
        """Keeping the pairs at the market slots `told` comes before the ranks.

        `tiers` gives a side's order of some pairs, where that is not by their ranks.
        """
        indexed, graph, proposer = problem.indexed, reduced.graph, aim.side
        seatless = graph.by_pair(0, graph.left.capacity == 0) | graph.by_pair(1, graph.right.capacity == 0)
        reduced = reduced.without(seatless)
        graph, slots, _ = by_name(indexed, reduced.graph)
        several = [half.capacity.max(initial=0) > 1 for half in graph]
        is_turned = several[0] > several[1] or (several[0] == several[1] and proposer == 1)
        is_turned &= graph.right.groups is None
        if is_turned:
            graph, slots = graph.swapped(), slots[graph.swapped().mirror()]
        self._problem, self._forced, self._graph, self._top = problem, reduced.forced, graph, top
        self._origin = reduced.in_market(slots)
        self._proposer, self._seed = proposer ^ int(is_turned), indexed.spec.seed % 2**63
        ranks = [indexed.ranks(s ^ int(is_turned), self._origin) for s in (0, 1)]
        #: By left slot, the proposers' ranks and the other side's.
        self._own, self._theirs = ranks[self._proposer], ranks[1 - self._proposer]
        if tiers is not None:
            ranks = [tiers(s ^ int(is_turned), self._origin) for s in (0, 1)]
        #: By each side's own slots.
        self._ranks = ranks[0], ranks[1][graph.swapped().mirror()]
        each_rank = np.arange(int(self._own.max(initial=0)) + 1, dtype=np.int32)
        #: What a pair of each rank costs, under each criterion after the most pairs.
        self._costs = [cost(each_rank) for cost in rank_costs(aim.objective, self._own).values()]
        self.is_small = graph.pairs <= _SMALL
        self._landscape = Landscape(graph, self._ranks, top)
        self._ceiling: Ints | None = None
        if told is None:
            self._best = self._proposed(ReducedMarket(graph), self._proposer)
        else:
            self._start_from(where(np.isin(self._origin, told, kind="table")))

    def _start_from(self, told: Ints) -> None:
        """Count a new pair as a rank of its own kind, and let each side propose, favouring the old."""
        kinds = int(self._own.max(initial=0)) + 1
        self._own = self._own + np.int32(kinds)
        self._own[told] -= kinds
        is_new = np.arange(2 * kinds) >= kinds
        self._costs = [is_new.astype(np.int64), *(np.tile(cost, 2) for cost in self._costs)]
        favoured = favouring(ReducedMarket(self._graph), told, self._ranks)
        self._best = self._proposed(favoured, self._proposer)
        self._offer(self._proposed(favoured, 1 - self._proposer))

    def _proposed(self, strict: ReducedMarket, proposer: int) -> Found:
        state = proposals(strict.graph, self._top, proposer)
        assert state is not None
        return self._landscape.fitted(strict.in_market(state.slot), state.level)

    @property
    def slots(self) -> Ints:
        """The sorted market slots of the best matching so far."""
        return self._in_market(self._best)

    @property
    def at_ceiling(self) -> bool:
        """Whether that does as well as the matching given to `aim_at`."""
        return self._ceiling is not None and self._score(self._best.slots) == self._score(self._ceiling)

    def propose_to_tiers(self) -> bool:
        """Try the tie-break of tier proposals. False where they do not apply, or take too long."""
        if self._graph.left.capacity.max(initial=0) > 1:
            return False
        for curve in _CURVES:
            held = by_tiers(self._graph, self._ranks, self._top, curve)
            if held is None:
                return False
            self._offer(self._solved_for(held))
        return self._proposer == 0

    def aim_at(self, ceiling: Ints) -> None:
        """Try the matching at these market slots, which none can better, or the tie-break for it."""
        self._ceiling = np.flatnonzero(np.isin(self._origin, ceiling, kind="table")).astype(np.int32)
        favoured = favouring(ReducedMarket(self._graph), self._ceiling, self._ranks)
        proof = Challenge(favoured, self._ceiling).certify(GOALS[self._top])
        if isinstance(proof, Proof):
            self._offer(
                self._landscape.fitted(proof.slots, ((proof.values + self._top) >> 1).astype(np.int32))
            )
        else:
            self._offer(self._solved_for(self._ceiling))

    def search(self, effort: float) -> None:
        """Anneal within a budget of steps that depends on the effort and the number of pairs alone."""
        pairs = self._graph.pairs
        usual = min(_STEPS * pairs * pairs.bit_length(), _MOST_STEPS)
        budget = int(effort * usual)
        if not budget:
            return
        rounds = _RESTARTS * max(1, round(effort)) if self.is_small else 1
        for number in range(rounds):
            if self.at_ceiling:
                break
            self._offer(self._annealed(self._restart(number), budget // rounds))
        # Leaning gains nothing in the ranks, so a greater effort is not spent on it once they are the best.
        if self.at_ceiling:
            budget = min(budget, _MOST_LEANING_EFFORT * usual)
        for _ in range(2):
            self._offer(self._leaning(budget // 32))

    def _restart(self, number: int) -> Found:
        if number % 2 == 0:
            return self._best
        # A hash of the slot picks the favoured pairs, since NumPy's generators may change.
        mixed = (np.arange(self._graph.pairs, dtype=np.uint64) + np.uint64(self._next_seed())) ** np.uint64(3)
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        return self._solved_for(np.flatnonzero(mixed >> np.uint64(63)).astype(np.int32)) or self._best

    def _annealed(self, found: Found, steps: int) -> Found:
        """Anneal at the scale of each criterion in turn, from the first that falls short of the ceiling."""
        reached = self._score(self._ceiling) if self._ceiling is not None else ()
        scores = self._score(found.slots)
        first = next((k for k, (a, b) in enumerate(zip(scores, reached, strict=False)) if a != b), 0)
        stages = list(self._stages(first))
        for k, (weights, hot, cold) in enumerate(stages):
            share = steps // 2 if self.is_small else steps * 2 // 3
            if k + 1 == len(stages):
                share = steps
            with progress.within(f"{len(found.slots):,} pairs"):
                cost = weights.by_rank[self._own]
                found, taken = self._landscape.anneal(
                    found, cost, weights.reward, (hot, cold), share, self._next_seed(), self._ceiling
                )
            steps -= taken
            self._offer(found)
            if steps <= 0 or self.at_ceiling:
                break
        return found

    def _stages(self, first: int) -> Iterator[tuple[_Weights, int, int]]:
        """The weights of each stage, and its heat at the start and the end. Criterion 0 is the pairs."""
        if self.is_small:
            weights = self._weights(first)
            yield weights, 512 * weights.reward, 128 * weights.reward
        for focus in range(first, min(first + 3, 1 + len(self._costs))):
            weights = self._weights(focus)
            if self.is_small:
                yield weights, 256 * weights.unit, _COLD * weights.unit
            elif focus == 0:
                yield _Weights(np.zeros_like(weights.by_rank), 1, 1), _HOT, _COLD
            else:
                yield weights, _HOT * weights.unit, _COLD * weights.unit

    def _weights(self, focus: int) -> _Weights:
        """Costs that put the criteria in their order: all in a small market, else those near the focus."""
        ranks, later = (
            len(self._costs[0]) if self._costs else int(self._own.max(initial=0)) + 1,
            range(1, 1 + len(self._costs)),
        )
        seats = int(np.minimum(self._graph.left.capacity, np.diff(self._graph.left.start)).sum())
        if len(later) <= 1 or (seats + 1) ** (1 + len(later)) * ranks < 2**_COST_BITS:
            units = [(seats + 1) ** (len(later) - k) for k in later]
        else:
            units = [64 ** min(focus + 2 - k, 2) if k <= focus + 1 else 0 for k in later]
        by_rank = np.zeros(ranks, np.int64)
        for unit, cost in zip(units, self._costs, strict=True):
            by_rank += unit * cost
        reward = int(min(max(by_rank.max() * seats + 1, 1), max(2**_COST_BITS, 2 * by_rank.max())))
        return _Weights(by_rank, reward, [reward, *units][focus])

    def _leaning(self, steps: int) -> Found:
        """The same ranks, with fewer pairs that look like blocking, and then the other side's best ranks."""
        left, right = self._graph
        held = self._graph.held(self._best.slots)[1]
        theirs = self._ranks[1][self._graph.mirror()]
        last = np.where(held < right.capacity, np.int32(2**31 - 1), np.int32(0))
        np.maximum.at(last, left.partner[self._best.slots], theirs[self._best.slots])
        before, owner = starts(theirs < last[left.partner]), owners(left.start)
        code = owner.astype(np.int64) << 32 | self._ranks[0]
        envy = before[code.searchsorted(code)] - before[left.start[owner]]
        lean = 256 * np.minimum(envy, 15) + self._theirs.astype(np.int64) * 63 // max(
            63, int(self._theirs.max(initial=0))
        )
        weights = self._weights(min(1, len(self._costs)))
        cost = (weights.by_rank[self._own] << _LEAN_BITS) + lean
        heat = (256 << _LEAN_BITS, 0) if self.is_small else (0, 0)
        return self._landscape.anneal(
            self._best, cost, weights.reward + 1 << _LEAN_BITS, heat, steps, self._next_seed(), None
        )[0]

    def _solved_for(self, slots: Ints) -> Found | None:
        """What the proposals give under the tie-break that favours these pairs."""
        favoured = favouring(ReducedMarket(self._graph), slots, self._ranks)
        budget = 256 * (self._graph.pairs + self._graph.left.size)
        state = proposals(favoured.graph, self._top, self._proposer, budget)
        return state and self._landscape.fitted(favoured.in_market(state.slot), state.level)

    def _offer(self, found: Found | None) -> None:
        if found is None:
            return
        new, old = self._score(found.slots), self._score(self._best.slots)
        if new < old or (new == old and self._lean(found) < self._lean(self._best)):
            self._best = found

    def _score(self, slots: Ints) -> tuple[int, ...]:
        """The total on each criterion. Less is better."""
        ranks = self._own[slots]
        return -len(slots), *(int(cost[ranks].sum()) for cost in self._costs)

    def _lean(self, found: Found) -> tuple[int, int]:
        """What decides between equal scores: the blocking pairs, and then the other side's ranks."""
        blocks = blocking(Solution(self._problem, self._in_market(found), GOALS[self._top]))
        return int(np.count_nonzero(blocks)), int(self._theirs[found.slots].sum())

    def _in_market(self, found: Found) -> Ints:
        return np.sort(np.concatenate([self._origin[found.slots], self._forced]))

    def _next_seed(self) -> int:
        self._seed = (self._seed * 6364136223846793005 + 1442695040888963407) % 2**64
        return self._seed
