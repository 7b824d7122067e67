"""The numeric text format of the Glasgow tools and algmatch, with or without supervisors."""

import re
from itertools import accumulate, pairwise

from .._base.errors import InputError
from .._base.messages import Remedy
from .._base.words import count, quote
from .._model.graph import LARGEST
from .._model.rules import Group
from .._model.side import Side
from .._model.spec import number_sides
from .._tables.faults import fault
from .._tables.whole import Whole

_Entry = str | list[str]
#: A line's number, its id and the entries after it.
_Line = tuple[int, str, list[_Entry]]

_NUMBER = "[0-9]{1,18}"
_ENTRY = re.compile(rf"\s*(?:({_NUMBER})(?![0-9])|\(((?:\s*{_NUMBER}(?![0-9]))+)\s*\))")


def looks_numeric(text: str) -> bool:
    """Whether the text opens with two or three numbers alone on a line."""
    return re.match(r"\s*[0-9]+(?:[ \t]+[0-9]+){1,2}[ \t]*(?:[\r\n]|$)", text) is not None


def parse(text: str, source: str, notes: list[str], capacities: bool | None) -> Whole:
    """The market. `capacities` says whether the second block of lines has them; None is to work that out."""
    faults: list[str] = []
    rows = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    sizes = [int(size[:19]) for size in rows[0][1].split()]
    lines = [line for number, row in rows[1:] if (line := _line(number, row, faults))]
    if len(rows) - 1 != sum(sizes):
        promised = f"{' + '.join(f'{size:,}' for size in sizes)} lines"
        faults.append(f"line {rows[0][0]}: it announces {promised}, but {len(rows) - 1:,} follow")
    if not faults and len(sizes) == 3:
        if capacities is False:
            raise InputError(f"{source}: a file of students, projects and supervisors always has capacities")
        ends = pairwise(accumulate(sizes, initial=0))
        return _with_supervisors(source, notes, *(lines[i:j] for i, j in ends))
    if not faults:
        left, right = lines[: sizes[0]], lines[sizes[0] :]
        faults += _faults(left, right, "left")
        options = (True, False) if capacities is None else (capacities,)
        readings = {option: _without_capacities(right) if option else (right, []) for option in options}
        found = {option: own + _faults(lists, left, "right") for option, (lists, own) in readings.items()}
        faults += found[min(found, key=lambda option: len(found[option]))]
    if faults:
        raise InputError(f"{source}, {text}" for text in faults)

    valid = [option for option in options if not found[option]]
    if len(valid) > 1:
        wanted = {(a, b) for _, a, entries in left for b in _flat(entries)}
        valid = [o for o in valid if wanted == {(a, b) for _, b, x in readings[o][0] for a in _flat(x)}]
    if len(valid) != 1 and right:
        last = count(len(right), "line")
        doubt = f"the second number of each of the last {last} could be a capacity or a first choice"
        advice = [Remedy("market", "capacities", answer) for answer in (True, False)]
        raise InputError(fault("which-meaning", doubt, advice, place=source, field="capacities"))
    has_capacities = bool(valid and valid[0])
    notes.append(
        f"{source}: numeric text, {sizes[0]:,} left and {sizes[1]:,} right, "
        f"{'with' if has_capacities else 'without'} capacities."
    )
    seats = {name: int(str(entries[0])) for _, name, entries in right} if has_capacities else 1
    lists = {name: entries[has_capacities:] for _, name, entries in right}
    return Whole(number_sides({name: entries for _, name, entries in left}, Side(lists, seats)))


def _with_supervisors(source: str, notes: list[str], *blocks: list[_Line]) -> Whole:
    """Students with their lists, projects with a capacity and a supervisor, and those with theirs."""
    students, projects, supervisors = blocks
    (offers, faults), (orders, more) = _without_capacities(projects), _without_capacities(supervisors)
    faults += more + [
        f"line {number}: expected a project, its capacity and its supervisor"
        for number, _, entries in offers
        if len(entries) != 1 or isinstance(entries[0], list)
    ]
    faults += _faults(students, projects, "student", "a project")
    faults += _faults(offers, supervisors, "project", "a supervisor")
    faults += _faults(orders, students, "supervisor", "a student")
    if faults:
        raise InputError(f"{source}, {text}" for text in faults)
    places: dict[str, list[str]] = {name: [] for _, name, _ in supervisors}
    for _, name, (supervisor,) in offers:
        places[str(supervisor)].append(name)
    they_rank = any(entries for _, _, entries in orders)
    groups = {
        name: Group(places[name], int(str(entries[0])), prefers=entries[1:] if they_rank else None)
        for _, name, entries in supervisors
    }
    notes.append(
        f"{source}: numeric text, with {count(len(students), 'student')}, {count(len(projects), 'project')} "
        f"and {count(len(groups), 'supervisor')}, who rank {'the students' if they_rank else 'nobody'}."
    )
    seats = {name: int(str(entries[0])) for _, name, entries in projects}
    lists = number_sides({name: x for _, name, x in students}, Side({name: [] for name in seats}, seats))
    labels = {"left": "students", "right": "projects"}
    return Whole(lists, {"groups": groups}, None if they_rank else True, labels=labels)


def _line(number: int, text: str, faults: list[str]) -> _Line | None:
    text, at = text.replace(":", " ").rstrip(), 0
    entries: list[_Entry] = []
    while found := _ENTRY.match(text, at):
        entries.append(str(int(found[1])) if found[1] else [str(int(tied)) for tied in found[2].split()])
        at = found.end()
    if at < len(text) or not entries or isinstance(entries[0], list):
        faults.append(
            f"line {number}: expected an id, then ids or ties in brackets, not {quote(text[at:] or text)}"
        )
        return None
    return number, entries[0], entries[1:]


def _flat(entries: list[_Entry]) -> list[str]:
    return [name for entry in entries for name in (entry if isinstance(entry, list) else [entry])]


def _without_capacities(lines: list[_Line]) -> tuple[list[_Line], list[str]]:
    faults = [
        f"line {number}: expected a capacity of at most {LARGEST:,} after the id"
        for number, _, entries in lines
        if not entries or isinstance(entries[0], list) or int(entries[0]) > LARGEST
    ]
    return [(number, name, entries[1:]) for number, name, entries in lines], faults


def _faults(lines: list[_Line], others: list[_Line], side: str, what: str = "on the other side") -> list[str]:
    known, faults = {name for _, name, _ in others}, []
    first: dict[str, int] = {}
    for number, name, entries in lines:
        if first.setdefault(name, number) != number:
            faults.append(f"line {number}: {side} {name} already has line {first[name]}")
        listed = _flat(entries)
        faults += (f"line {number}: {other} is not {what}" for other in listed if other not in known)
        if len(set(listed)) < len(listed):
            faults.append(f"line {number}: {side} {name} lists someone more than once")
    return faults
