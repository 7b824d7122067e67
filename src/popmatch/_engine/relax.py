"""Minimums that cannot all be met, and pairs that are in no feasible matching."""

import numpy as np

from .._base import progress
from .._model.graph import Graph, Ints, Mask, where
from .._model.proof import Bottleneck
from .kernels.fill import fill
from .reduced import Narrowing, ReducedMarket


def relaxed_by_cuts(reduced: ReducedMarket) -> Narrowing:
    """The matchings that miss the fewest seats, by a maximum flow for each side. This cannot take groups."""
    graph = reduced.graph
    used = [np.zeros(graph.pairs, np.bool_) for _ in graph]
    counts = [np.zeros(half.size, np.int32) for half in graph]
    found: list[Bottleneck | None] = []
    for s, t in ((0, 1), (1, 0)):
        tick = progress.ticker("testing the minimums")
        crowded, scarce = fill(graph[s], graph[t], used[s], used[t], counts[s], counts[t], tick)
        found.append(Bottleneck(crowded, scarce) if crowded.any() else None)
    shortfall = sum(int(np.maximum(h.minimum - n, 0).sum()) for h, n in zip(graph, counts, strict=True))
    slots = reduced.completed(where(used[0]))
    if shortfall:
        reduced = reduced.cut((found[0], found[1]))._replace(shortfall=shortfall)
    return Narrowing(reduced, slots)


def prune(narrowing: Narrowing) -> ReducedMarket:
    """The market without the pairs that are in no feasible matching."""
    reduced, feasible = narrowing.reduced, narrowing.reduced.from_market(narrowing.slots)
    unusable = ~on_cycles(reduced.graph, feasible)[0]
    unusable[feasible] = False
    return reduced.without(unusable)


def on_cycles(graph: Graph, feasible: Ints) -> list[Mask]:
    """Given one feasible matching: which pairs another may add, and who may have fewer partners in another.

    Either lies on a cycle of the residual graph, where a hub stands for taking an empty seat and for giving
    up a seat above the minimum. The masks are for the pairs, and then in the order of `graph.quotas`.
    """
    progress.report("finding the pairs that the minimums rule out")
    from .layout import Arcs

    arcs = Arcs.of(graph).through_one_hub()
    flow = arcs.carrying(graph, feasible)[:-1]
    up, down = flow < arcs.capacity, flow > arcs.minimum
    inside = arcs.inside_components(up, down)
    inside[graph.pairs :] &= down[graph.pairs :]
    return np.split(inside, np.cumsum([graph.pairs, *(len(most) for most, _ in graph.quotas)])[:-1])
