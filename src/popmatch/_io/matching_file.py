"""Matchings from files: ours, other tools' and hand-made ones."""

import re
from collections.abc import Iterator
from typing import Any

from .._errors import InputError
from .._graph import SIDES
from .._market import Market
from .._matching import Matching
from .._text import quote, show
from . import delimited, vocabulary, workbook
from .decoding import decode
from .files import PathName, is_workbook, read_bytes
from .json_text import parse_json
from .names import Roster, name_texts
from .sheet import MAX_TABLE_BYTES, Sheet
from .spreadsheet import unguarded
from .write import MATCHING_VERSION

#: Where a pair stands, and its two names.
_Row = tuple[str, str, str]


def read(path: PathName, market: Market) -> Matching:
    data, source = read_bytes(path, MAX_TABLE_BYTES), show(path)
    texts = name_texts(market)
    rosters = [Roster(names, side) for names, side in zip(texts, SIDES, strict=True)]
    faults: list[str] = []
    if is_workbook(data):
        rows = _from_sheet(_the_sheet(workbook.parse(data, source), source), rosters, market, guarded=False)
    else:
        text = decode(data, source, [], others=map(" ".join, texts))
        if str(path).lower().endswith(".json") or re.match(r'\s*(\{\s*"|\[\s*[\[\]])', text):
            rows = _from_json(parse_json(text, source), source, faults)
        else:
            rows = _from_sheet(delimited.parse(text, source), rosters, market, guarded=True)

    pairs = []
    for where, *names in rows:
        a, b = found = [roster.find(name) for roster, name in zip(rosters, names, strict=True)]
        faults += (f"{where}: {rosters[s].fault(names[s])}" for s in (0, 1) if found[s] is None)
        if a is not None and b is not None:
            pairs.append((market._names[0][a], market._names[1][b]))
    try:
        matching = Matching(market, pairs)
    except InputError as error:
        faults += (f"{source}: {fault}" for fault in error.faults)
    if faults:
        raise InputError(faults)
    return matching


def _from_json(found: Any, source: str, faults: list[str]) -> Iterator[_Row]:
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
    return tables[0].sheet


def _from_sheet(sheet: Sheet, rosters: list[Roster], market: Market, guarded: bool) -> Iterator[_Row]:
    def name(r: int, c: int, s: int) -> str:
        cell = sheet.raw[r][c] if c < len(sheet.raw[r]) else ""
        return unguarded(cell) if guarded and rosters[s].find(unguarded(cell)) is not None else cell

    def resolves(rows: range, columns: tuple[int, int]) -> int:
        return sum(
            rosters[s].find(name(r, c, s)) is not None for r in rows[:200] for s, c in enumerate(columns)
        )

    first, header = _header(sheet, rosters)
    rows = range(first, len(sheet.raw))
    filled = sorted({c for r in rows[:1000] for c, cell in enumerate(sheet.rows[r]) if cell})
    if set(SIDES) <= set(header):
        columns = header.index("left"), header.index("right")
    elif rows and len(filled) < 2 and len(header) < 2:
        raise InputError(f"{sheet.source}: a matching has two columns of names")
    else:
        # The first two columns, unless others fit the names better or the header says that they are swapped.
        a, b, *_ = [*filled, len(header), len(header) + 1] if len(filled) < 2 else filled
        parties = [vocabulary.party(title) for title in [*header, *[""] * (b + 1)]]
        usual = (b, a) if (parties[a], parties[b]) == (1 - market._applicants, market._applicants) else (a, b)
        others = [(i, j) for i in filled[:8] for j in filled[:8] if i != j]
        is_numbers = all(name.replace(".", "").isdigit() for roster in rosters for name in roster.names[:50])
        columns = max([usual, *([] if is_numbers else others)], key=lambda pair: resolves(rows, pair))

    for r in rows:
        names = [name(r, c, s) for s, c in enumerate(columns)]
        # A row with one name is someone unplaced. The ranks tell it from a pair with a name that is empty.
        has_ranks = header[:3] == [*SIDES, "left_rank"] and bool(sheet.cell(r, 2))
        absent = [
            not (has_ranks and text in roster.names)
            if not text.strip()
            else roster.find(text) is None and _means_nobody(text)
            for roster, text in zip(rosters, names, strict=True)
        ]
        unknown = any(
            not gone and roster.find(text) is None
            for gone, roster, text in zip(absent, rosters, names, strict=True)
        )
        if not any(absent):
            yield sheet.where(r), names[0], names[1]
        elif unknown and not sheet.cell(r, 0).startswith("#"):
            s = absent.index(False)
            raise InputError(f"{sheet.where(r, columns[s])}: {rosters[s].fault(names[s])}")


def _means_nobody(text: str) -> bool:
    return vocabulary.is_blank(text.strip()) or text.strip().lower() in (
        "unplaced",
        "unassigned",
        "unmatched",
    )


def _header(sheet: Sheet, rosters: list[Roster]) -> tuple[int, list[str]]:
    """The first row of pairs, and the header above it in lower case, which is empty if there is none."""
    for r, row in enumerate(sheet.rows[:20]):
        titles = [cell.lower() for cell in row]
        if titles[:3] == [*SIDES, "left_rank"]:
            return r + 1, titles
        if any(cell and roster.find(unguarded(cell)) is not None for cell in row for roster in rosters):
            return (r if all(sum(map(bool, above)) == 1 for above in sheet.rows[:r]) else 0), []
        if sum(map(bool, row)) > 1 and any(map(vocabulary.is_label, row)):
            return r + 1, titles
    return 0, []
