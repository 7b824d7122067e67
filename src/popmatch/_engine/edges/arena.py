"""The open pairs of a problem, numbered by name, with the tiers by which everyone votes."""

from typing import NamedTuple

import numpy as np

from ..._base.lazy import remembered
from ..._model.graph import Graph, Ints, where
from ..challenge import Challenge
from ..layout import Arcs, by_name
from ..problem import Problem
from ..reduced import ReducedMarket
from ..ties import favouring


class Arena(NamedTuple):
    """A pruned market, turned so that its left has one seat each where that can be."""

    graph: Graph
    #: For each side's own slots, a number that is less for a better partner and equal in a tie. The places
    #: of a group share one scale.
    tiers: tuple[Ints, Ints]
    #: The market's left slot for each left slot here, and those of the pairs in every feasible matching.
    origin: Ints
    forced: Ints
    #: The sorted slots of one feasible matching.
    feasible: Ints

    @property
    def has_groups(self) -> bool:
        return self.graph.right.groups is not None

    def steady_counts(self) -> list[Ints]:
        """For each `Part`, the number of pairs that each holder has in every feasible matching, or -1."""
        arcs = Arcs.of(self.graph).through_one_hub()
        flow = arcs.carrying(self.graph, self.feasible)[:-1]
        up, down = flow < arcs.capacity, flow > arcs.minimum
        steady = np.where((up | down) & arcs.inside_components(up, down), -1, flow)
        sizes = [self.graph.pairs, *(len(capacity) for capacity, _ in self.graph.quotas)]
        return np.split(steady, np.cumsum(sizes)[:-1])[1:]

    def slots_of(self, market_slots: Ints) -> Ints:
        """The sorted slots here of those pairs of the market that are open."""
        return where(np.isin(self.origin, market_slots, kind="table"))

    def in_market(self, slots: Ints) -> Ints:
        """The sorted market slots of these pairs together with the forced ones."""
        return np.sort(np.concatenate([self.origin[slots], self.forced]))

    def favouring(self, slots: Ints) -> ReducedMarket:
        """The strict market in which these pairs are first in their tiers."""
        return favouring(ReducedMarket(self.graph), slots, self.tiers)

    def challenge(self, slots: Ints) -> Challenge:
        """The tests that `check` gives the matching at these sorted slots."""
        return Challenge(self.favouring(slots), slots)


@remembered
def arena_of(problem: Problem) -> Arena:
    indexed, pruned = problem.indexed, problem.pruned
    graph, slots, _ = by_name(indexed, pruned.graph)
    origin = pruned.in_market(slots)
    mirror = graph.swapped().mirror()
    tiers = indexed.standing(0, origin), indexed.standing(1, indexed.graph.mirror(origin[mirror]))
    several = [half.capacity.max(initial=0) > 1 for half in graph]
    if several[0] and not several[1] and graph.right.groups is None:
        graph, tiers, origin = graph.swapped(), (tiers[1], tiers[0]), origin[mirror]
    feasible = where(np.isin(origin, problem.narrowed.slots, kind="table"))
    return Arena(graph, tiers, origin, pruned.forced, feasible)
