"""All printing: results to standard output; notes, warnings and progress to standard error."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

from ..._base import files, progress
from ..._base.words import show

#: Spaces and not an escape code, which older Windows consoles would print.
_CLEAR = f"\r{' ' * 79}\r"
_progress_shown = False


def _write(stream: TextIO, text: str) -> None:
    _clear_progress()
    safe = "\n".join(map(show, text.split("\n"))) + "\n"
    encoding = stream.encoding or "utf-8"
    stream.write(safe.encode(encoding, "backslashreplace").decode(encoding))
    stream.flush()


def say(text: str = "") -> None:
    """Print a result. Control characters other than line ends are spelled out.

    The files that the command has written are put in place first, so a reader who leaves cannot lose them.
    """
    files.finish_writing()
    _write(sys.stdout, text)


def say_json(result: object) -> None:
    """Print a result as JSON. It is pure ASCII, so names survive any terminal and any pipe."""
    import json

    say(json.dumps(result).replace("\x7f", "\\u007f"))


def readable_json(value: object) -> str:
    """JSON with accents left as they are, where standard output is UTF-8 and none can steer a terminal."""
    import json

    text = json.dumps(value, ensure_ascii=False)
    is_utf8 = (sys.stdout.encoding or "").lower().replace("-", "") == "utf8"
    return text if is_utf8 and show(text) == text else json.dumps(value).replace("\x7f", "\\u007f")


def say_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print aligned columns."""
    cells = [list(header), *([show(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    say("\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells))


def note(text: str) -> None:
    """Print a note. One that follows the writing of a file waits until that file is in place."""
    files.once_written(lambda: _write(sys.stderr, f"note: {text}"))


def warn(text: str) -> None:
    _write(sys.stderr, f"warning: {text}")


def error(text: str) -> None:
    _write(sys.stderr, f"error: {text}")


def ask(question: str) -> str:
    """The user's answer, or "" if their input has ended."""
    _clear_progress()
    sys.stderr.write(question)
    sys.stderr.flush()
    return sys.stdin.readline().strip()


def warning_printer() -> Callable[..., None]:
    """A stand-in for `warnings.showwarning` that prints each text once."""
    shown = set()

    def print_warning(message: object, *_where: object, **_more: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            warn(str(message))

    return print_warning


def _clear_progress() -> None:
    global _progress_shown
    if _progress_shown:
        _progress_shown = False
        sys.stderr.write(_CLEAR)
        sys.stderr.flush()


@contextmanager
def progress_line() -> Iterator[None]:
    """On a terminal, keep one line of progress up to date once a run has lasted half a second."""
    began = time.monotonic()
    due = began + 0.5

    def draw(message: str) -> None:
        global _progress_shown
        nonlocal due
        now = time.monotonic()
        if now >= due:
            due, _progress_shown = now + 0.1, True
            sys.stderr.write(f"{_CLEAR}[{now - began:.0f} s] {show(message)[:68]}")
            sys.stderr.flush()

    try:
        with progress.listening(draw if sys.stderr.isatty() else None):
            yield
    finally:
        _clear_progress()
