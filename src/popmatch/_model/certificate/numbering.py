"""From a proof in numbers to a certificate in names, and back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._base.errors import InputError, require_option, require_whole
from ..._base.words import listing, quote
from ..graph import SIDES, Ints, Mask, where, without
from ..indexed import Indexed
from ..pairs import matching_slots
from ..proof import CLAIMS, PARTS, Bottleneck, Prices, Proof
from . import Certificate


def in_names(indexed: Indexed, terms: Mapping[str, Any], closed: Ints, proof: Proof) -> Certificate:
    """The certificate for a market with the restrictions that `terms` give, and these places closed."""
    found = [(s, bottleneck) for s, bottleneck in enumerate(proof.bottlenecks) if bottleneck]
    prices = {
        criterion: {
            part: {names[v]: int(y[v]) for v in np.flatnonzero(y).tolist()}
            for part, names, y in zip(PARTS, indexed.holders, parts, strict=False)
        }
        for criterion, parts in proof.prices
    }
    return Certificate(
        claim=proof.claim,
        values=dict(zip(indexed.named_pairs(proof.slots), proof.values.tolist(), strict=True)),
        crowded={SIDES[s]: indexed.named(s, where(crowded)) for s, (crowded, _) in found},
        scarce={SIDES[1 - s]: indexed.named(1 - s, where(scarce)) for s, (_, scarce) in found},
        keeps_ties=indexed.keeps_ties,
        ranks_first=None if proof.claim == "stable" else terms.get("ranks_first"),
        prices=prices,
        closed=tuple(indexed.named(1, closed)),
        restrictions={key: saved for key, saved in terms.items() if key != "ranks_first"},
    )


def in_numbers(indexed: Indexed, certificate: Certificate) -> tuple[Ints, Proof]:
    """The places that close, and the proof. An `InputError` says what does not fit this market."""
    closed = np.sort(indexed.numbers(1, list(set(certificate.closed))))
    if stray := indexed.named(1, without(closed, indexed.rules.may_close)):
        raise InputError(f"the certificate closes {listing(stray)}, which may not close")
    require_option("the claim", certificate.claim, tuple(CLAIMS))
    slots = matching_slots(indexed, certificate.pairs)
    for pair, x in certificate.values.items():
        if isinstance(x, bool) or not isinstance(x, int | np.integer) or abs(int(x)) >= 2**62:
            raise InputError(f"x must be a whole number in range, not {quote(x)}, for {quote(pair)}")
    for side in (*certificate.crowded, *certificate.scarce):
        require_option("a side", side, SIDES)

    def marked(s: int, by_side: Mapping[str, Sequence[Any]]) -> Mask:
        marks = np.zeros(indexed.graph[s].size, np.bool_)
        marks[indexed.numbers(s, list(by_side.get(SIDES[s], ())))] = True
        return marks

    left, right = (
        Bottleneck(marked(s, certificate.crowded), marked(1 - s, certificate.scarce)) for s in (0, 1)
    )
    order, values = np.argsort(slots), np.array(list(certificate.values.values()), np.int64)
    prices = tuple(_prices(indexed, criterion, parts) for criterion, parts in certificate.prices.items())
    return closed, Proof(certificate.claim, slots[order], values[order], (left, right), prices)


def _prices(indexed: Indexed, criterion: str, parts: Mapping[str, Mapping[Any, int]]) -> Prices:
    for part in parts:
        require_option("a part of the prices", part, PARTS)
    values = []
    for part, names, _ in zip(PARTS, indexed.holders, indexed.graph.quotas, strict=False):
        given = dict(parts.get(part, {}))
        for name, y in given.items():
            require_whole(f"the price of {quote(name)}", y, -(2**31), 2**31)
        values.append(np.array([given.pop(name, 0) for name in names], np.int64))
        if given:
            raise InputError(f"the prices name {quote(next(iter(given)))}, who is not among the {part}")
    return Prices(criterion, values)


def respelled(indexed: Indexed, certificate: Certificate) -> Certificate:
    """With the market's own names for those spelled like them, since a saved market has only text."""
    if not all(isinstance(pair, tuple) and len(pair) == 2 for pair in certificate.values):
        return certificate
    left, right, groups = map(_speller, indexed.holders)
    own = dict(zip(PARTS, (left, right, groups), strict=True))
    values = {(left(a), right(b)): x for (a, b), x in certificate.values.items()}
    if len(values) < len(certificate.values):
        return certificate
    crowded, scarce = (
        {side: list(map(own.get(side, left), names)) for side, names in part.items()}
        for part in (certificate.crowded, certificate.scarce)
    )
    prices = {
        criterion: {
            part: {own.get(part, left)(name): y for name, y in given.items()} for part, given in parts.items()
        }
        for criterion, parts in certificate.prices.items()
    }
    closed = tuple(map(right, certificate.closed))
    return replace(certificate, values=values, crowded=crowded, scarce=scarce, prices=prices, closed=closed)


def _speller(names: Sequence[Any]) -> Callable[[Any], Any]:
    by_text = {str(name): name for name in names}
    if len(by_text) < len(names):
        return lambda name: name
    return lambda name: by_text.get(str(name), name)
