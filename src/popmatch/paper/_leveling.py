"""The two leveling algorithms, with guards that make them stop on any matching."""

from collections.abc import Iterable, Sequence
from typing import Any

from .._api.market import Market
from .._base.errors import InputError
from .._base.words import listing, quote
from ._labels import Labelled, gain, written
from ._levels import Levels, reached_from_unmatched, spare_men


def minimal_levels(market: Market, pairs: Iterable[Sequence[Any]]) -> Levels:
    """Algorithm 1: the lowest levels that meet conditions 1 to 3, for any popular matching.

    The matching is minimal just when only critical men leave level 0. If it is not popular, an
    `InputError` says where that showed. Each sweep of the edges promotes a pair, so it takes `O(n·|C|·E)`
    at worst.

    Args:
        market: A market in the paper's setting.
        pairs: A matching of it, as `(man, woman)` pairs.

    Raises:
        InputError: If the market is outside that setting, or the pairs are no popular matching of it.

    >>> market = Market({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
    >>> minimal_levels(market, [("a", "x")])
    Levels(left={'a': 0, 'b': 0}, right={'x': 0, 'y': 0})
    """
    return algorithm_1(Labelled(market, pairs))


def dominant_levels(market: Market, pairs: Iterable[Sequence[Any]]) -> Levels:
    """Algorithm 2: as Algorithm 1, but unmatched men start at level 1.

    It ends well on the dominant matchings alone, and raises `InputError` on any other.

    Args:
        market: A market in the paper's setting.
        pairs: A matching of it, as `(man, woman)` pairs.

    >>> market = Market({"a": ["x"], "b": ["x"]}, {"x": ["a", "b"]})
    >>> dominant_levels(market, [("a", "x")])
    Levels(left={'a': 1, 'b': 1}, right={'x': 1})
    """
    return algorithm_2(Labelled(market, pairs))


def algorithm_1(g: Labelled) -> Levels:
    """The levels of a popular matching. Any other is refused, so this is also a test of popularity."""
    if left_out := [man for man in g.unmatched_men if man in g.critical]:
        raise InputError(f"the matching is not feasible: it leaves out {listing(left_out)} (critical)")
    levels = _promote(g, 0, "not popular")
    # One winning path breaks no bound on the levels: it seats an unmatched man and unseats a spare one.
    reached = reached_from_unmatched(g, levels)
    for man in spare_men(g, levels):
        if g.wife[man] in reached:
            raise InputError(
                f"the matching is not popular: it loses to the alternating path of tight edges "
                f"from an unmatched man to {quote(man)}, who is at level 1 and is not critical"
            )
    return levels


def algorithm_2(g: Labelled) -> Levels:
    """The levels of a dominant matching."""
    algorithm_1(g)
    return _promote(g, 1, "popular but not dominant")


def _promote(g: Labelled, unmatched_level: int, failure: str) -> Levels:
    levels = Levels(
        {man: 0 if man in g.wife else unmatched_level for man in g.men}, dict.fromkeys(g.women, 0)
    )
    # The three inner loops take the (+1,+1), the mixed and the (-1,-1) edges in turn.
    phases = [[edge for edge, label in g.labels.items() if gain(label) == climb] for climb in (1, 0, -1)]
    promoted = True
    while promoted:
        promoted = False
        for climb, edges in zip((1, 0, -1), phases, strict=True):
            for man, woman in edges:
                level = levels.left[man] + climb
                if levels.right[woman] >= level:
                    continue
                if obstacle := _obstacle(g, woman, level):
                    raise InputError(
                        f"the matching is {failure}: the {written(g.labels[man, woman])} edge from "
                        f"{quote(man)} would lift {quote(woman)} to level {level}, but {obstacle}"
                    )
                levels.right[woman] = levels.left[g.husband[woman]] = level
                promoted = True
    return levels


def _obstacle(g: Labelled, woman: Any, level: int) -> str | None:
    """Why no popular matching has her on this level. Each reason stands for a winning path or cycle."""
    if woman not in g.husband:
        return "she is unmatched"
    man = g.husband[woman]
    if level <= g.top_level(man, "dominant"):
        return None
    if man in g.critical:
        return f"no level is above |C|+1 = {level - 1}"
    return f"her partner {quote(man)} is not critical and cannot pass level 1"
