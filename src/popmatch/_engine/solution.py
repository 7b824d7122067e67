"""A matching of a problem, in numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from .._base.lazy import Lazy
from .._model.ceiling import Ceiling
from .._model.graph import SIDES, Ints, Mask, Part, tally, where, without
from .._model.indexed import Indexed
from .._model.proof import CeilingProof, Proof
from .._model.run import Run
from .problem import Problem
from .roster import roster_seats


@dataclass(frozen=True, eq=False)
class Solution(Lazy):
    """The pairs at the sorted left `slots`. Only those that were solved for have the other fields."""

    problem: Problem
    slots: Ints
    goal: str | None = None
    ceiling: Ceiling | None = None
    #: Give the proof of the goal, and that of the ceiling of `best`. Few callers need them.
    prove: Callable[[], Proof] | None = None
    prove_ceiling: Callable[[], CeilingProof] | None = None
    #: The problem that `solve` was given, where it went on to keep the ties or to choose other closures.
    asked_of: Problem | None = None
    run: Run | None = None

    def __getstate__(self) -> dict[str, Any]:
        """The proofs are pickled in place of all that is needed to find them."""
        prove = self.prove and partial(Proof, *self.prove())
        prove_ceiling = self.prove_ceiling and partial(CeilingProof, *self.prove_ceiling())
        return super().__getstate__() | {"prove": prove, "prove_ceiling": prove_ceiling}

    def __len__(self) -> int:
        return len(self.slots)

    @property
    def indexed(self) -> Indexed:
        return self.problem.indexed

    @cached_property
    def ids(self) -> tuple[Ints, Ints]:
        """The left and the right number of each pair."""
        left = self.indexed.graph.left
        return left.owner(self.slots), left.partner[self.slots]

    @cached_property
    def counts(self) -> list[Ints]:
        """For each `Part` that the market has, how many pairs each member has."""
        left, right = self.indexed.graph
        counts = [tally(self.ids[0], left.size), tally(self.ids[1], right.size)]
        if right.groups is not None:
            counts.append(right.groups.total(counts[Part.RIGHT]).astype(np.int32))
        return counts

    @cached_property
    def sorted_slots(self) -> tuple[Ints, Ints]:
        """The slots in use on each side."""
        return self.slots, np.sort(self.indexed.graph.mirror(self.slots))

    @cached_property
    def closed(self) -> Ints:
        """The places that close. In a matching that was given, those are the empty ones that may."""
        doubtful = self.problem.doubtful
        if self.goal is not None or not len(doubtful):
            return self.problem.closing.closed
        return np.sort(doubtful[self.counts[Part.RIGHT][doubtful] == 0])

    @cached_property
    def roster_ids(self) -> tuple[Ints, Ints]:
        """The left and the right number of each seat that goes to someone who sent no list."""
        silent, told, promises = self.indexed.rules.silent, self.problem.told, self.problem.promises
        if not len(silent):
            return silent, silent
        rows = np.zeros((0, 2), np.int32) if told is None else told.roster
        if promises is not None:
            rows = promises.reserved
        return roster_seats(self.indexed, self.counts[Part.RIGHT], self.closed, rows)

    def immovable(self, s: int) -> Mask:
        """Which of its pairs their member on side `s` may not give up, because of a lock or a promise."""
        marked = np.isin(self.slots, self.indexed.locked_slots, kind="table")
        if (promises := self.problem.promises) is not None:
            marked |= (promises.standing if s else promises.pinned)[self.slots]
        return marked

    @property
    def seatless(self) -> Ints:
        """Those who sent no list, and for whom no seat was left."""
        return without(self.indexed.rules.silent, self.roster_ids[0])

    def left_out(self, s: int) -> Ints:
        """Those with no partner. Whoever has capacity 0, or is on the roster with no list, asked for none."""
        out = (self.counts[s] == 0) & (self.indexed.graph[s].capacity > 0)
        if s == Part.LEFT:
            out[self.indexed.rules.silent] = False
        return where(out)

    def minimums(self, part: int) -> Ints:
        """The minimum of each member of a `Part`. A place that closes has none."""
        minimum = self.indexed.graph.quotas[part][1]
        if part == Part.RIGHT and len(self.closed):
            minimum = minimum.copy()
            minimum[self.closed] = 0
        return minimum

    def missing(self, part: int) -> Ints:
        """The seats by which each member of a `Part` misses their minimum."""
        missing: Ints = np.maximum(self.minimums(part) - self.counts[part], 0)
        return missing

    @cached_property
    def shortfall(self) -> int:
        if not self.indexed.has_minimums:
            return 0
        return sum(int(self.missing(part).sum()) for part in range(len(self.counts)))

    def short(self, only: int | None = None) -> list[Any]:
        """The names of those who are below their minimum: in every `Part`, or `only` in one."""
        parts = [part for part in range(len(self.counts)) if only in (None, part)]
        holders = self.indexed.holders
        return [holders[part][v] for part in parts for v in where(self.missing(part) > 0).tolist()]

    def ranks(self, s: int) -> Ints:
        """Which choice each pair is for its member on side `s`. One never listed is after all others."""
        slots = self.indexed.graph.mirror(self.slots) if s else self.slots
        return self.indexed.choices(s, slots, self.ids[s])

    def listed_ranks(self, s: int) -> Ints:
        """The ranks to show and to count: 0 for a partner who was never listed."""
        ranks = self.ranks(s)
        return np.where(ranks == self.indexed.lists[s].unlisted, np.int32(0), ranks)

    def rank_cells(self, s: int) -> list[int | None]:
        """The same with None for 0."""
        return [rank or None for rank in self.listed_ranks(s).tolist()]

    def columns(self, most: int | None = None) -> dict[str, list[Any]]:
        """The names and the ranks of all pairs, or of the first few, as a table."""
        if most is not None:
            return Solution(self.problem, self.slots[:most]).columns()
        names = {side: self.indexed.named(s, self.ids[s]) for s, side in enumerate(SIDES)}
        return names | {f"{side}_rank": self.rank_cells(s) for s, side in enumerate(SIDES)}
