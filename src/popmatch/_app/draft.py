"""The work so far: some files, held in memory, and the recipe that reads them."""

import copy
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import popmatch as pm

from .._folder import publishing
from .._folder.outputs import Outputs
from .._folder.work import (
    LARGE,
    SHORT_SEARCH,
    USUAL_RUN,
    Fields,
    Files,
    Work,
    is_table,
    named,
    sections_of,
    staged,
)

SIDES = ("left", "right")
ROWS_SHOWN = 6

#: The fields that say where a table is and what shape it has. A change to one calls for a new guess.
SHAPE = ("file", "sheet", "encoding", "separator", "skip", "header", "turned", "layout", "block")
#: The fields of the run by which the allocations of a report differ.
_OF_ONE_ALLOCATION = ("goal", "best", "effort", "ranks_first", "ties")
#: The fields that are decisions, whatever a table looks like.
DECISIONS = (
    *("capacity", "minimum", "capacity_of", "minimum_of", "critical", "critical_sheet", "may_close"),
    *("withdrawn", "cancelled", "rename", "unlisted", "label", "pairs", "places"),
)


@dataclass(frozen=True)
class Draft:
    """Never changed: an edit makes another, so that any can be undone."""

    files: Files = field(default_factory=dict)
    fields: Fields = field(default_factory=lambda: {"run": dict(USUAL_RUN)})
    #: With every row of the tables. None until the recipe names a file.
    reading: pm.Reading | None = None
    #: The sections that the user has corrected, which no guess may change.
    settled: frozenset[str] = frozenset()
    #: Whole readings to choose from, where the guess stopped.
    offers: Sequence[pm.Offer] = ()
    #: A report that an earlier draft made of the same tables and rules, and which of its allocations is used.
    inherited: tuple[pm.report.Report, str] | None = None
    #: What was worked out from it.
    results: dict[object, Any] = field(default_factory=dict)

    @classmethod
    def read(
        cls, files: Files, fields: Fields, settled: Iterable[str], guess: Collection[str] = ()
    ) -> "Draft":
        """Read the files. What the fields leave open in the sections to `guess` is guessed."""
        fields = sections_of(pm.Recipe(fields))
        if not any("file" in fields.get(section, ()) for section in ("left", "market")):
            return cls(files, fields, None, frozenset(settled))
        with staged(files) as folder:
            recipe = pm.Recipe(fields, folder, confined=True)
            offers = []
            if guess:
                recipe = pm.Recipe.guess(fields, folder, confined=True)
                offers = recipe.inspect(0).offers
                kept = {x: fields[x] for x in fields if x not in guess and "file" in fields[x]}
                if (merged := sections_of(recipe) | kept) != sections_of(recipe):
                    recipe = pm.Recipe(merged, folder, confined=True)
            reading = recipe.inspect(sys.maxsize)
            reading.tables  # noqa: B018 (it is found on first use, which needs the folder)
        return cls(files, sections_of(recipe), reading, frozenset(settled), offers)

    def edit(self) -> Fields:
        """A copy of the fields, in which any section may be written to.

        They start from an earlier allocation only if it was announced.
        """
        fields: Fields = {section: {} for section in pm.Recipe.FIELDS}
        fields |= copy.deepcopy(self.fields)
        if not self.is_announced:
            fields["published"] = {}
        return fields

    def choosing(self, key: str) -> "Draft":
        """The draft that uses another of the report's allocations."""
        run = {x: value for x, value in self.fields.get("run", {}).items() if x not in _OF_ONE_ALLOCATION}
        fields = self.fields | {"run": run | self.report.run(key)}
        return replace(self, fields=fields, inherited=(self.report, key), results={})

    def with_extras(self, files: Files) -> "Draft":
        """The draft with files that differ only in what the recipe does not read."""
        inherited = (self.report, self.key) if self.is_ready else None
        return replace(self, files=files, inherited=inherited, results={})

    @property
    def work(self) -> Work:
        """As it is kept: with all that `popmatch solve` needs to find the same allocation."""
        fields, used = self.fields, named(self.fields)
        if self.is_ready and "best" in self.run:
            fields = fields | {"run": fields["run"] | self.run}
        return Work({x: data for x, data in self.files.items() if x != publishing.DRAFT or x in used}, fields)

    @property
    def tables(self) -> list[str]:
        """The names of the files that the user gave."""
        return list(filter(is_table, self.files))

    @property
    def unused(self) -> list[str]:
        return [name for name in self.tables if name not in named(self.fields)]

    @property
    def unused_sheets(self) -> dict[str, list[str]]:
        """Of each workbook that is read, the sheets that are not."""
        views = self.reading.tables.values() if self.reading else ()
        used = {(view.file, view.sheet) for view in views}
        lists = {entries.get("critical_sheet") for entries in self.fields.values()}
        found = {
            view.file: [
                sheet for sheet in view.sheets if (view.file, sheet) not in used and sheet not in lists
            ]
            for view in views
            if view.sheet is not None
        }
        return {file: sheets for file, sheets in found.items() if sheets}

    @property
    def is_announced(self) -> bool:
        return publishing.is_announced(self.fields)

    @property
    def is_ready(self) -> bool:
        return self.reading is not None and self.reading.market is not None

    @property
    def market(self) -> pm.Market:
        assert self.reading is not None
        assert self.reading.market is not None
        return self.reading.market

    @property
    def run(self) -> dict[str, Any]:
        """The keywords for `solve`. A large market has a short search, unless the recipe has a say."""
        is_short = "run" not in self.settled and self.market.pair_count > LARGE
        return ({"effort": SHORT_SEARCH} if is_short else {}) | pm.Recipe(self.fields).run

    @cached_property
    def report(self) -> pm.report.Report:
        return self.inherited[0] if self.inherited else pm.report.Report(self.market, **self.run)

    @property
    def key(self) -> str:
        """That of the allocation in use."""
        return self.inherited[1] if self.inherited else self.report.own

    @property
    def allocation(self) -> pm.report.Allocation:
        """The first use solves."""
        return self.report.allocation(self.key)

    @cached_property
    def outputs(self) -> Outputs:
        assert self.reading is not None
        return Outputs(self.work, self.reading.tables, self.report, self.key)

    @cached_property
    def lists(self) -> dict[str, list[list[Any]]]:
        """Each applicant's choices."""
        return {str(name): tiers for name, tiers in self.reading.lists().items()} if self.reading else {}

    @cached_property
    def nouns(self) -> tuple[Any, Any]:
        """What the left and the right are called."""
        labels = {side: self.fields.get(side, {}).get("label", "").strip() or None for side in SIDES}
        return pm.report.Report.nouns(pm.Market({}, {}).with_labels(**labels))


def only(entries: Mapping[str, Any], *kept: str) -> dict[str, Any]:
    """The decisions in a section, and these other fields."""
    return {key: value for key, value in entries.items() if key in kept or key in DECISIONS}


def table_sections(fields: Fields) -> list[str]:
    """The sections that have a table."""
    return [section for section, entries in fields.items() if "file" in entries and section != "published"]
