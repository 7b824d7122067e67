"""The four conditions that characterise minimal matchings, and the four for dominant ones."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from .._api.market import Market
from .._base.errors import InputError, require_option
from .._base.words import listing, quote
from ._instance import GOALS, Edge
from ._labels import Labelled, written
from ._levels import Levels


@dataclass(frozen=True)
class Violation:
    """One failure of one condition."""

    #: 1 to 4 as in the paper, or 0 for what the paper takes for granted.
    condition: int
    #: The edge at fault, or None when the fault is a single vertex.
    edge: Edge | None
    #: The fault in words.
    reason: str

    def __str__(self) -> str:
        return f"condition {self.condition}: {self.reason}"


def violations(market: Market, pairs: Iterable[Sequence[Any]], levels: Levels, goal: str) -> list[Violation]:
    """Each way in which `levels` fail to prove the matching `"minimal"` or `"dominant"`. It takes O(E).

    An empty list is a proof. Going from the man of an edge to its woman:

    1. a (+1,+1) edge climbs;
    2. an edge that drops one level is (-1,-1);
    3. no edge drops further, and a matched edge stays on its level;
    4. unmatched men are at level 0 for minimal, and at level 1 for dominant.

    These suffice only with condition 0: critical men are matched, unmatched women are at level 0, no
    level is negative, and only critical men are above level 0 (for minimal) or level 1 (for dominant).

    Args:
        market: A market in the paper's setting.
        pairs: A matching of it, as `(man, woman)` pairs.
        levels: A level for each man and woman.
        goal: `"minimal"` or `"dominant"`.

    Raises:
        InputError: If the market is outside that setting, or the pairs are no matching of it.

    >>> market = Market({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
    >>> flat = Levels({"a": 0, "b": 0}, {"x": 0, "y": 0})
    >>> print(*violations(market, [("a", "y"), ("b", "x")], flat, "minimal"))
    condition 1: the (+1,+1) edge from "a" at level 0 to "x" at level 0 does not climb
    """
    require_option("goal", goal, GOALS)
    g = Labelled(market, pairs)
    _require_levels(g, levels)
    found = [*_at_vertices(g, levels, goal), *_at_edges(g, levels)]
    return sorted(found, key=lambda violation: violation.condition)


def _at_edges(g: Labelled, levels: Levels) -> Iterator[Violation]:
    def fault(condition: int, kind: str, man: Any, woman: Any, what: str) -> Violation:
        ends = f"{quote(man)} at level {levels.left[man]} to {quote(woman)} at level {levels.right[woman]}"
        return Violation(condition, (man, woman), f"the {kind} edge from {ends} {what}")

    for (man, woman), label in g.labels.items():
        climb = levels.right[woman] - levels.left[man]
        if label == (1, 1) and climb <= 0:
            yield fault(1, written(label), man, woman, "does not climb")
        if climb == -1 and label != (-1, -1):
            yield fault(2, written(label), man, woman, "drops a level, which only (-1,-1) may")
        if climb < -1:
            yield fault(3, written(label), man, woman, "drops more than one level")
    for man, woman in g.pairs:
        if levels.left[man] != levels.right[woman]:
            yield fault(3, "matched", man, woman, "changes level")


def _at_vertices(g: Labelled, levels: Levels, goal: str) -> Iterator[Violation]:
    for man in g.men:
        level, top = levels.left[man], g.top_level(man, goal)
        if level < 0:
            yield Violation(0, None, f"{quote(man)} is at level {level}, below 0")
        elif level > top and man not in g.critical:
            yield Violation(0, None, f"{quote(man)} is not critical, yet is at level {level}, above {top}")
    for man in g.unmatched_men:
        level, due = levels.left[man], GOALS.index(goal)
        if man in g.critical:
            yield Violation(0, None, f"{quote(man)} is critical and unmatched")
        if level != due:
            yield Violation(4, None, f"the unmatched man {quote(man)} is at level {level}, not {due}")
    for woman in g.women:
        if woman not in g.husband and (level := levels.right[woman]) != 0:
            yield Violation(0, None, f"the unmatched woman {quote(woman)} is at level {level}, not 0")


def _require_levels(g: Labelled, levels: Levels) -> None:
    if not (isinstance(levels, Levels) and all(isinstance(x, Mapping) for x in (levels.left, levels.right))):
        raise InputError("levels must be Levels(left, right), each a dict from names to whole numbers")
    faults = []
    for side, names, given in (("left", g.men, levels.left), ("right", g.women, levels.right)):
        if missing := [name for name in names if name not in given]:
            faults.append(f"no level is given for {listing(missing)} ({side})")
        if unknown := [name for name in given if name not in names]:
            faults.append(f"a level is given for {listing(unknown)}, not on the {side} side")
        faults += (
            f"the level of {quote(name)} ({side}) must be a whole number, not {quote(level)}"
            for name, level in given.items()
            if isinstance(level, bool) or not isinstance(level, Integral)
        )
    if faults:
        raise InputError(faults)
