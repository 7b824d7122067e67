"""From the files that a recipe names to their sheets. Each file is read once."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..._base import progress
from ..._base.decoding import decode, decode_unicode
from ..._base.errors import InputError
from ..._base.files import is_workbook, read_bytes
from ..._base.words import listing, quote, show
from ..._model.names import fold
from ..faults import Fault, collecting, fault
from ..recipe.fields import TABLES, Fields
from . import delimited, preflib
from .sheet import MAX_TABLE_BYTES, Origin, Sheet

if TYPE_CHECKING:
    from .workbook import Page

_WORTH_A_THREAD = 500_000


class Files:
    """Paths are relative to `folder`. If `confined`, they must also be within it."""

    def __init__(self, folder: Path = Path(), confined: bool = False) -> None:
        self.folder, self.confined = folder, confined
        #: Tables that are no files, by the name that stands for their path.
        self.frames: dict[str, Sheet] = {}
        #: The whole numbers in them, by their text.
        self.numbers: dict[str, int] = {}
        self._contents: dict[str, bytes] = {}
        self._books: dict[str, list[Page]] = {}
        self._sheets: dict[tuple[str | None, ...], Sheet] = {}

    def path(self, file: str) -> Path:
        path = self.folder / file
        if self.confined and not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self.folder)):
            raise InputError(f"{show(file)}: this recipe may name only the files beside it")
        return path

    def label(self, file: str) -> str:
        """The file as messages name it."""
        return show(file if self.confined else os.path.normpath(self.folder / file))

    def exists(self, file: str) -> bool:
        try:
            return os.path.isfile(self.path(file))
        except (InputError, ValueError):
            return False

    def content(self, file: str) -> bytes:
        if file not in self._contents:
            path = self.path(file)
            try:
                self._contents[file] = read_bytes(path, MAX_TABLE_BYTES)
            except InputError as error:
                raise InputError(str(error).replace(show(path), self.label(file), 1)) from None
        return self._contents[file]

    def give(self, file: str, data: bytes) -> None:
        """Keep the content of a file that was read already. It may have been a pipe."""
        self._contents[file] = data

    def take(self, file: str) -> bytes | None:
        return self._contents.pop(file, None)

    def pages(self, file: str, data: bytes | None = None) -> "list[Page] | None":
        """The sheets of a workbook, or None for another file. `data` saves reading it again."""
        if file not in self._books and file not in self.frames:
            data = self.content(file) if data is None else data
            if is_workbook(data):
                from . import workbook

                self._books[file] = workbook.parse(data, self.label(file))
        return self._books.get(file)

    def page(self, file: str, name: str | None) -> "Page":
        """The sheet of this name, or the only one."""
        pages, source = self.pages(file), self.label(file)
        if pages is None:
            raise InputError(f"{source}: this is no workbook, so it has no sheet {quote(name)}")
        found = [page for page in pages if (page.visible if name is None else fold(page.name) == fold(name))]
        if len(found) == 1 or (found and name is not None):
            return min(found, key=lambda page: page.name != name)
        if not pages:
            raise InputError(f"{source}: it is empty")
        names = listing([quote(page.name) for page in pages], 20)
        if name is None:
            problem = f"say which of the sheets {names} to read"
        else:
            problem = f"no sheet {quote(name)} has cells, only {names}"
        raise InputError(fault("which-sheet", problem, place=source, field="sheet", file=source))

    def sheets(self, fields: Fields, faults: list[Fault]) -> dict[str, Sheet]:
        """The sheet of each section that has a file. What cannot be opened adds to `faults`."""
        sections = [section for section in TABLES if "file" in fields.get(section, ())]
        found: dict[str, Sheet] = {}
        self._split_largest([fields[section] for section in sections])
        # The files whose encoding is certain go first, since their words help to tell that of the others.
        for guess_encoding in (False, True):
            for section in list(sections):
                sheet, before = None, len(faults)
                with collecting(section, faults):
                    sheet = self._sheet(fields[section], list(found.values()) if guess_encoding else None)
                    if sheet is not None and not sheet.rows:
                        raise InputError(sheet.fault("no-rows", "it is empty"))
                    found |= {section: sheet} if sheet else {}
                if sheet or len(faults) > before:
                    sections.remove(section)
        return {section: found[section] for section in TABLES if section in found}

    def _split_largest(self, tables: list[dict[str, Any]]) -> None:
        """Split the two largest texts side by side. Their faults come up again in their turn."""

        def split(fields: Mapping[str, Any]) -> None:
            with suppress(InputError):
                self._sheet(fields, None)

        texts = {}
        for fields in tables:
            with suppress(InputError):
                if fields["file"] not in self.frames and self.pages(fields["file"]) is None:
                    texts[fields["file"]] = fields
        large = [file for file in texts if len(self._contents[file]) > _WORTH_A_THREAD]
        large.sort(key=lambda file: -len(self._contents[file]))
        if len(large) > 1:
            first, second = (partial(split, texts[file]) for file in large[:2])
            progress.side_by_side(second, first, worthwhile=True)

    def _joined(self, fields: Mapping[str, Any], others: list[Sheet]) -> Sheet:
        from .joining import joined

        parts, faults = [], list[str]()
        for file in [fields["file"], *fields["other_files"]]:
            try:
                part = self._sheet({**fields, "file": file, "other_files": []}, others)
                if part is None or not part.rows:
                    raise InputError(f"{self.label(file)}: it is empty")
                parts.append(part.whole())
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(faults)
        return joined(parts, {like for other in others for like in other.folded})

    def _sheet(self, fields: Mapping[str, Any], others: list[Sheet] | None) -> Sheet | None:
        if fields.get("other_files"):
            return None if others is None else self._joined(fields, others)
        file, encoding = fields["file"], fields.get("encoding")
        if file in self.frames:
            return self.frames[file]
        if self.pages(file) is not None:
            return self.page(file, fields.get("sheet")).sheet
        key = file, encoding, fields.get("separator")
        if key not in self._sheets:
            data, source = self.content(file), self.label(file)
            notes: list[str] = []
            if file.lower().endswith(".json"):
                return self._sheets.setdefault(key, _pairs_in_json(decode(data, source, notes), source))
            is_plain = encoding is None and data.isascii() and b"\0" not in data[:1000]
            if is_plain and not re.match(rb"\s*(#|[0-9]+\s)", data):
                return self._sheets.setdefault(key, delimited.parse_utf8(data, source, key[2]))
            if (text := decode_unicode(data, source, encoding)) is None:
                if others is None:
                    return None
                text = decode(data, source, notes, others=[" ".join(sheet.texts) for sheet in others])
            is_preflib = preflib.recognises(text)
            self._sheets[key] = (
                preflib.parse(text, source) if is_preflib else delimited.parse(text, source, key[2])
            )
            self._sheets[key].notes += notes
        return self._sheets[key]


def _pairs_in_json(text: str, source: str) -> Sheet:
    """An allocation as `solve` writes it, or any list of pairs, as a table."""
    from ..._base.json_text import parse_json

    found = parse_json(text, source)
    pairs = found.get("pairs") if isinstance(found, dict) else found
    if not isinstance(pairs, list) or not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs):
        raise InputError(
            f"{source}: JSON can stand for a table only if it is an allocation, or a list of pairs"
        )
    return Sheet.of_rows(Origin(source), [["left", "right"], *([str(a), str(b)] for a, b in pairs)])
