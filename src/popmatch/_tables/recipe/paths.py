"""The paths in a recipe."""

import os
from collections.abc import Callable
from pathlib import Path

from .fields import Fields

#: Their entries are names, or else files of names.
_NAMES_OR_FILES = ("critical", "may_close")


def _mapped(fields: Fields, folder: Path, change: Callable[[str], str]) -> Fields:
    result = {section: dict(entries) for section, entries in fields.items()}
    for entries in result.values():
        if "file" in entries:
            entries["file"] = change(entries["file"])
        if "other_files" in entries:
            entries["other_files"] = list(map(change, entries["other_files"]))
        for field in entries.keys() & _NAMES_OR_FILES:
            entries[field] = [
                change(x) if x != "all" and os.path.isfile(folder / x) else x for x in entries[field]
            ]
    return result


def files_of(fields: Fields, folder: Path) -> list[Path]:
    """Every file that the recipe may read."""
    found: dict[str, str] = {}
    _mapped(fields, folder, lambda file: found.setdefault(file, file))
    return [folder / file for file in found]


def rebased(fields: Fields, old: Path, new: Path) -> Fields:
    """The recipe as it must be in the folder `new`, to name the files that it names in `old`."""

    def moved(file: str) -> str:
        path = old / file
        if new == Path():
            return str(path)
        # A folder may be a link, and then its ".." is not the folder in which the link stands.
        real = Path(os.path.realpath(path.parent), path.name)
        try:
            return Path(os.path.relpath(real, os.path.realpath(new))).as_posix()
        except ValueError:  # on another drive
            return real.as_posix()

    return _mapped(fields, old, moved)
