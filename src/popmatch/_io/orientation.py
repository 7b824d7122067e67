"""Which way a grid, or a table of pairs, runs."""

from collections.abc import Mapping, Sequence
from typing import Any

from .._errors import InputError
from .._graph import SIDES
from . import vocabulary
from .layouts import Layout
from .names import fold
from .options import flag
from .submissions import axes

Names = set[str]


def first_column_side(layout: Layout, s: int, evidence: Sequence[Names], options: Mapping[str, Any]) -> int:
    """The side whose names run down the first column of side `s`'s table.

    `evidence` holds, for each side, the folded names that the other tables put on it.
    """
    option = f"{SIDES[s]}_rows"
    if option in options:
        return SIDES.index(options[option])
    down, across = (set(map(fold, names)) - {""} for names in axes(layout))
    fits = [_overlap(down, evidence[t]) + _overlap(across, evidence[1 - t]) for t in (0, 1)]
    if abs(fits[0] - fits[1]) > 0.05 * max(fits):
        return int(fits[1] > fits[0])

    headers = layout.table.headers
    party = vocabulary.party(headers[layout.names[0]])
    if (
        layout.kind == "pairs"
        and party is not None
        and vocabulary.party(headers[layout.partner]) == 1 - party
    ):
        return party
    alike = layout.kind == "grid" and (_overlap(down, across) > 0.95 or any(fits))
    if not alike and party in (None, s):
        return s
    raise InputError(
        f"{layout.table.sheet.source}: the names do not show which way this table runs: say whose names are "
        f"down the first column, with {flag(option)} left or {flag(option)} right"
    )


def _overlap(some: Names, others: Names) -> float:
    return len(some & others) / len(some | others) if some or others else 0
