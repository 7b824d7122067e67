"""The header and the data rows of a sheet, as a recipe places them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..._base.errors import InputError
from ..._base.messages import Remedy, say
from ..._base.words import listing, quote, suggestion
from ..._model.graph import Ints, Mask, starts, tally
from ..._model.names import fold
from . import gather
from .sheet import MAX_CELLS, Sheet, column_label, folded, letters, position, too_many_cells

_HEADER_ROWS = {False: 0, True: 1, "short": 1, "two rows": 2, "qualtrics": 3}
_LETTER = re.compile(r"(?:[Cc]olumn )?([A-Z]{1,5})")
_RANGE = re.compile(r"([A-Z]{1,5}):([A-Z]{0,5})")


class Cells(NamedTuple):
    """Cells that are not empty, row by row."""

    #: Which data row, and which of the columns that were asked for.
    row: Ints
    column: Ints
    code: Ints


class Table:
    """`data` holds the sheet's rows that count, and `headers` the title of each column, or ""."""

    def __init__(self, sheet: Sheet, fields: Mapping[str, Any]) -> None:
        skip, header = fields.get("skip", 0), fields.get("header", fields.get("layout") != "columns")
        if fields.get("turned") or fields.get("layout") == "columns":
            sheet, skip = sheet.turned(skip), 0
        top = sheet.skipping(skip)
        self.sheet, self.headed, self.first = sheet, bool(header), top + _HEADER_ROWS[header]
        if top >= len(sheet.rows) or self.first > len(sheet.rows):
            raise sheet.no_rows()
        #: The row of the header. Without one, the first row.
        self.head = top + (header == "qualtrics")
        titles = _joined(sheet, top) if header == "two rows" else sheet.rows[self.head] if header else []
        titles = ["", *titles] if header == "short" else titles
        self.width = max(int(sheet.lengths[top:].max()), len(titles))
        self.headers = [" ".join(title.split()) for title in titles] + [""] * (self.width - len(titles))
        #: The same, even where the guess rewords `headers`.
        self.titles = self.headers
        self._filled_down: dict[int, Ints] = {}
        last = sheet.skipping(fields["last_row"]) if "last_row" in fields else len(sheet.rows)
        self.data: Ints = np.arange(self.first, last, dtype=np.int32)
        self._drop_asides(fields.get("comments", True))
        for c in self.select(fields.get("fill_down", ()), "fill_down"):
            codes = self.codes(c)
            self._filled_down[c] = np.zeros(len(sheet.rows), np.int32)
            self._filled_down[c][self.data] = codes[
                np.maximum.accumulate(np.arange(len(codes)) * (codes != 0))
            ]
        if "block" in fields:
            self._stack(fields["block"])
        for field in ("only", "without"):
            for title, values in fields.get(field, {}).items():
                has_value = self._has(self.require(title, field), values)
                self.data = self.data[has_value == (field == "only")]

    def _drop_asides(self, comments: bool) -> None:
        """Repeats of the header are no data, nor are comments and rules."""
        sheet, drop = self.sheet, list[int]()
        if self.headed:
            header = sheet.rows[self.head]
            c = header.index(max(header))
            alike = self.codes(c) == sheet.codes[sheet.start[self.head] + c]
            drop += (r for r in self.data[alike].tolist() if sheet.rows[r] == header)
        if comments:
            drop += (r for r, cell in self.lone_cells() if is_comment(cell))
        if drop:
            self.data = np.setdiff1d(self.data, drop).astype(np.int32)

    def lone_cells(self) -> list[tuple[int, str]]:
        """The data rows that have a cell in the first column only, and those cells."""
        rows = self.data[gather.take(self.sheet.lengths, self.data) == 1]
        return list(zip(rows.tolist(), self.sheet.column(0, rows), strict=True))

    def _has(self, c: int, values: Sequence[str]) -> Mask:
        wanted = set(map(fold, values))
        has: Mask = np.array([text in wanted for text in self.sheet.folded])[self.codes(c)]
        return has

    def _stack(self, block: Sequence[str]) -> None:
        """Give each block of columns a row of its own, after the columns that precede the first."""
        sheet, heads = self.sheet, []
        if len(block) == 1 and self.find(block[0]) is None and _RANGE.fullmatch(block[0]):
            columns = self.select(block, "block")
            heads = list(range(columns[0], self.width + 1, len(columns))) if columns else []
        else:
            heads = sorted({c for title in block for c in self._all(title) or [self.require(title, "block")]})
        if len(heads) < 2:
            problem = "block must name the first column of each block, or the first block as a range"
            raise InputError(sheet.fault("conflict", problem, field="block"))
        lead, size = heads[0], heads[1] - heads[0]
        if len(self.data) * len(heads) * (lead + size) > MAX_CELLS:
            raise too_many_cells(sheet.origin)
        grid = np.zeros((len(self.data), len(heads), lead + size), np.int32)
        for c in range(lead):
            grid[:, :, c] = self.codes(c)[:, None]
        for b, (head, end) in enumerate(zip(heads, [*heads[1:], self.width], strict=True)):
            for c in range(min(size, end - head)):
                grid[:, b, lead + c] = self.codes(head + c)
        counts = grid[:, :, lead:].any(2) | (np.arange(len(heads)) == 0)
        (rows, blocks), data = np.nonzero(counts), self.data

        def locate(r: int | None, c: int | None) -> tuple[int | None, int | None]:
            if r is None or r >= len(rows):
                return sheet.locate(None, c)
            return sheet.locate(data[rows[r]], c if c is None or c < lead else heads[blocks[r]] + c - lead)

        start, numbers = starts(np.full(len(rows), lead + size)), sheet.numbers[data[rows]]
        self.sheet = Sheet(sheet.origin, sheet.texts, grid[counts].ravel(), start, numbers, locate)
        self.data, self.first, self.head = np.arange(len(self.sheet.rows), dtype=np.int32), 0, 0
        self.width, self.headers, self._filled_down = lead + size, self.headers[: lead + size], {}
        self.titles = self.headers
        vars(self).pop("_index", None)

    def codes(self, c: int, rows: Ints | None = None) -> Ints:
        """The codes of a column, in all data rows or in those given."""
        rows = self.data if rows is None else rows
        return self._filled_down[c][rows] if c in self._filled_down else self.sheet.codes_in(c, rows)

    def cells(self, columns: Sequence[int]) -> Cells:
        """The cells of these columns, each row's in the order of `columns`. Empty ones cost nothing."""
        if not self._filled_down.keys().isdisjoint(columns):
            grid = np.stack([self.codes(c) for c in columns], axis=1)
            row, column = np.array(grid.nonzero(), np.int32)
            return Cells(row, column, grid[row, column])
        sheet, order = self.sheet, np.argsort(columns)
        row, column, code = gather.cells(sheet.codes, sheet.start, self.data, np.sort(columns))
        if (order[1:] > order[:-1]).all():
            return Cells(row, column, code)
        column = gather.take(order, column)
        order = np.lexsort((column, row))
        return Cells(row[order], column[order], code[order])

    @cached_property
    def filled(self) -> list[int]:
        """The columns that have a header or any data."""
        untitled = [c for c, header in enumerate(self.headers) if not header]
        with_data = tally(self.cells(untitled).column, len(untitled)).tolist() if untitled else []
        empty = {c for c, cells in zip(untitled, with_data, strict=True) if not cells}
        return [c for c in range(self.width) if c not in empty]

    def label(self, c: int) -> str:
        return column_label(self.headers[c], c)

    @cached_property
    def _index(self) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
        exact: dict[str, list[int]] = {}
        loose: dict[str, list[int]] = {}
        for c, (header, like) in enumerate(zip(self.titles, folded(self.titles), strict=True)):
            if header:
                exact.setdefault(header, []).append(c)
                loose.setdefault(like, []).append(c)
        return exact, loose

    def _all(self, title: str) -> list[int]:
        return self._index[0].get(title) or self._index[1].get(fold(title), [])

    def find(self, title: str) -> int | None:
        """The first column with this header, or else the one with this letter."""
        if found := self._all(title):
            return found[0]
        letter = _LETTER.fullmatch(title)
        return position(letter[1]) if letter and position(letter[1]) < self.width else None

    def key(self, c: int) -> str:
        """What a recipe calls the column."""
        if self._all(self.titles[c]) == [c]:
            return self.titles[c]
        return f"column {letters(c)}" if self.headed else letters(c)

    def keys(self, columns: Sequence[int]) -> list[str]:
        """The same for a list's columns. Those without a header at the end of the rows are an open range."""
        cut, end = len(columns), self.filled[-1] + 1
        while cut and columns[cut - 1] == end - 1 and not self.titles[end - 1]:
            cut, end = cut - 1, end - 1
        keys = list(map(self.key, columns[:cut]))
        return [*keys, f"{letters(end)}:"] if cut < len(columns) else keys

    def require(self, title: str, field: str, section: str | None = None) -> int:
        """The column that a field names, or an error, which names the field's `section` if that is given."""
        c = self.find(title)
        if c is None:
            columns = listing([self.label(c) for c in self.filled], 12)
            why = f"{suggestion(title, filter(None, self.headers))}, but the columns are {columns}"
        elif len(alike := self._all(title)) > 1:
            why = f", which heads columns {listing([letters(c) for c in alike])}: give its letter"
        else:
            return c
        problem = say("{} names {}{}", Remedy(section, field) if section else field, quote(title), why)
        raise InputError(self.sheet.fault("unknown-column", problem, field=field))

    def select(self, titles: Iterable[str], field: str, section: str | None = None) -> list[int]:
        """The columns that these headers, letters and ranges such as B:F or B: name."""
        columns: list[int] = []
        faults: list[str] = []
        for title in titles:
            if self.find(title) is None and (ends := _RANGE.fullmatch(title)):
                columns += range(self.width)[position(ends[1]) : position(ends[2]) + 1 if ends[2] else None]
                continue
            try:
                columns.append(self.require(title, field, section))
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(faults)
        return columns

    def options(self, question: str) -> dict[int, str]:
        """The columns headed `question [name]`, `question - name` or `question->name`, and those names."""
        words = r"\s*".join(map(re.escape, question.split()))
        pattern = re.compile(rf"(?i){words}\s*(?:\[(.+)\]|(?:->| - )(.+))")
        found = {c: pattern.fullmatch(header) for c, header in enumerate(self.titles)}
        return {c: (x[1] or x[2]).strip() for c, x in found.items() if x}

    def names(self, columns: Sequence[int], rows: Ints | None = None, join: str = " ") -> list[str]:
        """The name in each row, which may be spread over several columns."""
        parts = [self.sheet.spell(self.codes(c, rows)) for c in columns]
        names = (
            parts[0] if len(parts) == 1 else [join.join(filter(None, x)) for x in zip(*parts, strict=True)]
        )
        return one_line(names)

    def coded_names(self, columns: Sequence[int], join: str = " ") -> tuple[list[str], Ints]:
        """The different names in these columns in the order of their first rows, and which each row has."""
        if len(columns) > 1:
            index: dict[str, int] = {}
            codes = np.array(
                [index.setdefault(x, len(index)) for x in self.names(columns, None, join)], np.int32
            )
            return list(index), codes
        different, codes = gather.in_order(self.codes(columns[0]), len(self.sheet.texts))
        return one_line(self.sheet.spell(different)), codes


def one_line(names: list[str]) -> list[str]:
    return [name.replace("\n", " ") for name in names] if "\n" in "".join(names) else names


def is_comment(cell: str) -> bool:
    """Whether a cell that is alone in its row is a comment, or only a rule."""
    return cell.startswith("#") or not any(map(str.isalnum, cell))


def _joined(sheet: Sheet, top: int) -> list[str]:
    """Two rows as one of `Question [option]`. A question stands above the first of its options only."""
    header, question = [], ""
    for c in range(sheet.lengths[top : top + 2].max()):
        question, option = sheet.cell(top, c) or question, sheet.cell(top + 1, c)
        if option in ("", "Response", "Open-Ended Response", sheet.cell(top, c)):
            header.append(sheet.cell(top, c))
        else:
            header.append(f"{question} [{option}]" if question else option)
    return header
