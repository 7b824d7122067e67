"""Narrowing a market to the matchings that do best, one criterion at a time, by minimum-cost flows."""

from collections.abc import Iterable, Sequence

import numpy as np

from .._base.lazy import remembered
from .._model.graph import Ints, Longs, without
from .._model.indexed import Indexed
from .._model.proof import Prices
from .criteria import MINIMUMS, Criterion, for_ranks
from .layout import Arcs, by_name, inverse
from .reduced import Narrowing, ReducedMarket


def narrow(indexed: Indexed, reduced: ReducedMarket, criteria: Iterable[Criterion]) -> Narrowing:
    """The matchings that do best on each criterion in turn, among those that meet the minimums."""
    best = reduced.forced
    for criterion in criteria:
        if criterion.seats is not None:
            from .seats import cheapest_seats

            reduced, best = cheapest_seats(indexed, reduced, criterion.name, criterion.seats, best)
            continue
        if criterion.stricter and not criterion.stricter(without(np.sort(best), reduced.forced)).any():
            continue
        cost = criterion.of_pairs(reduced.open_pairs)
        if _is_moot(criterion, cost):
            continue
        slots, prices = _cheapest(indexed, reduced, criterion, cost, reduced.from_market(np.sort(best)))
        best = reduced.completed(slots)
        # A price above 0 fills its owner, and one below holds them at their minimum.
        quotas = [
            (np.where(y < 0, least, most), np.where(y > 0, most, least))
            for (most, least), y in zip(reduced.graph.quotas, prices.values, strict=True)
        ]
        reduced = reduced.priced(prices, cost, quotas)
    return Narrowing(reduced, np.sort(best))


@remembered
def best_of_all(indexed: Indexed, objective: str, s: int) -> Narrowing:
    """The matchings with the best ranks for side `s`, where only the lists and the capacities bind."""
    return narrow(indexed, ReducedMarket(indexed.graph), for_ranks(indexed, objective, s))


def closest_to_minimums(indexed: Indexed, reduced: ReducedMarket, floors: Sequence[Ints]) -> Narrowing:
    """The matchings that miss the fewest seats. The `floors` of the minimums must be met."""
    cost = MINIMUMS.of_pairs(reduced.open_pairs)
    slots, prices = _cheapest(indexed, reduced, MINIMUMS, cost, reduced.forced[:0], floors)
    # A price of -1 allows the minimum or less, and a lower one only the floor.
    quotas = [
        (np.select([y < -1, y == -1], [floor, least], most), np.select([y < 0, y == 0], [floor, least], most))
        for (most, least), floor, y in zip(reduced.graph.quotas, floors, prices.values, strict=True)
    ]
    return Narrowing(reduced.priced(prices, cost, quotas), reduced.completed(slots))


def _is_moot(criterion: Criterion, cost: Longs) -> bool:
    """Whether these costs of the open pairs cannot tell apart the matchings that are still in the running."""
    return not cost.any() or (criterion.size_is_fixed and cost.min() == cost.max())


def _cheapest(
    indexed: Indexed,
    reduced: ReducedMarket,
    criterion: Criterion,
    cost: Longs,
    start: Ints,
    floors: Sequence[Ints] | None = None,
) -> tuple[Ints, Prices]:
    """The cheapest matching, and its prices. With `floors`, each other seat below a minimum costs 1."""
    graph, slots, ids = layout = by_name(indexed, reduced.graph)
    arcs = Arcs.of(graph).through_one_hub()
    floor, stage = arcs.minimum, "finding the best ranks"
    if floors is not None:
        binding = graph.with_minimums([own[order] for own, order in zip(floors, ids, strict=True)])
        floor, stage = Arcs.of(binding).through_one_hub().minimum, "testing the minimums"
    prices = np.zeros(1 + sum(map(len, ids)), np.int64)
    prices[1 : 1 + graph.left.size] = -int(cost.min(initial=0))
    costs = np.pad(cost[slots], (0, len(floor) - graph.pairs))
    flow = arcs.carrying(graph, inverse(slots)[start])[:-1]
    flow, prices = arcs.network(floor, costs, flow, prices, 1, stage).solve()
    return layout.matching(flow), Prices(criterion.name, layout.prices(arcs, prices))
