"""What is left to decide in a market, once some of its pairs are settled."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._model.graph import Graph, Ints, Longs, Mask, Part, where
from .._model.indexed import Indexed
from .._model.proof import Bottleneck, Prices


class ReducedMarket(NamedTuple):
    """A market without its settled pairs, and with the quotas that those leave."""

    graph: Graph
    #: The market's left slot for each left slot here. None when they are the same.
    origin: Ints | None = None
    #: The market's left slots of the removed pairs that are in every feasible matching.
    forced: Ints = np.zeros(0, np.int32)
    #: Why the pairs are settled: minimums that cannot be met, and each criterion in turn.
    bottlenecks: tuple[Bottleneck | None, Bottleneck | None] = (None, None)
    prices: tuple[Prices, ...] = ()
    #: The seats by which every feasible matching misses the minimums.
    shortfall: int = 0

    @property
    def open_pairs(self) -> Ints:
        """The market's left slot for each left slot here."""
        return np.arange(self.graph.pairs, dtype=np.int32) if self.origin is None else self.origin

    def in_market(self, slots: Ints) -> Ints:
        """The market's slots for these slots."""
        return slots if self.origin is None else self.origin[slots]

    def completed(self, slots: Ints) -> Ints:
        """The sorted market slots of these pairs together with the forced ones."""
        return np.sort(np.concatenate([self.in_market(slots), self.forced]))

    def from_market(self, slots: Ints) -> Ints:
        """The sorted slots here of those sorted market slots that were not removed."""
        return slots if self.origin is None else where(np.isin(self.origin, slots, kind="table"))

    def ranks(self, indexed: Indexed) -> tuple[Ints, Ints]:
        """For each side's own slots here, which choice each was in the submitted list."""
        pairs = self.open_pairs
        return indexed.ranks(0, pairs), indexed.ranks(1, pairs[self.graph.swapped().mirror()])

    def admits(self, slots: Ints) -> bool:
        """Whether the matching at these sorted market slots is one of the feasible ones here."""
        own = self.from_market(slots)
        return np.array_equal(self.completed(own), slots) and all(
            ((minimum <= held) & (held <= capacity)).all()
            for held, (capacity, minimum) in zip(self.graph.held(own), self.graph.quotas, strict=True)
        )

    def with_quotas(self, quotas: Sequence[tuple[Ints, Ints]]) -> "ReducedMarket":
        return self._replace(graph=self.graph.with_quotas(quotas))

    def without_minimums(self) -> "ReducedMarket":
        """The market as a stable matching sees it."""
        return self.with_quotas([(most, np.zeros_like(least)) for most, least in self.graph.quotas])

    def without(self, removed: Mask) -> "ReducedMarket":
        """The market in which these pairs are in no matching."""
        return self.settling(np.zeros_like(removed), removed)

    def settling(self, forced: Mask, removed: Mask) -> "ReducedMarket":
        """The market without these pairs. The `forced` take their seats, and count towards the minimums."""
        taken = zip(self.graph.held(where(forced)), self.graph.quotas, strict=True)
        graph = self.graph.with_quotas([(most - n, np.maximum(least - n, 0)) for n, (most, least) in taken])
        rest = self._replace(graph=graph, forced=np.concatenate([self.forced, self.in_market(where(forced))]))
        keep = ~(forced | removed)
        if keep.all():
            return rest
        return rest._replace(graph=graph.keeping(keep), origin=self.in_market(where(keep)))

    def cut(self, bottlenecks: tuple[Bottleneck | None, Bottleneck | None]) -> "ReducedMarket":
        """The market of the matchings that miss the minimums by just what the bottlenecks account for."""
        graph = self.graph
        capacity, minimum = [h.capacity.copy() for h in graph], [h.minimum.copy() for h in graph]
        forced, removed = np.zeros((2, graph.pairs), np.bool_)
        for s, bottleneck in enumerate(bottlenecks):
            if bottleneck is not None:
                crowded, scarce = bottleneck
                capacity[s][crowded], minimum[s][crowded] = graph[s].minimum[crowded], 0
                minimum[1 - s][scarce] = graph[1 - s].capacity[scarce]
                has_crowded, has_scarce = graph.by_pair(s, crowded), graph.by_pair(1 - s, scarce)
                forced |= has_crowded & ~has_scarce
                removed |= has_scarce & ~has_crowded
        rest = self.with_quotas(list(zip(capacity, minimum, strict=True)))
        return rest._replace(bottlenecks=bottlenecks).settling(forced, removed)

    def priced(self, prices: Prices, cost: Longs, quotas: Sequence[tuple[Ints, Ints]]) -> "ReducedMarket":
        """The market of the matchings that the prices prove cheapest, by complementary slackness.

        `quotas` are those that the prices leave. A pair whose `cost` and prices add up to less than 0 is in
        all of those matchings, and one that comes to more is in none.
        """
        left, right = self.graph
        place = prices.values[Part.RIGHT]
        if right.groups is not None:
            place = place + np.append(prices.values[Part.GROUPS], 0)[right.groups.of]
        total = cost + np.repeat(prices.values[Part.LEFT], np.diff(left.start)) + place[left.partner]
        return self.with_quotas(quotas)._replace(prices=(*self.prices, prices)).settling(total < 0, total > 0)

    def reordered(self, orders: tuple[Ints, Ints]) -> "ReducedMarket":
        """The market with each side's slots in these orders, which move a pair only within its list."""
        graph = self.graph.reordered(0, orders[0]).reordered(1, orders[1])
        return self._replace(graph=graph, origin=self.in_market(orders[0]))


class Narrowing(NamedTuple):
    """A reduced market, and the market's sorted left slots of one of its feasible matchings."""

    reduced: ReducedMarket
    slots: Ints
