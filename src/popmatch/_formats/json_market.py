"""Markets as JSON. A later version is written only for what an earlier cannot say."""

from itertools import pairwise
from typing import Any

import numpy as np

from .._api.market import Market, indexed_of, problem_of
from .._base.errors import InputError
from .._base.json_text import parse_json
from .._base.words import quote, suggestion
from .._model.graph import SIDES, owners, starts
from .._model.indexed import Indexed
from .._model.lists import Lists, Numeral, draws_as_text
from .._model.names import name_texts
from .._model.rules.applied import pair_codes
from .._model.side import Side
from .._model.spec import number_sides
from .._tables.whole import Whole
from . import json_restrictions, json_rules, saved_ranks

_VERSIONS = (1, 2, 3)
_KEYS = (
    *SIDES,
    "version",
    "labels",
    "numerals",
    *saved_ranks.SETTINGS,
    *json_rules.KEYS,
    *json_restrictions.KEYS,
)
_ENTRY_KEYS = ("prefers", "capacity", "minimum", "ranks", "dropped")

_WORTH_A_SCAN = 100_000


def parse(text: str, source: str) -> Whole:
    """The market in this text."""
    quick = _quickly(text)
    found = quick[0] if quick else parse_json(text, source)
    if not isinstance(found, dict) or not all(isinstance(found.get(side), dict) for side in SIDES):
        raise InputError(f'{source}: a JSON market is an object with the objects "left" and "right"')
    version = found.get("version", 1)
    if type(version) is not int or version not in _VERSIONS:
        raise InputError(f"{source}: this popmatch reads market versions 1 to 3, not {quote(version)}")
    faults = [f"unknown key {quote(key)}{suggestion(key, _KEYS)}" for key in found if key not in _KEYS]
    rules, labels = json_rules.parse(found, faults), found.get("labels", {})
    restrictions = json_restrictions.parse(found, faults)
    if not (isinstance(labels, dict) and all(k in SIDES and isinstance(x, str) for k, x in labels.items())):
        faults.append('"labels" must hold a word under "left", "right" or both')
    try:
        sides, ranks = quick[1] if quick else _sides(found, faults)
        whole = saved_ranks.restored(_with_numerals(sides, found.get("numerals", {})), ranks, found)
    except InputError as error:
        faults += error.faults
    if faults:
        raise InputError(f"{source}: {fault}" for fault in faults)
    return whole._replace(rules=rules, labels=labels, restrictions=restrictions)


def _quickly(text: str) -> tuple[dict[str, Any], saved_ranks.Sides] | None:
    if len(text) < _WORTH_A_SCAN:
        return None
    from . import json_lists

    return json_lists.parse(text)


def _sides(found: dict[str, Any], faults: list[str]) -> saved_ranks.Sides:
    (left, left_ranks), (right, right_ranks) = (_side(side, found[side], faults) for side in SIDES)
    sides = number_sides(left, right)
    return sides, list(map(saved_ranks.by_entry, sides, (left_ranks, right_ranks)))


def _with_numerals(sides: tuple[Lists, Lists], numerals: Any) -> tuple[Lists, Lists]:
    if not isinstance(numerals, dict) or not all(
        side in SIDES and (own is True or (isinstance(own, list) and set(map(type, own)) <= {str}))
        for side, own in numerals.items()
    ):
        raise InputError('"numerals" must hold true or a list of names under "left", "right" or both')

    def marked(lists: Lists, own: Any) -> Lists:
        chosen = set(lists.names if own is True else own)
        return lists._replace(names=[Numeral(name) if name in chosen else name for name in lists.names])

    left, right = (marked(x, numerals[s]) if s in numerals else x for s, x in zip(SIDES, sides, strict=True))
    return left, right


def _numerals(indexed: Indexed) -> dict[str, Any]:
    """The names that were not text, since the lottery goes by that: true for a whole side."""
    found = {}
    for side, names in zip(SIDES, indexed.names, strict=True):
        if own := [str(name) for name in names if not draws_as_text(name)]:
            found[side] = len(own) == len(names) or own
    return {"numerals": found} if found else {}


