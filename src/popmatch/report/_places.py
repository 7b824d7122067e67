"""How full each place and each group is."""

from collections import Counter, defaultdict
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from .._api.matching import Matching, solution_of
from .._engine.solution import Solution
from .._model.graph import SIDES, Ints, tally
from .._model.rules import Group


class Fill(IntEnum):
    """The first of these that applies, from the most in need of attention to the least."""

    BELOW_MINIMUM = 0
    EMPTY = 1
    PARTLY_FILLED = 2
    FULL = 3
    NO_SEATS = 4
    CLOSED = 5

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()


class Place(NamedTuple):
    name: Any
    minimum: int
    capacity: int
    fill: Fill
    #: Best first.
    partners: list[Any]
    #: Those on the roster who sent no list, and were given a seat here.
    from_roster: list[Any]


class Load(NamedTuple):
    """How full a group is."""

    name: Any
    group: Group
    held: int
    from_roster: int


def fills(solution: Solution, s: int) -> Ints:
    """The `Fill` of each participant on side `s`."""
    half, held = solution.indexed.graph[s], solution.counts[s]
    cases = {
        Fill.CLOSED: tally(solution.closed if s else solution.closed[:0], half.size) > 0,
        Fill.BELOW_MINIMUM: held < half.minimum,
        Fill.NO_SEATS: half.capacity == 0,
        Fill.EMPTY: held == 0,
        Fill.FULL: held == half.capacity,
    }
    return np.select(list(cases.values()), list(cases), Fill.PARTLY_FILLED).astype(np.int32)


def fill_counts(solution: Solution, s: int) -> dict[Fill, int]:
    """How many on side `s` have each `Fill`."""
    return dict(zip(Fill, np.bincount(fills(solution, s), minlength=len(Fill)).tolist(), strict=True))


def places(matching: Matching, s: int) -> list[Place]:
    """Everyone on side `s`."""
    solution = solution_of(matching)
    half, late = solution.indexed.graph[s], defaultdict(list)
    for pair in matching.roster_pairs:
        late[pair[s]].append(pair[1 - s])
    quotas = half.minimum.tolist(), half.capacity.tolist(), fills(solution, s).tolist()
    rows = zip(matching.to_dict(SIDES[s]).items(), *quotas, strict=True)
    return [
        Place(name, minimum, capacity, Fill(fill), partners, late[name])
        for (name, partners), minimum, capacity, fill in rows
    ]


def loads(matching: Matching) -> list[Load]:
    """Each group, with the seats that it fills."""
    held, late = (Counter(place for _, place in pairs) for pairs in (matching, matching.roster_pairs))
    return [
        Load(name, group, *(sum(seats[place] for place in group.places) for seats in (held, late)))
        for name, group in matching.market.groups.items()
    ]
