"""PrefLib's ordinal (soc, soi, toc, toi) and categorical (cat) files, and its layout from before 2022.

The format is that of FORMAT_SPECIFICATION.md in github.com/PrefLib/PrefLib-Data.
"""

import re
from collections import Counter
from typing import Any, NamedTuple

from ..._base.errors import InputError
from ..._base.words import count, listing, quote
from ..._model.names import fold, tidy
from .. import vocabulary
from .sheet import MAX_CELLS, Listed, Origin, Sheet

_TYPES = ("soc", "soi", "toc", "toi", "cat")
_NUMBER = r"\s*+[0-9]{1,18}+\s*+"
_TIER = rf"(?:{_NUMBER}|\s*+\{{(?:{_NUMBER}(?:,{_NUMBER})*+|\s*+)\}}\s*+)"
_ORDER = re.compile(rf"({_NUMBER}):((?:{_TIER}(?:,{_TIER})*+)?)\s*")
_OLD_START = re.compile(r"\s*([0-9]{1,9})[ \t]*[\r\n]+[01],")
_MOST_FAULTS = 100
#: A line of a few bytes can stand for any number of voters, each of whom becomes a participant.
MAX_VOTERS = 500_000

#: A line's number and its text.
_Line = tuple[int, str]


class _Order(NamedTuple):
    line: int
    voters: int
    #: Best first, of the alternatives' numbers. Only a category may be empty.
    tiers: tuple[tuple[int, ...], ...]


def recognises(text: str) -> bool:
    """Whether the text opens as a PrefLib file does."""
    if found := _OLD_START.match(text):
        size = int(found[1])
        lines = text.lstrip().splitlines()[1 : size + 2]
        numbered = all(re.match(rf"({i}|{i + 1}),", line) for i, line in enumerate(lines[:size]))
        return (
            numbered and len(lines) > size and re.fullmatch(",".join([_NUMBER] * 3), lines[size]) is not None
        )
    header = re.match(r"(?:\s*+#[^\r\n]*+)*+", text)
    return bool(
        header and re.search(r"(?i)#[ \t]*(NUMBER ALTERNATIVES|ALTERNATIVE NAME [0-9]+)[ \t]*:", header[0])
    )


def parse(text: str, source: str) -> Sheet:
    """A table with a row for each voter, numbered from 1, and their ranking or a column for each category."""
    lines = [(n, line.strip()) for n, line in enumerate(re.split(r"\r\n?|\n", text), 1) if line.strip()]
    faults: list[str] = []
    if _OLD_START.match(text):
        lines = _modernised(lines)
    facts, names, categories = _header([line for line in lines if line[1].startswith("#")], faults)
    kind = facts.get("DATA TYPE", "toi").lower()
    if kind not in _TYPES:
        raise InputError(f"{source}: of PrefLib's types, {listing(_TYPES)} are read, but not {quote(kind)}")
    if not names and (size := facts.get("NUMBER ALTERNATIVES", "")).isdecimal() and len(size) < 7:
        names = {i: str(i) for i in range(1, int(size) + 1)}
    orders = []
    for n, line in lines:
        if not line.startswith("#") and len(faults) < _MOST_FAULTS:
            try:
                orders.append(_order(n, line, names, len(categories) if kind == "cat" else 0))
            except ValueError as error:
                faults.append(f"line {n}: {error}")

    voters = sum(order.voters for order in orders)
    for key, found in (("NUMBER ALTERNATIVES", len(names)), ("NUMBER VOTERS", voters)):
        if not faults and facts.get(key, str(found)) != str(found):
            faults.append(f"header: {key} is {quote(facts[key])}, but the file has {found:,}: is it whole?")
    if voters > MAX_VOTERS:
        faults.append(f"orders: its {voters:,} voters are more than the limit of {MAX_VOTERS:,}")
    elif sum(x.voters * (1 + len(x.tiers) + sum(map(len, x.tiers))) for x in orders) > MAX_CELLS:
        faults.append(f"orders: its voters and their listings are more than the limit of {MAX_CELLS:,}")
    if faults:
        raise InputError(f"{source}, {fault}" for fault in faults)
    times = Counter(names.values())
    apart = {number: name if times[name] == 1 else f"{name} [{number}]" for number, name in names.items()}
    sheet = _sheet(source, apart, orders, list(categories.values()) if kind == "cat" else [])
    if shared := [quote(name) for name in times if times[name] > 1]:
        sheet.notes.append(
            f"{source}: several alternatives are named {listing(shared)}, so each has its number added."
        )
    return sheet


