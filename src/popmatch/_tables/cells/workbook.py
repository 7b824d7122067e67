"""Workbooks: xlsx, xls and ods."""

import io
import marshal
import os
import re
import subprocess
import sys
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base import progress
from ..._base.errors import InputError
from ..._base.files import require_size
from ..._base.words import count, show
from ..._model.graph import starts
from . import workbook_worker, workbook_xml
from .sheet import MAX_CELLS, MAX_TABLE_BYTES, Broken, Number, Origin, Sheet, letters, too_many_cells
from .workbook_xml import Findings, Range

MAX_UNPACKED_BYTES = 1_000_000_000
#: The size of a sheet's XML from which a second process pays.
_WORTH_A_PROCESS = 5_000_000
_NOISY = ("PYTHONVERBOSE", "PYTHONINSPECT", "PYTHONPROFILEIMPORTTIME", "PYTHONPATH")


class Page:
    """One sheet of a workbook. What is wrong with it matters only once its `sheet` is asked for."""

    def __init__(self, origin: Origin, visible: bool, load: Callable[[], tuple[Any, Findings]]) -> None:
        self.name, self.visible = str(origin.sheet), visible
        self._origin, self._load = origin, load

    @cached_property
    def sheet(self) -> Sheet:
        cells, findings = self._load()
        if cells is None:
            raise too_many_cells(self._origin)
        return _sheet(self._origin, cells, findings)

    def peek(self) -> Sheet | None:
        """The sheet, unless it is hidden or cannot be read."""
        with suppress(InputError):
            return self.sheet if self.visible else None
        return None


def parse(data: bytes, source: str) -> list[Page]:
    """The sheets that are hidden or not empty. A formula gives the value that was saved with it."""
    require_size(len(data), MAX_TABLE_BYTES, source)
    progress.report(f"reading {source}")
    book = _Book(data, source)
    book.load(None)
    pages = [
        Page(Origin(source, name), visible, lambda name=name: book.cells_of(name))  # type: ignore[misc]
        for name, visible in book.visible.items()
    ]
    return [page for page in pages if (sheet := page.peek()) is None or sheet.rows]


