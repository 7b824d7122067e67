"""From the lists as submitted and the rules to the lists that are solved."""

import numpy as np

from ..._base.words import count, listing
from ..graph import Graph, Groups, Ints, Mask, kept, owners, starts, tally, where
from ..lists import Lists, Settled, settle, tickets
from ..unranked import completed
from . import Rules


def pair_codes(owner: Ints, listed: Ints) -> np.ndarray[tuple[int, ...], np.dtype[np.int64]]:
    """One number for each pair."""
    return owner.astype(np.int64) << 32 | listed


def _rebuilt(lists: Lists, owner: Ints, listed: Ints, choice: Ints) -> Lists:
    """The lists with these entries, each owner's in the order given."""
    order = np.argsort(owner, kind="stable")
    start = starts(tally(owner, len(lists.names)))
    return lists._replace(start=start, listed=listed[order], choice=choice[order])


def _only(lists: Lists, keep: Mask) -> Lists:
    start, listed = kept(lists.start, lists.listed, keep)
    return lists._replace(start=start, listed=listed, choice=lists.choices()[keep])


def listed_by_rule(submitted: tuple[Lists, Lists], rules: Rules) -> tuple[Lists, Lists]:
    """The lists with a group's order in place of its places' own, and with the locked pairs."""
    left, right = submitted
    if rules.groups is not None and any(rules.ranks):
        left, right = completed(submitted, rules.silent, everyone=True)
        right = _in_group_order(left, right, rules, rules.groups)
    if len(rules.silent):
        minimum = left.minimum.copy()
        minimum[rules.silent] = 0
        left = left._replace(minimum=minimum)
    if len(rules.cancelled):
        capacity, minimum = right.capacity.copy(), right.minimum.copy()
        capacity[rules.cancelled] = minimum[rules.cancelled] = 0
        right = right._replace(capacity=capacity, minimum=minimum)
    if len(rules.locked):
        left, right = _listing(left, *rules.locked.T), _listing(right, *rules.locked.T[::-1])
    return left, right


def _in_group_order(left: Lists, right: Lists, rules: Rules, groups: Lists) -> Lists:
    """A place keeps whom its group lists too. One without a list takes those of them who list it."""
    group = rules.group_of(len(right.names))
    follows = np.append(rules.ranks, False)[group]
    own = owners(right.start)
    asked = (follows & (np.diff(right.start) == 0))[left.listed]
    locks = rules.locked[follows[rules.locked[:, 1]]]
    place = np.concatenate([own[follows[own]], left.listed[asked], locks[:, 1]])
    applicant = np.concatenate([right.listed[follows[own]], owners(left.start)[asked], locks[:, 0]])
    known = pair_codes(owners(groups.start), groups.listed)
    order = np.argsort(known)
    known, wanted = np.append(known[order], -1), pair_codes(group[place], applicant)
    at = known[:-1].searchsorted(wanted)
    found = known[at] == wanted
    entry = np.sort(pair_codes(place[found], order[at[found]].astype(np.int32)))
    entry = entry[np.diff(entry, prepend=-1) != 0]
    place, entry = (entry >> 32).astype(np.int32), entry & 0xFFFFFFFF
    rest = ~follows[own]
    # The number for the unlisted must stay above the groups' ranks too.
    unlisted = right.unlisted and max(right.unlisted, int(groups.choices().max(initial=0)) + 1)
    choice = right.choices()[rest]
    choice[choice == right.unlisted] = unlisted
    return _rebuilt(
        right._replace(unlisted=unlisted),
        np.concatenate([own[rest], place]),
        np.concatenate([right.listed[rest], groups.listed[entry]]),
        np.concatenate([choice, groups.choices()[entry]]),
    )


def _listing(lists: Lists, owner: Ints, listed: Ints) -> Lists:
    """The lists with these entries at their ends, where they lack them."""
    own = owners(lists.start)
    new = ~np.isin(pair_codes(owner, listed), pair_codes(own, lists.listed))
    if not new.any():
        return lists
    lists = lists.with_unlisted()
    last = np.full(np.count_nonzero(new), lists.unlisted, np.int32)
    columns = (own, owner[new]), (lists.listed, listed[new]), (lists.choices(), last)
    return _rebuilt(lists, *map(np.concatenate, columns))


