"""The layouts with a whole list in one cell: a ranking, or ticked boxes."""

from itertools import combinations

from ..._model.names import fold
from .. import vocabulary
from ..apply.named import enclosure
from ..cells.sheet import Listed
from .hints import Hints
from .layout import Layout
from .marks import between, marks, ranking_or_tie
from .pieces import pieces
from .sample import Sample


def ranking(table: Sample, hints: Hints) -> Layout | None:
    """A column whose cells each hold a whole list; or several, if the user names them."""
    candidates = hints.candidates(table)
    # A frame may hold lists as they are.
    listed = [c for c in candidates[:50] if any(type(cell) is Listed for cell in table.sample(c))]
    columns = _as_asked(table, hints, candidates) if hints.kind else _unasked(table, candidates, listed)
    if not columns:
        return None
    if (
        table.headed
        and hints.header is None
        and not (listed or hints.titles)
        and not _is_header(table, columns)
    ):
        return None
    if hints.kind is None and hints.titles and len(candidates) > 1:
        # Several named columns are choices, in which several names are a tie.
        return None
    if hints.kind is None and len(columns) > 1:
        raise hints.which(table, [table.label(c) for c in columns])
    more = {} if listed else marks(table, columns)
    layout = hints.layout(hints.kind or "ranking", table, hints.ranks(table) or {columns[0]: 1}, more=more)
    if hints.kind is None and not listed:
        _take_order(layout, hints, columns[0])
    return layout


def _as_asked(table: Sample, hints: Hints, candidates: list[int]) -> list[int]:
    """Where the layout is given: the columns that are named, or else the one that fits best."""
    if hints.titles:
        return candidates
    columns = _titled_first(table, _past_the_name(table, candidates))
    return sorted(columns, key=lambda c: (_fit(table, c), bool(between(table, [c]))))[-1:]


def _unasked(table: Sample, candidates: list[int], listed: list[int]) -> list[int]:
    """The columns whose cells have marks between known names. Without a header there can be only one."""
    if listed or (not table.headed and len(table.filled) > 2):
        return _titled_first(table, listed)
    columns = [c for c in _past_the_name(table, candidates) if not vocabulary.is_aside(table.headers[c])]
    return _titled_first(table, [c for c in columns if between(table, [c]) and _fit(table, c) > 0.5])


def _past_the_name(table: Sample, candidates: list[int]) -> list[int]:
    return [c for c in candidates if c != table.filled[0] or vocabulary.is_ranking(table.headers[c])]


def _titled_first(table: Sample, columns: list[int]) -> list[int]:
    return [c for c in columns if vocabulary.is_ranking(table.headers[c])] or columns


def _fit(table: Sample, c: int) -> float:
    """The share of cells that name someone. With no other table, whether anything else speaks for lists."""
    if table.known:
        return table.share([c], table.names_someone)
    says_so = vocabulary.is_ranking(table.headers[c]) or vocabulary.is_ordered(table.headers[c]) is False
    return float(says_so or len(table.filled) == 2 or table.share([c], enclosure) > 0.8)


def _is_header(table: Sample, columns: list[int]) -> bool:
    """Whether the top row is no list like the others, and something speaks for a header."""
    top = [piece for c in columns for piece in pieces(table.sheet.cell(table.head, c))]
    below = {fold(x) for c in columns for cell in table.sample(c)[:50] for x in pieces(cell)}
    if any(map(table.is_someone, top)) or 2 * sum(fold(piece) in below for piece in top) >= len(top) > 0:
        return False
    return bool(table.known) or any(vocabulary.is_noun(x) or vocabulary.is_label(x) for x in table.headers)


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
