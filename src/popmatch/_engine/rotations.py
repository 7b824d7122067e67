"""From one stable matching of the copies to all the others, by one lap of rotations in each direction."""

import numpy as np

from .._base import progress
from .._model.graph import Graph, Ints, Mask, where
from .._model.pairs import has_slot
from .kernels.lap import lap
from .levels import Stable
from .proposals import State
from .solution import Solution


def stable_pairs(stable: Stable) -> tuple[Ints, Ints]:
    """The market's slots of the pairs in some stable matching of the copies, and of those in all."""
    moved = moving_pairs(stable.reduced.graph, stable.top, stable.state)
    held = np.sort(stable.state.slot)  # so that each later pass over them is sequential
    stayed = held[~moved[held]]
    always = np.concatenate([stable.reduced.in_market(stayed), stable.reduced.forced])
    return np.concatenate([stable.reduced.in_market(where(moved)), always]), always


def witness_for(stable: Stable, slot: int) -> Solution | None:
    """A stable matching of the copies that holds the pair at this slot of the market, if any does."""
    solution = stable.solution()
    if has_slot(solution.slots, slot):
        return solution
    target = stable.reduced.from_market(np.array([slot], np.int32))
    if len(target) == 0:
        return None
    state = state_holding(stable.reduced.graph, stable.top, stable.state, int(target[0]))
    return None if state is None else stable._replace(state=state).solution()


def moving_pairs(graph: Graph, top: int, state: State) -> Mask:
    """Given one stable state: which pairs are in some stable matchings of the copies, but not in all."""
    moved = np.zeros(graph.pairs, np.bool_)
    progress.side_by_side(
        lambda: _walk(graph, top, state, 0, moved),
        lambda: _walk(graph, top, state, 1, moved),
        worthwhile=len(moved) > progress.WORTH_A_THREAD,
    )
    return moved


def state_holding(graph: Graph, top: int, state: State, target: int) -> State | None:
    """Given a stable state without the pair at this slot: one with it, if there is any."""
    moved = np.zeros(graph.pairs, np.bool_)
    return _walk(graph, top, state, 0, moved, target) or _walk(graph, top, state, 1, moved, target)


def _walk(graph: Graph, top: int, state: State, s: int, moved: Mask, target: int = -1) -> State | None:
    """Mark what moves with side `s` going down their lists. Stop if `target` enters."""
    state = state.swapped(top) if s else state
    tick = progress.ticker("walking the rotations")
    rows = lap(graph[s], graph[1 - s], top, state, bool(s), moved, target, tick)
    return None if rows is None else State(*rows).swapped(top) if s else State(*rows)
