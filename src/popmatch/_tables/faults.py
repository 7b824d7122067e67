"""Messages that know their kind, their cell, and the edits of a recipe that would mend them."""

import copy
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from typing import Any, Literal, Self

from .._base.errors import InputError
from .._base.messages import Caution as Caution
from .._base.messages import Message, Remedy, joined, say
from .._base.messages import Note as Note

#: docs/formats.md says what each stands for.
Code = Literal[
    "unreadable",
    "no-rows",
    "missing-field",
    "conflict",
    "unknown-column",
    "which-sheet",
    "which-layout",
    "which-header",
    "which-column",
    "which-side",
    "which-order",
    "which-meaning",
    "no-capacity",
    "unknown-name",
    "missing-name",
    "repeated-name",
    "repeated-choice",
    "unknown-word",
    "bad-cell",
    "doubt",
    "not-understood",
    "ranks-nobody",
    "unchecked",
    "more",
]
#: One way to mend a fault, or several. A bare remedy stands for "give" it.
Advice = str | Sequence[str | Remedy]


class Fault(Message):
    """What is wrong with a table, as `InputError.faults` and `Reading.faults` hold it.

    It is the text of the message. The attributes hold the same as data, and are None where it is not known.

    Attributes:
        code: The kind of fault, such as "unknown-name". docs/formats.md lists them.
        problem, advice: The message without its place, and what to do about it, which may be empty.
        remedies: The edits of a recipe that the message names.
        section, field: The table's section of the recipe, and the field that would settle the matter.
        file, sheet, row, column: The place. Rows count from 1 and a column is a letter, as in a spreadsheet.
        name, side: For "unknown-name", the name and the side that lacks it.
    """

    code: Code = "unreadable"
    problem: Message = Message()
    advice: Message = Message()
    section: str | None = None
    field: str | None = None
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    name: str | None = None
    side: str | None = None
    #: The file and the cell in words, with which the message starts.
    place: str = ""
    #: The alternatives in its advice.
    ways: tuple[str | Remedy, ...] = ()


class Routine(Note):
    """A note of which there may be many. Those on one `topic` can be shown as one."""

    topic = ""

    @classmethod
    def on(cls, topic: str, text: str) -> Self:
        note = cls(text)
        note.topic = topic
        return note


class Glimpse(Note):
    """The counts and a few lists, as the tables were read."""


def fault(code: Code, problem: str, advice: Advice = (), *, place: str = "", **facts: Any) -> Fault:
    """The fault that reads `place: problem: advice`. The `facts` are its other attributes."""
    ways = tuple(filter(None, [advice] if isinstance(advice, str) else advice))
    words = _either(ways)
    made = Fault.of("{}", joined(": ", [piece for piece in (place, problem, words) if piece]))
    made.code, made.place, made.ways = code, place, ways
    made.problem, made.advice = Message.of("{}", problem), words
    vars(made).update(facts)
    return made


def _either(ways: Sequence[str | Remedy]) -> Message:
    """`delete one, or give A or B`"""
    phrases: list[str] = []
    for is_bare, alike in groupby(ways, lambda way: isinstance(way, Remedy)):
        some = list(alike)
        phrases.append(say("give {}", joined(" or ", some)) if is_bare else joined(", or ", some))
    return joined(", or ", phrases)


def remedies_of(way: str | Remedy) -> list[Remedy]:
    """The edits that one way of mending a fault needs, all together."""
    return Message.of("{}", way).remedies


def amended(original: Fault, **facts: Any) -> Fault:
    """The same text with other attributes."""
    other = copy.copy(original)
    vars(other).update(facts)
    return other


def advised(original: Fault, advice: Advice) -> Fault:
    """The same fault with other advice, or none."""
    made = ("parts", "code", "problem", "advice", "ways")
    facts = {key: value for key, value in vars(original).items() if key not in made}
    return fault(original.code, original.problem, advice, **facts)


def is_question(one: Fault) -> bool:
    """Whether a correction of the recipe, and not of the files, may settle it."""
    return one.field is not None or one.code == "not-understood"


def of_section(section: str, messages: Iterable[str]) -> list[Fault]:
    """The messages as faults of this section, unless they have one."""
    faults = [x if isinstance(x, Fault) else fault("unreadable", x) for x in messages]
    for one in faults:
        one.section = one.section or section
        # Code that only opens a file does not know whose it is.
        one.parts = tuple(
            part._replace(section=one.section) if isinstance(part, Remedy) and not part.section else part
            for part in one.parts
        )
    return faults


@contextmanager
def collecting(section: str, faults: list[Fault]) -> Iterator[None]:
    """Add the faults of an InputError in the block to `faults`, and go on after the block."""
    try:
        yield
    except InputError as error:
        faults += of_section(section, error.faults)
