"""The popular edge algorithm as published: a stable edge test in G′, then one in G″."""

from collections.abc import Hashable

from .._api.market import Market
from .._api.matching import Matching
from ._instance import GOALS, Edge
from ._reductions import Reduction


def published_edge(market: Market, left: Hashable, right: Hashable) -> Matching | None:
    """A popular matching that holds the edge, or None when there is none. It takes `O((|C|+1)·E)`.

    The matching is minimal if some minimal one holds the edge, and otherwise dominant.

    Args:
        market: A market in the paper's setting.
        left: The man.
        right: The woman.

    Raises:
        InputError: If the market is outside that setting or too large, or a name is unknown.

    >>> market = Market({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
    >>> published_edge(market, "b", "x").pairs
    [('a', 'y'), ('b', 'x')]
    """
    for goal in GOALS:
        witness = Reduction(market, goal).witness(left, right)
        if witness is not None:
            return witness
    return None


def published_edges(market: Market) -> list[Edge]:
    """Every popular edge, in the order of the men and their lists. It takes `O(n·(|C|+1)·E)`.

    Args:
        market: A market in the paper's setting.

    Raises:
        InputError: If the market is outside that setting or too large.

    >>> market = Market({"a": ["x"], "b": ["x"]}, {"x": ["a", "b"]})
    >>> published_edges(market)
    [('a', 'x')]
    """
    # G″ is the larger, so a market that is past the limit is refused before any work.
    found = {edge for goal in reversed(GOALS) for edge in Reduction(market, goal).edges()}
    return [(m, w) for m, listed in market.left.preferences.items() for w in listed if (m, w) in found]
