"""A market as a network, numbered by name, so that the order of the rows cannot pick among equal flows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base import progress
from .._model.graph import Graph, Half, Ints, Longs, Mask, owners, starts, where
from .._model.indexed import Indexed
from .flows.network import Network


class Layout(NamedTuple):
    """A graph under new numbers, in which the places of a group are consecutive."""

    graph: Graph
    #: The old left slot of each new one.
    slots: Ints
    #: The old number of each participant on the left, on the right, and each group if there are any.
    ids: list[Ints]

    def matching(self, flow: Ints) -> Ints:
        """The old left slots of the pairs that carry this flow."""
        return self.slots[where(flow[: self.graph.pairs] > 0)]

    def prices(self, arcs: "Arcs", of_nodes: Longs) -> list[Longs]:
        """For each `Part`, each member's price by their old number: the rise along their arc."""
        own = of_nodes[arcs.head[self.graph.pairs :]] - of_nodes[arcs.tail[self.graph.pairs :]]
        values = np.split(own, np.cumsum([*map(len, self.ids)])[:-1])
        return [y[inverse(order)] for y, order in zip(values, self.ids, strict=True)]


def by_name(indexed: Indexed, graph: Graph) -> Layout:
    """The layout of the market's graph, or of one that was reduced from it."""
    ids = [indexed.drawn_order(0), indexed.drawn_order(1)]
    groups = graph.right.groups
    if groups is not None:
        first = np.full(len(groups.capacity) + 1, graph.right.size, np.int32)
        np.minimum.at(first, groups.of[ids[1]], np.arange(graph.right.size))
        first[-1] = -1
        ids = [ids[0], ids[1][np.argsort(first[groups.of[ids[1]]], kind="stable")]]
        ids.append(np.argsort(first[:-1], kind="stable").astype(np.int32))
    new = [inverse(order) for order in ids]
    halves, moved = [], []
    for s, half in enumerate(graph):
        lengths = np.diff(half.start)[ids[s]]
        start = starts(lengths)
        old = np.repeat(half.start[ids[s]] - start[:-1], lengths) + np.arange(graph.pairs, dtype=np.int32)
        shared = half.groups and half.groups._replace(
            of=np.append(new[2], np.int32(-1))[half.groups.of[ids[1]]], position=half.groups.position[old]
        )
        halves.append(
            Half(start, new[1 - s][half.partner[old]], half.back[old], half.capacity, half.minimum, shared)
        )
        moved.append(old)
    quotas = [(most[order], least[order]) for (most, least), order in zip(graph.quotas, ids, strict=True)]
    return Layout(Graph(*halves).with_quotas(quotas), moved[0], ids)


def inverse(order: Ints) -> Ints:
    """Where each number stands in the order."""
    at = np.empty_like(order)
    at[order] = np.arange(len(order))
    return at


def _joined(*parts: ArrayLike) -> Ints:
    return np.concatenate([np.asarray(part, np.int32) for part in parts])


class Arcs(NamedTuple):
    """The arcs of the pairs, of the left, of the places and of the groups, and last the way back.

    Node 0 feeds the left. Then come the left, the places and the groups, and last the node that they drain
    to.
    """

    tail: Ints
    head: Ints
    #: The quotas, cut down to one more than an arc can carry.
    minimum: Ints
    capacity: Ints

    @classmethod
    def of(cls, graph: Graph) -> "Arcs":
        left, right = graph
        degrees = graph.held(np.arange(graph.pairs, dtype=np.int32))
        first = np.cumsum([1, *map(len, degrees)])
        nodes = np.arange(first[-1], dtype=np.int32)
        drains = np.full(first[-1] - first[1], first[-1])
        if right.groups is not None:
            drains[: right.size] = np.where(right.groups.of < 0, first[-1], first[2] + right.groups.of)
        quotas = [np.minimum(both, degree + 1) for both, degree in zip(graph.quotas, degrees, strict=True)]
        return cls(
            _joined(owners(left.start) + 1, np.zeros(left.size), nodes[first[1] :], first[-1:]),
            _joined(left.partner + first[1], nodes[1 : first[1]], drains, [0]),
            _joined(np.zeros(graph.pairs, np.int32), *(least for _, least in quotas), [0]),
            _joined(np.ones(graph.pairs, np.int32), *(most for most, _ in quotas), [graph.pairs + 1]),
        )

    def through_one_hub(self) -> "Arcs":
        """The arcs without the way back: node 0 serves as both ends, so that a path may stop there."""
        return Arcs(self.tail[:-1], self.head[:-1] % self.tail[-1], self.minimum[:-1], self.capacity[:-1])

    def carrying(self, graph: Graph, slots: Ints) -> Ints:
        """The flow of the matching at these slots."""
        used = np.zeros(graph.pairs, np.int32)
        used[slots] = 1
        return _joined(used, *graph.held(slots), [len(slots)])

    def inside_components(self, up: Mask, down: Mask) -> Mask:
        """Which arcs have both ends in one strong component, if the marked may carry more, and less."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

        tail, head = self.tail, self.head
        nodes = 1 + int(max(tail.max(initial=0), head.max(initial=0)))
        ends = np.append(tail[up], head[down]), np.append(head[up], tail[down])
        residual = csr_array((np.ones(len(ends[0])), ends), shape=(nodes, nodes))
        _, component = connected_components(residual, connection="strong")
        inside: Mask = component[tail] == component[head]
        return inside

    def network(
        self, floor: Ints, cost: Longs, flow: Ints, prices: Longs, penalty: int, stage: str
    ) -> Network:
        """The network in which a seat below a minimum costs the penalty, and `floor` is binding."""
        tick = progress.ticker(stage)
        return Network(
            self.tail, self.head, floor, self.minimum, self.capacity, cost, flow, prices, penalty, tick
        )
