"""The markets that are measured."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

import popmatch as pm
from popmatch._api.market import indexed_of, market_of, problem_of
from popmatch._engine.problem import Problem


def sparse(size: int = 100_000, critical: float = 0) -> pm.Market:
    return pm.generate(size, size, 10, critical=critical)


def residency(capacity: int = 7, places: int = 6_000) -> pm.Market:
    return pm.generate(50_000, places, 15, model="skewed", capacity=capacity)


def chain(size: int = 5_000) -> pm.Market:
    """a(i) lists b(i-1) then b(i), b(i) lists a(i+1) then a(i), and the left is critical."""
    i = np.arange(size)
    return _all_critical(np.stack([i - 1, i], 1), np.stack([np.where(i + 1 < size, i + 1, -1), i], 1))


def ring(size: int = 5_000) -> pm.Market:
    """The chain closed to a ring, with the lists of its second half reversed. Nothing can be pruned."""
    i = np.arange(size)
    left, right = np.stack([(i - 1) % size, i], 1), np.stack([(i + 1) % size, i], 1)
    for lists in (left, right):
        lists[size // 2 :] = lists[size // 2 :, ::-1].copy()
    return _all_critical(left, right)


def _all_critical(left: np.ndarray, right: np.ndarray) -> pm.Market:
    a, b = ([f"{letter}{i}" for i in range(len(left))] for letter in "ab")
    return pm.Market.from_arrays(left, right, left_minimum=1, left_names=a, right_names=b)


def fresh(market: pm.Market) -> pm.Market:
    """The same market without what earlier questions worked out."""
    problem = problem_of(market)
    return market_of(Problem(replace(problem.indexed), problem.restrictions))


#: Each whole-process workload, and the peer's flag: -p for popular, -m for popular among the largest.
PROCESSES: dict[str, tuple[Callable[[], pm.Market], str]] = {
    "sparse": (sparse, "-p"),
    "residency": (residency, "-p"),
    "complete": (lambda: pm.generate(1_000, 1_000, 1_000), "-p"),
    "tight": (lambda: pm.generate(20_000, 20_000, 10, critical=1, planted=True), "-m"),
    "chain": (chain, "-m"),
}


class Tiers(NamedTuple):
    """How a two-tier market is drawn."""

    #: The mean number of places in a student's first tier, and in the second.
    first: float
    second: float
    #: The spread of the places' appeal, in units of a student's own taste.
    skew: float
    #: The share of a place's score that all places agree on.
    agreed: float
    #: The number of different scores that a place gives, or 0 for no ties.
    grades: int = 0
    #: The number of subjects. Students and places lean to their own.
    subjects: int = 1


TIERS = {
    "uniform": Tiers(2, 3, 0, 0),
    "skewed": Tiers(5, 7, 0.6, 0.5),
    "short": Tiers(3, 3, 0.4, 0.5),
    "one order": Tiers(4, 5, 0.6, 1),
    "graded": Tiers(4, 5, 0.8, 0.7, grades=5),
    "subjects": Tiers(4, 5, 0.5, 0.3, subjects=5),
}


def two_tiers(kind: str, seed: int, students: int = 600, places: int = 30) -> pm.Market:
    """Students who rate some places high and some low, with just as many seats as students."""
    shape, rng = TIERS[kind], np.random.default_rng(seed)
    alike = rng.integers(shape.subjects, size=(students, 1)) == np.arange(places) % shape.subjects
    liking = shape.skew * rng.normal(size=places) + rng.normal(size=alike.shape) + 1.5 * alike
    score = shape.agreed * rng.random((students, 1)) + (1 - shape.agreed) * rng.random(alike.shape)
    score += 0.2 * alike
    first = 1 + rng.poisson(shape.first - 1, students)
    both = first + rng.poisson(shape.second, students)
    order = np.argsort(-liking).tolist()
    lists = {a: [t for t in (x[: first[a]], x[first[a] : both[a]]) if t] for a, x in enumerate(order)}
    answers = {}
    for b, own in enumerate(np.floor(score.T * shape.grades) if shape.grades else score.T):
        listing = sorted((a for a, x in enumerate(order) if b in x[: both[a]]), key=lambda a: -own[a])
        answers[b] = [list(tie) for _, tie in groupby(listing, own.__getitem__)]
    seats = 1 + rng.multinomial(students - places, rng.dirichlet(np.full(places, 12)))
    return pm.Market(lists, pm.Side(answers, dict(enumerate(seats.tolist()))), ties="keep")


def tied(applicants: int = 50_000, seats: int = 50) -> pm.Market:
    """Skewed lists of 10 in tiers of 3, 3 and 4, with the places in most demand nearer the top."""
    strict = pm.generate(applicants, applicants // seats, 10, model="skewed", capacity=seats)
    listed = indexed_of(strict).graph.left.partner.reshape(applicants, 10)
    order = np.argsort(np.log1p(listed) + np.random.default_rng(0).normal(size=listed.shape))
    names = np.array(strict.right.names, object)[np.take_along_axis(listed, order, 1)].tolist()
    lists = {a: [x[:3], x[3:6], x[6:]] for a, x in zip(strict.left.names, names, strict=True)}
    return pm.Market(lists, strict.right, ties="keep")


def department(size: int, students: str, projects: str, *, groups: bool = False, seed: int = 0) -> pm.Market:
    """Students with 3 to 6 choices, and 0.6 projects a student, of 1 to 3 seats and skewed appeal.

    Students' lists are "strict" or in two "tiers". Projects' are "strict", in four "tiers", or "none".
    With `groups`, a supervisor ranks for three projects, and takes 85% of their seats.
    """
    rng, count = np.random.default_rng([size, seed]), int(0.6 * size)
    appeal, merit = np.exp(rng.normal(0, 0.7, count)), rng.normal(size=size)
    seats = rng.integers(1, 4, count).tolist()
    score = merit[:, None] + 0.7 * rng.normal(size=(size, count))
    standing = {"strict": -score, "tiers": np.digitize(-score, [-0.8, 0, 0.8]), "none": 0 * score}[projects]
    chosen = [rng.choice(count, rng.integers(3, 7), replace=False, p=appeal / appeal.sum()) for _ in merit]

    def ranking(members: range, voter: int) -> list[list[str]]:
        own = standing[:, voter].__getitem__
        keen = sorted((a for a, row in enumerate(chosen) if any(b in members for b in row.tolist())), key=own)
        return [[f"s{a}" for a in tie] for _, tie in groupby(keen, own)]

    def tiers(row: np.ndarray) -> list[list[str]]:
        parts = np.split(row, len(row) if students == "strict" else [len(row) // 2])
        return [[f"p{b}" for b in part] for part in parts]

    shared = {}
    for g in range((count + 2) // 3 if groups else 0):
        members = range(3 * g, min(3 * g + 3, count))
        most = int(0.85 * sum(seats[b] for b in members))
        shared[f"g{g}"] = pm.Group([f"p{b}" for b in members], most, prefers=ranking(members, g) or None)
    answers = {f"p{b}": ranking(range(b, b + 1), b // 3 if groups else b) for b in range(count)}
    right = pm.Side(answers, dict(zip(answers, seats, strict=True)))
    return pm.Market(
        {f"s{a}": tiers(row) for a, row in enumerate(chosen)}, right, ties="keep", groups=shared or None
    )
