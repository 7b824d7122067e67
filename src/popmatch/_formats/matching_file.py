"""Matchings from files: ours, other tools' and hand-made ones."""

import re
from collections.abc import Iterator
from typing import Any

from .._api.market import Market, indexed_of
from .._api.matching import Matching
from .._base.decoding import decode
from .._base.errors import InputError
from .._base.files import PathName, is_workbook, read_bytes
from .._base.json_text import parse_json
from .._base.words import count, quote, show
from .._model.graph import SIDES
from .._model.names import NameIndex, name_texts
from .._tables import vocabulary
from .._tables.cells import delimited, workbook
from .._tables.cells.sheet import MAX_TABLE_BYTES, Sheet
from .matching_table import Row, pairs_in
from .write import MATCHING_VERSION


def read(path: PathName, market: Market, notes: list[str]) -> Matching:
    """The matching in the file. What was guessed about it is added to `notes`."""
    data, source = read_bytes(path, MAX_TABLE_BYTES), show(path)
    indexed = indexed_of(market)
    texts = name_texts(indexed)
    indexes = [NameIndex(names, side) for names, side in zip(texts, SIDES, strict=True)]
    faults: list[str] = []
    if is_workbook(data):
        rows = pairs_in(
            _the_sheet(workbook.parse(data, source), source),
            indexes,
            indexed.applicants,
            notes,
            guarded=False,
        )
    else:
        text = decode(data, source, notes, others=map(" ".join, texts))
        if str(path).lower().endswith(".json") or re.match(r'\s*(\{\s*"|\[\s*[\[\]])', text):
            rows = _from_json(parse_json(text, source), source, faults)
        else:
            rows = pairs_in(delimited.parse(text, source), indexes, indexed.applicants, notes, guarded=True)

    pairs, silent, apart = [], set(indexed.rules.silent.tolist()), 0
    for where, *names in rows:
        a, b = found = [index.find(name) for index, name in zip(indexes, names, strict=True)]
        faults += (f"{where}: {indexes[s].fault(names[s])}" for s in (0, 1) if found[s] is None)
        if a in silent:
            apart += 1
        elif a is not None and b is not None:
            pairs.append((indexed.names[0][a], indexed.names[1][b]))
    try:
        matching = Matching(market, pairs)
    except InputError as error:
        faults += (f"{source}: {fault}" for fault in error.faults)
    if len(faults) > max(len(pairs), 10):
        faults[:0] = [*notes, f"{source}: a table of pairs has one column of whole names for each side"]
    if faults:
        raise InputError(faults)
    if apart:
        notes.append(f"{source}: those who sent no list are outside the vote, with {count(apart, 'seat')}.")
    if not pairs:
        notes.append(f"{source}: it has no pairs, so nobody is matched.")
    return matching


def _from_json(found: Any, source: str, faults: list[str]) -> Iterator[Row]:
    if isinstance(found, dict):
        if found.get("version", MATCHING_VERSION) != MATCHING_VERSION:
            raise InputError(
                f"{source}: this popmatch reads version {MATCHING_VERSION}, not {quote(found['version'])}"
            )
        found = found.get("pairs", found.get("witness"))
    if not isinstance(found, list):
        raise InputError(f'{source}: a JSON matching is a list of [left, right], alone or under "pairs"')
    for number, pair in enumerate(found, 1):
        if (
            isinstance(pair, list)
            and len(pair) == 2
            and all(type(name) in (str, int, float) for name in pair)
        ):
            yield f"{source}, pair {number}", str(pair[0]), str(pair[1])
        else:
            faults.append(f"{source}, pair {number}: {quote(pair)} is not [left, right]")


def _the_sheet(pages: list[workbook.Page], source: str) -> Sheet:
    tables = [page for page in pages if page.visible and vocabulary.sheet_role(page.name) != "notes"]
    tables = [page for page in tables if page.name.lower() == "matching"] or tables
    if len(tables) != 1:
        raise InputError(f'{source}: expected one sheet with a table, or a sheet named "matching"')
    return tables[0].sheet.whole()
