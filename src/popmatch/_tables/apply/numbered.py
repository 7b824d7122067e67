"""The layouts whose cells are ranks or scores: grids and pairs."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ..._base.messages import say
from ..._base.words import count, quote
from ..._model.graph import Ints, tally, where
from ..._model.names import fold
from .. import numbers, vocabulary
from ..cells.gather import take
from ..cells.sheet import folded
from ..cells.table import Cells
from ..faults import Advice, Caution, Code
from .entries import Entries, Submitted
from .plan import Plan

#: In place of a cell's place in the order.
_NONE, _ZERO, _FAULTY = -1, -2, -3
_MOST_PLACEHOLDERS = 3
#: A scale of liking goes no higher than this.
_LONGEST_SCALE = 10


def read(plan: Plan, spelled: Iterable[list[str]]) -> Submitted:
    """The lists of a grid or of pairs. `spelled` holds the cells of the other tables."""
    table, size = plan.table, len(plan.table.data)
    if plan.columns:
        cells = table.cells(plan.columns)
        order = take(_places(plan, cells), cells.code)
    else:
        rows = where(np.array(list(map(bool, plan.beside[0])))[plan.beside[1]])
        cells = Cells(rows, rows * 0, rows)
        order = rows * (plan.fields["order"] == "rows")
    down, which = plan.down
    name_column = plan.name_column or 0
    r = take(table.data, cells.row)
    if plan.layout == "pairs":
        ends = [(down, which, name_column), (*plan.beside, plan.partner[0])]
        (names, owner, own_column), (texts, text, column) = ends[:: -1 if plan.is_flipped else 1]
        _note_unnumbered(plan, int(np.count_nonzero(order != _NONE)), texts, text)
        names, owner = _merged(names, owner, spelled)
        first = np.zeros(len(names), np.int32)
        first[owner[::-1]] = table.data[::-1]
        entries = Entries(
            take(owner, cells.row), take(text, cells.row), order, r, np.broadcast_to(np.int32(column), len(r))
        )
        found = Submitted(names, first, np.full(len(names), own_column, np.int32), texts, entries)
    else:
        columns = np.array(plan.columns, np.int32)
        c = take(columns, cells.column)
        if plan.is_flipped:
            entries = Entries(cells.column, take(which, cells.row), order, r, c)
            found = Submitted(
                plan.across, np.full(len(columns), table.head, np.int32), columns, down, entries
            )
        else:
            entries = Entries(cells.row, cells.column, order, r, c)
            names = list(map(down.__getitem__, which.tolist()))
            found = Submitted(names, table.data, np.full(size, name_column, np.int32), plan.across, entries)
    if order.min(initial=0) >= 0:
        return found
    _check_zeros(plan, found, cells)
    return found._replace(entries=entries.pick(order >= 0))


def _places(plan: Plan, cells: Cells) -> Ints:
    """For each code of the sheet, its place in the order of all values."""
    fields, sheet = plan.fields, plan.sheet
    direction = fields.get("cells", "ranks")
    plan.details.append("ranks, low is best" if direction == "ranks" else "scores, high is best")
    words = {fold(word): float(rank) for word, rank in fields.get("words", {}).items()}
    empty = {fold(text) for text in fields.get("empty", ())}
    no_values = {numbers.number(text) for text in empty} - {None}
    different = sheet.distinct(cells.code)
    texts = sheet.spell(different)
    values = np.full(len(texts), np.nan)
    unknown, negative = [], []
    for i, (text, like) in enumerate(zip(texts, folded(texts), strict=True)):
        value = words[like] if like in words else numbers.value(text, direction, fields.get("decimal"))
        if like in empty or (value is None and vocabulary.is_blank(text)) or value in no_values:
            continue
        if value is None:
            unknown.append(i)
        elif value < 0 and fields.get("zero") != "counts":
            negative.append(i)
        else:
            values[i] = value
    places = np.full(len(sheet.texts), _NONE, np.int32)
    places[different] = _dense(values if direction == "ranks" else -values)
    if fields.get("zero") != "counts":
        places[different[values == 0]] = _ZERO
    places[different[unknown + negative]] = _FAULTY

    first = np.zeros(len(sheet.texts), np.int32)
    if unknown or negative:
        first[cells.code[::-1]] = np.arange(len(cells.code))[::-1]

    def fault(i: int, code: Code, problem: str, advice: Advice, field: str) -> None:
        at = first[different[i]]
        r, c = plan.table.data[cells.row[at]], plan.columns[cells.column[at]]
        plan.fault(code, f"{quote(texts[i])} {problem}", advice, r, c, field=field)

    plan.words = [texts[i] for i in unknown]
    number = direction.removesuffix("s")

    def no_choice(among: list[int]) -> str:
        remedy = plan.remedy("empty", [texts[i] for i in among[:_MOST_PLACEHOLDERS]])
        return say("give {} if that stands for no choice", remedy)

    def word(i: int) -> None:
        advice: list[str] = [say("give its {} with {}", number, plan.remedy("words"))]
        if len(unknown) <= _MOST_PLACEHOLDERS and not vocabulary.warmth(texts[i]):
            advice.append(no_choice([i]))
        fault(i, "unknown-word", f"is not a {number}", advice, "words")

    plan.each(unknown, word)
    counted = [no_choice(negative), say("give {} if it counts", plan.remedy("zero", "counts"))]
    plan.each(negative, lambda i: fault(i, "which-meaning", "is negative", counted, "empty"))
    if "decimal" not in fields:
        plan.check_thousands(texts)
    return places


def _dense(values: NDArray[np.float64]) -> Ints:
    places = np.unique(values, return_inverse=True)[1].astype(np.int32)
    places[np.isnan(values)] = _NONE
    return places


def _note_unnumbered(plan: Plan, numbered: int, texts: list[str], text: Ints) -> None:
    if plan.columns and numbered < len(text):
        lacks = np.array(list(map(bool, texts)))[text] & (plan.table.codes(plan.columns[0]) == 0)
        note = "there is no number, so the pair is left out."
        rows = plan.table.data[lacks]
        plan.note_each("no number", rows, lambda r: f"{plan.sheet.where(r)}: {note}")


def _check_zeros(plan: Plan, found: Submitted, cells: Cells) -> None:
    """0 is unacceptable. Where low is best it could also be the best of all, which may be asked."""
    owner, order = found.entries.owner, found.entries.order
    if plan.fields.get("cells", "ranks") != "ranks" or "words" in plan.fields:
        return
    has_any = tally(owner[(order >= 0) | (order == _ZERO)], len(found.names)) > 0
    zeros = tally(owner[order == _ZERO], len(found.names))[has_any]
    if not zeros.any():
        return
    if zeros.min() > 0 and 2 * np.count_nonzero(zeros == 1) > len(zeros):
        if "zero" not in plan.fields:
            plan.fault("which-meaning", "every list has a rank 0", zero_advice(plan), field="zero")
        return
    note = f"{plan.sheet.source}: read {count(int(zeros.sum()), 'rank')} of 0 as unranked."
    if "zero" not in plan.fields:
        plan.has_free_costs = _are_costs(plan, cells.code[order >= 0], len(found.texts))
        note = Caution.advising(note, say("If 0 is best, give {}.", plan.remedy("zero", "counts")))
    plan.log.notes.append(note)


def zero_advice(plan: Plan) -> list[str]:
    return [
        say("give {} if 0 is best", plan.remedy("zero", "counts")),
        say("give {} if it is no choice", plan.remedy("zero", "empty")),
    ]


def _are_costs(plan: Plan, codes: Ints, size: int) -> bool:
    """Whether several numbers are no ranks among this many names, nor points on a scale."""
    texts = plan.sheet.spell(plan.sheet.distinct(codes))
    values = [numbers.value(text, "ranks", plan.fields.get("decimal")) or 0 for text in texts]
    # Tied ranks may be averaged, and one high number may stand for a last resort.
    return any(value % 0.5 for value in values) or sum(x > max(size, _LONGEST_SCALE) for x in values) > 1


def _merged(names: list[str], owner: Ints, spelled: Iterable[list[str]]) -> tuple[list[str], Ints]:
    """Pairs name their owner many times, so spellings are one name unless another table has both."""
    likes = folded(names)
    if len(set(likes)) == len(names):
        return names, owner
    groups: dict[str, list[int]] = {}
    for i, like in enumerate(likes):
        groups.setdefault(like, []).append(i)
    rows, number = tally(owner, len(names)), np.zeros(len(names), np.int32)
    kept: dict[str, int] = {}
    elsewhere = set().union(*spelled)
    for group in groups.values():
        declared = [i for i in group if names[i] in elsewhere]
        is_one = len({names[i] for i in declared}) < 2
        usual = names[max(declared or group, key=lambda i: rows[i])]
        for i in group:
            number[i] = kept.setdefault(usual if is_one else names[i], len(kept))
    return list(kept), number[owner]
