"""Seeded random markets, for experiments and benchmarks."""

from numbers import Real

import numpy as np
from numpy.typing import NDArray

from .._api.market import Market, market_of
from .._base import progress
from .._base.errors import InputError, require_flag, require_option, require_whole
from .._base.words import quote
from .._model.graph import LARGEST, Ints, starts, tally
from .._model.lists import Lists
from .._model.spec import Spec

MODELS = ("uniform", "skewed", "master")

#: Lists are drawn this many entries at a time, which bounds the scratch memory.
_BLOCK = 1 << 21


def generate(
    left: int,
    right: int,
    length: int = 10,
    *,
    model: str = "uniform",
    capacity: int = 1,
    left_capacity: int = 1,
    critical: float = 0.0,
    planted: bool = False,
    seed: int = 0,
) -> Market:
    """A random market. Each place lists those who list it.

    Args:
        left: The number of applicants, named a1, a2 and so on.
        right: The number of places, named b1, b2 and so on.
        length: How many places each applicant lists, if there are as many.
        model: In `"uniform"` every order is random. In `"skewed"`, demand for the k-th place falls as
            1/sqrt(k). In `"master"`, all places follow one order of the applicants.
        capacity: The seats of each place.
        left_capacity: The seats of each applicant.
        critical: The share of the applicants who must be placed.
        planted: Whether as many applicants as there are seats, the critical first, each have a seat of their
            own somewhere on their list.
        seed: It gives the same market again with the same version of NumPy.

    Raises:
        InputError: If a number is out of range, or the critical cannot all be planted.

    >>> generate(100, 20, 5, capacity=5, critical=0.3, planted=True)
    <Market: 100 left, 20 right, 500 acceptable pairs, many-to-one, minimums of 30>
    """
    require_option("model", model, MODELS)
    sizes = {
        "left": left,
        "right": right,
        "length": length,
        "capacity": capacity,
        "left_capacity": left_capacity,
    }
    for what, value in sizes.items():
        require_whole(what, value, 0, LARGEST)
    require_whole("seed", seed, 0)
    require_flag("planted", planted)
    left, right, length, capacity, left_capacity = map(int, sizes.values())
    if isinstance(critical, bool) or not isinstance(critical, Real) or not 0 <= critical <= 1:
        raise InputError(f"critical must be a share from 0 to 1, not {quote(critical)}")
    length, needy = min(length, right), round(critical * left)
    if left * length > LARGEST:
        raise InputError(f"{left * length:,} pairs are more than the limit of {LARGEST:,}")
    seats = right * capacity if length else 0
    if planted and needy > seats:
        raise InputError(f"cannot plant a feasible matching: {needy:,} critical applicants, {seats:,} seats")

    rng = np.random.default_rng(seed)
    weights = 1 / np.sqrt(np.arange(1, right + 1)) if model == "skewed" else None
    table = _tables(rng, left, right, length, weights)
    by_need = rng.permutation(left)
    minimum = np.zeros(left, np.int32)
    minimum[by_need[:needy]] = 1
    if planted and seats:
        who = by_need[:seats]
        place = rng.choice(seats, len(who), replace=False) // capacity
        lacking = (table[who] != place[:, None]).all(axis=1)
        table[who[lacking], rng.integers(length, size=np.count_nonzero(lacking))] = place[lacking]

    listed = table.ravel()
    applicants = Lists(
        [f"a{i}" for i in range(1, left + 1)],
        starts(np.full(left, length)),
        listed,
        None,
        np.full(left, left_capacity, np.int32),
        minimum,
    )
    places = Lists(
        [f"b{i}" for i in range(1, right + 1)],
        *_answering(rng, table, right, model == "master"),
        None,
        np.full(right, capacity, np.int32),
        np.zeros(right, np.int32),
    )
    return market_of(Spec((applicants, places)))


def _tables(
    rng: np.random.Generator, rows: int, right: int, length: int, weights: NDArray[np.float64] | None
) -> Ints:
    """A row of `length` different places for each applicant."""
    table = np.empty((rows, length), np.int32)
    if length == 0:
        return table
    dense = 8 * length > right
    step = max(1, _BLOCK // (right if dense else length))
    for first in range(0, rows, step):
        progress.report(f"drawing lists: {first:,} of {rows:,}")
        block = table[first : first + step]
        if dense:
            # Each place rings after an exponential wait, and the first to ring are listed.
            waits = rng.exponential(1 if weights is None else 1 / weights, (len(block), right))
            block[:] = np.argsort(waits, axis=1)[:, :length]
        else:
            _draw_distinct(rng, block, right, None if weights is None else weights / weights.sum())
    return table


def _draw_distinct(rng: np.random.Generator, block: Ints, right: int, p: NDArray[np.float64] | None) -> None:
    """Fill the block, and draw each repeat in a row again until there is none."""
    block[:] = rng.choice(right, block.shape, p=p)
    rows = np.arange(len(block))
    while len(rows):
        # The column rides in the low bits, so that the later of two equal entries is the repeat.
        coded = np.sort(block[rows].astype(np.int64) << 32 | np.arange(block.shape[1]), axis=1)
        row, at = np.nonzero(coded[:, 1:] >> 32 == coded[:, :-1] >> 32)
        block[rows[row], coded[row, at + 1] & 0xFFFFFFFF] = rng.choice(right, len(row), p=p)
        rows = np.unique(rows[row])


def _answering(rng: np.random.Generator, table: Ints, right: int, master: bool) -> tuple[Ints, Ints]:
    """The places' lists of those who list them: in one shared random order, or each in its own."""
    progress.report("drawing the places' lists")
    order = rng.permutation(len(table)).astype(np.int32)
    coded = table[order].astype(np.int64)
    coded <<= 32
    coded |= np.arange(len(table))[:, None]
    coded = coded.ravel()
    coded.sort()
    coded &= 0xFFFFFFFF
    start, listed = starts(tally(table.ravel(), right)), order[coded]
    if not master:
        for b in range(right):
            rng.shuffle(listed[start[b] : start[b + 1]])
    return start, listed
