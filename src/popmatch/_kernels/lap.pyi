from .._graph import Half, Ints, Mask
from .._levels import State
from .._progress import Tick

def lap(
    proposers: Half,
    receivers: Half,
    top: int,
    state: State,
    mirrored: bool,
    moved: Mask,
    target: int,
    tick: Tick,
) -> Ints | None: ...
