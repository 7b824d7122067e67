"""Transformations 1 and 2, from a popular matching to a minimal and to a dominant one."""

from collections.abc import Iterable, Sequence
from typing import Any

from .._api.market import Market
from .._api.matching import Matching
from ._instance import Edge
from ._labels import Labelled
from ._leveling import algorithm_2
from ._levels import reached_from_unmatched
from ._partition import Part, split


def to_minimal(market: Market, pairs: Iterable[Sequence[Any]]) -> Matching:
    """Transformation 1: a minimal matching that keeps parts m and r of a popular matching.

    A minimal matching comes back unchanged. After the partition this takes O(E), since nobody goes
    through his list more than twice.

    Args:
        market: A market in the paper's setting.
        pairs: A matching of it, as `(man, woman)` pairs.

    Raises:
        InputError: If the market is outside that setting, or the pairs are no popular matching of it.

    >>> market = Market({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
    >>> to_minimal(market, [("a", "y"), ("b", "x")]).pairs
    [('a', 'x')]
    """
    return transformation_1(Labelled(market, pairs))[0]


def to_dominant(market: Market, pairs: Iterable[Sequence[Any]]) -> Matching:
    """Transformation 2: a dominant matching that keeps parts d and r of a popular matching.

    A dominant matching comes back unchanged. The cost is that of `to_minimal`.

    Args:
        market: A market in the paper's setting.
        pairs: A matching of it, as `(man, woman)` pairs.

    Raises:
        InputError: If the market is outside that setting, or the pairs are no popular matching of it.

    >>> market = Market({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
    >>> to_dominant(market, [("a", "x")]).pairs
    [('a', 'y'), ('b', 'x')]
    """
    return transformation_2(Labelled(market, pairs))[0]


def transformation_1(g: Labelled) -> tuple[Matching, dict[Any, int]]:
    """The minimal matching, and the level of each man in it."""
    parts = split(g)
    before = parts.levels.left
    # Part d moves down a level. The pairs with no level below them are dissolved, and no others.
    level = before | {man: max(before[man] - 1, 0) for man in parts.d.left}
    free = {man for man in parts.d.left if before[man] == 0}
    changed = _propose(g, parts.d, free, level, "minimal")
    return Matching(g.market, changed + parts.m.pairs + parts.r.pairs), level


def transformation_2(g: Labelled) -> tuple[Matching, dict[Any, int]]:
    """The dominant matching, and the level of each man in it."""
    parts = split(g)
    if all(woman in g.husband for woman in reached_from_unmatched(g, parts.levels)):
        # With no SIAP it is dominant already, and proposals could only lead to another dominant matching.
        return Matching(g.market, g.pairs), algorithm_2(g).left
    level = parts.levels.left | dict.fromkeys(g.unmatched_men, 1)
    changed = _propose(g, parts.m, set(g.unmatched_men), level, "dominant")
    return Matching(g.market, changed + parts.d.pairs + parts.r.pairs), level


def _propose(g: Labelled, part: Part, free: set[Any], level: dict[Any, int], goal: str) -> list[Edge]:
    """The pairs of one part after its `free` men have proposed in it. `level` is kept up to date.

    A free man starts at the top of his list, and one who loses his partner goes on from her. At the end
    of his list a man starts again a level higher, if he has a copy there.
    """
    women = set(part.right)
    husband = {woman: man for man, woman in part.pairs if man not in free}
    asked = dict.fromkeys(free, 0) | {man: g.his_rank[man][woman] + 1 for woman, man in husband.items()}

    def appeal(man: Any, woman: Any) -> tuple[int, int]:
        return level[man], -g.her_rank[woman][man]

    waiting = [man for man in part.left if man in free]
    while waiting:
        man = waiting.pop()
        if asked[man] == len(g.men[man]):
            if level[man] < g.top_level(man, goal):
                level[man], asked[man] = level[man] + 1, 0
                waiting.append(man)
            continue
        woman = g.men[man][asked[man]]
        asked[man] += 1
        if woman not in women or (woman in husband and appeal(husband[woman], woman) > appeal(man, woman)):
            waiting.append(man)
            continue
        if woman in husband:
            waiting.append(husband[woman])
        husband[woman] = man
    return [(man, woman) for woman, man in husband.items()]
