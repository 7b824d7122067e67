"""The sets of columns that may hold a table's preferences."""

from collections.abc import Iterator
from itertools import groupby

from ..._model.names import fold
from .. import vocabulary
from ..guess.hints import Hints
from ..guess.layout import BRACKETED
from ..guess.pieces import pieces
from .frames import Frame

Block = tuple[int, ...]

_FIRST_COLUMNS = 8
_MOST_IN_A_TAIL = 25
_MOST_BLOCKS = 120


def blocks(frame: Frame) -> list[Block]:
    """Those that the user names. Otherwise each family of columns, its unbroken runs, and those trimmed."""
    hints = Hints(frame.context.section, frame.context.fixed, set())
    if hints.titles:
        return [tuple(named)] if (named := hints.ranks(frame.table)) else []
    titles = [*(hints.name or ()), *frame.shape.get("only", ())]
    taken = {*hints.prepare(frame.table).used, *map(frame.table.find, titles)}
    free = [c for c in frame.columns if c not in taken and frame.share(c, _is_never_a_choice) < 0.5]
    whole = list(dict.fromkeys(tuple(family) for family in _families(frame, free) if family))
    runs = [run for block in whole for run in _runs(block)]
    trimmed = [run[i : len(run) - j] for run in runs for i, j in ((1, 0), (0, 1), (2, 0), (1, 1), (0, 2))]
    alone = [(c,) for c in free[:_MOST_BLOCKS] if frame.values(c)]
    several = [block for block in dict.fromkeys([*whole, *runs, *trimmed]) if len(block) > 1]
    return several[:_MOST_BLOCKS] + alone


def _is_never_a_choice(cell: str) -> bool:
    return vocabulary.is_stamp(cell, to_the_second=True)


def _families(frame: Frame, free: list[int]) -> Iterator[list[int]]:
    """Columns that share a header's stem, known names, their values or their shape, or all from one on."""
    table = frame.table
    by_stem: dict[str, list[int]] = {}
    for c in free:
        by_stem.setdefault(frame.stems[c], []).append(c)
    yield from by_stem.values()
    if table.known:
        yield [c for c in free if table.knows(option_in(frame.headers[c]))]
        yield [c for c in free if frame.share(c, lambda x: any(map(table.knows, [x, *pieces(x)]))) > 0.5]
    yield from _sharing_values(frame, free)
    yield [c for c in free if frame.share(c, table.is_grid_cell) > 0.5 or not frame.values(c)]
    # In a long survey, the choices are not all that follows the name.
    is_short = len(free) < _MOST_IN_A_TAIL or not table.headed
    yield from (free[i:] for i in range(min(_FIRST_COLUMNS if is_short else 2, len(free))))


def option_in(header: str) -> str:
    """The name in a form's `Question [name]`, or else the header."""
    found = BRACKETED.fullmatch(header)
    return found[2].strip() if found else header


def _sharing_values(frame: Frame, free: list[int]) -> list[list[int]]:
    families: list[tuple[list[int], set[str]]] = []
    for c in filter(frame.values, free):
        own = {fold(piece) for cell in frame.values(c) for piece in pieces(cell)}
        for columns, values in families[-20:]:
            if 3 * len(own & values) >= min(len(own), len(values)):
                columns.append(c)
                values |= own
                break
        else:
            families.append(([c], own))
    return [columns for columns, _ in families]


def _runs(block: Block) -> list[Block]:
    """The stretches of neighbouring columns."""
    return [tuple(c for _, c in run) for _, run in groupby(enumerate(block), lambda x: x[1] - x[0])]