def _side(side: str, entries: dict[str, Any], faults: list[str]) -> tuple[Side, saved_ranks.Ranks]:
    parts: dict[str, dict[str, Any]] = {key: {} for key in _ENTRY_KEYS}
    for name, entry in entries.items():
        parts["prefers"][name] = []
        for key, value in entry.items() if isinstance(entry, dict) else [("prefers", entry)]:
            if key in parts:
                parts[key][name] = json_rules.names(value) if key == "prefers" else value
            else:
                faults.append(
                    f"{side} {quote(name)} has the unknown key {quote(key)}{suggestion(key, parts)}"
                )
    prefers, ranks = parts["prefers"], {}
    for name in {**parts["ranks"], **parts["dropped"]}:
        try:
            listed, dropped = prefers[name], parts["dropped"].get(name, {})
            prefers[name], ranks[name] = _as_submitted(listed, parts["ranks"].get(name), dropped)
        except InputError as error:
            faults.append(f"{side} {quote(name)}: {error.faults[0]}")
    return Side(prefers, parts["capacity"], parts["minimum"]), ranks


def _as_submitted(listed: Any, ranks: Any, dropped: Any) -> tuple[list[Any], list[int | None]]:
    """One list with its dropped listings back in it, and the rank of each entry."""
    if not isinstance(listed, list) or not set(map(type, listed)) <= {str}:
        raise InputError('beside "ranks" or "dropped", "prefers" must be a list of names with no brackets')
    ranks = list(range(1, len(listed) + 1)) if ranks is None else ranks
    if not saved_ranks.are_ranks(ranks, len(listed)):
        raise InputError(
            '"ranks" must have a whole number from 1 for each name in "prefers", in rising order, '
            "and then null for any that were never listed"
        )
    if not (isinstance(dropped, dict) and all(map(saved_ranks.is_rank, dropped.values()))):
        raise InputError('"dropped" must give each name its rank')
    if not dropped:
        return listed, ranks
    entries = sorted([*zip(listed, ranks, strict=True), *dropped.items()], key=lambda x: x[1] or np.inf)
    return [name for name, _ in entries], [rank for _, rank in entries]


def market_document(market: Market) -> dict[str, Any]:
    """The market as JSON values, without what is the default."""
    indexed = indexed_of(market)
    texts = name_texts(indexed)
    newer = json_rules.document(indexed, texts) | json_restrictions.document(problem_of(market))
    version = 3 if newer.keys() & {"cancelled", *json_restrictions.KEYS} else 2
    ranks = [saved_ranks.of_side(indexed, s) for s in (0, 1)]
    if newer or market.ranks_first or indexed.tie_count or any(side is not None for side in ranks):
        labels = {side: word for side, word in zip(SIDES, market.labels, strict=True) if word}
        newer = (
            {"version": version}
            | saved_ranks.settings(market)
            | ({"labels": labels} if labels else {})
            | newer
        )
        newer |= _numerals(indexed)
    document = {}
    for s, (half, given) in enumerate(zip(indexed.graph, indexed.spec.submitted, strict=True)):
        listed, own = list(map(texts[1 - s].__getitem__, half.partner.tolist())), ranks[s]
        rows = zip(
            texts[s],
            pairwise(half.start.tolist()),
            _dropped(indexed, s, texts[1 - s]) if newer else [{}] * half.size,
            given.capacity.tolist(),
            given.minimum.tolist(),
            strict=True,
        )
        document[SIDES[s]] = {
            name: {"prefers": listed[i:j]}
            | ({"ranks": own[i:j]} if own and own[i:j] != list(range(1, j - i + 1)) else {})
            | ({"dropped": dropped} if dropped else {})
            | ({"capacity": capacity} if capacity != 1 else {})
            | ({"minimum": minimum} if minimum else {})
            for name, (i, j), dropped, capacity, minimum in rows
        }
    return document | newer


def _dropped(indexed: Indexed, s: int, others: list[str]) -> list[dict[str, int]]:
    """For each participant, the listings that are in no acceptable pair, with their ranks."""
    given, half = indexed.spec.submitted[s], indexed.graph[s]
    gone = ~np.isin(
        pair_codes(owners(given.start), given.listed), pair_codes(owners(half.start), half.partner)
    )
    gone &= given.choices() != given.unlisted
    names = map(others.__getitem__, given.listed[gone].tolist())
    entries = list(zip(names, given.choices()[gone].tolist(), strict=True))
    return [dict(entries[i:j]) for i, j in pairwise(starts(gone)[given.start].tolist())]
