"""What the applicants could gain: with nobody worse off, in a vote of their own, and at the ceiling.

All go by the ranks as submitted. docs/theory.md defines them.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._base import progress
from .._base.lazy import remembered
from .._model.ceiling import Ceiling, measured
from .._model.graph import Ints, Mask, owners, starts, where
from .criteria import Criterion, for_ranks
from .layout import Arcs, by_name
from .narrowing import narrow
from .solution import Solution


class Gains(NamedTuple):
    """Who could gain in a feasible matching that leaves no applicant worse off."""

    #: Their sorted numbers.
    gainers: Ints
    #: The sorted left slots of one such matching, in which one of them gains. None if nobody can.
    better: Ints | None


class _Ladders(NamedTuple):
    """The feasible matchings as flows, which climb from each applicant's worst tier to their best.

    The arc into a tier, a *rung*, carries their partners of that rank or better. The rungs are the last arcs.
    """

    arcs: Arcs
    #: Each arc's flow in the matching that is asked about.
    flow: Ints
    #: The market's left slot of each pair's arc, and the applicant of each rung.
    slots: Ints
    climber: Ints

    @property
    def rungs(self) -> slice:
        return slice(len(self.flow) - len(self.climber), None)

    @property
    def nodes(self) -> int:
        return len(self.flow) - len(self.slots) + 1

    def matching(self, flow: Ints) -> Ints:
        return np.sort(self.slots[flow[: len(self.slots)] > 0])


@remembered
def gains_of(solution: Solution) -> Gains:
    """An applicant gains if a rung of theirs can carry more, while no rung carries less."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    progress.report("finding who could gain")
    ladders = _ladders(solution)
    arcs, rungs = ladders.arcs, ladders.rungs
    least = arcs.minimum.copy()
    least[rungs] = ladders.flow[rungs]
    flow = _nobody_worse_off(ladders, least)
    if flow is None:
        return Gains(solution.slots[:0], None)

    up, down = where(flow < arcs.capacity), where(flow > least)
    ends = np.concatenate([arcs.tail[up], arcs.head[down]]), np.concatenate([arcs.head[up], arcs.tail[down]])
    residual = coo_array((np.ones(len(ends[0]), np.bool_), ends), shape=(ladders.nodes,) * 2).tocsr()
    _, component = connected_components(residual, connection="strong")
    has_risen = flow[rungs] > least[rungs]
    may_rise = component[arcs.tail[rungs]] == component[arcs.head[rungs]]
    gainers = np.unique(ladders.climber[has_risen | may_rise])
    if not len(gainers):
        return Gains(gainers, None)
    if not has_risen.any():
        flow = _round_a_cycle(ladders, flow, residual, rungs.start + int(may_rise.argmax()))
    return Gains(gainers, ladders.matching(flow))


def _ladders(solution: Solution) -> _Ladders:
    indexed, reduced, s = solution.indexed, solution.problem.feasible, solution.indexed.choosers
    parts = zip(reduced.graph.quotas, indexed.graph.held(reduced.forced), strict=True)
    whole = indexed.graph.with_quotas([(most + taken, least + taken) for (most, least), taken in parts])
    graph, slots, ids = by_name(indexed, whole)
    if s:
        graph, slots = graph.swapped(), slots[graph.swapped().mirror()]
    is_held = _among(slots, solution.slots)
    arcs = Arcs.of(graph).through_one_hub()
    flow = arcs.carrying(graph, where(is_held))[:-1]
    arcs.minimum[: graph.pairs] = _among(slots, reduced.forced)
    arcs.capacity[: graph.pairs] = arcs.minimum[: graph.pairs] | _among(slots, reduced.open_pairs)

    owner, ranks = owners(graph.left.start), indexed.ranks(s, slots)
    ends_a_list = np.diff(owner, append=-1) != 0
    ends_a_tier = ends_a_list | (np.diff(ranks, append=-1) != 0)
    last, first_node = where(ends_a_tier), len(flow) - graph.pairs + 1
    node = first_node + np.arange(len(last), dtype=np.int32)
    below = np.where(ends_a_list[last], arcs.tail[last], node + 1)
    arcs.tail[: graph.pairs] = first_node + starts(ends_a_tier)[:-1]
    rungs = below, node, np.zeros_like(node), np.full_like(node, graph.pairs + 1)
    held_before = starts(is_held)
    carried = held_before[last + 1] - held_before[graph.left.start[owner[last]]]
    every = Arcs(*(np.concatenate(both) for both in zip(arcs, rungs, strict=True)))
    return _Ladders(every, np.concatenate([flow, carried]), slots, ids[s][owner[last]])


def _among(slots: Ints, some: Ints) -> Mask:
    return np.isin(slots, some, kind="table")


def _nobody_worse_off(ladders: _Ladders, least: Ints) -> Ints | None:
    """A feasible flow that is nowhere below `least`, if there is one: the matching's own if it can be."""
    arcs, flow = ladders.arcs, ladders.flow
    if ((flow < least) | (flow > arcs.capacity)).any():
        free, prices = np.zeros(len(flow), np.int64), np.zeros(ladders.nodes, np.int64)
        wished = arcs._replace(minimum=least)
        flow, _ = wished.network(arcs.minimum, free, flow, prices, 1, "finding who could gain").solve()
    return flow if (flow >= least).all() else None


def _round_a_cycle(ladders: _Ladders, flow: Ints, residual: Any, rung: int) -> Ints:
    """The flow on the pairs, once a unit has gone round the shortest cycle through this rung."""
    from scipy.sparse.csgraph import breadth_first_order

    arcs, pairs = ladders.arcs, len(ladders.slots)
    _, before = breadth_first_order(residual, arcs.head[rung])
    came_from, node = np.full(ladders.nodes, -1), arcs.tail[rung]
    while node != arcs.head[rung]:
        came_from[node] = before[node]
        node = before[node]
    tail, head = arcs.tail[:pairs], arcs.head[:pairs]
    moved: Ints = flow[:pairs] + (came_from[head] == tail) - (came_from[tail] == head)
    return moved


@remembered
def applicants_margin(solution: Solution) -> int | None:
    """The most net votes by which a feasible matching beats it, if only the left votes, and equals abstain.

    None where some have several seats.
    """
    indexed = solution.indexed
    if indexed.has_seats(0):
        return None
    ranks, owner = indexed.ranks(0), owners(indexed.graph.left.start)
    now = np.zeros(indexed.graph.left.size, np.int64)
    now[solution.ids[0]] = ranks[solution.slots]
    # Whoever is placed now votes against being left out, so a pair is worth one more to them than its vote.
    worth = np.where(now[owner] == 0, 1, 1 + np.sign(now[owner] - ranks))
    votes = Criterion("votes", (-worth).__getitem__, size_is_fixed=False)
    strongest = narrow(indexed, solution.problem.feasible, [votes]).slots
    return max(int(worth[strongest].sum()) - len(solution), 0)


@remembered
def ceiling_of(solution: Solution) -> Ceiling | None:
    """Its own ceiling, or else the left's by mean rank. None if it is not feasible."""
    if solution.ceiling is not None:
        return solution.ceiling
    problem, indexed = solution.problem, solution.indexed
    if not problem.feasible.admits(solution.slots):
        return None
    best = narrow(indexed, problem.feasible, for_ranks(indexed, "mean-rank", 0)).slots
    ceiling = measured(indexed, solution.slots, best, "mean-rank", 0, optimal=False)
    return replace(ceiling, among=problem.kept_by, optimal=ceiling.gap is None and not problem.closing.doubt)
