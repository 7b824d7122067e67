"""Where a table may start and which way it may lie, each with a sample of its rows."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..._base.errors import InputError
from ..._model.graph import tally, where
from ..._model.names import fold
from .. import vocabulary
from ..apply.named import Splitter
from ..cells.sheet import Sheet, folded, letters
from ..guess.pieces import pieces
from ..guess.sample import Sample, survey_header

_ROWS = 120
#: A wide or wordy table gives fewer rows, down to this many.
_FEWEST_ROWS = 6
_CELLS, _LETTERS, _LONGEST_CELL = 5_000, 40_000, 2_000
_ROWS_COMPARED, _CELLS_COMPARED = 30, 60
_MOST_COLUMNS = 5_000
_MOST_ROWS_ABOVE = 4
_MOST_ROWS_TURNED = 300
#: A frame whose first rows fit this much worse than the best frame's is not looked at.
_MARGIN = 0.55


class Context(NamedTuple):
    """What is known beside the table. The names are folded."""

    section: str
    #: The fields that the user has given.
    fixed: Mapping[str, Any]
    #: The rows and columns of the other side's tables, one of which holds its names, and all their cells.
    homes: Sequence[Set[str]]
    known: Set[str]
    #: All that may be a name in the tables that speak of this side, and so of its partners.
    expected: Set[str]


class Frame:
    """A table under one choice of its first row and its header.

    `misfit` is 0 if the rows above the data look like titles and the first row like data, and grows by up
    to 1 for each that does not.
    """

    def __init__(self, table: Sample, shape: dict[str, Any], context: Context, misfit: float = 0) -> None:
        self.table, self.shape, self.context, self.misfit = table, shape, context, misfit
        self.columns, self.headers = table.filled, table.headers
        letters_in_a_row = max(sum(map(len, table.sheet.rows[r])) for r in table.data[:3])
        most = min(_ROWS, _CELLS // table.width, _LETTERS // (letters_in_a_row + 1))
        self.rows = _some_rows(table.data, max(_FEWEST_ROWS, most))
        self._cells: dict[int, list[str]] = {}
        self._values: dict[int, Counter[str]] = {}
        self._names: dict[tuple[int, str], dict[str, list[str]]] = {}

    def cells(self, c: int) -> list[str]:
        """The sampled cells of a column, with "" for one that says nothing."""
        if c not in self._cells:
            cells = self.table.sheet.spell(self.table.codes(c, self.rows))
            blank = {x for x in set(cells) if vocabulary.is_blank(x) or fold(x) in self.table.empty}
            self._cells[c] = ["" if cell in blank else _cut(cell) for cell in cells]
        return self._cells[c]

    def values(self, c: int) -> Counter[str]:
        """How often a column has each cell."""
        if c not in self._values:
            self._values[c] = Counter(filter(None, self.cells(c)))
        return self._values[c]

    def names_in(self, c: int, marks: Mapping[str, Any]) -> dict[str, list[str]]:
        """The folded names in each different cell of a column, as these fields take it apart."""
        key = c, repr(marks)
        if key not in self._names:
            splitter = Splitter({**marks, **self.context.fixed}, self.context.known)
            self._names[key] = {cell: folded(splitter.names(cell)) for cell in self.values(c)} | {"": []}
        return self._names[key]

    def share(self, c: int, test: Any) -> float:
        """The share of a column's cells that pass the test; 0 if it has none."""
        values = self.values(c)
        return sum(times for cell, times in values.items() if test(cell)) / values.total() if values else 0

    def variety(self, c: int) -> float:
        """The different cells of a whole column, for each row."""
        return len(self.table.sheet.distinct(self.table.codes(c))) / len(self.table.data)

    @cached_property
    def recurring(self) -> set[str]:
        """The folded cells that stand in several columns of a long table, which a sample may not show."""
        table = self.table
        if len(table.data) < 5 * len(self.rows):
            return set()
        found = [table.sheet.distinct(table.codes(c)) for c in self.columns[:_CELLS_COMPARED]]
        return table.sheet.likes(where(tally(np.concatenate(found), len(table.sheet.texts)) > 1))

    @cached_property
    def stems(self) -> list[str]:
        return list(map(vocabulary.stem, self.headers))

    @cached_property
    def series(self) -> set[str]:
        """The stems that several headers share."""
        return {stem for stem, times in Counter(self.stems).items() if stem and times > 1}

    def narrowed(self, context: Context, **more: Any) -> "Frame":
        """The frame under further fields that pick or stack its rows."""
        table = self.table
        sample = Sample(table.base, table.top, self.shape["header"], context.known, {**context.fixed, **more})
        return Frame(sample, self.shape | more, context, self.misfit)


