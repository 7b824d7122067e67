"""Where the guess stops: up to three whole readings, each of which the applier has accepted."""

import heapq
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import count, product
from typing import Any, NamedTuple

from .._base import progress
from .._base.messages import Remedy
from .._model.graph import SIDES
from .advice import GRAVE, allowance, meanings
from .attempt import Attempt
from .cells.sheet import folded
from .faults import Fault, remedies_of
from .glimpse import digest
from .rivals.opinion import as_candidate, context_of, known_rivals, whole_score
from .rivals.roles import both_sides
from .rivals.score import CLEAR

MOST_OFFERS = 3
#: A rival is offered only with this score, and if it is no further than this behind the best.
_FLOOR, _MARGIN = -1, 6
#: The guess's own reading is offered with this score, however far behind it is.
_PLAUSIBLE = 2
#: What the guess's own reading of a table gains, if nothing spoke against its layout and if something did.
_UNDOUBTED, _DOUBTED = 3, 0.25
#: What each answer after the likeliest costs.
_SECOND_ANSWER = 1
_MOST_TRIES = 40
_MOST_OPENINGS = 6
_UNSCORED = -1000
_MOST_STRANGERS = 8
#: Of faults in single cells, this many are more likely slips than a misreading.
_FEW_SLIPS = 5


class _Step(NamedTuple):
    """A reading yet to be made."""

    score: float
    edits: list[Remedy]
    #: Whether each table has the layout that the guess gave it.
    is_own: bool


class Search:
    """`offers` has the accepted readings, best first.

    `nearest` is a rival that only some faulty cells kept from being one, if it scored above them all.
    """

    def __init__(self, attempt: Attempt) -> None:
        self.offers: list[Attempt] = []
        self.nearest: Attempt | None = None
        self._attempt, self._tries = attempt, allowance(attempt, _MOST_TRIES)
        self._queue: list[tuple[float, int, _Step]] = []
        self._order = count()
        #: The score that a rival needs.
        self._bar: float = _FLOOR
        #: Readings that differ from an offer only in their names.
        self._spare: list[Attempt] = []
        #: The listings in the best reading that failed for a few slips.
        self._with_slips = 0
        progress.report("trying other readings")
        for edits, opened in list(_openings(attempt, []))[:_MOST_OPENINGS]:
            for step in _first_steps(opened):
                self._add(step._replace(edits=[*edits, *step.edits]))
        while self._queue and self._tries and len(self.offers) < MOST_OFFERS:
            step = heapq.heappop(self._queue)[-1]
            if step.score >= (min(self._bar, _PLAUSIBLE) if step.is_own else self._bar):
                self._take(step)
        self.offers += self._spare[: MOST_OFFERS - len(self.offers)]

    def _add(self, step: _Step) -> None:
        heapq.heappush(self._queue, (-step.score, next(self._order), step))

    def _take(self, step: _Step) -> None:
        self._tries -= bool(step.edits)
        made = self._attempt.retry(step.edits) if step.edits else self._attempt
        if not made.faults:
            self._accept(made, step.score)
            return
        grave = [fault for fault in made.faults if fault.code in GRAVE]
        answers = next(filter(None, (_answers(fault, made) for fault in (grave or made.faults)[:50])), [])
        if not (answers or grave or step.is_own):
            answers = _without_strangers(made)
        for cost, edits in answers:
            if any(edit not in step.edits for edit in edits):
                self._add(_Step(step.score - cost, [*step.edits, *edits], step.is_own))
        if not (answers or grave or self.offers or self._with_slips) and _has_slips(made):
            self._with_slips = _listings(made) + len(made.faults)
            self._bar = max(self._bar, step.score - _MARGIN)
            self.nearest = made if step.score >= CLEAR and step.edits else None

    def _accept(self, made: Attempt, score: float) -> None:
        # A reading that leaves out the column with the slip is accepted, and wrong.
        if _listings(made) < self._with_slips:
            return
        self._bar = max(self._bar, score - _MARGIN)
        if any(digest(made) == digest(other) for other in (*self.offers, *self._spare)):
            return
        is_renamed = any(digest(made, named=False) == digest(other, named=False) for other in self.offers)
        (self._spare if is_renamed else self.offers).append(made)


