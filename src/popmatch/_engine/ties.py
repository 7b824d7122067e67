"""Tie-breaks that suit a matching. With kept ties, a matching is judged under the one that favours it."""

import numpy as np

from .._base import progress
from .._model.graph import Graph, Ints, owners, where
from .._model.indexed import Indexed
from .flows.tiers import tier_proposals
from .layout import inverse
from .reduced import ReducedMarket

#: The steps, for each pair, after which tier proposals are given up.
_PATIENCE = 4_000


def favouring(reduced: ReducedMarket, slots: Ints, ranks: tuple[Ints, Ints]) -> ReducedMarket:
    """The market with the pairs at its own `slots` first in their tiers. `ranks` go by each side's slots."""
    graph = reduced.graph
    others = np.ones((2, graph.pairs), np.bool_)
    others[0, slots] = others[1, graph.mirror(slots)] = False

    def order(s: int, voter: Ints) -> Ints:
        return np.argsort(
            voter.astype(np.int64) << 32 | 2 * ranks[s].astype(np.int64) + others[s], kind="stable"
        ).astype(np.int32)

    voters = [owners(half.start) for half in graph]
    if (groups := graph.right.groups) is not None:
        before = np.argsort(groups.position, kind="stable")
        voter = np.where(groups.of < 0, np.arange(graph.right.size) + len(groups.capacity), groups.of)[
            voters[1]
        ]
        key = voter.astype(np.int64) << 32 | 2 * ranks[1].astype(np.int64) + others[1]
        position = inverse(before[np.argsort(key[before], kind="stable")].astype(np.int32))
        reduced = reduced._replace(
            graph=Graph(graph.left, graph.right._replace(groups=groups._replace(position=position)))
        )
    return reduced.reordered((order(0, voters[0]), order(1, voters[1])))


def as_judged(indexed: Indexed, reduced: ReducedMarket, slots: Ints) -> ReducedMarket:
    """The strict market in which the matching at these market slots faces the same votes as in this one."""
    if not indexed.keeps_ties:
        return reduced
    return favouring(reduced, reduced.from_market(slots), reduced.ranks(indexed))


def by_tiers(graph: Graph, ranks: tuple[Ints, Ints], top: int, curve: int) -> Ints | None:
    """The slots that tier proposals end with, or None if they take too long. The left has one seat each.

    A bid's merit at a place falls with the number of applicants whom the place ranks higher, as a share of
    its list, times its applicants a seat to the power `curve`. That decides which places turn choosy first.
    """
    right = graph.right
    place = owners(right.start)
    first = np.ones(graph.pairs, np.bool_)
    first[1:] = (ranks[1][1:] != ranks[1][:-1]) | (place[1:] != place[:-1])
    above = where(first)[np.cumsum(first) - 1].astype(np.int64) - right.start[place]
    length = np.maximum(np.diff(right.start), 1)
    # Products and quotients round alike on every machine, where powers do not.
    slope, demand = 1 / length, length / np.clip(right.capacity, 1, length)
    for _ in range(abs(curve)):
        slope = slope * demand if curve > 0 else slope / demand
    fall = np.maximum(
        (above * (slope * (2**30 / (slope * length).max(initial=2.0**-99)))[place]).astype(np.int64), above
    )
    span = int(fall.max(initial=0)) + 1
    merits = (span - fall).astype(np.int32)[graph.mirror()]
    budget = _PATIENCE * (graph.pairs + graph.left.size)
    held = tier_proposals(*graph, ranks[0], merits, span, top, budget, progress.ticker("proposing to tiers"))
    return None if held is None else held[held >= 0]
