"""Finding where a table of preferences starts, and which layout it has."""

from collections.abc import Iterator, Set

from ..._base.errors import InputError
from ..._base.messages import say
from ..._base.words import quote
from ..._model.names import fold
from .. import numbers, vocabulary
from ..cells.sheet import Listed, Sheet, folded
from .choices import choices, lists
from .grid import grid
from .hints import Hints
from .layout import BRACKETED, MOST_TITLE_ROWS, Layout
from .pairs import pairs
from .pieces import pieces
from .ranking import ranking
from .sample import Sample, parted, survey_header

#: Each gives the layout, or None if the table does not fit it. They are tried in this order: ids look like
#: ranks, so what a header announces goes first.
_RECOGNISERS = {"choices": choices, "pairs": pairs, "grid": grid, "ranking": ranking, "lists": lists}


def mentions(sheet: Sheet, *, of_quotas: bool = False) -> set[str]:
    """Every name that the sheet may declare, folded. Lone cells at the top may be a shared title."""
    top, end = sheet.start[sheet.top : sheet.top + 2]
    row, found = sheet.rows[sheet.top], sheet.likes(sheet.codes[end:])
    # The other tables may have the same word over their column of names.
    titles = [cell for cell in row[1:8] if fold(cell) not in found]
    is_header = any(vocabulary.choice_number(x) and "[" not in x for x in titles)
    is_header |= any(vocabulary.quota_hint(x) for x in titles) and of_quotas
    is_header |= (
        of_quotas and vocabulary.is_noun(row[0]) and not any(map(numbers.number, row)) and bool(titles)
    )
    is_header |= len(row) < 6 and fold(row[-1]) in ("rank", "score", "rating", "preference", "bid")
    if not is_header:
        found.update(map(sheet.folded.__getitem__, sheet.codes[top:end].tolist()))
    heads = sheet.spell(sheet.distinct(sheet.codes[: sheet.start[min(MOST_TITLE_ROWS, len(sheet.rows))]]))
    options = [x[2] for cell in heads if "[" in cell and (x := BRACKETED.fullmatch(cell))]
    is_qualtrics = survey_header(sheet) == "qualtrics"
    dashed = (x for cell in (sheet.rows[1] if is_qualtrics else row) if (x := parted(cell)))
    options += (x[3] for x in dashed if is_qualtrics or x[2] == "->" or vocabulary.is_ranking(x[1]))
    if Listed in sheet.kinds:
        options += (name for cell in sheet.texts if type(cell) is Listed for name in pieces(cell))
    found.update(folded(options))
    found.discard("")
    return found


def detect(sheet: Sheet, known: Set[str], hints: Hints) -> Layout:
    """The layout of one side's table. `known` holds the folded cells of the other tables."""
    top = sheet.skipping(hints.skip or 0)
    if top == len(sheet.rows):
        raise sheet.no_rows()
    asked = "ranking" if hints.kind == "ticked" else hints.kind
    errors: list[InputError] = []
    tables: list[Sample] = []
    for table in _headed(sheet, top, known, hints, errors):
        tables.append(table)
        for kind in [asked] if asked else _RECOGNISERS:
            if layout := _RECOGNISERS[kind](hints.prepare(table), hints):
                return layout
    if errors and not tables:
        raise errors[0]

    is_lettered = not tables or all(
        tables[0].find(x) is None or x not in tables[0].titles for x in hints.titles
    )
    if not hints.header and (is_lettered or hints.header is False):
        first = top if hints.skip is not None else _past_titles(sheet, known, hints)
        tables.append(table := Sample(sheet, first, False, known, hints.fixed))
        if not len(table.data):
            raise sheet.no_rows()
        for kind in _without_a_header(table, hints, asked):
            if layout := _RECOGNISERS[kind](hints.prepare(table), hints):
                return layout
    if not hints.ranks(tables[0]):
        tables[0].select(hints.titles, "columns", hints.section)
    problem = f"this table is not laid out as {asked}" if asked else "its layout was not recognised"
    raise InputError(sheet.fault("which-layout", problem, field="layout"))


def _without_a_header(table: Sample, hints: Hints, asked: str | None) -> list[str]:
    """The layouts to try. A grid or choices are taken to have a header, unless the user says otherwise."""
    if asked:
        needs_header = asked == "grid" or (asked == "choices" and not hints.titles)
        return [asked] if hints.header is False or not needs_header else []
    names_recur = 4 * len(table.different((table.filled[0],))) <= 3 * len(table.data)
    return ["pairs", "ranking", "lists"] if len(table.filled) == 3 and names_recur else ["ranking", "lists"]


