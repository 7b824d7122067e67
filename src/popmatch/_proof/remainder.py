"""The checker's view of a market: which pairs are still open, and the quotas that the others leave."""

import numpy as np

from .._base.words import quote
from .._model.graph import Ints, Mask, Part
from .._model.indexed import Indexed

#: Each x and each price lies strictly between plus and minus this, so that sums of them cannot overflow.
VALUE_LIMIT = 2**30


class Remainder:
    """A matching in a market whose pairs are settled step by step. What fails adds to `faults`."""

    def __init__(self, indexed: Indexed, slots: Ints) -> None:
        self.indexed, self.faults = indexed, list[str]()
        #: The left slots of the matching's pairs that are still open.
        self.seats = slots
        #: For each left slot, whether it is. None while all are.
        self.open: Mask | None = None
        #: For each `Part`.
        self.capacity = [most.copy() for most, _ in indexed.graph.quotas]
        self.minimum = [least.copy() for _, least in indexed.graph.quotas]
        self.held = self.count(slots)
        #: What `held` is while no pair is settled.
        self.loads = self.held
        #: For each side and left slot, whether that member may not give the pair up. Only for stability.
        self.immovable: tuple[Mask, Mask] | None = None

    @property
    def parts(self) -> range:
        return range(len(self.capacity))

    @property
    def open_pairs(self) -> Mask:
        return np.ones(self.indexed.graph.pairs, np.bool_) if self.open is None else self.open

    def members(self, part: int, slots: Ints) -> Ints:
        """Whose quota each of these pairs counts towards. A place in no group gives -1."""
        left, right = self.indexed.graph
        if part == Part.LEFT:
            return (np.searchsorted(left.start, slots, side="right") - 1).astype(np.int32)
        places = left.partner[slots]
        return places if part == Part.RIGHT or right.groups is None else right.groups.of[places]

    def count(self, slots: Ints) -> list[Ints]:
        """For each `Part`, how many of these pairs each member has."""
        return [
            np.bincount(self.members(part, slots) + 1, minlength=len(most) + 1)[1:].astype(np.int32)
            for part, most in enumerate(self.capacity)
        ]

    def for_each_pair(self, part: int, values: np.ndarray) -> np.ndarray:
        """For each left slot, the value of its member in this `Part`, or 0 if it has none."""
        left = self.indexed.graph.left
        if part == Part.LEFT:
            return np.repeat(values, np.diff(left.start))
        everything = np.arange(len(left.partner), dtype=np.int32)
        return np.append(values, values.dtype.type(0))[self.members(part, everything)]

    def settle(self, needed: Mask, barred: Mask) -> tuple[Ints, Ints]:
        """Close the open pairs that must be in the matching, and those that must not.

        Returns the needed pairs that it lacks, and the barred pairs that it has.
        """
        needed, barred = needed & self.open_pairs, barred & self.open_pairs
        fixed = np.flatnonzero(needed).astype(np.int32)
        wrong = fixed[~np.isin(fixed, self.seats, kind="table")], self.seats[barred[self.seats]]
        for part, taken in enumerate(self.count(fixed)):
            self.capacity[part] = self.capacity[part] - taken
            self.minimum[part] = np.maximum(self.minimum[part] - taken, 0)
        self.open = self.open_pairs & ~(needed | barred)
        self.seats = self.seats[self.open[self.seats]]
        self.held = self.count(self.seats)
        return wrong

    def keeps_quotas(self) -> bool:
        quotas = zip(self.minimum, self.held, self.capacity, strict=True)
        return all(((least <= held) & (held <= most)).all() for least, held, most in quotas)

    def fault_at_pair(self, failing: Ints, condition: str) -> None:
        if len(failing):
            first = self.indexed.named_pairs(failing[:1])[0]
            self.faults.append(f"{condition}: {' and '.join(map(quote, first))}")

    def fault_at_member(self, failing: Mask, part: int, condition: str) -> None:
        if failing.any():
            self.faults.append(f"{condition}: {quote(self.indexed.holders[part][int(failing.argmax())])}")
