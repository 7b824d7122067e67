"""The choice of the places that close. Everything else is solved after it.

An integer program makes the choice and proves it best. Where that would take too long, a greedy search does.
"""

from typing import NamedTuple

from ..._model.graph import Ints

NOT_PROVED = "is the best found within the limits, and not proved best"


class Closing(NamedTuple):
    """The sorted numbers of the places that close."""

    closed: Ints
    #: Why that choice is not proved best, as the end of "That choice ...". Empty if it is.
    doubt: str = ""