def settle_by_rule(sides: tuple[Lists, Lists], rules: Rules, ties: str, seed: int) -> Settled:
    """Strict, mutual lists without vetoes and cancelled places, and each group's order of its pairs."""
    notes = []
    sides = completed(sides, rules.silent)
    if len(rules.cancelled):
        runs = tally(rules.cancelled, len(sides[1].names)) == 0
        sides = _only(sides[0], runs[sides[0].listed]), _only(sides[1], runs[owners(sides[1].start)])
        names = listing([sides[1].names[p] for p in rules.cancelled.tolist()])
        notes.append(f"Cancelled: {names}. Those choices are passed over, and ranks stay as submitted.")
    if len(rules.forbidden):
        allowed = [
            ~np.isin(
                pair_codes(owners(side.start), side.listed), pair_codes(*rules.forbidden.T[:: 1 - 2 * s])
            )
            for s, side in enumerate(sides)
        ]
        sides = _only(sides[0], allowed[0]), _only(sides[1], allowed[1])
        if removed := int(np.count_nonzero(~allowed[0])):
            notes.append(f"Took {count(removed, 'forbidden pair')} off the lists. Ranks stay as submitted.")
    settled = settle(sides, ties, seed)
    settled = settled._replace(notes=notes + settled.notes)
    return settled if rules.groups is None else _grouped(settled, sides, rules, rules.groups, ties, seed)


def _grouped(
    settled: Settled, sides: tuple[Lists, Lists], rules: Rules, groups: Lists, ties: str, seed: int
) -> Settled:
    """Order each group's pairs by rank, then by one draw of the applicants, then as the applicant does."""
    left, right = settled.graph
    group, place = rules.group_of(right.size), owners(right.start)
    position = np.arange(len(place), dtype=np.int32) - right.start[place]
    choice = position + np.int32(1) if settled.choice[1] is None else settled.choice[1]
    slots = where(group[place] >= 0)
    applicant, owner = right.partner[slots], group[place[slots]]
    draw = np.arange(left.size, dtype=np.int32)
    if ties in ("lottery", "keep"):
        draw[np.argsort(tickets(sides[0].names, f"{seed}/right/listed"))] = draw.copy()
    keys = [owner, choice[slots], draw[applicant], right.back[slots]]
    if ties == "listed":
        keys.insert(2, _listed_order(rules, groups, owner, applicant, position[slots]))
    order = _sorted_by(keys)
    level = np.diff(pair_codes(owner, choice[slots])[order]) == 0
    position[slots[order]] = (
        np.arange(len(slots), dtype=np.int32) - starts(tally(owner, len(rules.places)))[owner[order]]
    )
    graph = Graph(left, right._replace(groups=Groups(group, groups.capacity, groups.minimum, position)))
    if settled.ties_broken:
        # A place breaks its own ties as its group does.
        graph = graph.reordered(1, np.argsort(pair_codes(place, position), kind="stable"))
    return settled._replace(graph=graph, ties_broken=settled.ties_broken or int(np.count_nonzero(level)))


def _listed_order(rules: Rules, groups: Lists, owner: Ints, applicant: Ints, position: Ints) -> Ints:
    """Where each applicant stands in the group's list, or else in the place's."""
    if not len(groups.listed):
        return position
    known = pair_codes(owners(groups.start), groups.listed)
    order = np.argsort(known)
    at = known.searchsorted(pair_codes(owner, applicant), sorter=order).clip(max=len(order) - 1)
    return np.where(np.array(rules.ranks)[owner], order[at], position).astype(np.int32)


def _sorted_by(keys: list[Ints]) -> Ints:
    """The order by the first key, then by the next. Keys that fit one number sort many times faster."""
    widths = [int(key.max(initial=0)).bit_length() for key in keys]
    if sum(widths) > 63:
        return np.lexsort(keys[::-1]).astype(np.int32)
    packed = np.zeros(len(keys[0]), np.int64)
    for key, width in zip(keys, widths, strict=True):
        packed <<= width
        packed |= key
    return np.argsort(packed).astype(np.int32)
