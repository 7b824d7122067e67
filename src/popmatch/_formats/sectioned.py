"""The sectioned text format of the C++ tools GraphMatching and graph-matching/core."""

import re
from collections.abc import Iterator

import numpy as np

from .._api.market import Market, indexed_of
from .._base import progress
from .._base.errors import InputError
from .._base.words import quote, suggestion
from .._model.graph import LARGEST, SIDES, starts
from .._model.lists import Lists
from .._model.names import name_texts
from .._model.rules import nested
from .scan import MOST_FAULTS, Fault, Partition, PreferenceLists, Section

_PARTITIONS = ("@PartitionA", "@PartitionB")
_LISTS = ("@PreferenceListsA", "@PreferenceListsB")
_SPACE = b" \t\r\n\f\v"
_WORTH_A_THREAD = 500_000

_MESSAGES: dict[int, str] = {
    Fault.WANT_NAME: "expected a name, found {found}",
    Fault.WANT_NUMBER: "expected a whole number, found {found}",
    Fault.WANT_COLON: 'expected ":" after the name, found {found}',
    Fault.WANT_SEPARATOR: 'expected "," or ";", found {found}',
    Fault.WANT_BRACKET: 'expected ")", found {found}',
    Fault.WANT_END: 'expected @End after the ";", found {found}',
    Fault.TOO_LARGE: f"the quota {{found}} is above the limit of {LARGEST:,}",
    Fault.DECLARED_TWICE: "{found} is declared more than once",
    Fault.MINIMUM_ABOVE: "{found} has a minimum above its capacity",
    Fault.UNKNOWN_OWNER: "{found} has a list, but is not in {own}",
    Fault.SECOND_LIST: "{found} has more than one list",
    Fault.UNKNOWN_LISTED: "{found} is listed, but is not in {other}",
    Fault.LISTED_TWICE: "{found} is in this list more than once",
}

#: A fault's offset in the text, and its message.
_Located = tuple[int, str]


def parse(data: bytes, source: str) -> tuple[Lists, Lists]:
    """Both sides of the market in this UTF-8 text. `source` names it in errors."""
    if len(data) > LARGEST:
        raise InputError(f"{source}: the text is larger than the limit of {LARGEST:,} bytes")
    if b"#" in data:
        data = re.sub(rb"#[^\n]*", b"", data)
    bodies, is_large = _bodies(data, source), len(data) > _WORTH_A_THREAD
    try:
        sides = progress.side_by_side(
            lambda: Partition(data, *bodies[_PARTITIONS[0]]),
            lambda: Partition(data, *bodies[_PARTITIONS[1]]),
            worthwhile=is_large,
        )
    except UnicodeDecodeError as error:
        fault = (data.find(error.object), "a name is not valid UTF-8")
        raise _refusal(data, source, [fault]) from None
    faults = [fault for s in (0, 1) for fault in _worded(data, sides[s], sides, s)]
    # Names after a syntax error were not read, so the lists would be blamed for using them.
    if any(kind < Fault.DECLARED_TWICE for side in sides for kind, _, _ in side.faults):
        raise _refusal(data, source, faults)

    def read(s: int) -> PreferenceLists:
        return PreferenceLists(data, *bodies[_LISTS[s]], sides[s], sides[1 - s], progress.ticker("reading"))

    lists = progress.side_by_side(lambda: read(0), lambda: read(1), worthwhile=is_large)
    faults += [fault for s in (0, 1) for fault in _worded(data, lists[s], sides, s)]
    if faults:
        raise _refusal(data, source, faults)
    return _in_declared_order(sides[0], lists[0]), _in_declared_order(sides[1], lists[1])


def _directives(data: bytes) -> Iterator[tuple[int, int, str]]:
    """Each word that starts with @, and where it begins and ends."""
    word = re.compile(rb"@[^\s;:,()]{0,40}")
    at = data.find(b"@")
    while at >= 0:
        if (at == 0 or data[at - 1] in _SPACE + b";") and (found := word.match(data, at)):
            yield at, found.end(), found[0].decode(errors="replace")
        at = data.find(b"@", at + 1)


