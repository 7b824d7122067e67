"""Columns that are not read, although they look like a rule, a quota, a choice or a value."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..._base.messages import Remedy, say
from ..._model.names import fold
from .. import numbers, vocabulary
from ..apply.market import Applied
from ..apply.plan import Plan
from ..faults import Caution, Note
from .signs import sample, share

_RULES = {
    "locked": "partners settled beforehand",
    "forbidden": "partners to avoid",
    "may_close": "places that may close",
}


class _Column(NamedTuple):
    applied: Applied
    plan: Plan
    header: str
    cells: list[str]
    #: What a recipe and what a message call it.
    key: str
    start: str

    @property
    def is_of_places(self) -> bool:
        return self.plan.section.startswith("right") or self.plan.section == "groups"


def of_unused_columns(plan: Plan, applied: Applied) -> Iterator[Note]:
    """At most one note for each column."""
    if plan.section == "roster":
        return
    # One table may serve two sections, as when its yes and no pick the rows of locked pairs.
    sharing = [other for other in applied.plans.values() if other.sheet is plan.sheet]
    for c in plan.free()[:200]:
        if (c in plan.ignored and plan.layout != "grid") or any(c in other.uses for other in sharing):
            continue
        if plan.table.codes(c).any():
            start = f"{plan.sheet.source}: {plan.table.label(c)}"
            column = _Column(applied, plan, plan.table.headers[c], sample(plan, c), plan.table.key(c), start)
            if note := next(filter(None, (test(column) for test in _TESTS)), None):
                yield note


def _rule(column: _Column) -> Note | None:
    rule = vocabulary.rule_hint(column.header) or (
        "locked" if vocabulary.is_allotted(column.header) else None
    )
    if rule is None:
        return None
    advice = say("If it holds {}, give {}.", _RULES[rule], column.plan.remedy(f"{rule}_column", column.key))
    return Caution.advising(f"{column.start} looks like a rule, but is not applied.", advice)


def _priority(column: _Column) -> Note | None:
    applied = column.applied
    if (
        "priority" not in vocabulary.words(column.header)
        or applied.right_ranks
        or applied.priority is not None
    ):
        return None
    advice = say("If places should go by it, give {}.", Remedy("left", "priority", column.key))
    return Caution.advising(f"{column.start} is not applied.", advice)


def _condition(column: _Column) -> Note | None:
    if not vocabulary.is_condition(column.header):
        return None
    advice = say("{} and {} rule out pairs.", Remedy("eligible", "file"), Remedy("forbidden", "file"))
    return Caution.advising(f"{column.start} looks like a rule, but is not applied.", advice)


def _second_supervisor(column: _Column) -> Note | None:
    if not (column.is_of_places and vocabulary.is_second_leader(column.header)):
        return None
    return Caution(
        f"{column.start} looks like a second supervisor, and is not applied. A place has only one, so these "
        "places do not count towards the second's limit."
    )


def _supervisor(column: _Column) -> Note | None:
    is_shared = len(set(column.cells)) < len(column.cells)
    if column.applied.groups or not (
        column.is_of_places and is_shared and vocabulary.is_leader(column.header)
    ):
        return None
    advice = say("If they have quotas of their own, give those as {}.", Remedy("groups", "file"))
    return Caution.advising(
        f"{column.start} gives several places to one name, but no limit is applied to them.", advice
    )


def _attribute_quota(column: _Column) -> Note | None:
    """As "Max BA" or "Min female" is, beside the places' own seats."""
    if not column.is_of_places or share(column.cells, numbers.number) <= 0.5:
        return None
    if vocabulary.quota_hint(column.header) not in ("capacity", "minimum"):
        return None
    attribute = vocabulary.quota_subject(column.header)
    of_applicants = column.applied.plans.get("left")
    values = set(of_applicants.sheet.folded) if of_applicants else set()
    if not (vocabulary.is_attribute(attribute) or (attribute and fold(attribute) in values)):
        return None
    return Caution(
        f"{column.start} looks like a quota for one kind of applicant, and is not applied. A quota counts "
        "all who are at a place, so it may be broken."
    )


def _quota(column: _Column) -> Note | None:
    kind = vocabulary.quota_hint(column.header)
    if kind is None or not any(map(numbers.yes_or_no if kind == "critical" else numbers.whole, column.cells)):
        return None
    if f"{kind}_column" in column.plan.facts:
        return Caution(f"{column.start} looks like a further limit, and is not applied.")
    advice = say("To use it as one, give {}.", column.plan.remedy(f"{kind}_column", column.key))
    return Note.advising(f"{column.start} is not read as a quota.", advice)


def _utility(column: _Column) -> Note | None:
    if not vocabulary.is_utility(column.header) or share(column.cells, numbers.number) <= 0.5:
        return None
    return Caution(
        f"{column.start} looks like a value to be added up, and is not applied. Only orders count."
    )


def _choice(column: _Column) -> Note | None:
    if column.plan.layout != "choices" or not vocabulary.choice_number(column.header):
        return None
    others = column.applied.sides[column.plan.section == "left"].roster
    if share(column.cells, lambda cell: others.find(cell) is not None) <= 0.5:
        return None
    return Caution(f"{column.start} looks like a choice, but is not among those that are read.")


_TESTS: tuple[Callable[[_Column], Note | None], ...] = (
    _rule,
    _priority,
    _condition,
    _second_supervisor,
    _supervisor,
    _attribute_quota,
    _quota,
    _utility,
    _choice,
)
