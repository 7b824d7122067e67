"""Messages that name settings. Those stay data, so that each front end can put them in its own words."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Self

from .words import quote


class Remedy(NamedTuple):
    """An edit of a recipe: set this `field` of this `section` to this `value`.

    The value is None where the user has to supply it. A dict is added to what the field holds, and so is
    a list for `empty` or `ignore`.

    >>> print(Remedy("left", "repeats", "last"))
    repeats = "last" in [left]
    """

    section: str
    field: str
    value: Any = None

    def __str__(self) -> str:
        setting = f"`{self.field}`" if self.value is None else f"{self.field} = {_as_toml(self.value)}"
        return f"{setting} in [{self.section}]" if self.section else setting


def _as_toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{quote(key)} = {_as_toml(x)}" for key, x in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_as_toml, value)) + "]"
    return str(value).lower() if isinstance(value, bool) else quote(value)


class Message(str):
    """Text that knows which settings it names. As it is made, it names them as a recipe does."""

    #: Its pieces of text, with each setting in its place. Empty if it names none.
    parts: tuple[str | Remedy, ...] = ()

    @property
    def remedies(self) -> list[Remedy]:
        """The settings that it names, in their order."""
        return [part for part in self.parts if isinstance(part, Remedy)]

    def worded(self, name: Callable[[Remedy], str]) -> Self:
        """The same message, with each setting put as the function `name` puts it."""
        if not self.remedies:
            return self
        other = type(self)("".join(name(x) if isinstance(x, Remedy) else x for x in self.parts))
        vars(other).update(vars(self))
        return other

    @classmethod
    def of(cls, template: str, *values: str | Remedy) -> Self:
        """The template with the values in place of its `{}`. Users' text belongs among the values.

        >>> Message.of("{} is there twice: give {}", "Ana", Remedy("left", "repeats")).remedies
        [Remedy(section='left', field='repeats', value=None)]
        """
        first, *texts = template.split("{}")
        parts: list[str | Remedy] = [first]
        for value, text in zip(values, texts, strict=True):
            parts += value.parts if isinstance(value, Message) and value.parts else [value]
            parts.append(text)
        message = cls("".join(map(str, parts)))
        message.parts = tuple(parts)
        return message


def joined(between: str, pieces: Sequence[str | Remedy]) -> Message:
    """The pieces as one message, with this text between them."""
    return Message.of(between.join("{}" for _ in pieces), *pieces)


def say(template: str, *values: str | Remedy) -> Message:
    """`Message.of`, for short."""
    return Message.of(template, *values)


def worded(text: str, name: Callable[[Remedy], str]) -> str:
    """Any text, with the settings that it names put as `name` puts them."""
    return text.worded(name) if isinstance(text, Message) else text


class Note(Message):
    """What was assumed in reading. Its `ways` are further sentences, each of which advises something."""

    statement: str = ""
    ways: tuple[str, ...] = ()

    @classmethod
    def advising(cls, statement: str, *ways: str) -> Self:
        note = cls.of("{}", joined(" ", [statement, *ways]))
        note.statement, note.ways = statement, ways
        return note


class Caution(Note):
    """A note that something may be wrong, although it can be read."""
