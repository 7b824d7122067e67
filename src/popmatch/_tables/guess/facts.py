"""The columns that say one thing about the participant of each row: quotas and rules."""

import re
from collections.abc import Mapping, Set
from typing import Any

from ..._base.errors import InputError
from ..._base.messages import Remedy, say
from ..._model.names import fold
from .. import numbers, vocabulary
from ..faults import Advice
from ..recipe.fields import SECTIONS
from .layout import Layout
from .pieces import pieces
from .sample import Sample


def quota_columns(table: Sample, section: str, given: Mapping[str, int]) -> dict[str, int]:
    """Take the free columns whose headers are about quotas, other than those that are `given`."""
    found: dict[str, int] = {}
    free = table.free()
    for c in free:
        header = table.headers[c]
        kind = vocabulary.quota_kind(header, of_places=section not in ("left", "right"))
        if kind is None:
            continue
        # "Places" may head their names as well as their number.
        if vocabulary.is_label(header) and (c == table.filled[0] or table.share([c], _is_wordy) > 0.5):
            continue
        of_group = kind != "critical" and _leader(table, header, free) is not None
        field = f"group_{kind}_column" if of_group and section.startswith("right") else f"{kind}_column"
        if field in found:
            problem = f"{table.label(found[field])} and {table.label(c)} could each be the {kind}"
            advice = [Remedy(section, field, table.key(one)) for one in (found[field], c)]
            raise InputError(table.sheet.fault("which-column", problem, advice, field=field))
        if field not in given and field in SECTIONS[section]:
            found[field] = c
    table.used.update(found.values())
    return found


def _is_wordy(cell: str) -> bool:
    return (
        numbers.number(cell) is None and numbers.yes_or_no(cell) is None and not vocabulary.is_unlimited(cell)
    )


def _leader(table: Sample, header: str, columns: list[int]) -> int | None:
    """The column of the supervisors whose quota this header is, where one of them has several rows."""
    if not vocabulary.leaders(header):
        return None
    found = [c for c in columns if vocabulary.is_leader(table.headers[c])]
    found = [c for c in found if vocabulary.leaders(table.headers[c]) & vocabulary.leaders(header)] or found
    has_own = (
        sum(vocabulary.quota_kind(title) == vocabulary.quota_kind(header) for title in table.headers) > 1
    )
    shared = (c for c in found if has_own or len(table.different((c,))) < int((table.codes(c) != 0).sum()))
    return next(shared, None)


def take_groups(layout: Layout, section: str, side: Mapping[str, Any], names: Set[str] | None) -> None:
    """Take the column of each place's group, if there is use for one. `names` has the groups' own table."""
    table, found = layout.table, layout.facts
    quota = next((c for field, c in found.items() if re.match("group_.*_column", field)), None)
    if layout.kind == "pairs" and quota is not None:
        # Beside a pair, the supervisor is the partner, and the quota is theirs.
        layout.facts = {field.removeprefix("group_"): c for field, c in found.items()}
        return
    if "group_column" not in found and (quota is not None or names is not None):
        free = table.free()
        agreeing = [c for c in free if names and table.share([c], lambda x: fold(x) in names) > 0.5]
        titled = [
            c for c in free if vocabulary.is_leader(table.headers[c]) or fold(table.headers[c]) == "group"
        ]
        if quota is not None and (c := _leader(table, table.headers[quota], free)) is not None:
            titled = [c]
        best = [c for c in agreeing if c in titled] or titled or agreeing
        if len(best) == 1:
            found["group_column"] = best[0]
            table.used.add(best[0])
    if "group_capacity_column" in found and "capacity_column" not in found and "capacity" not in side:
        problem = f"{table.label(found['group_capacity_column'])} is shared by several places"
        advice: Advice = [
            say("give {} if each has one seat", Remedy("right", "capacity", 1)),
            Remedy("right", "capacity", "unlimited"),
        ]
        layout.ask("no-capacity", f"{problem}, and nothing gives their own seats", advice, "capacity_column")


def rule_columns(
    table: Sample, section: str, fixed: Mapping[str, Any], taken: Set[int | None]
) -> dict[str, int]:
    """The columns whose headers name a rule and whose cells fit it."""
    found: dict[str, list[int]] = {}
    for c, header in enumerate(table.headers if table.width < 500 else ()):
        field = f"{vocabulary.rule_hint(header)}_column"
        if c in taken or field in fixed or field not in SECTIONS[section] or table.knows(header):
            continue
        if field == "may_close_column":
            fits = section != "left" and not table.share([c], lambda x: numbers.yes_or_no(x) is None)
        else:
            # An empty veto may be left out at no cost, unless all who are not listed become acceptable.
            fits = _names_partners(table, c, all_of_them=field[0] == "f" and fixed.get("unlisted") != "last")
        if fits:
            found.setdefault(field, []).append(c)
    return {field: columns[0] for field, columns in found.items() if len(columns) == 1}


def _names_partners(table: Sample, c: int, all_of_them: bool) -> bool:
    known = table.known or table.folded(other for other in table.filled if other != c)
    cells = [cell for cell in table.different((c,)) if fold(cell) in known or not vocabulary.is_nobody(cell)]
    if cells and all(map(vocabulary.is_answer, cells)):
        return False
    named = [fold(cell) in known or all(fold(x) in known for x in pieces(cell)) for cell in cells]
    return bool(cells) and (all(named) if all_of_them and table.known else 2 * sum(named) >= len(named))
