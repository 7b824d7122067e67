"""The loads of a matching: how even they are, what that cost in ranks, and whether they are lopsided."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._base.lazy import remembered
from .._base.values import Result
from .._model.graph import Part, owners, where
from .criteria import for_ranks
from .problem import Problem
from .restrictions.even import Even, shares
from .restrictions.ranks_first import RanksFirst
from .solution import Solution

#: Loads are lopsided where someone's share of their seats is at least this many times another's.
_LOPSIDED = 3


@dataclass(frozen=True)
class Load(Result):
    """How many partners someone has, and the capacity that this is measured by."""

    name: Any
    held: int
    capacity: int


@dataclass(frozen=True)
class EvenCost(Result):
    """The least sum of the applicants' ranks with even loads and without, for the same number of `pairs`."""

    pairs: int
    with_even: int
    without: int

    _also = ("ranks",)

    @property
    def ranks(self) -> int:
        """How many ranks even loads cost in all."""
        return self.with_even - self.without


class Lopsided(NamedTuple):
    """How many on the left have the fewest partners, and how many have the most."""

    fewest: int
    with_fewest: int
    most: int
    with_most: int


def loads_of(solution: Solution, kind: str) -> list[Load]:
    """The loads of one kind, but for places that close, those who sent no list, and those with no seat."""
    indexed = solution.indexed
    share, held = shares(indexed, kind), np.concatenate(solution.counts)
    share[indexed.rules.silent] = share[indexed.graph.left.size + solution.closed] = 0
    names = [name for part in indexed.holders for name in part]
    return [Load(names[v], int(held[v]), int(share[v])) for v in where(share > 0).tolist()]


@remembered
def even_cost(problem: Problem) -> EvenCost | None:
    """None without even loads, and where ranks come first, so that they cost nothing."""
    from .narrowing import narrow

    indexed, even = problem.indexed, problem.restriction(Even)
    if even is None or problem.restriction(RanksFirst):
        return None
    s, turn = indexed.choosers, problem.restrictions.index(even)
    with_even, without = (
        narrow(indexed, reduced, for_ranks(indexed, "mean-rank", s)).slots
        for reduced in (problem.feasible, problem.narrowed_by(turn).reduced)
    )
    return EvenCost(len(with_even), *(int(indexed.ranks(s, slots).sum()) for slots in (with_even, without)))


def lopsided(solution: Solution) -> Lopsided | None:
    """The extremes, if someone on the left lists a place at which another has several times their share.

    Only a seat that is free to change hands counts, and nothing does once the left's loads are even.
    """
    indexed, even = solution.indexed, solution.problem.restriction(Even)
    if not indexed.has_seats(0) or indexed.choosers != Part.LEFT or (even and "left" in even.kinds):
        return None
    (left, right), held = indexed.graph, solution.counts[Part.LEFT]
    share, (holders, places) = held / np.maximum(left.capacity, 1), solution.ids
    can_spare = (held[holders] > np.maximum(left.minimum[holders], 1)) & ~solution.immovable(1)
    richest = np.zeros(right.size)
    np.maximum.at(richest, places[can_spare], share[holders[can_spare]])
    owner, rival = owners(left.start), richest[left.partner]
    is_passed_over = (rival > 0) & (rival >= _LOPSIDED * share[owner]) & (left.capacity[owner] > 0)
    is_passed_over[solution.slots] = False
    if not is_passed_over.any():
        return None
    loads = held[(left.capacity > 0) & (np.diff(left.start) > 0)]
    fewest, most = int(loads.min()), int(loads.max())
    if fewest == most:
        return None
    return Lopsided(fewest, int((loads == fewest).sum()), most, int((loads == most).sum()))
