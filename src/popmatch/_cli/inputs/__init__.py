"""The market that a command is given."""

import functools
import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from ..._api.market import Market
from ..._api.matching import Matching
from ..._base.errors import InputError
from ..._base.files import finish_writing, require_writable
from ..._base.messages import worded
from ..._base.words import show
from ..._formats.read import Input
from ..._tables.faults import Fault, is_question
from ..._tables.recipe.fields import SECTIONS, Fields, checked
from ..._tables.recipe.options import as_flag, flag, plain_options
from ..._tables.recipe.overlay import with_files
from ..._tables.recipe.paths import files_of
from .. import terminal
from ..options import FILE
from . import asking, flags, notes

if TYPE_CHECKING:
    from ..._tables.outcome import Outcome

_TABLES = ("left", "right", "left_quotas", "right_quotas")
_SAVED = ("ties", "seed")


class Source:
    """A market as the command line names it. `defaults` says which of the `values` the user did not give."""

    def __init__(self, file: Path | None, values: Mapping[str, Any], defaults: Mapping[str, bool]) -> None:
        self._file, self._recipe_path = file, values["save_recipe"]
        given = {key: x for key, x in values.items() if x not in (None, (), {}) and key != "save_recipe"}
        # A saved market or a recipe has its own rule for ties and its own seed.
        given = {key: x for key, x in given.items() if not (file and key in _SAVED and defaults[key])}
        tables = [key for key in _TABLES if key in given]
        if file is None and "left" not in tables:
            raise click.UsageError("Give a MARKET_FILE, or a table with --left.")
        self._input = Input(file, {}, as_flag)
        if tables and "market" in self._input.fields and not self._input.is_recipe:
            raise click.UsageError(f"Give a MARKET_FILE or tables such as {flag(tables[0])}, not both.")
        #: The choices of the run that the recipe makes, and that no flag overrides.
        self.run = {
            key: x
            for key, x in self._input.fields.get("run", {}).items()
            if defaults.get(key, False) and key not in _SAVED
        }
        self._values = {key: x for key, x in (given | self.run).items() if key in flags.KEYS}
        self._input.options = plain_options(given | self.run)

    @property
    def paths(self) -> list[Path]:
        """Every file that may be read."""
        words = (
            word
            for key in ("critical_left", "critical_right", "may_close")
            for word in self._values.get(key, ())
        )
        named = files_of(with_files(self._input.fields, self._input.options), Path())
        return [*filter(None, [self._file]), *named, *map(Path, filter(os.path.isfile, words))]

    def _words(self, key: str) -> Iterator[list[str]]:
        """The values of an option, once for each time that it was given."""
        value = self._values[key]
        if isinstance(value, dict):
            yield from (
                [f"{k}={x}"]
                for k, some in value.items()
                for x in (some if isinstance(some, list) else [some])
            )
        else:
            for one in value if isinstance(value, tuple) else [value]:
                yield list(map(str, one)) if isinstance(one, tuple) else [str(one)]

    @property
    def settings(self) -> dict[str, str]:
        """The input options as they were used."""
        settings = {"market": str(self._file)} if self._file else {}
        return settings | {flag(key)[2:]: ", ".join(map(" ".join, self._words(key))) for key in self._values}

    @property
    def arguments(self) -> list[str]:
        """The words of a command line that reads the same market."""
        words = [str(self._file)] if self._file else []
        for key, value in self._values.items():
            if isinstance(value, bool):
                words.append(flag(key if value else f"no_{key}"))
            else:
                words += (word for some in self._words(key) for word in (flag(key), *some))
        return words

    def load(self) -> Market:
        """Read the market, and print how it was understood."""
        needs_outcome = self._recipe_path is not None or self._input.has_tables
        return self._load(self._outcome() if needs_outcome else None)

    def recipe(self) -> tuple[Fields, Market]:
        """The whole recipe, with the flags in it and its paths from the working folder, and its market."""
        outcome = self._outcome()
        market = self._market(outcome)
        return checked(outcome.attempt.fields, "the recipe"), market

    def take_promise(self) -> str | None:
        """The value of --promise, which the reading then ignores."""
        promise: str | None = self._input.options.pop("promise", None)
        return promise

    def leave_out(self, side: str, field: str, names: list[str]) -> None:
        """Read it with these names too among the `withdrawn` or the `cancelled`."""
        section = self._input.fields.setdefault(side, {})
        section[field] = list(dict.fromkeys([*names, *section.get(field, ())]))

    def is_recipe_in(self, folder: Path) -> bool:
        """Whether it is the recipe.toml of this folder."""
        return self._file is not None and self._file.resolve() == (folder / "recipe.toml").resolve()

    def preview(self, most: int | None) -> Market:
        """Print the reading, as far as it goes, and then load the market. None shows every line."""
        from ..._tables.reading import TablesAsRead

        outcome = self._outcome()
        if text := TablesAsRead(outcome, 0).preview(most):
            terminal.say(text)
        return self._load(outcome, in_full=most is None)

    def _outcome(self) -> "Outcome":
        if self._recipe_path is not None:
            require_writable(self._recipe_path, [".toml"], self.paths)
        outcome = self._input.outcome()
        if outcome.market is None and (number := asking.choose(outcome)):
            outcome, self._values["reading"] = outcome.chosen(number), number
        if self._recipe_path is not None:
            _save(outcome, self._recipe_path)
        return outcome

    def _load(self, outcome: "Outcome | None", *, in_full: bool = False) -> Market:
        market = self._market(outcome)
        notes.tell(market.notes, in_full=in_full)
        return market

    def _market(self, outcome: "Outcome | None") -> Market:
        try:
            return self._input.market(outcome)
        except InputError as error:
            is_open = any(isinstance(fault, Fault) and is_question(fault) for fault in error.faults)
            if not is_open or self._recipe_path is not None or self._input.is_recipe:
                raise
            draft = "Add --save-recipe FILE.toml for a draft of the reading, which you can correct."
            raise InputError(error.faults, f"{error.epilogue}\n{draft}".lstrip()) from None


