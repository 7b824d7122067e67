"""The stable edge problem, in a marriage instance with no critical nodes."""

from collections.abc import Iterator
from typing import Any

from .._api.market import Market
from ._instance import Edge

_NOBODY = -1


class StableEdges:
    """Lists the stable partners of any woman in O(E), by breaking her marriage again and again.

    Start from the stable matching that is best for the men. She sends her husband away, and from then on
    takes only a better one. The proposals that follow either bring her one, which gives the next stable
    matching in which her partner differs, or would change who is matched, which no stable matching does.
    """

    def __init__(self, market: Market) -> None:
        # Numbers stand for the names, because the same lists are walked once for each woman.
        self._men, self._women = market.left.names, market.right.names
        his_number = {man: m for m, man in enumerate(self._men)}
        self._her_number = {woman: w for w, woman in enumerate(self._women)}
        self._lists = [[self._her_number[w] for w in listed] for listed in market.left.preferences.values()]
        self._rank = [
            {his_number[man]: rank for rank, man in enumerate(listed)}
            for listed in market.right.preferences.values()
        ]
        self._husband, self._asked = [_NOBODY] * len(self._women), [0] * len(self._men)
        for m in range(len(self._men)):
            self._propose(m, self._husband, self._asked, _NOBODY)

    def partners(self, woman: Any) -> list[Any]:
        """The men whom she has in some stable matching, her worst first."""
        w = self._her_number[woman]
        return [self._men[husband[w]] for husband in self._matchings(w)]

    def matching_with(self, men: set[Any], woman: Any) -> list[Edge] | None:
        """A stable matching that gives her one of these men, if there is any."""
        w = self._her_number[woman]
        for husband in self._matchings(w):
            if self._men[husband[w]] in men:
                return [(self._men[m], self._women[v]) for v, m in enumerate(husband) if m != _NOBODY]
        return None

    def _matchings(self, w: int) -> Iterator[list[int]]:
        """One stable matching for each of her stable partners. The same list is reused for all."""
        husband, asked = self._husband.copy(), self._asked.copy()
        stable = husband[w] != _NOBODY
        while stable:
            yield husband
            stable = self._propose(husband[w], husband, asked, w)

    def _propose(self, m: int, husband: list[int], asked: list[int], goal: int) -> bool:
        """Let `m` propose, then whoever he displaces, and so on. True if it ends with `goal` accepting."""
        lists, rank = self._lists, self._rank
        while asked[m] < len(lists[m]):
            w = lists[m][asked[m]]
            asked[m] += 1
            rival = husband[w]
            if rival == _NOBODY or rank[w][m] < rank[w][rival]:
                husband[w], m = m, rival
                if rival == _NOBODY or w == goal:
                    return w == goal
        return False
