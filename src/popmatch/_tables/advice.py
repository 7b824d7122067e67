"""No advice is given before the reading that follows from it has been made."""

from collections import Counter
from typing import Any

from .._base.messages import Remedy
from . import numbers, vocabulary
from .apply.plan import Plan
from .attempt import Attempt
from .faults import Fault, Note, advised, remedies_of

#: A reading with one of these is in doubt as a whole. Other faults are about single cells, or are questions.
GRAVE = frozenset(
    ("unreadable", "no-rows", "unknown-column", "which-layout", "which-header", "which-column")
) | {"doubt", "not-understood", "ranks-nobody"}
#: The work of a reading is counted in cells. Tables that take more than the usual get fewer tries.
_WORK_OF_A_TEXT, _WORK_OF_A_COLUMN, _WORK_OF_A_TRY = 20, 10_000, 300_000


def allowance(attempt: Attempt, most: int) -> int:
    """How many further readings of these tables can be afforded."""
    work = 1
    for sheet in attempt.sheets.values():
        columns = min(int(sheet.lengths.max(initial=0)), 300)
        work += len(sheet.codes) + _WORK_OF_A_TEXT * len(sheet.texts) + _WORK_OF_A_COLUMN * columns
    return max(3, min(most, most * _WORK_OF_A_TRY // work))


class Adviser:
    """Keeps, of each message's advice, what was tried and helped."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt, self._allowance = attempt, allowance(attempt, 24)
        self._trials: dict[str, Attempt] = {}

    def fault(self, fault: Fault) -> Fault:
        ways = [way for way in fault.ways if self._helps(remedies_of(way), fault)]
        if fault.field == "cells" and fault.ways and not ways:
            # No answer would do, so the question was the wrong one.
            sheet = self._attempt.sheets[str(fault.section)]
            return sheet.fault(
                "which-layout", "its layout is not clear", section=fault.section, field="layout"
            )
        return fault if len(ways) == len(fault.ways) else advised(fault, ways)

    def note(self, note: str) -> str:
        if not isinstance(note, Note) or not note.ways:
            return note
        return note.advising(
            note.statement, *(way for way in note.ways if self._helps(remedies_of(way), None))
        )

    def _helps(self, remedies: list[Remedy], fault: Fault | None) -> bool:
        """Whether the edits mend the fault, and leave a reading that is not in doubt."""
        edits = [self._with_value(remedy) for remedy in remedies if not _needs_no_trial(remedy)]
        if not edits:
            return True
        if (key := repr(edits)) not in self._trials:
            if len(self._trials) >= self._allowance or any(edit.value is None for edit in edits):
                return False
            self._trials[key] = self._attempt.retry(edits, by_option=True)
        before = Counter((x.code, x.section) for x in self._attempt.faults)
        for left in self._trials[key].faults:
            is_same = fault is not None and (left.problem, left.place) == (fault.problem, fault.place)
            is_new = not before[left.code, left.section]
            is_grave = left.code in GRAVE and (is_new or fault is None or left.section == fault.section)
            # After a mere note, all was well: only a question may follow.
            if is_same or is_grave or (fault is None and left.field is None):
                return False
        return True

    def _with_value(self, remedy: Remedy) -> Remedy:
        """The ranks of words are the user's to give, so any will do for a trial."""
        applied = self._attempt.applied
        if remedy.field != "words" or applied is None or remedy.section not in applied.plans:
            return remedy
        return remedy._replace(value=dict.fromkeys(applied.plans[remedy.section].words, 1))


def _needs_no_trial(remedy: Remedy) -> bool:
    """A file that the user has yet to write cannot be tried, and a nearest name is always known."""
    return (remedy.field == "file" and remedy.value is None) or remedy.field == "rename"


def meanings(plan: Plan) -> list[list[Remedy]]:
    """What the words in a table of numbers may mean, the likeliest first."""
    words, cells = plan.words, plan.table.cells(plan.columns).code
    if len(words) > 8 or any(map(vocabulary.is_noun, words)):
        return []
    times = Counter(plan.sheet.spell(cells[:100_000]))
    refusals = [word for word in words if vocabulary.warmth(word) == 0 or vocabulary.is_nobody(word)]
    rest = [word for word in words if word not in refusals]
    none = [plan.remedy("empty", refusals)] if refusals else []
    is_scores = plan.fields.get("cells") == "scores"
    if values := [x for cell in times if (x := numbers.rank_or_score(cell) or 0) > 0]:
        if len(words) > 3:
            return []
        last_resort = min(values) / 2 if is_scores else int(max(values)) + 1
        ways = [
            [plan.remedy("empty", words)],
            [*none, plan.remedy("words", dict.fromkeys(rest, last_resort))],
        ]
        return ways[:1] if not rest else ways[::-1] if all(map(vocabulary.warmth, rest)) else ways

    def ranked(order: list[str]) -> list[Remedy]:
        given: Any = {word: n for n, word in enumerate(order[::-1] if is_scores else order, 1)}
        return [*none, plan.remedy("words", given)]

    if all(map(vocabulary.warmth, rest)):
        return [ranked(sorted(rest, key=lambda word: (-(vocabulary.warmth(word) or 0), word)))]
    by_rarity = sorted(rest, key=lambda word: (times[word], word))
    return [ranked(by_rarity), ranked(by_rarity[::-1])]
