"""The picture of a popular matching: its levels, its labels and its three parts."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._api.market import Market
from .._base.errors import InputError
from .._base.words import count
from ._instance import Edge
from ._labels import Labelled, gain, written
from ._layout import Layout, Point, label_spots, lay_out, route
from ._levels import tight_edges
from ._partition import split

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: The most participants, on both sides together, that `draw` takes.
MAX_DRAWN = 60
#: Past this many edges outside the matching only tight ones are drawn; past as many of those, no labels.
_MOST_LABELS = 40
#: Past this many tight edges, only the matching is drawn.
_MOST_EDGES = 100
_LONGEST_NAME = 18

_INK = "#1b1f24"
_PARTS = {
    "d": ("#fdf0e0", "part d", "Transformation 1 replaces it"),
    "r": ("#f3f3f1", "part r", "both transformations keep it"),
    "m": ("#e4f0f9", "part m", "Transformation 2 replaces it"),
}
#: Each kind of line differs from the others in its dashes or its width, as well as in its colour.
_LINES: dict[str, dict[str, Any]] = {
    "matched": {"color": _INK, "linewidth": 3.6},
    "tight (+1,+1)": {"color": "#c2410c", "linewidth": 1.7},
    "tight, mixed": {"color": "#0b63a8", "linewidth": 1.5, "linestyle": (0, (5, 2))},
    "tight (−1,−1)": {"color": "#6b3fa0", "linewidth": 1.5, "linestyle": (0, (6, 1.6, 1.2, 1.6))},
    "not tight": {"color": "#666b72", "linewidth": 1.1, "linestyle": (0, (1, 2))},
}
_TIGHT = {1: "tight (+1,+1)", 0: "tight, mixed", -1: "tight (−1,−1)"}


def draw(market: Market, pairs: Iterable[Sequence[Any]]) -> "Figure":
    """A matplotlib figure of a popular matching, on the levels of Algorithm 1 and split into its parts.

    It refuses more than `MAX_DRAWN` participants. When there are too many edges to read, it leaves out
    those that are not tight, then the labels, then all but the matching, and says so under the picture.
    Long names are shortened.

    Args:
        market: A market in the paper's setting.
        pairs: A matching of it, as `(man, woman)` pairs.

    Raises:
        InputError: If the market is outside that setting, or the pairs are no popular matching of it.

    >>> market = Market({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
    >>> figure = draw(market, [("a", "y"), ("b", "x")])
    >>> figure.savefig("levels.svg")  # doctest: +SKIP
    """
    from matplotlib.figure import Figure

    g = Labelled(market, pairs)
    if (size := len(g.men) + len(g.women)) > MAX_DRAWN:
        raise InputError(
            f"this market is too large to draw: it has {size:,} participants, and the limit is {MAX_DRAWN}"
        )
    parts = split(g)
    men = {man: _shortened(man) + (" ★" if man in g.critical else "") for man in g.men}
    women = {woman: _shortened(woman) for woman in g.women}
    box = max([0.17, *(_half_width(text) for text in (*men.values(), *women.values()))]), 0.15

    tight = set(tight_edges(g, parts.levels))
    shown = [edge for edge in g.labels if edge in tight or len(g.labels) <= _MOST_LABELS]
    if len(shown) > _MOST_EDGES:
        shown = []
    crowding = min(len(shown) / (1 + max(parts.levels.left.values(), default=0)), 22)
    layout = lay_out(parts, max(1.15, 2 * box[0] + 0.35), max(1.8, 1.2 + 0.13 * crowding))
    notes = [
        "Men (left side) have square corners, women (right side) round ones; ★ marks a critical man.",
        "A label is the man's vote, then the woman's. An edge is tight when it climbs by half their sum.",
    ]
    if hidden := len(g.labels) - len(shown):
        kept = "matched and tight" if shown else "matched"
        notes.append(
            f"Too many edges to show: the {kept} ones are drawn, with {count(hidden, 'other')} left out."
        )
    if len(shown) > _MOST_LABELS:
        notes.append("Too many edges to label: the style of a line gives its kind.")

    width, below = max(layout.width + 1.15, 8.2), 0.75 + 0.2 * len(notes)
    height = below + layout.height + 0.75
    figure = Figure(figsize=(width, height), dpi=130, facecolor="white")
    axes = figure.add_axes((0, 0, 1, 1))
    left = (width - layout.width + 0.65) / 2
    axes.set(xlim=(-left, width - left), ylim=(-below, height - below))
    axes.set_axis_off()

    _draw_background(axes, layout)
    _draw_edges(axes, g, shown, tight, layout, box)
    for names, spots, shape in (
        (men, layout.men, "square,pad=0.38"),
        (women, layout.women, "round,pad=0.38,rounding_size=0.85"),
    ):
        for name, text in names.items():
            outline = {"boxstyle": shape, "facecolor": "white", "edgecolor": _INK, "linewidth": 1.1}
            _write(axes, spots[name], f" {text} ", size=10, bbox=outline, zorder=5)
    _draw_key(axes, layout, notes)
    return figure


def _draw_background(axes: "Axes", layout: Layout) -> None:
    for name, (start, end) in layout.parts.items():
        colour, title, role = _PARTS[name]
        axes.fill_between(
            [start + 0.03, end - 0.03], 0, layout.height, facecolor=colour, edgecolor="#9aa0a6", linewidth=0.8
        )
        _write(axes, ((start + end) / 2, layout.height + 0.43), title, size=12.5, weight="bold")
        _write(axes, ((start + end) / 2, layout.height + 0.18), role, size=8.5)
    for level in range(layout.levels):
        _write(axes, (-0.42, layout.level_height * (level + 0.5)), f"level {level}", size=10.5)
        if level:
            axes.plot(
                [-0.75, layout.width - 0.03],
                [layout.level_height * level] * 2,
                color="#b8bdc3",
                linewidth=0.8,
                zorder=1,
            )


def _draw_edges(
    axes: "Axes", g: Labelled, shown: list[Edge], tight: set[Edge], layout: Layout, box: Point
) -> None:
    matched = [np.linspace(layout.men[man], layout.women[woman], 20) for man, woman in g.pairs]
    for line in matched:
        axes.plot(*line.T, zorder=3, **_LINES["matched"])
    curves = [route(layout.men[man], layout.women[woman], layout, box) for man, woman in shown]
    styles = [_LINES[_TIGHT[gain(g.labels[edge])] if edge in tight else "not tight"] for edge in shown]
    for curve, style in zip(curves, styles, strict=True):
        axes.plot(*curve.T, zorder=2, **style)
    if len(shown) <= _MOST_LABELS:
        for edge, style, spot in zip(shown, styles, label_spots(curves, matched, layout, box), strict=True):
            plate = {
                "boxstyle": "round,pad=0.18",
                "facecolor": "white",
                "edgecolor": style["color"],
                "linewidth": 0.5,
            }
            text = written(g.labels[edge]).replace("-", "−")
            _write(axes, spot, text, size=7.5, color=style["color"], bbox=plate, zorder=4)


def _draw_key(axes: "Axes", layout: Layout, notes: list[str]) -> None:
    for i, (kind, style) in enumerate(_LINES.items()):
        x = layout.width / 2 - 4 + 1.5 * i
        axes.plot([x, x + 0.42], [-0.32] * 2, **style)
        _write(axes, (x + 0.5, -0.32), kind, size=8.5, ha="left")
    for i, note in enumerate(notes):
        _write(axes, (layout.width / 2 - 0.32, -0.66 - 0.2 * i), note, size=8.5, color="#4b5158")


def _write(axes: "Axes", spot: Point, text: str, **style: Any) -> None:
    """Put down literal text: a `$` in a name starts no formula."""
    style = {"ha": "center", "va": "center", "color": _INK, **style}
    axes.text(*spot, text, parse_math=False, usetex=False, **style)


def _shortened(name: object) -> str:
    """The name with unprintable characters spelled out, and with its middle cut if it is long."""
    text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(name))
    return text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 7]}…{text[-6:]}"


def _half_width(text: str) -> float:
    """About half the width of a vertex that shows this text."""
    return 0.1 + sum(0.065 if c in "MWmw@" or ord(c) > 0x2000 else 0.043 for c in text)
