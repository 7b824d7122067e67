"""Options laid over a recipe. Each is obeyed, or is an error or a note that says why not."""

from collections.abc import Mapping
from typing import Any

from ..._base.errors import InputError
from ..._base.messages import Remedy, say
from ..._model.graph import SIDES
from ..faults import fault
from .fields import OF_SIDE, SECTIONS, Fields
from .options import PLACES


def put(entries: dict[str, Any], field: str, value: Any) -> None:
    """Set a field, or add to it if it is one that collects values."""
    if field in entries and field in ("words", "rename", "without"):
        value = entries[field] | value
    elif field in entries and field in ("empty", "pairs", "withdrawn", "cancelled", "ignore"):
        value = entries[field] + value
    entries[field] = value


def with_files(fields: Fields, options: Mapping[str, Any]) -> Fields:
    """A copy of the recipe with the files that the options name."""
    result = {section: dict(entries) for section, entries in fields.items()}
    for key, value in options.items():
        section, field = PLACES[key]
        if section and field == "file":
            first, *others = value if isinstance(value, list) else [value]
            entries = result.setdefault(section, {})
            entries.pop("other_files", None)
            entries |= {"file": first, "other_files": others} if others else {"file": first}
    return result


def overlay(fields: Fields, options: Mapping[str, Any], notes: list[str], *, guessing: bool) -> None:
    """Set the fields that the other options stand for. When `guessing`, the guess sees to `cells`."""
    tables = [section for section, entries in fields.items() if "file" in entries]
    # An option for one table goes after, and so over, the same option for all.
    for key in sorted(options, key=lambda key: PLACES[key][0] is not None):
        section, field = PLACES[key]
        if field == "file" or (key == "cells" and guessing and "left" in tables):
            continue
        if section is None:
            homes = [home for home in tables if field in SECTIONS[home] and home != "eligible"]
        else:
            homes = _homes(section, field, tables)
        for home in homes:
            put(fields.setdefault(home, {}), field, options[key])
        if homes:
            continue
        is_harmless = "market" in tables or section is None or field in ("cells", "rows", "capacities")
        if not is_harmless or field.endswith("_column"):
            table = str(section).replace("_", " ")
            problem = say("{} is about the {} table, but there is none", Remedy(str(section), field), table)
            raise InputError(fault("conflict", problem))
        notes.append(say("These files have no use for {}.", Remedy(section or "", field)))


def _homes(section: str, field: str, tables: list[str]) -> list[str]:
    if field.startswith("priority") and "market" in tables:
        return []
    if section in ("published", "run") or field in (*OF_SIDE, "pairs"):
        return [section]
    quotas = f"{section}_quotas"
    order = [section]
    if section in SIDES and field.endswith("_column"):
        order = [section, quotas] if field in ("locked_column", "forbidden_column") else [quotas, section]
    elif section in SIDES and field in ("name", "skip", "only", "sheet"):
        order = [section, quotas]
    return [home for home in order if home in tables][:1]
