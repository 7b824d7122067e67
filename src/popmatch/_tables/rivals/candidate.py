"""One way to read a table, and the lists that it would give on a sample of the rows."""

from collections import Counter
from collections.abc import Set
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import chain
from typing import Any

from ..._model.names import fold
from .. import numbers, vocabulary
from .blocks import Block, option_in
from .frames import Frame


@lru_cache(maxsize=8192)
def value_in(cell: str) -> float | None:
    return numbers.value(cell, "ranks")


@dataclass(eq=False)
class Candidate:
    """`layout` is a recipe's, and `more` has its further fields. For pairs, `columns` has the numbers."""

    frame: Frame
    layout: str
    columns: Block
    more: dict[str, Any] = field(default_factory=dict)
    partner: int | None = None
    #: The columns of names.
    names: Block = ()

    @property
    def has_numbers(self) -> bool:
        return self.layout in ("grid", "pairs")

    def fields(self) -> dict[str, Any]:
        """Its section of a recipe. What its numbers mean is left open."""
        table = self.frame.table
        fields = self.frame.shape | {"layout": self.layout, "name": list(map(table.key, self.names))}
        if self.partner is not None:
            fields["partner"] = [table.key(self.partner)]
        if self.columns:
            fields["columns"] = list(map(table.key, self.columns))
        return fields | self.more

    def names_in(self, c: int) -> dict[str, list[str]]:
        """The folded names in each different cell of a column, in their order."""
        return self.frame.names_in(c, self.more)

    @cached_property
    def across(self) -> dict[int, str]:
        """For a grid, the folded name of each column."""
        if not self.frame.table.headed:
            return {c: str(number) for number, c in enumerate(self.columns, 1)}
        return {c: fold(option_in(self.frame.headers[c])) for c in self.columns}

    @cached_property
    def rows(self) -> list[list[str]]:
        """For each list, its cells in the columns, but for the empty ones."""
        cells = zip(*map(self.frame.cells, self.columns), strict=True)
        rows = [list(filter(None, row)) for row in cells]
        if self.partner is None or not rows:
            return rows
        return [[cell for r in own for cell in rows[r]] for own in self._rows_by_owner]

    @cached_property
    def lists(self) -> list[list[str]]:
        """The folded names in each list. For a grid and for pairs they are in no order."""
        frame = self.frame
        if self.partner is not None:
            partners = frame.cells(self.partner)
            return [[fold(partners[r]) for r in own if partners[r]] for own in self._rows_by_owner]
        if self.layout == "grid":
            names = list(self.across.values())
            rows = zip(*map(frame.cells, self.columns), strict=True)
            return [[name for name, cell in zip(names, row, strict=True) if cell] for row in rows]
        columns = (map(self.names_in(c).__getitem__, frame.cells(c)) for c in self.columns)
        return [list(chain.from_iterable(row)) for row in zip(*columns, strict=True)]

    @cached_property
    def _rows_by_owner(self) -> list[list[int]]:
        found: dict[str, list[int]] = {}
        for r, owner in enumerate(self.frame.cells(self.names[0])):
            found.setdefault(owner, []).append(r)
        return list(found.values())

    @cached_property
    def listed(self) -> Counter[str]:
        """How often each name is listed."""
        return Counter(chain.from_iterable(self.lists))

    @cached_property
    def home(self) -> Set[str]:
        """The row or column of the other side's tables that has most of what it lists."""
        return max(self.frame.context.homes, key=lambda home: len(self.listed.keys() & home), default=set())

    @cached_property
    def value_of(self) -> dict[str, float | None]:
        """The number in each different cell of the columns."""
        cells = {cell for c in self.columns for cell in self.frame.values(c)}
        return {cell: value_in(cell) for cell in cells}

    @cached_property
    def ranked(self) -> float:
        """The share of the lists whose numbers are a ranking: from 0 or 1, with gaps only after ties."""
        values = (
            [x for cell in row if (x := self.value_of[cell]) is not None and x >= 0] for row in self.rows
        )
        found = [numbers.is_ranking(some) for some in values if some]
        return sum(found) / len(found) if found else 0

    @property
    def is_plain(self) -> bool:
        """Whether its numbers are bare or spelled ranks, and not the codes of names as in "04:Kiln"."""
        return not any(map(numbers.labelled, self.value_of))

    @cached_property
    def counted(self) -> list[int]:
        """The number in the header of each column, if those count 1, 2, 3 in some order."""
        return vocabulary.count_up([self.frame.headers[c] for c in self.columns])
