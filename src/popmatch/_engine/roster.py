"""Seats for those who sent no list, from what the respondents leave."""

from collections import deque

import numpy as np

from .._model.graph import Ints, owners, starts, tally
from .._model.indexed import Indexed
from .._model.lists import name_order


def roster_seats(indexed: Indexed, held: Ints, closed: Ints, told: Ints) -> tuple[Ints, Ints]:
    """The left and the right numbers of as many pairs as fit beside the `held` seats of each place.

    The rows `told` keep their seats where there is room. Then places that are short of a minimum come first.
    The rest take one each in turn, in the lottery's order.
    """
    silent, (left, right) = indexed.rules.silent, indexed.graph
    kept = seated_where_they_fit(indexed, told[~np.isin(told[:, 1], closed)], held)
    people = silent[name_order(indexed.named(0, silent), indexed.spec.seed)]
    wishes = np.minimum(left.capacity[people], len(held)) - tally(kept[:, 0], left.size)[people]
    seating = _Seating(indexed, held + tally(kept[:, 1], right.size), closed, len(people), kept)
    for turn in range(int(wishes.max())):
        for a in people[wishes > turn].tolist():
            seating.admit(a)
    given = [(a, p) for p, own in seating.at.items() for a in own]
    pairs = np.array(sorted([*given, *map(tuple, kept.tolist())]), np.int32).reshape(-1, 2)
    return pairs[:, 0], pairs[:, 1]


def seated_where_they_fit(indexed: Indexed, rows: Ints, held: Ints) -> Ints:
    """Those of these rows of a left and a right number that fit beside the `held` seats of each place.

    Where not all do, the names decide, in the order of their spelling.
    """
    if not len(rows):
        return rows
    left, right = indexed.graph
    seats, room, group = left.capacity.copy(), right.capacity - held, indexed.rules.group_of(right.size)
    shared = np.array([len(rows)])
    if right.groups is not None:
        shared = np.append(right.groups.capacity - right.groups.total(held), shared)
    vetoes, seated = set(map(tuple, indexed.rules.forbidden.tolist())), []
    for a, p in sorted(rows.tolist(), key=lambda row: [str(indexed.names[s][row[s]]) for s in (0, 1)]):
        if min(seats[a], room[p], shared[group[p]]) > 0 and (a, p) not in vetoes:
            seats[a], room[p], shared[group[p]] = seats[a] - 1, room[p] - 1, shared[group[p]] - 1
            seated.append((a, p))
    return np.array(seated, np.int32).reshape(-1, 2)


class _Seating:
    def __init__(self, indexed: Indexed, held: Ints, closed: Ints, people: int, kept: Ints) -> None:
        right = indexed.graph.right
        spare = np.minimum(right.capacity - held, people)
        spare[closed] = 0
        group = indexed.rules.group_of(right.size)
        room = lacking = np.zeros(0, np.int64)
        if right.groups is not None:
            total = right.groups.total(held)
            room, lacking = right.groups.capacity - total, right.groups.minimum - total
        start = starts(spare)
        place = owners(start)
        turn = np.arange(len(place)) - start[place]
        draw = np.argsort(indexed.drawn_order(1))[place]
        needs = turn >= (right.minimum - held)[place], turn >= np.append(lacking, 0)[group[place]]
        #: The empty seats, in the order in which they are given out.
        self._empty: deque[int] = deque(place[np.lexsort((draw, turn, *needs[::-1]))].tolist())
        self._spare: list[int] = spare.tolist()
        self._group: list[int] = group.tolist()
        self._room: list[int] = [*room.tolist(), len(place)]
        self._vetoes = set(map(tuple, [*indexed.rules.forbidden.tolist(), *kept.tolist()]))
        #: Who sits at each place.
        self.at: dict[int, set[int]] = {}

    def admit(self, newcomer: int) -> None:
        """Give one more seat, moving others of the roster if vetoes leave no other way."""
        while self._empty and not self._is_open(self._empty[0]):
            self._empty.popleft()
        # For each who may move: who would come in, to which place, and the place that they would leave.
        pushed: dict[int, tuple[int, int, int] | None] = {newcomer: None}
        queue = deque([newcomer] if self._empty else [])
        while queue:
            a = queue.popleft()
            place = next((p for p in self._empty if self._is_open(p) and self._may(a, p)), None)
            if place is not None:
                self._empty.remove(place)
                self._move(a, place, 1)
                while (step := pushed[a]) is not None:
                    self._move(a, step[2], -1)
                    self._move(a := step[0], step[1], 1)
                return
            # A place with room in a full group can take the seat of any other in that group.
            doors = {g: p for p, g in enumerate(self._group) if g >= 0 and self._spare[p] and self._may(a, p)}
            for p, own in self.at.items():
                door = p if self._may(a, p) else doors.get(self._group[p], -1)
                for b in sorted(own - pushed.keys()) if door >= 0 else ():
                    pushed[b] = a, door, p
                    queue.append(b)

    def _is_open(self, p: int) -> bool:
        return self._spare[p] > 0 and self._room[self._group[p]] > 0

    def _may(self, a: int, p: int) -> bool:
        return (a, p) not in self._vetoes and a not in self.at.get(p, ())

    def _move(self, a: int, p: int, change: int) -> None:
        self.at.setdefault(p, set()).symmetric_difference_update({a})
        self._spare[p] -= change
        self._room[self._group[p]] -= change
        if change < 0:
            self._empty.append(p)
