"""The work so far: some files, held in memory, and the recipe that reads them."""

import copy
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import popmatch as pm

Fields = dict[str, dict[str, Any]]

SIDES = ("left", "right")
ROWS_SHOWN = 6
#: The last row in which a fault is still shown at its cell.
_LAST_ROW = 100_000
USUAL_RUN = {"ties": "keep", "best": "mean-rank"}
SHORT_SEARCH = 1 / 16
#: The number of pairs from which the usual search would keep the user waiting.
_LARGE = 30_000

#: The fields that say where a table is and what shape it has. A change to one calls for a new guess.
SHAPE = ("file", "sheet", "encoding", "separator", "skip", "header", "turned", "layout", "block")
#: The fields that are decisions, whatever a table looks like.
DECISIONS = (
    *("capacity", "minimum", "capacity_of", "minimum_of", "critical", "critical_sheet", "may_close"),
    *("withdrawn", "rename", "unlisted", "label", "pairs", "places"),
)


@contextmanager
def staged(files: Mapping[str, bytes]) -> Iterator[Path]:
    """A private folder that holds these files, for the length of the block only."""
    with TemporaryDirectory(prefix="popmatch-") as folder:
        for name, data in files.items():
            Path(folder, name).write_bytes(data)
        yield Path(folder)


@dataclass(frozen=True)
class Draft:
    """Never changed: an edit makes another, so that any can be undone."""

    files: Mapping[str, bytes] = field(default_factory=dict)
    fields: Fields = field(default_factory=lambda: {"run": dict(USUAL_RUN)})
    #: None until the recipe names a file.
    reading: pm.Reading | None = None
    #: The sections that the user has corrected, which no guess may change.
    settled: frozenset[str] = frozenset()
    #: Whole readings to choose from, where the guess stopped.
    offers: Sequence[pm.Offer] = ()
    #: What was worked out from it.
    results: dict[object, Any] = field(default_factory=dict)

    @classmethod
    def read(
        cls, files: Mapping[str, bytes], fields: Fields, settled: Collection[str], guess: Collection[str] = ()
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
            reading = recipe.inspect(ROWS_SHOWN)
            if last := max((fault.row or 0 for fault in reading.faults), default=0):
                reading = recipe.inspect(min(max(last, ROWS_SHOWN), _LAST_ROW))
            reading.tables  # noqa: B018 (it is found on first use, which needs the folder)
        return cls(files, sections_of(recipe), reading, frozenset(settled), offers)

    def edit(self) -> Fields:
        """A copy of the fields, in which any section may be written to."""
        return {section: {} for section in pm.Recipe.FIELDS} | copy.deepcopy(self.fields)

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
        is_short = "run" not in self.settled and self.market.pair_count > _LARGE
        return ({"effort": SHORT_SEARCH} if is_short else {}) | pm.Recipe(self.fields).run

    @cached_property
    def report(self) -> pm.report.Report:
        return pm.report.Report(self.market, **self.run)

    @cached_property
    def nouns(self) -> tuple[Any, Any]:
        """What the left and the right are called."""
        labels = {side: self.fields.get(side, {}).get("label", "").strip() or None for side in SIDES}
        return pm.report.Report.nouns(pm.Market({}, {}).with_labels(**labels))


def only(entries: Mapping[str, Any], *kept: str) -> dict[str, Any]:
    """The decisions in a section, and these other fields."""
    return {key: value for key, value in entries.items() if key in kept or key in DECISIONS}


def sections_of(recipe: pm.Recipe) -> Fields:
    return {section: entries for section, entries in recipe.fields.items() if section != "version"}
