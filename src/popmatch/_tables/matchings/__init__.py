"""The pairs in a file that holds a matching: ours, another tool's or one made by hand."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ..._base.decoding import decode
from ..._base.errors import InputError
from ..._base.files import is_workbook
from ..._base.json_text import parse_json
from ..._base.version import MATCHING_VERSION
from ..._base.words import quote
from ..._model.names import NameIndex
from .. import vocabulary
from ..cells import delimited, workbook
from ..cells.sheet import Sheet
from .table import Row, pairs_in

#: The sheets by which the workbook of the app and of `allocate` is known.
UNPLACED_SHEET = "without a place"
SUMMARY_SHEET = "summary"


class Names(NamedTuple):
    """Whom a file may name."""

    indexes: list[NameIndex]
    #: The side whose members are placed, whose column usually comes first.
    applicants: int = 0
    #: Whether it may also name some who have gone.
    may_have_gone: bool = False


def rows_in(data: bytes, source: str, names: Names, notes: list[str], faults: list[str]) -> Iterable[Row]:
    """Each pair as the file spells it. What was guessed adds to `notes`, and a bad entry to `faults`."""
    if is_workbook(data):
        pages = workbook.parse(data, source)
        own = _sheet_by_applicant(pages)
        if own is not None and own.rows and own.cell(0, 0) and own.cell(0, 2) == "Choice":
            return _first_two_columns(own, names.applicants)
        # If its user has rearranged it, it is read like any other table.
        return pairs_in(own or _the_sheet(pages, source), *names, notes, guarded=False)
    text = decode(data, source, notes, others=(" ".join(index.names) for index in names.indexes))
    if source.lower().endswith(".json") or re.match(r'\s*(\{\s*"|\[\s*[\[\]])', text):
        return _from_json(parse_json(text, source), source, faults, with_roster=names.may_have_gone)
    return pairs_in(delimited.parse(text, source), *names, notes, guarded=True)


def _from_json(found: Any, source: str, faults: list[str], *, with_roster: bool) -> Iterator[Row]:
    if isinstance(found, dict):
        if found.get("version", MATCHING_VERSION) != MATCHING_VERSION:
            raise InputError(
                f"{source}: this popmatch reads version {MATCHING_VERSION}, not {quote(found['version'])}"
            )
        roster, found = found.get("roster"), found.get("pairs", found.get("witness"))
        late = roster.get("pairs") if with_roster and isinstance(roster, dict) else None
        if isinstance(found, list) and isinstance(late, list):
            found = found + late
    if not isinstance(found, list):
        raise InputError(f'{source}: a JSON matching is a list of [left, right], alone or under "pairs"')
    for number, pair in enumerate(found, 1):
        if (
            isinstance(pair, list)
            and len(pair) == 2
            and all(type(name) in (str, int, float) for name in pair)
        ):
            yield f"{source}, pair {number}", str(pair[0]), str(pair[1])
        else:
            faults.append(f"{source}, pair {number}: {quote(pair)} is not [left, right]")


def _sheet_by_applicant(pages: list[workbook.Page]) -> Sheet | None:
    """That sheet, if the workbook is our own."""
    if not {UNPLACED_SHEET, SUMMARY_SHEET} <= {page.name for page in pages}:
        return None
    return next((page.sheet.whole() for page in pages if page.name.startswith("by ")), None)


def _first_two_columns(sheet: Sheet, applicants: int) -> Iterator[Row]:
    for r in range(1, len(sheet.raw)):
        if sheet.cell(r, 1):
            name, place = sheet.raw[r][:2]
            yield (sheet.where(r), place, name) if applicants else (sheet.where(r), name, place)


def _the_sheet(pages: list[workbook.Page], source: str) -> Sheet:
    tables = [page for page in pages if page.visible and vocabulary.sheet_role(page.name) != "notes"]
    tables = [page for page in tables if page.name.lower() == "matching"] or tables
    if len(tables) != 1:
        raise InputError(f'{source}: expected one sheet with a table, or a sheet named "matching"')
    return tables[0].sheet.whole()
