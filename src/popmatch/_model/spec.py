"""A market as it was submitted: the first value of the pipeline."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.words import quote
from .graph import SIDES, Ints, where
from .lists import Lists
from .rules import Group, Pair, Rules, contradictions, named_groups, numbered_rules, with_roster
from .side import Names, Preferences, Side, numbered
from .unranked import accepting_all, with_no_preference


@dataclass(frozen=True, eq=False)
class Spec:
    """The lists, the quotas and the rules, and how ties are to be broken."""

    submitted: tuple[Lists, Lists]
    ties: str = "lottery"
    seed: int = 0
    rules: Rules = field(default_factory=Rules)
    #: What the left and the right are called.
    labels: tuple[str | None, str | None] = (None, None)
    #: How the input was understood.
    notes: tuple[str, ...] = ()

    @property
    def groups(self) -> dict[Any, Group]:
        return named_groups(self.rules, self.submitted)

    def named(self, s: int, ids: Ints) -> list[Any]:
        """The names of these numbers on side `s`, which is 0 for the left and 1 for the right."""
        names = self.submitted[s].names
        numbers: list[int] = ids.tolist()
        return numbers if isinstance(names, range) else list(map(names.__getitem__, numbers))

    def named_rows(self, rows: Ints) -> list[Pair]:
        """The names of rows of a left and a right number."""
        return list(zip(self.named(0, rows[:, 0]), self.named(1, rows[:, 1]), strict=True))

    def with_rules(
        self, groups: Any, locked: Any, forbidden: Any, may_close: Any, roster: Any, cancelled: Any = ()
    ) -> "Spec":
        """The spec with these rules, given by name, beside those that it has."""
        if groups is not None and not isinstance(groups, Mapping):
            raise InputError(f"groups must be a dict from names to Groups, not {type(groups).__name__}")
        left, expected = with_roster(self.submitted[0], roster)
        submitted, old = (left, self.submitted[1]), self.rules
        rules = numbered_rules(
            submitted,
            self.groups | dict(groups or {}),
            (self.named_rows(old.locked), locked),
            (self.named_rows(old.forbidden), forbidden),
            (self.named(1, old.may_close), may_close),
            (self.named(0, old.silent), expected),
            (self.named(1, old.cancelled), cancelled),
        )
        return replace(self, submitted=submitted, rules=rules)

    def with_critical(self, ids: tuple[Ints, Ints]) -> "Spec":
        """The spec in which these numbers on each side have a minimum of at least 1."""
        sides = []
        for lists, critical in zip(self.submitted, ids, strict=True):
            minimum = lists.minimum.copy()
            minimum[critical] = np.maximum(minimum[critical], 1)
            sides.append(lists._replace(minimum=minimum))
        return replace(self, submitted=(sides[0], sides[1]))

    def require_consistent(self) -> None:
        """Refuse quotas and rules that no matching can keep."""
        faults = _quota_faults(self.submitted)
        if not faults and self.rules.kinds():
            faults = contradictions(self.rules, self.submitted)
        if faults:
            raise InputError(faults)


def number_sides(left: Side | Preferences | Names, right: Side | Preferences | Names) -> tuple[Lists, Lists]:
    """Both sides as numbers, or an error with all of their faults."""
    a, b = (side if isinstance(side, Side) else Side(side) for side in (left, right))
    faults: list[str] = []
    submitted = numbered(a, b.names, "left", faults), numbered(b, a.names, "right", faults)
    if faults := faults + _quota_faults(submitted):
        raise InputError(faults)
    applicants, places = submitted
    if not a.ranks:
        applicants = with_no_preference(applicants, len(b), len(a))
    return applicants, places if b.ranks else accepting_all(places, applicants, None)


def one_sided(left: Side | Preferences | Names, groups: object) -> tuple[Lists, Lists]:
    """The left side, and a place of one seat for each name that it lists or that a group has."""
    side = left if isinstance(left, Side) else Side(left)
    grouped = groups.values() if isinstance(groups, Mapping) else ()
    lists = [*side.preferences.values(), *(group.places for group in grouped if isinstance(group, Group))]
    entries = (x for listed in lists if isinstance(listed, Iterable) for x in listed)
    names = (name for x in entries for name in (x if isinstance(x, list) else [x]))
    listed = (name for name in names if name is not None and isinstance(name, Hashable))
    if not side.ranks:
        raise InputError("left has only names, so right must name the places")
    applicants, places = number_sides(side, {name: [] for name in listed})
    return applicants, accepting_all(places, applicants, None)


def _quota_faults(submitted: tuple[Lists, Lists]) -> list[str]:
    return [
        f"{side} {quote(lists.names[v])} has a minimum of {lists.minimum[v]}, "
        f"above its capacity of {lists.capacity[v]}"
        for side, lists in zip(SIDES, submitted, strict=True)
        for v in where(lists.minimum > lists.capacity).tolist()
    ]
