"""Changes after publishing: how many others move, and how long a repair takes beside the first search."""

import random
import time
from collections.abc import Callable
from dataclasses import replace
from statistics import mean

import popmatch as pm

from . import workloads
from .measure import ms, require, table, times

HEADER = [
    "Market",
    "Change",
    "Promise",
    "Others moved: mean",
    "most",
    "Worse off",
    "Repair",
    "Against the first",
]


def without(market: pm.Market, name: object) -> pm.Market:
    """The market as if this applicant had sent no form."""

    def less(listed: list) -> list:
        tiers = ([x for x in (tier if isinstance(tier, list) else [tier]) if x != name] for tier in listed)
        return [tier for tier in tiers if tier]

    left = {a: listed for a, listed in market.left.preferences.items() if a != name}
    right = pm.Side(
        {b: less(listed) for b, listed in market.right.preferences.items()}, market.right.capacity
    )
    groups = {g: replace(x, prefers=x.prefers and less(x.prefers)) for g, x in market.groups.items()}
    return pm.Market(left, right, ties="keep", groups=groups)


def timed(work: Callable[[], pm.Matching]) -> tuple[pm.Matching, float]:
    began = time.process_time()
    return work(), time.process_time() - began


def rows(
    title: str, market: pm.Market, trials: int, promises: tuple[str, ...] = ("no-worse", "none")
) -> list:
    """A row for each kind of change and promise. A late form follows an allocation that did without it."""
    rng = random.Random(0)
    first, seconds = timed(lambda: pm.solve(workloads.fresh(market), best="mean-rank"))
    people, places = (sorted({pair[s] for pair in first}) for s in (0, 1))
    kinds = {
        "one withdraws": [(without(market, a), first) for a in rng.sample(people, trials)],
        "one comes late": [
            (market, pm.solve(without(market, a).with_published(first, "none")))
            for a in rng.sample(people, trials)
        ],
        "a place is cancelled": [
            (market.with_rules(cancelled=[b]), first) for b in rng.sample(places, trials)
        ],
    }
    found = []
    for kind, cases in kinds.items():
        for promise in promises:
            moved, worse, taken = [], 0, []
            for changed, told in cases:
                published = changed.with_published(told, promise)
                after, repair = timed(lambda published=published: pm.solve(published))
                require(bool(pm.verify(published, after.certificate, after)), "a repair does not verify")
                changes = pm.changes(told, after)
                moved.append(len(changes.moved))
                worse += len(set(changes.moved) & {*changes.down, *changes.lost})
                taken.append(repair)
            figures = f"{mean(moved):.1f}", max(moved), worse, ms(max(taken)), times(seconds, max(taken))
            found.append([title, kind, promise, *figures])
    return found


def measure(trials: int) -> None:
    found = rows("600, two tiers", workloads.two_tiers(next(iter(workloads.TIERS)), 1), trials)
    table("Changes", HEADER, found + rows("50,000", workloads.tied(), 1))
