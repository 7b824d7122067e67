"""The numbers x, which bound the votes for any challenger."""

import numpy as np

from .._model.graph import SIDES, Ints, Longs, Mask, Part, owners, starts, tally, where
from .._model.proof import CLAIMS
from .remainder import VALUE_LIMIT, Remainder

_NOTHING = -VALUE_LIMIT - 2


def check_votes(rest: Remainder, claim: str, values: Longs) -> None:
    """Check the number x of each open pair of the matching. The right sees -x, so both sides are alike."""
    graph, seats, groups = rest.indexed.graph, rest.seats, rest.indexed.graph.right.groups
    empty, bound = CLAIMS[claim]
    has_room = [held < most for held, most in zip(rest.held, rest.capacity, strict=True)]
    can_spare = [held > least for held, least in zip(rest.held, rest.minimum, strict=True)]
    mirror, reach = graph.mirror(), []
    for s, sign in enumerate((1, -1)):
        x, own_slots, owner = sign * values, mirror[seats] if s else seats, rest.members(s, seats)
        tiers = rest.indexed.standing(s) if rest.indexed.keeps_ties else None
        free, vacant = can_spare[s], has_room[s]
        if s == Part.RIGHT and groups is not None:
            free, vacant = free & np.append(can_spare[Part.GROUPS], True)[groups.of], vacant & (groups.of < 0)
        beyond = f"x is {'below' if s else 'above'} {sign * bound}"
        rest.fault_at_pair(
            seats[(x > bound) & free[owner]], f"{beyond} where the {SIDES[s]} member has a seat to spare"
        )
        if rest.immovable is not None:
            x = np.where(rest.immovable[s][seats], _NOTHING, x)
        reach.append(_reach(graph[s].start, tiers, own_slots, owner, x, np.where(vacant, empty, _NOTHING)))
    if groups is not None:
        leaving = can_spare[Part.RIGHT][owner] & (groups.of[owner] >= 0)
        vacancy = np.where(has_room[Part.GROUPS], empty, _NOTHING)
        _add_groups(rest, reach[1], tiers, own_slots[leaving], x[leaving], vacancy, has_room[Part.RIGHT])
    outvoting = reach[0] > -reach[1].take(mirror)
    outvoting[seats] = False
    if rest.open is not None:
        outvoting &= rest.open
    condition = "blocks it" if claim == "stable" else "gains more votes than the numbers x allow"
    rest.fault_at_pair(where(outvoting), f"a pair outside the matching {condition}")


def _add_groups(
    rest: Remainder, reach: Ints, tiers: Ints | None, leavers: Ints, x: Longs, vacancy: Longs, has_room: Mask
) -> None:
    """A newcomer to a place with room may also face a leaver at any place of its group that can spare one."""
    right = rest.indexed.graph.right
    assert right.groups is not None
    group = right.groups.of[owners(right.start)]
    order = where(group >= 0)
    order = order[np.argsort(group[order].astype(np.int64) << 32 | right.groups.position[order])]
    position = np.zeros(len(group), np.int32)
    position[order] = np.arange(len(order))
    start, own_tiers = starts(tally(group[order], len(vacancy))), None if tiers is None else tiers[order]
    shared = _reach(start, own_tiers, position[leavers], group[leavers], x, vacancy)
    shared[~right.spread(has_room)[order]] = _NOTHING
    reach[order] = np.maximum(reach[order], shared)


def _reach(start: Ints, tiers: Ints | None, slots: Ints, owner: Ints, x: Longs, vacancy: Longs) -> Ints:
    """For each slot, the greatest x + vote over its owner's seats. `slots` are the filled ones."""
    order = np.argsort(slots) if (slots[1:] < slots[:-1]).any() else slice(None)
    slots, owner, x, size = slots[order], owner[order], x[order], len(vacancy)
    if tiers is not None:
        # Only a newcomer of an earlier tier gets the vote.
        code = owners(start).astype(np.int64) << 32 | tiers
        slots = code.searchsorted(code[slots]).astype(np.int32)
    # One row for each filled seat, and after each owner's last a row for their empty seats.
    seats = tally(owner, size)
    last = np.cumsum(seats + 1) - 1
    filled = np.arange(len(slots)) + owner
    value, end = np.empty(len(slots) + size, np.int64), np.empty(len(slots) + size, np.int32)
    value[filled], value[last], end[filled], end[last] = x, vacancy, slots, start[1:]
    # A running maximum from the worst seat upwards. The offsets restart it at each owner.
    offset = np.repeat(np.arange(size, dtype=np.int64) << 32, seats + 1)
    worse = np.maximum.accumulate((value - offset)[::-1])[::-1] + offset
    anywhere = np.repeat(worse[last - seats], seats + 1)
    return np.repeat(np.maximum(worse + 1, anywhere - 1).astype(np.int32), np.diff(end, prepend=np.int32(0)))
