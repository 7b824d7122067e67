"""The order of the work: the method whose answers have lately been cheapest takes the next turn."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._base import progress
from ..._model.graph import Ints, Mask, Part
from .asking import Oracle
from .budget import Budget
from .claims import HAS, TOPS, Claim
from .encoding import Depth
from .findings import Findings
from .roaming import Roamer, set_up
from .sat import CLAUSE
from .start import Start

#: The steps for each pair: in a round of the cutoff search, in the first that seeks one pair, and in one that
#: follows a solver's solution.
_ROUND, _SEEK, _GLANCE = 100, 150, 20
#: The conflicts of a first try at a question. Each later try has twice as many.
_CONFLICTS = 25
#: The steps for each pair in one turn of a solver.
_TURN = 2_000
#: An answer on popularity is worth this many on minimal or dominant matchings.
_WORTH = 32
#: A formula is expected to give this many answers for what it costs to write.
_EXPECTED = 256
#: No effort writes a formula of more clauses than this, which would take gigabytes.
_MOST_CLAUSES = 10_000_000


def surveyed(start: Start, asked: Mask, steps: float, until: Mask | None = None) -> Findings:
    """What so many steps show of the `asked` questions. The work stops once those in `until` are answered."""
    until = asked if until is None else until
    if steps < set_up(start.arena) or not (until & start.findings.open).any():
        return start.findings
    return _Survey(start, asked, Budget(steps)).run(until)


@dataclass
class _Method:
    #: Takes one turn. False if there was nothing to do.
    work: Callable[[], bool]
    #: The steps that an answer has lately cost.
    price: float = 0


class _Survey:
    def __init__(self, start: Start, asked: Mask, budget: Budget) -> None:
        self._start, self._arena, self._asked, self._budget = start, start.arena, asked, budget
        self._findings, self._pairs = start.findings.copy(), start.arena.graph.pairs
        self._roamers = {
            top: Roamer(self._arena, top, start.copies[top], self._findings, budget) for top in TOPS
        }
        #: By claim, and by whether the encoding is loose.
        self._oracles: dict[tuple[Claim, bool], Oracle] = {}
        #: For each method, how often it has tried each question.
        self._tries: dict[Hashable, Ints] = {}
        # No certificate needs more levels than there are seats in the minimums.
        seats = [int(minimum.sum()) for _, minimum in self._arena.graph.quotas]
        self._deepest = Depth(seats[Part.LEFT], sum(seats[Part.RIGHT :]))
        self._depths = {claim: self._depth(claim) for claim in Claim}

    def run(self, until: Mask) -> Findings:
        methods, remaining = list(self._methods()), self._remaining()
        while self._budget.left and (until & self._findings.open).any():
            spent = self._budget.spent
            with progress.within(f"{np.count_nonzero(self._pressing()[HAS]):,} pairs undecided"):
                method = next((m for m in sorted(methods, key=lambda m: m.price) if m.work()), None)
            if method is None:
                break
            before, remaining = remaining, self._remaining()
            method.price = (method.price + self._budget.spent - spent) / (1 + before - remaining)
        return self._findings

    def _methods(self) -> Iterator[_Method]:
        for top in TOPS:
            yield _Method(partial(self._roam, top))
            yield _Method(partial(self._seek, top))
        for claim in (*TOPS, Claim.POPULAR) if self._arena.has_groups else TOPS:
            price = self._writing(claim) / _EXPECTED
            if claim != Claim.POPULAR:
                yield _Method(partial(self._ask, claim, loose=False), price)
            if not self._is_exact(claim):
                yield _Method(partial(self._ask, claim, loose=True), price)

    # The questions

    def _pressing(self) -> Mask:
        """The open questions on popularity."""
        pressing: Mask = self._findings.open[Claim.POPULAR] & self._asked[Claim.POPULAR]
        return pressing

    def _sought(self, claim: Claim) -> Mask:
        """The open questions on this claim whose answers would be of use."""
        sought: Mask = (self._pressing() | self._asked[claim]) & self._findings.open[claim]
        return sought

    def _within_reach(self, top: Claim) -> Mask:
        """Those of them that a certified matching of the usual depth may still answer."""
        tight = self._oracles.get((top, False))
        return self._sought(top) if tight is None else self._sought(top) & ~tight.barred

    def _beyond_reach(self, claim: Claim) -> Mask:
        """Those that are left for a loose encoding."""
        questions = self._sought(claim)
        if self._arena.has_groups and claim != Claim.POPULAR:
            # Of the others, it is enough to show that they are not popular.
            questions &= self._findings.shown[Claim.POPULAR]
        for top in _tops(claim):
            questions &= ~self._within_reach(top)
        return questions

    def _remaining(self) -> int:
        """A measure of the work that is left."""
        sets = [questions(top) for top in TOPS for questions in (self._sought, self._within_reach)]
        return int(_WORTH * np.count_nonzero(self._pressing()) + sum(map(np.count_nonzero, sets)))

    def _next(self, method: Hashable, questions: Mask) -> tuple[int, int, int] | None:
        """The question that the method has tried least, and how often. The pressing keep well ahead."""
        if not questions.any():
            return None
        if method not in self._tries:
            self._tries[method] = np.zeros(questions.shape, np.int32)
        tries = self._tries[method]
        turn = np.where(questions, 2 * tries + 5 * ~self._pressing(), np.iinfo(np.int32).max)
        # From the end: `HAS` before `LACKS`, and each list from its worst choice, which is soonest refuted.
        has, slot = divmod(turn.size - 1 - int(turn.ravel()[::-1].argmin()), self._pairs)
        tries[has, slot] += 1
        return has, slot, int(tries[has, slot]) - 1

    # The cutoff search

    def _roam(self, top: Claim) -> bool:
        sought = self._within_reach(top)
        if not sought.any():
            return False
        self._roamers[top].roam(sought, self._pressing(), _ROUND * self._pairs)
        return True

    def _seek(self, top: Claim) -> bool:
        sought = self._within_reach(top)
        question = self._next(top, sought & [[False], [True]])
        if question is None:
            return False
        _, slot, tries = question
        self._roamers[top].seek(sought, self._pressing(), slot, _SEEK * self._pairs * (1 + tries))
        return True

    # The clauses

    def _depth(self, claim: Claim) -> Depth:
        """One level more than the proposals needed."""
        levels = {top: self._start.copies[top].levels for top in _tops(claim)}
        left = max(int(own.max(initial=top)) - top for top, own in levels.items())
        right = max(-int(own.min(initial=0)) for own in levels.values())
        return Depth(min(left + 1, self._deepest.left), min(right + 1, self._deepest.right))

    def _is_exact(self, claim: Claim) -> bool:
        """Whether every matching that meets the claim is a solution of the tight encoding."""
        return not self._arena.has_groups and self._depths[claim] == self._deepest

    def _writing(self, claim: Claim) -> int:
        """About what it costs to write a formula."""
        graph = self._arena.graph
        lengths = graph.held(np.arange(self._pairs, dtype=np.int32))
        quotas = zip(graph.quotas, lengths, strict=True)
        digits = sum(int(np.minimum(most, n).astype(np.int64) @ n) for (most, _), n in quotas)
        return CLAUSE * (3 * digits + 8 * self._pairs * (2 + sum(self._depths[claim])))

    def _oracle(self, claim: Claim, loose: bool) -> Oracle | None:
        """The solver for this encoding, unless the budget would leave it too little to work with."""
        most = min(self._budget.left // 4, CLAUSE * _MOST_CLAUSES)
        if (claim, loose) not in self._oracles and self._writing(claim) <= most:
            progress.report("writing clauses")
            oracle = Oracle(self._arena, claim, self._depths[claim], self._budget, loose=loose)
            oracle.start_at(self._start.copies[_tops(claim)[0]].slots)
            self._oracles[claim, loose] = oracle
        return self._oracles.get((claim, loose))

    def _ask(self, claim: Claim, *, loose: bool) -> bool:
        questions = partial(self._beyond_reach if loose else self._within_reach, claim)
        if not questions().any() or not (oracle := self._oracle(claim, loose)):
            return False
        oracle.bar(self._findings.refuted[claim])
        end = min(self._budget.spent + _TURN * self._pairs, self._budget.total)
        while self._budget.spent < end and (question := self._next(oracle, questions())):
            has, slot, tries = question
            witness = oracle.ask(has, slot, _CONFLICTS * 2**tries)
            if witness is not None:
                self._findings.show(claim, witness.slots)
                if witness.proof is not None and claim != Claim.POPULAR:
                    self._roamers[claim].go_to(witness.proof)
                    self._roamers[claim].roam(
                        self._within_reach(claim), self._pressing(), _GLANCE * self._pairs
                    )
            elif oracle.barred[has, slot] and (loose or self._is_exact(claim)):
                self._findings.refute(claim, has, slot)
            elif oracle.barred[has, slot] and self._depths[claim] == self._deepest:
                self._findings.uncertified[claim, has, slot] = True
        return True


def _tops(claim: Claim) -> tuple[Claim, ...]:
    return TOPS if claim == Claim.POPULAR else (claim,)
