"""What each column of a table seems to hold, and the fields of a recipe that say so."""

import re
from collections.abc import Iterable, Set
from dataclasses import dataclass, field
from itertools import chain, groupby
from typing import Any

from ..cells.sheet import folded
from ..faults import Advice, Code, Fault
from .pieces import MARKS, pieces
from .sample import Sample

MOST_TITLE_ROWS = 20

#: A form heads each column of a grid with the question, and then a name in square brackets.
BRACKETED = re.compile(r"([^[\n]*+)\[(.+)\]")


@dataclass(eq=False)
class Layout:
    """A table, understood. `kind` is a recipe's layout, or "quotas"."""

    kind: str
    table: Sample
    names: tuple[int, ...]
    #: The columns of preferences, with the rank of each for choices and lists, and its name for a grid.
    columns: dict[int, Any] = field(default_factory=dict)
    #: For pairs, the columns of the second name.
    partner: tuple[int, ...] = ()
    #: The words that may say whether the numbers are ranks or scores.
    caption: str = ""
    #: The columns of quotas and rules, by the field that names each.
    facts: dict[str, int] = field(default_factory=dict)
    #: Further fields.
    more: dict[str, Any] = field(default_factory=dict)
    #: What the user must answer. Each leaves its field open, and the value beside it is only for a trial.
    questions: list[tuple[Fault, Any]] = field(default_factory=list)

    @property
    def has_numbers(self) -> bool:
        """Whether preferences are numbers between two names, so that it could run either way."""
        return self.kind in ("grid", "pairs")

    def ask(self, code: Code, problem: str, advice: Advice, about: str, trial: Any = None) -> None:
        self.questions.append((self.table.sheet.fault(code, problem, advice, field=about), trial))

    def first_names(self) -> Set[str]:
        """Those in the column of names. These names, and those below, are folded."""
        return self.table.likes(self.names)

    def axes(self) -> tuple[Set[str], Set[str]]:
        """For a grid or pairs: the names down the first column, and those across or in the second."""
        if self.kind == "grid":
            return self.first_names(), set(folded(list(self.columns.values()))) - {""}
        return self.first_names(), self.table.likes(self.partner)

    def participants(self) -> Set[str]:
        """The names on either side that the table may be speaking of."""
        return union(self.axes() if self.has_numbers else [self.first_names(), self.listed()])

    def listed(self) -> Set[str]:
        """Where each row is a list: the cells of preferences, whole and in pieces."""
        sheet = self.table.sheet
        cells = sheet.spell(sheet.distinct(self.table.cells(list(self.columns)).code))
        if self.kind not in ("choices", "lists") or MARKS.search(" ".join(cells)):
            cells += set(chain.from_iterable(map(pieces, cells[:: 1 + len(cells) // 5_000])))
        if self.more.get("split") == "spaces":
            cells += {
                word.strip("[](){}'") for cell in cells[:: 1 + len(cells) // 5_000] for word in cell.split()
            }
        return set(folded(cells)) - {""}

    def fields(self) -> dict[str, Any]:
        table = self.table
        fields = table.shape | {"name": list(map(table.key, self.names))}
        fields |= {key: table.key(c) for key, c in self.facts.items()}
        if self.partner:
            fields["partner"] = list(map(table.key, self.partner))
        if self.kind != "quotas":
            fields["layout"] = self.kind
        if self.kind == "grid":
            asked = [c for question in self.more.get("question", ()) for c in table.options(question)]
            taken = {*self.columns, *self.names, *self.facts.values()}
            if ignored := [c for c in asked or table.filled if c not in taken]:
                fields["ignore"] = list(map(table.key, ignored))
        elif self.kind == "lists":
            fields["columns"] = table.keys(list(self.columns))
        elif self.columns:
            in_order = sorted(self.columns, key=self.columns.__getitem__)
            tiers = (list(map(table.key, tier)) for _, tier in groupby(in_order, self.columns.__getitem__))
            fields["columns"] = [tier if len(tier) > 1 else tier[0] for tier in tiers]
        return fields | self.more


def union(sets: Iterable[Set[str]]) -> Set[str]:
    """All their names. A set that has them all is not copied."""
    found = list(sets)
    largest = max(found, key=len, default=set())
    return largest if all(one is largest or one <= largest for one in found) else set().union(*found)
