"""One test for each layout of preferences. Each gives the layout, or None if the table does not fit it."""

import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import combinations, groupby

from ..._base.words import listing, quote
from ..._model.names import fold
from .. import numbers, vocabulary
from ..apply.named import enclosure
from ..cells.sheet import Listed
from .hints import Hints
from .layout import BRACKETED, Layout, pieces
from .marks import between, marks, ranking_or_tie
from .sample import Sample

_WIDEST_PAIRS = 200
_NUMBERED = re.compile(r"(\D*)([0-9]{1,4})(\D*)")


def _is_someone(table: Sample, header: str) -> bool:
    return table.knows(header) and not vocabulary.is_description(header)


def _is_place(table: Sample, option: str) -> bool:
    """Whether an option such as "Option 2" is a name. The other form may have a "1st choice" too."""
    return table.knows(option) and not option.isdigit() and not vocabulary.is_rank(option)


def _names_someone(table: Sample, cell: str) -> bool:
    return table.knows(cell) or any(map(table.knows, pieces(cell)))


def choices(table: Sample, hints: Hints) -> Layout | None:
    """Columns headed "1st choice", "2nd choice" and so on."""
    candidates = [
        c for c in hints.candidates(table) if not vocabulary.is_aside(table.headers[c]) or hints.titles
    ]
    columns = {c: n for c in candidates if (n := vocabulary.choice_number(table.headers[c])) is not None}
    about = [found[2] for c in columns if (found := BRACKETED.fullmatch(table.headers[c]))]
    # "Rank the places [B2]" is about the place B2, and "Choices [2nd]" is not.
    is_grid = any(not vocabulary.is_ordinal(x) or _is_place(table, x) for x in about)
    is_grid |= bool(about) and all(x.isdecimal() and int(x[:9]) > 1 for x in about)
    is_grid |= any(map(table.knows, about)) and len(set(columns.values())) < len(columns)
    is_grid = is_grid and table.share(list(columns), table.is_grid_cell) > 0.5
    if hints.kind is None and (is_grid or table.share(list(columns), vocabulary.rank_in_cell) > 0.5):
        return None
    columns = columns or _numbered_columns(table, [c for c in candidates if c != table.filled[0]], hints)
    if hints.titles and (columns or hints.kind):
        # Named columns are all used, in the order given. Those of one question go by their numbers.
        is_question = len(hints.titles) == 1 and len(columns) == len(candidates)
        return _with_ties(
            hints.layout("choices", table, columns if is_question else hints.ranks(table)), hints
        )
    if not columns and hints.kind:
        columns = {c: n for n, c in enumerate(candidates if hints.name is not None else candidates[1:], 1)}
    # "Why is it your 1st choice?" stands beside the column that holds the choice.
    for _, alike in groupby(sorted(columns, key=columns.__getitem__), columns.copy().get):
        if len(rivals := list(alike)) > 1:
            shares = {c: table.share([c], table.knows) for c in rivals}
            for c in rivals if max(shares.values()) > 0.5 else ():
                if not shares[c]:
                    del columns[c]
    if not 0 < len(columns) < len(table.filled) + (hints.name == []):
        return None
    return _with_ties(hints.layout("choices", table, columns), hints)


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


