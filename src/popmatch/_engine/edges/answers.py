"""The questions that callers have, the budget for each, and the answers by the market's slots."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..._model.graph import Ints, Mask
from ..._model.proof import Proof
from ..challenge import Challenge
from ..problem import Problem
from ..solution import Solution
from ..solving import proof_of
from ..ties import as_judged
from .arena import Arena
from .claims import HAS, LACKS, TOPS, Claim
from .findings import Findings, no_questions
from .start import Start, start_near, start_of
from .survey import surveyed

#: The budget at an effort of 1: so many steps for each open pair, within these limits.
_STEPS, _FEWEST_STEPS, _MOST_STEPS = 20_000_000, 300_000_000, 6_000_000_000
#: Past this many open pairs the budget falls with their cube, as even the most would decide few of them.
_LARGE = 40_000

#: The shares of that budget for one pair by itself, and for a page or an explanation.
_FOR_ONE_PAIR, _FOR_A_GLANCE = 1 / 16, 1 / 32


class Answers(NamedTuple):
    """Findings, for the pairs of a problem."""

    problem: Problem
    arena: Arena
    findings: Findings

    def some(self, claim: Claim, has: int) -> Mask:
        """For each left slot: a matching that meets the claim was found that has, or lacks, the pair."""
        return self._spread(self.findings.shown[claim, has], if_forced=has == HAS, if_out=has == LACKS)

    def none(self, claim: Claim, has: int) -> Mask:
        """For each left slot: there is no such matching."""
        return self._spread(self.findings.refuted[claim, has], if_forced=has == LACKS, if_out=has == HAS)

    def undecided(self, claim: Claim, has: int) -> Mask:
        return self._spread(self.findings.open[claim, has], if_forced=False, if_out=False)

    def uncertified(self) -> Mask:
        """The undecided pairs that are in no minimal or dominant matching that has a certificate."""
        barred = (self.findings.uncertified | self.findings.refuted)[list(TOPS), HAS].all(axis=0)
        return self._spread(barred & self.findings.open[Claim.POPULAR, HAS], if_forced=False, if_out=False)

    def witness(self, slot: int) -> Solution | None:
        """A popular matching that has the pair at this left slot, if one was found."""
        own = self.arena.slots_of(np.array([slot], np.int32))
        found = self.findings.witness(int(own[0])) if len(own) else None
        if found is None:
            return None
        problem, claim, slots = self.problem, found[0], self.arena.in_market(found[1])
        if self.arena.has_groups:
            challenge = Challenge(as_judged(problem.indexed, problem.feasible, slots), slots)
            claim = next(
                (top for top in TOPS if isinstance(challenge.certify(top.word), Proof)), Claim.POPULAR
            )
        if claim == Claim.POPULAR:
            return Solution(problem, slots)
        return Solution(problem, slots, claim.word, prove=partial(proof_of, problem, slots, claim.word))

    def _spread(self, marked: Mask, *, if_forced: bool, if_out: bool) -> Mask:
        spread = np.full(self.problem.indexed.graph.pairs, if_out)
        spread[self.arena.forced], spread[self.arena.origin] = if_forced, marked
        return spread


def about_every_pair(problem: Problem, effort: float) -> Answers:
    """Which pairs are popular, certain, minimal and dominant."""
    start = start_of(problem)
    return Answers(problem, start.arena, surveyed(start, _everything(start), _steps(start, effort)))


def about_one_pair(problem: Problem, slot: int, effort: float) -> Answers:
    """Whether the pair at this left slot is popular. It is decided whenever `about_every_pair` decides it."""
    start = start_of(problem)
    asked, steps = no_questions(start.arena), _steps(start, effort)
    asked[Claim.POPULAR, HAS, start.arena.slots_of(np.array([slot], np.int32))] = True
    findings = surveyed(start, asked, steps * _FOR_ONE_PAIR)
    if (asked & findings.open).any():
        # The answers on other pairs may be what it takes.
        findings = surveyed(start, _everything(start), steps, until=asked)
    return Answers(problem, start.arena, findings)


def at_a_glance(solution: Solution, slots: Ints | None, effort: float) -> Answers:
    """Which of the pairs at these left slots, or of all, are popular and certain, by a short search."""
    start = start_near(solution)
    asked = no_questions(start.arena)
    asked[Claim.POPULAR][:, slice(None) if slots is None else start.arena.slots_of(slots)] = True
    return Answers(
        solution.problem, start.arena, surveyed(start, asked, _steps(start, effort) * _FOR_A_GLANCE)
    )


def _everything(start: Start) -> Mask:
    asked = no_questions(start.arena)
    asked[Claim.POPULAR] = asked[:, HAS] = True
    return asked


def _steps(start: Start, effort: float) -> float:
    pairs = start.arena.graph.pairs
    if pairs > _LARGE:
        return float(effort) * (_MOST_STEPS * _LARGE**3 // pairs**3)
    return float(effort) * min(max(_STEPS * pairs, _FEWEST_STEPS), _MOST_STEPS)
