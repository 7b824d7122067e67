"""What each seat costs under even loads."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm

import numpy as np

from .._model.graph import LARGEST, Part
from .prices import SeatCosts
from .remainder import Remainder

LARGEST_SCALE = 65_536


def even_criteria(rest: Remainder, kinds: Sequence[str]) -> Iterator[tuple[str, SeatCosts]]:
    """Each criterion of even loads that comes after the most pairs, and the costs of its seats."""
    degrees = rest.count(np.arange(rest.indexed.graph.pairs, dtype=np.int32))
    for kind in ("groups", "right", "left"):
        if kind in kinds:
            seats = {
                (part, v): (capacity, min(capacity, int(degrees[part][v])))
                for (part, v), capacity in _capacities(rest, kind).items()
            }
            longest: dict[int, int] = {}
            for capacity, usable in seats.values():
                if usable:
                    longest[capacity] = max(usable, longest.get(capacity, 0))
            costs = _whole_costs(longest)
            yield f"even {kind}", {key: costs[c][:usable] for key, (c, usable) in seats.items() if usable}


def _capacities(rest: Remainder, kind: str) -> dict[tuple[int, int], int]:
    """The capacity of each whose load counts, by their `Part` and number."""
    left, right = rest.indexed.graph
    if kind == "left":
        return {(Part.LEFT, v): capacity for v, capacity in enumerate(left.capacity.tolist())}
    places = right.capacity.tolist()
    found: dict[tuple[int, int], int] = {(Part.RIGHT, p): capacity for p, capacity in enumerate(places)}
    if kind == "groups" and right.groups is not None:
        for g, own in enumerate(rest.indexed.rules.places):
            together, stated = sum(found.pop((Part.RIGHT, p)) for p in own.tolist()), right.groups.capacity[g]
            found[Part.GROUPS, g] = together if stated == LARGEST else int(stated)
    return found


def _whole_costs(longest: dict[int, int]) -> dict[int, list[int]]:
    """For each capacity c, the costs of this many seats: (2k - 1) / c, scaled or else ranked."""
    scale = lcm(*longest)
    if scale <= LARGEST_SCALE:
        return {c: [odd * scale // c for odd in range(1, 2 * n, 2)] for c, n in longest.items()}
    fractions = {c: [Fraction(odd, c) for odd in range(1, 2 * n, 2)] for c, n in longest.items()}
    rank = {x: i for i, x in enumerate(sorted({x for own in fractions.values() for x in own}), 1)}
    return {c: [rank[x] for x in own] for c, own in fractions.items()}
