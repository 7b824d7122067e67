"""The reductions from G to the marriage instances G′ and G″, and the maps between their matchings."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .._api.market import Market, require_market
from .._api.matching import Matching
from .._base.errors import InputError, require_option
from .._base.words import quote, show, suggestion
from ._instance import GOALS, Edge, Instance
from ._labels import Labelled
from ._leveling import algorithm_1, algorithm_2
from ._levels import Levels, spare_men
from ._stable_edges import StableEdges

#: The most acceptable pairs that G′ or G″ may have. Each has about |C| times as many as the market.
MAX_REDUCED_PAIRS = 500_000

_GRAPH = {"minimal": "G'", "dominant": "G''"}


@dataclass(frozen=True)
class Copy:
    """The copy of a man at one level. It prints as `man^level`."""

    man: Hashable
    level: int

    def __str__(self) -> str:
        return f"{show(self.man)}^{self.level}"


@dataclass(frozen=True)
class Dummy:
    """The dummy woman between a man's copies at `level - 1` and `level`. It prints as `d(man)^level`."""

    man: Hashable
    level: int
    #: Above 0 only when the market itself has dummies for women, to keep the new ones apart from those.
    generation: int = field(default=0, repr=False)

    def __str__(self) -> str:
        return "d" + "'" * self.generation + f"({show(self.man)})^{self.level}"


class Reduction:
    """G′ for the goal `"minimal"`, or G″ for `"dominant"`, written out in full as `market`.

    Its men are `Copy` objects, and its women are the original ones and `Dummy` objects. It has no critical
    nodes, and its stable matchings map onto the original's minimal or dominant matchings. Past
    `MAX_REDUCED_PAIRS` it raises `InputError` before any copy is made.

    >>> from popmatch import solve
    >>> market = Market({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
    >>> reduction = Reduction(market, "dominant")
    >>> print(*reduction.market.right.preferences["x"])
    a^1 b^1 a^0 b^0
    >>> reduction.image(solve(reduction.market, goal="stable")).pairs
    [('a', 'y'), ('b', 'x')]
    """

    def __init__(self, market: Market, goal: str) -> None:
        require_option("goal", goal, GOALS)
        require_market(market)
        _require_size(goal, market.pair_count, "at least ")
        g = Instance(market)
        top = {man: g.top_level(man, goal) for man in g.men}
        _require_size(goal, sum((top[man] + 1) * len(g.men[man]) + 2 * top[man] for man in g.men))

        generation = 1 + max((w.generation for w in g.women if isinstance(w, Dummy)), default=-1)
        self._copies = {man: [Copy(man, i) for i in range(top[man] + 1)] for man in g.men}
        self._dummies = {man: [Dummy(man, i + 1, generation) for i in range(top[man])] for man in g.men}
        men, women = {}, {}
        for woman, listed in g.women.items():
            # The sort is stable, so her own order holds within each level.
            women[woman] = sorted((c for man in listed for c in self._copies[man]), key=lambda c: -c.level)
        for man, listed in g.men.items():
            copies, dummies = self._copies[man], self._dummies[man]
            for i, copy in enumerate(copies):
                below, above = dummies[max(i - 1, 0) : i], dummies[i : i + 1]
                men[copy] = below + listed + above
            for i, dummy in enumerate(dummies):
                women[dummy] = copies[i : i + 2]

        #: G, the market that was reduced.
        self.original = market
        #: `"minimal"` or `"dominant"`.
        self.goal = goal
        #: G′ or G″.
        self.market = Market(men, women)

    def image(self, stable: Iterable[Sequence[Any]]) -> Matching:
        """The matching of G that a stable matching stands for: drop the dummies and forget the levels."""
        return self._image(self._require_stable(stable).pairs)

    def levels(self, stable: Iterable[Sequence[Any]]) -> Levels:
        """The levels that a stable matching gives its image. A man's is that of his copy with no dummy."""
        reduced, women = self._require_stable(stable), self.original.right.preferences
        return Levels(
            {c.man: c.level for c in reduced.men if c not in reduced.wife or reduced.wife[c] in women},
            {w: reduced.husband[w].level if w in reduced.husband else 0 for w in women},
        )

    def preimage(self, pairs: Iterable[Sequence[Any]]) -> Matching:
        """A stable matching whose image is this minimal (for G′) or dominant (for G″) matching of G.

        Args:
            pairs: That matching, as `(man, woman)` pairs.

        Raises:
            InputError: If the matching does not meet the goal of this reduction.
        """
        g = Labelled(self.original, pairs)
        levels = algorithm_1(g) if self.goal == "minimal" else algorithm_2(g)
        if self.goal == "minimal" and (spare := spare_men(g, levels)):
            raise InputError(
                f"the matching is popular but not minimal: {quote(spare[0])} is at level 1 "
                f"and is not critical, so G' has no copy of him there"
            )
        stable: list[Edge] = []
        for man, copies in self._copies.items():
            i = levels.left[man]
            if man in g.wife:
                stable.append((copies[i], g.wife[man]))
            # Each lower copy takes the dummy above it, and each higher copy the dummy below it.
            stable += zip(copies[:i] + copies[i + 1 :], self._dummies[man], strict=True)
        return Matching(self.market, stable)

    def edges(self) -> list[Edge]:
        """The edges of G that have a stable copy. It walks G′ or G″ at most once for each woman."""
        found = {(c.man, w) for w in self.original.right.names for c in self._stable_edges.partners(w)}
        lists = self.original.left.preferences
        return [(man, woman) for man, listed in lists.items() for woman in listed if (man, woman) in found]

    def witness(self, left: Hashable, right: Hashable) -> Matching | None:
        """The image of a stable matching that holds a copy of this edge, or None if no copy is stable.

        Args:
            left: The man.
            right: The woman.

        Raises:
            InputError: If a name is unknown.
        """
        _require_names(self.original, left, right)
        stable = self._stable_edges.matching_with(set(self._copies[left]), right)
        return None if stable is None else self._image(stable)

    def __repr__(self) -> str:
        return f"<Reduction to {_GRAPH[self.goal]}: {self.market!r}>"

    @cached_property
    def _stable_edges(self) -> StableEdges:
        return StableEdges(self.market)

    def _image(self, stable: list[Edge]) -> Matching:
        women = self.original.right.preferences
        return Matching(self.original, [(copy.man, woman) for copy, woman in stable if woman in women])

    def _require_stable(self, pairs: Iterable[Sequence[Any]]) -> Labelled:
        reduced = Labelled(self.market, pairs)
        for (copy, woman), label in reduced.labels.items():
            if label == (1, 1):
                raise InputError(
                    f"the matching is not stable in {_GRAPH[self.goal]}: {copy} and {show(woman)} block it"
                )
        return reduced


def _require_size(goal: str, pairs: int, bound: str = "") -> None:
    if pairs > MAX_REDUCED_PAIRS:
        raise InputError(
            f"this market is too large for the paper's reductions: {_GRAPH[goal]} would have "
            f"{bound}{pairs:,} pairs, and the limit is {MAX_REDUCED_PAIRS:,}; "
            f"`popmatch edges` and `popular_edges` find the same edges without it"
        )


def _require_names(market: Market, left: Hashable, right: Hashable) -> None:
    faults = [
        f"{quote(name)} is not on the {side} side{suggestion(name, names)}"
        for side, names, name in (("left", market.left.names, left), ("right", market.right.names, right))
        if name not in names
    ]
    if faults:
        raise InputError(faults)
