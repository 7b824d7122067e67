"""Allocations measured and set against each other, all on the lists as they were submitted."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._api.market import Market, problem_of
from .._api.matching import Matching, matching_of, solution_in, solution_of
from .._base import progress
from .._base.errors import InputError
from .._engine.blocking import blocking
from .._engine.solution import Solution
from .._model.graph import Mask, owners, starts, tally
from .._questions.check import judge
from .._questions.compare import Election, compare
from ._allocations import TITLES, Allocation


class Column(NamedTuple):
    """One matching's figures."""

    #: The allocations that are this matching. The page's own comes first.
    keys: list[str]
    matching: Matching
    placed: int
    blocking_pairs: int
    #: Whether it misses the minimums by as little as any matching does.
    feasible: bool
    #: Why it is outside the vote, if it is.
    outside: str
    #: "no", "yes", "unknown", or "outside" if it is not among the matchings that the vote is between.
    outvoted: str

    @property
    def title(self) -> str:
        return TITLES[self.keys[0]]


class Vote(NamedTuple):
    """The election on changing from one matching to another."""

    incumbent: Column
    challenger: Column
    election: Election


class Change(NamedTuple):
    """How many on one side gain and lose by a change of matching, by the ranks that they submitted."""

    #: Those who had no partner, and get one.
    gain_all: int
    #: Those who are left with no partner.
    lose_all: int
    #: Of the rest, those with a seat that is filled better. An empty seat is the worst.
    rise: int
    #: Of the rest, those with a seat that is filled worse. With several seats, one can both rise and fall.
    fall: int


class Trade(NamedTuple):
    """What one matching gains and costs against the stable one."""

    old: Column
    new: Column
    applicants: Change
    places: Change


class Comparison(NamedTuple):
    columns: list[Column]
    #: The column of each allocation.
    column_of: dict[str, Column]
    #: Those that are for or against the page's own matching.
    votes: list[Vote]
    #: None when all are the same matching.
    trade: Trade | None


def side_by_side(allocations: Mapping[str, Allocation], own: str) -> Comparison:
    """The allocations, with one column for those that are the same matching."""
    progress.report("holding the elections")
    market = allocations["popular"].matching.market
    alike: dict[bytes, tuple[Matching, list[str]]] = {}
    for key in filter(allocations.__contains__, TITLES):
        matching = _within(market, allocations[key].matching)
        _, keys = alike.setdefault(solution_of(matching).slots.astype(np.int32).tobytes(), (matching, []))
        keys.insert(0 if key == own else len(keys), key)
    columns = [_column(matching, keys) for matching, keys in alike.values()]
    column_of = {key: column for column in columns for key in column.keys}
    ours, stable = column_of[own], column_of["stable"]
    votes = [
        Vote(old, new, compare(market, new.matching, old.matching))
        for other in columns
        if other is not ours
        for old, new in ((ours, other), (other, ours))
    ]
    trade = None
    if new := next((x for x in (ours, column_of["popular"], *columns) if x is not stable), None):
        s = problem_of(market).indexed.applicants
        trade = Trade(
            stable,
            new,
            *(change(solution_of(stable.matching), solution_of(new.matching), t) for t in (s, 1 - s)),
        )
    return Comparison(columns, column_of, votes, trade)


def _within(market: Market, matching: Matching) -> Matching:
    solution, problem = solution_of(matching), problem_of(market)
    if solution.indexed.graph is problem.indexed.graph:
        return matching_of(Solution(problem, solution.slots), market)
    return matching_of(solution_in(market, matching.pairs), market)


def change(old: Solution, new: Solution, s: int) -> Change:
    """Compare each participant's partners on side `s`: best with best, second with second."""
    start = starts(np.maximum(old.counts[s], new.counts[s]))
    ranks = np.full((2, start[-1]), np.iinfo(np.int32).max, np.int32)
    for row, solution in zip(ranks, (old, new), strict=True):
        order = np.lexsort((solution.ranks(s), solution.ids[s]))
        ids = solution.ids[s][order]
        row[start[ids] + np.arange(len(ids)) - starts(solution.counts[s])[ids]] = solution.ranks(s)[order]
    had, has = old.counts[s] > 0, new.counts[s] > 0

    def with_any(seats: Mask) -> Mask:
        marked: Mask = had & has & (tally(owners(start)[seats], len(had)) > 0)
        return marked

    groups = has & ~had, had & ~has, with_any(ranks[1] < ranks[0]), with_any(ranks[1] > ranks[0])
    return Change(*(int(np.count_nonzero(group)) for group in groups))


def _column(matching: Matching, keys: list[str]) -> Column:
    solution, figures = solution_of(matching), matching.figures()
    return Column(
        keys,
        matching,
        figures.placed,
        int(np.count_nonzero(blocking(solution))),
        figures.shortfall == 0 or figures.shortfall <= solution.problem.least_shortfall,
        _why_outside(solution),
        _outvoted(matching, keys),
    )


def _why_outside(solution: Solution) -> str:
    problem = solution.problem
    if not np.array_equal(solution.closed, problem.closing.closed):
        return "runs other places"
    if not problem.extras and not solution.shortfall:
        return ""
    if not problem.promised.without_minimums().admits(solution.slots) or not _has_promised_seats(solution):
        return "breaks a lock or a promise" if problem.promises else "lacks a locked pair"
    if solution.shortfall > problem.least_shortfall or not problem.relaxed.reduced.admits(solution.slots):
        return "misses minimums that could be met"
    return f"is not among those that {problem.kept_by}" if problem.kept_by else ""


def _has_promised_seats(solution: Solution) -> bool:
    return bool((solution.counts[0] >= solution.problem.floors(solution.closed)[0]).all())


def _outvoted(matching: Matching, keys: list[str]) -> str:
    # Their certificates were verified, and what is popular under one tie-break is so with the ties kept.
    if {"minimal", "dominant", "popular"}.intersection(keys):
        return "no"
    try:
        verdict = judge(matching)
    except InputError:  # with groups, the search for a challenger has a limit
        return "unknown"
    return "no" if verdict.popular else "yes" if verdict.feasible else "outside"
