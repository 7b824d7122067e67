"""The ranks that one side obtains, in several matchings."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from .._api.matching import Matching, solution_of
from .._base.errors import InputError
from .._base.words import ordinal
from .._engine.figures import Figures
from .._model.graph import SIDES
from . import _drawing
from ._drawing import DARK, GREY, LIGHT, MID

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLES: tuple[dict[str, Any], ...] = (
    {"facecolor": GREY, "edgecolor": GREY},
    {"facecolor": LIGHT, "edgecolor": MID, "hatch": "/////"},
    {"facecolor": DARK, "edgecolor": DARK},
    {"facecolor": "white", "edgecolor": DARK, "hatch": "...."},
    {"facecolor": "white", "edgecolor": "black"},
    {"facecolor": MID, "edgecolor": "black", "hatch": "xxx"},
)
NOTHING = "Nothing"
#: Where each group of ranks starts, once there are too many ranks for a row each.
_GROUPS = (1, 2, 3, 4, 6, 11, 101)


def plot_ranks(
    matchings: Matching | Iterable[Matching] | Mapping[Any, Matching],
    ax: "Axes | None" = None,
    *,
    side: str | None = None,
) -> "Axes":
    """Draw how many get their 1st choice, their 2nd and so on, or nothing, and return the axis.

    `matchings` is one matching or up to six, labelled by their goals or by the keys of a dict.
    `side` defaults to the applicants'. Without `ax`, the plot goes on a new pyplot figure.

    >>> import popmatch as pm
    >>> from matplotlib.figure import Figure
    >>> students = {"Ana": ["North", "South"], "Ben": ["North"]}
    >>> market = pm.Market(students, {"North": ["Ana", "Ben"], "South": ["Ana"]})
    >>> ax = plot_ranks([pm.solve(market, "stable"), pm.solve(market)], Figure().add_subplot())
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['1st choice', '2nd choice', 'Nothing']
    """
    series = _labelled(matchings)
    first = series[0][1]
    s = _drawing.side_or(side, solution_of(first).indexed.applicants)
    rows = rank_rows([matching for _, matching in series], s)
    ax = _drawing.axis(ax, rank_height(len(rows), len(series)))
    thickness, longest = 0.8 / len(series), 0
    handles = []
    for i, (name, _) in enumerate(series):
        counts = [row[i] for row in rows.values()]
        at = np.arange(len(counts)) - 0.4 + (i + 0.5) * thickness
        style = _STYLES[i if len(series) > 2 else 2 * (i + 2 - len(series))]
        bars = ax.barh(at, counts, thickness * 0.85, linewidth=0.6, **style)
        bars.set_label(_drawing.label(name))
        ax.bar_label(bars, [f"{number:,}" for number in counts], padding=3, fontsize="small")
        handles.append(bars)
        longest = max([longest, *counts])
    who = _drawing.noun(first, s)
    several = any(solution_of(matching).indexed.has_seats(s) for _, matching in series)
    pairs = f"Pairs (for “{NOTHING}”: {who.lower()})" if NOTHING in rows else "Pairs"
    _drawing.rows(ax, list(rows), pairs if several else who, longest)
    _drawing.legend(ax, handles, 2 if len(series) == 4 else 3)
    return ax


def rank_rows(matchings: list[Matching], s: int) -> dict[str, list[int]]:
    """For each rank or group of ranks, its count in each matching. A row that is all 0 is left out."""
    each = [matching.figures(SIDES[s]) for matching in matchings]
    bounds = _bounds(each)
    labels = [
        f"{ordinal(low)} choice" if end == low + 1 else f"{ordinal(low)} to {ordinal(end - 1)}"
        for low, end in pairwise(bounds)
    ]
    columns = []
    for figures in each:
        ranks = figures.rank_counts.items()
        counts = [sum(number for rank, number in ranks if low <= rank < end) for low, end in pairwise(bounds)]
        columns.append([*counts, figures.unlisted, len(figures.left_out)])
    rows = zip([*labels, "Not on their list", NOTHING], zip(*columns, strict=True), strict=True)
    return {label: list(counts) for label, counts in rows if any(counts)}


def rank_height(rows: int, matchings: int) -> float:
    """The height in inches that suits the plot."""
    return 0.95 + 0.2 * (matchings > 3) + max(rows, 1) * (0.13 + 0.14 * matchings)


def _bounds(each: list[Figures]) -> list[int]:
    """The first rank of each row, and one past the worst."""
    worst = max(max(figures.rank_counts, default=1) for figures in each)
    firsts = range(1, worst + 1) if worst < len(_GROUPS) else [low for low in _GROUPS if low <= worst]
    return [*firsts, worst + 1]


def _labelled(
    matchings: Matching | Iterable[Matching] | Mapping[Any, Matching],
) -> list[tuple[Hashable, Matching]]:
    if isinstance(matchings, Mapping):
        given = list(matchings.values())
    elif isinstance(matchings, Matching) or not isinstance(matchings, Iterable):
        given = [matchings]
    else:
        given = list(matchings)
    for matching in given:
        _drawing.require_type("each of matchings", matching, Matching)
    if not 1 <= len(given) <= len(_STYLES):
        raise InputError(f"plot_ranks takes 1 to {len(_STYLES)} matchings, not {len(given):,}")
    if isinstance(matchings, Mapping):
        return list(matchings.items())
    return [((m.goal or f"matching {i}").capitalize(), m) for i, m in enumerate(given, 1)]
