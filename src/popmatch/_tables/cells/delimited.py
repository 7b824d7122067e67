"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from ..._base import progress
from ..._base.errors import InputError
from ..._base.words import quote
from ..faults import fault
from . import scan
from .sheet import MAX_CELLS, Origin, Sheet, letters, too_many_cells

_SEPARATORS = "\t;,|"
#: The scanner takes no separator at all for runs of spaces.
_SPELLED = {"tab": "\t", "\\t": "\t", "spaces": "", "space": "", " ": ""}
_MOST_FAULTS = 100
_ROWS_SAMPLED = 300
_TEXT_SAMPLED = 100_000


def parse(text: str, source: str, separator: str | None = None) -> Sheet:
    """The table in this text. The separator is worked out unless it is given."""
    return parse_utf8(text.encode(errors="surrogatepass"), source, separator)


def parse_utf8(data: bytes, source: str, separator: str | None = None) -> Sheet:
    if (
        separator is not None
        and separator not in _SPELLED
        and (len(separator) != 1 or separator in '"\r\n\0')
    ):
        raise InputError(f'the separator must be one character, "tab" or "spaces", not {quote(separator)}')
    # The sample ends with a line, however long the lines are.
    second = re.compile(rb"[\r\n]+[^\r\n]*").search(data, _TEXT_SAMPLED)
    sample = (data[: second.end()] if second else data).decode(errors="surrogatepass")
    if stated := re.match(r'"?sep=([^"\r\n\0])"?[^\w\r\n]*(?=[\r\n])', sample):
        separator, data = separator or stated[1], data[len(stated[0].encode(errors="surrogatepass")) :]
    if separator is None:
        separator = max(_SEPARATORS, key=lambda candidate: _fit(sample, candidate))
    data, between = data.removesuffix(b"\x1a"), _SPELLED.get(separator, separator).encode(errors="replace")
    try:
        return Sheet(
            Origin(source), *scan.split(data, between, MAX_CELLS, progress.ticker(f"reading {source}"))
        )
    except scan.Unsplittable as error:
        cause, row = error.args
    if cause == "cells":
        raise too_many_cells(Origin(source))
    problem = "a quotation mark is not closed, or not doubled"
    cells = list(
        islice(
            _stray_quotes(data.decode(errors="replace"), between.decode(errors="replace") or " "),
            _MOST_FAULTS,
        )
    )
    raise InputError(
        fault(
            "bad-cell",
            problem,
            place=f"{source}, row {r}{f', column {c}' if c else ''}",
            file=source,
            row=r,
            column=c,
        )
        for r, c in (cells if cells and cells[0][0] == row else [(row, None)])
    )


def _stray_quotes(text: str, separator: str) -> Iterator[tuple[int, str | None]]:
    """The row and the column of each row's first faulty cell. The rest of its line is passed over."""
    mark = re.escape(separator)
    cell = re.compile(rf' *+(?:"(?:[^"]|"")*+" *|[^"{mark}\r\n][^{mark}\r\n]*+|)({mark}|\r\n?|\n|\Z)')
    rest = re.compile(r"[^\r\n]*+(\r\n?|\n|\Z)")
    at, row, column = 0, 1, 0
    while at < len(text):
        if not (found := cell.match(text, at)):
            yield row, letters(column)
            found = rest.match(text, at)
            assert found is not None
        at = found.end()
        row, column = (row, column + 1) if found[1] == separator else (row + 1, 0)


def _fit(text: str, separator: str) -> tuple[float, ...]:
    """How well the separator explains the first rows: it splits most, leaves no stray quotes, and is even."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    # A cell too long for the csv module ends the sample.
    with suppress(csv.Error):
        rows += (row for row in islice(reader, _ROWS_SAMPLED) if "".join(row).strip(_SEPARATORS + " "))
    if not rows:
        return (0,)
    split = sum(len(row) > 1 for row in rows) / len(rows)
    stray = sum('"' in cell for row in rows for cell in row) if '"' in text else 0
    even = max(Counter(map(len, rows)).values()) / len(rows)
    # A comma that always has a space after it is more likely within names, as in "Doe, Jo".
    prose = separator == "," and re.search(r",\S", text) is None
    return split, -stray, not prose, even