def pairs(table: Sample, hints: Hints) -> Layout | None:
    """Two columns of names, and one of ranks or scores."""
    headers = table.headers
    if hints.kind is None and len(table.filled) > _WIDEST_PAIRS:
        return None
    candidates = [c for c in hints.candidates(table) if not BRACKETED.fullmatch(headers[c])]
    numeric = [c for c in candidates if table.share([c], table.is_number) > 0.5]
    values = [c for c in numeric if vocabulary.is_value(headers[c])]
    if not values and table.headed:
        # Words such as "yes" and "maybe", for which the user then gives ranks.
        worded = [c for c in candidates if table.share([c], table.is_grid_cell) > 0.8]
        values = [c for c in worded if c not in numeric and (vocabulary.is_value(headers[c]) or table.words)]
        values = [c for c in numeric if table.share([c], lambda x: fold(x) in table.words)] or values
    if not values and (hints.kind or not table.headed):
        worded = [c for c in numeric if table.share([c], lambda x: fold(x) in table.words)]
        values = (worded or numeric)[-1:] if "order" not in hints.fixed else []
    if not values and hints.kind and hints.titles:
        values = candidates[-1:]
    if not values and len(table.filled) == 3 and sum(map(vocabulary.is_label, headers)) == 2:
        # Words such as High and Low, which are then refused for what they are.
        values = [c for c in candidates if vocabulary.is_value(headers[c]) and table.known]
        values = [
            c for c in values if table.sample(c) and not table.share([c], partial(_names_someone, table))
        ]
    ends = [c for c in table.free() if c not in values and not vocabulary.quota_kind(headers[c])]
    ends = [c for c in ends if vocabulary.name_likeness(headers[c]) or not vocabulary.is_aside(headers[c])]
    if not (values or hints.kind) or len(ends) < 2:
        return None
    owner, partner = _ends_of_pairs(table, hints, ends)
    recurring = sum(fold(headers[c]) in table.likes((c,)) for c in (owner, partner, *values[:1]))
    if recurring > 1 and hints.header is None:
        return None
    if hints.kind is None:
        # Beside a grade, a second column of text is more often a ranking, or one column of a grid.
        is_grid = any(_is_someone(table, headers[c]) for c in ends)
        is_ranking = table.share([partner], lambda x: not table.knows(x) and re.search("[;>]", x)) > 0.5
        repeats = any(len(table.different((c,))) < (table.codes(c) != 0).sum() for c in (owner, partner))
        nouns = [vocabulary.plural(headers[c]) for c in (owner, partner)]
        if values[0] not in numeric and len(table.filled) > 3:
            repeats = len(table.different((owner,))) < len(table.data)
        labelled = all(vocabulary.is_label(headers[c]) for c in (owner, partner))
        labelled &= any(vocabulary.party(headers[c]) == 1 for c in (owner, partner))
        if (
            is_grid
            or is_ranking
            or not (labelled or repeats)
            or (partner in numeric and len(ends) > 2 and not labelled and not all(nouns))
        ):
            return None
    if len(values) > 1:
        own = [c for c in values if vocabulary.party(headers[c]) == int(hints.section != "left")]
        if len(own) != 1:
            raise hints.which(table, [table.label(c) for c in values])
        values = own
    table.used.update((owner, partner, *values))
    partners = table.select(hints.fixed.get("partner", ()), "partner") or [partner]
    layout = Layout("pairs", table, hints.names(table) or (owner,), dict.fromkeys(values, 1), tuple(partners))
    layout.caption, layout.facts = headers[values[0]] if values else "", hints.facts(table)
    if not values and "order" not in hints.fixed:
        advice = [hints.remedy("order", "rows"), hints.remedy("order", "tied")]
        layout.ask("which-order", "its pairs have no rank or score", advice, "order", "rows")
    return layout


def _ends_of_pairs(table: Sample, hints: Hints, ends: list[int]) -> tuple[int, int]:
    def suits(c: int) -> tuple[bool, int]:
        likeness = vocabulary.name_likeness(table.headers[c])
        # Small numbers, such as a year, agree with any table of quotas.
        is_idle = bool(table.headers[c]) and not likeness and table.share([c], table.is_number) > 0.5
        return table.share([c], table.knows) > 0.5 and not is_idle, likeness

    named = [c for c in hints.candidates(table) if c in ends and hints.titles]
    ranked = named + sorted((c for c in ends if c not in named), key=suits, reverse=True)
    first = table.require(hints.name[0], "name", hints.section) if hints.name else ranked[0]
    if partner := hints.fixed.get("partner"):
        second = table.require(partner[0], "partner")
        return (first if first != second else ranked[1]), second
    # Of "student id" and "student name", only one is an end of the pair.
    taken = vocabulary.party(table.headers[first])
    rest = [c for c in ranked if c != first]
    noun = vocabulary.plural(table.headers[first])
    rest.sort(key=lambda c: noun is not None and vocabulary.plural(table.headers[c]) == noun)
    second = next((c for c in rest if taken is None or vocabulary.party(table.headers[c]) != taken), rest[0])
    return (first, second) if hints.name or first < second else (second, first)