def _listings(made: Attempt) -> int:
    return sum(len(side.listed) for side in (made.applied and made.applied.lists) or ())


def _without_strangers(made: Attempt) -> list[tuple[float, list[Remedy]]]:
    """Places that are listed but not on offer may count as no choice, unless one looks like a slip."""
    applied = made.applied
    if applied is None or any((x.code, x.section) != ("unknown-name", "left") for x in made.faults):
        return []
    names = list(dict.fromkeys(str(fault.name) for fault in made.faults))
    places, others = applied.sides[1].roster.names, (made.sheets[x] for x in made.sheets if x != "left")
    if any(not set(folded(names)).isdisjoint(sheet.folded) for sheet in others):
        return []
    if len(names) > _MOST_STRANGERS or any(
        get_close_matches(name, places[:2_000], 1, 0.85) for name in names
    ):
        return []
    return [(2 * _SECOND_ANSWER, [Remedy("left", "empty", names)])]


def _has_slips(made: Attempt) -> bool:
    rows = max((len(sheet.rows) for sheet in made.sheets.values()), default=0)
    if any(fault.row is None or fault.code == "conflict" for fault in made.faults):
        return False
    return len(made.faults) <= max(min(_FEW_SLIPS, rows // 3), rows // 10, 1)


def _openings(attempt: Attempt, edits: list[Remedy]) -> Iterator[tuple[list[Remedy], Attempt]]:
    """The attempt under each choice of sheets, and with spaces between the cells of a one-column table."""
    unopened = next((fault for fault in attempt.faults if fault.code == "which-sheet"), None)
    if unopened is None:
        yield edits, attempt
        narrow = [x for x, sheet in attempt.opened.items() if _may_be_spaced(attempt, x, sheet.rows[:20])]
        if narrow and attempt.faults:
            spaced = [Remedy(section, "separator", "spaces") for section in narrow]
            yield [*edits, *spaced], attempt.retry(spaced)
    elif len(edits) < 3:
        for remedy in unopened.remedies:
            yield from _openings(attempt.retry([remedy]), [*edits, remedy])


def _may_be_spaced(attempt: Attempt, section: str, rows: list[list[str]]) -> bool:
    fields = attempt.fixed.get(section, {})
    is_text = fields.keys().isdisjoint(("separator", "sheet"))
    return (
        is_text and all(len(row) == 1 for row in rows) and 2 * sum(" " in row[0] for row in rows) > len(rows)
    )


def _first_steps(attempt: Attempt) -> Iterator[_Step]:
    """Each pairing of a reading of the left's table with one of the right's."""
    sides = [side for side in SIDES if side in attempt.guessed and side in attempt.opened]
    tables = [_ways(attempt, side) for side in sides]
    bests = [
        best for ways in tables if (best := max((way.score for way in ways), default=_UNSCORED)) > _UNSCORED
    ]
    # One table and two are compared by the mean, but what a table falls short of its best counts in full.
    offset = sum(bests) - sum(bests) / max(len(bests), 1)
    for ways in product(*tables, _ways_of_quotas(attempt)):
        score = sum(way.score for way in ways if way.score > _UNSCORED) - offset
        yield _Step(score, [edit for way in ways for edit in way.edits], all(way.is_own for way in ways))
    if sides == ["left"] and attempt.opened.keys().isdisjoint(("right", "right_quotas")):
        fixed = attempt.fixed["left"]
        if fixed.keys().isdisjoint(("only", "columns")):
            source = {
                key: fixed[key]
                for key in ("file", "other_files", "sheet", "separator", "encoding")
                if key in fixed
            }
            context = context_of("left", attempt.opened, attempt.fixed)
            for score, left, right in both_sides(attempt.opened["left"], context):
                yield _Step(
                    score, [*_edits("left", left, fixed), *_edits("right", source | right, {})], False
                )


def _ways(attempt: Attempt, side: str) -> list[_Step]:
    """The readings of one side's table: the guess's, and its rivals. One with no lists has no score."""
    sheet, context = attempt.opened[side], context_of(side, attempt.opened, attempt.fixed)
    faults = [fault for fault in attempt.faults if fault.section == side]
    plan = attempt.applied.plans.get(side) if attempt.applied else None
    if side not in attempt.sheets:
        return [_Step(_UNSCORED, [], True)]
    ways = [
        _Step(score, _edits(side, fields, context.fixed), False)
        for score, fields in known_rivals(sheet, context)
    ]
    if plan is not None and plan.layout and not plan.problems:
        score = max(whole_score(as_candidate(plan, sheet, context)), -100)
        is_doubted = any(fault.code in GRAVE for fault in faults)
        ways.insert(0, _Step(score + (_DOUBTED if is_doubted else _UNDOUBTED), [], True))
        if is_doubted:
            # To spell the guess out is to say that its doubts were checked.
            own = {
                key: plan.fields[key]
                for key in ("header", "layout", "name", "columns", "ignore")
                if key in plan.fields
            }
            own.setdefault("columns", list(map(plan.table.key, plan.columns)))
            ways.insert(1, _Step(score - _SECOND_ANSWER / 2, _edits(side, own, context.fixed), True))
    elif any(fault.remedies for fault in faults):
        ways.append(_Step(_FLOOR, [], True))
    if (
        side == "right"
        and faults
        and "right_quotas" not in attempt.opened
        and context.fixed.keys().isdisjoint(("sheet", "other_files"))
    ):
        ways.append(_Step(_FLOOR, [Remedy("right_quotas", "file", context.fixed["file"])], False))
    return ways


def _ways_of_quotas(attempt: Attempt) -> list[_Step]:
    """The guess's reading of the places' quotas, and that of a row of names over a row of seats."""
    ways = [_Step(0, [], True)]
    sheet = attempt.opened.get("right_quotas")
    if sheet is not None and len(sheet.rows) == 2 and sheet.lengths[0] > 2:
        fields = {"turned": True, "header": False, "name": "A", "capacity_column": "B"}
        ways.append(
            _Step(-_SECOND_ANSWER / 4, _edits("right_quotas", fields, attempt.fixed["right_quotas"]), True)
        )
    return ways


def _edits(section: str, fields: dict[str, Any], fixed: Any) -> list[Remedy]:
    """The fields as edits, but for those that the user has set."""
    return [Remedy(section, key, x) for key, x in fields.items() if key not in fixed or key == "empty"]


def _answers(fault: Fault, made: Attempt) -> list[tuple[float, list[Remedy]]]:
    """The ways to settle a fault without touching the files, each with its cost."""
    section = str(fault.section)
    plan = made.applied.plans.get(section) if made.applied else None
    ways = [remedies_of(way) for way in fault.ways]
    ways = [x for x in ways if x and all(edit.value is not None and edit.field != "rename" for edit in x)]
    cost: float = _SECOND_ANSWER
    if plan is not None and fault.code == "unknown-word" and section != "eligible":
        ways = meanings(plan)
    elif plan is not None and fault.field == "cells" and plan.columns and not plan.problems:
        context = context_of(section, {}, made.fixed)
        ranked = as_candidate(plan, made.sheets[section], context).ranked
        ways, cost = (ways, 1.5 * ranked) if ranked > 0.5 else (ways[::-1], cost / 2)
    elif fault.code == "which-meaning" or fault.field == "repeats":
        cost *= 2
    # To take a column for a rule is bolder than to pass over it.
    is_rule = any(edit.field == "priority" for edits in ways for edit in edits)
    return [(cost * i + _UNDOUBTED * is_rule, edits) for i, edits in enumerate(ways)]
