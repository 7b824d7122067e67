"""Narrowing a market by costs on seats. Each seat that may be filled or empty is an arc of its own."""

import numpy as np

from .._model.graph import Ints, Longs, Mask, tally, where
from .._model.indexed import Indexed
from .._model.proof import Prices
from .criteria import Seats
from .layout import Arcs, Layout, by_name, inverse
from .reduced import Narrowing, ReducedMarket

_BITS_A_STEP = 2


def cheapest_seats(
    indexed: Indexed, reduced: ReducedMarket, name: str, seats: Seats, start: Ints
) -> Narrowing:
    """The matchings whose seats cost least. `start` is one of those that `reduced` admits."""
    most, least = map(np.concatenate, zip(*reduced.graph.quotas, strict=True))
    has_costs = tally(seats.holder, len(most)) > 0
    undecided = _undecided(seats, np.concatenate(indexed.graph.held(reduced.forced)), least, most)
    layout = by_name(indexed, reduced.graph)
    slots, values = _cheapest(layout, undecided, has_costs, reduced.from_market(np.sort(start)))

    # A seat that is cheaper than its holder's price is filled, and one that is dearer stays empty.
    # For a holder without costs, every seat is free.
    y, (holder, _, cost) = np.concatenate(values), undecided
    cheaper, no_dearer = (tally(holder[own], len(y)) for own in (cost < y[holder], cost <= y[holder]))
    new_most = np.where(has_costs, least + no_dearer, np.where(y < 0, least, most))
    new_least = np.where(has_costs, least + cheaper, np.where(y > 0, most, least))
    ends = np.cumsum([*map(len, values)])[:-1]
    quotas = list(zip(np.split(new_most, ends), np.split(new_least, ends), strict=True))
    narrower = reduced.priced(Prices(name, values), np.zeros(reduced.graph.pairs, np.int64), quotas)
    return Narrowing(narrower, reduced.completed(slots))


def _undecided(seats: Seats, taken: Ints, least: Ints, most: Ints) -> Seats:
    """The seats between each holder's minimum and capacity, numbered without those that are `taken`."""
    number = seats.number - taken[seats.holder]
    kept = (number > least[seats.holder]) & (number <= most[seats.holder])
    return Seats(seats.holder[kept], number[kept], seats.cost[kept])


def _cheapest(layout: Layout, seats: Seats, has_costs: Mask, start: Ints) -> tuple[Ints, list[Longs]]:
    """The cheapest matching and its prices. The arc of a holder with costs carries just their minimum."""
    graph = layout.graph
    arcs = Arcs.of(graph).through_one_hub()
    first = np.cumsum([0, *map(len, layout.ids)])
    arc_of = graph.pairs + np.concatenate(
        [n + inverse(ids) for n, ids in zip(first, layout.ids, strict=False)]
    )
    order = np.argsort(arc_of[seats.holder], kind="stable")
    beside, number, cost = arc_of[seats.holder[order]], seats.number[order], seats.cost[order]

    carried, room = arcs.carrying(graph, inverse(layout.slots)[start])[:-1], arcs.capacity.copy()
    room[arc_of[has_costs]] = arcs.minimum[arc_of[has_costs]]
    flow = np.concatenate([np.minimum(carried, room), number <= carried[beside]], dtype=np.int32)
    tail, head = (np.concatenate([ends, ends[beside]]) for ends in (arcs.tail, arcs.head))
    floor, room = np.pad(arcs.minimum, (0, len(cost))), np.pad(room, (0, len(cost)), constant_values=1)
    every = Arcs(tail, head, floor, room)
    flow, prices = _by_scaling(every, np.pad(cost, (len(arcs.tail), 0)), flow, 1 + first[-1])
    return layout.matching(flow), layout.prices(arcs, prices)


def _by_scaling(arcs: Arcs, cost: Longs, flow: Ints, nodes: int) -> tuple[Ints, Longs]:
    """The cheapest flow and its prices, from a `flow` that is within the bounds.

    A flow takes a round for each different cost that it meets, and seats have thousands. So the leading
    bits of the costs are settled first, and a few more at each step. An empty arc that was too dear at one
    step sits out the later ones, and comes back only if the final prices show that it would pay.
    """
    prices, kept = np.zeros(nodes, np.int64), where(arcs.capacity > 0)

    def solve(shift: int) -> Longs:
        """Mend the flow on the arcs that are kept, and return their reduced costs."""
        some, coarse = Arcs(*(column[kept] for column in arcs)), cost[kept] >> shift
        network = some.network(some.minimum, coarse, flow[kept], prices, 1, "evening the loads")
        flow[kept], prices[:] = network.solve()
        return coarse + prices[some.tail] - prices[some.head]

    bits = int(cost.max(initial=1)).bit_length()
    for shift in reversed(range(0, bits, _BITS_A_STEP)):
        prices <<= _BITS_A_STEP
        reduced = solve(shift)
        kept = kept[(reduced <= 0) | (flow[kept] > 0)]
    if ((cost + prices[arcs.tail] < prices[arcs.head]) & (flow < arcs.capacity)).any():
        kept = where(arcs.capacity > 0)
        solve(0)
    return flow, prices
