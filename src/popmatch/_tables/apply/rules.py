"""Groups, locks, vetoes, closures and the roster, from their columns, tables and fields."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..._base.messages import Remedy, say
from ..._base.words import count, listing, quote, suggestion
from ..._model.graph import LARGEST, SIDES, Ints, tally, where
from ..._model.lists import Lists
from ..._model.names import fold
from ..._model.rules import Group, nested
from .. import numbers, vocabulary
from ..cells.sheet import Listed, folded
from ..faults import Caution, amended
from ..recipe.fields import Fields
from . import quotas
from .named import Splitter, spellings
from .plan import Plan, renamed, unknown_name
from .side import Rows, SideTable

Pairs = list[tuple[int, int]]

_BETWEEN_NAMES = ("[;|\n]", "[;|\n,]")


def _named(plan: Plan, rows: Ints, c: int, side: SideTable, strict: bool = True) -> Iterator[tuple[int, int]]:
    """Which of these rows name whom on this side, in a column whose cells may hold several names."""
    codes = plan.table.codes(c, rows)
    meant: dict[int, list[tuple[str, int]]] = {}
    splitter = Splitter(plan.fields, spellings(side.roster.names)) if "split" in plan.fields else None
    for i in where(codes != 0).tolist():
        if (code := codes[i]) not in meant:
            meant[code] = _names_in(plan.sheet.texts[code], side, splitter)
        for name, v in meant[code]:
            if v >= 0:
                yield i, v
            elif strict and len(plan.log.faults) < 1000:
                plan.unknown(rows[i], c, side.roster, name, _for_stranger(plan, side, name))


def _for_stranger(plan: Plan, side: SideTable, name: str) -> str:
    """Someone with a lock may have sent no list, and then has to be on the roster."""
    if (plan.section, side.side) != ("locked", "left") or side.roster.nearest(name) is not None:
        return ""
    return say("if they sent no list, give {}", Remedy("roster", "file", plan.fields["file"]))


def _names_in(cell: str, side: SideTable, splitter: Splitter | None) -> list[tuple[str, int]]:
    """The names in a cell, under the first way of parting them by which all are known."""
    ways = [[cell], *([x.strip() for x in re.split(marks, cell) if x.strip()] for marks in _BETWEEN_NAMES)]
    if splitter:
        ways.insert(1, splitter.names(cell))
    if type(cell) is Listed:
        ways = [[name for tier in cell.tiers for name in tier]]
    if None not in side.roster.find_all(cell.split()):
        ways.append(cell.split())
    found = [list(zip(names, side.numbers(names).tolist(), strict=True)) for names in ways]
    best = max(found, key=lambda way: (all(v >= 0 for _, v in way), sum(v >= 0 for _, v in way) > 0))
    return [(name, v) for name, v in best if v >= 0 or not vocabulary.is_nobody(name)]


def pairs(kind: str, sides: list[SideTable], plans: Mapping[str, Plan], fields: Fields) -> Pairs:
    """The "locked" or the "forbidden" pairs, from columns, from their own table and from the recipe."""
    found: Pairs = []
    for s, side in enumerate(sides):
        for rows in side.rows:
            if (c := rows.facts.get(f"{kind}_column")) is not None:
                # Where the places are just those that are listed, someone may well avoid another.
                strict = kind == "locked" or not sides[1 - s].is_inferred
                for i, w in _named(rows.plan, rows.r, c, sides[1 - s], strict):
                    found.append((w, int(rows.who[i])) if s else (int(rows.who[i]), w))
    if plan := plans.get(kind):
        data, (names, which) = plan.table.data, plan.down
        if len(plan.names) == 1:
            owners = list(_named(plan, data, plan.names[0], sides[0]))
        else:
            owners = list(enumerate(_known(plan, names, which, sides[0]).tolist()))
        places: dict[int, list[int]] = {}
        for i, w in (pair for c in plan.partner for pair in _named(plan, data, c, sides[1])):
            places.setdefault(i, []).append(w)
        for i in places.keys() & set(where(np.array([not name for name in names])[which]).tolist()):
            plan.unknown(data[i], plan.name_column, sides[0].roster, "")
        own = [(v, w) for i, v in owners if v >= 0 for w in places.get(i, ())]
        plan.details.append(count(len(own), "pair"))
        found += own
    for pair in fields.get(kind, {}).get("pairs", ()):
        ends = [int(side.numbers([name])[0]) for side, name in zip(sides, pair, strict=True)]
        for side, name, v in zip(sides, pair, ends, strict=True):
            if v < 0:
                side.log.fault(
                    kind, "unknown-name", f"{kind} pair: {side.roster.fault(name)}", name=name, side=side.side
                )
        if min(ends) >= 0:
            found.append((ends[0], ends[1]))
    return found


def _known(plan: Plan, names: list[str], which: Ints, side: SideTable) -> Ints:
    """The number of each row's name, with a fault for each that is not on this side."""
    found = side.numbers(names)[which]

    plan.each(
        where(found < 0),
        lambda i: plan.unknown(plan.table.data[i], plan.name_column, side.roster, names[which[i]]),
    )
    return found


