"""The sections and fields of a recipe, and the check that some data is one."""

import math
from collections.abc import Mapping, Set
from numbers import Integral, Real
from os import PathLike, fspath
from typing import Any, NamedTuple

from ..._base.arguments import as_list, by_name, chosen_names, is_collection, is_frame, is_series
from ..._base.errors import InputError
from ..._base.words import listing, quote, suggestion
from ..._model.graph import LARGEST, SIDES
from ..._model.lists import TIE_RULES
from ..._model.run import EVEN, OBJECTIVES, PROMISES
from ..faults import of_section

VERSION = 1

#: A recipe, or part of one: the fields of each section.
Fields = dict[str, dict[str, Any]]


class Field(NamedTuple):
    """One thing that a recipe can say. `choices` holds its values if `kind` is "choice" or "choices"."""

    help: str
    kind: str
    choices: tuple[Any, ...] = ()


def _choice(text: str, *choices: Any) -> Field:
    return Field(text, "choice", choices)


_FILE = {
    "file": Field("relative to this recipe", "path"),
    "sheet": Field("the sheet of a workbook", "text"),
    "encoding": Field("such as cp1250", "text"),
    "separator": Field('between cells: a character, "tab" or "spaces"', "text"),
}
_TABLE = _FILE | {
    "other_files": Field("further files of the same table, such as one for each place", "texts"),
    "skip": Field("rows above the table", "whole"),
    "header": _choice("whether the table starts with one", True, False, "short", "two rows", "qualtrics"),
    "turned": _choice("whether its rows are columns in the file", True, False),
    "last_row": Field("the last row to read", "whole"),
    "comments": _choice("whether to pass over lines that start with #, and rules", True, False),
    "fill_down": Field("columns in which an empty cell means the same as above", "columns"),
    "block": Field("the first column of each block that repeats along a row", "columns"),
    "only": Field("read only the rows with one of these values in this column", "filter"),
    "without": Field("pass over the rows with one of these values in this column", "filter"),
    "name": Field("the column of names, or several to join, or [] to number the rows", "columns"),
    "join": Field("what stands between the parts of a name", "text"),
    "count_from": Field("the first number of rows and columns that have no names", "whole"),
    "ignore": Field("columns that are of no account", "columns"),
    "unchecked": Field("doubts about the guess", "texts"),
}
_ROWS = _choice("the side that the column of names holds", *SIDES)
_LISTS = {
    "layout": _choice(
        "how the lists are laid out",
        "choices",
        "lists",
        "columns",
        "ranking",
        "ticked",
        "pairs",
        "grid",
        "names",
    ),
    "columns": Field("the columns of preferences, best first", "tiers"),
    "partner": Field("in pairs, the column of the second name", "columns"),
    "question": Field('in a grid, the columns headed "question [name]"', "texts"),
    "rows": _ROWS,
    "cells": _choice("ranks if a low number is best, scores if a high one is", "ranks", "scores"),
    "order": _choice("for pairs without a number: in the order of the rows, or tied", "rows", "tied"),
    "words": Field("the rank of each word", "words"),
    "empty": Field("cells that stand for no choice", "texts"),
    "zero": _choice("whether 0 is no choice, or counts, with the negative numbers", "empty", "counts"),
    "decimal": _choice("the decimal mark; the other one then marks thousands", ".", ","),
    "split": Field('between the names in a cell: some text, "spaces", "characters" or "none"', "text"),
    "enclosed": Field('the marks around a whole list, such as "[]"', "marks"),
    "tied": Field('the marks around a tie within a list, such as "()"', "marks"),
    "repeats": _choice("which of two rows with one name counts", "error", "first", "last"),
}
_QUOTA_COLUMNS = {
    "capacity_column": Field("the most partners of each", "column"),
    "minimum_column": Field("the fewest partners of each", "column"),
}
_OWN_COLUMNS = _QUOTA_COLUMNS | {
    "critical_column": Field("yes for those who must be placed", "column"),
    "locked_column": Field("partners that are settled beforehand", "column"),
    "forbidden_column": Field("partners to avoid", "column"),
}
_PLACE_COLUMNS = _OWN_COLUMNS | {
    "may_close_column": Field("yes for places that run with their minimum or not at all", "column"),
    "group_column": Field("the supervisor, or other group, of each place", "column"),
    "group_capacity_column": Field("the capacity of that group, over all its places", "column"),
    "group_minimum_column": Field("the minimum of that group", "column"),
}
_QUOTAS = {
    "capacity": Field('for all whose table gives none: a number or "unlimited"', "quota"),
    "minimum": Field("for all whose table gives none", "whole"),
    "capacity_of": Field("capacities by name, whatever the tables say", "quotas"),
    "minimum_of": Field("minimums by name, whatever the tables say", "wholes"),
    "cut": Field('a mark at which each of their names ends, as ":" in "P7: Kilns"', "text"),
    "rename": Field("other spellings, and the name that each means", "renames"),
}
_SIDE = _QUOTAS | {
    "label": Field("what to call them, in the plural", "text"),
    "unlisted": _choice("those whom they leave out are unacceptable, or tied last", "unacceptable", "last"),
    "critical": Field('who must be placed: "all", names, or files of names', "texts"),
    "critical_sheet": Field("a sheet that lists who must be placed", "text"),
    "withdrawn": Field("names to leave out, in the tables or not", "texts"),
}
_PAIR_QUOTAS = {"of_partner": Field("in pairs, those of its columns that are about the partner", "columns")}
_PAIRS = _TABLE | {
    "partner": Field("the column of places", "columns"),
    "pairs": Field("further pairs, as [left, right]", "pairs"),
}

