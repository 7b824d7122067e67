"""The folder on disk: its lock, and saves that happen whole or not at all.

A save writes the new files to `.popmatch/incoming`, and then replaces `.popmatch/state.json` in one step.
That names the files still to be moved into place, so whoever opens the folder after a kill can finish it.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Any

from filelock import FileLock, Timeout

from .._base.errors import InputError
from .._base.files import read_bytes
from .._base.words import show
from .._formats.recipe import Recipe
from .work import EXTRAS, Files, Work, gathered, is_extra, is_table, renamed, safe_name, sections_of

RECIPE = "recipe.toml"
OWN = ".popmatch"
_TABLES = "tables"
#: Where a recipe that popmatch did not write is kept, when it takes the folder over.
_ORIGINAL = "recipe-original.toml"


class Folder:
    """A folder of work, which no other program can open until this is closed. It is made if need be.

    Raises:
        InputError: If it cannot be made or locked.
    """

    def __init__(self, path: Path) -> None:
        self.path, self._own = path.absolute(), path.absolute() / OWN
        if path.exists() and not path.is_dir():
            raise InputError(f"{show(path)} is a file, and the work needs a folder")
        with self._writing():
            self._inside(f"{OWN}/lock").parent.mkdir(parents=True, exist_ok=True)
            self._lock = FileLock(self._own / "lock", thread_local=False)
            try:
                self._lock.acquire(blocking=False)
            except Timeout:
                raise InputError(
                    f"{show(path)} is open in another popmatch: go on there, or stop that one first"
                ) from None
        #: The words for a change that was cut short when the folder was last open.
        self.interrupted = ""
        #: What the files were when they were loaded, by their digests.
        self._loaded: dict[str, str] = {}
        try:
            self._state = self._read_state()
            self._recover()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        shutil.rmtree(self.scratch, ignore_errors=True)
        self._lock.release()

    @property
    def scratch(self) -> Path:
        """A place for temporary files, which is emptied at each opening."""
        return self._own / "scratch"

    @property
    def notes(self) -> dict[str, Any]:
        """What the last `save` was asked to remember."""
        return dict(self._state["notes"])

    @property
    def has_work(self) -> bool:
        """Whether popmatch has saved a recipe here."""
        return RECIPE in self._state["written"]

    def load(self) -> Work | None:
        """The work that it holds, with any edits that were made by hand. None if it has no recipe."""
        if not (self.path / RECIPE).is_file():
            return None
        fields = sections_of(Recipe.load(self.path / RECIPE))
        files = self._files_under(EXTRAS) | {
            name.removeprefix(f"{_TABLES}/"): data
            for name, data in self._files_under([_TABLES]).items()
            if name == f"{_TABLES}/{safe_name(name)}"
        }
        files = {name: data for name, data in files.items() if is_table(name) or is_extra(name)}
        self._loaded = {_on_disk(name): _digest(data) for name, data in files.items()}
        self._loaded[RECIPE] = _digest(read_bytes(self.path / RECIPE))
        # A table that has gone missing is asked for by the reading, like one that was never uploaded.
        absent = {name: Path(name).name for name in map(str, Recipe(fields).files) if self._lacks(name)}
        present = {x: entries for x, entries in fields.items() if entries.get("file") not in absent}
        work = gathered(present, self.path, self.path)
        fields = renamed(fields, lambda name: absent.get(name, name)) | work.fields
        return Work(files | dict(work.files), fields)

    def begin(self, words: str) -> None:
        """Record that a change is under way, so that its loss can be told."""
        with self._writing():
            self._inside(f"{OWN}/in-hand.txt").write_text(
                f"{self._state['saves']} {words}", "utf-8", "replace"
            )

    def end(self) -> None:
        """The change was saved, or was given up with the user's knowledge."""
        with suppress(OSError):
            (self._own / "in-hand.txt").unlink()

    def save(self, work: Work, results: Files, notes: Mapping[str, Any]) -> None:
        """Hold this work and these results, and no others.

        Raises:
            InputError: If that would overwrite a file which popmatch did not write, or the disk refuses.
        """
        wanted = laid_out(work)
        with self._writing():
            self._finish()
        for name, digest in self._loaded.items():
            if self._digest_of(name) not in (digest, None):
                raise InputError(
                    f"{name} was changed by another program. Stop popmatch and open the folder again."
                )
        if RECIPE in self._loaded and not self.has_work:
            self._commit({_ORIGINAL: read_bytes(self.path / RECIPE)}, [], self.notes, is_ours=False)
            with self._writing():
                self._finish()
        gone = [name for name in self._state["written"] if name not in wanted and name not in results]
        self._commit({**wanted, **results}, gone, notes)
        self._loaded = {name: _digest(data) for name, data in wanted.items()}
        self._put_in_place()

    def add(self, results: Files) -> None:
        """Hold these results too. It raises as `save` does."""
        with self._writing():
            self._finish()
        self._commit(results, [], self.notes)
        self._put_in_place()

    def foreign(self, names: Collection[str]) -> list[str]:
        """Those of these files that are there, and that popmatch did not write as they are."""
        return [name for name in names if self._digest_of(name) is not None and not self._is_ours(name)]

    def _commit(
        self, files: Files, gone: list[str], notes: Mapping[str, Any], *, is_ours: bool = True
    ) -> None:
        """Make a save safe on disk. None of its files is in place yet."""
        digests = {name: _digest(data) for name, data in files.items()}
        changed = [name for name in files if digests[name] != self._digest_of(name)]
        if foreign := self.foreign(changed):
            raise InputError(
                f"{show(self.path / foreign[0])} was not written by popmatch, or was edited since. "
                "It will not be overwritten: move or rename it."
            )
        written = {name: digest for name, digest in self._state["written"].items() if name not in gone}
        state = {
            "version": 1,
            "saves": self._state["saves"] + 1,
            "written": written | digests if is_ours else written,
            "notes": dict(notes),
            "arriving": changed,
            "leaving": [name for name in gone if self._is_ours(name)],
        }
        with self._writing():
            incoming = self._own / "incoming"
            try:
                incoming.mkdir()
                for number, name in enumerate(changed):
                    self._inside(name)
                    _write(incoming / str(number), files[name])
                self._write_state(state)
            except BaseException:
                shutil.rmtree(incoming, ignore_errors=True)
                raise

    def _put_in_place(self) -> None:
        try:
            self._finish()
        except OSError as error:
            file = show(error.filename2 or error.filename or "a file")
            raise Unfinished(
                f"The change is kept, but {file} could not be replaced ({error.strerror}). "
                "If it is open in another program, close it there."
            ) from None

    def _finish(self) -> None:
        """Carry out the save that the state records. Doing so twice is harmless."""
        state, incoming = self._state, self._own / "incoming"
        for name in state["leaving"]:
            self._inside(name).unlink(missing_ok=True)
            if "/" in name:
                with suppress(OSError):
                    self._inside(name).parent.rmdir()
        for number, name in enumerate(state["arriving"]):
            if (incoming / str(number)).is_file():
                self._inside(name).parent.mkdir(parents=True, exist_ok=True)
                (incoming / str(number)).replace(self._inside(name))
        if state["leaving"] or state["arriving"]:
            self._write_state(state | {"arriving": [], "leaving": []})
        shutil.rmtree(incoming, ignore_errors=True)

    def _recover(self) -> None:
        in_hand = self._own / "in-hand.txt"
        with self._writing():
            if in_hand.is_file():
                saves, _, words = in_hand.read_text("utf-8", "replace").partition(" ")
                if saves == str(self._state["saves"]):
                    self.interrupted = words
            self._finish()
            self.end()
            shutil.rmtree(self.scratch, ignore_errors=True)
            self._inside(f"{OWN}/scratch").mkdir(exist_ok=True)

    def _read_state(self) -> dict[str, Any]:
        state: dict[str, Any] = {
            "version": 1,
            "saves": 0,
            "written": {},
            "notes": {},
            "arriving": [],
            "leaving": [],
        }
        path = self._own / "state.json"
        if not path.exists():
            return state
        with suppress(ValueError, RecursionError):
            found = json.loads(read_bytes(path))
            fits = isinstance(found, dict) and all(type(found.get(x)) is type(state[x]) for x in state)
            if fits and all(isinstance(name, str) for name in found["arriving"] + found["leaving"]):
                return {key: found[key] for key in state}
        raise InputError(f"{show(path)} is damaged. Delete it: the recipe and the tables hold the work.")

    def _write_state(self, state: dict[str, Any]) -> None:
        draft = self._inside(f"{OWN}/state.new")
        _write(draft, json.dumps(state, indent=1).encode())
        draft.replace(self._own / "state.json")
        self._state = state

    def _inside(self, name: str) -> Path:
        """The path of a file in the folder. A link or a name that leads elsewhere is refused."""
        path = self.path / name
        if "\0" in name or not path.resolve().is_relative_to(self.path.resolve()):
            raise InputError(f"{show(path)} leads out of the folder, and popmatch writes only inside it")
        return path

    def _lacks(self, name: str) -> bool:
        return PurePosixPath(name).parent.name == _TABLES and not (self.path / name).exists()

    def _files_under(self, folders: Collection[str]) -> dict[str, bytes]:
        paths = (path for folder in folders for path in sorted((self.path / folder).rglob("[!.~]*")))
        return {
            path.relative_to(self.path).as_posix(): read_bytes(path, Recipe.MAX_BYTES)
            for path in paths
            if path.is_file()
        }

    def _digest_of(self, name: str) -> str | None:
        path = self.path / name
        if not os.path.lexists(path):
            return None
        return _digest(read_bytes(path)) if path.is_file() else "no file"

    def _is_ours(self, name: str) -> bool:
        """Whether it is as popmatch wrote it, or as it was taken into the work."""
        digest = self._digest_of(name)
        return digest is not None and digest in (self._state["written"].get(name), self._loaded.get(name))

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"Nothing could be saved in {show(self.path)}: {error.strerror}. "
                "The earlier work is as it was."
            ) from None


class Unfinished(InputError):
    """A save is safe on disk, but some file is not yet in its place. The next save or opening finishes it."""


def laid_out(work: Work) -> dict[str, bytes]:
    """The files of a folder that holds this work."""
    fields = renamed(work.fields, lambda name: _on_disk(name) if name in work.files else name)
    files = {_on_disk(name): data for name, data in work.files.items()}
    return files | {RECIPE: Recipe(fields).text().encode()}


def _on_disk(name: str) -> str:
    return f"{_TABLES}/{name}" if is_table(name) else name


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _write(path: Path, data: bytes) -> None:
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
