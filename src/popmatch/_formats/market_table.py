"""A whole market as one table, which is what `convert` writes for spreadsheets."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from .._api.market import Market, indexed_of
from .._base.errors import InputError
from .._base.guards import unguarded
from .._base.words import quote
from .._model.graph import SIDES, owners, where
from .._model.names import NameIndex, name_texts
from .._model.side import Side
from .._model.spec import number_sides
from .._tables import numbers
from .._tables.cells.sheet import Sheet
from .._tables.whole import Whole
from . import saved_ranks

HEADER = [*SIDES, *(f"{side}_{part}" for part in ("rank", "capacity", "minimum") for side in SIDES)]
#: Where the ranks as submitted are not the positions in the lists as solved, these give them.
_CHOICES = [f"{side}_choice" for side in SIDES]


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
    at = list(_positions(sheet).values())
    faults: list[str] = []
    quotas: list[dict[str, tuple[int, int]]] = [{}, {}]
    ranked: list[dict[str, dict[int, list[tuple[str, int]]]]] = [{}, {}]
    whole, name_in = cache(numbers.whole), cache(unguarded) if guarded else str
    for r in range(1, len(sheet.raw)):
        row = sheet.raw[r]
        cells = [row[c] if c < len(row) else "" for c in at]
        names = list(map(name_in, cells[:2]))
        present = [s for s in (0, 1) if names[s]]
        faults += (
            f"{sheet.where(r, at[s])}: the name is missing"
            for s in (0, 1)
            if any(cells[2 + s :: 2]) and not names[s]
        )
        for s in present:
            wanted = [2 + s] * (len(present) == 2) + [4 + s, 6 + s]
            found = [whole(cells[c].strip()) for c in wanted]
            values = [value for value in found if value is not None]
            if len(values) < len(wanted):
                c = wanted[found.index(None)]
                faults.append(
                    f"{sheet.where(r, at[c])}: {HEADER[c]} must be a whole number, not {quote(cells[c])}"
                )
                continue
            *rank, capacity, minimum = values
            if quotas[s].setdefault(names[s], (capacity, minimum)) != (capacity, minimum):
                faults.append(
                    f"{sheet.where(r, at[4 + s])}: {quote(names[s])} has other quotas in an earlier row"
                )
            for place in rank:
                ranked[s].setdefault(names[s], {}).setdefault(place, []).append((names[1 - s], r))
    if faults:
        raise InputError(faults)
    notes.append(f"{sheet.source}: a whole market; {len(quotas[0]):,} left and {len(quotas[1]):,} right.")
    for side, names_there in zip(SIDES, quotas, strict=True):
        notes += NameIndex(names_there, side).lookalike_notes(sheet.source)
    (left, left_ranks), (right, right_ranks) = (_side(sheet, s, ranked[s], quotas[s]) for s in (0, 1))
    try:
        return saved_ranks.restored(number_sides(left, right), (left_ranks, right_ranks), _settings(sheet))
    except InputError as error:
        raise InputError(f"{sheet.source}: {fault}" for fault in error.faults) from None


def _side(
    sheet: Sheet,
    s: int,
    ranked: dict[str, dict[int, list[tuple[str, int]]]],
    quotas: dict[str, tuple[int, int]],
) -> tuple[Side, saved_ranks.Ranks]:
    """One side from each participant's partners and their rows, by rank."""
    c = _positions(sheet, _CHOICES).get(_CHOICES[s])
    lists: dict[str, list[Any]] = {}
    choices = {}
    for name in quotas:
        tiers = [tied for _, tied in sorted(ranked.get(name, {}).items())]
        lists[name] = [[other for other, _ in tied] if len(tied) > 1 else tied[0][0] for tied in tiers]
        if c is None:
            continue
        cells = [[sheet.cell(r, c) for _, r in tied] for tied in tiers]
        choices[name] = [numbers.whole(cell) or 0 if cell else None for tied in cells for cell in tied]
        if not saved_ranks.in_order(choices[name]) or any(len(set(tied)) > 1 for tied in cells):
            raise InputError(
                f"{sheet.where(tiers[0][0][1], c)}: for {quote(name)}, {_CHOICES[s]} must be whole numbers "
                f"that agree with the order of {HEADER[2 + s]}: change both, or delete this column"
            )
    return Side(lists, *({name: both[i] for name, both in quotas.items()} for i in (0, 1))), choices


def _settings(sheet: Sheet) -> dict[str, Any]:
    """Each is in any one row of its column."""
    found: dict[str, Any] = {}
    for key, c in _positions(sheet, saved_ranks.SETTINGS).items():
        values = {sheet.cell(r, c) for r in range(1, len(sheet.raw))} - {""}
        if len(values) > 1:
            raise InputError(f"the column {key} has more than one value")
        for value in map(unguarded, values):
            found[key] = int(value) if key == "seed" and re.fullmatch("-?[0-9]{1,100}", value) else value
    return found
