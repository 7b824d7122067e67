"""Certificates as JSON. docs/certificates.md describes the format."""

import json
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..._base.files import as_path, write_bytes
from ..._base.json_text import load_json
from ..._base.words import quote, show
from ..graph import SIDES
from ..proof import CLAIMS, PARTS
from ..run import OBJECTIVES

_FORMAT = "popmatch-certificate"
#: The keys that each version adds. A later one is written only for what an earlier cannot say.
_KEYS = {
    1: ("format", "version", "claim", "pairing", "pairs", "crowded", "scarce"),
    2: ("ties", "ranks_first", "prices", "closed"),
    3: ("restrictions",),
}

#: The fields of a `Certificate`, by name.
Fields = dict[str, Any]


def document(certificate: Fields) -> dict[str, Any]:
    """The certificate as JSON values."""
    newer = {
        "ties": "keep" if certificate["keeps_ties"] else None,
        "ranks_first": certificate["ranks_first"],
        "prices": [
            {"criterion": criterion}
            | {part: [[_stored(name), int(y)] for name, y in given.items()] for part, given in parts.items()}
            for criterion, parts in certificate["prices"].items()
        ],
        "closed": list(map(_stored, certificate["closed"])),
        "restrictions": as_text(certificate["restrictions"]),
    }
    newer = {key: value for key, value in newer.items() if value}
    version = max(number for number, keys in _KEYS.items() if number == 1 or newer.keys() & keys)
    return {
        "format": _FORMAT,
        "version": max(version, 2) if certificate["claim"] == "stable" else version,
        "claim": certificate["claim"],
        "pairing": "seats",
        "pairs": [[_stored(a), _stored(b), int(x)] for (a, b), x in certificate["values"].items()],
        "crowded": {side: list(map(_stored, names)) for side, names in certificate["crowded"].items()},
        "scarce": {side: list(map(_stored, names)) for side, names in certificate["scarce"].items()},
    } | newer


def save(certificate: Fields, path: str | PathLike[str], inputs: Sequence[Path] = ()) -> None:
    write_bytes(as_path(path), json.dumps(document(certificate)).encode() + b"\n", inputs=inputs)


def load(path: str | PathLike[str]) -> tuple[Fields, dict[str, Any]]:
    """The certificate in a file of its own or under the key "certificate", and the keys beside that."""
    found, stated = load_json(path), {}
    if isinstance(found, dict) and "certificate" in found:
        found, stated = found.pop("certificate"), found
    source = show(path)
    if not isinstance(found, dict) or found.get("format") != _FORMAT:
        raise InputError(f'{source}: this is not a certificate, which has "format": "{_FORMAT}"')
    if type(found.get("version")) is not int or found["version"] not in _KEYS:
        raise InputError(
            f"{source}: this popmatch reads certificate versions 1 to 3, not {quote(found.get('version'))}"
        )

    known = [key for number, keys in _KEYS.items() if number <= found["version"] for key in keys]
    faults = [f"unknown key {quote(key)}" for key in found if key not in known]
    if found.get("claim") not in tuple(CLAIMS):
        faults.append(f'"claim" must be one of {", ".join(CLAIMS)}')
    if found.get("pairing") != "seats":
        faults.append('"pairing" must be "seats"')
    values = _values(found.get("pairs"), faults)
    crowded, scarce = (_groups(key, found.get(key, {}), faults) for key in ("crowded", "scarce"))
    for key, allowed in (("ties", ("keep",)), ("ranks_first", OBJECTIVES)):
        if found.get(key, allowed[0]) not in allowed:
            faults.append(f'"{key}" must be {" or ".join(allowed)}')
    prices, closed = _prices(found.get("prices", []), faults), found.get("closed", [])
    if not isinstance(closed, list) or not _is_name(closed):
        faults.append('"closed" must be a list of names')
    if not isinstance(found.get("restrictions", {}), dict):
        faults.append('"restrictions" must be an object')
    if faults:
        raise InputError(f"{source}: {fault}" for fault in faults)
    return {
        "claim": found["claim"],
        "values": values,
        "crowded": crowded,
        "scarce": scarce,
        "keeps_ties": "ties" in found,
        "ranks_first": found.get("ranks_first"),
        "prices": prices,
        "closed": _name(closed),
        "restrictions": found.get("restrictions", {}),
    }, stated


def _values(rows: Any, faults: list[str]) -> dict[tuple[Any, Any], int]:
    values: dict[tuple[Any, Any], int] = {}
    if not isinstance(rows, list):
        faults.append('"pairs" must be a list of [left, right, x]')
        return values
    for number, row in enumerate(rows, 1):
        if not (isinstance(row, list) and len(row) == 3 and type(row[2]) is int and _is_name(row[:2])):
            faults.append(f"pair {number} must be [left, right, x] with a whole number x, not {quote(row)}")
        elif (pair := _name(row[:2])) in values:
            faults.append(f"pair {number} repeats {quote(pair[0])} and {quote(pair[1])}")
        else:
            values[pair] = row[2]
    return values


def _groups(key: str, groups: Any, faults: list[str]) -> dict[str, list[Any]]:
    if isinstance(groups, dict) and all(
        side in SIDES and isinstance(names, list) and _is_name(names) for side, names in groups.items()
    ):
        return {side: list(_name(names)) for side, names in groups.items()}
    faults.append(f'"{key}" must hold a list of names under "left", "right" or both')
    return {}


def _prices(steps: Any, faults: list[str]) -> dict[str, dict[str, dict[Any, int]]]:
    def is_price(row: Any) -> bool:
        return isinstance(row, list) and len(row) == 2 and _is_name(row[0]) and type(row[1]) is int

    prices: dict[str, dict[str, dict[Any, int]]] = {}
    for step in steps if isinstance(steps, list) else [None]:
        parts = dict(step) if isinstance(step, dict) else {}
        criterion = parts.pop("criterion", None)
        if (
            isinstance(criterion, str)
            and criterion not in prices
            and all(
                part in PARTS and isinstance(rows, list) and all(map(is_price, rows))
                for part, rows in parts.items()
            )
        ):
            prices[criterion] = {part: {_name(name): y for name, y in rows} for part, rows in parts.items()}
        else:
            faults.append(
                '"prices" must list each "criterion" once, with [name, price] under "left", "right" and '
                '"groups"'
            )
    return prices


def as_text(saved: Any) -> Any:
    """The saved form of restrictions, with each name in it as a file spells it."""
    if isinstance(saved, Mapping):
        return {key: as_text(part) for key, part in saved.items()}
    return list(map(as_text, saved)) if isinstance(saved, list) else str(saved)


def _stored(name: Any) -> Any:
    """A name as a JSON value from which `_name` gives an equal name back."""
    if name is None or isinstance(name, str | int) or (isinstance(name, float) and np.isfinite(name)):
        return name
    if isinstance(name, np.integer):
        return int(name)
    if isinstance(name, tuple):
        return list(map(_stored, name))
    raise InputError(f"the name {quote(name)} cannot be saved as JSON: use text, numbers or tuples of them")


def _is_name(value: Any) -> bool:
    return all(map(_is_name, value)) if isinstance(value, list) else not isinstance(value, dict)


def _name(value: Any) -> Any:
    return tuple(map(_name, value)) if isinstance(value, list) else value
