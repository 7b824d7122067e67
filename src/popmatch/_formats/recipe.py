"""`Recipe`: how to read some tables, as an object that can be guessed, shown, corrected and kept."""

import copy
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any, ClassVar

from .._api.market import Market
from .._base.errors import InputError, require_flag, require_whole
from .._base.files import PathName, as_path
from .._tables import glimpse
from .._tables.attempt import Attempt
from .._tables.cells.sheet import MAX_TABLE_BYTES
from .._tables.cells.sources import Files
from .._tables.faults import Fault
from .._tables.outcome import Outcome
from .._tables.reading import TablesAsRead
from .._tables.recipe import paths, text
from .._tables.recipe.fields import SECTIONS, VERSION, Field, checked
from . import whole_file

_OF_SOLVE = ("goal", "propose", "best", "effort")


class Recipe:
    """How to read some tables, and the choices of a run, as plain data. docs/formats.md has every field.

    A recipe is obeyed: only `Recipe.guess` guesses.

    Args:
        fields: A dict of sections, as in the TOML file.
        folder: The folder to which its paths are relative.
        confined: Whether a path that leads out of that folder is an error.

    Raises:
        InputError: If a section or a field is unknown, or has a wrong value. No file is opened yet.

    >>> recipe = Recipe.guess({"left": {"file": "responses.csv", "repeats": "last"}}, "examples/form")
    >>> recipe.fields["left"]["layout"]
    'choices'
    >>> recipe.read()
    <Market: 9 left, 4 right, 16 acceptable pairs, one-to-one>
    """

    #: What each section can say: for each field its `help`, its `kind` and its `choices`.
    FIELDS: ClassVar[Mapping[str, Mapping[str, Field]]] = MappingProxyType(
        {section: MappingProxyType(known) for section, known in SECTIONS.items()}
    )

    #: The most bytes in a file of tables.
    MAX_BYTES: ClassVar[int] = MAX_TABLE_BYTES

    def __init__(self, fields: Mapping[str, Any], folder: PathName = ".", *, confined: bool = False) -> None:
        require_flag("confined", confined)
        self._fields, self._folder, self._confined = checked(fields, "the recipe"), as_path(folder), confined
        #: The reading from which it was guessed.
        self._guess: Outcome | None = None

    @classmethod
    def load(cls, path: PathName, *, confined: bool = False) -> "Recipe":
        """The recipe in the TOML file at `path`. If `confined`, it may name only the files beside it.

        Raises:
            InputError: If the file cannot be read, or is no recipe.
        """
        return cls(text.load(as_path(path)), as_path(path).parent, confined=confined)

    @classmethod
    def guess(cls, fields: Mapping[str, Any], folder: PathName = ".", *, confined: bool = False) -> "Recipe":
        """A whole recipe around these fields, of which a `file` in `left` or in `market` is enough.

        The arguments are those of `Recipe`. The fields that are given are kept.

        Returns:
            The recipe. Where the guess fails or is in doubt it is a draft, and `inspect()` has the open
            questions in its `faults`, and whole readings to choose from in its `offers`.

        Raises:
            InputError: As `Recipe` does. What is wrong with the files raises nothing.
        """
        given = cls(fields, folder, confined=confined)
        outcome = given._outcome(guessing=True)
        recipe = cls(outcome.attempt.fields, folder, confined=confined)
        recipe._guess = outcome
        return recipe

    @staticmethod
    def section_for(name: str) -> str | None:
        """The section that a file's name promises, `"critical"` for those who must be placed, or None.

        >>> [Recipe.section_for(x) for x in ("responses.csv", "capacity.csv", "supervisors.csv", "a.csv")]
        ['left', 'right_quotas', 'groups', None]
        """
        from .._tables.guess.roles import section_for

        return section_for(name)

    def with_files(self, sizes: Mapping[str, int]) -> "Recipe":
        """The recipe with further files, each in the section that suits it. No file is opened.

        Args:
            sizes: The size of each file, by its name. The name decides where it can, and otherwise the
                largest file is the left's. A file that suits no open section is left out.

        >>> Recipe({}).with_files({"projects.csv": 90, "export.csv": 800}).fields
        {'version': 1, 'left': {'file': 'export.csv'}, 'right': {'file': 'projects.csv'}}
        """
        from .._tables.guess.roles import with_roles

        return Recipe(with_roles(self._fields, sizes), self._folder, confined=self._confined)

    def _outcome(self, *, guessing: bool = False) -> Outcome:
        files = Files(self._folder, self._confined)
        return self._guess or Outcome(
            Attempt(self._fields, {}, files, whole_file.of_recipe, guessing=guessing)
        )

    @property
    def fields(self) -> dict[str, Any]:
        """A copy of its data, to edit and give to `Recipe` or `Recipe.guess`."""
        sections = {section: self._fields[section] for section in SECTIONS if self._fields.get(section)}
        return {"version": VERSION, **copy.deepcopy(sections)}

    @property
    def files(self) -> list[Path]:
        """The files that it reads."""
        files = Files(self._folder, self._confined)
        found = paths.files_of(self._fields, self._folder)
        return [path for path in found if not self._confined or files.exists(str(path.absolute()))]

    @property
    def run(self) -> dict[str, Any]:
        """The keywords that it sets for `solve`. Its other choices are part of the market."""
        return {key: value for key, value in self._fields.get("run", {}).items() if key in _OF_SOLVE}

    def read(self) -> Market:
        """The market in its files.

        Raises:
            InputError: If a table is faulty, or a question is open. Each of its `faults` is a `Fault`.
        """
        outcome = self._outcome()
        if outcome.market is None:
            raise InputError(outcome.faults)
        return outcome.market

    def inspect(self, rows: int = 20) -> "Reading":
        """How it reads its files, as far as it can. What is wrong with them is in the result's `faults`.

        Args:
            rows: How many of each table's first rows `Reading.tables` holds.

        Raises:
            InputError: If `rows` is not a whole number from 0.
        """
        require_whole("rows", rows, 0)
        return Reading(self._outcome(), rows)

    def text(self) -> str:
        """The recipe as commented TOML. A draft has its open questions marked."""
        return text.written(self._fields, self._questions())

    def save(self, path: PathName) -> None:
        """Write it to the .toml file at `path`, with its paths relative to that file.

        Raises:
            InputError: If the file cannot be written, or is one that the recipe reads.
        """
        text.save(as_path(path), self._fields, self._questions(), self._folder, self.files)

    def _questions(self) -> list[Fault]:
        return self._guess.questions() if self._guess else []

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Recipe) and (self.fields, self.files) == (other.fields, other.files)

    def __repr__(self) -> str:
        return f"<Recipe for {', '.join(path.name for path in self.files) or 'no file'}>"


