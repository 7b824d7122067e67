"""The tables of rules: supervisors, locked and forbidden pairs, and a grid of who is eligible."""

import re
from collections.abc import Mapping, Sequence, Set
from typing import Any

from ..._base.errors import InputError
from ..._base.words import listing
from ..._model.graph import SIDES
from ..._model.names import fold
from .. import numbers, vocabulary
from ..cells.sheet import Sheet
from ..faults import Advice
from . import detection, quotas
from .hints import Hints
from .layout import Layout
from .name_columns import take_names
from .orientation import first_column_side
from .pieces import pieces
from .sample import Sample

#: The folded names on the left and on the right.
Names = Sequence[Set[str]]


def _share(table: Sample, c: int, names: Set[str]) -> float:
    return table.share([c], lambda cell: fold(cell) in names or any(fold(x) in names for x in pieces(cell)))


def groups(sheet: Sheet, fixed: Mapping[str, Any], names: Names, mentioned: Set[str]) -> Layout:
    """A row for each group, with its quotas, and perhaps its list or its places."""
    header = sheet.rows[sheet.top]
    leaders = [title for title in header if vocabulary.is_leader(title) or fold(title) == "group"]
    if len(leaders) == 1 and not fixed.keys() & {"name", "turned", "rows"}:
        fixed = {"name": leaders, **fixed}
    hints = Hints("groups", fixed, mentioned - names[0] - names[1] or mentioned)
    cells = {
        x for row in sheet.rows[sheet.top : sheet.top + 50] for cell in row for x in (cell, *pieces(cell))
    }
    has_lists = any(fold(cell) in names[0] and numbers.number(cell) is None for cell in cells)
    if has_lists or hints.kind or hints.titles or any(map(vocabulary.is_ranking, header)):
        layout = detection.detect(sheet, names[0], hints)
    else:
        layout = quotas.detect(sheet, hints, names[1], has_default="capacity" in fixed)
    table = layout.table
    if layout.has_numbers and "rows" not in fixed:
        first = first_column_side(layout, 1, [set(names[0]), set()])
        layout.more["rows"] = SIDES[1 if first is None else first]
    places = [c for c in table.free() if _share(table, c, names[1]) > 0.5]
    places = [
        c for c in places if vocabulary.is_noun(table.headers[c]) or not table.share([c], numbers.number)
    ]
    if len(places) == 1 and "places_column" not in fixed:
        layout.facts["places_column"] = places[0]
        table.used.add(places[0])
    return layout


def _table(sheet: Sheet, hints: Hints, names: Names, *, is_grid: bool = False) -> Sample:
    top = sheet.top if hints.skip is None else sheet.skipping(hints.skip)
    if top == len(sheet.rows):
        raise sheet.no_rows()
    known = names[0] | names[1]
    is_data = not is_grid and any(fold(cell) in known for cell in sheet.rows[top])
    return Sample(sheet, top, not is_data if hints.header is None else hints.header, known, hints.fixed)


def pairs(section: str, sheet: Sheet, fixed: Mapping[str, Any], names: Names) -> Layout:
    """A column of each side's names."""
    hints = Hints(section, fixed, names[0])
    table = _table(sheet, hints, names)
    partner = tuple(table.select(fixed.get("partner", ()), "partner"))
    table.used.update(partner)
    own = hints.names(table)
    if own is None and len(free := table.free()) > 1 - len(partner):
        # Where both sides have the same ids, the header decides, or else the first column is the left's.
        fits = {c: (_share(table, c, names[0]), vocabulary.party(table.headers[c]) != 1) for c in free}
        own = (max(fits, key=fits.__getitem__),)
        own = own if fits[own[0]][0] > 0.5 else take_names(table, names[0])
        table.used.update(own)
    found = [c for c in table.free() if _share(table, c, names[1]) > 0.5] or table.free()[:1]
    if own is None or not (partner or found):
        raise InputError(
            sheet.fault(
                "which-column", "a table of pairs has a column of names for each side", field="partner"
            )
        )
    layout = Layout("quotas", table, own, partner=partner or tuple(found))
    if not partner and len({re.sub(r"[\d\W]", "", table.headers[c]) for c in found}) > 1:
        problem = f"{listing([table.label(c) for c in found])} could each hold the places"
        layout.ask(
            "which-column", problem, [hints.remedy("partner", table.key(c)) for c in found[:4]], "partner"
        )
    return layout


def eligible(sheet: Sheet, fixed: Mapping[str, Any], names: Names) -> Layout:
    """A grid of yes and no."""
    hints = Hints("eligible", fixed, names[0] | names[1])
    table = _table(sheet, hints, names, is_grid=True)
    first = hints.names(table) or tuple(table.filled[:1])
    columns = {c: table.headers[c] for c in table.filled if c not in first}
    columns = {c: x for c, x in columns.items() if table.knows(x) or not vocabulary.is_noun(x)}
    if not any(map(table.knows, columns.values())):
        problem = (
            "a grid of who is eligible has one side's names down its first column, and the other's across"
        )
        raise InputError(sheet.fault("which-layout", problem, field="name"))
    layout = Layout("grid", table, first, columns)
    side = first_column_side(layout, 0, [set(some) for some in names])
    if side is not None:
        layout.more["rows"] = SIDES[side]
    elif "rows" not in fixed:
        advice = [hints.remedy("rows", side) for side in SIDES]
        layout.ask("which-side", "the names do not show which way this table runs", advice, "rows")
    cells = table.cells(list(columns))
    said = set(map(numbers.eligibility, sheet.spell(sheet.distinct(cells.code))))
    has_blanks = len(cells.code) < len(table.data) * len(columns)
    if "blank" not in fixed and has_blanks and (True in said) == (False in said) and None not in said:
        ways: Advice = ["fill it in", hints.remedy("blank", "no"), hints.remedy("blank", "yes")]
        layout.ask("which-meaning", "an empty cell could mean yes or no", ways, "blank")
    elif "blank" not in fixed:
        layout.more["blank"] = "yes" if said == {False} else "no"
    return layout
