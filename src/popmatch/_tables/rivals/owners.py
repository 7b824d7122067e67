"""Which columns may name those who own the lists."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ..._base.errors import InputError
from ..._model.names import fold
from .. import numbers, vocabulary
from .blocks import Block
from .candidate import Candidate
from .frames import Frame

_COLUMNS_TRIED = 20
#: The merit of numbering the rows, if some column could name them and if none is left.
_NUMBERED_ROWS, _NO_NAMES = -5, -2.5


def owners(one: Candidate) -> list[tuple[float, Block]]:
    """Each choice of the columns of names with its merit, best first. No columns means numbered rows."""
    frame = one.frame
    if "name" in frame.context.fixed:
        try:
            return [(0, tuple(frame.table.select(frame.context.fixed["name"], "name")))]
        except InputError:
            return []
    free = [c for c in frame.columns if c not in one.columns and frame.values(c)]
    del free[_COLUMNS_TRIED:-_COLUMNS_TRIED]
    found: list[tuple[float, Block]] = [(merit(one, (c,)), (c,)) for c in free]
    for a, b in _halves(frame, free):
        found.append(max(((merit(one, order), order) for order in ((a, b), (b, a))), key=lambda x: x[0]))
    return sorted([*found, (_NUMBERED_ROWS if free else _NO_NAMES, ())], key=lambda x: -x[0])


def _halves(frame: Frame, free: list[int]) -> Iterator[Block]:
    """Neighbouring columns that may be a given name and a family name."""

    def is_half(c: int) -> bool:
        if vocabulary.name_part(frame.headers[c]):
            return True
        is_word = frame.share(c, lambda x: x.replace("-", "").isalpha()) > 0.7
        if frame.headers[c]:
            return is_word and 2 < len(frame.values(c)) < 0.9 * len(frame.rows)
        return is_word and 2 * len(frame.values(c)) > len(frame.rows)

    for a, b in pairwise(free):
        if b == a + 1 and is_half(a) and is_half(b):
            yield (b, a) if vocabulary.name_part(frame.headers[b]) == "given" else (a, b)


def _is_no_name(cell: str) -> bool:
    """Prose, a fraction or a duration."""
    return (
        len(cell) > 60 or bool((numbers.number(cell) or 0) % 1) or re.search(r"\d \D+ \d", cell) is not None
    )


def merit(one: Candidate, columns: Block) -> float:
    """About 0 for plain names that all differ, and more if another table has them."""
    frame = one.frame
    names = frame.table.names(columns, frame.rows)
    first, expected = columns[0], frame.context.expected
    different = len(set(names) - {""}) / len(names)
    if len(columns) > 1:
        different = min(different, len(frame.table.different(columns)) / len(frame.table.data))
    else:
        different = min(different, 2 * frame.variety(first))
    if one.layout == "pairs":
        different = 1
    is_in_series = frame.headers[first].isdecimal() and frame.stems[first] in frame.series
    is_listed = frame.share(first, lambda x: not x.isdigit() and fold(x) in one.listed)
    return (
        4 * sum(fold(name) in expected for name in names) / len(names)
        + 0.2 * vocabulary.name_likeness(frame.headers[first])
        + 0.5 * (len(columns) - 1)
        - 8 * (1 - different)
        - 7 * frame.share(first, vocabulary.is_stamp)
        - 4 * is_listed * (not expected)
        - 3 * frame.share(first, _is_no_name)
        - 4 * is_in_series
        - 1 * frame.share(first, lambda x: x.isdigit() or "@" in x)
        - 1 * (bool(one.columns) and first > one.columns[0])
    )
