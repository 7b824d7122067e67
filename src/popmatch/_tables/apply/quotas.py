"""The columns with one number for each participant: capacities, minimums, and yes or no."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.messages import say
from ..._base.words import count, listing, quote
from ..._model.graph import LARGEST, Ints, where
from ..._model.lists import Lists
from .. import numbers, vocabulary
from .plan import Plan, fact_word
from .side import Rows, SideTable

Floats = NDArray[np.float64]
#: From a cell to its number, NaN if it gives none, or None if it is faulty.
Parser = Callable[[str], float | None]

_WHOLE = "a whole number from 0, without a thousands mark"
_RANGE = re.compile(r"([0-9]+) ?(?:-|–|to|\.\.) ?([0-9]+)")


class Column:
    """One fact about each participant, from all the rows that give it. NaN where none does."""

    def __init__(self, side: SideTable, what: str) -> None:
        self.names, self.what = side.roster.names, what
        self.values = np.full(len(self.names), np.nan)
        #: Who has a row with a cell for it.
        self.asked = np.zeros(len(self.names), np.bool_)
        self._parts: list[tuple[Rows, int]] = []

    def add(self, rows: Rows, c: int, parse: Parser, wanted: str) -> None:
        plan, sheet = rows.plan, rows.plan.sheet
        codes = plan.table.codes(c, rows.r)
        different = sheet.distinct(codes)
        parsed = list(map(parse, sheet.spell(different)))
        by_code, is_faulty = np.full(len(sheet.texts), np.nan), np.zeros(len(sheet.texts), np.bool_)
        by_code[different] = np.array(parsed, np.float64)
        is_faulty[different] = [value is None for value in parsed]

        def faulty(i: int) -> None:
            cell = quote(sheet.texts[codes[i]])
            plan.fault(
                "bad-cell", say("{} must be {}, not {}", plan.table.label(c), wanted, cell), r=rows.r[i], c=c
            )

        def differing(i: int) -> None:
            other = self.place(rows.who[i])
            where = other[0].sheet.where(*other[1:])
            problem = f"{quote(self.names[rows.who[i]])} has another {self.what} value in {where}"
            plan.fault("conflict", problem, r=rows.r[i], c=c)

        plan.each(where(is_faulty[codes]), faulty)
        self.asked[rows.who] = True
        self._parts.append((rows, c))
        values = by_code[codes]
        given = where(~np.isnan(values))
        new = given[np.isnan(self.values[rows.who[given]])][::-1]
        self.values[rows.who[new]] = values[new]
        plan.each(given[self.values[rows.who[given]] != values[given]], differing)

    def place(self, v: int) -> tuple[Plan, int, int]:
        """The first cell that has something for this participant, or else the first that could."""
        cells = [(rows.plan, int(r), c) for rows, c in self._parts for r in rows.r[rows.who == v][:1000]]
        return next((cell for cell in cells if cell[0].sheet.cell(*cell[1:])), cells[0])


def column(side: SideTable, field: str, more: Iterable[Rows] = ()) -> Column:
    """The capacities, minimums or marks that this field's columns give."""
    found = Column(side, fact_word(field))
    for rows in (*side.rows, *more):
        if field not in rows.facts:
            continue
        c = rows.facts[field]
        if field in ("critical_column", "may_close_column"):
            found.add(rows, c, _mark, "yes or no")
            continue
        end = int("capacity" in field)
        has_ranges = rows.facts.get("capacity_column") == rows.facts.get("minimum_column")
        cut = side.fields.get("cut") if c in rows.plan.names else None
        parse = partial(_quota, end=end, has_ranges=has_ranges, cut=cut)
        found.add(rows, c, parse, f'{_WHOLE}, or "unlimited"' if end else _WHOLE)
    return found


def _mark(cell: str) -> float | None:
    return np.nan if vocabulary.is_blank(cell) else numbers.yes_or_no(cell)


def _quota(cell: str, end: int, has_ranges: bool, cut: str | None) -> float | None:
    """The capacity in a cell if `end` is 1, and otherwise the minimum. It may follow a name and a `cut`."""
    if cut:
        cell = re.sub(r"^[^0-9]*(?=[0-9])|(?<=[0-9])[^0-9]*$", "", cell.partition(cut)[2])
    if vocabulary.is_blank(cell):
        return np.nan
    if end and vocabulary.is_unlimited(cell):
        return np.inf
    if has_ranges and (ends := _RANGE.fullmatch(cell)):
        cell = ends[1 + end]
    value = numbers.whole(cell)
    return value if value is not None and value <= LARGEST else None


def quotas(side: SideTable, unlimited: int, usual: float = 1) -> tuple[Ints, Ints]:
    """Each participant's capacity, which is `usual` if nothing gives it, and minimum."""
    fields, names = side.fields, side.roster.names
    most, least, critical = (column(side, f"{what}_column") for what in ("capacity", "minimum", "critical"))
    if "capacity" not in fields and len(blank := where(most.asked & np.isnan(most.values))):
        side.log.notes.append(
            f"{count(len(blank), 'capacity', 'capacities')} left blank read as "
            f"{'no limit' if usual == np.inf else usual}: {listing([names[v] for v in blank.tolist()])}."
        )
    capacity = np.where(np.isnan(most.values), amount(fields.get("capacity", usual)), most.values)
    # A minimum for everyone is not meant for a place that is given no seats.
    minimum = np.where(np.isnan(least.values), fields.get("minimum", 0) * (capacity > 0), least.values)
    minimum = np.fmax(minimum, critical.values)
    set_by_name(side, capacity, minimum)

    for v in where(minimum > capacity)[:100].tolist():
        problem = (
            f"{quote(names[v])} has a minimum of {minimum[v]:.0f}, above its capacity of {capacity[v]:.0f}"
        )
        if given := next((x for x in (least, critical) if x.values[v] == minimum[v]), None):
            plan, r, c = given.place(v)
            plan.fault("conflict", problem, r=r, c=c)
        else:
            side.log.fault(side.side, "conflict", problem)
    return whole_quotas(capacity, minimum, unlimited)


def overridden(side: SideTable, lists: Lists, unlimited: int) -> tuple[Ints, Ints]:
    """The quotas of a whole market, where the recipe does not give others."""
    capacity, minimum = lists.capacity.astype(np.float64), lists.minimum.astype(np.float64)
    if "capacity" in side.fields:
        capacity[:] = amount(side.fields["capacity"])
    if "minimum" in side.fields:
        minimum[:] = side.fields["minimum"] * (capacity > 0)
    set_by_name(side, capacity, minimum)
    return whole_quotas(capacity, minimum, unlimited)


def amount(quota: float | str) -> float:
    return np.inf if quota == "unlimited" else float(quota)


def set_by_name(side: SideTable, capacity: Floats, minimum: Floats) -> None:
    for field, values in (("capacity_of", capacity), ("minimum_of", minimum)):
        given: Mapping[str, Any] = side.fields.get(field, {})
        for name, v in zip(given, side.numbers(list(given)).tolist(), strict=True):
            if v < 0:
                side.log.fault(
                    side.side,
                    "unknown-name",
                    f"{field}: {side.roster.fault(name)}",
                    name=name,
                    side=side.side,
                )
            else:
                values[v] = amount(given[name])


def whole_quotas(capacity: Floats, minimum: Floats, unlimited: int) -> tuple[Ints, Ints]:
    capacity = np.where(capacity == np.inf, np.maximum(minimum, max(unlimited, 1)), capacity)
    return capacity.astype(np.int32), minimum.astype(np.int32)
