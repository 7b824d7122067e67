"""A market as integer arrays, which is all that the kernels see.

Participants are numbered from 0 on each side. The lists of one side lie end to end, and a position in
them is a *slot*. A pair has a slot on each side; its left slot is its identity.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base import progress
from .link import link

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Mask = NDArray[np.bool_]
SIDES = ("left", "right")

#: The most participants, pairs or seats that 32-bit arrays can number.
LARGEST = 2**31 - 2


class Part(IntEnum):
    """Those who have quotas, in the order of `Graph.quotas`."""

    LEFT = 0
    RIGHT = 1
    GROUPS = 2


class Groups(NamedTuple):
    """The groups of places that share a quota."""

    #: The group of each place, or -1.
    of: Ints
    capacity: Ints
    minimum: Ints
    #: For each slot, its position in the order of its group, or of its place where that is in none.
    position: Ints

    def total(self, by_place: Ints) -> NDArray[np.int64]:
        """For each group, the sum over its places."""
        return np.bincount(self.of + 1, by_place, len(self.capacity) + 1)[1:].astype(np.int64)


class Half(NamedTuple):
    """One side. Participant v lists `partner[start[v]:start[v + 1]]`, best first."""

    start: Ints
    partner: Ints
    #: For each slot, the position of the list's owner in the partner's list.
    back: Ints
    capacity: Ints
    minimum: Ints
    #: Only the right side may have them.
    groups: Groups | None = None

    @property
    def size(self) -> int:
        return len(self.capacity)

    def owner(self, slots: Ints) -> Ints:
        """Whose list each of the slots is in."""
        return owner_of(self.start, slots)

    def spread(self, values: Mask) -> Mask:
        """One value for each participant, repeated for each of their slots."""
        return np.repeat(values, np.diff(self.start))


class Graph(NamedTuple):
    """Both sides. Index 0 is the left and 1 the right."""

    left: Half
    right: Half

    @property
    def pairs(self) -> int:
        return len(self.left.partner)

    @property
    def quotas(self) -> list[tuple[Ints, Ints]]:
        """The capacities and minimums of the left, the right, and the groups if there are any."""
        return [(x.capacity, x.minimum) for x in (*self, self.right.groups) if x is not None]

    def with_quotas(self, quotas: Sequence[tuple[Ints, Ints]]) -> "Graph":
        """The same lists under other `quotas`."""
        left, right, *shared = ({"capacity": most, "minimum": least} for most, least in quotas)
        groups = self.right.groups and self.right.groups._replace(**shared[0])
        return Graph(self.left._replace(**left), self.right._replace(**right, groups=groups))  # type: ignore[arg-type]

    def held(self, slots: Ints) -> list[Ints]:
        """How many of the pairs at these left slots each has, in the order of `quotas`."""
        left, right = self
        counts = [tally(left.owner(slots), left.size), tally(left.partner[slots], right.size)]
        return counts if right.groups is None else [*counts, right.groups.total(counts[1]).astype(np.int32)]

    def with_minimums(self, minimums: Sequence[Ints]) -> "Graph":
        """The same lists and capacities under other minimums."""
        return self.with_quotas(
            [(most, least) for (most, _), least in zip(self.quotas, minimums, strict=True)]
        )

    def shortfall(self, slots: Ints) -> int:
        """The seats by which the pairs at these left slots miss the minimums."""
        counts = zip(self.held(slots), self.quotas, strict=True)
        return sum(int(np.maximum(minimum - held, 0).sum()) for held, (_, minimum) in counts)

    def by_pair(self, s: int, marked: Mask) -> Mask:
        """For each left slot, whether the pair's member on side `s` is marked."""
        return marked[self.left.partner] if s else self.left.spread(marked)

    def swapped(self) -> "Graph":
        return Graph(self.right, self.left)

    def mirror(self, slots: Ints | slice = slice(None)) -> Ints:
        """The right slot of each of these left slots."""
        mirrored = self.right.start.take(self.left.partner[slots])
        mirrored += self.left.back[slots]
        return mirrored

    def keeping(self, keep: Mask) -> "Graph":
        """The graph with only the pairs whose left slot is marked."""
        left = kept(self.left.start, self.left.partner, keep)
        mirrored = keep[self.swapped().mirror()]
        right = kept(self.right.start, self.right.partner, mirrored)
        left_back, right_back, _ = link(*left, *right, progress.ticker("removing pairs"))
        groups = self.right.groups
        return Graph(
            Half(*left, left_back, self.left.capacity, self.left.minimum),
            Half(
                *right,
                right_back,
                self.right.capacity,
                self.right.minimum,
                groups and groups._replace(position=groups.position[mirrored]),
            ),
        )

    def reordered(self, s: int, order: NDArray[np.integer]) -> "Graph":
        """The graph with the slots of side `s` in this order, which moves a pair only within its list."""
        own, other = self.swapped() if s else self
        groups = own.groups and own.groups._replace(position=own.groups.position[order])
        own = own._replace(partner=own.partner[order], back=own.back[order], groups=groups)
        back = np.empty_like(other.back)
        back[Graph(own, other).mirror()] = np.arange(len(order)) - own.start[owners(own.start)]
        graph = Graph(own, other._replace(back=back))
        return graph.swapped() if s else graph


def owner_of(start: Ints, slots: Ints) -> Ints:
    """Whose list each of the slots is in."""
    return (np.searchsorted(start, slots, side="right") - 1).astype(np.int32)


def owners(start: Ints) -> Ints:
    """The owner of every slot."""
    return np.repeat(np.arange(len(start) - 1, dtype=np.int32), np.diff(start))


def starts(lengths: NDArray[np.integer] | Mask) -> Ints:
    """Where each list starts when lists of these lengths lie end to end, and where the last one ends."""
    start = np.zeros(len(lengths) + 1, np.int32)
    np.cumsum(lengths, out=start[1:])
    return start


def kept(start: Ints, entries: Ints, keep: Mask) -> tuple[Ints, Ints]:
    """The same lists without the unmarked entries."""
    return starts(keep)[start], entries[keep]


def where(mask: NDArray[np.bool_ | np.uint8]) -> Ints:
    """The marked positions."""
    return np.flatnonzero(mask).astype(np.int32)


def without(ids: Ints, unwanted: Ints) -> Ints:
    """The others, in their order. `np.setdiff1d` would sort them, and its first call imports much."""
    return ids[~np.isin(ids, unwanted)] if len(ids) and len(unwanted) else ids


def tally(ids: Ints, size: int) -> Ints:
    """How often each of 0 .. size - 1 occurs."""
    return np.bincount(ids, minlength=size).astype(np.int32)
