"""Size reducing and size increasing alternating paths (SRAPs and SIAPs).

The gains of either add up to exactly its climb, so all of its edges outside M are tight. Finding one
is therefore a plain search, however many paths there are.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from .._api.market import Market
from ._instance import Edge
from ._labels import Labelled
from ._leveling import algorithm_1
from ._levels import reach, reached_from_unmatched, spare_men, tight_edges


def find_srap(market: Market, pairs: Iterable[Sequence[Any]]) -> list[Edge] | None:
    """An SRAP of a popular matching, or None when the matching is minimal.

    It runs from a matched woman at level 0 to a man at level 1 who is not critical. Its edges come in
    that order, each as `(man, woman)`, and the first and the last are in the matching. Switching along
    it gives a feasible matching that is one pair smaller and ties the election.

    Args:
        market: A market in the paper's setting.
        pairs: A matching of it, as `(man, woman)` pairs.

    Raises:
        InputError: If the market is outside that setting, or the pairs are no popular matching of it.

    >>> market = Market({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
    >>> find_srap(market, [("a", "y"), ("b", "x")])
    [('a', 'y'), ('a', 'x'), ('b', 'x')]
    """
    g = Labelled(market, pairs)
    levels = algorithm_1(g)
    met_from = reach(tight_edges(g, levels), g.husband, [man for man in g.wife if levels.left[man] == 0])
    ends = {g.wife[man] for man in spare_men(g, levels)}
    for woman in met_from:
        if woman in ends:
            return [*_path_to(g, met_from, woman), (g.husband[woman], woman)]
    return None


def find_siap(market: Market, pairs: Iterable[Sequence[Any]]) -> list[Edge] | None:
    """An SIAP of a popular matching, or None when the matching is dominant.

    It runs from an unmatched man to an unmatched woman. Its edges come in that order, each as
    `(man, woman)`. Switching along it gives a matching that is one pair larger and ties the election.

    Args:
        market: A market in the paper's setting.
        pairs: A matching of it, as `(man, woman)` pairs.

    Raises:
        InputError: If the market is outside that setting, or the pairs are no popular matching of it.

    >>> market = Market({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
    >>> find_siap(market, [("a", "x")])
    [('b', 'x'), ('a', 'x'), ('a', 'y')]
    """
    g = Labelled(market, pairs)
    met_from = reached_from_unmatched(g, algorithm_1(g))
    for woman in met_from:
        if woman not in g.husband:
            return _path_to(g, met_from, woman)
    return None


def _path_to(g: Labelled, met_from: dict[Any, Any], woman: Any) -> list[Edge]:
    """The edges by which the search came to her, after its source's own matched edge if he has one."""
    path = []
    while woman in met_from:
        man = met_from[woman]
        path.append((man, woman))
        if man not in g.wife:
            break
        woman = g.wife[man]
        path.append((man, woman))
    return path[::-1]
