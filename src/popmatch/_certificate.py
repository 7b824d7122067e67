"""Certificates in the user's own names, and their verification."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import numpy as np

from . import _checker
from ._errors import InputError, require_option
from ._graph import SIDES, where
from ._market import Market, require_market
from ._matching import as_matching
from ._pairs import Pair, matching_slots
from ._proof import Bottleneck, Proof
from ._text import count, quote


@dataclass(frozen=True)
class Certificate:
    """A proof that a matching is popular, minimal or dominant under `seats`. `verify` checks it."""

    #: `"popular"`, `"minimal"` or `"dominant"`.
    claim: str
    #: The number x of each pair of the matching.
    values: Mapping[Pair, int]
    #: Where minimums cannot all be met: who on the `"left"` and on the `"right"` is crowded.
    crowded: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    #: Who on each side is filled by the crowded of the other.
    scarce: Mapping[str, Sequence[Any]] = field(default_factory=dict)

    @property
    def pairs(self) -> list[Pair]:
        """The matching that this is about."""
        return list(self.values)

    def save(self, path: str | PathLike[str]) -> None:
        """Write it as versioned JSON."""
        from ._io.certificate import save

        save(self, path)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Certificate":
        """Read what `save` wrote."""
        from ._io.certificate import load

        return load(path)

    def __repr__(self) -> str:
        return f"<Certificate: {self.claim}, {count(len(self.values), 'pair')}>"

    @classmethod
    def _from_proof(cls, market: Market, proof: Proof) -> "Certificate":
        values = dict(zip(market._pairs(proof.slots), proof.values.tolist(), strict=True))
        found = [(s, bottleneck) for s, bottleneck in enumerate(proof.bottlenecks) if bottleneck]
        crowded = {SIDES[s]: market._named(s, where(bottleneck.crowded)) for s, bottleneck in found}
        scarce = {SIDES[1 - s]: market._named(1 - s, where(bottleneck.scarce)) for s, bottleneck in found}
        return cls(proof.claim, values, crowded, scarce)

    def _to_proof(self, market: Market) -> Proof:
        require_option("the claim", self.claim, tuple(_checker.CLAIMS))
        slots = matching_slots(market, self.pairs)
        for pair, x in self.values.items():
            if isinstance(x, bool) or not isinstance(x, int | np.integer) or abs(int(x)) >= 2**62:
                raise InputError(f"x must be a whole number in range, not {quote(x)}, for {quote(pair)}")
        for side in (*self.crowded, *self.scarce):
            require_option("a side", side, SIDES)

        def marked(s: int, groups: Mapping[str, Sequence[Any]]) -> Any:
            marks = np.zeros(market._graph[s].size, np.bool_)
            marks[market._numbers(s, list(groups.get(SIDES[s], ())))] = True
            return marks

        left, right = (Bottleneck(marked(s, self.crowded), marked(1 - s, self.scarce)) for s in (0, 1))
        order = np.argsort(slots)
        return Proof(
            self.claim, slots[order], np.array(list(self.values.values()), np.int64)[order], (left, right)
        )


@dataclass(frozen=True)
class Verification:
    """The answer of `verify`. It is true when the certificate holds."""

    #: One message for each condition that fails.
    faults: tuple[str, ...]

    @property
    def valid(self) -> bool:
        """Whether the certificate proves its claim."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.valid

    def __repr__(self) -> str:
        return f"<Verification: {'; '.join(self.faults[:3]) or 'valid'}>"


def verify(
    market: Market, certificate: Certificate, pairs: Iterable[Sequence[Any]] | None = None
) -> Verification:
    """Whether the certificate proves its claim in this market, and is about `pairs` if they are given.

    It takes one pass over the acceptable pairs, and calls no solver code.

    >>> from popmatch import solve
    >>> students = {"Ana": ["North", "South"], "Ben": ["North"]}
    >>> market = Market(students, {"North": ["Ana", "Ben"], "South": ["Ana"]})
    >>> verify(market, solve(market).certificate)
    <Verification: valid>
    """
    require_market(market)
    if not isinstance(certificate, Certificate):
        raise InputError(f"expected a Certificate, not {type(certificate).__name__}")
    try:
        proof = certificate._to_proof(market)
        slots = proof.slots if pairs is None else as_matching(market, pairs)._slots
    except InputError as error:
        return Verification(error.faults)
    faults = _checker.faults(market, proof)
    if not np.array_equal(slots, proof.slots):
        a, b = market._pairs(np.setxor1d(slots, proof.slots)[:1])[0]
        faults.insert(0, f"the certificate is for another matching: they differ at {quote(a)} and {quote(b)}")
    return Verification(tuple(faults))
