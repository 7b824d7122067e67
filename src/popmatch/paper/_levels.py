"""Levels, and the edges that are tight on them.

Levels are valid when each edge outside M climbs, from its man to its woman, by at least its gain.
An edge is *tight* when it climbs by exactly that: (+1,+1) one level up, a mixed label within a level,
(-1,-1) one level down. So the gains along an alternating path add up to at most its total climb, with
equality just when all of its edges are tight.
"""

from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ._instance import Edge
from ._labels import Labelled, gain


@dataclass(frozen=True)
class Levels:
    """The level of each man (`left`) and each woman (`right`)."""

    left: dict[Any, int]
    right: dict[Any, int]


def tight_edges(g: Labelled, levels: Levels) -> list[Edge]:
    """The edges outside M whose climb equals their gain."""
    return [(m, w) for (m, w), label in g.labels.items() if levels.right[w] - levels.left[m] == gain(label)]


def reach(edges: Iterable[Edge], partner: dict[Any, Any], sources: Iterable[Any]) -> dict[Any, Any]:
    """Search breadth first from `sources`: across one of `edges`, back to that vertex's partner, and so on.

    The result maps each vertex met on the far side to the one that it was met from. Men are the sources
    when the edges are `(man, woman)` and `partner` gives husbands; turn both round to search backwards.
    """
    across = defaultdict(list)
    for near, far in edges:
        across[near].append(far)
    queue = deque(sources)
    started = set(queue)
    met_from = {}
    while queue:
        near = queue.popleft()
        for far in across[near]:
            if far in met_from or (far in partner and partner[far] in started):
                continue
            met_from[far] = near
            if far in partner:
                queue.append(partner[far])
    return met_from


def reached_from_unmatched(g: Labelled, levels: Levels) -> dict[Any, Any]:
    """The women to whom a tight alternating path leads from an unmatched man, as `reach` gives them."""
    return reach(tight_edges(g, levels), g.husband, g.unmatched_men)


def spare_men(g: Labelled, levels: Levels) -> list[Any]:
    """The men above level 0 who are not critical. A popular matching is minimal just when it has none."""
    return [man for man in g.men if man not in g.critical and levels.left[man] > 0]
