"""The rules that a scheme adds to its lists and quotas, in the user's names and checked against them."""

from collections.abc import Hashable, Mapping, Sequence, Sized
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..._base.arguments import chosen_names, chosen_pairs, is_missing
from ..._base.errors import InputError
from ..._base.values import Result
from ..._base.words import count, listing, quote, suggestion
from ..graph import LARGEST, SIDES, Ints, starts, tally, where, without
from ..lists import Lists
from ..side import Side, numbered

Pair = tuple[Any, Any]

_SUGGESTIONS = 20


@dataclass(frozen=True)
class Group(Result):
    """Places on the right that share a quota, such as one supervisor's projects. The group votes for them.

    `capacity` counts the applicants at all of its places together, and None leaves that to the places.
    `prefers` orders the applicants for all of them, best first, and a nested list is a tie. Without it,
    the group goes by each applicant's rank in the list of the place.

    >>> Group(["Kiln", "Loom"], capacity=3)
    Group(places=['Kiln', 'Loom'], capacity=3, minimum=0, prefers=None)
    """

    places: Sequence[Hashable]
    capacity: int | None = None
    minimum: int = 0
    prefers: Sequence[Any] | None = None

    def __post_init__(self) -> None:
        if self.places is None:
            raise InputError("the places of a group must be a list of names, not None")
        if is_missing(self.prefers):
            raise InputError("prefers is a missing value: give None for a group with no order of its own")


class Rules(NamedTuple):
    """The rules in numbers. Pairs are rows of (left, right)."""

    #: Each group's list of applicants, which is empty unless it `ranks`, and its quotas.
    groups: Lists | None = None
    ranks: Sequence[bool] = ()
    #: The places of each group.
    places: Sequence[Ints] = ()
    locked: Ints = np.zeros((0, 2), np.int32)
    forbidden: Ints = np.zeros((0, 2), np.int32)
    may_close: Ints = np.zeros(0, np.int32)
    #: Those on the roster who sent no list.
    silent: Ints = np.zeros(0, np.int32)
    cancelled: Ints = np.zeros(0, np.int32)

    def kinds(self) -> list[str]:
        """The kinds of rule that are in use, in words."""
        used: dict[str, Sized] = {
            "groups": self.places,
            "locked pairs": self.locked,
            "forbidden pairs": self.forbidden,
            "places that may close": self.may_close,
            "a roster": self.silent,
            "cancelled places": self.cancelled,
        }
        return [kind for kind, entries in used.items() if len(entries)]

    def group_of(self, places: int) -> Ints:
        """The group of each place, or -1."""
        group = np.full(places, -1, np.int32)
        if self.places:
            group[np.concatenate(self.places)] = np.repeat(range(len(self.places)), [*map(len, self.places)])
        return group


class _Numbering:
    """Names to numbers, with a fault for each that is not known."""

    def __init__(self, sides: tuple[Lists, Lists]) -> None:
        self.index = [{name: i for i, name in enumerate(side.names)} for side in sides]
        self.faults: list[str] = []

    def one(self, s: int, name: object, what: str) -> int | None:
        if isinstance(name, Hashable) and name in self.index[s]:
            return self.index[s][name]
        hint = suggestion(name, self.index[s]) if len(self.faults) < _SUGGESTIONS else ""
        if isinstance(name, Hashable) and name in self.index[1 - s]:
            hint = f", but on the {SIDES[1 - s]}"
        self.faults.append(f"{what} names {quote(name)}, who is not on the {SIDES[s]} side{hint}")
        return None

    def names(self, s: int, names: object, what: str) -> Ints:
        found = (self.one(s, name, what) for name in chosen_names(names, what, self.index[s]))
        return np.array(list(dict.fromkeys(v for v in found if v is not None)), np.int32)

    def pairs(self, pairs: object, what: str) -> Ints:
        found = []
        for pair in () if pairs is None else chosen_pairs(pairs, what, *self.index):
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                self.faults.append(f"{what} holds {quote(pair)}, which is not a (left, right) pair")
            elif None not in (ids := tuple(self.one(s, pair[s], what) for s in (0, 1))):
                found.append(ids)
        return np.array(list(dict.fromkeys(found)), np.int32).reshape(-1, 2)


def with_roster(left: Lists, roster: object) -> tuple[Lists, list[Any]]:
    """The left side with everyone on the roster whom it lacks, and the roster as a list."""
    names = chosen_names(roster, "roster", None)
    if not all(isinstance(name, Hashable) for name in names):
        raise InputError("roster must be a list of names")
    known = set(left.names) if names else ()
    new = [name for name in dict.fromkeys(names) if name not in known]
    if new:
        left = left._replace(
            names=[*left.names, *new],
            start=np.pad(left.start, (0, len(new)), mode="edge"),
            capacity=np.pad(left.capacity, (0, len(new)), constant_values=1),
            minimum=np.pad(left.minimum, (0, len(new))),
        )
    return left, names


def _distinct(parts: list[Ints]) -> Ints:
    """A market without rules spares `np.unique`, whose first call imports much."""
    rows = np.concatenate(parts)
    return np.unique(rows, axis=0) if len(rows) else rows


