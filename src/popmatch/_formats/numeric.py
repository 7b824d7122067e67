"""The numeric text of the Glasgow tools, algmatch, matchingproblems and the SMTI benchmarks."""

import re
from itertools import accumulate, pairwise
from typing import NamedTuple

from .._base.errors import InputError
from .._base.messages import Remedy
from .._base.words import count, quote
from .._model.graph import LARGEST
from .._model.rules import Group
from .._model.side import Side
from .._model.spec import number_sides
from .._tables.faults import Caution, fault
from .._tables.whole import Whole

_Entry = str | list[str]

_NUMBER = "[0-9]{1,18}"
_ENTRY = re.compile(rf"\s*(?:({_NUMBER})(?![0-9])|\(((?:\s*{_NUMBER}(?![0-9]))+)\s*\))")
_END = r"[ \t]*(?:[\r\n]\s*|$)"
#: The sizes on one line, or a 0 and then each of two on a line of its own.
_HEAD = re.compile(rf"\s*(?:[0-9]+(?:[ \t]+[0-9]+){{1,2}}|0{_END}[0-9]+{_END}[0-9]+){_END}")


class _Line(NamedTuple):
    number: int
    name: str
    entries: list[_Entry]
    colons: int
    #: The numbers before the list, once they are split off.
    quotas: tuple[int, ...] = ()

    @property
    def listed(self) -> list[str]:
        return [name for entry in self.entries for name in (entry if isinstance(entry, list) else [entry])]

    @property
    def capacity(self) -> int:
        return self.quotas[-1] if self.quotas else 1

    @property
    def minimum(self) -> int:
        return self.quotas[0] if len(self.quotas) > 1 else 0


def looks_numeric(text: str) -> bool:
    """Whether the text opens with the sizes of a market."""
    return _HEAD.match(text) is not None


def parse(text: str, source: str, notes: list[str], capacities: bool | None) -> Whole:
    """The market. `capacities` says whether the second block of lines has them; None is to work that out."""
    rows = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    head = rows[1:3] if rows[0][1].strip() == "0" else rows[:1]
    sizes = [int(size[:19]) for _, line in head for size in line.split()]
    rows = [row for row in rows if row[0] > head[-1][0]]
    # A generator may add its parameters after the market.
    if len(rows) > sum(sizes) and rows[sum(sizes)][1].lstrip()[0].isalpha():
        notes.append(f"{source}: did not read the text from line {rows[sum(sizes)][0]} on.")
        del rows[sum(sizes) :]
    faults: list[str] = []
    lines = [line for number, row in rows if (line := _line(number, row, faults))]
    if len(rows) != sum(sizes):
        promised = f"{' + '.join(f'{size:,}' for size in sizes)} lines"
        faults.append(f"line {head[0][0]}: it announces {promised}, but {len(rows):,} follow")
    _refuse(source, faults)
    blocks = [lines[i:j] for i, j in pairwise(accumulate(sizes, initial=0))]
    if len(blocks) == 2:
        return _two_sides(source, notes, blocks[0], blocks[1], capacities)
    if capacities is False:
        raise InputError(f"{source}: a file of students, projects and supervisors always has capacities")
    return _with_supervisors(source, notes, *blocks)


def _refuse(source: str, faults: list[str]) -> None:
    if faults:
        raise InputError(f"{source}, {text}" for text in faults)


def _two_sides(
    source: str, notes: list[str], left: list[_Line], right: list[_Line], capacities: bool | None
) -> Whole:
    has_minimums = any(line.colons > 2 for line in right)
    if has_minimums and capacities is False:
        raise InputError(f"{source}: lines such as id: lower: upper: list always have capacities")
    widths = [2] if has_minimums else [1, 0] if capacities is None else [int(capacities)]
    right = _the_reading(source, left, right, widths)
    kind = "without capacities" if not right or not right[0].quotas else "with capacities"
    notes.append(
        f"{source}: numeric text, {len(left):,} left and {len(right):,} right, "
        f"{'with minimums and capacities' if has_minimums else kind}."
    )
    lists = number_sides({line.name: line.entries for line in left}, _side(right))
    is_one_sided = has_minimums and not any(line.entries for line in right)
    return Whole(lists, priority=True if is_one_sided else None)


def _the_reading(source: str, left: list[_Line], right: list[_Line], widths: list[int]) -> list[_Line]:
    """The right's lines, with as many numbers split off as makes them valid, or else mutual."""
    wanted = {(line.name, other) for line in left for other in line.listed}

    def is_mutual(lines: list[_Line]) -> bool:
        return wanted == {(other, line.name) for line in lines for other in line.listed}

    readings = [_with_quotas(right, width) for width in widths]
    if 2 not in widths and not any(is_mutual(lines) for lines, _ in readings):
        bounded, faults = _with_quotas(right, 2)
        if wanted and not faults and is_mutual(bounded):
            problem = "its last lines seem to have a lower and an upper quota"
            raise InputError(f"{source}: {problem}: write them with colons, as id: lower: upper: list")
    found = [faults + _faults(lines, left, "right") for lines, faults in readings]
    _refuse(source, _faults(left, right, "left") + min(found, key=len))
    valid = [lines for (lines, _), faults in zip(readings, found, strict=True) if not faults]
    if len(valid) > 1 and right:
        valid = list(filter(is_mutual, valid))
        if len(valid) != 1:
            last = count(len(right), "line")
            doubt = f"the second number of each of the last {last} could be a capacity or a first choice"
            advice = [Remedy("market", "capacities", answer) for answer in (True, False)]
            raise InputError(fault("which-meaning", doubt, advice, place=source, field="capacities"))
    return valid[0]


