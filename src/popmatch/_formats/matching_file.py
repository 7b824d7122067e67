"""Matchings from files: ours, other tools' and hand-made ones."""

from .._api.market import Market, indexed_of
from .._api.matching import Matching
from .._base.errors import InputError
from .._base.files import PathName, read_bytes
from .._base.words import count, show
from .._model.graph import SIDES
from .._model.names import NameIndex, name_texts
from .._tables.cells.sheet import MAX_TABLE_BYTES
from .._tables.matchings import Names, rows_in


def read(path: PathName, market: Market, notes: list[str]) -> Matching:
    """The matching in the file. What was guessed about it is added to `notes`."""
    data, source = read_bytes(path, MAX_TABLE_BYTES), show(path)
    indexed = indexed_of(market)
    texts = name_texts(indexed)
    indexes = [NameIndex(names, side) for names, side in zip(texts, SIDES, strict=True)]
    faults: list[str] = []
    rows = rows_in(data, source, Names(indexes, indexed.applicants), notes, faults)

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
