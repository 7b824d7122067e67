"""Even loads beside ranks first, on the same markets."""

import time
from collections.abc import Callable

import numpy as np

import popmatch as pm
from popmatch._api.market import indexed_of

from . import workloads
from .measure import calls, fewer, ms, require, table, times

APPLICANTS, PLACES = 50_000, 1_000


def _with_seats(seats: object, left_seats: int = 1) -> pm.Market:
    """Skewed lists of 10, with these capacities."""
    left, right = indexed_of(pm.generate(APPLICANTS, PLACES, 10, model="skewed")).graph
    lists = (left.start, left.partner), (right.start, right.partner)
    return pm.Market.from_arrays(*lists, left_capacity=left_seats, right_capacity=seats)


def _varied() -> pm.Market:
    return _with_seats(np.random.default_rng(0).integers(20, 131, PLACES))


def _grouped() -> pm.Market:
    groups = {g: pm.Group(range(g, PLACES, PLACES // 4), 250) for g in range(PLACES // 4)}
    return _varied().with_rules(groups=groups)


#: Each market, and whose loads are made even in it.
MARKETS: dict[str, tuple[Callable[[], pm.Market], str]] = {
    "Tied, 50 seats a place": (workloads.tied, "right"),
    "75 seats a place": (lambda: _with_seats(75), "right"),
    "20 to 130 seats a place": (_varied, "right"),
    "The same, in groups of 4": (_grouped, "groups"),
    "4 seats an applicant, 150 a place": (lambda: _with_seats(150, 4), "left"),
    "Unlimited seats": (lambda: _with_seats(APPLICANTS), "right"),
}


def against_ranks_first(repeats: int) -> None:
    rows = []
    for title, (make, who) in MARKETS.items():
        market = make()
        ranked = market.with_ranks_first("mean-rank")
        sizes = set()
        runs = [
            lambda each=each, sizes=sizes: sizes.add(len(pm.solve(workloads.fresh(each))))
            for each in (ranked, market.with_even(who), ranked.with_even(who))
        ]
        first, *others = calls(runs, fewer(repeats), time.process_time)
        require(len(sizes) == 1, "ranks first and even loads differ in the number of pairs")
        rows.append([title, f"`{who}`", ms(first), *(f"{ms(t)} ({times(t, first)})" for t in others)])
    table("Even loads", ["Market", "Even", "Ranks first", "Even loads", "Ranks, then even"], rows)
