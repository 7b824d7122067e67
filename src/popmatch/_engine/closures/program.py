"""Closures by an integer program."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import InputError
from ..._base.words import listing
from ..._model.graph import Graph, Ints, Longs, Mask, owners, where, without
from ..._model.indexed import Indexed
from ..._model.lists import name_order
from ..criteria import MOST_PAIRS, Criterion, Seats
from ..highs import Outcome, Status, minimise
from . import NOT_PROVED, Closing

#: The budget of the search, over all criteria together. A node of it costs a step for each pair.
MAX_STEPS = 40_000_000
MAX_NODES = 20_000

#: Up to this many pairs, a row for each that ties it to its place pays for itself.
TIGHT_ROWS = 20_000


class Limits(NamedTuple):
    """What every matching keeps to, whichever places close."""

    graph: Graph
    #: By left slot, the pairs that are in all, and those that are in none.
    forced: Mask
    removed: Mask
    #: For each `Part`, the part of a minimum that may not be missed, but at the places that are in doubt.
    floors: list[Ints]


def choose_by_program(
    indexed: Indexed,
    limits: Limits,
    doubtful: Ints,
    before_minimums: Iterable[Criterion],
    criteria: Iterable[Criterion],
    announced: Ints | None,
) -> Closing:
    """The closures that do best on some criteria, then on the other minimums, and then on the rest.

    A place that was `announced` stays open if it can, and another opens only to gain pairs.
    """
    criteria = list(criteria)
    program = _Program(indexed, limits, doubtful, criteria)
    goals = [*map(program.costs, before_minimums), *program.seats_missed()]
    if announced is not None:
        goals.append(-program.opening(announced))
    for criterion in criteria:
        goals.append(program.costs(criterion))
        if announced is not None and criterion is MOST_PAIRS:
            goals.append(program.opening(without(doubtful, announced)))
    nodes_left = min(MAX_STEPS // max(indexed.graph.pairs, 1), MAX_NODES)
    closed, doubt = None, ""
    for number, goal in enumerate(goals, 1):
        stage = f"choosing the places that close: step {number} of {len(goals)}"
        # Each criterion gets at least the first node, at which most searches end.
        outcome = program.minimise(goal, stage, max(nodes_left, 1))
        nodes_left -= outcome.nodes
        if outcome.status is Status.OUT_OF_NODES:
            doubt = doubt or NOT_PROVED
        elif outcome.status is not Status.OPTIMAL:
            doubt = f"is not proved best, because the solver failed: {outcome.message}"
        if outcome.values is None:
            break
        closed = program.closed(outcome.values)
        program.hold(goal, outcome.cost)
    if closed is not None:
        return Closing(closed, doubt)
    if outcome.status is Status.INFEASIBLE:
        held = listing(indexed.named(1, np.intersect1d(doubtful, indexed.rules.locked[:, 1])))
        raise InputError(
            f"the locked pairs keep {held} open, but a place that may close runs only with its minimum, "
            "and that cannot be met"
        )
    cause = (
        f"the solver failed: {outcome.message}" if outcome.status is Status.FAILED else "the search ran out"
    )
    raise InputError(
        f"no choice of places to close was found, because {cause}. "
        "Decide some of them yourself, with a capacity of 0 for those that close"
    )


class _Program:
    """The columns are the pairs, whether each doubtful place is open, the seats missed, and those that cost.

    It is laid out by name, so that the order of the rows does not pick among equal choices.
    """

    def __init__(self, indexed: Indexed, limits: Limits, doubtful: Ints, criteria: list[Criterion]) -> None:
        from scipy.optimize import Bounds, LinearConstraint

        graph, left = limits.graph, limits.graph.left
        standing = [np.argsort(name_order(side, 0)).astype(np.int32) for side in indexed.names]
        self._pairs = np.lexsort((standing[1][left.partner], standing[0][owners(left.start)])).astype(
            np.int32
        )
        self._doubtful = doubtful[np.argsort(standing[1][doubtful])]
        row_of = _row_of(graph, standing)
        matrix, lower, upper = _rows(limits, row_of, self._pairs, self._doubtful)
        before_seats = matrix.shape[1]
        #: For each criterion that has seats, its first column and their costs.
        self._seats: dict[str, tuple[int, Longs]] = {}
        for criterion in criteria:
            if criterion.seats is not None:
                first = matrix.shape[1]
                matrix, cost = _with_seats(matrix, np.concatenate(row_of), criterion.seats)
                self._seats[criterion.name] = first, cost
        lower, upper = (np.pad(bound, (0, matrix.shape[0] - len(bound))) for bound in (lower, upper))
        self._constraints = [LinearConstraint(matrix, lower, upper)]

        columns = np.arange(matrix.shape[1])
        self._is_slack = (columns >= graph.pairs + len(doubtful)) & (columns < before_seats)
        self._is_place = (columns >= graph.pairs) & (columns < graph.pairs + len(doubtful))
        least, most = np.zeros(len(columns)), np.where(self._is_slack, np.inf, 1)
        least[: graph.pairs], most[: graph.pairs] = limits.forced[self._pairs], ~limits.removed[self._pairs]
        self._bounds = Bounds(least, most)

    def seats_missed(self) -> list[NDArray[np.float64]]:
        """The first goal, unless there are no other minimums."""
        return [self._is_slack.astype(np.float64)] if self._is_slack.any() else []

    def costs(self, criterion: Criterion) -> NDArray[np.float64]:
        goal = np.zeros(len(self._is_place))
        goal[: len(self._pairs)] = criterion.of_pairs(self._pairs)
        if criterion.seats is not None:
            first, cost = self._seats[criterion.name]
            goal[first : first + len(cost)] = cost
        return goal

    def opening(self, places: Ints) -> NDArray[np.float64]:
        """The goal that counts how many of these places are open."""
        goal = np.zeros(len(self._is_place))
        goal[self._is_place] = np.isin(self._doubtful, places)
        return goal

    def minimise(self, goal: NDArray[np.float64], stage: str, nodes: int) -> Outcome:
        whole = self._is_place.astype(int)
        return minimise(
            goal, stage, nodes, integrality=whole, bounds=self._bounds, constraints=self._constraints
        )

    def hold(self, goal: NDArray[np.float64], total: float) -> None:
        """Let no later goal spoil this one. With the places chosen this is a flow, whose total is whole."""
        from scipy.optimize import LinearConstraint

        self._constraints.append(LinearConstraint(goal[None, :], -np.inf, np.floor(total + 1e-4)))

    def closed(self, values: NDArray[np.float64]) -> Ints:
        return np.sort(self._doubtful[values[self._is_place] < 0.5])


def _row_of(graph: Graph, standing: list[Ints]) -> list[Ints]:
    """For each `Part`, the row that counts each member's pairs. A group stands as its first place does."""
    if (groups := graph.right.groups) is not None:
        first = np.full(len(groups.capacity) + 1, graph.right.size, np.int32)
        np.minimum.at(first, groups.of, standing[1])
        standing = [*standing, np.argsort(np.argsort(first[:-1])).astype(np.int32)]
    offset = np.cumsum([0, *map(len, standing)])
    return [offset[s] + ranks for s, ranks in enumerate(standing)]


