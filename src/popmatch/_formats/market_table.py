"""A whole market as one table, which is what `convert` writes for spreadsheets."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._api.market import Market, indexed_of
from .._base.errors import InputError
from .._base.guards import unguarded
from .._base.words import quote
from .._model.graph import LARGEST, SIDES, Ints, Mask, owners, starts, tally, where
from .._model.lists import Lists
from .._model.names import NameIndex, name_texts
from .._model.rules.applied import pair_codes
from .._tables import numbers
from .._tables.apply.entries import choices_of, order_by
from .._tables.cells.gather import has_repeats, take
from .._tables.cells.sheet import Sheet, folded
from .._tables.whole import Whole
from . import saved_ranks

HEADER = [*SIDES, *(f"{side}_{part}" for part in ("rank", "capacity", "minimum") for side in SIDES)]
#: Where the ranks as submitted are not the positions in the lists as solved, these give them.
_CHOICES = [f"{side}_choice" for side in SIDES]
#: In place of the number in a cell.
_EMPTY, _FAULTY = -1, -2
_MOST_FAULTS = 500


def columns(market: Market) -> dict[str, list[Any]]:
    """A row for each acceptable pair, then one for each participant who is in none."""
    indexed = indexed_of(market)
    graph, texts = indexed.graph, name_texts(indexed)
    if "" in texts[0] or "" in texts[1]:
        raise InputError("a name is empty, so this market can be written only as .json")
    ids = owners(graph.left.start), graph.left.partner
    ranks = np.arange(graph.pairs) - graph.left.start[ids[0]] + 1, graph.left.back + 1
    alone = [where(np.diff(half.start) == 0).tolist() for half in graph]
    table: dict[str, list[Any]] = {}
    for s, (side, half) in enumerate(zip(SIDES, graph, strict=True)):
        rows = [*ids[s].tolist(), *(v if t == s else -1 for t in (0, 1) for v in alone[t])]
        table[f"{side}_rank"] = ranks[s].tolist() + [None] * (len(rows) - graph.pairs)
        for key, values in (
            ("", texts[s]),
            ("_capacity", half.capacity.tolist()),
            ("_minimum", half.minimum.tolist()),
        ):
            table[side + key] = list(map([*values, None if key else ""].__getitem__, rows))
    table, size = {key: table[key] for key in HEADER}, len(table["left"])
    for s, title in enumerate(_CHOICES):
        if (choices := saved_ranks.of_side(indexed, s)) is not None:
            table[title] = [choices[slot] for slot in graph.mirror().tolist()] if s else choices
    if size and (len(table) > len(HEADER) or market.ranks_first):
        table |= {key: [str(value)] for key, value in saved_ranks.settings(market).items()}
    return {key: cells + [None] * (size - len(cells)) for key, cells in table.items()}


def _positions(sheet: Sheet, wanted: Sequence[str] = HEADER) -> dict[str, int]:
    """The column of each of these headers that the first row has."""
    titles = [cell.strip().lower() for cell in sheet.raw[0]] if sheet.raw else []
    return {title: titles.index(title) for title in wanted if title in titles}


def recognises(sheet: Sheet) -> bool:
    return len(_positions(sheet)) == len(HEADER)


def parse(sheet: Sheet, notes: list[str], guarded: bool) -> Whole:
    """The market. Names are exact, but for the apostrophe that a `guarded` CSV puts before a formula."""
    table = _Columns(sheet)
    (left, a), (right, b) = (table.names(side, guarded) for side in SIDES)
    is_pair = (a >= 0) & (b >= 0)
    sides = _lists(table, 0, left, a, b, is_pair), _lists(table, 1, right, b, a, is_pair)
    if has_repeats(owners(sides[0][0].start), sides[0][0].listed, len(right)):
        rows = where(is_pair)
        repeats = np.delete(rows, np.unique(pair_codes(a[rows], b[rows]), return_index=True)[1])
        table.require_none(
            repeats, "right", lambda i: f"{quote(left[a[i]])} lists {quote(right[b[i]])} more than once"
        )
    if table.faults:
        raise InputError(text for _, text in sorted(set(table.faults)))
    notes.append(f"{sheet.source}: a whole market; {len(left):,} left and {len(right):,} right.")
    for side, names in zip(SIDES, (left, right), strict=True):
        if len(set(folded(names))) < len(names):
            notes += NameIndex(names, side).lookalike_notes(sheet.source)
    try:
        return saved_ranks.restored((sides[0][0], sides[1][0]), (sides[0][1], sides[1][1]), _settings(sheet))
    except InputError as error:
        raise InputError(f"{sheet.source}: {fault}" for fault in error.faults) from None


class _Columns:
    """The columns of the table as arrays, with a value for each row below the header."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.at = sheet, _positions(sheet, [*HEADER, *_CHOICES])
        self._rows = np.arange(1, len(sheet.raw), dtype=np.int32)
        #: Each with its row, by which they are sorted.
        self.faults: list[tuple[int, str]] = []

    def names(self, title: str, guarded: bool) -> tuple[list[str], Ints]:
        """The different names, and the number of each row's, or -1."""
        texts, which = self.sheet.raw.coded(self.at[title], self._rows)
        is_guarded = guarded and re.search("['\u2060]", "".join(texts))
        meant = list(map(unguarded, texts)) if is_guarded else texts
        if len(set(meant)) == len(meant) and "" not in meant:
            return meant, which
        number: dict[str, int] = {}
        known = [number.setdefault(name, len(number)) if name else -1 for name in meant]
        return list(number), take(known, which)

    def numbers(self, title: str) -> Ints:
        """The whole number in each row, or `_EMPTY` or `_FAULTY`."""
        texts, which = self.sheet.raw.coded(self.at[title], self._rows)
        values = (numbers.whole(text.strip()) if text.strip() else _EMPTY for text in texts)
        return take([_FAULTY if x is None or x > LARGEST else x for x in values], which)

    def cell(self, title: str, i: int) -> str:
        return self.sheet.cell(i + 1, self.at[title])

    def require_none(self, rows: Ints, title: str, problem: Callable[[int], str]) -> None:
        """Add a fault for each of these rows."""
        for i in rows[:_MOST_FAULTS].tolist():
            self.faults.append((i, f"{self.sheet.where(i + 1, self.at[title])}: {problem(i)}"))