#: The fields that name a column with one fact about the participant of each row.
FACTS = tuple(_PLACE_COLUMNS)
#: The fields of a side that hold whether or not it has a table.
OF_SIDE = (*_SIDE, "priority", "priority_cells", "date_order", "may_close", "cancelled")

SECTIONS: dict[str, dict[str, Field]] = {
    "market": {key: field for key, field in _FILE.items() if key != "sheet"}
    | {"capacities": _choice("whether numeric text gives capacities", True, False)},
    "left": (_TABLE | _LISTS | _PLACE_COLUMNS | _PAIR_QUOTAS | _SIDE)
    | {
        "priority": Field("the column by which places that do not rank order them", "column"),
        "priority_cells": _choice("ranks if a low priority comes first, else scores", "ranks", "scores"),
        "date_order": _choice("what comes first in a priority's dates", "day", "month", "year"),
    },
    "right": (_TABLE | _LISTS | _PLACE_COLUMNS | _PAIR_QUOTAS | _SIDE)
    | {"may_close": Field('who runs with their minimum or not at all: "all", names, or files', "texts")}
    | {"cancelled": Field("places that will not run, in the tables or not", "texts")},
    "left_quotas": _TABLE | _OWN_COLUMNS,
    "right_quotas": _TABLE | _PLACE_COLUMNS,
    "groups": (_TABLE | _LISTS | _QUOTA_COLUMNS | _QUOTAS)
    | {
        "places_column": Field("the places of each group", "column"),
        "places": Field("further places, by the name of their group", "filter"),
    },
    "locked": _PAIRS,
    "forbidden": _PAIRS,
    "eligible": _TABLE
    | {key: _LISTS[key] for key in ("columns", "question", "rows")}
    | {
        "words": Field("1 for each word that means yes, and 0 for no", "words"),
        "blank": _choice("what an empty cell means", "no", "yes"),
    },
    "roster": _TABLE,
    "published": {
        "file": Field("the allocation that was announced", "path"),
        "pairs": _PAIRS["pairs"],
        "promise": _choice("to those who were told", *PROMISES),
    },
    "run": {
        "ties": _choice("what is done with ties", *TIE_RULES),
        "seed": Field("of the lottery", "integer"),
        "goal": _choice("which matching", "dominant", "minimal", "stable"),
        "propose": _choice("who proposes", *SIDES),
        "best": _choice("seek the best ranks among such matchings", *OBJECTIVES),
        "effort": Field("how long to seek them", "number"),
        "ranks_first": _choice("vote only among the matchings with the best ranks", *OBJECTIVES),
        "even": Field("whose loads are to be as even as possible", "choices", EVEN),
    },
}
#: The sections that may have a table.
TABLES = tuple(section for section in SECTIONS if section not in ("market", "published", "run"))

_WANTED = {
    "path": "the path of a file",
    "text": "text",
    "column": "the header or the letter of a column",
    "columns": "a list of column headers",
    "tiers": "a list of column headers",
    "texts": "text, or a list of texts",
    "marks": 'an opening and a closing mark, such as "[]"',
    "whole": "a whole number from 0",
    "integer": "a whole number",
    "number": "a number",
    "quota": 'a whole number from 0, or "unlimited"',
    "pairs": "a list of [left, right]",
    "words": "a table of words and numbers",
    "filter": "a table with a list for each key",
    "quotas": 'a table of names with a whole number or "unlimited" each',
    "wholes": "a table of names and whole numbers",
    "renames": "a table of spellings and names",
}
_OF_VALUES = {"words": "number", "filter": "texts", "quotas": "quota", "wholes": "whole", "renames": "name"}
_OF_ITEMS = {"columns": "name", "texts": "name", "tiers": "tier", "pairs": "pair"}