def grid(table: Sample, hints: Hints) -> Layout | None:
    """Names down and across, with ranks or scores between them."""
    candidates, headers = hints.candidates(table), table.headers
    more: dict[str, list[str]] = {}
    if not table.headed:
        numbered = candidates if hints.name is not None or hints.titles else candidates[1:]
        first = hints.fixed.get("count_from", 1)
        return hints.layout("grid", table, {c: str(n) for n, c in enumerate(numbered, first)})
    bracketed = {c: found for c in candidates if (found := BRACKETED.fullmatch(headers[c]))}
    if bracketed and not any(table.knows(x[0]) and not table.knows(x[2]) for x in bracketed.values()):
        # A form may have several grids. The one that ranks the other side is the one with its names.
        captions = list({x[1]: 0 for x in bracketed.values() if table.knows(x[2]) or not table.known})
        for test in (table.is_grid_cell, table.is_number) if len(captions) > 1 else ():
            fitting = {x[1] for c, x in bracketed.items() if table.share([c], test) > 0.5}
            captions = [caption for caption in captions if caption in fitting] or captions
        if len(captions) > 1 and not hints.titles:
            raise hints.which(table, [quote(caption.strip()) for caption in captions])
        columns = {c: x[2].strip() for c, x in bracketed.items() if x[1] in captions or not captions}
        caption = captions[0] if captions else ""
        more["question"] = list(dict.fromkeys(bracketed[c][1].strip() for c in columns))
        if hints.titles:
            columns = {c: columns.get(c, headers[c]) for c in candidates}
    else:
        columns = {c: headers[c] for c in candidates if hints.titles or _is_grid_column(table, c)}
        first = table.filled[0]
        named_elsewhere = any(c not in columns and table.share([c], table.knows) > 0.5 for c in candidates)
        if not (
            hints.name is not None or hints.titles or (named_elsewhere and _is_someone(table, headers[first]))
        ):
            columns.pop(first, None)
        # Grades and quotas stand beside a grid. A column within it is someone's, even if headed Max or Mark.
        lowest, highest = min(columns, default=0), max(columns, default=0)
        within = [c for c in candidates if lowest < c < highest and c not in columns]
        more_columns = [c for c in within if table.share([c], table.is_number) > 0.5]
        # A column with the same few words as the grid is part of it, whichever of them it has most.
        if 0 < len(words := {x for x in table.folded(list(columns)[:50]) if not table.is_number(x)}) < 10:
            rest = (c for c in candidates if c != first and not vocabulary.is_description(headers[c]))
            rest = (c for c in rest if c not in columns and not table.known)
            more_columns += (c for c in rest if table.share([c], lambda x: fold(x) in words) > 0.8)
        columns = {c: headers[c] for c in sorted({*columns, *more_columns})}
        if hints.header is None and _is_data(table, [c for c in table.filled if c not in columns], columns):
            return None
        # The corner speaks for the cells only when there is no other column that it could be about.
        others = [headers[c] for c in table.filled if c not in columns]
        caption = others[0] if len(others) == 1 else ""
    # In a form's grid, most cells may say "Not interested".
    least = 0 if bracketed and table.known else 0.5
    if not 0 < len(columns) < len(table.filled) + (hints.name == []):
        return None
    is_grid = hints.kind or table.share(list(columns), table.is_grid_cell) > least
    if not (is_grid or _is_wordy_grid(table, columns)):
        return None
    if hints.titles and any(table.find(title) is not None for title in hints.titles):
        more["columns"] = list(map(table.key, columns))
    return hints.layout("grid", table, columns, caption=caption, more=more)


def _is_data(table: Sample, others: list[int], columns: dict[int, str]) -> bool:
    """Whether the top row is someone's list beside a number or two, so that there is no header."""
    if not all(map(table.is_number, columns.values())) or len(others) < 2:
        return False
    titles = [table.headers[c] for c in others]
    if not table.folded(others[1:50]).isdisjoint(map(fold, titles[1:])):
        return True
    return len(columns) < len(others) and not any(map(vocabulary.is_noun, titles))


def _is_wordy_grid(table: Sample, columns: dict[int, str]) -> bool:
    """Whether the headers are names, over cells that are empty or have a few words that are not."""
    cells = table.folded(list(columns)[:50])
    is_form = any(BRACKETED.fullmatch(table.headers[c]) for c in columns) and bool(cells)
    if not (all(map(table.knows, columns.values())) or (is_form and not table.known)) or len(columns) < 2:
        return False
    corner = table.headers[table.filled[0]]
    return (
        len(cells) < 10
        and cells.isdisjoint(table.known)
        and (not table.knows(corner) or vocabulary.is_noun(corner))
    )


def _is_grid_column(table: Sample, c: int) -> bool:
    if vocabulary.is_description(table.headers[c]):
        return False
    if table.knows(table.headers[c]):
        return True
    if table.known and vocabulary.is_measure(table.headers[c]):
        return False
    return table.share([c], table.is_grid_cell) > 0.5 or not (
        table.sample(c) or table.known or vocabulary.is_aside(table.headers[c])
    )


