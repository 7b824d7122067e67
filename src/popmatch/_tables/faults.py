"""Messages that know their kind, their cell, and the edits of a recipe that would mend them."""

import copy
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

from .._base.errors import InputError
from .._base.messages import Message, Remedy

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


class Caution(Message):
    """A note that something may be wrong, although it can be read."""


def fault(code: Code, problem: str, advice: str = "", *, place: str = "", **facts: Any) -> Fault:
    """The fault that reads `place: problem: advice`. The `facts` are its other attributes."""
    pieces = [piece for piece in (place, problem, advice) if piece]
    made = Fault.of(": ".join("{}" for _ in pieces), *pieces)
    made.code, made.place = code, place
    made.problem, made.advice = Message.of("{}", problem), Message.of("{}", advice)
    vars(made).update(facts)
    return made


def amended(original: Fault, **facts: Any) -> Fault:
    """The same text with other attributes."""
    other = copy.copy(original)
    vars(other).update(facts)
    return other


def advised(original: Fault, advice: str) -> Fault:
    """The same fault with other advice, or none."""
    facts = {key: x for key, x in vars(original).items() if key not in ("parts", "code", "problem", "advice")}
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
