"""Options, which are fields of a recipe under other names: flags on the command line, keywords in Python."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypedDict, TypeVar

from ..._api.market import Market, indexed_of, renoted
from ..._base.errors import InputError
from ..._base.files import PathName
from ..._base.messages import Remedy, worded
from ..._base.words import quote, show, suggestion
from ..._model.graph import SIDES
from .fields import SECTIONS, Field, checked_value

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")

_F = TypeVar("_F", bound=Callable[..., Any])


class ReadOptions(TypedDict, total=False):
    """Each is the command-line option of the same name. docs/formats.md describes them."""

    reading: int | None
    ties: str
    seed: int
    ranks_first: str | None
    even: str | Sequence[str] | None
    encoding: str | None
    separator: str | None
    capacities: bool | None
    repeats: str | None
    cells: str | None
    words: Mapping[str, float] | None
    empty: Sequence[str | int] | None
    priority: str | None
    priority_cells: str | None
    date_order: str | None
    critical_left: Sequence[str] | None
    critical_right: Sequence[str] | None
    left_capacity: int | str | None
    right_capacity: int | str | None
    left_minimum: int | None
    right_minimum: int | None
    left_capacity_column: str | None
    right_capacity_column: str | None
    left_minimum_column: str | None
    right_minimum_column: str | None
    left_cells: str | None
    right_cells: str | None
    left_layout: str | None
    right_layout: str | None
    left_rows: str | None
    right_rows: str | None
    left_name: str | None
    right_name: str | None
    left_columns: Sequence[str] | None
    right_columns: Sequence[str] | None
    left_split: str | None
    right_split: str | None
    left_only: Mapping[str, str | Sequence[str]] | None
    right_only: Mapping[str, str | Sequence[str]] | None
    left_skip: int | None
    right_skip: int | None
    left_unlisted: str | None
    right_unlisted: str | None
    left_sheet: str | None
    right_sheet: str | None
    left_quotas_sheet: str | None
    right_quotas_sheet: str | None
    groups: PathName | None
    group_column: str | None
    group_capacity: int | str | None
    group_capacity_column: str | None
    locked: PathName | None
    lock: Sequence[tuple[str, str]] | None
    locked_column: str | None
    forbidden: PathName | None
    forbid: Sequence[tuple[str, str]] | None
    forbidden_column: str | None
    eligible: PathName | None
    may_close: Sequence[str] | None
    roster: PathName | None
    published: PathName | None
    promise: str | None
    withdraw: Sequence[str] | None
    cancel: Sequence[str] | None


_OF_EITHER_SIDE = "capacity minimum capacity_column minimum_column cells layout rows name columns split only"

#: The section and field of each option. The section None stands for every table that has use for it.
PLACES: dict[str, tuple[str | None, str]] = {
    **{key: ("run", key) for key in SECTIONS["run"]},
    **{key: (None, key) for key in ("encoding", "separator", "repeats", "cells", "words", "empty")},
    **{key: (key, "file") for key in (*SIDES, "left_quotas", "right_quotas")},
    **{key: (key, "file") for key in ("groups", "locked", "forbidden", "eligible", "roster")},
    **{
        key: ("left", key)
        for key in ("priority", "priority_cells", "date_order", "locked_column", "forbidden_column")
    },
    **{key: ("right", key) for key in ("group_column", "group_capacity_column", "may_close")},
    **{
        f"{side}_{key}": (side, key)
        for key in (*_OF_EITHER_SIDE.split(), "skip", "unlisted", "sheet")
        for side in SIDES
    },
    **{f"{side}_quotas_sheet": (f"{side}_quotas", "sheet") for side in SIDES},
    **{f"critical_{side}": (side, "critical") for side in SIDES},
    "reading": ("", "reading"),
    "capacities": ("market", "capacities"),
    "group_capacity": ("groups", "capacity"),
    "lock": ("locked", "pairs"),
    "forbid": ("forbidden", "pairs"),
    "published": ("published", "file"),
    "promise": ("published", "promise"),
    "withdraw": ("left", "withdrawn"),
    "cancel": ("right", "cancelled"),
}


def field_of(key: str) -> Field:
    section, name = PLACES[key]
    if key == "reading":
        return Field("which of the readings on offer to take, from 1", "whole")
    return SECTIONS[section or "left"][name]


def checked_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that are set, or an error if one is unknown or has a wrong value."""
    for key in options:
        if key not in ReadOptions.__annotations__:
            raise InputError(f"{quote(key)} is not an option{suggestion(key, ReadOptions.__annotations__)}")
    return plain_options(options)


