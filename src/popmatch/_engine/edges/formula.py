"""Clauses over numbered literals, written an array at a time, and counters in unary."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..._model.graph import Ints

TRUE, FALSE = 1, -1
#: Stands for a literal that the formula lacks. A clause that has it, or its negation, is left out.
ABSENT = 0


class Formula:
    """A conjunction of clauses. A literal is a variable's number, or its negative for the negation."""

    def __init__(self) -> None:
        self.variables = 1
        self.clauses: list[list[int]] = [[TRUE]]

    def fresh(self, count: int) -> Ints:
        """So many new variables."""
        self.variables += count
        return np.arange(self.variables - count + 1, self.variables + 1, dtype=np.int32)

    def add(self, *columns: ArrayLike) -> None:
        """One clause for each row of these columns. A single literal stands in every row."""
        rows = np.empty((np.broadcast(*columns).size, len(columns)), np.int32)
        for i, column in enumerate(columns):
            rows[:, i] = column
        self.clauses += rows[((rows != TRUE) & (rows != ABSENT)).all(axis=1)].tolist()

    def add_one(self, *literals: int) -> None:
        if TRUE not in literals and ABSENT not in literals:
            self.clauses.append([*literals])

    def any_of(self, literals: list[int]) -> int:
        """A literal that is true just when one of these is."""
        self.variables += 1
        self.clauses.append([-self.variables, *literals])
        self.clauses += ([-literal, self.variables] for literal in literals)
        return self.variables

    def count(self, parts: Sequence[list[int]], most: int) -> list[int]:
        """The sum of unary numbers, which may not pass `most`. Digit k of each means "more than k"."""
        total: list[int] = []
        for part in parts:
            total = self._sum(total, part, most)
        return total

    def _sum(self, first: list[int], second: list[int], most: int) -> list[int]:
        if not first and len(second) <= most:
            return second
        size = min(len(first) + len(second), most)
        total = list(range(self.variables + 1, self.variables + size + 1))
        self.variables += size
        # Position k of each means "at least k".
        a, b, both = ([TRUE, *digits, FALSE] for digits in (first, second, total))
        for i in range(len(first) + 1):
            for j in range(len(second) + 1):
                if 0 < i + j <= size + 1:
                    self.clauses.append([-a[i], -b[j], both[i + j]])
                if i + j < size:
                    self.clauses.append([a[i + 1], b[j + 1], -both[i + j + 1]])
        return total


def at_least(number: list[int], k: int) -> int:
    """The literal that says that the unary number is k or more."""
    if k <= 0:
        return TRUE
    return number[k - 1] if k <= len(number) else FALSE
