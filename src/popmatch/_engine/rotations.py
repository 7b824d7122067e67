"""From one stable matching of the copies to all the others, by one lap of rotations in each direction."""

import numpy as np

from .._base import progress
from .._model.graph import Ints, Mask, where
from .._model.pairs import has_slot
from .kernels.lap import lap
from .levels import Stable
from .proposals import State
from .solution import Solution


def stable_pairs(stable: Stable) -> tuple[Ints, Ints]:
    """The market's slots of the pairs in some stable matching of the copies, and of those in all."""
    moved = np.zeros(stable.reduced.graph.pairs, np.bool_)
    progress.side_by_side(
        lambda: _walk(stable, 0, moved),
        lambda: _walk(stable, 1, moved),
        worthwhile=len(moved) > progress.WORTH_A_THREAD,
    )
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
    moved = np.zeros(stable.reduced.graph.pairs, np.bool_)
    state = _walk(stable, 0, moved, int(target[0])) or _walk(stable, 1, moved, int(target[0]))
    return None if state is None else stable._replace(state=state).solution()


def _walk(stable: Stable, s: int, moved: Mask, target: int = -1) -> State | None:
    """Mark what moves with side `s` going down their lists. Stop if `target` enters."""
    graph, top = stable.reduced.graph, stable.top
    state = stable.state.swapped(top) if s else stable.state
    tick = progress.ticker("walking the rotations")
    rows = lap(graph[s], graph[1 - s], top, state, bool(s), moved, target, tick)
    return None if rows is None else State(*rows).swapped(top) if s else State(*rows)
