"""The allocation from which the work starts: one that was published, or a draft that is being edited."""

import json
import re
from collections.abc import Iterable, Sequence
from typing import Any

from .._api.matching import Matching
from .work import Fields, Files, Work

#: Before anything is published, an edit starts from the allocation on the screen, and promises nothing.
DRAFT = "drafts/before-the-last-edit.json"

#: Each promise, and its words.
PROMISES = {
    "no-worse": "Everyone keeps their place, or gets one that they like at least as much",
    "same": "Everyone keeps the very same place",
    "none": "Nothing is promised, but as few move as can be",
}


def is_announced(fields: Fields) -> bool:
    """Whether the recipe starts from an allocation that people were told of."""
    section = fields.get("published", {})
    return "pairs" in section or section.get("file", DRAFT) != DRAFT


def publications(files: Files) -> list[int]:
    """The number of each allocation that was published, from the first."""
    found = (re.match(r"published/([0-9]{1,6})/", name) for name in files)
    return sorted({int(match[1]) for match in found if match})


def published(
    work: Work, pairs: Iterable[Sequence[Any]], promise: str, sent: Files, unplaced: Sequence[str] = ()
) -> Work:
    """The work with these pairs as its next publication, and copies of the files that are `sent` out.

    The `unplaced` are those who are told that they have no place.
    """
    folder = f"published/{max(publications(work.files), default=0) + 1}"
    kept = {
        f"{folder}/{name}": data for name, data in {**sent, "pairs.json": _as_json(pairs, unplaced)}.items()
    }
    files = {name: data for name, data in work.files.items() if name != DRAFT} | kept
    return Work(files, work.fields | {"published": {"file": f"{folder}/pairs.json", "promise": promise}})


def told_of_no_place(work: Work) -> set[str] | None:
    """Those who had no place in the publication from which the work starts. None if that is not known."""
    name = work.fields.get("published", {}).get("file", "")
    if not re.fullmatch(r"published/[0-9]+/pairs\.json", name):
        return None
    document = json.loads(work.files[name].decode(errors="replace").removeprefix("\ufeff"))
    names = document.get("unplaced") if isinstance(document, dict) else None
    return set(map(str, names)) if isinstance(names, list) else None


def starting_from(work: Work, matching: Matching) -> Work:
    """The work, so that a change moves as few from `matching` as it can. A publication comes first."""
    if is_announced(work.fields):
        return work
    files = {**work.files, DRAFT: _as_json(all_pairs(matching))}
    return Work(files, work.fields | {"published": {"file": DRAFT, "promise": "none"}})


def all_pairs(matching: Matching) -> list[tuple[Any, Any]]:
    """Its pairs, with the seats of those who sent no choices."""
    return [*matching, *matching.roster_pairs]


def _as_json(pairs: Iterable[Sequence[Any]], unplaced: Sequence[str] = ()) -> bytes:
    lines = (json.dumps([str(name) for name in pair]) for pair in pairs)
    return ('{"pairs": [\n' + ",\n".join(lines) + f'\n], "unplaced": {json.dumps(unplaced)}}}\n').encode()
