"""The markets that are measured."""

from collections.abc import Callable

import numpy as np

import popmatch as pm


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
    """The same market without what earlier questions left in its cache."""
    market._cache.clear()
    return market


#: Each whole-process workload, and the peer's flag: -p for popular, -m for popular among the largest.
PROCESSES: dict[str, tuple[Callable[[], pm.Market], str]] = {
    "sparse": (sparse, "-p"),
    "residency": (residency, "-p"),
    "complete": (lambda: pm.generate(1_000, 1_000, 1_000), "-p"),
    "tight": (lambda: pm.generate(20_000, 20_000, 10, critical=1, planted=True), "-m"),
    "chain": (chain, "-m"),
}
