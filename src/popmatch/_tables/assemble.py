"""The last fields of a recipe, which name people: who is critical, who may close and who has withdrawn."""

from collections.abc import Hashable, Set
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.messages import Remedy, say
from .._base.words import count, listing, quote
from .._model.graph import SIDES, Mask, kept, owners, starts, tally, where
from .._model.lists import Lists
from .apply import quotas
from .apply.market import Applied
from .apply.side import SideTable
from .cells.sources import Files
from .faults import collecting
from .whole import Whole


def assemble(applied: Applied, files: Files) -> Whole:
    """The lists and the rules, by name. What is wrong adds to the log."""
    assert applied.lists is not None
    lists, sides, log = list(applied.lists), applied.sides, applied.log
    for s, side in enumerate(sides):
        critical = _chosen(side, "critical", lists[s].capacity > 0, files) | _in_sheet(applied, side, files)
        if "all" in side.fields.get("critical", ()) and (closed := int((lists[s].capacity == 0).sum())):
            log.notes.append(
                say("{} leaves out {} with capacity 0.", Remedy(side.side, "critical", "all"), f"{closed:,}")
            )
        lists[s] = lists[s]._replace(minimum=np.maximum(lists[s].minimum, critical, dtype=np.int32))
    closing = _chosen(sides[1], "may_close", lists[1].minimum > 0, files)
    closing |= quotas.column(sides[1], "may_close_column").values == 1
    if "may_close" in sides[1].fields and not lists[1].minimum[closing].any():
        problem = "is for places with a minimum, and none of these has one"
        log.fault("right", "conflict", say("{} {}", Remedy("right", "may_close"), problem))

    cancelled = _chosen(sides[1], "cancelled", None, files)
    left, right = (side.names for side in lists)
    forbidden = applied.forbidden if _vetoes_matter(applied) else []
    given = applied.whole.rules if applied.whole else {}
    rules = {
        "groups": {**given.get("groups", {}), **applied.groups},
        "locked": [*given.get("locked", ()), *((left[a], right[b]) for a, b in applied.locked)],
        "forbidden": [*given.get("forbidden", ()), *((left[a], right[b]) for a, b in forbidden)],
        "may_close": [*given.get("may_close", ()), *map(right.__getitem__, where(closing).tolist())],
        "roster": [*given.get("roster", ()), *map(left.__getitem__, applied.expected.tolist())],
        "cancelled": [*given.get("cancelled", ()), *map(right.__getitem__, where(cancelled).tolist())],
    }
    priority = None if applied.right_ranks else True if applied.priority is None else applied.priority
    if not applied.right_ranks and not any(group.prefers for group in applied.groups.values()):
        order = "the rows" if applied.fields.get("run", {}).get("ties") == "listed" else "one lottery"
        order = order if priority is True else f"{quote(sides[0].fields['priority'])}, then {order}"
        log.notes.append(
            f"The right side does not rank: it accepts all who list it, in the order of {order}."
        )
    whole = Whole((lists[0], lists[1]), rules, priority)
    if applied.whole is not None:
        whole = applied.whole._replace(lists=whole.lists, rules=rules)
    gone = [_chosen(side, "withdrawn", None, files) for side in sides]
    return _without(whole, gone, log.notes) if gone[0].any() or gone[1].any() else whole


def _chosen(side: SideTable, field: str, everyone: Mask | None, files: Files) -> Mask:
    """Those whom a field names. Unless `everyone` is None, it may also say "all", or name files of names."""
    chosen = np.zeros(len(side.roster.names), np.bool_)
    words = side.fields.get(field, [])
    for word, v in zip(words, side.numbers(words).tolist(), strict=True):
        if word == "all" and everyone is not None:
            chosen |= everyone
        elif v >= 0:
            chosen[v] = True
        elif everyone is not None and files.exists(word):
            from .name_list import in_file

            with collecting(side.side, side.log.faults):
                chosen[found := in_file(word, files, side.roster, side.fields)] = True
                what = f"made critical on the {side.side}" if field == "critical" else "may close"
                side.log.notes.append(f"{files.label(word)}: {count(len(found), 'name')} {what}.")
        else:
            rest = "" if everyone is None else ", and there is no such file"
            problem = say("{}: {}{}", Remedy(side.side, field), side.roster.fault(word), rest)
            side.log.fault(side.side, "unknown-name", problem, name=word, side=side.side)
    return chosen


