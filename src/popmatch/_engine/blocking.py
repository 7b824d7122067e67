"""Whom each participant would take, given what they have, and the pairs that would take each other."""

import numpy as np

from .._model.graph import Ints, Mask, owners, tally
from .solution import Solution

_ANYONE = np.int32(2**31 - 1)


def wanted(solution: Solution, s: int) -> Ints:
    """For each participant on side `s`, how many from the top of their list they would take.

    That is those above the worst partner whom they may give up, unless there is a seat for more.
    """
    indexed = solution.indexed
    graph = solution.problem.on_offer
    half, free = graph[s], ~solution.immovable(s) if solution.problem.extras else slice(None)
    slots, ids = solution.slots[free], solution.ids[s][free]
    room = solution.counts[s] < half.capacity
    if s:
        room[solution.closed] = False
    worst = np.zeros(half.size, np.int32)
    if not indexed.keeps_ties and half.groups is None:
        np.maximum.at(worst, ids, graph.left.back[slots] if s else slots - half.start[ids])
        return np.where(room, np.diff(half.start), worst)

    standing, owner = indexed.standing(s), owners(half.start)
    np.maximum.at(worst, ids, standing[graph.mirror(slots) if s else slots])
    limit = np.full(half.size, _ANYONE)
    if (groups := half.groups) is not None:
        shared = np.zeros(len(groups.capacity) + 1, np.int32)
        np.maximum.at(shared, groups.of, worst)
        shared[np.append(groups.total(solution.counts[s]) < groups.capacity, True)] = _ANYONE
        limit = shared[groups.of]
    return tally(owner[standing < np.where(room, limit, worst)[owner]], half.size)


def blocking(solution: Solution) -> Mask:
    """For each left slot, whether the pair blocks the matching."""
    left = solution.indexed.graph.left
    # Only the left's wanted slots need a look at the right, and they are usually few.
    lengths = wanted(solution, 0)
    slots = np.repeat(left.start[:-1] - (np.cumsum(lengths) - lengths), lengths)
    slots += np.arange(len(slots))
    blocks = np.zeros(len(left.partner), np.bool_)
    blocks[slots] = left.back.take(slots) < wanted(solution, 1).take(left.partner.take(slots))
    blocks[solution.slots] = False
    return blocks
