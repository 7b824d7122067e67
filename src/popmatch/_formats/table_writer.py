"""Tables out, as CSV or xlsx, with text kept as text."""

import codecs
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.guards import FORMULA, INNER
from .._base.words import quote
from .._model.graph import Ints
from .rows import join_rows


class Coded(NamedTuple):
    """A column whose row i is `values[codes[i]]`, so that no cell needs a Python object of its own."""

    values: Sequence[Any]
    codes: Ints


Columns = Mapping[str, Sequence[Any] | Coded]

_GUARDS = {own: re.compile(rf"(?!{own}(?!\u2060))[,;\t\r\n]{INNER}") for own in ",\t"}
_QUOTED = re.compile('[,;|"\t\r\n]')
_PLAIN = bytes(range(128)).translate(None, bytes(range(33)) + b"\"',;|=+-@")
_MOST_ROWS = 1_048_575
_LONGEST_CELL = 32_767


def delimited(columns: Columns, separator: str) -> bytes:
    """The table as CSV or TSV. A byte-order mark tells Excel of UTF-8 where that matters."""
    coded = (
        x if isinstance(x, Coded) else Coded(x, np.arange(len(x), dtype=np.int32)) for x in columns.values()
    )
    try:
        rows = join_rows([(_cells(values, separator), codes) for values, codes in coded], ord(separator))
    except UnicodeEncodeError:
        raise InputError("a name is not valid Unicode, so it can be written only as .json") from None
    return b"".join(
        [b"" if rows.isascii() else codecs.BOM_UTF8, separator.join(columns).encode(), b"\r\n", rows]
    )


def _cells(column: Sequence[Any], separator: str) -> list[str]:
    try:
        joined = "".join(column)
    except TypeError:
        texts = {value: _cell(value, separator) for value in set(column)}
        return list(map(texts.__getitem__, column))
    # Most columns need no quotes or guards at all, which one look at the whole can tell.
    is_plain = joined.isascii() and not joined.encode().translate(None, _PLAIN)
    return list(column) if is_plain else [_cell(text, separator) for text in column]


def _cell(value: object, separator: str = ",") -> str:
    if not isinstance(value, str):
        return "" if value is None else ("yes" if value else "no") if isinstance(value, bool) else str(value)
    text = f"'{value}" if FORMULA.match(value) else value
    if text == text.strip() and not _QUOTED.search(text):
        return text
    return '"' + _GUARDS[separator].sub("\\g<0>\u2060", text).replace('"', '""') + '"'


def workbook(sheets: Mapping[str, Columns]) -> bytes:
    """The tables as an xlsx file."""
    import io

    from xlsxwriter import Workbook

    data = io.BytesIO()
    book = Workbook(data, {"in_memory": True})
    bold, as_text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
    for name, columns in sheets.items():
        sheet = book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        for c, (header, given) in enumerate(columns.items()):
            column = (
                [given.values[code] for code in given.codes.tolist()] if isinstance(given, Coded) else given
            )
            if len(column) > _MOST_ROWS:
                raise InputError(f"{len(column):,} rows do not fit a worksheet: write .csv or .json")
            sheet.write_string(0, c, header, bold)
            sheet.set_column(c, c, min(70, 2 + max(len(str(cell)) for cell in [header, *column[:500]])))
            for r, value in enumerate(column, 1):
                if isinstance(value, str) and value:
                    write_text(sheet, r, c, value, as_text)
                elif isinstance(value, bool):
                    sheet.write_string(r, c, _cell(value))
                elif isinstance(value, int | float):
                    sheet.write_number(r, c, value)
    book.close()
    return data.getvalue()


def write_text(sheet: Any, r: int, c: int, text: str, style: Any) -> None:
    """Put text in a cell, so that it is never taken for a formula or for markup."""
    if len(text) > _LONGEST_CELL or re.search("[\ud800-\udfff\ufffe\uffff]|_x[0-9a-fA-F]{4}_x", text):
        raise InputError(f"{quote(text)} does not fit a worksheet's cell: write .json")
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take it for markup of its own, but not in three pieces.
        sheet.write_rich_string(r, c, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(r, c, text, style)
