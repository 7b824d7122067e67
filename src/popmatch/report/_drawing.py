"""What the plots share: an axis to draw on, colours, and names as literal text."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .._api.matching import Matching, side_number
from .._base.errors import InputError
from .._base.words import show
from ._nouns import nouns

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DARK, MID, LIGHT, GREY, ALERT = "#175e6b", "#4f9aa5", "#cfe6e8", "#aab2b9", "#a3420e"

#: Text properties that stop matplotlib from reading a name as a formula.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}

#: The width of a figure in inches, which suits both half a page and a phone.
WIDTH = 4.6

_LONGEST_LABEL = 20


def axis(ax: "Axes | None", height: float) -> "Axes":
    """The caller's axis, or that of a new pyplot figure."""
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(figsize=(WIDTH, height), layout="constrained").add_subplot()
    require_type("ax", ax, Axes)
    return ax


def require_type(what: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{what} must be of type {kind.__name__}, not {type(value).__name__}")


def side_or(side: str | None, default: int) -> int:
    return default if side is None else side_number(side)


def noun(matching: Matching, s: int) -> str:
    """What the report calls the members of side `s`."""
    return nouns(matching.market)[s].heading


def label(name: object) -> str:
    """The name on one short line. The middle is cut, since names often differ only at the end."""
    text = show(name)
    return text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 7]}…{text[-6:]}"


def rows(ax: "Axes", labels: Sequence[str], counted: str, longest: float) -> None:
    """Set the axis up for labelled horizontal bars of whole numbers, with room for a figure after each."""
    from matplotlib.ticker import MaxNLocator

    ax.set_yticks(range(len(labels)), labels, **LITERAL)
    ax.set_ylim(max(len(labels), 1) - 0.4, -0.6)
    ax.set_xlim(0, max(longest, 1) * 1.2)
    ax.set_xlabel(counted, **LITERAL)
    ax.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right"]].set_visible(False)


def counted_bars(ax: "Axes", counts: dict[str, int], counted: str, colours: Sequence[str]) -> None:
    """One bar for each count, with its figure."""
    bars = ax.barh(range(len(counts)), list(counts.values()), 0.65, color=colours)
    ax.bar_label(bars, [f"{number:,}" for number in counts.values()], padding=3)
    rows(ax, list(counts), counted, max(counts.values()))


def legend(ax: "Axes", handles: Sequence[Any], columns: int = 3) -> None:
    """A key above the plot."""
    key = ax.legend(
        handles,
        [""] * len(handles),
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=columns,
        frameon=False,
        columnspacing=1.2,
        handletextpad=0.5,
        fontsize="small",
    )
    # Set afterwards, because a legend drops or refuses a label that starts with an underscore.
    for text, handle in zip(key.get_texts(), handles, strict=True):
        text.set(text=handle.get_label(), **LITERAL)
