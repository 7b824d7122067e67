"""The votes that a matching puts on the edges outside it."""

from collections.abc import Iterable, Sequence
from typing import Any

from .._api.market import Market
from .._api.matching import Matching
from ._instance import Edge, Instance

#: The man's vote for an edge, then the woman's.
Label = tuple[int, int]


def edge_labels(market: Market, pairs: Iterable[Sequence[Any]]) -> dict[Edge, Label]:
    """The label of each edge outside the matching: the man's vote, then the woman's. It takes O(E).

    A vote is +1 from someone who is unmatched or would trade their partner for this edge, else -1.

    Args:
        market: A market in the paper's setting.
        pairs: A matching of it, as `(man, woman)` pairs.

    Raises:
        InputError: If the market is outside that setting, or the pairs are no matching of it.

    >>> market = Market({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
    >>> edge_labels(market, [("a", "x")])
    {('a', 'y'): (-1, 1), ('b', 'x'): (1, -1)}
    """
    return Labelled(market, pairs).labels


def gain(label: Label) -> int:
    """1 for (+1,+1), 0 for a mixed label and -1 for (-1,-1): the least climb from the man to the woman."""
    return sum(label) // 2


def written(label: Label) -> str:
    """`(+1,-1)`."""
    return f"({label[0]:+},{label[1]:+})"


class Labelled(Instance):
    """An instance with a matching M, and the labels that M gives."""

    def __init__(self, market: Market, pairs: Iterable[Sequence[Any]]) -> None:
        super().__init__(market)
        self.pairs = Matching(market, pairs).pairs
        self.wife = dict(self.pairs)
        self.husband = {woman: man for man, woman in self.pairs}
        self.unmatched_men = [man for man in self.men if man not in self.wife]
        matched = set(self.pairs)
        self.labels = {
            (man, woman): (
                _vote(man, woman, self.his_rank, self.wife),
                _vote(woman, man, self.her_rank, self.husband),
            )
            for man, listed in self.men.items()
            for woman in listed
            if (man, woman) not in matched
        }


def _vote(voter: Any, other: Any, rank: dict[Any, dict[Any, int]], partner: dict[Any, Any]) -> int:
    return 1 if voter not in partner or rank[voter][other] < rank[voter][partner[voter]] else -1
