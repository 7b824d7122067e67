import numpy as np
from numpy.typing import NDArray

from ..._model.graph import Half, Ints
from .network import Network

class Search:
    def __init__(
        self,
        net: Network,
        left: Half,
        voters: object,
        left_tier: Ints,
        cutoffs: NDArray[np.int64],
        top: int,
        earliest: int,
        latest: int,
        seed: int,
    ) -> None: ...
    def steer(
        self, soonest: NDArray[np.int64], furthest: NDArray[np.int64], pull: int, focus: Ints
    ) -> None: ...
    def run(self, steps: int, hot: int, cold: int, floor: int) -> tuple[int, bool]: ...
    def slack(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]: ...
