"""A table of cells, whatever file it came from. Each different cell is kept once, and has a code."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, reduce
from typing import Any, NamedTuple, overload

import numpy as np

from ..._base.errors import InputError
from ..._base.words import quote
from ..._model.graph import Ints, owners, starts, where
from ..._model.names import fold, tidy
from ..faults import Advice, Code, Fault, fault
from . import gather, scan

MAX_TABLE_BYTES = 200_000_000
MAX_CELLS = 20_000_000

#: From a row and a column of a sheet to the row's number and the column's position in its file.
Locator = Callable[[int | None, int | None], tuple[int | None, int | None]]


class Number(str):
    """A cell that was a number, so that its point is no thousands mark."""


class Listed(str):
    """A cell that was a list. Its names are never split."""

    tiers: list[list[str]]

    @classmethod
    def of(cls, tiers: list[list[str]]) -> "Listed":
        cell = cls(";".join("=".join(tie) for tie in tiers))
        cell.tiers = tiers
        return cell


class Broken(str):
    """A cell with no usable value. The text says why."""


class Origin(NamedTuple):
    file: str
    sheet: str | None = None

    def __str__(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet {quote(self.sheet)}"


class Rows(Sequence[list[str]]):
    """Rows as lists of text, each made when it is asked for."""

    def __init__(self, texts: list[str], codes: Ints, start: Ints) -> None:
        self._texts, self._codes, self._start = texts, codes, start
        self._made: dict[int, list[str]] = {}

    def __len__(self) -> int:
        return len(self._start) - 1

    def coded(self, c: int, rows: Ints) -> tuple[list[str], Ints]:
        """The different cells of a column in the order of their first rows, and which each row has."""
        different, which = gather.in_order(gather.column(self._codes, self._start, rows, c), len(self._texts))
        return list(map(self._texts.__getitem__, different.tolist())), which

    def __iter__(self) -> Iterator[list[str]]:
        return map(self.__getitem__, range(len(self)))

    @overload
    def __getitem__(self, r: int) -> list[str]: ...
    @overload
    def __getitem__(self, r: slice) -> list[list[str]]: ...
    def __getitem__(self, r: int | slice) -> list[str] | list[list[str]]:
        if isinstance(r, slice):
            return [self[i] for i in range(len(self))[r]]
        if r not in self._made:
            if len(self._made) > 1000:
                self._made.clear()
            i = range(len(self))[r]
            codes = self._codes[self._start[i] : self._start[i + 1]]
            self._made[r] = list(map(self._texts.__getitem__, codes.tolist()))
        return self._made[r]


class Sheet:
    """The rows that are not empty. Row r has the cells `texts[k] for k in codes[start[r]:start[r + 1]]`.

    Code 0 is the empty cell. Texts have no stray spaces, but line breaks within them stay.
    """

    def __init__(
        self,
        origin: Origin,
        texts: list[str],
        codes: Ints,
        start: Ints,
        numbers: Ints,
        locator: Locator | None = None,
    ) -> None:
        if len(codes) > MAX_CELLS:
            raise too_many_cells(origin)
        self.origin, self.source, self.texts = origin, str(origin), list(texts)
        for k in scan.untidy(texts):
            if type(texts[k]) is str:
                self.texts[k] = _tidied(texts[k])
        raw, lengths = codes, np.diff(start)
        is_filled = lengths > 0
        if self.texts.count("") > 1:
            codes = codes * np.array(list(map(bool, self.texts)))[codes]
            is_filled = np.diff(starts(codes != 0)[start]) > 0
        self._kept: Sequence[int] | Ints = range(len(numbers))
        if not is_filled.all():
            cells, self._kept = np.repeat(is_filled, lengths), where(is_filled)
            raw, codes, lengths, numbers = raw[cells], codes[cells], lengths[is_filled], numbers[is_filled]
            start = starts(lengths)
        self.codes, self.start, self.numbers, self.lengths = codes, start, numbers, lengths
        self.rows = Rows(self.texts, codes, start)
        #: The cells exactly as the file has them.
        self.raw = Rows(texts, raw, start)
        self._locator = locator
        #: What was assumed in making it.
        self.notes: list[str] = []
        #: The fields of a recipe that its format settles, and the names that it gives to the other side.
        self.fields: dict[str, Any] = {}
        self.declared: list[str] = []
        #: If it was joined from several files, that of each row.
        self.origins: list[Origin] = []

    @classmethod
    def of_rows(
        cls,
        origin: Origin,
        rows: list[list[Any]],
        text: Callable[[Any], str] = str,
        locator: Locator | None = None,
    ) -> "Sheet":
        """The sheet of these hashable values, each different one turned into `text` once."""
        values, codes, start = scan.number_cells(rows)
        texts = [value if isinstance(value, str) else text(value) for value in values]
        return cls(origin, texts, codes, start, np.arange(1, len(rows) + 1, dtype=np.int32), locator)

    @cached_property
    def folded(self) -> list[str]:
        """Each text as names are compared."""
        return folded(self.texts)

    @cached_property
    def top(self) -> int:
        """The first row of several cells. Lone cells above it may be titles."""
        first = int((self.lengths > 1).argmax()) if len(self.rows) else 0
        wide = (r for r in range(first, len(self.rows)) if self.lengths[r] > 1)
        return next((r for r in wide if sum(map(bool, self.rows[r])) > 1), 0)

    @cached_property
    def kinds(self) -> set[type]:
        """The types of its texts."""
        return set(map(type, self.texts))

    def cell(self, r: int, c: int) -> str:
        return self.texts[self.codes[self.start[r] + c]] if c < self.lengths[r] else ""

    def codes_in(self, c: int, rows: Ints) -> Ints:
        """The codes of a column, in these rows."""
        return gather.column(self.codes, self.start, rows, c)

    def column(self, c: int, rows: Iterable[int]) -> list[str]:
        chosen = rows if isinstance(rows, np.ndarray) else np.fromiter(rows, np.int32)
        return self.spell(self.codes_in(c, chosen))

    def spell(self, codes: Ints) -> list[str]:
        return list(map(self.texts.__getitem__, codes.tolist()))

    def likes(self, codes: Ints) -> set[str]:
        """The different folded cells among these codes, without the empty one."""
        return set(map(self.folded.__getitem__, self.distinct(codes).tolist()))

    def distinct(self, codes: Ints) -> Ints:
        """The different ones among these codes, without that of the empty cell."""
        if 500 * len(codes) < len(self.texts):
            return np.array(sorted(set(codes.tolist()) - {0}), np.int32)
        is_there = np.zeros(len(self.texts), np.bool_)
        is_there[codes] = True
        is_there[0] = False
        return where(is_there)

    def skipping(self, skip: int) -> int:
        """The first row after the first `skip` of the file."""
        return int(np.searchsorted(self.numbers, np.int32(min(skip, 2**31 - 1)), side="right"))

    def locate(self, r: int | None, c: int | None) -> tuple[int | None, int | None]:
        """The number of the row and the position of the column in the file."""
        if self._locator is not None:
            return self._locator(None if r is None else int(self._kept[r]), c)
        return None if r is None else int(self.numbers[r]), c

    def _origin_of(self, r: int | None) -> Origin:
        return self.origins[self._kept[r]] if self.origins and r is not None else self.origin

    def where(self, r: int | None, c: int | None = None) -> str:
        """The place of a row or a cell, as a spreadsheet shows it."""
        row, column = self.locate(r, c)
        parts = [
            str(self._origin_of(r)),
            row and f"row {row}",
            None if column is None else f"column {letters(column)}",
        ]
        return ", ".join(map(str, filter(None, parts)))

    def fault(
        self,
        code: Code,
        problem: str,
        advice: Advice = (),
        r: int | None = None,
        c: int | None = None,
        **facts: Any,
    ) -> Fault:
        """The problem of a cell, a row, a column or the whole sheet. `facts` are attributes of `Fault`."""
        row, column = self.locate(r, c)
        letter = None if column is None else letters(column)
        is_formula = type(problem) is Broken and self.origin.sheet is not None and letter is not None
        place = f"{self.source}, cell {letter}{row}" if is_formula else self.where(r, c)
        file, sheet = self._origin_of(r)
        return fault(
            code, problem, advice, place=place, file=file, sheet=sheet, row=row, column=letter, **facts
        )

    def broken_cell(self, r: int, c: int, advice: Advice = ()) -> Fault:
        """Why this cell has no usable value."""
        return self.fault("bad-cell", self.cell(r, c), advice, r, c)

    def no_rows(self) -> InputError:
        return InputError(self.fault("no-rows", "it has no rows to read"))

    def broken(self) -> Iterator[tuple[int, int]]:
        """The row and column of each cell that has no usable value."""
        if Broken in self.kinds:
            cells = where(np.array([type(text) is Broken for text in self.texts])[self.codes])
            rows = owners(self.start)[cells]
            yield from zip(rows.tolist(), (cells - self.start[rows]).tolist(), strict=True)

    def whole(self) -> "Sheet":
        """The sheet, for a reader that uses all of it, or an error if any cell is broken."""
        if faults := [self.broken_cell(r, c) for r, c in self.broken()]:
            raise InputError(faults)
        return self

    def turned(self, skip: int = 0) -> "Sheet":
        """The sheet with its columns as rows, less the first `skip` rows of the file."""
        first = self.skipping(skip)
        height, width = len(self.rows) - first, int(self.lengths[first:].max(initial=0))
        if height * width > MAX_CELLS:
            raise too_many_cells(self.origin)
        grid = np.zeros((height, width), np.int32)
        grid[np.arange(width) < self.lengths[first:, None]] = self.codes[self.start[first] :]
        reach = np.maximum.accumulate(grid.T[:, ::-1] != 0, axis=1)[:, ::-1]
        return Sheet(
            self.origin,
            self.texts,
            grid.T[reach],
            starts(reach.sum(1)),
            np.arange(1, width + 1, dtype=np.int32),
            lambda r, c: self.locate(None if c is None else min(first + c, len(self.rows) - 1), r),
        )


def too_many_cells(origin: Origin) -> InputError:
    return InputError(
        f"{origin}: it spans more than the limit of {MAX_CELLS:,} cells: is a stray cell far from the rest?"
    )


def folded(texts: list[str]) -> list[str]:
    """`fold` of each text, quickly."""
    return scan.fold_all(texts, fold)


def _tidied(text: str) -> str:
    return "\n".join(filter(None, map(tidy, text.splitlines()))) if "\n" in text else tidy(text)


def column_label(header: str, c: int) -> str:
    """A column as a message names it."""
    return quote(header) if header else f"column {letters(c)}"


def letters(c: int) -> str:
    """A, B, ..., Z, AA, ..."""
    return (letters(c // 26 - 1) if c >= 26 else "") + chr(ord("A") + c % 26)


def position(column: str) -> int:
    """0 for A, 26 for AA."""
    return reduce(lambda number, letter: 26 * number + ord(letter) - 64, column, 0) - 1