def _headed(
    sheet: Sheet, top: int, known: Set[str], hints: Hints, errors: list[InputError]
) -> Iterator[Sample]:
    """The table under each row that may be its header, and has the columns that filters name."""
    survey = None if hints.skip else survey_header(sheet)
    if hints.header is False:
        return
    if hints.header not in (None, True) or (survey and hints.header is None):
        yield Sample(sheet, top, hints.header or survey or True, known, hints.fixed)
        return
    rows = _possible_headers(sheet, top, known, hints)
    for r in rows or [top if hints.skip is not None else sheet.top] * bool(hints.header):
        try:
            is_short = hints.header is None and _lacks_corner(sheet, r, known)
            yield Sample(sheet, r, "short" if is_short else True, known, hints.fixed)
        except InputError as error:
            errors.append(error)


def _lacks_corner(sheet: Sheet, r: int, known: Set[str]) -> bool:
    """Whether the row is all names, over rows of a name and as many numbers. R writes its tables so."""
    top, *below = sheet.rows[r : r + 20]
    cells = [cell for row in below for cell in row[1:200] if not vocabulary.is_blank(cell)]
    return (
        max(map(len, below), default=0) == len(top) + 1
        and all(_knows(cell, known) and numbers.number(cell) is None for cell in top[:200])
        and all(numbers.number(cell) is not None for cell in cells)
    )


def _knows(cell: str, known: Set[str]) -> bool:
    return fold(cell) in known and not vocabulary.is_description(cell)


def _possible_headers(sheet: Sheet, top: int, known: Set[str], hints: Hints) -> list[int]:
    """The rows of several cells that come before anything that is plainly data."""
    found = []
    for r in range(top, min(top + (MOST_TITLE_ROWS if hints.skip is None else 1), len(sheet.rows))):
        row = sheet.rows[r]
        if row[0] and sum(map(bool, row)) < 2:
            continue
        lists_someone = any(_knows(piece, known) for cell in row[1:200] for piece in (cell, *pieces(cell)))
        starts_as_data = numbers.number(row[0]) is not None or (_knows(row[0], known) and lists_someone)
        # The names of a grid may stand in its last column, so that its header starts with someone too.
        if starts_as_data and not (
            hints.kind in ("grid", "choices") or _heads_numbers(sheet, r) or _lacks_corner(sheet, r, known)
        ):
            break
        found.append(r)
        if (lists_someone or not known) and not any(map(vocabulary.is_label, _cells_below(sheet, r))):
            break
    return found


def _cells_below(sheet: Sheet, r: int) -> list[str]:
    return [cell for row in sheet.rows[r + 1 : r + 4] for cell in row[:6] if len(cell) < 30]


def _heads_numbers(sheet: Sheet, r: int) -> bool:
    below = [cell for cell in sheet.column(0, range(r + 1, min(r + 50, len(sheet.rows)))) if cell]
    is_text = numbers.number(sheet.rows[r][0]) is None
    return is_text and bool(below) and all(numbers.rank_or_score(cell) is not None for cell in below)


def _past_titles(sheet: Sheet, known: Set[str], hints: Hints) -> int:
    """The first data row of a table without a header. A lone cell there may be a title or a participant."""
    lone = 0
    for r in range(len(sheet.rows) - 1):
        row = sheet.rows[r]
        cell = max(row)
        is_id = " " not in cell and any(map(str.isdigit, cell))
        if sum(map(bool, row)) > 1 or _knows(cell, known) or is_id:
            break
        if (
            sheet.numbers[r + 1] > sheet.numbers[r] + 1
            or cell.startswith("#")
            or not any(map(str.isalnum, cell))
        ):
            lone = r + 1
        elif sum(map(bool, sheet.rows[r + 1])) > 1 or _knows(max(sheet.rows[r + 1]), known):
            problem = f"{quote(max(sheet.rows[lone]))} could be a title, or someone who lists nobody"
            last, before = int(sheet.numbers[r]), int(sheet.numbers[lone]) - 1
            advice = [
                say("give {} to skip it", hints.remedy("skip", last)),
                say("give {} to keep it", hints.remedy("skip", before)),
            ]
            raise InputError(sheet.fault("which-header", problem, advice, lone, field="skip"))
    return lone
