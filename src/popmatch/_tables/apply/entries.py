"""Lists as one table has them: in arrays, but still in the file's own spelling."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._model.graph import Ints, Mask, starts


class Entries(NamedTuple):
    """One value for each listing."""

    #: Whose list it is in, and which of the listed texts it is.
    owner: Ints
    text: Ints
    #: Its place in that list. Low is best, and equal is tied.
    order: NDArray[np.integer[Any]]
    #: Its row and column in the sheet.
    r: Ints
    c: Ints

    def pick(self, chosen: Mask | NDArray[np.integer[Any]]) -> "Entries":
        return Entries._make(values[chosen] for values in self)


class Submitted(NamedTuple):
    """The lists in a table. Someone who submitted twice has two."""

    #: The name of each list's owner, and the row and column where it stands.
    names: list[str]
    r: Ints
    c: Ints
    texts: list[str]
    entries: Entries


def spread(lengths: Ints, which: Ints) -> tuple[Ints, Ints]:
    """Items of these `lengths` lie end to end. For each part of the items in `which`: whose, and where."""
    sizes = lengths[which]
    whose = np.repeat(np.arange(len(which), dtype=np.int32), sizes)
    offset = starts(lengths)[which] - starts(sizes)[:-1]
    return whose, np.arange(len(whose), dtype=np.int32) + offset[whose]


def order_by(major: NDArray[np.integer[Any]], minor: NDArray[np.integer[Any]]) -> NDArray[np.int64] | None:
    """The stable order by two keys from 0, or None if they are in order already."""
    widths = [int(major.max(initial=0)).bit_length(), int(minor.max(initial=0)).bit_length()]
    rest = len(major).bit_length()
    if sum(widths) + rest > 63:
        return np.lexsort((minor, major))
    key = major.astype(np.int64) << widths[1]
    key |= minor
    if (key[1:] >= key[:-1]).all():
        return None
    # NumPy sorts plain numbers many times faster than it finds their order, so each carries its position.
    key <<= rest
    key |= np.arange(len(key))
    key.sort()
    key &= (1 << rest) - 1
    return key


def choices_of(owner: Ints, rank: NDArray[np.integer[Any]], start: Ints) -> Ints | None:
    """For entries in order, which choice each is, from 1, where equal ranks are a tie. None if none is."""
    is_tied = (rank[1:] == rank[:-1]) & (owner[1:] == owner[:-1])
    if not is_tied.any():
        return None
    steps = starts(~is_tied)
    choices: Ints = steps - steps[start[owner]] + np.int32(1)
    return choices