class Offer(Recipe):
    """A whole reading that is on offer: a recipe that reads the tables without a fault.

    Attributes:
        counts: Such as "140 students, 12 projects, 150 seats".
        examples: A few lists as it reads them, such as "Ana: Kiln > Loom = Forge".
        tables: How it takes each table, in words, by section.
    """

    def __init__(self, attempt: Attempt, rivals: list[Attempt]) -> None:
        super().__init__(attempt.fields, attempt.files.folder, confined=attempt.files.confined)
        self._guess, applied = Outcome(attempt, is_chosen=True), attempt.applied
        assert applied is not None
        self.counts: str = glimpse.counts(applied)
        self.examples: list[str] = glimpse.examples(applied, (x.applied for x in rivals if x.applied))
        self.tables: dict[str, str] = {x: glimpse.how(plan) for x, plan in applied.plans.items()}

    def __repr__(self) -> str:
        return f"<Offer: {'; '.join([self.counts, *self.examples[:1]])}>"


class Reading(TablesAsRead):
    """How a recipe reads its files, as far as it can. `Recipe.inspect` makes one.

    Attributes:
        market: The market, or None if there are faults.
        faults: What stands in the way.
        warnings: What may be wrong, although it can be read.
        notes: What was assumed, and what each column was taken for.
    """

    def __init__(self, outcome: Outcome, rows: int) -> None:
        super().__init__(outcome, rows)
        self._outcome = outcome

    @cached_property
    def offers(self) -> list[Offer]:
        """Up to three whole readings, the likeliest first, where `Recipe.guess` stopped or has a clear rival.

        None of them is sure: look at its `examples` before you `read` it.
        """
        return [Offer(attempt, self._outcome.offers) for attempt in self._outcome.offers]
