"""The cutoff search, drawn to open questions. Each stop shows all the matchings that fit its cutoffs."""

from functools import partial

import numpy as np

from ..._model.graph import Ints, Longs, Mask
from ..._model.proof import Proof
from ..cutoffs import Course, Found, Landscape
from .arena import Arena
from .budget import Budget
from .claims import HAS, LACKS, Claim
from .findings import Findings
from .start import Copies

#: What it costs to set up a round and to record it, in steps: for each pair, and besides.
_SET_UP, _OVERHEAD = 30, 80_000

#: The gain from each open question that is answered, from a pressing one, and from the one pair sought.
_ANSWER, _PRESSING, _TARGET = 2, 16, 2**28
#: The cost of each copy by which a cutoff keeps that pair out.
_PULL = 4
#: The heat at the start and the end of a round, in 256ths.
_HEAT = 6 * 256, 384


def set_up(arena: Arena) -> int:
    """The least that a round costs."""
    return _SET_UP * arena.graph.pairs + _OVERHEAD


class Roamer:
    """A walk among the minimal or the dominant matchings."""

    def __init__(self, arena: Arena, top: Claim, start: Copies, findings: Findings, budget: Budget) -> None:
        self._arena, self._top, self._findings, self._budget = arena, top, findings, budget
        self._landscape = Landscape(arena.graph, arena.tiers, top)
        self._at = self._landscape.fitted(*start)
        self._levels = range(int(start.levels.min(initial=0)), int(start.levels.max(initial=top)) + 1)
        self._rounds = 0

    def go_to(self, proof: Proof) -> None:
        """Go on from the matching of this certificate."""
        self._at = self._landscape.fitted(proof.slots, ((proof.values + self._top) >> 1).astype(np.int32))

    def roam(self, sought: Mask, pressing: Mask, steps: int) -> None:
        """Move towards matchings that answer many `sought` questions, the `pressing` above all."""
        self._anneal(_costs(sought, pressing), steps, None)

    def seek(self, sought: Mask, pressing: Mask, slot: int, steps: int) -> None:
        """The same, drawn towards cutoffs that admit one copy of one pair, until a matching has the pair."""
        landscape, cost = self._landscape, _costs(sought, pressing)
        cost[slot] = -_TARGET
        # A hash of the round picks the level.
        level = self._levels[(self._rounds * 2654435761 >> 16) % len(self._levels)]
        course = Course(*landscape.ranges_for(slot, level), _PULL, landscape.around(slot), -_TARGET // 2)
        self._anneal(cost, steps, course)

    def _anneal(self, cost: Longs, steps: int, course: Course | None) -> None:
        self._rounds += 1
        self._budget.spend(set_up(self._arena))
        steps = min(steps, self._budget.left)
        self._at, varying, taken = self._landscape.roam(self._at, cost, _HEAT, steps, self._rounds, course)
        self._budget.spend(taken)
        others = partial(_fitting, self._landscape, len(cost), self._at)
        self._findings.show(self._top, self._at.slots, varying, others)


def _costs(sought: Mask, pressing: Mask) -> Longs:
    gains = sought * np.where(pressing, _PRESSING, _ANSWER if pressing.any() else _PRESSING)
    cost: Longs = (gains[LACKS] - gains[HAS]).astype(np.int64)
    return cost


def _fitting(landscape: Landscape, pairs: int, found: Found, slot: int) -> Ints:
    """A matching that fits the same cutoffs, and has this pair."""
    cost = np.zeros(pairs, np.int64)
    cost[slot] = -1
    return landscape.roam(found, cost, _HEAT, 0, 0)[0].slots
