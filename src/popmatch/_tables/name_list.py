"""A file of names, such as those who are critical."""

from collections.abc import Mapping
from typing import Any

from .._base.decoding import decode
from .._base.errors import InputError
from .._model.names import NameIndex
from . import numbers, vocabulary
from .apply.plan import unknown_name
from .cells import delimited
from .cells.sheet import Origin, Sheet
from .cells.sources import Files
from .guess.facts import quota_columns
from .guess.name_columns import take_names
from .guess.sample import Sample
from .guess.sheets import choose


def in_file(file: str, files: Files, roster: NameIndex, fields: Mapping[str, Any]) -> list[int]:
    """The participants that the file names: one to a line, or in a column of a table."""
    source = files.label(file)
    if files.pages(file) is not None:
        return in_sheet(files.page(file, choose("critical", file, files)).sheet, roster)
    text = decode(files.content(file), source, [], fields.get("encoding"), [" ".join(roster.names)])
    # Whole lines come first, since a name may have a comma in it.
    if any("," in line and roster.find(line) is not None for line in text.splitlines()):
        return in_sheet(Sheet.of_rows(Origin(source), [[line] for line in text.splitlines()]), roster)
    return in_sheet(delimited.parse(text, source), roster)


def in_sheet(sheet: Sheet, roster: NameIndex) -> list[int]:
    """The participants that the sheet names, or marks in a column headed Critical."""
    if not sheet.whole().rows:
        return []
    top = sheet.rows[0]
    headed = all(roster.find(cell) is None for cell in top) and any(
        (vocabulary.name_likeness(cell) or vocabulary.quota_kind(cell)) and not any(map(str.isdigit, cell))
        for cell in top
    )
    table = Sample(sheet, 0, headed, roster.alike.keys(), {})
    data = table.data.tolist()
    marks = quota_columns(table, "left", {}).get("critical_column") if len(table.filled) > 1 else None
    if headed:
        named = take_names(table, table.known)
        cells = [(r, named[0], name) for r, name in zip(data, table.names(named), strict=True)]
    else:
        cells = [(r, c, cell) for r in data for c, cell in enumerate(sheet.rows[r])]
    faults = [
        sheet.fault(
            "which-column",
            f"{table.label(c)} could say who is critical",
            "rename it to Critical, or delete it",
        )
        for c in table.free()
        if headed and marks is None and _marks_some(sheet.column(c, data), len(cells) >= len(roster.names))
    ]
    found = []
    for r, c, cell in cells:
        marked = True if marks is None else numbers.yes_or_no(sheet.cell(r, marks) or "no")
        if marked is None:
            faults.append(sheet.fault("bad-cell", "expected yes or no", r=r, c=marks))
        elif cell and (number := roster.find(cell)) is None:
            faults.append(unknown_name(sheet, r, c, roster, cell))
        elif cell and marked and number is not None:
            found.append(number)
    if faults:
        raise InputError(faults)
    return found


def _marks_some(cells: list[str], is_everyone: bool) -> bool:
    """Whether a column seems to pick some of the rows: by yes and no, by its words, or in a list of all."""
    if len({vocabulary.quota_hint(cell) == "critical" for cell in cells}) > 1:
        return True
    if is_everyone and 1 < len(set(cells)) < len(cells):
        return True
    marks = {numbers.yes_or_no(cell or "no") for cell in cells}
    return any(cells) and False in marks and None not in marks
