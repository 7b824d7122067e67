"""Questions put to a SAT solver. Each of its solutions is judged as `check` would judge it."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ..._base.errors import InputError
from ..._model.graph import Ints, Mask, Part, where
from ..._model.proof import Proof
from ..challenge import MAX_BRANCHES, Objection
from .arena import Arena
from .budget import Budget
from .claims import Claim
from .encoding import Depth, Encoding
from .formula import at_least
from .sat import Solver

#: What it costs to judge a matching, in steps: for each pair, and besides.
_JUDGING, _OVERHEAD = 60, 50_000
#: A solution that is beaten counts as this many conflicts.
_BEATEN = 25
#: The conflicts that it may take to find the cutoffs of a given matching.
_TO_START = 2_000


class Witness(NamedTuple):
    """A matching that meets the claim, and its certificate unless it has none."""

    slots: Ints
    proof: Proof | None


class Oracle:
    """One encoding and its solver, which keeps what it learns."""

    def __init__(self, arena: Arena, claim: Claim, depth: Depth, budget: Budget, *, loose: bool) -> None:
        self._arena, self._claim, self._budget, self._loose = arena, claim, budget, loose
        self._encoding = Encoding(arena, claim, depth, loose=loose)
        self._solver = Solver(self._encoding.formula, budget)
        #: The questions that are known to have no solution here.
        self.barred = np.zeros((2, arena.graph.pairs), np.bool_)

    def start_at(self, slots: Ints) -> None:
        """Search from this matching. In a large market the solver may never find a first one by itself."""
        literals = -self._encoding.held
        literals[slots] *= -1
        if self._solver.solve(literals.tolist(), _TO_START):
            self._settle()

    def _settle(self) -> None:
        # A loose formula is there for its refutations, which come sooner if the solver is left to stray.
        if not self._loose:
            self._solver.settle()

    def ask(self, has: int, slot: int, conflicts: int) -> Witness | None:
        """A matching that has or lacks the pair, if one is found. With none, the question is barred."""
        assumed = [self._encoding.centred_on(slot), self._literal(has, slot)]
        for _ in range(max(1, conflicts // _BEATEN)):
            answer = self._solver.solve(assumed, conflicts)
            if answer is False:
                self._bar(has, slot)
            if not answer:
                return None
            slots = where(self._solver.values(self._encoding.held))
            cost = _JUDGING * self._arena.graph.pairs + _OVERHEAD
            self._budget.spend(cost)
            searches = min(conflicts, MAX_BRANCHES)
            try:
                verdict = self._arena.challenge(slots).under_seats(self._claim.word, searches)
            except InputError:
                self._budget.spend(searches * cost // 2)
                return None
            self._settle()
            if not isinstance(verdict, Objection):
                return Witness(slots, verdict)
            self._forbid(slots, verdict)
        return None

    def bar(self, questions: Mask) -> None:
        """Take it as given that these have no solution."""
        for has, slot in np.argwhere(questions & ~self.barred).tolist():
            self._bar(has, slot)

    def _bar(self, has: int, slot: int) -> None:
        self._encoding.formula.add_one(-self._literal(has, slot))
        self.barred[has, slot] = True

    def _literal(self, has: int, slot: int) -> int:
        held = int(self._encoding.held[slot])
        return held if has else -held

    def _forbid(self, slots: Ints, objection: Objection) -> None:
        """Rule out every matching against which the same moves are open. They get the same votes there."""
        held = set(slots.tolist())
        clause = [self._literal(slot not in held, slot) for slot in sorted(set(objection.moves))]
        quotas = self._arena.graph.quotas
        for (part, holder, leaves), seats in self._unpaired(held, objection).items():
            capacity, minimum = (int(quota[holder]) for quota in quotas[part])
            count = self._encoding.counts[part][holder]
            if leaves:
                clause.append(-at_least(count, minimum + seats))
            else:
                clause.append(at_least(count, capacity - seats + 1))
        self._encoding.formula.add_one(*clause)

    def _unpaired(self, held: set[int], objection: Objection) -> Counter[tuple[Part, int, bool]]:
        """For each holder: how many newcomers face no leaver of theirs, and how many leavers no newcomer."""
        left, right = self._arena.graph
        moves = np.array(objection.moves, np.int32)
        holders = {Part.LEFT: left.owner(moves), Part.RIGHT: left.partner[moves]}
        if right.groups is not None:
            holders[Part.GROUPS] = right.groups.of[holders[Part.RIGHT]]
        alone = set()
        for part, holder in holders.items():
            for i, slot in enumerate(objection.moves):
                # On the left a newcomer faces the leaver before it, and on the right the one after it.
                leaves = slot in held
                j = i + 1 if leaves == (part == Part.LEFT) else i - 1
                is_faced = (objection.is_cycle or 0 <= j < len(moves)) and holder[j % len(moves)] == holder[i]
                if holder[i] >= 0 and not is_faced:
                    alone.add((part, int(holder[i]), leaves, slot))
        return Counter(entry[:3] for entry in sorted(alone))
