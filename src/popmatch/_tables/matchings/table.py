"""The pairs in a table: one to a row, or a participant and all their partners."""

import re
from collections.abc import Iterator
from itertools import product

from ..._base.errors import InputError
from ..._base.guards import unguarded
from ..._base.words import listing
from ..._model.graph import SIDES
from ..._model.names import NameIndex
from .. import numbers, vocabulary
from ..cells.sheet import Sheet, column_label

#: Where a pair stands, and its two names.
Row = tuple[str, str, str]

_OUR_HEADER = [*SIDES, "left_rank"]
_ROWS_SAMPLED = 200


def pairs_in(
    sheet: Sheet,
    indexes: list[NameIndex],
    applicants: int,
    may_have_gone: bool,
    notes: list[str],
    guarded: bool,
) -> Iterator[Row]:
    """Each pair as the sheet spells it. Cells may be `guarded` against being run as formulas."""
    is_turned = _runs_down(sheet, indexes)
    if is_turned:
        sheet = sheet.turned()
    table = _PairTable(sheet, indexes, guarded, may_have_gone)
    columns = table.columns(applicants)
    if is_turned:
        notes.append(
            f"{sheet.source} (matching): a name at the top of each column, and their partners below."
        )
    elif table.rows and not table.is_ours:
        left, right = (listing(list(map(table.label, side))) for side in columns)
        notes.append(f"{sheet.source} (matching): left names in {left}; right names in {right}.")
    outer = min((0, 1), key=lambda s: columns[s][0])
    for r in table.rows:
        names = [[name for c in columns[s] for name in table.names(r, c, s)] for s in (0, 1)]
        is_gap = names[1 - outer] and not any(sheet.cell(r, c) for c in columns[outer])
        if is_gap and [title.lower() for title in table.header[:2]] != list(SIDES):
            raise InputError(
                f"{sheet.where(r, columns[outer][0])}: an empty cell here could mean nobody, or the same as "
                'above: fill in the name, or "unplaced"'
            )
        for a, b in product(*names):
            yield sheet.where(r), a, b
        # A row with one name is someone unplaced.
        for s in (0, 1):
            unknown = [name for name in names[s] if indexes[s].find(name) is None]
            if unknown and not may_have_gone and not names[1 - s] and not sheet.cell(r, 0).startswith("#"):
                raise InputError(f"{sheet.where(r, columns[s][0])}: {indexes[s].fault(unknown[0])}")