def ineligible(plan: Plan, sides: list[SideTable]) -> Pairs:
    """The pairs to which a grid says no. It says nothing about those whom it does not name."""
    s, sheet = int(plan.is_flipped), plan.sheet
    down, across = _known(plan, *plan.down, sides[s]), sides[1 - s].numbers(plan.across)
    for i in where(across < 0).tolist():
        advice = say(
            "if it is not one of them, give {}", plan.remedy("ignore", [plan.table.key(plan.columns[i])])
        )
        unknown = unknown_name(
            sheet, plan.table.head, plan.columns[i], sides[1 - s].roster, plan.across[i], advice
        )
        plan.log.faults.append(amended(unknown, section=plan.section, field="ignore"))
    words = {fold(word): bool(value) for word, value in plan.fields.get("words", {}).items()}
    blank = plan.fields.get("blank", "no") == "yes"
    cells = plan.table.cells(plan.columns)
    says = np.zeros(len(sheet.texts), np.bool_)
    for code in sheet.distinct(cells.code).tolist():
        text = sheet.texts[code]
        answer = words.get(fold(text), blank if vocabulary.is_blank(text) else numbers.eligibility(text))
        if answer is None and len(plan.words) < 100:
            at = int((cells.code == code).argmax())
            r, c = plan.table.data[cells.row[at]], plan.columns[cells.column[at]]
            advice = say("see {}", plan.remedy("words"))
            plan.fault("unknown-word", f"{quote(text)} is neither yes nor no", advice, r, c, field="words")
            plan.words.append(text)
        says[code] = bool(answer)
    allowed = np.full((len(down), len(across)), blank)
    allowed[cells.row, cells.column] = says[cells.code]
    rows, columns = np.nonzero(~allowed & (down >= 0)[:, None] & (across >= 0))
    plan.details.append(f"the rows are the {SIDES[s]} side; an empty cell is a {'yes' if blank else 'no'}")
    plan.details.append(f"it rules out {count(len(rows), 'pair')}")
    for side, named in ((sides[s], down), (sides[1 - s], across)):
        if len(absent := where(tally(named[named >= 0], len(side.roster.names)) == 0)):
            names = listing([side.roster.names[v] for v in absent.tolist()], 4)
            note = f"{sheet.source} does not name {names}, so it rules out nothing for them."
            plan.log.notes.append(Caution(note) if side is sides[0] else note)
    ends = down[rows].tolist(), across[columns].tolist()
    return list(zip(ends[s], ends[1 - s], strict=True))


def roster(plan: Plan, left: SideTable) -> Ints:
    """The numbers of those on the roster. The left gains those whom it lacks."""
    names = [name for name in renamed(plan.down[0], left.fields) if name]
    found, before = left.numbers(names), left.roster.names
    new = {like: name for name, like, v in zip(names, folded(names), found.tolist(), strict=True) if v < 0}
    plan.details.append(f"{count(len(names), 'name')}, {len(new):,} of them without a row of their own")
    strangers = [before[v] for v in where(tally(found[found >= 0], len(before)) == 0).tolist()]
    if len(strangers) == len(before) > 0:
        note = (
            f"it names nobody who sent a list, such as {quote(before[0])}, so all on it count as sending none"
        )
        plan.log.notes.append(Caution(f"{plan.sheet.source}: {note}."))
    elif strangers:
        named = listing(
            [quote(name) + suggestion(name, new.values()) for name in strangers[:4]] + strangers[4:], 4
        )
        plan.log.notes.append(
            Caution(f"{plan.sheet.source} does not have {named}, who will be placed all the same.")
        )
    left.add_names(list(new.values()))
    return left.numbers(names)


