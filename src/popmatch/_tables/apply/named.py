"""The layouts whose cells are names: choices, lists, rankings and ticked boxes."""

import re
from collections.abc import Set
from itertools import accumulate, chain
from typing import Any

import numpy as np

from ..._model.graph import Ints, starts
from ..._model.names import fold
from .. import vocabulary
from ..cells import scan
from ..cells.gather import take
from ..cells.sheet import Listed, folded
from ..cells.table import one_line
from .entries import Entries, Submitted, spread
from .plan import Plan

#: A name has at most this many of the marks that stand between names.
_MOST_MARKS = 5

#: One choice within a cell: its text, or the names of a tie if they are known already.
Piece = str | tuple[str, ...]


def read(plan: Plan, declared: Set[str]) -> Submitted:
    """A list for each row. `declared` holds the `spellings` of the other side's names."""
    table, sheet, splitter = plan.table, plan.sheet, Splitter(plan.fields, declared)
    row, column, code = table.cells(plan.columns)
    different = sheet.distinct(code)
    index = np.zeros(len(sheet.texts), np.int32)
    index[different] = np.arange(len(different))
    item, cells = take(index, code), sheet.spell(different)
    order: Any = take(plan.tiers, column)

    pieces: list[Any] = cells
    if splitter.splits or Listed in sheet.kinds:
        parts = list(map(splitter.pieces, cells))
        lengths = _lengths(parts)
        pieces, codes, _ = scan.number_cells([[*chain.from_iterable(parts), " "]])
        whose, at = spread(lengths, item)
        row, column, order = row[whose], column[whose], order[whose]
        if plan.layout != "ticked":
            # In a ranking each piece is a choice. A list that a frame holds is a ranking in any column.
            is_ranked = np.array(
                [plan.layout == "ranking" or type(cell) is Listed for cell in cells], np.bool_
            )
            within = (at - starts(lengths)[item[whose]]) * is_ranked[item[whose]]
            order = order.astype(np.int64) * int(lengths.max(initial=1)) + within
        item = codes[at]

    ties = splitter.ties(
        pieces, None if pieces is not cells else [sheet.folded[k] for k in different.tolist()]
    )
    texts = one_line(list(chain.from_iterable(ties)))
    if len(texts) != len(ties) or not all(ties):
        whose, item = spread(_lengths(ties), item)
        row, column, order = row[whose], column[whose], order[whose]
    entries = Entries(row, item, order, take(table.data, row), take(plan.columns, column))
    names, which = plan.down
    c = np.full(len(which), plan.name_column or 0, np.int32)
    return Submitted(list(map(names.__getitem__, which.tolist())), table.data, c, texts, entries)


def spellings(names: list[str]) -> set[str]:
    """The names folded, and those of several words also folded word by word."""
    spaced = (" ".join(folded(name.split())) for name in names if " " in name)
    return {*folded(names), *spaced} - {""}


def _lengths(lists: list[Any]) -> Ints:
    return np.fromiter(map(len, lists), np.int32, len(lists))


def enclosure(cell: str) -> str | None:
    """The brackets around the whole of a cell."""
    return next((marks for marks in ("[]", "()", "{}") if _encloses(marks, cell)), None)


def _encloses(marks: str, cell: str) -> bool:
    """Whether the cell's last mark closes its first, as in "[a, [b]]" and not in "[a] [b]"."""
    opening, closing = marks[0], marks[1]
    if len(cell) < 2 or (cell[0], cell[-1]) != (opening, closing):
        return False
    depths = accumulate((sign == opening) - (sign == closing) for sign in cell[1:-1])
    return opening == closing or closing not in cell[1:-1] or min(depths) >= 0


class Splitter:
    """From a cell to its choices, and from a choice to its names. A declared name is never taken apart."""

    def __init__(self, fields: Any, declared: Set[str]) -> None:
        split = fields.get("split", "none")
        self.between = {"none": "", "spaces": " ", "tab": " ", "\t": " ", "\\n": "\n"}.get(split, split)
        self.enclosed, self.tied = fields.get("enclosed"), fields.get("tied")
        self.splits = bool(self.between or self.enclosed or self.tied)
        self.declared = declared
        self.empty = {fold(text) for text in fields.get("empty", ())}
        self.whole = declared | self.empty if self.empty else declared
        mark = fold(self.between)
        self.joins = bool(self.between and self.whole) and any(mark in name for name in self.whole)

    def is_whole(self, text: str) -> bool:
        return fold(text) in self.whole

    def _is_one_name(self, text: str) -> bool:
        """Names match despite spaces, but where those part the names, "1 2" is not "12"."""
        words = list(map(fold, text.split()))
        if self.between != " " or len(words) < 2 or " ".join(words) in self.declared:
            return self.is_whole(text)
        return fold(text) in self.empty or (self.is_whole(text) and self.declared.isdisjoint(words))

    def names(self, cell: str) -> list[str]:
        """All the names in a cell, in their order."""
        pieces = self.pieces(cell) if self.splits or type(cell) is Listed else [cell]
        return list(chain.from_iterable(self.ties(pieces)))

    def pieces(self, cell: str) -> list[Any]:
        if type(cell) is Listed:
            return list(map(tuple, cell.tiers))
        if self.enclosed and _encloses(self.enclosed, cell) and not self.is_whole(cell):
            cell = cell[1:-1]
        if not self.tied:
            return self._parts(cell)
        opening, closing = map(re.escape, self.tied)
        found: list[Piece] = []
        for i, text in enumerate(re.split(f"{opening}([^{opening}{closing}]*){closing}", cell)):
            parts = self._parts(text)
            found += [tuple(chain.from_iterable(self.ties(parts)))] if i % 2 else parts
        return found

    def _parts(self, cell: str) -> list[str]:
        between = self.between
        if not between or (self.joins and self._is_one_name(cell)):
            return [cell]
        parts = list(cell) if between == "characters" else cell.split(None if between == " " else between)
        if not self.joins:
            return parts
        found, i = [], 0
        while i < len(parts):
            # The longest run of parts that is a name goes first.
            ends = range(min(len(parts), i + 1 + _MOST_MARKS), i + 1, -1)
            j = next((j for j in ends if self._is_one_name(self._bare(between.join(parts[i:j])))), i + 1)
            found.append(between.join(parts[i:j]))
            i = j
        return found

    def _bare(self, text: str) -> str:
        """A choice without the quotation marks of a printed list, or the "1." or "2)" before it."""
        text = text.strip()
        if self.enclosed and len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
            text = text[1:-1]
        return vocabulary.unnumbered(text) if self.between and not self.is_whole(text) else text

    def ties(self, pieces: list[Any], likes: list[str] | None = None) -> list[list[str]]:
        """The names in each piece. `likes` has the folded pieces, if they are whole cells."""
        if likes is None:
            return list(map(self._tie, pieces))
        plain = self.declared - self.empty if self.empty else self.declared
        return [[x] if like in plain else self._tie(x) for x, like in zip(pieces, likes, strict=True)]

    def _tie(self, piece: Piece) -> list[str]:
        if isinstance(piece, tuple):
            return [name for name in piece if name and fold(name) not in self.empty]
        text = " ".join(self._bare(piece).split())
        if not text or fold(text) in self.empty:
            return []
        if fold(text) in self.declared:
            return [text]
        names = [name.strip() for name in text.split("=")]
        is_tie = all(map(self.is_whole, names)) if self.declared else " = " in text
        if len(names) > 1 and all(names) and is_tie:
            return names
        return [] if vocabulary.is_blank(text) else [text]
