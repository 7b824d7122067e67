"""What a published allocation promises each applicant, in the market as it is now.

A promise *stands* unless its pair has gone, or locks leave one of its members no seat. It is *at risk* where
more of them stand than there are seats, and otherwise *safe*. docs/theory.md defines this in full.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .._model.graph import Graph, Ints, Longs, Mask, Part, owners, tally, where, without
from .._model.indexed import Indexed
from .._model.link import find
from .._model.rules import Pair
from .criteria import Criterion
from .roster import seated_where_they_fit


class Told(NamedTuple):
    """The published pairs whose members are both still in the market."""

    #: The sorted left slots of those that are acceptable pairs.
    slots: Ints
    #: Rows of a left and a right number, for those on the roster who sent no list.
    roster: Ints


class Promises(NamedTuple):
    """Each mask is by left slot."""

    #: The market's graph, without the seats that are `reserved`.
    graph: Graph
    #: Rows of a left and a right number: the seats of the roster that stay theirs.
    reserved: Ints
    standing: Mask
    at_risk: Mask
    #: What the safe promises come to: pairs that are in every matching or in none, and who must be full.
    forced: Mask
    removed: Mask
    stays_full: Mask
    #: The pairs that keep a promise which is at risk.
    keeping: Mask
    #: The pairs that their applicant may not leave, even for a better one.
    pinned: Mask
    #: The places that may close, but were announced.
    kept_open: Ints
    #: For each place, the seats that locks and safe promises fill.
    filled: Ints

    def criteria(self) -> list[Criterion]:
        """As few as possible of the promises at risk are broken."""
        return [Criterion("promises", self._cost, size_is_fixed=False)] if self.keeping.any() else []

    def tiers(self, indexed: Indexed, s: int, pairs: Ints) -> Ints:
        """The ranks by which a stable matching goes: whoever was promised a seat comes first for it."""
        return np.where((self.standing if s else self.pinned)[pairs], np.int32(0), indexed.ranks(s, pairs))

    def _cost(self, slots: Ints) -> Longs:
        return -self.keeping[slots].astype(np.int64)


def numbered(indexed: Indexed, pairs: Iterable[Pair]) -> Ints:
    """Rows of a left and a right number, for the pairs whose names are the market's very own."""
    left, right = indexed.index(0), indexed.index(1)
    known = [(left[a], right[b]) for a, b in pairs if a in left and b in right]
    return np.array(known, np.int32).reshape(-1, 2)


def told_in(indexed: Indexed, pairs: Iterable[Pair]) -> Told:
    """The published pairs in numbers."""
    rows = numbered(indexed, pairs)
    slots = find(*indexed.graph, *rows.T.copy())
    return Told(np.sort(slots[slots >= 0]), rows[np.isin(rows[:, 0], indexed.rules.silent)])


def promises_of(indexed: Indexed, told: Told, *, may_move_up: bool) -> Promises:
    """The promise `no-worse` if applicants `may_move_up`, and otherwise `same`."""
    graph, locks = indexed.graph, indexed.graph.held(indexed.locked_slots)
    seats = [most - locked for (most, _), locked in zip(graph.quotas, locks, strict=True)]
    standing = _mask(graph, without(told.slots, indexed.locked_slots))
    standing &= ~_touching(graph, [left == 0 for left in seats])
    claimed = graph.held(where(standing))
    at_risk = standing & _touching(graph, [n > left for n, left in zip(claimed, seats, strict=True)])
    safe = standing & ~at_risk
    secured = graph.held(where(safe))

    # Only someone whose seats are all promised may trade up, and only from their worst tier.
    stays_full = (secured[Part.LEFT] == seats[Part.LEFT]) & (secured[Part.LEFT] > 0) & may_move_up
    has_one = (claimed[Part.LEFT] == 1) & (seats[Part.LEFT] == 1) & may_move_up
    ranks, owner, worst = indexed.ranks(0), owners(graph.left.start), np.zeros(graph.left.size, np.int32)
    np.maximum.at(worst, owner[standing], ranks[standing])
    is_free = ~_mask(graph, indexed.locked_slots)
    may_trade, threshold = stays_full[owner], worst[owner]
    forced = safe & ~(may_trade & (ranks == threshold))
    removed = is_free & may_trade & (ranks > threshold)
    by_rank = (has_one & ~stays_full)[owner]
    keeping = np.where(by_rank, is_free & (ranks <= threshold), at_risk)

    reserved = seated_where_they_fit(indexed, told.roster, locks[Part.RIGHT] + claimed[Part.RIGHT])
    announced = tally(graph.left.partner[told.slots[(standing | ~is_free)[told.slots]]], graph.right.size) > 0
    announced[reserved[:, 1]] = True
    return Promises(
        graph=_without_seats(graph, tally(reserved[:, 1], graph.right.size)),
        reserved=reserved,
        standing=standing,
        at_risk=at_risk,
        forced=forced,
        removed=removed,
        stays_full=stays_full,
        keeping=keeping,
        pinned=forced | (at_risk & ~by_rank),
        kept_open=indexed.rules.may_close[announced[indexed.rules.may_close]],
        filled=locks[Part.RIGHT] + secured[Part.RIGHT],
    )


def _mask(graph: Graph, slots: Ints) -> Mask:
    mask = np.zeros(graph.pairs, np.bool_)
    mask[slots] = True
    return mask


def _touching(graph: Graph, marked: list[Mask]) -> Mask:
    """The pairs whose applicant, place or group is marked."""
    places = marked[Part.RIGHT]
    if graph.right.groups is not None:
        places = places | np.append(marked[Part.GROUPS], False)[graph.right.groups.of]
    return graph.by_pair(0, marked[Part.LEFT]) | graph.by_pair(1, places)


def _without_seats(graph: Graph, taken: Ints) -> Graph:
    """The graph with fewer seats at each place, and in its group. Those seats count towards no minimum."""
    quotas = graph.quotas
    quotas[Part.RIGHT] = graph.right.capacity - taken, graph.right.minimum
    if (groups := graph.right.groups) is not None:
        quotas[Part.GROUPS] = groups.capacity - groups.total(taken).astype(np.int32), groups.minimum
    return graph.with_quotas(quotas)
