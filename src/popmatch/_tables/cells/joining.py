"""One table from several files: one for each place, say, or one for each class."""

import re
from collections.abc import Set
from itertools import takewhile
from pathlib import PurePath
from typing import Any

from ..._base.errors import InputError
from ..._model.names import fold
from .. import vocabulary
from .sheet import Origin, Sheet, folded

#: A row, with the file and the row in it that it came from.
_Row = tuple[list[str], Sheet, int | None]


def joined(parts: list[Sheet], known: Set[str]) -> Sheet:
    """The files as one sheet. `known` has the folded cells of the other tables.

    Files of one column each become a row, which starts with their owner. Others are put one below the
    other, and if they have rows on the same people, a first column says whose each row is.
    """
    owners = _owners(parts, known)
    fields: dict[str, Any] = {}
    if is_across := all(part.lengths.max() == 1 for part in parts):
        rows, shift = _as_lists(parts, owners, known), 0
        fields = {"layout": "lists", "header": False, "name": ["A"], "columns": ["B:"]}
    else:
        _require_one_header(parts)
        shift = int(_share_rows(parts))
        rows = _stacked(parts, owners if shift else None)

    def locate(r: int | None, c: int | None) -> tuple[int | None, int | None]:
        if r is None:
            return None, None
        cells, part, row = rows[r]
        if is_across:
            row = len(part.rows) - len(cells) + (c or 0)
            return part.locate(row, 0) if row >= 0 else (None, None)
        return part.locate(row, None if c is None or c < shift else c - shift)

    origin = Origin(f"{parts[0].origin.file} and {len(parts) - 1:,} more")
    sheet = Sheet.of_rows(origin, [cells for cells, _, _ in rows], locator=locate)
    sheet.origins = [part.origin for _, part, _ in rows]
    sheet.fields, sheet.notes = fields, [note for part in parts for note in part.notes]
    return sheet


def _owners(parts: list[Sheet], known: Set[str]) -> list[str]:
    """The files' names, less what they all start and end with if the other tables agree better so."""
    stems = [PurePath(part.origin.file).stem for part in parts]
    start, end = _shared_start(stems), _shared_start([stem[::-1] for stem in stems])[::-1]
    short = [stem.removeprefix(start).removesuffix(end) for stem in stems]
    ways = [stems, short, *([x.replace("_", " ") for x in way] for way in (stems, short))]
    return max(ways, key=lambda way: len(known & set(folded(way))))


def _shared_start(texts: list[str]) -> str:
    """What they all start with, as far as a word's end."""
    shared = takewhile(lambda signs: len(set(signs)) == 1, zip(*texts, strict=False))
    return re.sub(r"[^\W_]+$", "", "".join(signs[0] for signs in shared))


def _as_lists(parts: list[Sheet], owners: list[str], known: Set[str]) -> list[_Row]:
    columns = [[row[0] for row in part.rows] for part in parts]
    tops = folded([column[0] for column in columns])
    below = {like for column in columns for like in folded(column[1:])}
    are_named = len(set(tops)) == len(tops) and below.isdisjoint(tops) and not set(folded(owners)) <= known
    rows: list[_Row] = []
    for part, owner, (top, *rest) in zip(parts, owners, columns, strict=True):
        if fold(top) == fold(owner) or are_named:
            rows.append(([top, *rest], part, None))
        elif vocabulary.is_noun(top) or (len(set(tops)) == 1 and fold(top) not in known):
            rows.append(([owner, *rest], part, None))
        else:
            rows.append(([owner, top, *rest], part, None))
    return rows


def _require_one_header(parts: list[Sheet]) -> None:
    """Columns are joined by their positions, so files with headers must have the same."""
    first = folded(parts[0].rows[0])
    if any(map(vocabulary.is_noun, parts[0].rows[0])) or any(map(vocabulary.choice_number, parts[0].rows[0])):
        problem = f"its header is not that of {parts[0].source}, so they are not parts of one table"
        if faults := [part.fault("conflict", problem) for part in parts if folded(part.rows[0]) != first]:
            raise InputError(faults)


def _share_rows(parts: list[Sheet]) -> bool:
    """Whether the first two files are about the same people: no column of names tells their rows apart."""
    for c in range(min(int(parts[0].lengths.max()), 20)):
        first, second = (set(folded(x.column(c, range(len(x.rows))[len(x.rows) > 1 :]))) for x in parts[:2])
        is_name = not any(re.fullmatch(r"[\d\W]*", cell) for cell in first) or c == 0
        if is_name and first.isdisjoint(second):
            return False
    return True


def _stacked(parts: list[Sheet], owners: list[str] | None) -> list[_Row]:
    """A first row that all files share is their header, and is kept once."""
    is_headed = all(folded(part.rows[0]) == folded(parts[0].rows[0]) for part in parts)
    rows: list[_Row] = []
    for i, part in enumerate(parts):
        for r in range(int(is_headed and i > 0), len(part.rows)):
            first = [] if owners is None else ["File" if is_headed and r == 0 else owners[i]]
            rows.append(([*first, *part.rows[r]], part, r))
    return rows
