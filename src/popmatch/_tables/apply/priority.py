"""The column by which places that do not rank order the applicants: numbers, words or times."""

import numpy as np

from ..._base.messages import Remedy, say
from ..._base.words import quote
from ..._model.graph import Ints, tally, where
from ..._model.names import fold
from .. import dates, numbers
from .plan import Plan
from .quotas import Column, Floats, Parser
from .side import SideTable

_LAST = 1e300


def standings(left: SideTable, lengths: Ints, excused: Ints) -> Floats:
    """Each applicant's standing by priority, lowest first. The `excused` need none without a list."""
    assert left.plan is not None
    title, found = left.fields["priority"], Column(left, "priority")
    columns = [(rows, c) for rows in left.rows if (c := rows.plan.table.find(title)) is not None]
    if not columns:
        left.plan.table.require(title, "priority", "left")
    texts = [text for rows, c in columns for text in rows.plan.table.names([c], rows.r)]
    texts = list(filter(None, dict.fromkeys(texts)))
    are_times = dates.are_moments(texts)
    parse = _as_times(left.plan, texts) if are_times else _as_numbers(left.plan, texts)
    numbered = say("a number, or a word that is given one with {}", Remedy("left", "words"))
    wanted = "a date or a time" if are_times else numbered
    for rows, c in columns:
        rows.plan.uses.setdefault(c, "priority")
        found.add(rows, c, parse, wanted)

    direction = left.fields.get("priority_cells", "ranks" if are_times else None)
    if direction is None:
        problem = f"{quote(title)} does not say whether a low or a high number comes first"
        answers = [Remedy("left", "priority_cells", answer) for answer in ("ranks", "scores")]
        left.plan.fault("which-order", problem, answers, field="priority_cells")
    firsts = ("the earliest", "the latest") if are_times else ("a low number", "a high number")
    left.log.notes.append(f"In {quote(title)}, {firsts[direction != 'ranks']} comes first.")

    needs = (lengths > 0) | (tally(excused, len(lengths)) == 0)
    for v in where(np.isnan(found.values) & needs)[:100].tolist():
        plan, r, c = found.place(v) if found.asked[v] else (left.plan, None, None)
        if r is None or not plan.sheet.cell(r, c or 0):
            plan.fault(
                "bad-cell", f"{quote(found.names[v])} has no {quote(title)}", "everyone needs one", r, c
            )
    return np.where(np.isnan(found.values), _LAST, found.values * (1 if direction == "ranks" else -1))


def _as_numbers(plan: Plan, texts: list[str]) -> Parser:
    words = {fold(word): float(number) for word, number in plan.fields.get("words", {}).items()}
    if "decimal" not in plan.fields:
        plan.check_thousands(texts)
    return lambda cell: words.get(fold(cell), numbers.value(cell, "ranks", plan.fields.get("decimal")))


def _as_times(plan: Plan, texts: list[str]) -> Parser:
    title = quote(plan.fields["priority"])
    found = dates.readings(texts, plan.fields.get("date_order"))
    if len(found) > 1:
        first, second = list(found.values())[:2]
        example = next(text for text in first if first[text] != second.get(text))
        problem = f"in {title}, {quote(example)} can be read in two ways, which give different orders"
        plan.fault(
            "which-meaning", problem, [plan.remedy("date_order", x) for x in found], field="date_order"
        )
    if pair := dates.clash(texts):
        problem = f"in {title}, {quote(pair[0])} and {quote(pair[1])} cannot be compared"
        plan.fault("bad-cell", problem, "write all with a date and in one time zone, or each with its offset")
    seconds = next(iter(found.values()))
    return lambda cell: seconds.get(" ".join(cell.split()))
