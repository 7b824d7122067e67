"""The verification of a certificate in the user's own names."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._api.market import Market, market_of, problem_of
from .._api.matching import Matching, solution_in, solution_of
from .._base.errors import InputError
from .._base.values import Result
from .._base.words import quote, show
from .._engine.problem import Problem
from .._engine.solution import Solution
from .._model.certificate import Certificate, stated_beside
from .._model.certificate.document import as_text
from .._model.certificate.numbering import in_numbers, respelled
from .._model.proof import Proof
from .._proof import checker
from .own_check import ceiling_faults
from .stated import disagreements


@dataclass(frozen=True)
class Verification(Result):
    """The answer of `verify`. It is true when the certificate holds."""

    #: One message for each condition that fails.
    faults: tuple[str, ...]

    _also = ("valid",)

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
    """Whether a certificate proves its claim. This passes once over the pairs, and trusts no solver.

    A certificate whose `keeps_ties` is true claims something of the lists as submitted, and is checked on
    those, however `market` breaks its ties.

    Args:
        market: The market, with the rules and restrictions that the certificate was made under.
        certificate: From a `Matching`, a `Verdict` or `Certificate.load`.
        pairs: The matching that it must be about. If `solve` made that with `best`, the proof of its
            ceiling is checked too.

    Returns:
        A `Verification`, which is true or names the conditions that fail.

    Raises:
        InputError: If the first two arguments are not a `Market` and a `Certificate`.

    >>> from popmatch import solve
    >>> students = {"Ana": ["North", "South"], "Ben": ["North"]}
    >>> market = Market(students, {"North": ["Ana", "Ben"], "South": ["Ana"]})
    >>> verify(market, solve(market).certificate)
    <Verification: valid>
    """
    problem = problem_of(market)
    if not isinstance(certificate, Certificate):
        raise InputError(f"expected a Certificate, not {type(certificate).__name__}")
    try:
        problem, proof = _in_numbers(problem_for(problem, certificate), certificate)
        slots = proof.slots if pairs is None else solution_in(market_of(problem), pairs).slots
    except InputError as error:
        return Verification(error.faults)
    faults = checker.faults(problem.indexed, problem.terms, problem.closing.closed, proof)
    if not np.array_equal(slots, proof.slots):
        a, b = problem.indexed.named_pairs(np.setxor1d(slots, proof.slots)[:1])[0]
        faults.insert(0, f"the certificate is for another matching: they differ at {quote(a)} and {quote(b)}")
    elif isinstance(pairs, Matching):
        faults += ceiling_faults(solution_of(pairs))
    if stated := stated_beside(certificate):
        faults[:0] = disagreements(stated, Solution(problem, proof.slots, proof.claim))
    return Verification(tuple(faults))


def problem_for(problem: Problem, certificate: Certificate) -> Problem:
    """The problem with the ties that the claim is for. Its restrictions must be those of the certificate."""
    own, other = certificate.ranks_first, problem.terms.get("ranks_first")
    if certificate.claim != "stable" and own != other:
        first = [
            f"ranks first by {objective}" if objective else "the vote first" for objective in (own, other)
        ]
        raise InputError(f"the certificate puts {show(first[0])}, but the market puts {first[1]}")
    claimed, actual = as_text(certificate.restrictions), as_text(problem.terms)
    for key in sorted((claimed.keys() | actual.keys()) - {"ranks_first"}, key=str):
        if _unordered(claimed.get(key)) != _unordered(actual.get(key)):
            raise InputError(f"the certificate and the market differ in what they have for {quote(key)}")
    return (
        problem.with_ties("keep")
        if certificate.keeps_ties and problem.indexed.spec.ties != "keep"
        else problem
    )


def _unordered(saved: Any) -> Any:
    """The saved form of a restriction, whatever the order of its rows."""
    if isinstance(saved, dict):
        return {key: _unordered(part) for key, part in saved.items()}
    return sorted(saved, key=repr) if isinstance(saved, list) else saved


def _in_numbers(problem: Problem, certificate: Certificate) -> tuple[Problem, Proof]:
    try:
        closed, proof = in_numbers(problem.indexed, certificate)
    except InputError:
        closed, proof = in_numbers(problem.indexed, respelled(problem.indexed, certificate))
    return problem.with_closed(closed), proof
