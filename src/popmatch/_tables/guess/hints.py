"""What the user has fixed about one table, and what the other tables say of it."""

from collections.abc import Collection, Mapping, Set
from typing import Any

from ..._base.errors import InputError
from ..._base.messages import Remedy
from ..._base.words import listing
from ..._model.names import fold
from ..recipe.fields import FACTS
from . import facts
from .layout import BRACKETED, Layout
from .name_columns import take_names
from .sample import Sample


class Hints:
    """`expected` holds the folded cells of the tables that may name this table's participants."""

    def __init__(self, section: str, fixed: Mapping[str, Any], expected: Set[str]) -> None:
        self.section, self.fixed, self.expected = section, fixed, expected
        self.kind: str | None = fixed.get("layout")
        self.name: list[str] | None = fixed.get("name")
        #: The columns of preferences, as tiers.
        self.tiers = [
            x if isinstance(x, list) else [x] for x in fixed.get("columns", fixed.get("question", ()))
        ]
        self.titles = [title for tier in self.tiers for title in tier]
        self.skip: int | None = fixed.get("skip")
        self.header: bool | str | None = fixed.get("header")

    @property
    def is_silent(self) -> bool:
        """Whether nothing is fixed about how the table is laid out."""
        return self.fixed.keys().isdisjoint(
            ("layout", "name", "columns", "question", "skip", "header", "turned")
        )

    def remedy(self, field: str, value: Any = None) -> Remedy:
        return Remedy(self.section, field, value)

    def prepare(self, table: Sample) -> Sample:
        """Set aside the columns that the user has given a meaning, and those of rules."""
        named = [self.fixed[field] for field in (*FACTS, "places_column", "priority") if field in self.fixed]
        named += [*self.fixed.get("ignore", ()), *self.fixed.get("only", ())]
        table.used = {c for title in named if (c := table.find(title)) is not None}
        table.used |= set(self.rules(table).values())
        return table

    def rules(self, table: Sample) -> dict[str, int]:
        taken = [*self.titles, *(self.name or ()), *self.fixed.get("ignore", ())]
        return facts.rule_columns(table, self.section, self.fixed, {table.find(title) for title in taken})

    def ranks(self, table: Sample) -> dict[int, int]:
        """The columns that the user names, with the tier of each. Nothing, if the table lacks one."""
        found: dict[int, int] = {}
        for tier in self.tiers:
            columns = [_titled(table, title) for title in tier]
            if not all(columns):
                return {}
            rank = len(found) + 1
            for c in (c for some in columns for c in some):
                found.setdefault(c, rank if len(tier) > 1 else len(found) + 1)
        return found

    def candidates(self, table: Sample) -> list[int]:
        """The columns that may hold preferences: those that the user names, or all that are free."""
        named = {table.find(title) for title in (*(self.name or ()), *self.fixed.get("partner", ()))}
        return [c for c in (self.ranks(table) if self.titles else table.free()) if c not in named]

    def after_the_name(self, candidates: list[int]) -> list[int]:
        """Unless the user says where the names are, they are in the first column."""
        return candidates if self.name is not None else candidates[1:]

    def leaves_a_name(self, table: Sample, columns: Collection[int]) -> bool:
        """Whether these are some columns, but not all of them unless the rows are numbered."""
        return 0 < len(columns) < len(table.filled) + (self.name == [])

    def names(self, table: Sample) -> tuple[int, ...] | None:
        """Take the columns of names, if the user has named them."""
        if self.name is None:
            return None
        names = tuple(table.select(self.name, "name", self.section))
        table.used.update(names)
        return names

    def layout(self, kind: str, table: Sample, columns: dict[int, Any], **more: Any) -> Layout:
        """The layout with these columns of preferences, and its quotas and names among the others."""
        table.used.update(columns)
        names = self.names(table)
        found = self.facts(table)
        if names is None and kind == "grid":
            # Its rows may be either side, but numbers in the other side's quota table are no evidence.
            names = take_names(table, self.expected | {name for name in table.known if not name.isdigit()})
        elif names is None:
            names = take_names(table, self.expected, table.folded(list(columns)[:50]))
        return Layout(kind, table, names, columns, facts=found, **more)

    def facts(self, table: Sample) -> dict[str, int]:
        """Take the columns of quotas and rules."""
        given = {x: table.require(self.fixed[x], x, self.section) for x in FACTS if x in self.fixed}
        return facts.quota_columns(table, self.section, given) | self.rules(table) | given

    def which(self, table: Sample, labels: list[str]) -> InputError:
        problem = f"{listing(labels)} could each hold the {self.section} side's preferences"
        return InputError(table.sheet.fault("which-column", problem, field="columns"))


def _titled(table: Sample, title: str) -> list[int]:
    """The column with this header or letter, those of a range, or all those of a form's question."""
    if table.find(title) is None:
        questions = {c: x[1] for c in table.filled if (x := BRACKETED.fullmatch(table.headers[c]))}
        if found := [c for c, question in questions.items() if fold(question) == fold(title)]:
            return found
    try:
        return table.select([title], "columns")
    except InputError:
        if table.find(title) is None:
            return []
        raise
