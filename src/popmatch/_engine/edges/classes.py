"""Cutoffs as literals.

A pair has a copy for each number x that a certificate may give it. Its *own number* is x for the left member
and -x for the right. A *class* is one tier of one holder, and after a holder's last tier comes the class of
an empty seat. A holder *tolerates* class c at y if they have a seat whose own number is y + 2 or more, or is
y or more in class c or a later one. They *want* a class if they tolerate the next.
"""

from itertools import groupby, pairwise

import numpy as np

from ..._model.graph import Ints, starts, tally, where
from .formula import ABSENT, Formula


class Classes:
    """The classes of one `Part`, and their literals for each own number."""

    def __init__(
        self, formula: Formula, holder: Ints, tier: Ints, size: int, numbers: range, past: int
    ) -> None:
        """`holder` and `tier` go by pair, and holder -1 is nobody. `past` stands above the `numbers`."""
        #: The pairs that have a holder, in the order of their classes.
        self.pairs = np.lexsort((tier, holder))[np.count_nonzero(holder < 0) :].astype(np.int32)
        own, tier = holder[self.pairs], tier[self.pairs]
        is_new = (np.diff(own, prepend=-1) != 0) | (np.diff(tier, prepend=-1) != 0)
        #: Each holder's first class, the class of their empty seat, and where their `pairs` start.
        start = starts(tally(own[is_new], size) + 1)
        self.first, self.empty, self.start = start[:-1], start[1:] - 1, starts(tally(own, size))
        #: The class of each pair.
        self.of = np.zeros(len(holder), np.int32)
        self.of[self.pairs] = np.cumsum(is_new) - 1 + own
        #: Where each class that has pairs starts among the `pairs`, and those classes.
        self.heads = where(is_new)
        self.tiers = self.of[self.pairs[self.heads]]
        self._formula = formula
        self.numbers, self._classes, self._past = numbers, int(start[-1]), past
        self._rows = {y: formula.fresh(self._classes) for y in numbers}

    def tolerates(self, y: int) -> Ints:
        """The literal of each class."""
        if y in self._rows:
            return self._rows[y]
        return np.full(self._classes, self._past if y > self.numbers[-1] else ABSENT, np.int32)

    def wants(self, y: int) -> Ints:
        """The literal of each pair."""
        return self.tolerates(y)[np.minimum(self.of + 1, self._classes - 1)]

    def any_before(self, marks: Ints, at_first: Ints, *, backwards: bool = False) -> Ints:
        """For each pair, a literal: its holder's `at_first`, or the mark of a pair in an earlier class."""
        result = np.zeros(len(marks), np.int32)
        classes, pairs = self.of.tolist(), self.pairs.tolist()
        for so_far, (i, j) in zip(at_first.tolist(), pairwise(self.start.tolist()), strict=True):
            own = pairs[i:j][::-1] if backwards else pairs[i:j]
            for _, tier in groupby(own, classes.__getitem__):
                members = list(tier)
                result[members] = so_far
                so_far = self._formula.any_of([so_far, *marks[members].tolist()])
        return result
