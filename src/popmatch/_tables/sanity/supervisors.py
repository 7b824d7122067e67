"""Rules about supervisors that the tables may mean, and that a market cannot hold."""

import re
from collections.abc import Iterator

import numpy as np

from ..._base.words import quote
from .. import vocabulary
from ..apply.market import Applied
from ..apply.plan import Plan
from ..cells.sheet import folded

_BETWEEN_PEOPLE = re.compile(r"\s*(?:[;/&+|,\n]|\b(?:and|und|et)\b)\s*")


def of_supervisors(applied: Applied) -> Iterator[tuple[Plan, str, str]]:
    """The table, the field that took the column, and what may be wrong with it."""
    if not applied.groups or applied.lists is None:
        return
    has_teams = bool(np.any(applied.lists[1].capacity > 1))
    for plan in applied.plans.values():
        for field, c in plan.facts.items():
            is_limit = field.startswith("group_") or plan.section == "groups"
            label = plan.table.label(c)
            if field == "group_column":
                if shared := _shared_place(plan.table.names([c])):
                    problem = (
                        f"in {label}, {quote(shared)} looks like two supervisors, but would count as a third"
                    )
                    yield (
                        plan,
                        field,
                        f"{problem}: a place can have only one, so keep the one whose limit counts",
                    )
            elif (
                is_limit
                and has_teams
                and field != "places_column"
                and vocabulary.counts_places(plan.table.headers[c])
            ):
                problem = (
                    f"{label} would limit a supervisor's students, not the number of their places that run"
                )
                yield plan, field, f"{problem}: give a limit on students, under a header such as Max students"


def _shared_place(cells: list[str]) -> str | None:
    """A cell with several names, of which one has a place of its own too, or that a semicolon parts."""
    names = set(folded(cells))
    for cell in dict.fromkeys(cells):
        parts = list(filter(None, _BETWEEN_PEOPLE.split(cell)))
        if len(parts) > 1 and (";" in cell or not names.isdisjoint(folded(parts))):
            return cell
    return None
