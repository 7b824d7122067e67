"""The layouts with a name in each cell: columns of choices, and a list along each row."""

import re
from collections import Counter
from itertools import groupby

from ..._base.words import listing
from ..._model.names import fold
from .. import numbers, vocabulary
from ..cells.sheet import Listed
from .hints import Hints
from .layout import BRACKETED, Layout
from .pieces import pieces
from .sample import Sample

_NUMBERED = re.compile(r"(\D*)([0-9]{1,4})(\D*)")


def choices(table: Sample, hints: Hints) -> Layout | None:
    """Columns headed "1st choice", "2nd choice" and so on."""
    candidates = [
        c for c in hints.candidates(table) if hints.titles or not vocabulary.is_aside(table.headers[c])
    ]
    columns = {c: n for c in candidates if (n := vocabulary.choice_number(table.headers[c])) is not None}
    if hints.kind is None and _hold_ranks(table, columns):
        return None
    columns = columns or _numbered_columns(table, [c for c in candidates if c != table.filled[0]], hints)
    if hints.titles and (columns or hints.kind):
        # Named columns are all used, in the order given. Those of one question go by their numbers.
        is_question = len(hints.titles) == 1 and len(columns) == len(candidates)
        return _with_ties(
            hints.layout("choices", table, columns if is_question else hints.ranks(table)), hints
        )
    if not columns and hints.kind:
        columns = {c: n for n, c in enumerate(hints.after_the_name(candidates), 1)}
    columns = _without_reasons(table, columns)
    if not hints.leaves_a_name(table, columns):
        return None
    return _with_ties(hints.layout("choices", table, columns), hints)


def _hold_ranks(table: Sample, columns: dict[int, int]) -> bool:
    """Whether columns that are headed like choices are a grid after all."""
    if table.share(list(columns), vocabulary.rank_in_cell) > 0.5:
        return True
    return _are_about_places(table, columns) and table.share(list(columns), table.is_grid_cell) > 0.5


def _are_about_places(table: Sample, columns: dict[int, int]) -> bool:
    """ "Rank the places [B2]" is about the place B2, and "Choices [2nd]" is not."""
    options = [found[2] for c in columns if (found := BRACKETED.fullmatch(table.headers[c]))]
    for option in options:
        # "Option 2" may be a name, but the other form may have a "1st choice" too.
        is_place = table.knows(option) and not option.isdigit() and not vocabulary.is_rank(option)
        if is_place or not vocabulary.is_ordinal(option):
            return True
    lack_a_first = bool(options) and all(x.isdecimal() and int(x[:9]) > 1 for x in options)
    share_a_number = len(set(columns.values())) < len(columns)
    return lack_a_first or (share_a_number and any(map(table.knows, options)))


def _without_reasons(table: Sample, columns: dict[int, int]) -> dict[int, int]:
    """ "Why is it your 1st choice?" stands beside the column that holds the choice."""
    reasons: list[int] = []
    for _, alike in groupby(sorted(columns, key=columns.__getitem__), columns.get):
        if len(rivals := list(alike)) > 1:
            shares = {c: table.share([c], table.knows) for c in rivals}
            if max(shares.values()) > 0.5:
                reasons += (c for c in rivals if not shares[c])
    return {c: number for c, number in columns.items() if c not in reasons}


def _with_ties(layout: Layout, hints: Hints) -> Layout:
    """Where a table of the other side shows that some cells hold several names, they are split as a tie."""
    table = layout.table
    cells = {cell for c in list(layout.columns)[:50] for cell in table.sample(c) if not table.knows(cell)}
    several = [x for x in cells if type(x) is not Listed and all(map(table.knows, pieces(x) or [x]))]
    signs = [sign for sign in ";\n|," if any(sign in cell for cell in several)]
    if len(signs) == 1 and "split" not in hints.fixed and layout.kind == "choices":
        layout.more["split"] = signs[0]
    return layout