def _in_sheet(applied: Applied, side: SideTable, files: Files) -> Mask:
    chosen = np.zeros(len(side.roster.names), np.bool_)
    if "critical_sheet" in side.fields:
        from .name_list import in_sheet

        with collecting(side.side, side.log.faults):
            file = side.fields.get("file") or applied.fields.get("left", {}).get("file", "")
            sheet = files.page(file, side.fields["critical_sheet"]).sheet
            chosen[in_sheet(sheet, side.roster)] = True
            side.log.notes.append(f"{sheet.source}: these must be placed, on the {side.side}.")
    return chosen


def _vetoes_matter(applied: Applied) -> bool:
    """A column of places to avoid, which nobody lists, makes no rule: any format can then hold the market."""
    assert applied.lists is not None
    left, fields = applied.lists[0], applied.fields
    if (
        not applied.forbidden
        or fields.keys() & {"forbidden", "eligible", "roster", "locked"}
        or applied.locked
    ):
        return True
    if fields.get("left", {}).get("unlisted") == "last":
        return True
    vetoes = np.array(applied.forbidden, np.int64)
    listings = owners(left.start).astype(np.int64) << 32 | left.listed
    return bool(np.isin(vetoes[:, 0] << 32 | vetoes[:, 1], listings).any())


def _without(whole: Whole, gone: list[Mask], notes: list[str]) -> Whole:
    """The market as if these participants had never been in it."""
    names = [
        {side.names[v] for v in where(mask).tolist()} for side, mask in zip(whole.lists, gone, strict=True)
    ]
    notes += (
        f"Withdrawn from the {SIDES[s]}: {listing(sorted(x, key=str))}." for s, x in enumerate(names) if x
    )
    rules = {
        "groups": {
            name: replace(group, places=places, prefers=group.prefers and _less(group.prefers, names[0]))
            for name, group in whole.rules["groups"].items()
            if (places := _less(group.places, names[1]))
        },
        "may_close": _less(whole.rules["may_close"], names[1]),
        "cancelled": _less(whole.rules["cancelled"], names[1]),
        "roster": _less(whole.rules["roster"], names[0]),
    } | {
        kind: [(a, b) for a, b in whole.rules[kind] if a not in names[0] and b not in names[1]]
        for kind in ("locked", "forbidden")
    }
    left, right = (_staying(whole.lists[s], ~gone[s], ~gone[1 - s]) for s in (0, 1))
    priority = whole.priority[~gone[0]] if isinstance(whole.priority, np.ndarray) else whole.priority
    return whole._replace(lists=(left, right), rules=rules, priority=priority, withdrawn=names)


def _less(entries: Any, gone: Set[Hashable]) -> list[Any]:
    rest = (
        _less(x, gone) if isinstance(x, list) else x for x in entries if isinstance(x, list) or x not in gone
    )
    return [entry for entry in rest if entry != []]


def _staying(lists: Lists, own: Mask, others: Mask) -> Lists:
    """Those who stay keep the ranks that they submitted."""
    keep = own[owners(lists.start)] & others[lists.listed]
    listed = kept(lists.start, lists.listed, keep)[1]
    return lists._replace(
        names=[lists.names[v] for v in where(own).tolist()],
        start=starts(tally(owners(lists.start)[keep], len(own))[own]),
        listed=starts(others)[listed],
        choice=lists.choices()[keep],
        capacity=lists.capacity[own],
        minimum=lists.minimum[own],
    )
