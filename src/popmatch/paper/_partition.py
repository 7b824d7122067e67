"""The partition of a popular matching into the parts d, m and r."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from .._api.market import Market
from ._instance import Edge
from ._labels import Labelled
from ._leveling import algorithm_1
from ._levels import Levels, reach, reached_from_unmatched, spare_men, tight_edges


@dataclass(frozen=True)
class Part:
    """The men (`left`), the women (`right`) and the matched pairs of one part, in the market's order."""

    left: list[Any]
    right: list[Any]
    pairs: list[Edge]


@dataclass(frozen=True)
class Partition:
    """The three parts, and the levels of Algorithm 1 from which they were found."""

    #: Holds every SRAP. It is as in a dominant matching, and Transformation 1 replaces it.
    d: Part
    #: Holds every SIAP and everyone unmatched. It is as in a minimal one, and Transformation 2 replaces it.
    m: Part
    #: The rest, which both transformations keep.
    r: Part
    levels: Levels


def partition(market: Market, pairs: Iterable[Sequence[Any]]) -> Partition:
    """Split any popular matching so that no tight edge enters part d or leaves part m.

    Edges run from the man to the woman. After Algorithm 1 this takes O(E).

    Args:
        market: A market in the paper's setting.
        pairs: A matching of it, as `(man, woman)` pairs.

    Raises:
        InputError: If the market is outside that setting, or the pairs are no popular matching of it.

    >>> market = Market({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
    >>> partition(market, [("a", "x")]).m
    Part(left=['a', 'b'], right=['x', 'y'], pairs=[('a', 'x')])
    """
    return split(Labelled(market, pairs))


def split(g: Labelled) -> Partition:
    """The partition method, with steps (e) and (f) following every tight edge."""
    levels = algorithm_1(g)

    # Steps (c) and (e). Each spare man ends an SRAP, so together they add all who have a tight path to one.
    ends = spare_men(g, levels)
    backwards = [(woman, man) for man, woman in tight_edges(g, levels)]
    a_d = {*ends, *reach(backwards, g.wife, [g.wife[man] for man in ends])}
    b_d = {g.wife[man] for man in a_d}

    # Steps (b), (d) and (f): the unmatched, and all to whom an unmatched man has a tight path.
    b_m = {*reached_from_unmatched(g, levels), *(w for w in g.women if w not in g.husband)}
    a_m = {*g.unmatched_men, *(g.husband[woman] for woman in b_m if woman in g.husband)}

    # Step (g).
    a_r, b_r = set(g.men) - a_d - a_m, set(g.women) - b_d - b_m
    return Partition(_part(g, a_d, b_d), _part(g, a_m, b_m), _part(g, a_r, b_r), levels)


def _part(g: Labelled, men: set[Any], women: set[Any]) -> Part:
    return Part(
        [man for man in g.men if man in men],
        [woman for woman in g.women if woman in women],
        [(man, woman) for man, woman in g.pairs if man in men],
    )