def _numbered_columns(table: Sample, candidates: list[int], hints: Hints) -> dict[int, int]:
    """Columns headed 1, 2, 3, or "Project 1", "Project 2", that hold names."""
    stems = {c: x for c in candidates if (x := _NUMBERED.fullmatch(table.headers[c]))}
    commonest = Counter(fold(found[1]) for found in stems.values()).most_common(1)
    columns = {c: int(found[2]) for c, found in stems.items() if fold(found[1]) == commonest[0][0]}
    if hints.kind is not None:
        return columns
    if (
        list(columns.values()) not in (list(range(first, len(columns) + first)) for first in (0, 1))
        or table.share(list(columns), table.is_number) > 0.5
        or not table.share(list(columns), table.knows if table.known else bool)
    ):
        return {}
    # A first row that lists "P1" and then "P2" is no header.
    cells = table.folded(list(columns)[:50])
    is_data = any(fold(table.headers[c]) in cells for c in columns)
    if len(columns) == 1 and not table.known:
        is_data |= all((x := _NUMBERED.fullmatch(cell)) and x[1] == commonest[0][0] for cell in cells)
    return {} if is_data else columns


def lists(table: Sample, hints: Hints) -> Layout | None:
    """A name and then its choices, under no header or under one that says little."""
    if not table.headed:
        names = hints.names(table)
        layout = Layout("lists", table, tuple(table.free()[:1]) if names is None else names)
        table.used.update(layout.names)
        layout.facts = hints.facts(table)
    elif _is_header(table, hints):
        layout = hints.layout("lists", table, {})
    else:
        return None
    columns = [c for c in hints.candidates(table) if hints.titles or _holds_choices(table, c)]
    layout.columns = {c: n for n, c in enumerate(columns, 1)}
    table.used.update(columns)
    if hints.titles:
        layout.kind, layout.columns = hints.kind or "choices", hints.ranks(table)
        return _with_ties(layout, hints) if layout.columns else None
    if table.headed and not columns:
        layout.kind = "quotas"
        return layout if layout.facts else None
    if hints.kind is None and table.headed:
        _ask_about_headers(layout)
    elif hints.kind is None:
        _ask_about_numbers(layout, hints)
    return layout


def _holds_choices(table: Sample, c: int) -> bool:
    header = table.headers[c]
    if not header or vocabulary.is_ranking(header):
        return True
    if vocabulary.is_not_a_choice(header):
        return False
    if table.known:
        return table.share([c], table.knows) > 0 and not vocabulary.is_aside(header)
    return not vocabulary.is_description(header) or vocabulary.party(header) == 1


def _ask_about_headers(layout: Layout) -> None:
    """Only headers such as "Wish A" and "Wish B" show that their columns are in order."""
    table = layout.table
    titled = [c for c in layout.columns if table.headers[c]]
    if len({re.sub(r"\b[a-z]$|[0-9]+", "", table.headers[c].lower()) for c in titled}) > 1:
        labels = listing([table.label(c) for c in titled])
        problem = f"it is not clear which of {labels} are choices, and in what order"
        layout.ask("which-column", problem, (), "columns", table.keys(list(layout.columns)))


def _ask_about_numbers(layout: Layout, hints: Hints) -> None:
    """Without a header, a column of numbers among columns of names may be a quota or a grade."""
    table, columns = layout.table, list(layout.columns)
    numeric = [c for c in columns[:50] if table.share([c], lambda x: numbers.number(x) is None) == 0]
    numeric = [c for c in numeric if 2 * len(table.sample(c)) > min(len(table.data), 200) > 1]
    named = [c for c in columns if c not in numeric]
    if len(numeric) in (1, 2) and named and not table.share(named, numbers.number):
        if len(table.data) < 6 and table.share(numeric, table.knows) == 1:
            return
        layout.columns = {c: n for n, c in enumerate(named, 1)}
        table.used.difference_update(numeric)
        key = table.key(numeric[0])
        advice = [hints.remedy("capacity_column", key)]
        if hints.section == "left":
            advice.insert(0, hints.remedy("priority", key))
        problem = f"{table.label(numeric[0])} has numbers, and the other columns names"
        layout.ask("which-column", problem, advice, "columns", table.keys(named))


def _is_header(table: Sample, hints: Hints) -> bool:
    titles = (*hints.titles, *(hints.name or ()))
    if hints.header or any(len(title) > 2 and title in table.titles for title in titles):
        return True
    is_labelled = any(map(vocabulary.is_label, table.headers)) or vocabulary.is_noun(table.headers[0])
    return is_labelled and not any(table.is_someone(header) for header in table.headers)
