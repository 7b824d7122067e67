"""The options by which every command takes its market, as click needs them."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import click

from ..._model.graph import SIDES
from ..._tables.recipe.options import PLACES, field_of, flag
from .. import usage
from ..options import FILE


class _Quota(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    name = "N|unlimited"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int | str:
        if value != "unlimited" and not (str(value).isascii() and str(value).isdigit()):
            self.fail(f'{value!r} is neither a whole number nor "unlimited".', param, ctx)
        return "unlimited" if value == "unlimited" else int(value)


def _equation(text: str, *, is_rank: bool) -> tuple[str, Any]:
    key, equals, value = text.rpartition("=") if is_rank else text.partition("=")
    try:
        if equals:
            return key.strip(), value.strip() if not is_rank else float(value) if "." in value else int(value)
    except ValueError:
        pass
    raise click.BadParameter(f"{text!r} is not {'WORD=RANK, such as yes=1' if is_rank else 'HEADER=VALUE'}.")


def _words(_ctx: click.Context, _param: click.Parameter, given: tuple[str, ...]) -> dict[str, Any]:
    ranks = dict.fromkeys(_equation(text, is_rank=True) for text in given)
    if twice := [word for word, times in Counter(word for word, _ in ranks).items() if times > 1]:
        raise click.BadParameter(f"{twice[0]!r} is given two ranks.")
    return dict(ranks.keys())


def _once(_ctx: click.Context, _param: click.Parameter, given: tuple[Any, ...]) -> Any:
    """The value of an option that can have only one."""
    if len(set(given)) > 1:
        raise click.BadParameter(f"give it once, not as {given[0]} and as {given[-1]}.")
    return given[0] if given else None


def _filter(_ctx: click.Context, _param: click.Parameter, given: tuple[str, ...]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for header, value in (_equation(text, is_rank=False) for text in given):
        found.setdefault(header, []).append(value)
    return found


_TABLE = {"type": FILE}
_TABLES = {"type": FILE, "multiple": True}
_HEADER = {"metavar": "HEADER"}
_WHO = {"multiple": True, "metavar": "WHO"}
_PAIR = {"multiple": True, "nargs": 2, "metavar": "LEFT RIGHT"}
_QUOTA = {"type": _Quota(), "metavar": "N|unlimited"}
_NUMBER = {"type": click.IntRange(min=0), "metavar": "N"}

#: By heading of --help: each option's help, and what else click needs. `{side}` makes one for each side.
_OPTIONS: dict[str, dict[str, tuple[str, dict[str, Any]]]] = {
    usage.QUESTION: {
        "critical_{side}": ("Who must be placed: all, a name or a file of names. Repeatable.", _WHO),
        "ties": ("What is done with ties.", {"default": "lottery", "show_default": True}),
        "seed": ("The seed of the lottery.", {"type": int, "default": 0, "show_default": True}),
        "ranks_first": ("Vote only among the matchings that give the left the best ranks.", {}),
        "even": ("Whose loads are made even, in proportion to capacity. Repeatable.", {"multiple": True}),
    },
    usage.INPUT: {
        "left": ("The left side's preferences, as a table.", _TABLES),
        "right": (
            "The right side's. Without it, places accept all who list them. "
            "Repeat it, or give a folder, for a file from each place.",
            _TABLES,
        ),
        "reading": (
            "Where the guess stops: which of the readings on offer to take.",
            {"type": click.IntRange(min=1), "metavar": "N"},
        ),
        "{side}_quotas": ("The {side} side's capacities, minimums and who is critical.", _TABLE),
        "{side}_capacity": ("The capacity of all on the {side} whose table gives none.", _QUOTA),
        "{side}_minimum": ("The minimum of all on the {side} whose table gives none.", _NUMBER),
        "{side}_unlisted": ("Whether those whom the {side} leaves out are unacceptable, or tied last.", {}),
        "encoding": ("The encoding of text files, such as cp1250.", {"metavar": "NAME"}),
        "capacities": ("Whether numeric text gives capacities.", {"default": None}),
    },
    usage.OUTPUT: {
        "save_recipe": ("Write how the files were read, or a draft of that, to this .toml file.", _TABLE),
    },
    "Rules": {
        "groups": ("A table of supervisors, or other groups of places, with their quotas and lists.", _TABLE),
        "group_column": ("The places' column that names the group of each.", _HEADER),
        "group_capacity": ("The capacity of each group whose table gives none.", _QUOTA),
        "group_capacity_column": ("The places' column with the capacity of their group.", _HEADER),
        "lock": ("A pair that is in every matching. Repeatable.", _PAIR),
        "locked": ("A table of such pairs.", _TABLE),
        "locked_column": ("The left's column of pre-assigned places.", _HEADER),
        "forbid": ("A pair that is in no matching. Repeatable.", _PAIR),
        "forbidden": ("A table of such pairs.", _TABLE),
        "forbidden_column": ("The left's column of places to avoid.", _HEADER),
        "eligible": ("A grid of yes and no: who may go where.", _TABLE),
        "may_close": ("Places that run with their minimum or not at all: all, a name or a file.", _WHO),
        "roster": ("A table of all who should be placed, whether or not they sent a list.", _TABLE),
    },
    "Changes": {
        "published": ("An allocation that was announced. The answer moves as few as it can.", _TABLE),
        "promise": ("To those who were told. The default is no-worse.", {}),
        "withdraw": ("Someone on the left who has left. Repeatable.", {"multiple": True, "metavar": "NAME"}),
        "cancel": ("A place that will not run. Repeatable.", {"multiple": True, "metavar": "PLACE"}),
    },
    usage.TABLES: {
        "cells": ("Whether a low or a high number is best.", {}),
        "words": (
            "The rank of a word. Repeatable.",
            {"multiple": True, "metavar": "WORD=RANK", "callback": _words},
        ),
        "empty": (
            "A cell that stands for no choice, such as -1. Repeatable.",
            {"multiple": True, "metavar": "CELL"},
        ),
        "repeats": (
            "Which of two rows with one name counts; a place chosen twice then keeps its better rank. "
            "By default both are errors.",
            {},
        ),
        "priority": (
            "Without --right: the column by which places order applicants: numbers or times.",
            _HEADER,
        ),
        "priority_cells": ("Whether a low or a high priority comes first.", {}),
        "date_order": ("What comes first in the dates of --priority.", {}),
        "{side}_layout": ("The layout of the {side} table.", {}),
        "{side}_name": (
            "The {side} table's column of names. Repeat it to join several.",
            _HEADER | {"multiple": True},
        ),
        "{side}_columns": (
            "A column of {side} preferences. Repeatable, best first.",
            _HEADER | {"multiple": True},
        ),
        "{side}_split": ('What stands between the names in a {side} cell, or "none".', {"metavar": "TEXT"}),
        "{side}_cells": ("--cells for the {side} table alone.", {}),
        "{side}_rows": ("Whose names run down the first column of the {side} grid or pairs.", {}),
        "{side}_only": (
            "Read only the {side} rows with this value in this column. Repeatable.",
            {"multiple": True, "metavar": "HEADER=VALUE", "callback": _filter},
        ),
        "{side}_capacity_column": ("The column of the {side} side's capacities.", _HEADER),
        "{side}_minimum_column": ("The column of the {side} side's minimums.", _HEADER),
        "{side}_skip": ("The number of title rows in the {side} table.", _NUMBER),
        "{side}_sheet": ("The workbook's sheet of {side} preferences.", {"metavar": "NAME"}),
        "{side}_quotas_sheet": ("The workbook's sheet of {side} quotas.", {"metavar": "NAME"}),
        "separator": ('The character between cells, "tab" or "spaces".', {"metavar": "CHAR"}),
    },
}
_ALL = {
    key.format(side=side): (heading, text.format(side=side), more)
    for heading, options in _OPTIONS.items()
    for key, (text, more) in options.items()
    for side in SIDES
}
KEYS = tuple(_ALL)
#: Those that plain --help lists.
_USUAL = {
    *("left", "right", "right_quotas", "reading", "cells", "save_recipe"),
    *("critical_left", "ties", "seed", "ranks_first", "even", "groups", "lock", "forbid"),
    *("published", "promise", "withdraw", "cancel"),
}


def add_to(command: Callable[..., None]) -> None:
    for key, (heading, text, more) in reversed(_ALL.items()):
        choices = field_of(key).choices if key in PLACES and key != "capacities" else ()
        name = "--capacities/--no-capacities" if key == "capacities" else flag(key)
        kind: dict[str, Any] = {"type": click.Choice(choices)} if choices else {}
        if more.keys().isdisjoint(("multiple", "default")) and key != "ranks_first":
            kind |= {"multiple": True, "callback": _once}
        usage.option(heading, name, key, help=text, is_rare=key not in _USUAL, **kind, **more)(command)