class _Book:
    """No sheet of an xlsx or ods file is loaded before its XML has shown that it fits."""

    def __init__(self, data: bytes, source: str) -> None:
        self.data, self.source = data, source
        self.visible: dict[str, bool] = {}
        self.cells: dict[str, Any] = {}
        self.findings: dict[str, Findings] = {}

    def cells_of(self, name: str) -> tuple[Any, Findings]:
        if name not in self.cells:
            self.load(name)
        return self.cells.get(name), self.findings.get(name, Findings())

    def load(self, hidden: str | None) -> None:
        """Load the visible sheets, or this hidden one."""
        if self.data.startswith(b"PK"):
            self._require_fit()
        if _has_interpreter():
            self._load_apart(hidden)
            return
        requests = [asked for asked, _ in self._requests(hidden)]
        with self._readable():
            self.visible, cells = workbook_worker.answer(self.data, requests, MAX_CELLS)
        self.cells |= cells

    def _load_apart(self, hidden: str | None) -> None:
        with ExitStack() as stack:
            workers = [stack.enter_context(self._worker())]
            was_large = False
            for asked, size in self._requests(hidden):
                if was_large and size > _WORTH_A_PROCESS and len(workers) == 1:
                    workers.append(stack.enter_context(self._worker()))
                _send(workers[-1], asked)
                was_large = size > _WORTH_A_PROCESS
            for worker in workers:
                _send(worker, None)
            for worker in workers:
                self.visible, cells = marshal.loads(self._answer(worker))
                self.cells |= cells

    def _requests(self, hidden: str | None) -> Iterator[tuple[str | bool, int]]:
        """What to ask a worker for, and the size of its XML. One sheet loads while the next is surveyed."""
        if not self.data.startswith(b"PK"):
            yield True, 0
            return
        with self._readable(), zipfile.ZipFile(io.BytesIO(self.data)) as archive:
            if (xlsx := workbook_xml.xlsx_parts(archive)) is None:
                yield True, 0
                return
            room = MAX_CELLS
            for part in sorted(xlsx[0], key=lambda part: part.member.file_size):
                if part.name == hidden or (hidden is None and part.visible):
                    with archive.open(part.member) as xml:
                        found = self.findings[part.name] = workbook_xml.xlsx_findings(xml, xlsx[1])
                    self.cells[part.name] = None
                    if found.cells <= room:
                        room -= found.cells
                        yield part.name, part.member.file_size

    def _require_fit(self) -> None:
        """What must hold before calamine so much as opens the file. It loads all of an ods file at once."""
        with self._readable(), zipfile.ZipFile(io.BytesIO(self.data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                limit = MAX_UNPACKED_BYTES // 10**6
                raise InputError(f"{self.source}: it unpacks to more than the limit of {limit:,} MB")
            if "content.xml" in archive.namelist():
                with archive.open("content.xml") as xml:
                    self.findings = workbook_xml.OdsSurvey(xml).sheets
                if sum(found.cells for found in self.findings.values()) > MAX_CELLS:
                    largest = max(self.findings, key=lambda name: self.findings[name].cells)
                    raise too_many_cells(Origin(self.source, largest))

    @contextmanager
    def _readable(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # zipfile, expat and the codecs under them have many kinds
            raise self._unreadable(str(error)) from None

    def _unreadable(self, cause: str) -> InputError:
        return InputError(f"{self.source}: this is not a workbook that can be read ({show(cause[:200])})")

    @contextmanager
    def _worker(self) -> Iterator["subprocess.Popen[bytes]"]:
        # Without `site`, none of the user's start-up code runs, and so none prints or waits.
        words = [sys.executable, "-S", "-P", workbook_worker.__file__, str(MAX_CELLS)]
        environment = {key: x for key, x in os.environ.items() if key not in _NOISY}
        pipe = subprocess.PIPE
        worker = subprocess.Popen(words, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, env=environment)
        try:
            _send(worker, [str(entry) for entry in sys.path if isinstance(entry, str) and "\0" not in entry])
            _send(worker, self.data)
            yield worker
        finally:
            worker.kill()
            with suppress(OSError):
                worker.__exit__(None, None, None)

    def _answer(self, worker: "subprocess.Popen[bytes]") -> bytes:
        assert worker.stdout
        complaint, mark, answer = worker.stdout.read().partition(workbook_worker.MARK)
        if worker.wait() and re.search(b"memory allocation|MemoryError", complaint):
            raise too_many_cells(Origin(self.source))
        if worker.returncode or not mark:
            last = complaint.decode(errors="replace").strip().rpartition("\n")[2]
            raise self._unreadable(last.rpartition("Error: ")[2])
        return bytes(answer)


def _has_interpreter() -> bool:
    """Whether a worker can be started. In a frozen or embedding program, `sys.executable` is that program."""
    if getattr(sys, "frozen", False) or not sys.executable or not os.path.isfile(sys.executable):
        return False
    is_python = Path(sys.executable).name.lower().startswith(("python", "pypy"))
    return is_python and os.path.isfile(workbook_worker.__file__)


def _send(worker: "subprocess.Popen[bytes]", message: bytes | str | bool | list[str] | None) -> None:
    """A worker that has failed says why in its answer."""
    assert worker.stdin
    with suppress(OSError):
        worker.stdin.write(marshal.dumps(message))
        worker.stdin.flush()


def number_text(value: float) -> str:
    return str(int(value)) if value.is_integer() and abs(value) < 1e18 else Number(value)


def _sheet(origin: Origin, cells: tuple[Any, ...], findings: Findings) -> Sheet:
    values, codes, (top, left), (height, width), merged = cells
    texts = [value if type(value) is str else number_text(value) for value in values]
    broken = [(r, c, why) for r, c, why in findings.broken if r >= 0 and c >= 0]
    first = min([top, *(r for r, _, _ in broken)])
    shape = [max([top + height, *(r + 1 for r, _, _ in broken)]) - first]
    shape.append(max([left + width, *(c + 1 for _, c, _ in broken)]))
    if shape[0] * shape[1] > 2 * MAX_CELLS:
        raise too_many_cells(origin)
    grid = np.zeros(shape, np.int32)
    grid[top - first :, left:][:height, :width] = np.frombuffer(codes, np.int32).reshape(height, width)
    for r, c, why in broken:
        grid[r - first, c] = len(texts)
        texts.append(Broken(why))
    spread = _spread(grid, first, [*merged, *findings.merged], [type(value) is float for value in values])
    reach = np.maximum.accumulate(grid[:, ::-1] != 0, axis=1)[:, ::-1]
    numbers = np.arange(first + 1, first + 1 + len(grid), dtype=np.int32)
    sheet = Sheet(origin, texts, grid[reach], starts(np.count_nonzero(reach, axis=1)), numbers)
    if spread:
        sheet.notes.append(
            f"{origin}: it has {count(len(spread), 'merged cell')}, the first at {spread[0]}. Each counts in "
            "every row that it covers, and a number in every column too."
        )
    return sheet


def _spread(grid: NDArray[np.int32], first: int, merged: list[Range], is_number: list[bool]) -> list[str]:
    """Copy each merged cell into the rows that it covers and that are not empty. Gives where they are."""
    filled, found = np.count_nonzero(grid, axis=1), []
    for (top, left), (bottom, right) in sorted(merged):
        r = top - first
        # One that is alone in its row is a title.
        if 0 <= r < len(grid) and left < grid.shape[1] and (code := grid[r, left]) and filled[r] > 1:
            rows = r + np.flatnonzero(filled[r : bottom - first + 1])
            grid[rows, left : (right if code < len(is_number) and is_number[code] else left) + 1] = code
            found.append(f"{letters(left)}{top + 1}")
    return found
