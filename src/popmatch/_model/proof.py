"""A certificate in numbers. This is all that the solver and the checker have in common."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .graph import Ints, Mask

#: For each claim, x of an empty left seat and the upper bound. The right's are their negatives.
CLAIMS = {"popular": (0, 1), "minimal": (0, 0), "dominant": (1, 1), "stable": (0, 0)}

#: Who has quotas, and so prices.
PARTS = ("left", "right", "groups")


class Bottleneck(NamedTuple):
    """Why one side's minimums cannot all be met: its crowded members, and the scarce ones on the other."""

    crowded: Mask
    scarce: Mask


class Prices(NamedTuple):
    """Why no matching that does as well on the earlier criteria does better on this one."""

    criterion: str
    #: A number for each participant on the left, each on the right, and each group if there are any.
    values: list[NDArray[np.int64]]


class Proof(NamedTuple):
    """The claim that the pairs at the sorted left `slots` are popular, minimal or dominant."""

    claim: str
    slots: Ints
    #: The number x of each pair.
    values: NDArray[np.int64]
    #: For each side, its bottleneck if it has one.
    bottlenecks: tuple[Bottleneck | None, Bottleneck | None]
    prices: tuple[Prices, ...] = ()


class CeilingProof(NamedTuple):
    """The claim that no matching in the running does better for one side than the one at these slots."""

    objective: str
    side: int
    #: Its `claim` is the goal, and its prices go on with the objective's criteria. It has no numbers x.
    proof: Proof
