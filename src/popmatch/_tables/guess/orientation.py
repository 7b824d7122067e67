"""Which way a grid, or a table of pairs, runs, and whether its low or high numbers are best."""

from collections.abc import Mapping, Sequence, Set

from ..._base.messages import Remedy
from ..._model.graph import SIDES
from .. import numbers, vocabulary
from ..recipe.fields import Fields
from .layout import Layout, union


def declared_names(layouts: Mapping[str, Layout], s: int, down: Mapping[int, int]) -> Set[str]:
    """The folded names that side `s`'s own tables declare, as far as `down` says which way they run."""
    names: list[Set[str]] = []
    for layout in filter(None, map(layouts.get, (SIDES[s], f"{SIDES[s]}_quotas"))):
        if not layout.has_numbers:
            names.append(layout.first_names())
        elif s in down:
            names.append(layout.axes()[down[s] != s])
    return union(names)


def take_rows(layouts: Mapping[str, Layout], fixed: Fields) -> dict[int, int]:
    """For each side that has a table of numbers, the side whose names run down its first column."""
    tables = {
        s: layouts[side] for s, side in enumerate(SIDES) if side in layouts and layouts[side].has_numbers
    }
    down = {s: SIDES.index(fixed[SIDES[s]]["rows"]) for s in tables if "rows" in fixed[SIDES[s]]}
    for s, layout in tables.items():
        if s not in down:
            evidence = [declared_names(layouts, t, down) for t in (0, 1)]
            if 1 - s in down:
                evidence[s] = union([evidence[s], tables[1 - s].axes()[down[1 - s] != s]])
            if (found := first_column_side(layout, s, evidence)) is None:
                advice = [Remedy(SIDES[s], "rows", side) for side in (SIDES[s], SIDES[1 - s])]
                layout.ask(
                    "which-side",
                    "the names do not show whose are down the first column",
                    advice,
                    "rows",
                    SIDES[s],
                )
                continue
            down[s] = found
        if layout.kind == "pairs":
            _take_quotas_of_partner(layout, down[s], fixed[SIDES[s]], s)
        layout.more["rows"] = SIDES[down[s]]
    return down


def _take_quotas_of_partner(layout: Layout, first: int, fixed: Mapping[str, object], s: int) -> None:
    """Beside a pair, a quota is for the party that its header names. Else only critical is the left's."""
    table, of_partner = layout.table, []
    for field, c in layout.facts.items():
        is_quota = field in ("capacity_column", "minimum_column", "critical_column")
        party = s if field in fixed else vocabulary.party(table.headers[c]) if is_quota else None
        if party is None:
            party = int(field != "critical_column") if is_quota else int(field[0] in "gm" or s)
        if party != first:
            of_partner.append(table.key(c))
    if of_partner:
        layout.more["of_partner"] = of_partner


def first_column_side(layout: Layout, s: int, evidence: Sequence[Set[str]]) -> int | None:
    down, across = layout.axes()
    fits = [_overlap(down, evidence[t]) + _overlap(across, evidence[1 - t]) for t in (0, 1)]
    # Ids that both sides use fit either way, and then only a complete fit tells.
    exact = [down == evidence[t] or across == evidence[1 - t] for t in (0, 1)]
    if exact[0] != exact[1] and layout.kind == "grid":
        return int(exact[1])
    if abs(fits[0] - fits[1]) > 0.5 * max(fits):
        return int(fits[1] > fits[0])

    headers = layout.table.headers
    party = vocabulary.party(headers[layout.names[0]]) if layout.names else None
    if layout.kind == "pairs":
        # A column "student" beside a column "project" is the left. Otherwise the list's owner is first.
        return party if party is not None and vocabulary.party(headers[layout.partner[0]]) == 1 - party else s
    if all(vocabulary.party(name) == 1 - s for name in layout.table.different(layout.names)[:20] or [""]):
        return None
    return s if party in (None, s) and not any(fits) and down != across else None


def take_directions(layouts: Mapping[str, Layout], fixed: Fields, cells: str | None) -> None:
    """For each table of numbers, whether they are ranks or scores. `cells` is said of all of them."""
    tables = {key: x for key, x in layouts.items() if x.has_numbers and x.columns and key != "eligible"}
    spelled = {key: x.table.share(list(x.columns), _is_spelled_rank) > 0.5 for key, x in tables.items()}
    stated = {key: "ranks" if spelled[key] else _stated_direction(x) for key, x in tables.items()}
    for section, layout in tables.items():
        # --cells is for the tables that do not say, and overrides the headers only if all of them do.
        general = None if stated[section] and (None in stated.values() or spelled[section]) else cells
        direction = fixed[section].get("cells") or general
        # Words are given their ranks, whatever the header says, and an empty grid has no direction.
        if not layout.table.share(list(layout.columns), _is_figure) and not _has_figures(layout):
            direction = direction or "ranks"
        if direction := direction or stated[section]:
            layout.more["cells"] = direction
        else:
            advice = [Remedy(section, "cells", "ranks"), Remedy(section, "cells", "scores")]
            layout.ask(
                "which-order",
                "it does not say whether a low or a high number is best",
                advice,
                "cells",
                "ranks",
            )


def _is_figure(cell: str) -> bool:
    return numbers.value(cell, "scores") is not None


def _has_figures(layout: Layout) -> bool:
    sheet = layout.table.sheet
    return any(map(_is_figure, sheet.spell(sheet.distinct(layout.table.cells(list(layout.columns)).code))))


def _is_spelled_rank(cell: str) -> bool:
    return numbers.number(cell) is None and numbers.rank_or_score(cell) is not None


def _stated_direction(layout: Layout) -> str | None:
    stated, columns = vocabulary.direction(layout.caption), list(layout.columns)
    # Under "Rank these", a cell "5 - Best" says the opposite, and 0.75 is no rank.
    has_labels = layout.table.share(columns, lambda cell: numbers.labelled(cell) is not None)
    has_fractions = layout.table.share(columns, lambda cell: 0 < (numbers.number(cell) or 0) < 1)
    return None if has_labels or (has_fractions and stated == "ranks") else stated


def _overlap(some: Set[str], others: Set[str]) -> float:
    shared = len(some & others)
    return shared / (len(some) + len(others) - shared) if shared else 0
