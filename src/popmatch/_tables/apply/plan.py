"""One table with the columns that its section of the recipe names."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..._base.messages import Remedy
from ..._base.words import count, listing, quote
from ..._model.graph import SIDES, Ints
from ..._model.names import NameIndex, fold
from .. import numbers
from ..cells.sheet import Listed, Sheet, folded
from ..cells.table import Table
from ..faults import Advice, Code, Fault, Routine, fault, of_section
from ..recipe.fields import FACTS, SECTIONS

#: The most faults or notes of one kind that are spelled out for one table.
_MOST = 500

KINDS = {
    "choices": "choice columns",
    "lists": "a list in each row",
    "columns": "a list in each column",
    "ranking": "a ranking in one cell",
    "ticked": "ticked boxes, which are a tie",
    "pairs": "one pair a row",
    "grid": "a grid",
    "names": "only names, so each accepts the whole other side alike, and the lottery decides",
}


class Log:
    """What is wrong with the tables, and what was assumed."""

    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.notes: list[str] = []

    def fault(self, section: str, code: Code, problem: str, advice: Advice = (), **facts: Any) -> None:
        """Log a fault of the recipe itself, which is in no cell."""
        self.faults.append(fault(code, problem, advice, section=section, **facts))


class Plan:
    """Finds every column that the fields name."""

    def __init__(self, section: str, fields: Mapping[str, Any], sheet: Sheet, log: Log) -> None:
        self.section, self.fields, self.log = section, fields, log
        self.table = Table(sheet, fields)
        self.sheet = self.table.sheet
        self.layout: str | None = "grid" if section == "eligible" else fields.get("layout")
        #: The field that took each column.
        self.uses: dict[int, str] = {}
        #: What else there is to say about the table, for its note.
        self.details: list[str] = []
        #: The cells that needed a rank and had none.
        self.words: list[str] = []
        #: Whether it has zeros among numbers that look like costs, and does not say what they mean.
        self.has_free_costs = False
        #: Why the table cannot be read by these fields.
        self.problems: list[str] = []

        is_down = self.layout == "columns"
        self.names = self._take("name", fields.get("name", ["A"] * is_down))
        self.partner = self._take("partner", fields.get("partner", ()) if self._has_partner() else ())
        named = (field for field in (*FACTS, "places_column") if field in fields)
        self.facts = {field: c for field in named for c in self._take(field, [fields[field]])[:1]}
        if "priority" in fields and (c := self.table.find(fields["priority"])) is not None:
            self.uses.setdefault(c, "priority")
        for field in ("only", "without"):
            self.uses |= {
                c: field for c in self.table.select(fields.get(field, ()), field) if c not in self.uses
            }
        self.ignored = {c for title in fields.get("ignore", ()) for c in self._if_there(title)}
        #: The columns of preferences, best first, and the tier of each; in a grid, the name of each.
        self.columns: list[int] = []
        self.tiers: list[int] = []
        self.across: list[str] = []
        if self.layout == "grid":
            self._find_grid()
        elif self.layout:
            self._find_tiers(fields.get("columns", ["B:"] * is_down))
        self._require_answers()
        if "block" in fields and not self.problems:
            # A block that is not filled in may still answer "Another one?".
            wanted = [*self.names, *self.partner, *self.columns]
            self.table.data = self.table.data[np.unique(self.table.cells(wanted).row)]

    def _has_partner(self) -> bool:
        return self.layout == "pairs" or self.section in ("locked", "forbidden")

    def _take(self, field: str, titles: Iterable[str]) -> list[int]:
        try:
            columns = self.table.select(titles, field, self.section)
        except InputError as error:
            self.problems += error.faults
            return []
        self.uses |= {c: field for c in columns if c not in self.uses}
        return columns

    def _if_there(self, title: str) -> list[int]:
        try:
            return self.table.select([title], "ignore")
        except InputError:
            return [c for c, header in enumerate(self.table.headers) if header == title]

    def _find_tiers(self, tiers: Sequence[Any]) -> None:
        taken, level = set(self.uses), 0
        for tier in tiers:
            titles = tier if isinstance(tier, list) else [tier]
            found = self._take("columns", titles)
            # A range passes over the columns that have another use.
            if self.table.find(titles[0] if titles else "") is None:
                found = [c for c in found if c not in taken and c not in self.ignored]
            for c in found:
                if c in taken:
                    self._problem("conflict", f"{self.table.label(c)} is named for two uses", "columns")
                taken.add(c)
                level += not isinstance(tier, list) or c == found[0]
                self.columns.append(c)
                self.tiers.append(level)
        self.uses = {c: use for c, use in self.uses.items() if use != "columns" or c in taken}

    def _find_grid(self) -> None:
        table, asked = self.table, dict[int, str]()
        for question in self.fields.get("question", ()):
            asked |= (found := table.options(question))
            if not found:
                self._problem(
                    "unknown-column", f"no column is headed {quote(f'{question} [...]')}", "question"
                )
        if "columns" in self.fields:
            self._find_tiers(self.fields["columns"])
        else:
            columns = sorted(asked) if "question" in self.fields else table.filled
            self.columns = [c for c in columns if c not in self.uses and c not in self.ignored]
            self.uses |= dict.fromkeys(self.columns, "columns")
        first = self.fields.get("count_from", 1)
        self.across = [
            asked.get(c, table.headers[c]) if table.headed else str(number)
            for number, c in enumerate(self.columns, first)
        ]

    def _require_answers(self) -> None:
        """Whatever the recipe leaves open is an error: nothing is guessed here."""
        fields, layout = self.fields, self.layout
        has_values = layout == "grid" or (layout == "pairs" and bool(fields.get("columns")))
        is_split = layout in ("ranking", "ticked") and Listed not in self.sheet.kinds
        needed = {
            "layout": self.section in SIDES or "columns" in fields,
            "name": layout != "columns",
            "partner": self._has_partner(),
            "columns": layout not in (None, "columns", "grid", "pairs", "names"),
            "order": layout == "pairs" and not has_values,
            "cells": has_values and self.section != "eligible" and "words" not in fields,
            "split": is_split,
        }
        for field, is_needed in needed.items():
            if is_needed and field not in fields and (field, self.section) != ("layout", "eligible"):
                known = SECTIONS[self.section][field]
                values = f" ({', '.join(known.choices)})" if known.choices else ""
                self._problem(
                    "missing-field", f"[{self.section}] needs the field {field}: {known.help}{values}", field
                )
        if layout == "pairs" and len(self.columns) > 1:
            self._problem("conflict", "pairs have one column of ranks or scores", "columns")
        if (
            layout not in (None, "pairs", "lists", "columns", "names")
            and not self.columns
            and not self.problems
        ):
            self._problem("unknown-column", "no column is left to hold the preferences", "columns")
        if layout == "names" and (self.columns or self.section != "left"):
            self._problem("conflict", "the layout names is for a left table without preferences", "layout")
        if fields.get("partner") == []:
            self._problem("conflict", "partner must name a column", "partner")
        if not len(self.table.data):
            has_filter = fields.keys() & {"only", "without"}
            problem = "no row is left by only and without" if has_filter else "it has a header, but no rows"
            self._problem("no-rows", problem, "only" if has_filter else None)
        broken = list(self.sheet.broken())
        data = set(self.table.data.tolist()) if broken else ()
        self.problems += (
            self.sheet.broken_cell(r, c)
            for r, c in broken
            if c in self.uses and (r in data or (r == self.table.head and self.layout == "grid"))
        )

    def _problem(self, code: Code, problem: str, field: str | None) -> None:
        self.problems.append(self.sheet.fault(code, problem, field=field))

    @property
    def has_numbers(self) -> bool:
        """Whether preferences stand between two names, so that the table could run either way."""
        return self.layout in ("grid", "pairs")

    @property
    def is_flipped(self) -> bool:
        """Whether the column of names holds those who are listed, and not those who list."""
        own = "left" if self.section in ("left", "eligible") else "right"
        return self.has_numbers and self.fields.get("rows", own) != own

    @cached_property
    def down(self) -> tuple[list[str], Ints]:
        """The different names in the column of names, and which of them each data row has."""
        if self.names:
            return self.table.coded_names(self.names, self.fields.get("join", " "))
        size, first = len(self.table.data), self.fields.get("count_from", 1)
        return list(map(str, range(first, first + size))), np.arange(size, dtype=np.int32)

    @cached_property
    def beside(self) -> tuple[list[str], Ints]:
        """The same for the second name of each pair."""
        return self.table.coded_names(self.partner, self.fields.get("join", " "))

    @property
    def name_column(self) -> int | None:
        return self.names[0] if self.names else None

    def axis(self, *, owners: bool) -> list[str]:
        """The names of those who own the lists; or, in a grid or pairs, of those who are listed."""
        if owners != self.is_flipped:
            return self.down[0]
        return self.across if self.layout == "grid" else self.beside[0] if self.layout == "pairs" else []

    def remedy(self, field: str, value: Any = None) -> Remedy:
        return Remedy(self.section, field, value)

    def fault(
        self,
        code: Code,
        problem: str,
        advice: Advice = (),
        r: int | None = None,
        c: int | None = None,
        **facts: Any,
    ) -> None:
        """Log a fault of this table."""
        self.log.faults.append(self.sheet.fault(code, problem, advice, r, c, section=self.section, **facts))

    def unknown(self, r: int, c: int | None, names: NameIndex, text: str, advice: Advice = ()) -> None:
        """Log a cell whose text is not among the `names`."""
        self.log.faults += of_section(self.section, [unknown_name(self.sheet, r, c, names, text, advice)])

    def check_thousands(self, cells: Sequence[str]) -> None:
        """Log a number such as 1,200 whose mark could change the order."""
        if doubt := numbers.thousands_doubt(cells):
            advice: Advice = ["write it without", self.remedy("decimal", "."), self.remedy("decimal", ",")]
            self.fault("which-meaning", doubt, advice, field="decimal")

    def each(self, cases: Ints | Sequence[int], report: Callable[[int], None]) -> None:
        """Report the fault of each case, or of the first of very many."""
        for case in cases[:_MOST]:
            report(int(case))
        if len(cases) > _MOST:
            self.fault("more", f"and {len(cases) - _MOST:,} more like these")

    def note_each(self, topic: str, cases: Ints | Sequence[int], words: Callable[[int], str]) -> None:
        """Note each case, or the first of very many."""
        notes = [words(int(case)) for case in cases[:_MOST]]
        if len(cases) > _MOST:
            notes.append(f"{self.sheet.source}: and {len(cases) - _MOST:,} more like these.")
        self.log.notes += (Routine.on(f"{self.section}: {topic}", note) for note in notes)

    def free(self) -> list[int]:
        """The columns that are not used."""
        return [c for c in self.table.filled if c not in self.uses]

    def note(self) -> str:
        """How the table was read."""
        return Routine.on(
            self.section, f"{self.sheet.source} ({self.section.replace('_', ' ')}): {self.summary()}."
        )

    def summary(self) -> str:
        """What each column was taken for."""
        table, label = self.table, self.table.label
        parts = [
            KINDS.get(self.layout or "", "quotas" if self.facts else "pairs" if self.partner else "names")
        ]
        if self.layout == "columns":
            parts.append("names at the top")
        else:
            parts.append(
                f"names in {' and '.join(map(label, self.names))}" if self.names else "rows numbered"
            )
            if self.fields.get("turned"):
                parts.append("turned sideways")
        if self.partner:
            parts.append(f"partners in {' and '.join(map(label, self.partner))}")
        titled = [label(c) for c in self.columns if table.headers[c]]
        if titled and self.layout not in ("grid", "columns"):
            parts.append(f"{'numbers' if self.has_numbers else 'choices, best first,'} in {listing(titled)}")
        parts += (f"{fact_word(field)} in {label(c)}" for field, c in self.facts.items())
        parts += self.details
        if skipped := len(self.sheet.rows) - len(table.data) - (table.first - table.head):
            why = "" if self.fields.keys() & {"only", "without", "block"} else " of titles or comments"
            parts.append(f"skipped {count(skipped, 'row')}{why}")
        if unused := self.free():
            parts.append(f"did not use {listing([*map(label, unused[:9]), *unused[9:]])}")
        return "; ".join(parts)


def unknown_name(
    sheet: Sheet, r: int, c: int | None, names: NameIndex, text: str, advice: Advice = ()
) -> Fault:
    """The fault of a cell whose text is not among the `names`."""
    if not text:
        return sheet.fault("missing-name", "the name is missing", advice, r, c)
    if len(names.alike.get(fold(text), ())) > 1:
        return sheet.fault("bad-cell", names.fault(text), advice, r, c)
    problem = f"{quote(text)} is not on the {names.side} side"
    if fold(text) not in names.alike and (close := names.nearest(text)) is not None:
        problem += f" (did you mean {quote(close)}?)"
        if names.side in SIDES and not advice:
            advice = ["mend it", Remedy(names.side, "rename", {text: close})]
    return sheet.fault("unknown-name", problem, advice, r, c, name=text, side=names.side)


def fact_word(field: str) -> str:
    return field.removesuffix("_column").replace("_", " ")


def renamed(names: list[str], fields: Mapping[str, Any]) -> list[str]:
    """The names as the side's `cut` and `rename` make them."""
    if mark := fields.get("cut"):
        names = [name.partition(mark)[0].strip() or name for name in names]
    if not (meant := {fold(spelling): name for spelling, name in fields.get("rename", {}).items()}):
        return names
    return [meant.get(like, name) for name, like in zip(names, folded(names), strict=True)]
