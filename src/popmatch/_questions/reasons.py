"""Why each listed pair is or is not in a matching, as codes for whole lists at once."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._engine.blocking import wanted
from .._engine.solution import Solution
from .._model.graph import Ints, Longs, Mask, Part, owners, starts, tally, where
from .._model.rules.applied import pair_codes
from .prospects import Status


class Reason(IntEnum):
    ASSIGNED = 0
    FROM_ROSTER = 1
    # The pair is not assigned from here on.
    UNRETURNED = 2
    OFF_GROUP_LIST = 3
    FORBIDDEN = 4
    NO_SEATS = 5
    CLOSED = 6
    CANCELLED = 7
    OWN_LOCKS = 8
    OWN_PROMISE = 9
    RANKED_LOWER = 10
    OWN_TIE = 11
    OUTRANKED = 12
    LOST_TIE = 13
    THEIR_LOCKS = 14
    THEIR_PROMISES = 15
    GROUP_FULL = 16
    #: The group is full, but the applicant would only move from another of its places.
    STAYS_IN_GROUP = 17
    # The pair blocks the matching from here on.
    BLOCKS = 18
    BLOCKS_BY_OWN_TIE = 19
    BLOCKS_BY_THEIR_TIE = 20
    BLOCKS_IN_GROUP = 21
    #: The seat that the full group would give up is another of the same applicant's.
    BLOCKS_OWN_SEAT = 22


#: The first of the reasons for which a pair blocks.
BLOCKING = Reason.BLOCKS


class Loss(IntEnum):
    """What it would mean to someone to lose one partner."""

    ONE_OF_SEVERAL = 0
    THE_ONLY_ONE = 1
    BELOW_MINIMUM = 2


class Rows(NamedTuple):
    """The submitted lists of some consecutive participants, end to end, with ties in their broken order."""

    start: Ints
    partner: Ints
    #: 0 for a partner who was never listed.
    rank: Ints
    wanted: Mask
    reason: NDArray[np.uint8]
    status: NDArray[np.uint8]


class _Entries(NamedTuple):
    owner: Ints
    partner: Ints
    rank: Ints
    reason: NDArray[np.uint8]
    status: NDArray[np.uint8]


class Weakest(NamedTuple):
    """For each participant on a side, the pair that would make way for a newcomer. -1 where none need."""

    partner: Ints
    #: Whose seat that pair has: their own, but in a full group it may be at another place.
    seat: Ints
    rank: Ints
    #: What losing a partner would mean to each participant, as a `Loss`.
    loss: Ints


class Reasons:
    """The reasons for one matching, given the status of each of its market's pairs."""

    def __init__(self, solution: Solution, status: NDArray[np.uint8]) -> None:
        indexed = self._indexed = solution.indexed
        graph = self._graph = solution.problem.on_offer
        right = graph.right
        self.solution, self._status = solution, status
        self._wanted = wanted(solution, 0), wanted(solution, 1)
        self._assigned = np.zeros(graph.pairs, np.bool_)
        self._assigned[solution.slots] = True
        self._locks = graph.held(indexed.locked_slots)
        #: For each side, how many seats of each a promise settles, those of the roster among them.
        self._promised = [
            graph.held(solution.slots[solution.immovable(s)])[s]
            - self._locks[s]
            + whole.capacity
            - half.capacity
            for s, (whole, half) in enumerate(zip(indexed.graph, graph, strict=True))
        ]
        self.is_cancelled = tally(indexed.rules.cancelled, right.size) > 0
        self.is_closed = tally(solution.closed, right.size) > 0
        #: How many who sent no list each place takes.
        self.from_roster = tally(solution.roster_ids[1], right.size)
        #: The group of each place, or -1, and whether the place has room that its full group denies it.
        self.group = indexed.rules.group_of(right.size)
        self.is_held_back = np.zeros(right.size, np.bool_)
        if right.groups is not None:
            is_full = np.append(solution.counts[Part.GROUPS] >= right.groups.capacity, False)
            self.is_held_back = is_full[self.group] & (solution.counts[Part.RIGHT] < right.capacity)
        self.weakest = self._weakest(0), self._weakest(1)
        #: The place that each applicant would leave for another, or one to which they are locked.
        self._moving_from = np.full(graph.left.size, -1, np.int32)
        self._moving_from[solution.ids[0]] = solution.ids[1]
        self._moving_from[solution.counts[0] < graph.left.capacity] = -1
        self._moving_from = np.where(self.weakest[0].partner < 0, self._moving_from, self.weakest[0].partner)
        self._worst_rank = [np.full(half.size, -1, np.int32) for half in graph]
        for s, worst in enumerate(self._worst_rank):
            np.maximum.at(worst, solution.ids[s], solution.ranks(s))

    def _weakest(self, s: int) -> Weakest:
        solution, half, held = self.solution, self._graph[s], self.solution.counts[s]
        is_free = ~solution.immovable(s)
        slots = self._indexed.graph.mirror(solution.slots) if s else solution.slots
        last = np.full(half.size, -1, np.int32)
        np.maximum.at(last, solution.ids[s][is_free], slots[is_free])
        given_up = np.where(held >= half.capacity, last, -1)
        if half.groups is not None:
            last = last[last >= 0]
            of_group = np.full(len(half.groups.capacity) + 1, -1, np.int64)
            np.maximum.at(
                of_group, self.group[half.owner(last)], pair_codes(half.groups.position[last], last)
            )
            given_up = np.where(self.is_held_back, of_group[self.group].astype(np.int32), given_up)
        has = where(given_up >= 0)
        partner, seat, rank = np.full((3, half.size), -1, np.int32)
        partner[has], seat[has] = half.partner[given_up[has]], half.owner(given_up[has])
        rank[has] = self._indexed.choices(s, given_up[has], seat[has])
        everyone = held + self.from_roster if s else held
        loss = np.select(
            [held <= solution.minimums(s), everyone == 1], [Loss.BELOW_MINIMUM, Loss.THE_ONLY_ONE]
        )
        return Weakest(partner, seat, rank, loss.astype(np.int32))

    def rows(self, s: int, first: int, end: int) -> Rows:
        """The lists of the participants `first` to `end - 1` on side `s`."""
        indexed, lists = self._indexed, self._indexed.lists[s]
        entries = self._acceptable(s, first, end)
        more = [self._from_roster(first, end)] if s == 0 and len(indexed.rules.silent) else []
        if lists.start[end] - lists.start[first] > np.count_nonzero(entries.rank != lists.unlisted):
            more.append(self._dropped(s, first, end, pair_codes(entries.owner, entries.partner)))
        if more:
            entries = _Entries._make(np.concatenate(parts) for parts in zip(entries, *more, strict=True))
            order = np.lexsort((entries.rank, entries.owner))
            entries = _Entries._make(column[order] for column in entries)
        v, partner, rank, reason, status = entries
        has_room = self.solution.counts[s][v] < self._graph[s].capacity[v]
        wants = has_room | (rank < self._worst_rank[s][v]) | (reason >= Reason.OUTRANKED)
        wants &= reason >= Reason.UNRETURNED
        rank = np.where(rank == lists.unlisted, np.int32(0), rank)
        return Rows(starts(tally(v - np.int32(first), end - first)), partner, rank, wants, reason, status)

    def _acceptable(self, s: int, first: int, end: int) -> _Entries:
        indexed = self._indexed
        graph = indexed.graph.swapped() if s else indexed.graph
        own, other = graph
        slots = np.arange(own.start[first], own.start[end], dtype=np.int32)
        v, w = owners(own.start[first : end + 1]) + np.int32(first), own.partner[slots]
        mirror, rank = graph.mirror(slots), indexed.choices(s, slots, v)
        left_slots, applicant, place = (mirror, w, v) if s else (slots, v, w)
        wants, is_wanted = slots - own.start[v] < self._wanted[s][v], own.back[slots] < self._wanted[1 - s][w]
        blocks, no_seats = wants & is_wanted, (own.capacity[v] == 0) | (other.capacity[w] == 0)
        own_tie = rank == self.weakest[s].rank[v]
        their_tie = indexed.choices(1 - s, mirror, w) == self.weakest[1 - s].rank[w]
        held_back, current = self.is_held_back[place], self._moving_from[applicant]
        group_refuses = held_back & (~wants if s else wants & ~is_wanted)
        moves_within = held_back & (current >= 0) & (self.group[current] == self.group[place])
        # The first case that applies is the reason.
        cases = {
            Reason.ASSIGNED: self._assigned[left_slots],
            Reason.NO_SEATS: no_seats,
            Reason.CLOSED: self.is_closed[place],
            Reason.STAYS_IN_GROUP: group_refuses & moves_within,
            Reason.GROUP_FULL: group_refuses,
            Reason.OWN_PROMISE: ~wants & (self.weakest[s].partner[v] < 0) & (self._promised[s][v] > 0),
            Reason.OWN_LOCKS: ~wants & (self.weakest[s].partner[v] < 0),
            Reason.OWN_TIE: ~wants & own_tie,
            Reason.RANKED_LOWER: ~wants,
            Reason.BLOCKS_IN_GROUP: blocks & moves_within,
            Reason.BLOCKS_OWN_SEAT: blocks & (self.weakest[Part.RIGHT].partner[place] == applicant),
            Reason.BLOCKS_BY_OWN_TIE: blocks & own_tie,
            Reason.BLOCKS_BY_THEIR_TIE: blocks & their_tie,
            Reason.BLOCKS: blocks,
            Reason.LOST_TIE: their_tie,
            Reason.THEIR_PROMISES: self._promised[1 - s][w] > 0,
            Reason.THEIR_LOCKS: self._locks[1 - s][w] > 0,
        }
        reason = np.select(list(cases.values()), list(cases), Reason.OUTRANKED).astype(np.uint8)
        status = np.where(no_seats, Status.IN_NO_MATCHING, self._status[left_slots]).astype(np.uint8)
        return _Entries(v, w, rank, reason, status)

    def _from_roster(self, first: int, end: int) -> _Entries:
        v, w = self.solution.roster_ids
        own = (first <= v) & (v < end)
        reason, status = (
            np.full(np.count_nonzero(own), x, np.uint8) for x in (Reason.FROM_ROSTER, Status.APART)
        )
        return _Entries(v[own], w[own], np.zeros_like(v[own]), reason, status)

    def _dropped(self, s: int, first: int, end: int, acceptable: Longs) -> _Entries:
        """The listings that are not acceptable pairs."""
        lists, rules = self._indexed.lists[s], self._indexed.rules
        at = np.arange(lists.start[first], lists.start[end], dtype=np.int32)
        v, w = owners(lists.start[first : end + 1]) + np.int32(first), lists.listed[at]
        rank = at - lists.start[v] + np.int32(1) if lists.choice is None else lists.choice[at]
        dropped = ~np.isin(pair_codes(v, w), acceptable) & (rank != lists.unlisted)
        v, w, rank = v[dropped], w[dropped], rank[dropped]
        reason = np.full(len(v), Reason.UNRETURNED, np.uint8)
        if s == 0 and rules.groups is not None:
            known = pair_codes(owners(rules.groups.start), rules.groups.listed)
            group_ranks = np.append(rules.ranks, False)[self.group[w]]
            reason[group_ranks & ~np.isin(pair_codes(self.group[w], v), known)] = Reason.OFF_GROUP_LIST
        vetoes = pair_codes(rules.forbidden[:, s], rules.forbidden[:, 1 - s])
        reason[np.isin(pair_codes(v, w), vetoes)] = Reason.FORBIDDEN
        reason[self.is_cancelled[v if s else w]] = Reason.CANCELLED
        return _Entries(v, w, rank, reason, np.full(len(v), Status.IN_NO_MATCHING, np.uint8))
