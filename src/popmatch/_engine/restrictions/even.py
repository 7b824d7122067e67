"""Even loads: only the matchings with the most pairs, and loads most nearly in proportion, are feasible."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ..._base.errors import require_option
from ..._base.lazy import remembered
from ..._base.messages import Caution
from ..._base.words import count, listing, show
from ..._model.graph import LARGEST, Ints, Longs, Part, owners, starts
from ..._model.indexed import Indexed
from ..._model.run import EVEN
from ..criteria import MOST_PAIRS, Criterion, Seats, for_seats
from . import Restriction

#: Up to this least common multiple of the capacities, a seat's cost is its fraction times that multiple.
LARGEST_SCALE = 2**16

_WORDS = {"groups": "among the groups", "right": "on the right", "left": "on the left"}


@dataclass(frozen=True)
class Even(Restriction):
    #: Whose loads are even, in the order of `EVEN`.
    kinds: tuple[str, ...]

    key = "even"
    precedence = 30
    name = "even loads"
    cause = "even"
    rules_out = "loads must be even, and no matching with the most pairs and the most even loads"
    in_a_letter = "could not be yours without fewer being placed, or less even loads"
    ignored_by_stable = "A stable matching ignores even loads."

    @classmethod
    def of(cls, kinds: Iterable[object]) -> "Even":
        """The restriction for these kinds, in whatever order and however often they are given."""
        given = list(kinds)
        for kind in given:
            require_option("even", kind, EVEN)
        return cls(tuple(kind for kind in EVEN if kind in given))

    @property
    def kept_by(self) -> str:
        return "have the most pairs and the most even loads"

    @property
    def narrows_the_vote(self) -> bool:
        return True

    def saved(self) -> list[str]:
        return list(self.kinds)

    def notes(self, indexed: Indexed) -> Iterator[str]:
        if "groups" in self.kinds and indexed.rules.groups is None:
            yield Caution("There are no groups to give even loads, so each place counts as its own group.")
        for s, side in enumerate(("left", "right")):
            if side in self.kinds and indexed.graph[s].capacity.max(initial=0) <= 1:
                yield Caution(
                    f"Nobody on the {side} has more than one seat, so their loads cannot be evened."
                )

    def criteria(self, indexed: Indexed) -> Iterator[Criterion]:
        yield MOST_PAIRS
        for kind in self.kinds:
            yield for_seats(f"even {kind}", seats_of(indexed, kind))

    def shortcoming(self, indexed: Indexed, slots: Ints, best: Ints) -> str:
        if len(slots) < len(best):
            return (
                f"Even loads start from the most pairs. It has {count(len(slots), 'pair')}, "
                f"and {len(best):,} are possible."
            )
        own, even = (np.concatenate(indexed.graph.held(x)) for x in (slots, best))
        kind = next(
            kind
            for kind in self.kinds
            if seats_of(indexed, kind).total(own) > seats_of(indexed, kind).total(even)
        )
        names = [name for part in indexed.holders for name in part]
        differing = np.flatnonzero((own != even) & (shares(indexed, kind) > 0)).tolist()
        differing.sort(key=lambda v: (-abs(int(own[v]) - int(even[v])), str(names[v])))
        loads = listing([f"{show(names[v])} {even[v]:,} in place of {own[v]:,}" for v in differing], 4)
        return f"Its loads {_WORDS[kind]} are not the most even. One that has those gives {loads}."

    def __str__(self) -> str:
        return f"even loads {listing([_WORDS[kind] for kind in self.kinds])}"


def shares(indexed: Indexed, kind: str) -> Longs:
    """For each holder of a quota, the capacity that their load is measured by. 0 for those of another kind.

    Among the groups, a place in none stands for itself, and one without a capacity has that of its places.
    """
    left, right = indexed.graph
    by_part = [np.zeros(len(most), np.int64) for most, _ in indexed.graph.quotas]
    if kind == "left":
        by_part[Part.LEFT][:] = left.capacity
    elif kind == "right" or right.groups is None:
        by_part[Part.RIGHT][:] = right.capacity
    else:
        stated, of_places = right.groups.capacity, right.groups.total(right.capacity)
        by_part[Part.RIGHT][:] = np.where(right.groups.of < 0, right.capacity, 0)
        by_part[Part.GROUPS][:] = np.where(stated == LARGEST, of_places, stated)
    return np.concatenate(by_part)


@remembered
def seats_of(indexed: Indexed, kind: str) -> Seats:
    """The k-th seat of c costs (2k - 1) / c, as a whole number. Nobody has more seats than pairs."""
    share, graph = shares(indexed, kind), indexed.graph
    start = starts(np.minimum(share, np.concatenate(graph.held(np.arange(graph.pairs, dtype=np.int32)))))
    holder = owners(start)
    number = np.arange(1, len(holder) + 1, dtype=np.int32) - start[holder]
    odd, capacity = 2 * number.astype(np.int64) - 1, share[holder]
    scale = math.lcm(*set(capacity.tolist()))
    if scale <= LARGEST_SCALE:
        return Seats(holder, number, odd * (scale // capacity))
    return Seats(holder, number, np.unique(odd / capacity, return_inverse=True)[1].astype(np.int64) + 1)