def plain_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are set, with their values as a recipe keeps them."""
    given = {key: _checked(key, x) for key, x in options.items() if x is not None}
    return {key: value for key, value in given.items() if value not in ([], {})}


def _checked(key: str, value: Any) -> Any:
    """A side's lists may be in several files, or in all the tables of a folder."""
    if key not in SIDES:
        return checked_value(key, value, field_of(key))
    files: list[str] = []
    for given in value if isinstance(value, list | tuple) else [value]:
        path = checked_value(key, given, field_of(key))
        files += _tables_in(Path(path)) if os.path.isdir(path) else [path]
    return files[0] if len(files) == 1 else files


def _tables_in(folder: Path) -> list[str]:
    # Spreadsheets keep hidden lock files beside those that are open.
    found = [x for x in folder.iterdir() if x.suffix.lower() in _TABLE_SUFFIXES and x.name[0] not in ".~"]
    if not found:
        raise InputError(f"{show(folder)}: this is a folder, with no table in it")
    return sorted(map(str, found))


def flag(key: str) -> str:
    """The command-line spelling of an option."""
    return "--" + key.replace("_", "-").replace("columns", "column").replace("words", "word")


@cache
def option_for(section: str, field: str) -> str | None:
    """The option that sets this field, if there is one."""
    keys = {place: key for key, place in PLACES.items()}
    is_shared = field.endswith("_column") or field in ("name", "skip", "only")
    side = section.removesuffix("_quotas") if is_shared else section
    # A grid of who is eligible has words of its own.
    general = keys.get((None, field)) if section != "eligible" else None
    return general or keys.get((side, field)) or keys.get((section, field))


def as_flag(remedy: Remedy) -> str:
    """A remedy for a user of the command line."""
    key, value = option_for(remedy.section, remedy.field), remedy.value
    if key is None:
        return f"{remedy} of a recipe"
    if value is None or value is True:
        return flag(key)
    if value is False:
        return flag(f"no_{key}")
    if isinstance(value, dict):
        words = [f"{title}={one}" for title, some in value.items() for one in _as_list(some)]
    else:
        words = list(map(str, _as_list(value)))
    return " ".join(
        f"{flag(key)} {word if re.fullmatch('[A-Za-z0-9_:-]+', word) else quote(word)}" for word in words
    )


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def as_keyword(remedy: Remedy) -> str:
    """A remedy for a caller of `read_tables` and its like."""
    key, value = option_for(remedy.section, remedy.field), remedy.value
    if key is None:
        return f"{remedy} of a recipe"
    return f"{key}=" if value is None else f"{key}={quote(value)}"


def with_notes(market: Market, name: Callable[[Remedy], str]) -> Market:
    """The market, with the settings in its notes put as `name` puts them."""
    return renoted(market, (worded(note, name) for note in indexed_of(market).spec.notes))


def documented(reader: _F) -> _F:
    """Add the options to a reader's docstring, so that `help` shows them."""
    lines = (
        f"    {key}: {field.help}" + (f" ({', '.join(map(str, field.choices))})" if field.choices else "")
        for key in ReadOptions.__annotations__
        for field in [field_of(key) if PLACES[key][1] != "file" else Field("the path of that table", "path")]
    )
    reader.__doc__ = "\n".join([f"{reader.__doc__}\n    Options, which docs/formats.md describes:\n", *lines])
    return reader
