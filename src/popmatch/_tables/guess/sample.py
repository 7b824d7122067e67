"""A table as the guess sees it: a few hundred of its rows, beside the names in the other tables."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from ..._model.names import fold
from .. import numbers, vocabulary
from ..cells.sheet import Sheet, folded
from ..cells.table import Table, is_comment
from .pieces import pieces

_ROWS_SAMPLED = 400
_OF_SHAPE = ("last_row", "fill_down", "block", "only", "without")


class Sample(Table):
    """The table that starts at row `top` of the sheet, within what the `fixed` fields say.

    `known` holds the folded cells of the other tables, among which the names in this one should be.
    """

    def __init__(
        self, sheet: Sheet, top: int, header: bool | str, known: Set[str], fixed: Mapping[str, Any]
    ) -> None:
        skip = int(sheet.numbers[top]) - 1 if top else 0
        #: The fields that give this table.
        self.shape: dict[str, Any] = {"skip": skip} if skip else {}
        self.shape["header"] = header
        given = {key: fixed[key] for key in _OF_SHAPE if key in fixed}
        super().__init__(sheet, self.shape | given | {"comments": fixed.get("comments", False)})
        #: The sheet before any blocks were stacked, and the row at which the table starts in it.
        self.base, self.top = sheet, top
        self.known = known
        self.words = {fold(word) for word in fixed.get("words", ())}
        self.empty = {fold(text) for text in fixed.get("empty", ())}
        #: The columns that have been given a meaning.
        self.used: set[int] = set()
        self._grid_cells: dict[str, bool] = {}
        self._samples: dict[int, list[str]] = {}
        self._different: dict[tuple[int, ...], list[str]] = {}
        self._likes: dict[tuple[int, ...], set[str]] = {}
        self._pass_over_prose(guess_comments="comments" not in fixed)
        self.headers = _as_a_form(self.titles, known, header == "qualtrics")

    def _pass_over_prose(self, guess_comments: bool) -> None:
        """Comments are no data unless they name someone, nor is a last line of prose after an empty row."""
        sheet, lone = self.sheet, self.lone_cells()
        comments = [(r, cell) for r, cell in lone if guess_comments and is_comment(cell)]
        prose = [(r, cell) for r, cell in comments if not self.knows(cell)]
        named = prose.copy() if len(prose) < len(comments) else []
        if len(prose) < len(comments):
            self.shape["comments"] = False
        rest = np.setdiff1d(self.data, [r for r, _ in prose]).astype(np.int32) if prose else self.data
        if len(rest) > 1 and sheet.numbers[rest[-1]] > sheet.numbers[rest[-1] - 1] + 1:
            last = sheet.rows[rest[-1]]
            if len(last) == 1 and last[0].count(" ") > 1 and not self.knows(last[0]):
                named.append((rest[-1], last[0]))
                rest = rest[:-1]
        if named:
            self.shape["without"] = {self.key(0): list(dict.fromkeys(cell for _, cell in named))}
        self.data = rest

    def knows(self, cell: str) -> bool:
        return bool(cell) and fold(cell) in self.known

    def is_someone(self, header: str) -> bool:
        """Whether a header is a known name, and not just a word that the other tables have too."""
        return self.knows(header) and not vocabulary.is_description(header)

    def names_someone(self, cell: str) -> bool:
        return self.knows(cell) or any(map(self.knows, pieces(cell)))

    def is_number(self, cell: str) -> bool:
        """Whether the cell is a rank or a score, or a word that the user has given one."""
        return numbers.rank_or_score(cell) is not None or (bool(self.words) and fold(cell) in self.words)

    def is_grid_cell(self, cell: str) -> bool:
        """Whether it is that, or a point on a scale that names nobody."""
        if cell not in self._grid_cells:
            is_point = numbers.labelled(cell) is not None or vocabulary.is_answer(cell)
            self._grid_cells[cell] = self.is_number(cell) or (is_point and not self.knows(cell))
        return self._grid_cells[cell]

    def sample(self, c: int) -> list[str]:
        """Cells of a column that are not blank, from rows spread over the table."""
        if c not in self._samples:
            cells = self.sheet.spell(self.codes(c, self.data[:: 1 + len(self.data) // _ROWS_SAMPLED]))
            blank = {
                x for x in set(cells) if vocabulary.is_blank(x) or (self.empty and fold(x) in self.empty)
            }
            self._samples[c] = [cell for cell in cells if cell not in blank]
        return self._samples[c]

    def folded(self, columns: Iterable[int]) -> set[str]:
        """The different sampled cells of these columns, folded."""
        return set(folded(list({cell for c in columns for cell in self.sample(c)})))

    def share(self, columns: Sequence[int], test: Callable[[str], object]) -> float:
        """The share of the columns' sampled cells that pass the test; 0 if they have none."""
        some = columns[:: 1 + len(columns) // 100]
        cells = Counter(cell for c in some for cell in self.sample(c)[:: 1 + len(some) // 5])
        return sum(times for cell, times in cells.items() if test(cell)) / cells.total() if cells else 0

    def free(self) -> list[int]:
        return [c for c in self.filled if c not in self.used]

    def different(self, columns: tuple[int, ...]) -> list[str]:
        """The different names in these columns, over all rows. Callers share the list."""
        if columns not in self._different:
            if len(columns) == 1:
                self._different[columns] = self.sheet.spell(self.sheet.distinct(self.codes(columns[0])))
            else:
                self._different[columns] = self.coded_names(columns)[0] if columns else []
        return self._different[columns]

    def likes(self, columns: tuple[int, ...]) -> Set[str]:
        """The same names, folded."""
        if columns not in self._likes:
            is_one = len(columns) == 1
            found = (
                self.sheet.likes(self.codes(columns[0])) if is_one else set(folded(self.different(columns)))
            )
            found.discard("")
            self._likes[columns] = found
        return self._likes[columns]


def survey_header(sheet: Sheet) -> str | None:
    """The kind of header, if it is that of Qualtrics or of SurveyMonkey."""
    rows = sheet.rows
    if len(rows) > 2 and rows[2][0].startswith('{"ImportId"'):
        return "qualtrics"
    return "two rows" if len(rows) > 1 and rows[0][0] == "Respondent ID" and not rows[1][0] else None


def parted(title: str) -> re.Match[str] | None:
    """A question, a dash or an arrow, and an option."""
    return re.fullmatch(r"(.+?)(->| - )(.+)", title) if "-" in title else None


def _as_a_form(titles: list[str], known: Set[str], is_qualtrics: bool) -> list[str]:
    """The headers of Qualtrics and Moodle, reworded as `Question [option]`."""
    # "Dr Rao - Optics" may be a name, so a dash parts a question from an option only on some evidence.
    parts = list(map(parted, titles))
    repeats = Counter(found[1] for found in parts if found)
    return [
        f"{found[1]} [{found[3]}]"
        if found
        and repeats[found[1]] > 1
        and fold(title) not in known
        and (is_qualtrics or found[2] == "->" or (fold(found[3]) in known and fold(titles[0]) not in known))
        else title
        for title, found in zip(titles, parts, strict=True)
    ]
