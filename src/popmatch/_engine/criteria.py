"""What "best" means: criteria in turn, each a cost of which the least total is best."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from .._model.graph import Graph, Ints, Longs
from .._model.indexed import Indexed

#: What each of some pairs costs, from their slots or their ranks.
Cost = Callable[[Ints], Longs]


class Seats(NamedTuple):
    """Seats that have a cost. Each holder's are consecutive, each dearer than the last, and fill in turn."""

    #: Whose each is. The left, the right and the groups are numbered through, in that order.
    holder: Ints
    #: Which of its holder's seats it is, from 1.
    number: Ints
    cost: Longs

    def total(self, loads: Ints) -> int:
        """The cost of giving each holder this many partners."""
        return int(self.cost[self.number <= loads[self.holder]].sum())


class Criterion(NamedTuple):
    """One thing to make least. Its name is the one that its prices have in a certificate."""

    name: str
    #: The cost of the pairs at some left slots of the market.
    of_pairs: Cost
    #: Whether the matchings that it chooses among all have the same number of pairs.
    size_is_fixed: bool = True
    seats: Seats | None = None
    #: The cost of the next criterion, if a total of 0 on that is the least possible, and implies 0 on this.
    stricter: Cost | None = None

    def total(self, graph: Graph, slots: Ints) -> int:
        """The cost of the matching at these left slots of the market."""
        of_seats = 0 if self.seats is None else self.seats.total(np.concatenate(graph.held(slots)))
        return int(self.of_pairs(slots).sum()) + of_seats


def _each(cost: int, slots: Ints) -> Longs:
    return np.full(len(slots), cost, np.int64)


#: The fewest seats missed, which the flow counts itself.
MINIMUMS = Criterion("minimums", partial(_each, 0))
MOST_PAIRS = Criterion("pairs", partial(_each, -1), size_is_fixed=False)


def rank_costs(objective: str, ranks: Ints) -> dict[str, Cost]:
    """The objective's criteria for pairs of these ranks, most important first. Each gives ranks their costs.

    Once the number of pairs is fixed, the count at all ranks but one gives the count at that one.
    """
    if objective == "mean-rank":
        return {"rank sum": lambda some: some.astype(np.int64)}
    limits = np.flatnonzero(np.bincount(ranks)).tolist()[:-1]
    if objective == "worst-rank":
        limits.reverse()
    return {f"below rank {limit}": partial(_below, limit) for limit in limits}


def for_ranks(indexed: Indexed, objective: str, s: int) -> Iterator[Criterion]:
    """The most pairs, and then the best ranks for side `s`."""
    ranks = indexed.ranks(s)
    yield MOST_PAIRS
    costs = {name: partial(_by_rank, cost, ranks) for name, cost in rank_costs(objective, ranks).items()}
    stricter = list(costs.values())[1:] if objective == "worst-rank" else []
    for (name, cost), following in zip_longest(costs.items(), stricter):
        yield Criterion(name, cost, stricter=following)


def for_seats(name: str, seats: Seats) -> Criterion:
    """The criterion in which only seats have a cost."""
    return Criterion(name, partial(_each, 0), seats=seats)


def most_kept(pairs: int, told: Ints) -> Criterion:
    """As many as possible of the pairs at the slots `told`, in a market of this many."""
    cost = np.zeros(pairs, np.int64)
    cost[told] = -1
    return Criterion("moved", cost.__getitem__)


def _below(limit: int, ranks: Ints) -> Longs:
    return (ranks > limit).astype(np.int64)


def _by_rank(cost: Cost, ranks: Ints, slots: Ints) -> Longs:
    return cost(ranks[slots])
