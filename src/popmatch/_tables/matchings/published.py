"""The section [published] of a recipe: the pairs that were announced, and the promise."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from ..._base.errors import InputError
from ..._base.words import count
from ..._model.graph import SIDES
from ..._model.names import NameIndex, fold, tidy
from ..._model.rules import Pair
from ..cells.sources import Files
from ..faults import of_section
from . import Names, rows_in


def published_pairs(
    section: Mapping[str, Any], files: Files, names: Sequence[Sequence[Hashable]], notes: list[str]
) -> list[Pair]:
    """The pairs in its file and its own, with the market's `names` for those who are still there."""
    indexes = [NameIndex(map(str, own), side) for own, side in zip(names, SIDES, strict=True)]
    pairs: list[Pair] = [(a, b) for a, b in section.get("pairs", ())]
    if "file" in section:
        source, faults = files.label(section["file"]), list[str]()
        try:
            rows = list(
                rows_in(files.content(section["file"]), source, Names(indexes, 0, True), notes, faults)
            )
        except InputError as error:
            faults += error.faults
        if not faults and rows and not any(indexes[0].find(a) is not None for _, a, _ in rows):
            faults.append(
                f"{source}: none of its names is on the left, so it is no allocation of this market"
            )
        if faults:
            raise InputError(of_section("published", faults))
        notes.append(f"{source}: {count(len(rows), 'pair')} that were published.")
        pairs += [(a, b) for _, a, b in rows]
    return [(_same(a, indexes[0], names[0]), _same(b, indexes[1], names[1])) for a, b in pairs]


def _same(text: str, index: NameIndex, names: Sequence[Hashable]) -> Hashable:
    """The name that this text is, but for stray spaces and the spelling of a number. Or else the text.

    A promise must not pass to someone whose name is only like it.
    """
    number = index.find(text)
    if number is None:
        return text
    is_number = (
        fold(text).isdigit() and not tidy(text).startswith("0") and not index.names[number].startswith("0")
    )
    return names[number] if tidy(text) == tidy(index.names[number]) or is_number else text