def _with_seats(matrix: Any, row_of: Ints, seats: Seats) -> tuple[Any, Longs]:
    """The matrix with a column for each seat, and a row for each holder's pairs less their seats.

    Also the cost of each new column.
    """
    from scipy.sparse import block_array, coo_array

    order = np.argsort(row_of[seats.holder], kind="stable")
    rows, own_row = np.unique(row_of[seats.holder[order]], return_inverse=True)
    taken = coo_array((np.ones(len(order)), (own_row, np.arange(len(order)))), shape=(len(rows), len(order)))
    return block_array([[matrix, None], [matrix[rows], -taken]], format="csr"), seats.cost[order]


def _rows(limits: Limits, row_of: list[Ints], pairs: Ints, doubtful: Ints) -> tuple[Any, Any, Any]:
    """The quotas as rows. The columns are the pairs, whether each place is open, and the seats missed."""
    from scipy.sparse import block_array, coo_array, eye_array

    left, right = graph = limits.graph
    place = left.partner[pairs]
    members = [left.owner(pairs), place]
    if right.groups is not None:
        members.append(right.groups.of[place])
    holders = sum(map(len, row_of))
    rows = np.concatenate([row_of[s][ids[ids >= 0]] for s, ids in enumerate(members)])
    columns = np.concatenate([where(ids >= 0) for ids in members])
    held = coo_array((np.ones(len(rows)), (rows, columns)), shape=(holders, len(pairs))).tocsr()
    capacity, minimum, floor = np.zeros((3, holders))
    for at, quotas, floors in zip(row_of, graph.quotas, limits.floors, strict=True):
        (capacity[at], minimum[at]), floor[at] = quotas, floors
    capacity = np.minimum(capacity, np.diff(held.indptr))

    runs, count = row_of[1][doubtful], len(doubtful)
    soft = np.setdiff1d(where(minimum > 0), runs)
    column = np.full(right.size, -1)
    column[doubtful] = np.arange(count)
    tied = where(column[place] >= 0)[: None if len(pairs) <= TIGHT_ROWS else 0]
    blocks: Any = [
        [held, None, None],
        [held[soft], None, eye_array(len(soft)) if len(soft) else coo_array((0, 0))],
        [held[runs], -eye_array(count).multiply(minimum[runs]), None],
        [-held[runs], eye_array(count).multiply(capacity[runs]), None],
        [
            -eye_array(max(len(pairs), 1), format="csr")[tied, : len(pairs)],
            eye_array(count, format="csr")[column[place[tied]]],
            None,
        ],
    ]
    lower = np.concatenate([floor, minimum[soft], np.zeros(2 * count + len(tied))])
    upper = np.concatenate([capacity, np.full(len(lower) - len(capacity), np.inf)])
    return block_array(blocks, format="csr"), lower, upper
