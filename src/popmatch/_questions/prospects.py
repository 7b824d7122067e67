"""What is known of each pair, beyond one matching: whether some popular matching has it."""

from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .._api.market import market_of
from .._base.lazy import remembered
from .._engine.edges.claims import HAS, LACKS, Claim
from .._engine.problem import Problem
from .._engine.solution import Solution
from .._model.graph import Ints
from .._model.pairs import slots_of
from .edges import PopularEdges, edges_of, find_edges, laps_suffice

if TYPE_CHECKING:
    from .._engine.edges.answers import Answers


class Status(IntEnum):
    CERTAIN = 0
    POSSIBLE = 1
    OUTVOTED = 2
    RULED_OUT = 3
    IN_NO_MATCHING = 4
    LOCKED = 5
    # With kept ties or groups, a search may leave some questions open.
    SOME = 6
    UNKNOWN = 7
    APART = 8
    #: Ruled out by the market's first restriction. The numbers after this are for its others.
    RESTRICTED = 9


_MARKS = ("certain", "possible", "never", "never", "never", "certain", "possible", "unknown", "roster")


def status_marks(problem: Problem) -> tuple[str, ...]:
    """What `Option.status` calls each status."""
    return *_MARKS, *("never" for _ in problem.restrictions)


def status_words(problem: Problem) -> tuple[str, ...]:
    """A sentence for each status."""
    ruled = "quotas and the rules" if problem.indexed.rules.kinds() else "minimums"
    return (
        "Every popular matching has this pair.",
        "Some popular matchings have this pair, and some do not.",
        "No popular matching has this pair: it is always outvoted.",
        f"No popular matching has this pair: the {ruled} rule it out.",
        "No matching can have this pair.",
        "The pair is locked.",
        "At least one popular matching has this pair.",
        "No popular matching was found that has this pair, though there may be one.",
        "It is outside the vote.",
        *(f"No popular matching has this pair: {each.rules_out} has it." for each in problem.restrictions),
    )


def by_the_rules(problem: Problem, otherwise: Status) -> NDArray[np.uint8]:
    """The status of each left slot, as far as it is known without an election."""
    status = np.full(problem.indexed.graph.pairs, otherwise, np.uint8)
    for turn, (_, marked) in reversed(list(enumerate(problem.ruled_out_in_turn()))):
        status[marked] = Status.RESTRICTED + turn - 1 if turn else Status.RULED_OUT
    status[problem.indexed.locked_slots] = Status.LOCKED
    return status


def prospects(solution: Solution, effort: float = 1, slots: Ints | None = None) -> NDArray[np.uint8]:
    """The status of each left slot. Where that takes a search, it is for these `slots` alone, if given."""
    problem = solution.problem
    if laps_suffice(problem):
        edges, status = known_edges(solution, effort), by_the_rules(problem, Status.OUTVOTED)
        status[slots_of(edges.pairs)] = Status.POSSIBLE
        status[slots_of(edges.certain)] = Status.CERTAIN
    else:
        from .._engine.edges.answers import at_a_glance

        answers = _about_all(solution, effort) if slots is None else at_a_glance(solution, slots, effort)
        status, popular = by_the_rules(problem, Status.OUTVOTED), answers.some(Claim.POPULAR, HAS)
        status[answers.undecided(Claim.POPULAR, HAS)] = Status.UNKNOWN
        status[popular] = Status.SOME
        status[popular & answers.some(Claim.POPULAR, LACKS)] = Status.POSSIBLE
        status[answers.none(Claim.POPULAR, LACKS)] = Status.CERTAIN
    status[problem.indexed.locked_slots] = Status.LOCKED
    return status


def known_edges(solution: Solution, effort: float = 1) -> PopularEdges:
    """The popular edges, as far as `prospects` knows them. It does not seek the minimal or the dominant."""
    if laps_suffice(solution.problem):
        return _by_laps(solution.problem)
    return edges_of(market_of(solution.problem), _about_all(solution, effort), "seats", marks=())


@remembered
def _by_laps(problem: Problem) -> PopularEdges:
    return find_edges(market_of(problem))[0]


@remembered
def _about_all(solution: Solution, effort: float) -> "Answers":
    from .._engine.edges.answers import at_a_glance

    return at_a_glance(solution, None, effort)
