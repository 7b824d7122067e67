"""The guess among its rivals."""

from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ..._model.graph import SIDES
from .. import vocabulary
from ..apply.plan import Plan
from ..cells.sheet import Sheet, folded
from ..guess.layout import BRACKETED
from ..guess.pieces import pieces
from ..guess.sample import Sample, parted
from ..recipe.fields import Fields
from .candidate import Candidate
from .candidates import Rival, rivals
from .frames import Context, Frame, strangeness
from .owners import merit
from .score import CLEAR, LEAD, score

_CELLS_TAKEN_APART = 5_000
_HOMES = 20
_RIVALS: WeakKeyDictionary[Sheet, dict[object, list[Rival]]] = WeakKeyDictionary()


def context_of(section: str, sheets: Mapping[str, Sheet], fixed: Fields) -> Context:
    """What the other tables say to the one of this side."""
    other = SIDES[section == "left"]
    theirs = [sheets[x] for x in (other, f"{other}_quotas") if x in sheets]
    homes = [home for sheet in theirs for home in _homes(sheet)]
    naming = (_cells_of_names(sheets[x]) for x in (other, f"{section}_quotas") if x in sheets)
    expected = set().union(*map(names_among, naming))
    return Context(section, fixed.get(section, {}), homes, set().union(*homes), expected)


def _cells_of_names(sheet: Sheet) -> list[str]:
    """Its different cells, but for headers such as Age, which any table may have."""
    titles = {cell for cell in sheet.rows[sheet.top] if vocabulary.is_description(cell)}
    return [text for text in sheet.texts if text not in titles]


def _homes(sheet: Sheet) -> Iterator[set[str]]:
    """The folded cells of each column and each first row that may be a table's names."""
    rows = np.arange(len(sheet.rows), dtype=np.int32)
    columns = range(min(_HOMES, int(sheet.lengths.max())))
    yield from (sheet.likes(sheet.codes_in(c, rows)) for c in columns)
    for row in sheet.rows[sheet.top : sheet.top + 3]:
        yield set(
            folded([found.groups()[-1] if (found := BRACKETED.fullmatch(x) or parted(x)) else x for x in row])
        ) | set(folded(row))
    halves = [c for c, title in enumerate(sheet.rows[sheet.top][:_HOMES]) if vocabulary.name_part(title)]
    for a, b in permutations(halves[:2], 2):
        yield set(folded([x + y for x, y in zip(sheet.column(a, rows), sheet.column(b, rows), strict=True)]))


def names_among(cells: list[str]) -> set[str]:
    """All that may be a name in these cells, folded: each, and the parts of headers and of lists."""
    parts = []
    for text in cells[:_CELLS_TAKEN_APART]:
        if found := BRACKETED.fullmatch(text) or parted(text):
            parts.append(found.groups()[-1])
        parts += (piece.strip("[](){}") for piece in [*pieces(text[:20_000]), *text[:20_000].split()])
    return {*folded(cells), *folded(parts)} - {""}


def as_candidate(plan: Plan, sheet: Sheet, context: Context) -> Candidate:
    """The table as the guess took it."""
    fields, skip = plan.fields, plan.fields.get("skip", 0)
    shape = {"header": fields.get("header", plan.table.headed)}
    if plan.layout == "columns" or fields.get("turned"):
        sheet, skip, shape["turned"] = sheet.turned(skip), 0, True
    top = sheet.skipping(skip)
    table = Sample(sheet, top, shape["header"], context.known, fields)
    misfit = strangeness(sheet, table.first) + (1 - strangeness(sheet, top) if table.headed else 0)
    more = {key: fields[key] for key in ("split", "enclosed", "tied", "empty") if key in fields}
    partner = plan.partner[0] if plan.partner else None
    frame = Frame(table, shape, context, misfit)
    return Candidate(frame, str(plan.layout), tuple(plan.columns), more, partner, tuple(plan.names))


def whole_score(one: Candidate) -> float:
    """The score of a candidate that has its column of names."""
    return score(one) + (merit(one, one.names) if one.names else 0)


def known_rivals(sheet: Sheet, context: Context) -> list[Rival]:
    """`rivals`, worked out once for all the answers that are tried on a sheet."""
    fixed = {key: x for key, x in context.fixed.items() if key not in ("cells", "zero", "repeats", "rows")}
    key = context.section, repr(fixed), tuple(map(len, context.homes))
    found = _RIVALS.setdefault(sheet, {})
    if key not in found:
        found[key] = rivals(sheet, context)
    return found[key]


def clear_rival(plan: Plan, sheets: Mapping[str, Sheet], fixed: Fields) -> dict[str, Any] | None:
    """The fields of another reading of this table, if that is a clear winner. A good score has none."""
    sheet, context = sheets[plan.section], context_of(plan.section, sheets, fixed)
    own = as_candidate(plan, sheet, context)
    points = whole_score(own)
    is_ranked = own.layout == "grid" and len(own.columns) > 1 and own.ranked > 0.9 and own.is_plain
    if points >= CLEAR or is_ranked:
        return None
    needed = points + LEAD if points < 0 else max(CLEAR, points + LEAD)
    return next(
        (fields for rival, fields in known_rivals(sheet, context)[:1] if rival >= max(needed, 0)), None
    )
