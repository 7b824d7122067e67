"""A reading in a few lines: its counts, some of its lists, and how its tables were taken."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from .._base.words import count, listing, quote, show
from .._model.graph import SIDES, where
from .._model.lists import Lists
from .apply.market import Applied
from .apply.plan import KINDS, Plan, fact_word
from .attempt import Attempt

_WIDTH = 100
_NAME_WIDTH = 32
#: How far to look for a list in which two readings differ.
_SEARCHED = 2_000


def tiers_of(sides: Sequence[Lists], s: int, v: int) -> list[list[Any]]:
    """The list of participant `v` of side `s`: its ties, best first."""
    own, names = sides[s], sides[1 - s].names
    slots = range(own.start[v], own.start[v + 1])
    tiers: dict[int, list[Any]] = {}
    for slot in slots:
        tiers.setdefault(slot if own.choice is None else int(own.choice[slot]), []).append(
            names[own.listed[slot]]
        )
    return list(tiers.values())


def _lists(applied: Applied) -> tuple[Lists, Lists]:
    assert applied.lists is not None
    return applied.lists


def _short(name: object) -> str:
    text = show(name)
    return text if len(text) <= _NAME_WIDTH else text[: _NAME_WIDTH - 3] + "..."


def _line(sides: Sequence[Lists], s: int, v: int) -> str:
    """`Ana: Kiln > Loom = Forge`, cut off after a name that passes the width."""
    line = f"{_short(sides[s].names[v])}:"
    for rank, tier in enumerate(tiers_of(sides, s, v)):
        for place, name in enumerate(tier):
            sign = " =" if place else " >" if rank else ""
            if len(line) > _WIDTH - _NAME_WIDTH:
                return f"{line}{sign} ..."
            line += f"{sign} {_short(name)}"
    return line if sides[s].start[v] < sides[s].start[v + 1] else f"{line} nobody"


def counts(applied: Applied) -> str:
    """`140 students, 12 projects, 150 seats`"""
    sides = _lists(applied)
    labels = [applied.fields.get(side, {}).get("label") for side in SIDES]
    parts = []
    for own, label, usual in zip(sides, labels, ("applicant", "place"), strict=True):
        is_several = label and len(own.names) != 1
        parts.append(f"{len(own.names):,} {show(label)}" if is_several else count(len(own.names), usual))
    return ", ".join([*parts, count(int(sides[1].capacity.sum(dtype=np.int64)), "seat")])


def examples(applied: Applied, others: Iterable[Applied] = ()) -> list[str]:
    """Two of the left's lists and one of the right's, or three of the left's.

    If the first lists are as in one of the `others`, one that differs takes the place of the last.
    """
    sides, rivals = _lists(applied), [_lists(other) for other in others if other is not applied]
    has_both = bool(len(sides[1].listed))
    lines: list[str] = []
    for s, wanted in enumerate((2, 1) if has_both else (3, 0)):
        lengths = np.diff(sides[s].start)
        # A list of one shows neither an order nor a tie.
        chosen = np.append(where(lengths > 1)[:wanted], where(lengths == 1)[:wanted])[:wanted].tolist()
        for other in rivals if chosen else ():
            if not any(_differs(sides, other, s, v) for v in chosen):
                telling = (v for v in range(min(len(lengths), _SEARCHED)) if _differs(sides, other, s, v))
                chosen[-1] = next(telling, chosen[-1])
        lines += (_line(sides, s, v) for v in chosen)
    return lines


def _differs(sides: Sequence[Lists], other: Sequence[Lists], s: int, v: int) -> bool:
    return v >= len(other[s].names) or _line(sides, s, v) != _line(other, s, v)


def digest(attempt: Attempt, *, named: bool = True) -> object:
    """Equal for two readings that give the same market, if not `named` but for the left's names."""
    assert attempt.applied is not None
    applied = attempt.applied
    parts: list[object] = [applied.locked, applied.forbidden, applied.groups]
    parts += (list(own.names) for own in _lists(applied)[0 if named else 1 :])
    for own in _lists(applied):
        arrays = own.start, own.listed, own.choices(), own.capacity, own.minimum
        parts += (hash(array.tobytes()) for array in arrays)
    return hash(repr(parts)), None if applied.priority is None else applied.priority.tobytes()


def how(plan: Plan) -> str:
    """How a table was taken, with each thing that its cells do not say."""
    return f"{plan.sheet.source}: {'; '.join(_ways(plan))}"


def _ways(plan: Plan) -> Iterator[str]:
    fields, label = plan.fields, plan.table.label
    for title, values in fields.get("only", {}).items():
        yield f"only the rows where {quote(title)} is {listing(list(map(quote, values)))}"
    if fields.get("turned") or plan.layout == "columns":
        yield "turned sideways"
    if "block" in fields:
        yield "each block of columns as a row"
    yield f"names in {' and '.join(map(label, plan.names))}" if plan.names else "rows numbered"
    if plan.layout:
        ends = dict.fromkeys(
            _short_label(plan, c) for c in [*plan.partner, *plan.columns[:1], *plan.columns[-1:]]
        )
        yield f"{KINDS[plan.layout]} ({(' and ' if plan.partner else ' to ').join(ends)})"
    yield from (f"{fact_word(field)} in {label(c)}" for field, c in plan.facts.items())
    yield from _meanings(plan)


def _short_label(plan: Plan, c: int) -> str:
    return quote(_short(plan.table.headers[c])) if plan.table.headers[c] else plan.table.label(c)


def _meanings(plan: Plan) -> Iterator[str]:
    fields = plan.fields
    if plan.has_numbers and plan.columns and plan.section != "eligible":
        yield "high is best" if fields.get("cells") == "scores" else "low is best"
    if plan.is_flipped:
        yield f"the rows are the {fields['rows']} side"
    if "words" in fields:
        yield ", ".join(f"{quote(word)} is {number:g}" for word, number in fields["words"].items())
    if fields.get("empty"):
        yield f"no choice: {listing(list(map(quote, fields['empty'])))}"
    if "zero" in fields:
        yield "0 counts" if fields["zero"] == "counts" else "0 is no choice"
    if fields.get("repeats", "error") != "error":
        yield f"of repeats, the {fields['repeats']} counts"
    if "priority" in fields:
        first = "high" if fields.get("priority_cells") == "scores" else "low"
        yield f"places go by {quote(fields['priority'])}, {first} first"
    if "date_order" in fields:
        yield f"dates start with the {fields['date_order']}"
    if "without" in fields:
        yield f"without {listing([quote(x) for some in fields['without'].values() for x in some], 3)}"
