"""One stable matching of the levelled copies: minimal when `top` is 0, and dominant when it is 1."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from .._model.graph import LARGEST, Graph, Ints
from .._model.proof import Proof
from .problem import Problem
from .proposals import UNLIMITED, State, proposals
from .reduced import ReducedMarket
from .solution import Solution

#: The goal that each value of `top` reaches.
GOALS = ("minimal", "dominant")

# Steps above `top`, for each pair, that proposals may take before the next remedy is worth its cost.
_BEFORE_FLOW = 2
_BEFORE_PRUNING = 64


class Stable(NamedTuple):
    """A stable state of a market that was reduced from the problem's, seen from the left."""

    problem: Problem
    top: int
    reduced: ReducedMarket
    state: State
    is_pruned: bool

    def solution(self) -> Solution:
        slots = self.reduced.completed(self.state.slot)
        return Solution(self.problem, slots, GOALS[self.top], prove=partial(self._proof, slots))

    def _proof(self, slots: Ints) -> Proof:
        reduced, goal = self.reduced, GOALS[self.top]
        if self.is_pruned:
            # The levels ignore the pruned pairs, which a certificate must cover too.
            from .challenge import Challenge

            return Challenge(self.problem.narrowed.reduced, slots).proof(goal)
        values = np.zeros(len(slots), np.int64)
        values[: len(self.state.level)] = 2 * self.state.level.astype(np.int64) - self.top
        order = np.argsort(np.concatenate([reduced.in_market(self.state.slot), reduced.forced]))
        return Proof(goal, slots, values[order], reduced.bottlenecks, reduced.prices)


def stable_copies(
    problem: Problem,
    top: int,
    proposer: int = 0,
    tie_break: Callable[[ReducedMarket], ReducedMarket] | None = None,
) -> Stable:
    """Run the proposals, and bring in the flow and the pruning only if they take long."""
    for reduced, effort, is_pruned in _attempts(problem):
        reduced = tie_break(reduced) if tie_break else reduced
        size = reduced.graph.pairs + reduced.graph.left.size + reduced.graph.right.size
        state = proposals(reduced.graph, top, proposer, min(effort * size, LARGEST) if effort else UNLIMITED)
        if state is not None:
            return Stable(problem, top, reduced, state, is_pruned)
    raise AssertionError("proposals end on a feasible market")


def _attempts(problem: Problem) -> Iterator[tuple[ReducedMarket, int | None, bool]]:
    graph = problem.settled.graph
    if not (problem.restrictions or _plainly_short(graph) or _plainly_short(graph.swapped())):
        yield problem.settled, _BEFORE_FLOW, False
    yield problem.narrowed.reduced, _BEFORE_PRUNING, False
    yield problem.pruned, None, True


def _plainly_short(graph: Graph) -> bool:
    own, other = graph
    if not own.minimum.any():
        return False
    seats = np.minimum(other.capacity, np.diff(other.start)).sum()
    return bool((own.minimum > np.diff(own.start)).any() or own.minimum.sum() > seats)
