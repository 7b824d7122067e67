"""That a matching keeps the promise of a published allocation."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._model.graph import Ints, Mask, Part
from .._model.indexed import Indexed
from .prices import PriceCheck
from .remainder import Remainder


class PromiseCheck:
    """`published` is the saved form: the promise, and the pairs by name."""

    def __init__(self, indexed: Indexed, published: Mapping[str, Any]) -> None:
        self._indexed, self._may_move_up = indexed, published["promise"] == "no-worse"
        left, right = indexed.index(0), indexed.index(1)
        pairs = sorted(published["pairs"], key=lambda pair: list(map(str, pair)))
        self._rows = [(left[a], right[b]) for a, b in pairs if a in left and b in right]

    def check(self, rest: Remainder, floors: list[Ints], prices: PriceCheck | None) -> list[Ints]:
        """Settle what the promise implies, once the locks are settled. Returns the new floors.

        Without `prices` the matching is to be stable, and only the safe promises are checked.
        """
        told = self._told(rest)
        standing, at_risk = self._standing(rest, told)
        safe, ranks = standing & ~at_risk, self._indexed.ranks(0)
        seats, secured, claimed = rest.capacity[Part.LEFT], _count(rest, safe), _count(rest, standing)
        worst = np.zeros(len(seats), np.int32)
        np.maximum.at(worst, rest.members(Part.LEFT, _slots(standing)), ranks[standing])
        as_good = ranks <= rest.for_each_pair(Part.LEFT, worst)
        is_full = (secured[Part.LEFT] == seats) & (seats > 0) & self._may_move_up
        has_one = (claimed[Part.LEFT] == 1) & (seats == 1) & ~is_full & self._may_move_up
        may_trade, by_rank = rest.for_each_pair(Part.LEFT, is_full), rest.for_each_pair(Part.LEFT, has_one)
        fixed = safe & (~may_trade | (ranks < rest.for_each_pair(Part.LEFT, worst)))

        announced = _count(rest, told & (standing | self._locked()))[Part.RIGHT] > 0
        announced |= self._reserve(rest, claimed) > 0
        floors[Part.RIGHT] = np.where(
            announced, np.minimum(floors[Part.RIGHT], secured[Part.RIGHT]), floors[Part.RIGHT]
        )
        floors[Part.LEFT] = np.where(is_full, seats, np.int32(0))
        wished, rest.minimum, before = rest.minimum, floors, rest.held
        lacking, surplus = rest.settle(fixed, may_trade & ~as_good)
        rest.fault_at_pair(lacking, "a promised pair is missing")
        rest.fault_at_pair(surplus, "a pair is worse than was promised")
        rest.fault_at_member(rest.held[0] < rest.minimum[0], Part.LEFT, "a promised seat is missing")
        for part in rest.parts:
            rest.fault_at_member(rest.held[part] > rest.capacity[part], part, "a seat of the roster is taken")
        if prices is None:
            rest.immovable = at_risk & ~by_rank, standing
        else:
            rest.fault_at_member(rest.held[1] < rest.minimum[1], Part.RIGHT, "a place that runs is too empty")
            if at_risk.any():
                prices.least_cost("promises", -np.where(by_rank, as_good, at_risk).astype(np.int64))
        floors = rest.minimum
        taken = (was - now for was, now in zip(before, rest.held, strict=True))
        parts = zip(wished, taken, floors, rest.capacity, strict=True)
        rest.minimum = [np.minimum(np.maximum(least - n, floor), most) for least, n, floor, most in parts]
        return floors

    def _told(self, rest: Remainder) -> Mask:
        left = self._indexed.graph.left
        owner = rest.for_each_pair(Part.LEFT, np.arange(left.size, dtype=np.int64))
        return np.isin(owner << 32 | left.partner, [a << 32 | b for a, b in self._rows])

    def _locked(self) -> Mask:
        locked = np.zeros(self._indexed.graph.pairs, np.bool_)
        locked[self._indexed.locked_slots] = True
        return locked

    def _standing(self, rest: Remainder, told: Mask) -> tuple[Mask, Mask]:
        """The promises that stand, and those of them that are at risk. No closure frees anyone from one."""
        locks = _count(rest, self._locked())
        seats = [most - n for (most, _), n in zip(self._indexed.graph.quotas, locks, strict=True)]
        standing = told & ~self._locked()
        for part in rest.parts:
            standing &= ~rest.for_each_pair(part, seats[part] == 0)
        at_risk = np.zeros_like(standing)
        for part, claimed in enumerate(_count(rest, standing)):
            at_risk |= standing & rest.for_each_pair(part, claimed > seats[part])
        closed = standing & ~rest.open_pairs
        rest.fault_at_pair(_slots(closed), "a promised pair is at a closed place")
        return standing, at_risk

    def _reserve(self, rest: Remainder, claimed: list[Ints]) -> Ints:
        """Take the seats that stay with the roster off the capacities. Returns how many each place has."""
        rules, right = self._indexed.rules, self._indexed.graph.right
        silent, vetoes = set(rules.silent.tolist()), set(map(tuple, rules.forbidden.tolist()))
        reserved: Counter[tuple[int, int]] = Counter()
        for a, b in self._rows:
            if a not in silent or (a, b) in vetoes:
                continue
            members = [(Part.LEFT, a), (Part.RIGHT, b)]
            if right.groups is not None and right.groups.of[b] >= 0:
                members.append((Part.GROUPS, int(right.groups.of[b])))
            if all(claimed[part][v] + reserved[part, v] < rest.capacity[part][v] for part, v in members):
                reserved.update(members)
        before = rest.capacity[Part.RIGHT].copy()
        for (part, v), seats in reserved.items():
            if part != Part.LEFT:
                rest.capacity[part][v] -= seats
        taken: Ints = before - rest.capacity[Part.RIGHT]
        return taken


def _slots(marked: Mask) -> Ints:
    return np.flatnonzero(marked).astype(np.int32)


def _count(rest: Remainder, marked: Mask) -> list[Ints]:
    return rest.count(_slots(marked))