def _sheet(source: str, names: dict[int, str], orders: list[_Order], categories: list[str]) -> Sheet:
    def listed(tiers: tuple[tuple[int, ...], ...]) -> str:
        return Listed.of([[names[x] for x in tier] for tier in tiers if tier])

    rows: list[list[Any]] = [["Voter", *(categories or ["Ranking"])]]
    lines: list[int | None] = [None]
    for line, voters, tiers in orders:
        cells = [((tier,) if tier else "") for tier in tiers] if categories else [tiers if any(tiers) else ""]
        rows += [[str(voter), *cells] for voter in range(len(rows), len(rows) + voters)]
        lines += [line] * voters
    sheet = Sheet.of_rows(Origin(source), rows, listed, lambda r, _: (None if r is None else lines[r], None))
    sheet.declared, sheet.fields = list(names.values()), {"name": ["Voter"], "layout": "choices"}
    titles = rows[0][1:]
    if len({"voter", *map(fold, titles)}) <= len(titles):
        titles = ["B:"]
    conflicts = [title for title in titles if vocabulary.rule_hint(title) == "forbidden"][:1]
    sheet.fields["columns"] = [title for title in titles if title not in conflicts]
    sheet.fields |= {"forbidden_column": conflicts[0]} if conflicts else {}
    sheet.fields |= {} if categories else {"layout": "ranking", "split": "none"}
    return sheet


def _modernised(lines: list[_Line]) -> list[_Line]:
    """The old layout is the number of alternatives, a line for each, the totals, and `count,order` lines."""
    size = int(lines[0][1]) if lines[0][1].isdecimal() else 0
    names = [(n, "# ALTERNATIVE NAME " + line.replace(",", ":", 1)) for n, line in lines[1 : size + 1]]
    totals = [(n, "# NUMBER VOTERS: " + line.partition(",")[0]) for n, line in lines[size + 1 : size + 2]]
    return [
        *names,
        *totals,
        *((n, ":".join(line.rstrip(",").partition(",")[::2])) for n, line in lines[size + 2 :]),
    ]


def _header(lines: list[_Line], faults: list[str]) -> tuple[dict[str, str], dict[int, str], dict[int, str]]:
    """The facts by key, and the names of the alternatives and of the categories by number."""
    facts = {}
    named: dict[str, dict[int, str]] = {"ALTERNATIVE": {}, "CATEGORY": {}}
    for n, line in lines:
        key, _, value = line[1:].partition(":")
        key, value = " ".join(key.upper().split()), value.strip()
        if not (found := re.fullmatch(r"(ALTERNATIVE|CATEGORY) NAME ([0-9]{1,18})", key)):
            facts[key] = value
        elif int(found[2]) in named[found[1]]:
            faults.append(f"line {n}: {found[1].lower()} {found[2]} is named twice")
        else:
            named[found[1]][int(found[2])] = tidy(value) or found[2]
    return facts, dict(sorted(named["ALTERNATIVE"].items())), dict(sorted(named["CATEGORY"].items()))


def _order(n: int, line: str, names: dict[int, str], categories: int) -> _Order:
    if not (found := _ORDER.fullmatch(line)):
        raise ValueError(f'expected a count and an order such as "3: 1, {{2, 4}}", not {quote(line)}')
    parts = re.findall(r"\{[^}]*\}|[0-9]+", found[2])
    tiers = tuple(tuple(map(int, re.findall("[0-9]+", part))) for part in parts)
    listed = Counter(number for tier in tiers for number in tier)
    if unknown := [number for number in listed if number not in names]:
        raise ValueError(f"the header names no alternative {listing(unknown)}")
    if repeated := [number for number, times in listed.items() if times > 1]:
        raise ValueError(f"the order has {listing(repeated)} more than once")
    if categories and len(tiers) != categories:
        raise ValueError(
            f"it has {count(len(tiers), 'category', 'categories')}, and the header {categories:,}"
        )
    return _Order(n, int(found[1].strip()), tiers)