def ranking(table: Sample, hints: Hints) -> Layout | None:
    """A column whose cells each hold a whole list; or several, if the user names them."""
    candidates, headers = hints.candidates(table), table.headers
    listed = [c for c in candidates[:50] if any(type(cell) is Listed for cell in table.sample(c))]
    if hints.kind is None and not listed and not table.headed and len(table.filled) > 2:
        return None

    def fit(c: int) -> float:
        if table.known:
            return table.share([c], partial(_names_someone, table))
        says_so = vocabulary.is_ranking(headers[c]) or vocabulary.is_ordered(headers[c]) is False
        return float(says_so or len(table.filled) == 2 or table.share([c], enclosure) > 0.8)

    columns = [c for c in candidates if c != table.filled[0] or vocabulary.is_ranking(headers[c])]
    if hints.kind is None:
        columns = listed or [
            c for c in columns if not vocabulary.is_aside(headers[c]) and between(table, [c]) and fit(c) > 0.5
        ]
    if hints.kind is not None and hints.titles:
        columns = candidates
    else:
        columns = [c for c in columns if vocabulary.is_ranking(headers[c])] or columns
        if hints.kind is not None and columns:
            columns = [max(reversed(columns), key=lambda c: (fit(c), bool(between(table, [c]))))]
    if not columns:
        return None
    if table.headed and hints.header is None and not (listed or hints.titles):
        top = [piece for c in columns for piece in pieces(table.sheet.cell(table.head, c))]
        is_data = any(_is_someone(table, piece) for piece in top)
        below = {fold(x) for c in columns for cell in table.sample(c)[:50] for x in pieces(cell)}
        is_data |= 2 * sum(fold(piece) in below for piece in top) >= len(top) > 0
        if is_data or not (
            table.known or any(map(vocabulary.is_noun, headers)) or any(map(vocabulary.is_label, headers))
        ):
            return None
    if hints.kind is None and hints.titles and len(candidates) > 1:
        # Several named columns are choices, in which several names are a tie.
        return None
    if len(columns) > 1 and hints.kind is None:
        raise hints.which(table, [table.label(c) for c in columns])
    ranks = hints.ranks(table) or {columns[0]: 1}
    layout = hints.layout(hints.kind or "ranking", table, ranks, more={} if listed else marks(table, columns))
    if hints.kind is None and not listed:
        _take_order(layout, hints, columns[0])
    return layout


def _take_order(layout: Layout, hints: Hints, c: int) -> None:
    """Whether the names in a cell are a ranking or ticked boxes. Only the header, or ">", can say."""
    table, header = layout.table, layout.table.headers[c]
    said = vocabulary.is_ordered(header)
    if said and not vocabulary.says_order(header):
        # Ticked boxes always stand in the order of the form.
        steps = {step for cell in table.sample(c) for step in combinations(pieces(cell)[:20], 2)}
        said = any((b, a) in steps for a, b in steps) or layout.more["split"] != "," or None
    if said is False:
        layout.kind = "ticked"
    elif said is None and layout.more["split"] != ">" and "enclosed" not in layout.more:
        advice = ranking_or_tie(hints.section)
        layout.ask(
            "which-order",
            f"{table.label(c)} does not say whether its names are in order",
            advice,
            "layout",
            "ranking",
        )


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

    def holds_choices(c: int) -> bool:
        header = table.headers[c]
        if hints.titles or not header or vocabulary.is_ranking(header):
            return True
        if vocabulary.is_not_a_choice(header):
            return False
        if table.known:
            return table.share([c], table.knows) > 0 and not vocabulary.is_aside(header)
        return not vocabulary.is_description(header) or vocabulary.party(header) == 1

    layout.columns = {c: n for n, c in enumerate(filter(holds_choices, hints.candidates(table)), 1)}
    table.used.update(layout.columns)
    if hints.titles:
        layout.kind, layout.columns = hints.kind or "choices", hints.ranks(table)
        return _with_ties(layout, hints) if layout.columns else None
    if table.headed and not layout.columns:
        layout.kind = "quotas"
        return layout if layout.facts else None
    if not table.headed and hints.kind is None:
        _ask_about_numbers(layout, hints)
    titled = [c for c in layout.columns if table.headers[c]]
    labels = listing([table.label(c) for c in titled])
    stems = {re.sub(r"\b[a-z]$|[0-9]+", "", table.headers[c].lower()) for c in titled}
    if len(stems) > 1 and hints.kind is None:
        problem = f"it is not clear which of {labels} are choices, and in what order"
        layout.ask("which-column", problem, (), "columns", table.keys(list(layout.columns)))
    return layout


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
    return is_labelled and not any(_is_someone(table, header) for header in table.headers)


#: In the order in which they are tried. Ids look like ranks, so what a header announces goes first.
RECOGNISERS: dict[str, Callable[[Sample, Hints], Layout | None]] = {
    "choices": choices,
    "pairs": pairs,
    "grid": grid,
    "ranking": ranking,
    "lists": lists,
}
