from .._graph import Half, Ints
from .._levels import State
from .._progress import Tick

def propose(
    proposers: Half, receivers: Half, top: int, state: State | None, budget: int, tick: Tick
) -> Ints | None: ...