def groups(
    sides: list[SideTable], plans: Mapping[str, Plan], fields: Fields, named: Sequence[Sequence[Any]]
) -> dict[str, Group]:
    """The groups, from their own table and from the places' column. `named` has each side's names."""
    left, right = sides
    own, plan = fields.get("groups", {}), plans.get("groups")
    side = SideTable("groups", own, left.log)
    members: Pairs = []
    if plan is not None:
        names, which = plan.down
        if plan.layout:
            side.read(plan, spellings(left.roster.names), ())
        else:
            different = zip(folded(names), renamed(names, own), strict=True)
            side.add_names(
                list(dict.fromkeys({like: x for like, x in reversed([*different]) if x}.values()))[::-1]
            )
            plan.details.append(count(len(side.roster.names), "group"))
        if not plan.is_flipped:
            who = side.owner if plan.layout and not plan.has_numbers else _known(plan, names, which, side)
            side.add_rows(plan, plan.table.data, who, plan.facts)
        if (c := plan.facts.get("places_column")) is not None and side.rows:
            members += ((int(side.rows[0].who[i]), p) for i, p in _named(plan, side.rows[0].r, c, right))
    for rows in right.rows:
        members += _from_column(rows, side, is_closed=plan is not None)
    for name, places in own.get("places", {}).items():
        if side.numbers([name])[0] < 0:
            side.add_names([name])
        for place, p in zip(places, right.numbers(places).tolist(), strict=True):
            if p < 0:
                left.log.fault(
                    "groups", "unknown-name", f"places: {right.roster.fault(place)}", name=place, side="right"
                )
            else:
                members.append((int(side.numbers([name])[0]), p))
    if not members:
        if own:
            left.log.fault(
                "groups", "missing-field", "no table says which places each group has", _group_columns(plans)
            )
        return {}
    return _as_groups(side, side.lists(left), members, named)


def _group_columns(plans: Mapping[str, Plan]) -> list[Remedy]:
    """The columns that may say which places a group has: in the places' tables, or in the groups' own."""
    fields = {"right_quotas": "group_column", "right": "group_column", "groups": "places_column"}
    found: list[Remedy] = []
    for section, plan in plans.items():
        wordy = [c for c in plan.free()[:20] if not all(map(numbers.number, plan.table.names([c])[:50]))]
        if section in fields:
            found += (plan.remedy(fields[section], plan.table.key(c)) for c in wordy)
    return found[:4]


def _from_column(rows: Rows, side: SideTable, *, is_closed: bool) -> Pairs:
    """The group and place of each row. If the groups have a table, it has all of them."""
    plan, facts = rows.plan, rows.facts
    about = {
        field.removeprefix("group_"): c for field, c in facts.items() if re.match("group_.*_column", field)
    }
    if "group_column" not in facts:
        if about:
            advice = _group_columns({plan.section: plan})
            plan.fault(
                "missing-field", "it has a quota of groups, but no groups", advice, field="group_column"
            )
        return []
    c = facts["group_column"]
    cells = plan.table.names([c], rows.r)
    names = [name for name in dict.fromkeys(cells) if not vocabulary.is_blank(name)]
    if not is_closed:
        new = renamed(
            [name for name, g in zip(names, side.numbers(names), strict=True) if g < 0], side.fields
        )
        side.add_names(list(dict(zip(folded(new)[::-1], new[::-1], strict=True)).values())[::-1])
    group = side.numbers(cells)

    def unknown(i: int) -> None:
        hint = suggestion(cells[i], side.roster.names) if len(plan.log.faults) < 10 else ""
        plan.fault(
            "unknown-name", f"{quote(cells[i])} has no row in the table of groups{hint}", r=rows.r[i], c=c
        )

    plan.each([i for i in where(group < 0).tolist() if not vocabulary.is_blank(cells[i])], unknown)
    side.add_rows(plan, rows.r, group, about)
    return list(zip(group[group >= 0].tolist(), rows.who[group >= 0].tolist(), strict=True))


def _as_groups(
    side: SideTable, lists: Lists, members: Pairs, named: Sequence[Sequence[Any]]
) -> dict[str, Group]:
    capacity, minimum = quotas.quotas(side, LARGEST, np.inf)
    applicants, names = named[0], side.roster.names
    prefers = nested(lists.start, [applicants[v] for v in lists.listed.tolist()], lists.choice)
    places: dict[int, list[Any]] = {}
    for g, p in dict.fromkeys(members):
        places.setdefault(g, []).append(named[1][p])
    if idle := [name for g, name in enumerate(names) if g not in places]:
        side.log.notes.append(f"These groups have no places, and are left out: {listing(idle)}.")
    if side.plan is not None and (silent := [names[g] for g in places if not prefers[g]]):
        side.log.notes.append(
            f"These groups sent no list, so their places' own order counts: {listing(silent)}."
        )
    return {
        names[g]: Group(
            places[g],
            None if capacity[g] == LARGEST else int(capacity[g]),
            int(minimum[g]),
            prefers[g] or None,
        )
        for g in sorted(places)
    }
