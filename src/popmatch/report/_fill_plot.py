"""The places' fill against their minimums and capacities."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._api.matching import Matching, solution_of
from .._engine.solution import Solution
from . import _drawing
from ._drawing import ALERT, DARK, GREY, MID
from ._places import Fill, fill_counts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The most places that get a bar each.
MOST_BARS = 60


def plot_fill(matching: Matching, ax: "Axes | None" = None, *, side: str | None = None) -> "Axes":
    """Draw each place's filled seats against its minimum and capacity, and return the axis.

    With more than 60 places it draws how many are below their minimum, empty, partly filled and full.
    `side` defaults to the places'. Without `ax`, the plot goes on a new pyplot figure.

    >>> import popmatch as pm
    >>> from matplotlib.figure import Figure
    >>> market = pm.Market({"Ana": ["North"]}, pm.Side({"North": ["Ana"]}, capacity=3))
    >>> [text.get_text() for text in plot_fill(pm.solve(market), Figure().add_subplot()).texts]
    ['1 of 3']
    """
    solution = solution_of(matching)
    s = _drawing.side_or(side, 1 - solution.indexed.applicants)
    size = solution.indexed.graph[s].size
    ax = _drawing.axis(ax, fill_height(size))
    if size <= MOST_BARS:
        _each(ax, solution, s)
    else:
        found = {fill: n for fill, n in fill_counts(solution, s).items() if n or fill < Fill.NO_SEATS}
        colours = [ALERT, GREY, MID, DARK, GREY, GREY][: len(found)]
        counts = {fill.label: number for fill, number in found.items()}
        _drawing.counted_bars(ax, counts, _drawing.noun(matching, s), colours)
    return ax


def fill_height(size: int) -> float:
    """The height in inches that suits a side of this size."""
    return 2.2 if size > MOST_BARS else 1 + max(size, 1) * 0.16 + min(size, 8) * 0.12


def _each(ax: "Axes", solution: Solution, s: int) -> None:
    half, held = solution.indexed.graph[s], solution.counts[s]
    minimum = solution.minimums(s)
    at, short, needy = np.arange(half.size), held < minimum, minimum > 0
    seats = ax.barh(at, half.capacity, 0.7, fill=False, edgecolor=GREY, label="Capacity")
    handles: list[Any] = [seats] if half.size else []
    if not short.all():
        handles.append(ax.barh(at[~short], held[~short], 0.7, color=MID, label="Filled"))
    if short.any():
        style: dict[str, Any] = {"facecolor": "white", "edgecolor": ALERT, "hatch": "/////"}
        handles.append(ax.barh(at[short], held[short], 0.7, label="Filled, below minimum", **style))
    if needy.any():
        handles += ax.plot(minimum[needy], at[needy], "kd", markersize=5, label="Minimum")
    figures = [f"{n:,} of {most:,}" for n, most in zip(held.tolist(), half.capacity.tolist(), strict=True)]
    for v in solution.closed.tolist() if s else ():
        figures[v] = "closed"
    ax.bar_label(seats, figures, padding=5, fontsize="small")
    names = [_drawing.label(name) for name in solution.indexed.names[s]]
    _drawing.rows(ax, names, "Seats", 1.05 * int(half.capacity.max(initial=0)))
    if handles:
        _drawing.legend(ax, handles, 2 if short.any() else 3)
