"""A recipe as TOML."""

import json
import re
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..._base.decoding import decode
from ..._base.errors import InputError
from ..._base.files import read_bytes, require_writable, write_bytes
from ..._base.words import quote, show
from ..faults import Fault
from .fields import SECTIONS, VERSION, Fields, checked
from .paths import rebased

MAX_RECIPE_BYTES = 10_000_000
#: What marks an open question, and so a draft.
QUESTION = "QUESTION"
_WIDTH = 100
_COMMENTS_AT = 44

_ABOUT = {
    "market": "A whole market in one file.",
    "left": "Those who apply, and their lists.",
    "right": "The places, and their lists if they rank.",
    "left_quotas": "More about those who apply.",
    "right_quotas": "The places' quotas.",
    "groups": "Supervisors, or other groups of places that share a quota.",
    "locked": "Pairs that are in every matching.",
    "forbidden": "Pairs that are in no matching.",
    "eligible": "A grid of who may go where.",
    "roster": "All who should be placed, whether or not they sent a list.",
    "published": "An allocation that was announced, and the promise to those who were told.",
    "run": "The choices of the run. Flags override them.",
}
_EXAMPLES = {
    "words": '{ "yes" = 1, "maybe" = 2 }',
    "columns": '["..."]',
    "tiers": '["..."]',
    "texts": '["..."]',
}


def load(path: Path) -> Fields:
    import tomllib

    source = show(path)
    text = decode(read_bytes(path, MAX_RECIPE_BYTES), source, []).replace("\r\n", "\n")
    try:
        return _without_escapes(checked(tomllib.loads(text), source), source)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = (
            ' Text stands between straight quotation marks, as in name = "Student", and a path has / for \\.'
        )
        raise InputError(f"{source}: this recipe is not valid TOML: {show(error)}.{hint}") from None
    except InputError:
        raise
    except ValueError:  # Python neither reads nor prints an integer of thousands of digits
        raise InputError(f"{source}: it has a number that is too long") from None


def _without_escapes(fields: Fields, source: str) -> Fields:
    """Refuse a path in which TOML took a backslash and a letter for a control character."""
    for section, entries in fields.items():
        for file in [entries.get("file", ""), *entries.get("other_files", ())]:
            if re.search("[\b\t\n\f\r]", file):
                problem = f"in the path {quote(file)} of [{section}], a backslash was read as an escape"
                raise InputError(f"{source}: {problem}: write / between its folders")
    return fields


def is_draft(path: Path) -> bool:
    """Whether the recipe in this file has an open question."""
    return f"# {QUESTION}".encode() in path.read_bytes()


def save(path: Path, fields: Fields, questions: Sequence[Fault], folder: Path, inputs: list[Path]) -> None:
    """Write a recipe whose paths are relative to `folder`. None of the `inputs` is replaced."""
    require_writable(path, [".toml"], inputs)
    write_bytes(path, written(rebased(fields, folder, path.absolute().parent), questions).encode(), inputs)


def written(fields: Fields, questions: Sequence[Fault] = ()) -> str:
    """The recipe with a comment on each field, and each open question where its answer belongs."""
    lines = [
        "# A recipe: how popmatch reads these files. Give it in place of a market, as in",
        "#   popmatch convert THIS.toml --preview",
        "# A column is named by its header or its letter. The manual's File formats page has every field.",
        f"version = {VERSION}",
    ]
    for section, known in SECTIONS.items():
        entries = fields.get(section, {})
        asked = [one for one in questions if one.section == section]
        if entries or asked:
            lines += ["", f"# {_ABOUT[section]}", f"[{section}]"]
        for key in known:
            if key in entries and key != "unchecked":
                is_one = key in ("name", "partner", "question") and len(entries[key]) == 1
                lines += _setting(key, entries[key][0] if is_one else entries[key], known[key].help)
        for field in dict.fromkeys(one.field for one in asked):
            for question in [one for one in asked if one.field == field][:8]:
                lines += _comment(f"{QUESTION}: {question}")
            if field in known and field not in entries and field != "unchecked":
                values = " or ".join(map(_value, known[field].choices)) or _EXAMPLES.get(known[field].kind)
                lines.append(f"# {field} = " + (values or '"..."'))
        if "unchecked" in entries:
            lines += _comment(
                f"{QUESTION}: is this table read rightly? Check the fields above, then delete this:"
            )
            lines += _setting("unchecked", entries["unchecked"], "")
    return "\n".join(lines) + "\n"


def _comment(text: str) -> list[str]:
    return [f"# {line}" for part in text.split("\n") for line in textwrap.wrap(show(part), _WIDTH)]


def _setting(key: str, value: Any, about: str) -> Iterator[str]:
    line = f"{key} = {_value(value)}"
    is_long = len(line) > _WIDTH and isinstance(value, list)
    yield f"{f'{key} = [' if is_long else line:<{_COMMENTS_AT}}  # {about}".removesuffix("# ").rstrip()
    if is_long:
        yield from (f"    {_value(item)}," for item in value)
        yield "]"


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_value(key)} = {_value(x)}' for key, x in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    # TOML's strings are JSON's, less surrogates and with DEL escaped.
    text = re.sub("[\ud800-\udfff]", "\ufffd", json.dumps(value, ensure_ascii=False))
    return re.sub("[\x7f-\x9f\u2028-\u202e\u2066-\u2069]", lambda found: f"\\u{ord(found[0]):04x}", text)
