"""Pairs of names, kept as left slots of a market."""

from collections.abc import Hashable, Iterable, Iterator, Sequence, Set
from functools import cached_property
from typing import Any

import numpy as np

from .._base.arguments import chosen_pairs
from .._base.errors import InputError
from .._base.values import PairList
from .._base.words import count, listing, quote
from .graph import SIDES, Ints, Part, tally, where
from .indexed import Indexed
from .link import find

Pair = tuple[Any, Any]


class Pairs(Set[Pair], PairList):
    """A set of `(left, right)` pairs. It iterates in the order of the left side and their lists."""

    def __init__(self, indexed: Indexed, slots: Ints) -> None:
        self._indexed, self._slots = indexed, slots

    @classmethod
    def _from_iterable(cls, pairs: Iterable[Any]) -> set[Any]:
        return set(pairs)

    @cached_property
    def _list(self) -> list[Pair]:
        return self._indexed.named_pairs(self._slots)

    def __iter__(self) -> Iterator[Pair]:
        return iter(self._list)

    def __len__(self) -> int:
        return len(self._slots)

    def __contains__(self, pair: object) -> bool:
        pair = pair.tolist() if isinstance(pair, np.ndarray) else pair
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            return False
        if not (self._indexed.knows(0, pair[0]) and self._indexed.knows(1, pair[1])):
            return False
        return has_slot(self._slots, slot_of(self._indexed, pair[0], pair[1]))

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __repr__(self) -> str:
        shown = ", ".join(map(repr, self._indexed.named_pairs(self._slots[:4])))
        more = ", ..." if len(self) > 4 else ""
        return f"<{count(len(self), 'pair')}{': ' if shown else ''}{shown}{more}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Pairs, (self._indexed, self._slots)


def slots_of(pairs: Pairs) -> Ints:
    """The sorted left slots of the pairs."""
    return pairs._slots  # noqa: SLF001 (the one way into this wrapper)


def has_slot(slots: Ints, slot: int) -> bool:
    """Whether the sorted `slots` hold `slot`."""
    at = int(slots.searchsorted(np.int32(slot)))
    return at < len(slots) and bool(slots[at] == slot)


def slot_of(indexed: Indexed, left: Hashable, right: Hashable) -> int:
    """The left slot of a pair, or -1 when it is not mutually acceptable."""
    faults = [indexed.unknown(s, name) for s, name in enumerate((left, right)) if not indexed.knows(s, name)]
    if faults:
        raise InputError(faults)
    return int(find(*indexed.graph, indexed.numbers(0, [left]), indexed.numbers(1, [right]))[0])


def unacceptable(indexed: Indexed, a: int, b: int) -> str:
    """Why left number `a` and right number `b` are not a mutually acceptable pair."""
    left, right = quote(indexed.names[0][a]), quote(indexed.names[1][b])
    if (indexed.rules.forbidden == (a, b)).all(axis=1).any():
        return "the pair is forbidden"
    if b in indexed.rules.cancelled:
        return f"{right} was cancelled"
    lists_back = [
        lists.open_ended or other in lists.listed[lists.start[own] : lists.start[own + 1]]
        for lists, own, other in zip(indexed.lists, (a, b), (b, a), strict=True)
    ]
    if lists_back[0]:
        return f"{right} does not list {left}"
    return f"{left} does not list {right}" if lists_back[1] else "neither lists the other"


def matching_slots(indexed: Indexed, pairs: Iterable[Sequence[Any]]) -> Ints:
    """The left slot of each pair, or an error with every reason why they are not a matching."""
    rows = chosen_pairs(pairs, "a matching", indexed.index(0), indexed.index(1))
    faults: list[str] = []
    try:
        if not set(map(type, rows)) <= {tuple, list}:
            raise TypeError
        ids = _numbered(indexed, rows)
    except (TypeError, ValueError):
        ids = _numbered(indexed, _known_pairs(indexed, rows, faults))

    slots = find(*indexed.graph, *ids)
    for i in where(slots < 0).tolist():
        a, b = int(ids[0][i]), int(ids[1][i])
        pair = f"{quote(indexed.names[0][a])} and {quote(indexed.names[1][b])}"
        faults.append(f"{pair} are not mutually acceptable: {unacceptable(indexed, a, b)}")
    ordered = np.sort(slots[slots >= 0])
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    if len(repeated):
        faults += (
            f"{quote(a)} and {quote(b)} are paired more than once"
            for a, b in indexed.named_pairs(np.unique(repeated))
        )
        distinct = np.unique(np.stack(ids), axis=1)
        ids = distinct[0], distinct[1]
    for s, half in enumerate(indexed.graph):
        for v in where(tally(ids[s], half.size) > half.capacity).tolist():
            partners = indexed.named(1 - s, ids[1 - s][ids[s] == v]) if len(faults) < 100 else []
            faults.append(
                f"{SIDES[s]} {quote(indexed.names[s][v])} has more partners than its capacity of "
                f"{half.capacity[v]}{': ' if partners else ''}{listing(partners)}"
            )
    if (groups := indexed.graph.right.groups) is not None:
        held = groups.total(tally(ids[1], len(groups.of)))
        faults += (
            (
                f"the group {quote(indexed.holders[Part.GROUPS][g])} has {held[g]:,} pairs, "
                f"above its capacity of {groups.capacity[g]}"
            )
            for g in where(held > groups.capacity).tolist()
        )
    if faults:
        raise InputError(faults)
    return slots


def _numbered(indexed: Indexed, rows: list[Any]) -> tuple[Ints, Ints]:
    return indexed.numbers(0, [left for left, _ in rows]), indexed.numbers(1, [right for _, right in rows])


def _known_pairs(indexed: Indexed, rows: list[Any], faults: list[str]) -> list[Any]:
    """The rows that are two known names. Each other row adds to `faults`."""
    known = []
    for number, row in enumerate(rows, 1):
        if not isinstance(row, tuple | list) or len(row) != 2:
            faults.append(f"pair {number}: {quote(row)} is not a (left, right) pair")
        elif unknown := [s for s in (0, 1) if not indexed.knows(s, row[s])]:
            faults += [f"pair {number}: {indexed.unknown(s, row[s], hint=len(faults) < 20)}" for s in unknown]
        else:
            known.append(row)
    return known