def _lists(
    table: _Columns, s: int, names: list[str], own: Ints, other: Ints, is_pair: Mask
) -> tuple[Lists, Ints | None]:
    """One side, and the submitted rank of each entry if the table has those."""
    side = SIDES[s]
    rank, capacity, minimum = (
        _needed(table, side, part, own, is_pair) for part in ("rank", "capacity", "minimum")
    )
    rows = where(own >= 0)
    first = np.zeros(len(names), np.int32)
    first[own[rows[::-1]]] = rows[::-1]
    earlier = first[own[rows]]
    differs = (capacity[rows] != capacity[earlier]) | (minimum[rows] != minimum[earlier])
    differs &= np.minimum(capacity[rows], minimum[rows]) >= 0
    table.require_none(
        rows[differs],
        f"{side}_capacity",
        lambda i: f"{quote(names[own[i]])} has other quotas in an earlier row",
    )
    above = first[(minimum[first] > capacity[first]) & (capacity[first] >= 0)]
    table.require_none(
        above, f"{side}_minimum", lambda i: f"{quote(names[own[i]])} has a minimum above its capacity"
    )

    rows = where(is_pair)
    if (order := order_by(own[rows], np.maximum(rank[rows], 0))) is not None:
        rows = rows[order]
    owner = own[rows]
    start = starts(tally(owner, len(names)))
    choice = choices_of(owner, rank[rows], start)
    lists = Lists(names, start, other[rows], choice, capacity[first], minimum[first])
    return lists, _submitted(table, s, lists, rows) if _CHOICES[s] in table.at else None


def _needed(table: _Columns, side: str, part: str, own: Ints, is_pair: Mask) -> Ints:
    """A column of numbers, which each row with a name on this side needs; a rank, each row with two."""
    title = f"{side}_{part}"
    values = table.numbers(title)
    unnamed = where((own < 0) & (values != _EMPTY))
    table.require_none(unnamed, side, lambda _: "the name is missing")
    lacking = where((is_pair if part == "rank" else own >= 0) & (values < 0))
    table.require_none(
        lacking, title, lambda i: f"{title} must be a whole number, not {quote(table.cell(title, i))}"
    )
    return values


def _submitted(table: _Columns, s: int, lists: Lists, rows: Ints) -> Ints:
    """The ranks as submitted, with 0 for a partner who was never listed."""
    given, owner = table.numbers(_CHOICES[s])[rows], owners(lists.start)
    order, solved = np.where(given == _EMPTY, LARGEST, given), lists.choices()
    is_wrong = (given != _EMPTY) & ((given < 1) | (given > saved_ranks.HIGHEST))
    is_tied = solved[1:] == solved[:-1]
    is_wrong[1:] |= (owner[1:] == owner[:-1]) & np.where(
        is_tied, order[1:] != order[:-1], order[1:] < order[:-1]
    )
    whose = dict(zip(rows[is_wrong].tolist(), owner[is_wrong].tolist(), strict=True))
    rule = f"must be whole numbers that agree with the order of {HEADER[2 + s]}"
    rule += ": change both, or delete this column"
    table.require_none(
        rows[is_wrong], _CHOICES[s], lambda i: f"for {quote(lists.names[whose[i]])}, {_CHOICES[s]} {rule}"
    )
    return np.maximum(given, 0)


def _settings(sheet: Sheet) -> dict[str, Any]:
    """Each is in any one row of its column."""
    found: dict[str, Any] = {}
    for key, c in _positions(sheet, saved_ranks.SETTINGS).items():
        values = sheet.spell(sheet.distinct(sheet.codes_in(c, np.arange(1, len(sheet.rows), dtype=np.int32))))
        if len(set(values)) > 1:
            raise InputError(f"the column {key} has more than one value")
        for value in map(unguarded, values):
            found[key] = int(value) if key == "seed" and re.fullmatch("-?[0-9]{1,100}", value) else value
    return found
