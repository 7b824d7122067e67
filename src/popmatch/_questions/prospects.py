"""What is known of each pair, beyond one matching: whether some popular matching has it."""

from enum import IntEnum
from functools import partial

import numpy as np
from numpy.typing import NDArray

from .._api.market import market_of
from .._base.errors import InputError
from .._base.lazy import remembered
from .._engine.levels import GOALS, stable_copies
from .._engine.problem import Problem
from .._engine.rotations import stable_pairs
from .._engine.solution import Solution
from .._engine.ties import as_judged
from .._model.graph import Ints
from .._model.pairs import slots_of
from .edges import PopularEdges, find_edges


class Status(IntEnum):
    CERTAIN = 0
    POSSIBLE = 1
    OUTVOTED = 2
    RULED_OUT = 3
    IN_NO_MATCHING = 4
    LOCKED = 5
    # Kept ties and groups leave some questions open.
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


def prospects(solution: Solution) -> NDArray[np.uint8]:
    """The status of each left slot."""
    problem, edges = solution.problem, known_edges(solution.problem)
    is_exact = edges is not None and not problem.indexed.keeps_ties
    status = by_the_rules(problem, Status.OUTVOTED if is_exact else Status.UNKNOWN)
    if edges is not None:
        status[slots_of(edges.pairs)] = Status.POSSIBLE if is_exact else Status.SOME
        status[slots_of(edges.certain)] = Status.CERTAIN if is_exact else Status.SOME
    if not is_exact:
        status[_near(solution)] = Status.SOME
    status[problem.indexed.locked_slots] = Status.LOCKED
    return status


@remembered
def known_edges(problem: Problem) -> PopularEdges | None:
    """The popular edges, unless the market has groups and is too large for them."""
    try:
        return find_edges(market_of(problem))[0]
    except InputError:
        if problem.indexed.rules.groups is None:
            raise
        return None


@remembered
def _near(solution: Solution) -> Ints:
    """Pairs that are popular under the tie-break that favours this matching."""
    problem, slots = solution.problem, solution.slots
    found = [slots if solution.goal in GOALS else slots[:0]]
    favoured = partial(as_judged, problem.indexed, slots=slots)
    for top in (0, 1):
        if problem.indexed.rules.groups is None:
            found.append(stable_pairs(stable_copies(problem, top, 0, favoured))[0])
        else:
            found += (stable_copies(problem, top, s, favoured).solution().slots for s in (0, 1))
    return np.concatenate(found)