def _bodies(data: bytes, source: str) -> dict[str, tuple[int, int]]:
    """Where the body of each section begins and ends."""
    bodies: dict[str, tuple[int, int]] = {}
    faults: list[_Located] = []
    known = (*_PARTITIONS, *_LISTS)
    opened, seen, previous = None, set(), 0
    for begin, end, word in (*_directives(data), (len(data), len(data), "")):
        if opened is None:
            if stray := data[previous:begin].lstrip(_SPACE):
                faults.append((begin - len(stray), "this text is outside any section"))
            if word == "@End":
                faults.append((begin, "this @End closes no section"))
        elif word == "@End":
            bodies[opened] = previous, begin
        else:
            faults.append((previous, f"{quote(opened)} has no @End"))
        opened, previous = None if word == "@End" else word, end
        if opened and opened not in known:
            faults.append((begin, f"{quote(word)} is not a section{suggestion(word, known)}"))
        elif opened in seen:
            faults.append((begin, f"{word} appears more than once"))
        seen.add(word)
        if len(faults) >= MOST_FAULTS:
            raise _refusal(data, source, faults)
    last = max(len(data) - 1, 0)
    faults += [(last, f"the file ends without a {name} section") for name in known if name not in seen]
    if faults:
        raise _refusal(data, source, faults)
    return bodies


def _worded(data: bytes, section: Section, sides: tuple[Partition, Partition], s: int) -> Iterator[_Located]:
    for number, (kind, offset, length) in enumerate(section.faults):
        text = data[offset : offset + length].decode(errors="replace")
        found = "@End" if data.startswith(b"@End", offset) else quote(text)
        message = _MESSAGES[kind].format(found=found, own=_PARTITIONS[s], other=_PARTITIONS[1 - s])
        if kind in (Fault.UNKNOWN_OWNER, Fault.UNKNOWN_LISTED) and number < 10:
            message += suggestion(text, sides[s if kind == Fault.UNKNOWN_OWNER else 1 - s].names)
        yield offset, message


def _refusal(data: bytes, source: str, faults: list[_Located]) -> InputError:
    messages, line, counted = [], 1, 0
    for offset, message in sorted(faults):
        line, counted = line + data.count(b"\n", counted, offset), offset
        messages.append(f"{source}, line {line}: {message}")
    if len(faults) >= MOST_FAULTS:
        messages.append(f"{source}: there may be more; the search stops at {MOST_FAULTS:,} problems")
    return InputError(messages)


def _in_declared_order(side: Partition, lists: PreferenceLists) -> Lists:
    start, listed, choice = starts(lists.length), lists.listed, lists.choice
    moved = np.where(lists.length > 0, lists.first - start[:-1], 0)
    if moved.any():
        order = np.arange(len(listed)) + np.repeat(moved, lists.length)
        listed, choice = listed[order], None if choice is None else choice[order]
    return Lists(side.names, start, listed, choice, side.capacity, side.minimum)


def render(market: Market) -> str:
    """The market as sectioned text, or an error if the format cannot spell one of its names."""
    indexed = indexed_of(market)
    texts = name_texts(indexed)
    spellable = re.compile(r"(?!@)[^\x00-\x20,;:()#\ud800-\udfff]+")
    faults = [
        f"{side} {quote(name)} cannot be written as sectioned text, where a name has no spaces, "
        "none of , ; : ( ) # and no leading @; use .json"
        for side, names in zip(SIDES, texts, strict=True)
        for name in names
        if not spellable.fullmatch(name)
    ]
    if faults:
        raise InputError(faults)

    partitions, lists = [], []
    for s, half in enumerate(indexed.graph):
        quotas = zip(texts[s], half.minimum.tolist(), half.capacity.tolist(), strict=True)
        declared = (
            f"{name} ({low}, {high})" if low else name if high == 1 else f"{name} ({high})"
            for name, low, high in quotas
        )
        partitions.append(f"{_PARTITIONS[s]}\n{', '.join(declared)} ;\n@End\n")
        listed = np.array(texts[1 - s], object)[half.partner].tolist()
        rows = nested(half.start, listed, indexed.choice[s] if indexed.keeps_ties else None)
        if indexed.keeps_ties:
            rows = [[f"({', '.join(x)})" if isinstance(x, list) else x for x in row] for row in rows]
        body = "".join(
            f"{name}: {', '.join(row)} ;\n" for name, row in zip(texts[s], rows, strict=True) if row
        )
        lists.append(f"{_LISTS[s]}\n{body}@End\n")
    return "\n".join(partitions + lists)
