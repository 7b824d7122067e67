"""Certificates in the user's own names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import Any, ClassVar

from ..._base.arguments import is_collection
from ..._base.errors import InputError, require_flag
from ..._base.values import Result
from ..._base.words import count
from ..rules import Pair


@dataclass(frozen=True)
class Certificate(Result):
    """A proof that a matching is popular, minimal or dominant under `seats`. `verify` checks it."""

    #: `"popular"`, `"minimal"` or `"dominant"`; or `"stable"`, with every x 0.
    claim: str
    #: The number x of each pair of the matching.
    values: Mapping[Pair, int]
    #: Where minimums cannot all be met: who on the `"left"` and on the `"right"` is crowded.
    crowded: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    #: Who on each side is filled by the crowded of the other.
    scarce: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    #: Whether the claim is for the lists as submitted, where the indifferent vote to stay.
    keeps_ties: bool = False
    #: The objective, where the vote is among the matchings that reach the ceiling.
    ranks_first: str | None = None
    #: For each criterion in turn, the prices on the `"left"`, the `"right"` and of the `"groups"` that are
    #: not 0.
    prices: Mapping[str, Mapping[str, Mapping[Any, int]]] = field(default_factory=dict)
    #: The places that close. The vote is among the matchings in which the others are open.
    closed: Sequence[Any] = ()
    #: The market's other restrictions, such as a published allocation, by their keys and as they are saved.
    restrictions: Mapping[str, Any] = field(default_factory=dict)

    _stated: ClassVar[Mapping[str, Any]] = {}

    def __post_init__(self) -> None:
        require_flag("keeps_ties", self.keeps_ties)
        for key in ("values", "crowded", "scarce", "prices", "restrictions"):
            if not isinstance(part := getattr(self, key), Mapping):
                raise InputError(f"the {key} of a certificate must be a dict, not {type(part).__name__}")
        if not all(map(is_collection, (self.closed, *self.crowded.values(), *self.scarce.values()))):
            raise InputError("a certificate has lists of names for crowded, scarce and closed")

    @property
    def pairs(self) -> list[Pair]:
        """The matching that this is about."""
        return list(self.values)

    def save(self, path: str | PathLike[str]) -> None:
        """Write it to `path` as versioned JSON.

        Raises:
            InputError: If the file cannot be written, or JSON cannot hold one of the names.
        """
        from .document import save

        save(vars(self), path)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Certificate":
        """Read what `save` wrote to `path`, or the certificate in a JSON result, which `verify` checks too.

        Raises:
            InputError: If the file is no certificate, or has a later version.
        """
        from .document import load

        fields, stated = load(path)
        certificate = cls(**fields)
        object.__setattr__(certificate, "_stated", stated)
        return certificate

    def __repr__(self) -> str:
        return f"<Certificate: {self.claim}, {count(len(self.values), 'pair')}>"


def stated_beside(certificate: Certificate) -> Mapping[str, Any]:
    """The other keys of the result that a certificate was loaded from, which `verify` holds against it."""
    return certificate._stated  # noqa: SLF001 (no field, since it is not part of the proof)