class _PairTable:
    def __init__(self, sheet: Sheet, indexes: list[NameIndex], guarded: bool, may_have_gone: bool) -> None:
        self.may_have_gone = may_have_gone
        self.sheet, self.indexes, self.guarded = sheet, indexes, guarded
        first, self.header = _header(sheet, indexes)
        self.rows = range(first, len(sheet.raw))
        self.is_ours = [title.lower() for title in self.header[:3]] == _OUR_HEADER

    def title(self, c: int) -> str:
        return self.header[c] if c < len(self.header) else ""

    def label(self, c: int) -> str:
        return column_label(self.title(c), c)

    def names(self, r: int, c: int, s: int) -> list[str]:
        """The names of side `s` in a cell: none, one, or several if each of them is known."""
        row, index = self.sheet.raw[r], self.indexes[s]
        cell = row[c] if c < len(row) else ""
        if self.guarded and index.find(unguarded(cell)) is not None:
            cell = unguarded(cell)
        if not cell.strip():
            # Our ranks tell a pair with a name that is empty from someone unplaced.
            return [cell] if self.is_ours and self.sheet.cell(r, 2) and cell in index.names else []
        if index.find(cell) is not None:
            return [cell]
        if vocabulary.is_blank(cell.strip()) or cell.strip().lower() in (
            "unplaced",
            "unassigned",
            "unmatched",
        ):
            return []
        for between in (";", "\n", ","):
            parts = [part.strip() for part in cell.split(between) if part.strip()]
            known = [index.find(part) is not None for part in parts]
            if parts and (all(known) or (self.may_have_gone and between != "," and any(known))):
                return parts
        return [unguarded(cell) if self.guarded and self.may_have_gone else cell]

    def known(self, c: int, s: int) -> list[bool]:
        """For each name in the first rows of a column, whether it is on side `s`."""
        names = (name for r in self.rows[:_ROWS_SAMPLED] for name in self.names(r, c, s))
        return [self.indexes[s].find(name) is not None for name in names]

    def columns(self, applicants: int) -> list[list[int]]:
        """The columns of each side's names."""
        titles = [title.lower() for title in self.header]
        if set(SIDES) <= set(titles):
            return [[titles.index(side)] for side in SIDES]
        filled = sorted({c for r in self.rows for c, cell in enumerate(self.sheet.rows[r]) if cell})
        if self.rows and len(filled) < 2 and len(titles) < 2:
            raise InputError(f"{self.sheet.source}: a matching has two columns of names")
        # The first two columns, unless others fit the names better or the header says that they are swapped.
        a, b, *_ = [*filled, len(titles), len(titles) + 1]
        parties = tuple(vocabulary.party(self.title(c)) for c in (a, b))
        ends = (b, a) if parties == (1 - applicants, applicants) else (a, b)
        if not all(name.replace(".", "").isdigit() for index in self.indexes for name in index.names[:50]):
            fit = [{c: sum(self.known(c, s)) for c in (a, b, *filled[:12])} for s in (0, 1)]
            others = ((i, j) for i, j in product(filled[:12], repeat=2) if i != j)
            ends = max([ends, *others], key=lambda pair: fit[0][pair[0]] + fit[1][pair[1]])
        rest = [c for c in filled if c not in ends]
        found = [self._chosen(sorted([ends[s], *self._rivals(rest, ends, s)])) for s in (0, 1)]
        if min(map(len, found)) > 1:
            raise self._which(sorted({*found[0], *found[1]}))
        return found

    def _rivals(self, columns: list[int], ends: tuple[int, int], s: int) -> Iterator[int]:
        """The other columns that name side `s` too, or are laid out as if they did."""
        is_last, own = ends[s] == max(ends), self.sheet.column(ends[s], self.rows)
        for c in columns:
            title, cells = self.title(c), self.sheet.column(c, self.rows)
            known, opposite = self.known(c, s), self.known(c, 1 - s)
            if cells == own:
                continue
            # Where both sides use the same ids, further names are partners of the row's first.
            if any(opposite) and sum(opposite) - is_last >= sum(known):
                continue
            is_named = 2 * sum(known) > len(known)
            continues = _stem(title) == _stem(self.title(ends[s])) if title else is_last and c > ends[s]
            if not all(numbers.number(cell) is not None for cell in cells if cell):
                fits = is_named or (continues and bool(known))
            elif title:
                is_numbered = any(map(str.isdigit, title))
                fits = (continues and is_numbered) or (is_named and vocabulary.is_allotted(title))
            else:
                # The C++ tools write `left,right,rank`, with a rank for every pair.
                pairs = sum(map(bool, own))
                fits = continues and is_named and (len(columns) > 1 or sum(map(bool, cells)) < pairs)
            if fits:
                yield c

    def _chosen(self, columns: list[int]) -> list[int]:
        """Of several columns that name one side, those that hold the matching."""
        if len(columns) == 1:
            return columns
        wishes = [c for c in columns if vocabulary.is_ranking(self.title(c))]
        past = [c for c in columns if vocabulary.is_not_a_choice(self.title(c))]
        allotted = [c for c in columns if vocabulary.is_allotted(self.title(c))]
        kept = allotted or [c for c in columns if c not in wishes and c not in past]
        if not kept or len({_stem(self.title(c)) for c in kept} - {""}) > 1:
            raise self._which(columns)
        return kept

    def _which(self, columns: list[int]) -> InputError:
        labels = list(map(self.label, columns))
        return InputError(
            f"{self.sheet.source}: {listing(labels)} could each hold the matching: delete the others, "
            'or head its two columns "left" and "right"'
        )


def _runs_down(sheet: Sheet, indexes: list[NameIndex]) -> bool:
    """Whether the first row names several of one side, and the second only those of the other."""

    def sides(row: list[str]) -> set[tuple[bool, ...]]:
        return {tuple(index.find(cell) is not None for index in indexes) for cell in row if cell}

    if len(sheet.rows) < 2 or sum(map(bool, sheet.rows[0])) < 2:
        return False
    left, right = {(True, False)}, {(False, True)}
    return (sides(sheet.rows[0]), sides(sheet.rows[1])) in ((left, right), (right, left))


def _stem(title: str) -> str:
    """What "Student 1" and "Student 2" have in common."""
    return re.sub(r"[\d\W_]+|s\b", "", title.lower())


def _header(sheet: Sheet, indexes: list[NameIndex]) -> tuple[int, list[str]]:
    """The first row of pairs, and the header above it, which is empty if there is none."""
    for r, row in enumerate(sheet.rows[:20]):
        if [cell.lower() for cell in row[:3]] == _OUR_HEADER:
            return r + 1, row
        if any(cell and index.find(unguarded(cell)) is not None for cell in row for index in indexes):
            return (r if all(sum(map(bool, above)) == 1 for above in sheet.rows[:r]) else 0), []
        if sum(map(bool, row)) > 1 and any(map(vocabulary.is_label, row)):
            return r + 1, row
    return 0, []
