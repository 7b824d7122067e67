"""The notes on a reading, with those that matter first."""

from collections.abc import Callable, Iterable

from ..._base.words import count
from ..._tables.faults import Caution, Glimpse, Routine
from .. import terminal

_SHOWN = 30


def tell(notes: Iterable[str], *, in_full: bool) -> None:
    """Print the warnings, the lists as read, what was assumed, and then a line on each routine topic."""
    warnings, glimpses, assumed = list[str](), list[str](), list[str]()
    topics: dict[str, list[str]] = {}
    for note in notes:
        if isinstance(note, Routine):
            topics.setdefault(note.topic, []).append(note)
        elif isinstance(note, Caution):
            warnings.append(note)
        else:
            (glimpses if isinstance(note, Glimpse) else assumed).append(note)
    routine = [line for alike in topics.values() for line in (alike if in_full else [_as_one(alike)])]
    most = None if in_full else _SHOWN
    _some(warnings, most, terminal.warn, "more warning")
    _some([*glimpses, *assumed], most, terminal.note, "more note")
    _some(routine, most, terminal.note, "more note")


def _as_one(alike: list[str]) -> str:
    if len(alike) == 1:
        return alike[0]
    return f"{alike[0]} (convert --all shows {count(len(alike) - 1, 'more note')} like this.)"


def _some(lines: list[str], most: int | None, say: Callable[[str], None], rest: str) -> None:
    for line in lines[:most]:
        say(line)
    if most is not None and len(lines) > most:
        say(f"And {count(len(lines) - most, rest)}.")
