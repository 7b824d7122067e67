"""The changes to the rules that the pages Rules, Result and Changes make. Each gives its own words."""

from collections.abc import Mapping
from difflib import get_close_matches

import popmatch as pm

from .._folder.work import Fields, Work
from .draft import SIDES, Draft


def known(draft: Draft, side: str, text: str) -> str:
    """The participant whose name was typed."""
    names = list(map(str, getattr(draft.market, side).names))
    alike = [name for name in names if name.casefold() == text.strip().casefold()]
    if text in names or len(alike) == 1:
        return text if text in names else alike[0]
    close = get_close_matches(text[:100], names[:20_000], 1)
    hint = f' Did you mean "{close[0]}"?' if close else ""
    raise pm.InputError(f'No {draft.nouns[SIDES.index(side)].one} is called "{text}".{hint}')


def apply(draft: Draft, fields: Fields, form: Mapping[str, str]) -> str:
    kind = form["kind"]
    person, place = (known(draft, side, form[side]) if side in form else "" for side in SIDES)
    if kind == "seat" and place:
        fields["right"].setdefault("capacity_of", {})[place] = draft.market.right.capacity[place] + 1
        return f"add a seat at {place}"
    if kind == "limit" and (group := draft.market.groups.get(form["group"])) and group.capacity is not None:
        fields["groups"].setdefault("capacity_of", {})[form["group"]] = group.capacity + 1
        return f"raise the limit of {form['group']}"
    if kind in ("locked", "forbidden") and person and place:
        if (person, place) in getattr(draft.market, kind):
            raise pm.InputError(f"{person} and {place} are {kind} already.")
        fields[kind].setdefault("pairs", []).append([person, place])
        return f"lock {person} to {place}" if kind == "locked" else f"keep {person} from {place}"
    if kind == "move" and person and place:
        _settle(draft, fields, person, place)
        return f"move {person} to {place}"
    if kind == "swap" and person:
        return _swap(draft, fields, person, known(draft, "left", form["other"]))
    if kind == "unlock" and person:
        fields["locked"]["pairs"] = [pair for pair in fields["locked"].get("pairs", ()) if pair[0] != person]
        return f"unlock {person}"
    if kind == "cancelled" and place:
        if place in map(str, draft.market.cancelled):
            raise pm.InputError(f"{place} is cancelled already.")
        fields["right"].setdefault("cancelled", []).append(place)
        return f"cancel {place}"
    if kind == "withdrawn" and person:
        fields["left"].setdefault("withdrawn", []).append(person)
        return f"withdraw {person}"
    if kind == "critical" and person:
        fields["left"].setdefault("minimum_of", {})[person] = max(1, draft.market.left.minimum[person])
        return f"require a place for {person}"
    raise pm.InputError("There is no such change.")


def _settle(draft: Draft, fields: Fields, person: str, place: str) -> None:
    """Lock someone to a place. For someone with one seat, that replaces an earlier move by hand."""
    if place in map(str, draft.market.cancelled):
        raise pm.InputError(f"{place} is cancelled.")
    has_one_seat = draft.market.left.capacity.get(person, 1) == 1
    pairs = fields["locked"].get("pairs", ())
    kept = [pair for pair in pairs if pair[0] != person or (pair[1] != place and not has_one_seat)]
    fields["locked"]["pairs"] = [*kept, [person, place]]


def _swap(draft: Draft, fields: Fields, one: str, other: str) -> str:
    held = {str(name): list(map(str, places)) for name, places in draft.allocation.ranks().items()}
    for name in (one, other):
        if len(held[name]) != 1 or draft.market.left.capacity.get(name, 1) != 1:
            raise pm.InputError(f"A swap is between two who have one place each, unlike {name}. Use Move.")
    if held[one] == held[other]:
        raise pm.InputError(f"{one} and {other} both have {held[one][0]}.")
    _settle(draft, fields, one, held[other][0])
    _settle(draft, fields, other, held[one][0])
    return f"swap {one} and {other}"


def checked(draft: Draft, fields: Fields) -> Draft:
    """The draft under other rules, or an error if they cannot be read or contradict each other."""
    return reread(draft, Work(draft.files, fields))


def reread(draft: Draft, work: Work) -> Draft:
    """The same, where the allocation from which it starts is another too."""
    new = Draft.read(*work, draft.settled)
    if new.reading is not None and not new.is_ready:
        raise pm.InputError(new.reading.faults)
    return new