def _save(outcome: "Outcome", path: Path) -> None:
    from ..._tables.recipe import text

    is_draft = outcome.market is None
    if is_draft and path.is_file() and not text.is_draft(path):
        terminal.note(f"{show(path)} is left as it is, since this reading would be only a draft.")
        return
    fields = outcome.attempt.fields
    text.save(path, fields, outcome.questions(), Path(), files_of(fields, Path()))
    if not is_draft:
        terminal.note(f"Wrote {show(path)}.")
        return
    finish_writing()
    terminal.note(
        f"Wrote {show(path)}, a draft, with its open questions marked. "
        "Correct it, and give it in place of the tables."
    )


def load_matching(path: Path, market: Market) -> Matching:
    """Read a matching, and print how it was understood."""
    from ..._formats import matching_file

    guessed: list[str] = []
    matching = matching_file.read(path, market, guessed)
    for note in guessed:
        terminal.note(worded(note, as_flag))
    return matching


def market_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the market's argument and options to a command, which gets them as one `source`.

    Where the command leaves a choice of the run, such as `goal`, at its default, a recipe may make it.
    """

    @functools.wraps(command)
    def with_source(market_file: Path | None, **values: Any) -> None:
        context, run = click.get_current_context(), [key for key in SECTIONS["run"] if key in values]
        defaults = {key: context.get_parameter_source(key) is ParameterSource.DEFAULT for key in run}
        given = {key: values[key] for key in (*flags.KEYS, *run)}
        source = Source(market_file, given, defaults)
        command(
            source=source,
            **{key: x for key, x in (values | source.run).items() if key not in flags.KEYS},
        )

    own = list(getattr(command, "__click_params__", []))
    with_source.__click_params__ = []  # type: ignore[attr-defined]
    flags.add_to(with_source)
    # click lists options last to first, and a command's own should head its help.
    with_source.__click_params__ += own  # type: ignore[attr-defined]
    return click.argument("market_file", type=FILE, required=False)(with_source)
