"""The popular edges: a graph when the market is small, and a summary when it is not."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._api.market import Market, indexed_of
from .._model.graph import Ints, owners, tally
from .._model.indexed import Indexed
from .._model.pairs import slots_of
from .._questions.edges import PopularEdges
from . import _drawing
from ._drawing import DARK, GREY, LITERAL, MID
from ._nouns import nouns

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NODES = 30
#: With more pairs than this, those in no popular matching would hide the others.
_MOST_LINES = 80
_MOST_COUNTED = 5
_OPEN, _UNKNOWN = "Not fully known", "#a8842c"


def plot_edges(edges: PopularEdges, ax: "Axes | None" = None) -> "Axes":
    """Draw the answer of `popular_edges`, and return the axis.

    With up to 30 participants a side it is a graph of the certain, possible and unknown pairs. Beyond that
    it counts the applicants by how many places they could get. Without `ax`, it goes on a new pyplot figure.

    >>> import popmatch as pm
    >>> from matplotlib.figure import Figure
    >>> students = {"Ana": ["North", "South"], "Ben": ["North"]}
    >>> market = pm.Market(students, {"North": ["Ana", "Ben"], "South": ["Ana"]})
    >>> ax = plot_edges(pm.popular_edges(market), Figure().add_subplot())
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['Possible']
    """
    _drawing.require_type("edges", edges, PopularEdges)
    ax = _drawing.axis(ax, edge_height(edges.market))
    (_graph if fits_a_graph(edges.market) else _summary)(ax, edges)
    if edges.market.kind != "one-to-one":
        ax.set_xlabel(f"{ax.get_xlabel() or 'Popular edges'} (pairing: {edges.pairing})", **LITERAL)
    return ax


def fits_a_graph(market: Market) -> bool:
    return max(half.size for half in indexed_of(market).graph) <= _MOST_NODES


def edge_height(market: Market) -> float:
    """The height in inches that suits the plot."""
    size = max(half.size for half in indexed_of(market).graph)
    return 1 + size * 0.18 + min(size, 8) * 0.1 if fits_a_graph(market) else 2.8


def _graph(ax: "Axes", edges: PopularEdges) -> None:
    from matplotlib.collections import LineCollection

    market, indexed, popular = edges.market, indexed_of(edges.market), slots_of(edges.pairs)
    left = indexed.graph.left
    ends = owners(left.start), left.partner
    heights = _heights(indexed, (ends[0][popular], ends[1][popular]))
    certain, undecided = slots_of(edges.certain), slots_of(edges.undecided)
    kinds: list[tuple[str, Any, dict[str, Any]]] = [
        ("Certain", certain, {"color": DARK, "linewidth": 2.6, "zorder": 3}),
        ("Possible", np.setdiff1d(popular, certain), {"color": MID, "linestyle": "--", "zorder": 2}),
    ]
    kinds.append(("Unknown", undecided, {"color": _UNKNOWN, "linestyle": "-.", "linewidth": 1}))
    if market.pair_count <= _MOST_LINES:
        never = np.setdiff1d(np.arange(market.pair_count), np.append(popular, undecided))
        kinds.append(("Never", never, {"color": "#7d8890", "linestyle": ":", "linewidth": 1, "zorder": 1}))
    handles = []
    for kind, slots, style in kinds:
        if len(slots):
            lines = [[(0, heights[0][ends[0][slot]]), (1, heights[1][ends[1][slot]])] for slot in slots]
            handles.append(ax.add_collection(LineCollection(lines, label=kind, **style)))
    for s, names in enumerate(indexed.names):
        ax.plot([s] * len(names), heights[s], "o", color=DARK, markersize=6, zorder=4)
        for name, y in zip(names, heights[s], strict=True):
            x, align = ((-0.04, "right"), (1.04, "left"))[s]
            ax.text(x, y, _drawing.label(name), ha=align, va="center", **LITERAL)
    ax.set(xlim=(-0.03, 1.03), ylim=(1, 0), xticks=[], yticks=[], frame_on=False)
    if handles:
        _drawing.legend(ax, handles)


def _heights(indexed: Indexed, ends: tuple[Ints, Ints]) -> list[list[float]]:
    """Where each participant is drawn: the places in order, and each applicant near their partners."""
    s = indexed.applicants
    size, others = indexed.graph[s].size, indexed.graph[1 - s].size
    degree = tally(ends[s], size)
    middle = np.where(degree > 0, np.bincount(ends[s], ends[1 - s], size) / np.maximum(degree, 1), others)
    rows = {s: np.argsort(np.argsort(middle, kind="stable")), 1 - s: np.arange(others)}
    return [((rows[t] + 0.5) / max(len(rows[t]), 1)).tolist() for t in (0, 1)]


def _summary(ax: "Axes", edges: PopularEdges) -> None:
    market, indexed = edges.market, indexed_of(edges.market)
    popular, certain, undecided = (
        indexed.graph.held(slots_of(pairs))[indexed.applicants]
        for pairs in (edges.pairs, edges.certain, edges.undecided)
    )
    # Someone with one popular pair may yet be shown to have it always.
    may_be_settled = indexed.graph.held(slots_of(edges.partly_decided))[indexed.applicants] > 0
    settled = (popular > 0) & (popular == certain) & (undecided == 0)
    is_open = ~settled & (popular < _MOST_COUNTED) & ((undecided > 0) | (may_be_settled & (popular == 1)))
    counted = np.minimum(popular[~settled & ~is_open], _MOST_COUNTED)
    found = np.bincount(counted, minlength=_MOST_COUNTED + 1).tolist()
    counts = {"Always the same": int(np.count_nonzero(settled)), "1 place, or none": found[1]}
    counts |= {f"{n} possible places": found[n] for n in range(2, _MOST_COUNTED)}
    counts |= {f"{_MOST_COUNTED} or more": found[_MOST_COUNTED], "Never placed": found[0]}
    colours = dict(zip(counts, [DARK, *[MID] * _MOST_COUNTED, GREY], strict=True)) | {_OPEN: _UNKNOWN}
    counts = {
        label: n for label, n in (counts | {_OPEN: int(np.count_nonzero(is_open))}).items() if n
    } or counts
    who = nouns(market)[indexed.applicants].heading
    _drawing.counted_bars(ax, counts, who, [colours[label] for label in counts])
