"""A quick way through a large JSON market as `write` makes it. It finds no faults, and only gives up.

Most of the time would go into a Python string for each listing. So the lists are cut out of the text and
scanned as the rows of a table, which keeps each different name once.
"""

import json
import re
from contextlib import suppress
from typing import Any

import numpy as np

from .._base import progress
from .._base.errors import InputError
from .._base.json_text import parse_json
from .._model.graph import LARGEST, SIDES, Ints, owners, starts
from .._model.lists import Lists
from .._tables.cells import scan
from .._tables.cells.gather import has_repeats, take
from . import saved_ranks

_NAME = r'"[^"\x00-\x1f]++"'
_LIST = re.compile(rf'"prefers": ?\[((?:{_NAME}(?:, ?{_NAME})*+)?)\]')
_KEYS = {"prefers", "capacity", "minimum", "ranks"}


def parse(text: str) -> tuple[dict[str, Any], saved_ranks.Sides] | None:
    """The document, whose sides have lost their lists, and those sides. None if it needs a closer look."""
    # Without an escaped quotation mark, each one starts or ends a string.
    parts = _LIST.split(text) if '\\"' not in text else []
    bodies = parts[1::2]
    if not bodies or text.count('"prefers"') != len(bodies):
        return None
    parts[1::2] = (f'"prefers": {number}' for number in range(len(bodies)))
    with suppress(InputError, ValueError):
        found = parse_json("".join(parts), "")
        entries = _entries(found, bodies)
        left, right = (_side(found[SIDES[s]], found[SIDES[1 - s]], entries[s], bodies) for s in (0, 1))
        return found, ((left[0], right[0]), [left[1], right[1]])
    return None


def _require(holds: object) -> None:
    if not holds:
        raise ValueError


def _entries(found: Any, bodies: list[str]) -> list[list[dict[str, Any]]]:
    """Each side's entries, if each list is one's or a group's. The groups get theirs back."""
    _require(isinstance(found, dict) and all(isinstance(found.get(side), dict) for side in SIDES))
    _require(isinstance(groups := found.get("groups", {}), dict))
    sides = [list(found[side].values()) for side in SIDES]
    ranking = [group for group in groups.values() if isinstance(group, dict) and "prefers" in group]
    _require(all(type(entry) is dict and entry.keys() <= _KEYS for side in sides for entry in side))
    numbers: list[Any] = [entry.get("prefers") for entry in (*sides[0], *sides[1], *ranking)]
    _require(set(map(type, numbers)) <= {int} and sorted(numbers) == list(range(len(bodies))))
    for group in ranking:
        group["prefers"] = json.loads(f"[{bodies[group['prefers']]}]")
    return sides


def _side(
    own: dict[str, Any], others: dict[str, Any], entries: list[Any], bodies: list[str]
) -> tuple[Lists, Ints | None]:
    rows = "\n".join(bodies[entry["prefers"]] for entry in entries).encode()
    texts, codes, start, filled = scan.split(rows, b",", LARGEST, progress.ticker("reading the lists"))
    lengths = np.zeros(len(entries), np.int32)
    lengths[filled - 1] = np.diff(start)
    number = dict(zip(others, range(len(others)), strict=True))
    listed = take([number.get(json.loads(f'"{x}"') if "\\" in x else x, -1) for x in texts], codes)
    start = starts(lengths)
    _require(listed.min(initial=0) >= 0 and not has_repeats(owners(start), listed, len(others)))

    capacity, minimum = [x.get("capacity", 1) for x in entries], [x.get("minimum", 0) for x in entries]
    _require({*map(type, capacity), *map(type, minimum)} <= {int})
    _require(all(0 <= least <= most <= LARGEST for least, most in zip(minimum, capacity, strict=True)))
    lists = Lists(list(own), start, listed, None, np.array(capacity, np.int32), np.array(minimum, np.int32))
    ranks = {}
    for name, entry, length in zip(own, entries, lengths.tolist(), strict=True):
        if "ranks" in entry:
            _require(saved_ranks.are_ranks(entry["ranks"], length))
            ranks[name] = entry["ranks"]
    return lists, saved_ranks.by_entry(lists, ranks)
