"""Why someone's place differs from the one that was published."""

from collections.abc import Iterable
from typing import Any

from .._base.words import listing, show
from .._engine.solution import Solution
from .._model.graph import Part, where
from .._model.indexed import Indexed
from .._model.pairs import has_slot, slot_of
from .._model.rules import Pair

_WAYS = {"up": "a higher choice", "sideways": "an equal choice", "down": "a lower choice"}


def submitted_ranks(indexed: Indexed, name: Any) -> dict[Any, int]:
    """The rank of each place on an applicant's list as it was submitted, acceptable or not."""
    if not indexed.knows(0, name):
        return {}
    lists, v = indexed.spec.submitted[0], indexed.index(0)[name]
    first, end = lists.start[v : v + 2].tolist()
    ranks = range(1, end - first + 1) if lists.choice is None else lists.choice[first:end].tolist()
    entries = zip(indexed.named(1, lists.listed[first:end]), ranks, strict=True)
    return {place: rank for place, rank in entries if rank != lists.unlisted}


class History:
    """Some earlier pairs beside those of a solution, with the seats of its roster."""

    def __init__(self, before: Iterable[Pair], after: Solution) -> None:
        indexed = self._indexed = after.indexed
        self._after = after
        late = zip(*(indexed.named(s, ids) for s, ids in enumerate(after.roster_ids)), strict=True)
        old, new = dict.fromkeys(before), dict.fromkeys([*indexed.named_pairs(after.slots), *late])
        #: Each applicant's places.
        self.old, self.new = _grouped(old, 0), _grouped(new, 0)
        #: For each place, who no longer has it, and who has it anew.
        self._leavers = _grouped((pair for pair in old if pair not in new), 1)
        self._newcomers = _grouped((pair for pair in new if pair not in old), 1)
        rules = indexed.rules
        self._locked, self._forbidden = (
            set(indexed.spec.named_rows(x)) for x in (rules.locked, rules.forbidden)
        )
        self._silent, self._locks = (
            set(indexed.named(0, rules.silent)),
            indexed.graph.held(indexed.locked_slots),
        )
        self._locked_to = _grouped(self._locked, 0), _grouped(self._locked, 1)
        self._group = rules.group_of(indexed.graph.right.size)

    def changed(self) -> list[Any]:
        """The applicants whose places differ: in the market's order, and then those who have left."""
        names = {name for own in (self._leavers, self._newcomers) for some in own.values() for name in some}
        index = self._indexed.index(0)
        return sorted(names, key=lambda name: (index.get(name, len(index)), str(name)))

    def is_to_be_had(self, name: Any, place: Any) -> bool:
        """Whether some matching that keeps the rules could still have this pair."""
        return self._obstacle(name, place) is None

    def cause(self, name: Any, place: Any) -> tuple[str, str]:
        """Why a promised pair is not kept: a code, and a sentence."""
        indexed, promises = self._indexed, self._after.problem.promises
        if obstacle := self._obstacle(name, place):
            return obstacle
        slot, p = slot_of(indexed, name, place), indexed.index(1)[place]
        if (
            name in self._silent
            and promises
            and [indexed.index(0)[name], p] not in promises.reserved.tolist()
        ):
            return "seats", f"{show(place)} has no seat left for someone who sent no list."
        if slot < 0 or promises is None or not promises.at_risk[slot]:
            return "not kept", f"This allocation does not keep {show(name)} at {show(place)}."
        claimed = indexed.graph.held(promises.standing.nonzero()[0].astype("int32"))
        members = [(Part.RIGHT, p), (Part.GROUPS, self._group[p]), (Part.LEFT, indexed.index(0)[name])]
        part, v = next(
            (part, v)
            for part, v in members
            if v >= 0 and claimed[part][v] + self._locks[part][v] > indexed.graph.quotas[part][0][v]
        )
        holder = show(indexed.holders[part][v])
        if claimed[part][v] <= indexed.graph.quotas[part][0][v] and self._locks[part][v]:
            return "locked", f"Locked pairs leave {holder} fewer seats than were promised."
        return "seats", f"{holder} has fewer seats than were promised."

    def why(self, name: Any, kind: str) -> str:
        """What became of the seats that someone gave up, and where those that they gained came from."""
        old, new = self.old.get(name, []), self.new.get(name, [])
        if not old:
            sentences = [f"{show(name)} had no place, and now has {listing(new)}."]
        elif not new:
            sentences = [f"{show(name)} had {listing(old)}, and now has no place."]
        else:
            way = f", {_WAYS[kind]}" if kind in _WAYS and len(old) == len(new) == 1 else ""
            sentences = [f"{show(name)} moved from {listing(old)} to {listing(new)}{way}."]
        sentences += (self._given_up(name, place) for place in old if place not in new)
        sentences += (self._gained(name, place) for place in new if place not in old)
        return " ".join(dict.fromkeys(filter(None, sentences)))

    def _obstacle(self, name: Any, place: Any) -> tuple[str, str] | None:
        indexed = self._indexed
        if not indexed.knows(1, place):
            return "gone", f"{show(place)} is no longer on offer."
        a, p, quotas = indexed.index(0)[name], indexed.index(1)[place], indexed.graph.quotas
        if p in indexed.rules.cancelled:
            return "cancelled", f"{show(place)} was cancelled."
        if (name, place) in self._forbidden:
            return "forbidden", f"{show(name)} may not go to {show(place)}."
        slot = slot_of(indexed, name, place)
        if slot < 0 and name not in self._silent:
            is_listed = place in submitted_ranks(indexed, name)
            who, whom = (place, name) if is_listed else (name, place)
            return "unlisted", f"{show(who)} does not list {show(whom)}."
        for part, v in ((Part.LEFT, a), (Part.RIGHT, p), (Part.GROUPS, self._group[p])):
            if v < 0 or self._locks[part][v] < quotas[part][0][v] or has_slot(indexed.locked_slots, slot):
                continue
            holder = show(indexed.holders[part][v])
            if quotas[part][0][v] == 0:
                return "seats", f"{holder} has no seats."
            if part == Part.LEFT:
                return (
                    "locked",
                    f"{holder} is locked to {listing(sorted(self._locked_to[0][name], key=str))}.",
                )
            return "locked", f"Locked pairs take every seat of {holder}."
        return None

    def _given_up(self, name: Any, place: Any) -> str:
        if obstacle := self._obstacle(name, place):
            return obstacle[1]
        if self._indexed.index(1)[place] in self._after.closed:
            return f"{show(place)} has closed."
        code, sentence = self.cause(name, place)
        taken = (
            f"{show(place)} now takes {listing(self._newcomers[place])}." if place in self._newcomers else ""
        )
        return taken if code == "not kept" else f"{sentence} {taken}".strip()

    def _gained(self, name: Any, place: Any) -> str:
        if (name, place) in self._locked:
            return f"{show(name)} is locked to {show(place)}."
        p, leavers = self._indexed.index(1)[place], self._leavers.get(place, [])
        sentences = []
        if gone := [other for other in leavers if not self._indexed.knows(0, other)]:
            sentences.append(
                f"{listing(gone)}, who had {show(place)}, {'has' if len(gone) == 1 else 'have'} left."
            )
        if moved := [other for other in leavers if other not in gone]:
            sentences.append(
                f"{listing(moved)} no longer {'has' if len(moved) == 1 else 'have'} {show(place)}."
            )
        if (
            name not in self._silent
            and self._after.counts[Part.RIGHT][p] <= self._after.minimums(Part.RIGHT)[p]
        ):
            sentences.append(f"{show(place)} needs them for its minimum.")
        if not leavers:
            sentences += self._room_in_group(name, p)
        return " ".join(sentences) or f"{show(place)} had a seat to spare."

    def _room_in_group(self, name: Any, p: int) -> list[str]:
        """Who gave up a seat of the group that place `p` is in, if that group is full."""
        indexed, g = self._indexed, self._group[p]
        if g < 0 or self._after.counts[Part.GROUPS][g] < indexed.graph.quotas[Part.GROUPS][0][g]:
            return []
        places = indexed.named(1, where(self._group == g))
        others = [x for place in places for x in self._leavers.get(place, []) if x != name]
        if not others:
            return []
        return [
            f"{show(indexed.holders[Part.GROUPS][g])} is full, and {listing(others)} gave up a seat there."
        ]


def _grouped(pairs: Iterable[Pair], s: int) -> dict[Any, list[Any]]:
    partners: dict[Any, list[Any]] = {}
    for pair in pairs:
        partners.setdefault(pair[s], []).append(pair[1 - s])
    return partners
