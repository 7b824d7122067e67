"""The work as a value: its files, held in memory, and the recipe that reads them.

A table has a bare name, such as `responses.csv`. The others have a folder: `published/1/pairs.json`.
"""

import copy
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from .._base.files import read_bytes
from .._formats.recipe import Recipe

Fields = dict[str, dict[str, Any]]
Files = Mapping[str, bytes]

USUAL_RUN = {"ties": "keep", "best": "mean-rank"}
SHORT_SEARCH = 1 / 16
#: The number of pairs from which the usual search would keep the user waiting.
LARGE = 30_000

#: The folders of the files that are no tables.
EXTRAS = ("published", "templates", "drafts")
_LISTS_OF_FILES = ("critical", "may_close", "other_files")


class Work(NamedTuple):
    files: Files
    fields: Fields


def is_table(name: str) -> bool:
    return "/" not in name


def is_extra(name: str) -> bool:
    """Whether this path lies in one of the `EXTRAS`, and has only parts that any system can hold."""
    parts = name.split("/")
    return len(parts) > 1 and parts[0] in EXTRAS and all(part == safe_name(part) for part in parts)


def safe_name(path: str) -> str:
    """The last part of a path, as a name that any system can hold."""
    name = unicodedata.normalize("NFC", re.split(r"[/\\]", path)[-1])
    name = "".join(c if c.isprintable() and c not in '<>:"|?*' else "_" for c in name).strip(". ")
    while len(name.encode()) > 200:
        name = name[: len(name) // 2] + name[len(name) // 2 + 1 :]
    is_device = re.match(r"(?i)(con|prn|aux|nul|(com|lpt)\d)(\.|$)", name)
    return f"_{name}" if is_device or not name else name


@contextmanager
def staged(files: Files) -> Iterator[Path]:
    """A private folder that holds these files, for the length of the block only."""
    with TemporaryDirectory(prefix="popmatch-") as folder:
        for name, data in files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(data)
        yield Path(folder)


def sections_of(recipe: Recipe) -> Fields:
    return {section: entries for section, entries in recipe.fields.items() if section != "version"}


def named(fields: Fields) -> set[str]:
    """The files that the fields name, and perhaps some people."""
    lists = (entries.get(key, ()) for entries in fields.values() for key in _LISTS_OF_FILES)
    return {entries["file"] for entries in fields.values() if "file" in entries}.union(*lists)


def renamed(fields: Fields, name_of: Callable[[str], str]) -> Fields:
    """The fields with another name for each file. `name_of` must leave people's names as they are."""
    fields = copy.deepcopy(fields)
    for entries in fields.values():
        if "file" in entries:
            entries["file"] = name_of(entries["file"])
        for key in entries.keys() & _LISTS_OF_FILES:
            entries[key] = list(map(name_of, entries[key]))
    return fields


def gathered(fields: Fields, folder: Path, home: Path | None = None) -> Work:
    """A recipe with copies of the files that it reads. The extras of the folder `home` keep their paths."""
    files, names = dict[str, bytes](), dict[Path, str]()
    for file in Recipe(fields, folder).files:
        is_at_home = home is not None and file.resolve().is_relative_to(home.resolve())
        name = file.resolve().relative_to(home.resolve()).as_posix() if home and is_at_home else ""
        if not is_extra(name):
            name = safe_name(file.name)
            while name.casefold() in map(str.casefold, files):
                name = f"_{name}"
        files[name], names[file] = read_bytes(file, Recipe.MAX_BYTES), name
    return Work(files, renamed(fields, lambda name: names.get(folder / name, name)))