def numbered_rules(
    sides: tuple[Lists, Lists],
    groups: Mapping[Any, Group],
    locked: Sequence[object],
    forbidden: Sequence[object],
    may_close: Sequence[object],
    roster: Sequence[object],
    cancelled: Sequence[object],
) -> Rules:
    """The rules in numbers, or an error with every unknown name. Each but `groups` is a few lists to join."""
    known = _Numbering(sides)
    if not all(isinstance(group, Group) for group in groups.values()):
        raise InputError("groups must be a dict from each group's name to a Group")
    places = [known.names(1, group.places, f"the group {quote(name)}") for name, group in groups.items()]
    locks, vetoes = (
        _distinct([known.pairs(pairs, what) for pairs in parts])
        for what, parts in (("locked", locked), ("forbidden", forbidden))
    )
    closing, expected, called_off = (
        _distinct([known.names(s, names, what) for names in parts])
        for s, what, parts in (
            (1, "may_close", may_close),
            (0, "roster", roster),
            (1, "cancelled", cancelled),
        )
    )
    lists = _group_lists(groups, sides[0], known.faults) if groups else None
    if known.faults:
        raise InputError(known.faults)
    locks = locks[~np.isin(locks[:, 1], called_off)] if len(called_off) else locks
    silent = without(expected[np.diff(sides[0].start)[expected] == 0], locks[:, 0])
    ranks = [group.prefers is not None for group in groups.values()]
    return Rules(lists, ranks, places, locks, vetoes, closing, silent, called_off)


def _group_lists(groups: Mapping[Any, Group], left: Lists, faults: list[str]) -> Lists:
    side = Side(
        {name: () if group.prefers is None else group.prefers for name, group in groups.items()},
        {name: LARGEST if group.capacity is None else group.capacity for name, group in groups.items()},
        {name: group.minimum for name, group in groups.items()},
    )
    return numbered(side, left.names, "the group", faults)


def named_groups(rules: Rules, sides: tuple[Lists, Lists]) -> dict[Any, Group]:
    """The groups in names again."""
    if rules.groups is None:
        return {}
    lists = rules.groups
    prefers = nested(lists.start, [sides[0].names[v] for v in lists.listed.tolist()], lists.choice)
    return {
        name: Group(
            [sides[1].names[p] for p in rules.places[g].tolist()],
            None if lists.capacity[g] == LARGEST else int(lists.capacity[g]),
            int(lists.minimum[g]),
            prefers[g] if rules.ranks[g] else None,
        )
        for g, name in enumerate(lists.names)
    }


def nested(start: Ints, listed: list[Any], choice: Ints | None) -> list[list[Any]]:
    """Each list on its own, with a nested list for each tie."""
    if choice is not None:
        heads = np.ones(len(listed) + 1, np.bool_)
        heads[1:-1] = choice[1:] != choice[:-1]
        heads[start] = True
        at = where(heads).tolist()
        listed = [listed[i] if j == i + 1 else listed[i:j] for i, j in pairwise(at)]
        start = starts(heads[:-1])[start]
    return [listed[i:j] for i, j in pairwise(start.tolist())]


def contradictions(rules: Rules, sides: tuple[Lists, Lists]) -> list[str]:
    """One message for each set of rules and quotas that no matching can keep."""
    left, right = (side.names for side in sides)
    both = set(map(tuple, rules.locked.tolist())) & set(map(tuple, rules.forbidden.tolist()))
    faults = [
        f"{quote(left[a])} and {quote(right[b])} are both locked and forbidden" for a, b in sorted(both)
    ]
    holders = [(SIDES[s], side, rules.locked[:, s], 1 - s) for s, side in enumerate(sides)]
    if rules.groups is not None:
        faults += _group_faults(rules, rules.groups, sides[1])
        holders.append(("the group", rules.groups, rules.group_of(len(right))[rules.locked[:, 1]], 0))
    for what, side, ids, t in holders:
        for v in where(tally(ids[ids >= 0], len(side.names)) > side.capacity).tolist():
            partners = [sides[t].names[w] for w in rules.locked[ids == v, t].tolist()]
            faults.append(
                f"{what} {quote(side.names[v])} has a capacity of {side.capacity[v]}, "
                f"but {count(len(partners), 'locked pair')}: {listing(partners)}"
            )
    return faults


def _group_faults(rules: Rules, groups: Lists, right: Lists) -> list[str]:
    faults = []
    for p in where(tally(np.concatenate(rules.places), len(right.names)) > 1)[:100].tolist():
        names = [quote(name) for name, places in zip(groups.names, rules.places, strict=True) if p in places]
        faults.append(f"{quote(right.names[p])} is in the groups {listing(names)}, but may be in one at most")
    if faults:
        return faults
    locks = tally(rules.locked[:, 1], len(right.names))
    needed = right.minimum.copy()
    needed[rules.cancelled] = 0
    needed[rules.may_close[locks[rules.may_close] == 0]] = 0
    group = rules.group_of(len(right.names)) + 1
    seats, needs, with_locks = (
        np.bincount(group, values, len(groups.names) + 1)[1:].astype(np.int64)
        for values in (right.capacity, needed, np.maximum(needed, locks))
    )
    for g in where(np.maximum(groups.minimum, np.where(needs, with_locks, 0)) > groups.capacity).tolist():
        places = listing([right.names[p] for p in rules.places[g] if needed[p] or locks[p]])
        asked = "minimums" if needs[g] > groups.capacity[g] else "minimums and locked pairs"
        faults.append(
            f"the group {quote(groups.names[g])} has a capacity of {groups.capacity[g]}, below "
            + (
                f"its minimum of {groups.minimum[g]}"
                if groups.minimum[g] > groups.capacity[g]
                else f"the {with_locks[g]} that the {asked} of {places} come to"
            )
        )
    return faults + [
        f"the group {quote(groups.names[g])} has a minimum of {groups.minimum[g]}, "
        f"but its places have only {count(int(seats[g]), 'seat')}"
        for g in where(groups.minimum > seats).tolist()
    ]
