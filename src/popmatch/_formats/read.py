"""Markets and matchings from files. docs/formats.md describes each format and option."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from .._api.market import Market, require_market
from .._api.matching import Matching
from .._base.errors import InputError
from .._base.files import PathName, as_path, is_workbook
from .._base.messages import Remedy, worded
from .._base.words import show
from .._tables.recipe.fields import SECTIONS, Fields
from .._tables.recipe.options import (
    ReadOptions,
    as_keyword,
    checked_options,
    documented,
    plain_options,
    with_notes,
)
from .._tables.recipe.overlay import overlay
from . import whole_file

if TYPE_CHECKING:
    from .._tables.cells.sources import Files
    from .._tables.outcome import Outcome

#: The options that a whole market takes without any of the machinery for tables.
_PLAIN = {*SECTIONS["run"], *SECTIONS["market"], "left_unlisted", "right_unlisted"}


class Input:
    """A market as its user names it: a file or none, and checked options, among which may be tables."""

    def __init__(self, path: Path | None, options: Mapping[str, Any], name: Callable[[Remedy], str]) -> None:
        self.path, self.options = path, dict(options)
        self.is_recipe = path is not None and whole_file.is_recipe(path)
        #: How messages name a setting.
        self.name = str if self.is_recipe else name
        #: What the file says, with its paths relative to the working folder.
        self.fields: Fields = {} if path is None else {"market": {"file": str(path)}}
        if path is not None and self.is_recipe:
            from .._tables.recipe import paths, text

            self.fields = paths.rebased(text.load(path), path.parent, Path())
        elif path is not None and whole_file.is_preflib(path):
            self.fields = {"left": self.fields["market"]}
        self._data = b""

    @property
    def has_tables(self) -> bool:
        """Whether it is sure to need the machinery for tables."""
        return self.path is None or self.is_recipe or "left" in self.fields

    def outcome(self, files: "Files | None" = None) -> "Outcome":
        """What the files come to, under the reading that the options choose, if any."""
        from .._tables.attempt import Attempt
        from .._tables.cells.sources import Files
        from .._tables.outcome import Outcome

        files = files or Files()
        if "ties" in self.options and "best" not in self.options:
            # A recipe's `best` keeps the ties, and the option comes first.
            self.fields.get("run", {}).pop("best", None)
        if self._data:
            files.give(str(self.path), self._data)
        options = {key: value for key, value in self.options.items() if key != "reading"}
        outcome = Outcome(
            Attempt(self.fields, options, files, whole_file.of_recipe, guessing=not self.is_recipe)
        )
        with self._in_its_words():
            return outcome.chosen(self.options["reading"]) if "reading" in self.options else outcome

    def market(self, outcome: "Outcome | None" = None) -> Market:
        """The market, or an error with every fault."""
        with self._in_its_words():
            market = self._plain() if outcome is None else None
        if market is None:
            outcome = outcome or self.outcome()
            if (market := outcome.market) is None:
                raise outcome.error(self.name)
        return with_notes(market, self.name)

    @contextmanager
    def _in_its_words(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError((worded(fault, self.name) for fault in error.faults), error.epilogue) from None

    def _plain(self) -> Market | None:
        if self.path is None or self.has_tables or not _PLAIN.issuperset(self.options):
            return None
        data = whole_file.content(self.path)
        if is_workbook(data):
            self._data = data
            return None
        notes: list[str] = []
        overlay(self.fields, self.options, notes, guessing=False)
        whole = whole_file.parse(data, show(self.path), self.fields["market"], notes)
        del data
        return whole.market(self.fields, notes)


@documented
def read(path: PathName, **options: Unpack[ReadOptions]) -> Market:
    """The market in one file: a recipe, JSON, sectioned or numeric text, a workbook, or what `write` wrote.

    Args:
        path: The file. Its content decides the format.
        options: Those listed below. They override a recipe's fields.

    Returns:
        The market. Its `notes` say how the file was understood.

    Raises:
        InputError: If the file cannot be read or an option is wrong. `faults` has each thing that is wrong.
    """
    return Input(as_path(path), checked_options(options), as_keyword).market()


@documented
def read_tables(
    left: PathName | Sequence[PathName],
    right: PathName | Sequence[PathName] | None = None,
    *,
    left_quotas: PathName | None = None,
    right_quotas: PathName | None = None,
    **options: Unpack[ReadOptions],
) -> Market:
    """The market in these CSV, TSV, xlsx, xls or ods tables.

    Args:
        left: The lists of those who apply.
        right: The places' lists. Without it they accept all who list them, in the order of one lottery or
            of the column `priority`. Either may be several files or a folder, as with one for each place.
        left_quotas, right_quotas: A row for each participant, with its capacity and minimum.
        options: Those listed below. Whatever they leave open about a table is guessed.

    Returns:
        The market. Its `notes` say how each table was understood, and `Recipe.guess` gives that as data.

    Raises:
        InputError: If a table is faulty, or the guess is in doubt. Each of its `faults` is a `Fault`.
    """
    tables: dict[str, Any] = {"left": _paths(left), "right": None if right is None else _paths(right)}
    for section, path in (("left_quotas", left_quotas), ("right_quotas", right_quotas)):
        tables[section] = None if path is None else as_path(path)
    return Input(None, plain_options(tables) | checked_options(options), as_keyword).market()


def _paths(given: Any) -> list[Path]:
    return list(map(as_path, given if isinstance(given, list | tuple) and given else [given]))


def read_matching(path: PathName, market: Market) -> Matching:
    """The matching in a file.

    Args:
        path: A JSON file, or a table with a column of names for each side.
        market: The market whose participants it names.

    Returns:
        The matching, with the market's own spelling of each name.

    Raises:
        InputError: If a name is unknown, a pair is not acceptable, a capacity is exceeded, or it is not
            clear which columns hold the pairs. `faults` has each of them.
    """
    from . import matching_file

    require_market(market)
    return matching_file.read(path, market, [])