def _unwrapped(value: Any, kind: str) -> Any:
    """What pandas and NumPy hold, and flags by name, as a list or a dict."""
    if not is_collection(value) or is_frame(value):
        return value
    if kind == "texts":
        names = chosen_names(value, "it", None)
        if len(names) > 2 and all(name in (0, 1) for name in names):
            raise InputError("it holds only 0 and 1, like a mask: give the names, or True and False by name")
        return names
    if is_series(value) and kind in _OF_VALUES:
        return by_name(value, "it", ())
    if isinstance(value, Mapping) or (isinstance(value, Set) and kind != "pairs"):
        return value
    return sorted(value, key=repr) if isinstance(value, Set) else as_list(value)


def _plain(value: Any, kind: str) -> Any:
    """The value as a recipe keeps it. A ValueError if it is not of this kind."""
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    value = _unwrapped(value, kind)
    is_list = isinstance(value, list | tuple)
    if kind in _OF_VALUES and isinstance(value, Mapping):
        return {_plain(key, "name"): _plain(x, _OF_VALUES[kind]) for key, x in value.items()}
    if kind in _OF_ITEMS:
        return [_plain(x, _OF_ITEMS[kind]) for x in (value if is_list else [value])]
    if is_list and (kind == "tier" or (kind == "pair" and len(value) == 2)):
        return [_plain(x, "name") for x in value]
    if kind in ("name", "column", "tier") and (is_whole or isinstance(value, str)):
        return str(value)
    if kind == "path" and isinstance(value, str | PathLike) and "\0" not in str(value):
        return fspath(value)
    if is_whole and (kind in ("integer", "number") or (kind in ("whole", "quota") and 0 <= value <= LARGEST)):
        return int(value)
    if kind == "number" and isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    if isinstance(value, str) and (
        kind == "text" or (kind, len(value)) == ("marks", 2) or (kind, value) == ("quota", "unlimited")
    ):
        return value
    raise ValueError


def checked_value(what: str, value: Any, field: Field) -> Any:
    """The value as a recipe keeps it, or an error that says what `what` must be."""
    if field.kind == "choices":
        several = value if isinstance(value, list | tuple | Set) else [value]
        chosen = [checked_value(what, one, field._replace(kind="choice")) for one in several]
        return [choice for choice in field.choices if choice in chosen]
    if field.kind == "choice":
        if any(isinstance(value, type(choice)) and value == choice for choice in field.choices):
            return value
        wanted = f"one of {', '.join(str(choice).lower() for choice in field.choices)}"
    else:
        try:
            return _plain(value, field.kind)
        except InputError as error:
            raise InputError(f"{what}: {error}") from None
        except ValueError:
            wanted = _WANTED[field.kind]
    raise InputError(f"{what} must be {wanted}, not {quote(value)}")


def checked(given: object, source: str) -> Fields:
    """The sections of a recipe, or an error with every key that is unknown and every value that is wrong."""
    if not isinstance(given, Mapping):
        raise InputError(f"{source}: expected a dict of sections, not {type(given).__name__}")
    if (version := given.get("version", VERSION)) != VERSION:
        raise InputError(f"{source}: this popmatch reads recipes of version {VERSION}, not {quote(version)}")
    fields: Fields = {}
    faults: list[str] = []
    for section, entries in given.items():
        if section == "version":
            continue
        if section not in SECTIONS:
            hint = _homes(section) or suggestion(section, [*SECTIONS, "version"])
            faults.append(f"{source}: {quote(section)} is not a section of a recipe{hint}")
        elif not isinstance(entries, Mapping):
            faults.append(f"{source}: {section} must be a section, [{section}], not {quote(entries)}")
        else:
            fields[section] = _section(section, entries, source, faults)
    if faults:
        raise InputError(faults)
    return fields


def _section(section: str, entries: Mapping[Any, Any], source: str, faults: list[str]) -> dict[str, Any]:
    known, fields = SECTIONS[section], {}
    for key, value in entries.items():
        try:
            if key not in known:
                hint = _homes(key) or suggestion(key, known)
                raise InputError(f"{source}: {quote(key)} is not a field of [{section}]{hint}")
            if value is not None:
                fields[key] = checked_value(f"{source}: {key} in [{section}]", value, known[key])
        except InputError as error:
            faults += of_section(section, error.faults)
    return fields


def _homes(key: object) -> str:
    homes = [f"[{section}]" for section, known in SECTIONS.items() if key in known]
    return f" (it is a field of {listing(homes, 4)})" if homes else ""
