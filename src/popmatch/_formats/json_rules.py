"""The rules of a JSON market."""

from collections.abc import Mapping
from typing import Any

from .._base.errors import InputError
from .._base.words import quote, suggestion
from .._model.indexed import Indexed
from .._model.rules import Group, named_groups

KEYS = ("groups", "locked", "forbidden", "may_close", "roster", "cancelled")
_GROUP_KEYS = ("places", "capacity", "minimum", "prefers")


def names(listed: Any) -> Any:
    """Keys are always text, so a whole number in a list means the key that spells it."""
    if not isinstance(listed, list) or set(map(type, listed)) <= {str}:
        return listed
    return [x if type(x) is str else str(x) if type(x) is int else names(x) for x in listed]


def parse(found: Mapping[str, Any], faults: list[str]) -> dict[str, Any]:
    """The keywords of `Market.with_rules`, which checks the names."""
    rules = {key: names(found.get(key, [])) for key in KEYS[1:]}
    for key, entries in rules.items():
        holds_pairs = key in ("locked", "forbidden")
        if not isinstance(entries, list) or not all(map(is_pair if holds_pairs else _is_name, entries)):
            faults.append(f'"{key}" must be a list of {"[left, right]" if holds_pairs else "names"}')
    groups = found.get("groups", {})
    if not isinstance(groups, dict):
        faults.append('"groups" must be an object with an entry for each group')
        return rules
    return rules | {"groups": {name: _group(name, entry, faults) for name, entry in groups.items()}}


def _is_name(entry: object) -> bool:
    return isinstance(entry, str)


def is_pair(entry: object) -> bool:
    return isinstance(entry, list) and len(entry) == 2 and all(map(_is_name, entry))


def _group(name: str, entry: Any, faults: list[str]) -> Group:
    places = names(entry.get("places")) if isinstance(entry, dict) else None
    if not isinstance(places, list) or not all(map(_is_name, places)):
        faults.append(f'the group {quote(name)} must be an object with a list of names under "places"')
        return Group([])
    faults += (
        f"the group {quote(name)} has the unknown key {quote(key)}{suggestion(key, _GROUP_KEYS)}"
        for key in entry
        if key not in _GROUP_KEYS
    )
    return Group(places, entry.get("capacity"), entry.get("minimum", 0), names(entry.get("prefers")))


def document(indexed: Indexed, texts: tuple[list[str], list[str]]) -> dict[str, Any]:
    """The rules that the market has, with its names spelled as in `texts`."""
    rules, (left, right) = indexed.rules, texts
    sides = indexed.spec.submitted[0]._replace(names=left), indexed.spec.submitted[1]._replace(names=right)
    groups = named_groups(rules, sides)
    found = {
        "groups": {
            str(name): {
                key: x for key, x in vars(group).items() if x is not None and (key, x) != ("minimum", 0)
            }
            for name, group in groups.items()
        },
        "locked": [[left[a], right[b]] for a, b in rules.locked.tolist()],
        "forbidden": [[left[a], right[b]] for a, b in rules.forbidden.tolist()],
        "may_close": [right[b] for b in rules.may_close.tolist()],
        "roster": [left[a] for a in rules.silent.tolist()],
        "cancelled": [right[b] for b in rules.cancelled.tolist()],
    }
    if len(found["groups"]) < len(groups):
        raise InputError("two groups are spelled alike, so a file cannot tell them apart")
    return {key: entries for key, entries in found.items() if entries}
