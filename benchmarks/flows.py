"""Other solvers on the same markets: two minimum-cost flows, and an integer program."""

from collections.abc import Callable
from importlib.util import find_spec

import numpy as np

import popmatch as pm
from popmatch._api.market import indexed_of
from popmatch._model.graph import owners

Flow = Callable[[pm.Market], tuple[int, int]]


def _network(market: pm.Market) -> tuple[np.ndarray, ...]:
    """Tails, heads, capacities, costs and supplies. Each applicant sends a unit to the last node."""
    left, right = indexed_of(market).graph
    sink = left.size + right.size
    return (
        np.append(owners(left.start), np.arange(left.size, sink)),
        np.append(left.size + left.partner, np.full(right.size, sink)),
        np.append(np.ones(market.pair_count, np.int64), right.capacity),
        np.append(indexed_of(market).ranks(0), np.zeros(right.size, np.int64)),
        np.concatenate([np.ones(left.size, np.int64), np.zeros(right.size, np.int64), [-left.size]]),
    )


def _ortools(market: pm.Market) -> tuple[int, int]:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    *arcs, supply = _network(market)
    flow = SimpleMinCostFlow()
    flow.add_arcs_with_capacity_and_unit_cost(*arcs)
    flow.set_nodes_supplies(np.arange(len(supply)), supply)
    flow.solve_max_flow_with_min_cost()
    return flow.maximum_flow(), flow.optimal_cost()


def _pylmcf(market: pm.Market) -> tuple[int, int]:
    from pylmcf import Graph

    tail, head, capacity, cost, supply = _network(market)
    # It must route all of the supply, so each applicant gets a dear way round.
    count, dear = len(market.left), len(market.left) * int(cost.max())
    tail, head = np.append(tail, np.arange(count)), np.append(head, np.full(count, len(supply) - 1))
    order = np.lexsort((head, tail))
    graph = Graph(len(supply), tail[order].astype(np.int32), head[order].astype(np.int32))
    graph.set_node_supply(supply)
    graph.set_edge_capacities(np.append(capacity, np.ones(count, np.int64))[order])
    graph.set_edge_costs(np.append(cost, np.full(count, dear))[order])
    graph.solve()
    unplaced, rank_sum = divmod(graph.total_cost(), dear)
    return count - unplaced, rank_sum


def installed() -> dict[str, Flow]:
    """The libraries at hand. Each gives the most pairs, and the least sum of ranks with that many."""
    return {name: flow for name, flow in (("ortools", _ortools), ("pylmcf", _pylmcf)) if find_spec(name)}


def largest_stable(market: pm.Market, seconds: float) -> tuple[int | None, int | None]:
    """The largest stable matching that HiGHS finds in this time, and the bound that it proves.

    There is a variable for each pair, and for each tier of a place one that says whether the place goes
    down that far. Its last tier is an empty seat.
    """
    from scipy.optimize import LinearConstraint, milp
    from scipy.sparse import coo_array

    left, right = (
        {who: [x if isinstance(x, list) else [x] for x in listed] for who, listed in side.preferences.items()}
        for side in (market.left, market.right)
    )
    taken = {pair: i for i, pair in enumerate((a, b) for a in left for tier in left[a] for b in tier)}
    rows: list[tuple[dict[int, int], int]] = []  # The terms of a sum, and the most that it may be.
    as_good = {}
    for a, tiers in left.items():
        so_far: dict[int, int] = {}
        for tier in tiers:
            so_far = so_far | {taken[a, b]: -1 for b in tier}
            as_good |= {(a, b): so_far for b in tier}
        rows.append((dict.fromkeys(so_far, 1), 1))
    reached = len(taken)
    for b, tiers in right.items():
        for tier in tiers:
            rows.append(({reached + 1: 1, reached: -1}, 0))
            rows += [({taken[a, b]: 1, reached: -1}, 0) for a in tier]
            rows += [({reached + 1: 1} | as_good[a, b], 0) for a in tier]
            reached += 1
        held, seats = [taken[a, b] for tier in tiers for a in tier], market.right.capacity[b]
        rows += [(dict.fromkeys(held, 1), seats), (dict.fromkeys(held, -1) | {reached: -seats}, -seats)]
        reached += 1
    row, column, factor = zip(
        *((i, *x) for i, (terms, _) in enumerate(rows) for x in terms.items()), strict=True
    )
    result = milp(
        np.where(np.arange(reached) < len(taken), -1, 0),
        constraints=LinearConstraint(coo_array((factor, (row, column))), ub=[most for _, most in rows]),
        integrality=1,
        bounds=(0, 1),
        options={"time_limit": seconds},
    )
    return (None, None) if result.x is None else (round(-result.fun), int(1e-6 - result.mip_dual_bound))
