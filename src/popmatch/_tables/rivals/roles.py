"""One form that both sides filled in, with a column that says which each row is."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from .. import vocabulary
from ..cells.sheet import Sheet
from .candidates import Rival, best_of
from .frames import Context, Frame, frames
from .opinion import names_among
from .score import known

_TRIED = 2


def both_sides(sheet: Sheet, context: Context) -> Iterator[tuple[float, dict[str, Any], dict[str, Any]]]:
    """The score, the left's fields and the right's, for each way to part the rows in two."""
    for frame in frames(sheet, context)[:1]:
        columns = [
            c
            for c in frame.columns
            if len(frame.values(c)) == 2 and all(frame.cells(c)) and min(frame.values(c).values()) > 1
        ]
        apart = {c: _separation(frame, c) for c in columns[:20]}
        if not any(apart.values()) or "turned" in frame.shape:
            return
        c = max(apart, key=apart.__getitem__)
        roles = sorted(frame.values(c), key=lambda role: vocabulary.party(role) != 0)
        parts = [frame.narrowed(context, only={frame.table.key(c): [role]}) for role in roles]
        sides = [_listing(part, other) for part, other in zip(parts, parts[::-1], strict=True)]
        for (first, one), (second, another) in product(sides[0][:_TRIED], sides[1][:_TRIED]):
            yield (first + second) / 2, one, another
            yield (first + second) / 2 - 0.5, another, one


def _listing(part: Frame, other: Frame) -> list[Rival]:
    """The ways to read one part of the rows as lists of those in the other."""
    table = other.table
    homes = [table.likes((c,)) for c in other.columns[:50] if other.variety(c) > 0.9]
    listed = table.sheet.spell(table.sheet.distinct(table.cells(other.columns).code))
    context = part.context._replace(homes=homes, known=set().union(*homes), expected=names_among(listed))
    frame = part.narrowed(context, only=part.shape["only"])
    return best_of([frame], lambda one: not one.has_numbers and known(one) > 0.9) if homes else []


def _separation(frame: Frame, c: int) -> int:
    """How many other columns tell its two values apart, or number the rows of each afresh."""
    table, found = frame.table, 0
    is_first = table.codes(c) == table.codes(c)[0]
    for other in frame.columns[:200]:
        groups = table.codes(other)[is_first], table.codes(other)[~is_first]
        is_shared = np.isin(*groups).any()
        are_ids = all(len(table.sheet.distinct(codes)) == len(codes) for codes in groups)
        found += other != c and bool(is_shared if are_ids else not is_shared)
    return found
