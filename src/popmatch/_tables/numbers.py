"""The numbers in cells."""

import math
import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from .._base.words import quote
from . import vocabulary
from .cells.sheet import Number

_NUMBER = re.compile(r"[+-]?(?:[0-9]++[.,]?[0-9]*+|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?(?: ?%)?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_YES = {"yes", "y", "true", "t", "1", "1.0", "1,0", "x", "✓", "✔", "ja", "oui", "si", "sí", "wahr", "vrai"}
_NO = {"no", "n", "false", "f", "0", "0.0", "0,0", "nein", "non", "nee", "falsch", "faux"}


def number(cell: str) -> float | None:
    """The number in a cell, which may have a decimal comma or a per cent sign."""
    if not cell.isascii():
        cell = "".join(str(unicodedata.decimal(sign, sign)) for sign in cell).replace("−", "-")
    if not _NUMBER.fullmatch(cell):
        return None
    value = float(cell.replace(",", ".").rstrip("% ")) / (100 if cell.endswith("%") else 1)
    return value if math.isfinite(value) else None


def rank_or_score(cell: str) -> float | None:
    """The number in a cell, or the rank that it spells out."""
    value = number(cell)
    return vocabulary.rank_in_cell(cell) if value is None else value


def labelled(cell: str) -> float | None:
    """The number of a point on a scale, such as "5 - Very interested" or "1 (best)"."""
    found = re.fullmatch(r"([0-9]{1,2}) ?[-–:=(] ?[^\W\d][^\d]*", cell)
    return float(found[1]) if found else None


def value(cell: str, direction: str, decimal: str | None = None) -> float | None:
    """The rank or the score in a cell. If the `decimal` mark is given, the other one marks thousands."""
    if decimal and type(cell) is not Number:
        grouping = "." if decimal == "," else ","
        cell = re.sub(rf"(?<=[0-9])[{grouping}](?=[0-9]{{3}}\b)", "", cell)
    found = rank_or_score(cell) if direction == "ranks" else number(cell)
    return labelled(cell) if found is None else found


def thousands_doubt(cells: Sequence[str]) -> str | None:
    """A problem, if a cell such as 1,200 may have a thousands mark, and that would change the order."""
    for mark in ",.":
        marked = [x for x in cells if mark in x and type(x) is not Number and number(x) is not None]
        if marked and all(map(_GROUPED.fullmatch, marked)):
            least = min(number(cell) or 0 for cell in marked)
            if any((number(cell) or 0) >= least for cell in cells if mark not in cell):
                return f"{quote(min(marked))} could have a decimal mark or a thousands mark"
    return None


def whole(cell: str) -> int | None:
    """The whole number in a cell, if it is not negative and cannot be read in two ways."""
    value = None if _GROUPED.fullmatch(cell) or cell.endswith("%") else number(cell)
    return int(value) if value is not None and value >= 0 and value.is_integer() else None


def yes_or_no(cell: str) -> bool | None:
    return True if cell.lower() in _YES else False if cell.lower() in _NO else None


def eligibility(cell: str) -> bool | None:
    """Yes or no in a grid of who may go where."""
    words = {
        "eligible": True,
        "ok": True,
        "allowed": True,
        "ineligible": False,
        "not eligible": False,
        "✗": False,
    }
    return words.get(cell.lower(), yes_or_no(cell))


def is_ranking(values: Sequence[float]) -> bool:
    """Whether these are the ranks of one list: from 0 or 1, with a gap only after a tie."""
    order = sorted(values)
    steps = enumerate(pairwise(order), 2)
    return order[0] in (0, 1) and all(b - a in (0, 1) or b == place for place, (a, b) in steps)