def _cut(cell: str) -> str:
    """A very long cell keeps its start, and its last sign, which may close a bracket."""
    return cell if len(cell) <= _LONGEST_CELL else cell[:_LONGEST_CELL] + cell[-1]


def _some_rows(rows: Any, most: int) -> Any:
    """Four runs of rows, spread over the table, so that both neighbours and distant rows are seen."""
    if len(rows) <= most:
        return rows
    run = -(-most // 4)
    firsts = np.linspace(0, len(rows) - run, 4).astype(int)
    return rows[np.unique(firsts[:, None] + np.arange(run))]


def frames(sheet: Sheet, context: Context) -> list[Frame]:
    """The likely frames of a sheet, within what the user has fixed."""
    fixed = context.fixed
    is_turned = True if fixed.get("layout") == "columns" else fixed.get("turned")
    found = [] if is_turned else _best(_starts(sheet, context, fixed.get("skip")))
    found += [stacked for frame in found for stacked in _stacked(frame)]
    if is_turned or (is_turned is None and not survey_header(sheet) and len(sheet.rows) <= _MOST_ROWS_TURNED):
        skip = fixed.get("skip", int(sheet.numbers[sheet.top]) - 1)
        worst = min((frame.misfit for frame in found), default=2) + _MARGIN
        with suppress(InputError):
            for frame in _best(_starts(sheet.turned(skip), context, 0)):
                frame.shape |= {"turned": True, "skip": skip}
                if frame.misfit <= worst:
                    found.append(frame)
    return found


def _best(found: Iterator[Frame]) -> list[Frame]:
    ranked = sorted(found, key=lambda frame: frame.misfit)
    return [frame for frame in ranked[:3] if frame.misfit <= ranked[0].misfit + _MARGIN]


def _starts(sheet: Sheet, context: Context, skip: int | None) -> Iterator[Frame]:
    """A frame for each row at which the table may start, with that row as its header and as data."""
    if not len(sheet.rows) or sheet.lengths.max() > _MOST_COLUMNS:
        return
    first = sheet.top if skip is None else sheet.skipping(skip)
    tops = range(first, len(sheet.rows))[: _MOST_ROWS_ABOVE if skip is None else 1]
    strange = {r: strangeness(sheet, r) for r in range(first, first + _MOST_ROWS_ABOVE + 3)}
    for top in tops:
        passed_over = 1.5 * sum(1 - strange[r] for r in range(first, top))
        for header in _headers(sheet, top, context.fixed):
            with suppress(InputError):
                table = Sample(sheet, top, header, context.known, context.fixed)
                if len(table.data):
                    misfit = passed_over + strange[table.first] + (1 - strange[top] if header else 0)
                    if header is True and _lacks_a_cell(sheet, top) and len(sheet.rows[top]) > 2:
                        misfit += 0.1
                    if top > first:
                        misfit += 0.15 if header else 0.3
                    yield Frame(table, dict(table.shape), context, misfit)


def _headers(sheet: Sheet, top: int, fixed: Mapping[str, Any]) -> list[bool | str]:
    if "header" in fixed:
        return [fixed["header"]]
    if survey := survey_header(sheet):
        return [survey] if top == 0 else []
    return [True, False, "short"] if _lacks_a_cell(sheet, top) else [True, False]


def _lacks_a_cell(sheet: Sheet, r: int) -> bool:
    """Whether the row is one cell shorter than the longest below it, which are not few."""
    below = sheet.lengths[r + 1 :]
    is_longer = below == sheet.lengths[r] + 1
    return bool(
        sheet.rows[r][0] and is_longer.any() and is_longer.mean() > 0.3 and below.max() == below[is_longer][0]
    )


def strangeness(sheet: Sheet, r: int) -> float:
    """How much a row looks like a header, from 0 to 1: its cells are new where new cells are rare."""
    below = [row[:_CELLS_COMPARED] for row in sheet.rows[r + 1 : r + 1 + _ROWS_COMPARED]]
    if not below:
        return 0
    row = sheet.rows[r][:_CELLS_COMPARED]
    everywhere = Counter(part for other in below for part in set().union(*map(_parts, other)))
    # Among rankings in numbers, someone's may well be 1, 2, 3.
    if counts_up(row) and not all(everywhere[cell] for cell in row if cell.isdecimal()):
        return 0.9
    weights, news = 0.0, 0.0
    for c, cell in enumerate(row):
        column = [other[c] for other in below if c < len(other) and other[c]]
        if cell and column:
            weight, is_new = _novelty(cell, column, everywhere)
            weights, news = weights + weight, news + weight * is_new
    # With little to go by, a row is neither.
    return (news + 0.15) / (weights + 0.3)


def _novelty(cell: str, column: list[str], everywhere: Counter[str]) -> tuple[float, bool]:
    """How much a column says about a cell above it, and whether the cell is unlike those in it."""
    form, times = Counter(map(_form, column)).most_common(1)[0]
    if "9" in form and times >= 0.9 * len(column) and "9" not in _form(cell):
        return 1, True
    if vocabulary.is_noun(cell) and not vocabulary.may_be_name(cell) and not everywhere[fold(cell)]:
        return 1, True
    words = Counter(word for other in column for word in _words(other))

    def is_familiar(text: str, own: int) -> bool:
        """Whether it, or much of it, is in other rows too. A cell of the column is `own` times in its row."""
        parts = _parts(text)
        if sum(everywhere[part] > own for part in parts) > min(len(parts) / 2, 2):
            return True
        return " " in text and all(words[word] > own for word in _words(text))

    return sum(is_familiar(other, 1) for other in column) / len(column), not is_familiar(cell, 0)


def _words(cell: str) -> set[str]:
    return {word.strip("[](){},;") for word in cell.split()}


@lru_cache(maxsize=8192)
def _parts(cell: str) -> frozenset[str]:
    """The folded names that a cell may hold."""
    return frozenset(folded([piece.strip("[](){}") for piece in pieces(cell[:500])]))


@lru_cache(maxsize=8192)
def _form(cell: str) -> str:
    """`a 9` for "Room 101"."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", cell[:50]))


def counts_up(row: list[str]) -> bool:
    """Whether the row has 1, 2, 3 and so on, as a header of ranks or of numbered names does."""
    numbers = [int(cell) for cell in row if cell.isdecimal() and len(cell) < 9]
    return len(numbers) > 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def _stacked(frame: Frame) -> Iterator[Frame]:
    """The frame with a row for each block, if its headers repeat along the row."""
    stems, titles = frame.stems, frame.table.titles
    twice = next((title for title, times in Counter(titles).items() if title and times > 1), None)
    if twice is None or "block" in frame.context.fixed:
        return
    first = titles.index(twice)
    size = titles.index(twice, first + 1) - first
    while first and stems[first - 1] == stems[first - 1 + size]:
        first -= 1
    if size > 1:
        with suppress(InputError):
            yield frame.narrowed(frame.context, block=[f"{letters(first)}:{letters(first + size - 1)}"])
