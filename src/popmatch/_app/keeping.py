"""The app's folder: opening it, and saving the work and its results there."""

import tempfile
from collections.abc import Mapping
from itertools import count
from pathlib import Path

import popmatch as pm

from .._folder.outputs import WORKBOOK
from .._folder.store import OWN, RECIPE, Folder
from .._folder.work import Files
from .draft import Draft


def is_folder(path: Path) -> bool:
    """Whether `popmatch app` takes this path for a folder of work, which need not be there yet."""
    if path.exists():
        return path.is_dir()
    return path.suffix.lower() not in (
        ".toml",
        ".zip",
        ".csv",
        ".tsv",
        ".txt",
        ".json",
        ".xlsx",
        ".xls",
        ".ods",
    )


def home_of(path: Path) -> Path | None:
    """The folder of work that a path names, as the recipe in it also does."""
    if path.name == RECIPE and (path.parent / OWN).is_dir():
        return path.parent
    return path if is_folder(path) else None


def suggestion() -> Path:
    """A folder that is not there yet."""
    names = ("allocation" if number == 1 else f"allocation-{number}" for number in count(1))
    return next(path for path in map(Path.cwd().joinpath, names) if not path.exists())


class Keeper:
    """While it is open, the program's temporary files are in the folder too."""

    def __init__(self, path: Path) -> None:
        self.folder, self._usual_scratch = Folder(path), tempfile.tempdir
        tempfile.tempdir = str(self.folder.scratch)

    @classmethod
    def new(cls, text: str) -> "Keeper":
        """That of a folder which the user typed, and which holds nothing yet."""
        try:
            path = Path(text.strip().strip('"')).expanduser()
            is_taken = not text.strip() or (path.is_dir() and any(x.name != OWN for x in path.iterdir()))
        except (OSError, RuntimeError, ValueError) as error:
            raise pm.InputError(f"That folder cannot be used: {error}") from None
        if is_taken or "\0" in text:
            raise pm.InputError("Name a folder that is new or empty.")
        return cls(path)

    def close(self) -> None:
        tempfile.tempdir = self._usual_scratch
        self.folder.close()

    def load(self) -> Draft:
        work = self.folder.load()
        if work is None:
            return Draft()
        settled = self.folder.notes.get("settled")
        return Draft.read(*work, map(str, settled) if isinstance(settled, list) else work.fields)

    @property
    def has_results(self) -> bool:
        return (self.folder.path / WORKBOOK).exists()

    def save(self, draft: Draft, notes: Mapping[str, str]) -> None:
        """Keep this draft. The results of the last one go."""
        self.folder.save(draft.work, {}, {"settled": sorted(draft.settled), **notes})

    def add(self, results: Files) -> list[str]:
        """Keep these results of the saved draft. It gives a warning for each that could not be kept."""
        try:
            foreign = self.folder.foreign(results)
            self.folder.add({name: data for name, data in results.items() if name not in foreign})
        except pm.InputError as error:
            return [f"The results in your folder are not up to date. {error}"]
        return [
            f"{name} in your folder is not up to date: it was edited or put there by someone else, and is "
            "never overwritten. Move or rename it."
            for name in foreign
        ]
