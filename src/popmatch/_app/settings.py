"""The fields of a recipe as the text of a form, and back."""

from contextlib import suppress
from typing import Any, NamedTuple

import popmatch as pm

from .._folder.work import Fields
from .draft import SIDES, Draft
from .wording import SETTINGS

_HINTS = {
    "texts": "One on each line",
    "columns": "One heading on each line",
    "filter": "Heading = value, one on each line",
    "renames": "Spelling = name, one on each line",
}
#: What the menus show for a field that is left out.
_DEFAULTS = {"unlisted": "unacceptable", "repeats": "error", "turned": False, "blank": "no"}


class Control(NamedTuple):
    section: str
    field: str
    label: str
    value: str
    #: For a menu, the words for each value.
    options: dict[str, str]
    hint: str
    has_lines: bool


def control(draft: Draft, section: str, field: str, sheets: list[str] | None = None) -> Control:
    known, (label, words) = pm.Recipe.FIELDS[section][field], SETTINGS[field]
    value = draft.fields.get(section, {}).get(field, _DEFAULTS.get(field, ""))
    if field == "label" and section in SIDES:
        value = value or draft.nouns[SIDES.index(section)].many
    if field == "rename" and section in SIDES:
        label += f" of {draft.nouns[SIDES.index(section)].many}"
    options = {_text(choice): words.get(choice, str(choice)) for choice in known.choices}
    options |= {name: name for name in sheets or () if field == "sheet"}
    hint = _HINTS.get(known.kind, known.help if known.kind in ("text", "marks") and not options else "")
    if field == "label":
        hint = ""
    return Control(section, field, label, _text(value), options, hint, known.kind in _HINTS)


def put(fields: Fields, section: str, field: str, text: str) -> None:
    """Set a field from a form. Empty text takes it away, and the recipe refuses a wrong value."""
    known = pm.Recipe.FIELDS.get(section, {}).get(field)
    if known is None or known.kind == "path":
        raise pm.InputError("There is no such setting.")
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    value: Any = text
    if known.kind == "choice":
        value = next((choice for choice in known.choices if _text(choice) == text), text)
    elif known.kind in ("texts", "columns"):
        value = lines
    elif known.kind in ("filter", "renames"):
        value = {}
        for key, is_pair, rest in (map(str.strip, line.rpartition("=")) for line in lines):
            if not is_pair:
                raise pm.InputError(f'Write each line with an equals sign, unlike "{rest}".')
            value[key] = [*value.get(key, ()), rest] if known.kind == "filter" else rest
    elif known.kind not in ("text", "marks", "column"):
        value = number(text)
    if lines or (text and known.kind == "text"):
        fields[section][field] = value
    else:
        fields[section].pop(field, None)


def number(text: str) -> int | float | str:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text.strip()


def _text(value: object) -> str:
    if isinstance(value, dict):
        rows = ((key, x) for key, some in value.items() for x in (some if isinstance(some, list) else [some]))
        return "\n".join(f"{key} = {x}" for key, x in rows)
    if isinstance(value, list):
        return "\n".join(value)
    return str(value).lower() if isinstance(value, bool) else str(value)