def _side(lines: list[_Line], *, has_lists: bool = True) -> Side:
    lists = {line.name: line.entries if has_lists else [] for line in lines}
    return Side(lists, {x.name: x.capacity for x in lines}, {x.name: x.minimum for x in lines})


def _with_supervisors(source: str, notes: list[str], *blocks: list[_Line]) -> Whole:
    """Students with their lists, projects with their quotas and a supervisor, and those with theirs."""
    students = blocks[0]
    # With lower quotas, a supervisor's line may also have a target between the two.
    widths = [max((line.colons - 1 for line in block), default=1) for block in blocks]
    projects, faults = _with_quotas(blocks[1], 2 if widths[1] > 1 else 1)
    supervisors, more = _with_quotas(blocks[2], min(max(widths[2], 1), 3))
    faults += more + [
        f"line {line.number}: expected a project, its capacity and its supervisor"
        for line in projects
        if len(line.entries) != 1 or isinstance(line.entries[0], list)
    ]
    faults += _faults(students, projects, "student", "a project")
    _refuse(source, faults + _faults(projects, supervisors, "project", "a supervisor"))
    places: dict[str, list[str]] = {line.name: [] for line in supervisors}
    for line in projects:
        places[line.listed[0]].append(line.name)
    _refuse_ranked_projects(source, notes, students, supervisors, places)
    _refuse(source, _faults(supervisors, students, "supervisor", "a student"))

    they_rank = any(line.entries for line in supervisors)
    groups = {
        line.name: Group(places[line.name], line.capacity, line.minimum, line.entries if they_rank else None)
        for line in supervisors
    }
    notes.append(
        f"{source}: numeric text, with {count(len(students), 'student')}, {count(len(projects), 'project')} "
        f"and {count(len(groups), 'supervisor')}, who rank {'the students' if they_rank else 'nobody'}."
    )
    if widths[2] > 2:
        notes.append(Caution(f"{source}: the supervisors' targets are not applied, only their two quotas."))
    lists = number_sides({line.name: line.entries for line in students}, _side(projects, has_lists=False))
    labels = {"left": "students", "right": "projects"}
    return Whole(lists, {"groups": groups}, None if they_rank else True, labels=labels)


def _refuse_ranked_projects(
    source: str,
    notes: list[str],
    students: list[_Line],
    supervisors: list[_Line],
    places: dict[str, list[str]],
) -> None:
    """SPA-P has the same lines, but each supervisor lists just their own projects."""
    if not any(places.values()) or any(set(x.listed) != set(places[x.name]) for x in supervisors):
        return
    owner = {place: name for name, own in places.items() for place in own}
    asking = {(line.name, owner[place]) for line in students for place in line.listed}
    seen = f"{source}: each supervisor lists just their own projects, as in an SPA-P file"
    if asking != {(student, line.name) for line in supervisors for student in line.listed}:
        raise InputError(
            f"{seen}. Preferences over projects are not read: leave those lists out, to go by the students' "
            "lists and the capacities alone"
        )
    notes.append(Caution(f"{seen}, but the numbers are read as students."))


def _line(number: int, row: str, faults: list[str]) -> _Line | None:
    text, at = row.replace(":", " ").rstrip(), 0
    entries: list[_Entry] = []
    while found := _ENTRY.match(text, at):
        entries.append(str(int(found[1])) if found[1] else [str(int(tied)) for tied in found[2].split()])
        at = found.end()
    if at < len(text) or not entries or isinstance(entries[0], list):
        faults.append(
            f"line {number}: expected an id, then ids or ties in brackets, not {quote(text[at:] or text)}"
        )
        return None
    return _Line(number, entries[0], entries[1:], row.count(":"))


def _with_quotas(lines: list[_Line], width: int) -> tuple[list[_Line], list[str]]:
    """The lines with their first numbers split off as quotas, and the faults of those that lack them."""
    found, faults = [], []
    for line in lines:
        quotas = tuple(int(x) for x in line.entries[:width] if isinstance(x, str) and int(x) <= LARGEST)
        found.append(line._replace(entries=line.entries[width:], quotas=quotas))
        if len(quotas) < width or (width > 1 and 0 < line.colons < width):
            wanted = "a capacity" if width == 1 else "a lower and an upper quota"
            faults.append(f"line {line.number}: expected {wanted} of at most {LARGEST:,} after the id")
        elif found[-1].minimum > found[-1].capacity:
            faults.append(f"line {line.number}: the lower quota is above the upper")
    return found, faults


def _faults(lines: list[_Line], others: list[_Line], side: str, what: str = "on the other side") -> list[str]:
    known, faults = {line.name for line in others}, []
    first: dict[str, int] = {}
    for line in lines:
        start, listed = f"line {line.number}:", line.listed
        if first.setdefault(line.name, line.number) != line.number:
            faults.append(f"{start} {side} {line.name} already has line {first[line.name]}")
        faults += (f"{start} {other} is not {what}" for other in listed if other not in known)
        if len(set(listed)) < len(listed):
            faults.append(f"{start} {side} {line.name} lists someone more than once")
    return faults
