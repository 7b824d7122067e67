"""Restrictions: each narrows the matchings that are feasible, and the vote is among those that are left."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, ClassVar

from ..._model.graph import Ints
from ..._model.indexed import Indexed
from ..criteria import Criterion


class Restriction(ABC):
    """A frozen value. docs/architecture.md says how to add one."""

    #: Its key in a saved market and in a certificate.
    key: ClassVar[str]
    #: Where a market has several, they apply from the lowest of these to the highest.
    precedence: ClassVar[int]
    #: What it is called, as in "this format cannot hold ranks first".
    name: ClassVar[str]
    #: `EdgeAnswer.cause` for a pair that it rules out, and the words for that, which "has it" would end.
    cause: ClassVar[str]
    rules_out: ClassVar[str]
    #: The same for a letter, after the name of a place.
    in_a_letter: ClassVar[str]
    #: The warning for a stable matching, which knows nothing of what is feasible.
    ignored_by_stable: ClassVar[str | None]

    @property
    @abstractmethod
    def kept_by(self) -> str:
        """What the matchings that it leaves have in common, as in "those that have the best ranks"."""

    @property
    def narrows_the_vote(self) -> bool:
        """Whether it can leave someone a narrower range of partners, by which they then vote."""
        return False

    def notes(self, indexed: Indexed) -> Iterable[str]:
        """What it adds to the notes of a market."""
        return ()

    @abstractmethod
    def saved(self) -> Any:
        """Its saved form, as plain values. This is all that the checker and the exhaustive search see."""

    @abstractmethod
    def criteria(self, indexed: Indexed) -> Iterable[Criterion]:
        """What it makes least in turn, once the minimums are met as far as they can be."""

    @abstractmethod
    def shortcoming(self, indexed: Indexed, slots: Ints, best: Ints) -> str:
        """In words, how the matching at these slots falls short of one that it leaves."""

    @abstractmethod
    def __str__(self) -> str:
        """A few words, such as "ranks first by mean-rank"."""
