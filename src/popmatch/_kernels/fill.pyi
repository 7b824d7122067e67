from .._graph import Half, Ints, Mask
from .._progress import Tick

def fill(
    needy: Half,
    others: Half,
    needy_used: Mask,
    others_used: Mask,
    needy_count: Ints,
    others_count: Ints,
    tick: Tick,
) -> tuple[Mask, Mask]: ...
