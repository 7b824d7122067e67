"""The layout with names down and across."""

import re

from ..._base.words import quote
from ..._model.names import fold
from .. import vocabulary
from .hints import Hints
from .layout import BRACKETED, Layout
from .sample import Sample


def grid(table: Sample, hints: Hints) -> Layout | None:
    """Names down and across, with ranks or scores between them."""
    candidates = hints.candidates(table)
    if not table.headed:
        numbered = candidates if hints.titles else hints.after_the_name(candidates)
        first = hints.fixed.get("count_from", 1)
        return hints.layout("grid", table, {c: str(n) for n, c in enumerate(numbered, first)})
    bracketed = {c: found for c in candidates if (found := BRACKETED.fullmatch(table.headers[c]))}
    # A name may have brackets of its own.
    is_form = bool(bracketed) and not any(
        table.knows(x[0]) and not table.knows(x[2]) for x in bracketed.values()
    )
    if is_form:
        columns, caption, more = _of_a_form(table, hints, bracketed)
    else:
        columns, more = _under_names(table, hints, candidates), {}
        others = [c for c in table.filled if c not in columns]
        if hints.header is None and _is_data(table, others, columns):
            return None
        # The corner speaks for the cells only when there is no other column that it could be about.
        caption = table.headers[others[0]] if len(others) == 1 else ""
    if not hints.leaves_a_name(table, columns):
        return None
    # In a form's grid, most cells may say "Not interested".
    least = 0 if bracketed and table.known else 0.5
    if not (
        hints.kind or table.share(list(columns), table.is_grid_cell) > least or _is_wordy_grid(table, columns)
    ):
        return None
    if any(table.find(title) is not None for title in hints.titles):
        more["columns"] = list(map(table.key, columns))
    return hints.layout("grid", table, columns, caption=caption, more=more)


def _of_a_form(
    table: Sample, hints: Hints, bracketed: dict[int, re.Match[str]]
) -> tuple[dict[int, str], str, dict[str, list[str]]]:
    """For headers such as `Question [name]`: each column's name, the question, and the field for that."""
    questions = _likely_questions(table, bracketed)
    if len(questions) > 1 and not hints.titles:
        raise hints.which(table, [quote(question.strip()) for question in questions])
    columns = {c: x[2].strip() for c, x in bracketed.items() if x[1] in questions or not questions}
    more = {"question": list(dict.fromkeys(bracketed[c][1].strip() for c in columns))}
    if hints.titles:
        columns = {c: columns.get(c, table.headers[c]) for c in hints.candidates(table)}
    return columns, questions[0] if questions else "", more


def _likely_questions(table: Sample, bracketed: dict[int, re.Match[str]]) -> list[str]:
    """A form may have several grids. The one that ranks the other side has its names, and rather numbers."""
    questions = list({x[1]: 0 for x in bracketed.values() if table.knows(x[2]) or not table.known})
    for test in (table.is_grid_cell, table.is_number):
        if len(questions) > 1:
            fitting = {x[1] for c, x in bracketed.items() if table.share([c], test) > 0.5}
            questions = [question for question in questions if question in fitting] or questions
    return questions


def _under_names(table: Sample, hints: Hints, candidates: list[int]) -> dict[int, str]:
    """The columns of a grid whose headers are the names themselves."""
    columns = [c for c in candidates if hints.titles or _is_grid_column(table, c)]
    rest, first = sorted(set(candidates) - set(columns)), table.filled[0]
    are_names_elsewhere = any(table.share([c], table.knows) > 0.5 for c in rest)
    if (
        hints.name is None
        and not hints.titles
        and not (are_names_elsewhere and table.is_someone(table.headers[first]))
    ):
        columns = [c for c in columns if c != first]
    columns += [
        *_within(table, columns, rest),
        *_with_its_words(table, columns, [c for c in rest if c != first]),
    ]
    return {c: table.headers[c] for c in sorted(columns)}


def _within(table: Sample, columns: list[int], rest: list[int]) -> list[int]:
    """Grades and quotas stand beside a grid. A column within it is someone's, even if headed Max or Mark."""
    lowest, highest = min(columns, default=0), max(columns, default=0)
    return [c for c in rest if lowest < c < highest and table.share([c], table.is_number) > 0.5]


def _with_its_words(table: Sample, columns: list[int], rest: list[int]) -> list[int]:
    """A column with the same few words as the grid is part of it, whichever of them it has most."""
    words = {cell for cell in table.folded(columns[:50]) if not table.is_number(cell)}
    if table.known or not 0 < len(words) < 10:
        return []
    rest = [c for c in rest if not vocabulary.is_description(table.headers[c])]
    return [c for c in rest if table.share([c], lambda cell: fold(cell) in words) > 0.8]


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
