"""Working out how a table of preferences is laid out."""

import re
from collections import Counter
from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from typing import Any

from .._errors import InputError
from .._text import listing, quote
from . import numbers, vocabulary
from .names import fold
from .options import flag
from .sheet import Sheet
from .table import Table

_MOST_TITLE_ROWS = 20
_BRACKETED = re.compile(r"(.*?)\[(.+)\]")
_BETWEEN_CHOICES = (";", ">", "\n", "|", ",")


@dataclass
class Layout:
    """Which columns of a table hold what."""

    #: choices, lists, ranking, pairs, grid, or quotas for a table without preferences.
    kind: str
    table: Table
    names: tuple[int, ...]
    #: The columns of preferences. For choices and lists each has its rank, and for a grid the name that it is for.
    columns: dict[int, Any] = field(default_factory=dict)
    #: For pairs, the column of the second name.
    partner: int = -1
    #: For a ranking in one cell, what stands between the choices.
    between: str = ""
    #: The words that may say whether the numbers are ranks or scores.
    caption: str = ""
    quotas: dict[str, int] = field(default_factory=dict)


def mentions(sheet: Sheet) -> set[str]:
    """Every name that the sheet may mention, folded."""
    texts = set(sheet.tidied.values())
    texts |= {
        found[2] for row in sheet.rows[:_MOST_TITLE_ROWS] for x in row if (found := _BRACKETED.fullmatch(x))
    }
    return set(map(fold, texts)) - {""}


def pieces(cell: str) -> list[str]:
    """The parts of a cell that may be a whole ranking."""
    return [piece for piece in map(str.strip, re.split(r"[;>\n|,=]", cell)) if piece]


def quota_columns(table: Table) -> dict[str, int]:
    """Take the free columns whose headers are about quotas, and whose cells are not names."""
    found: dict[str, int] = {}
    for c in table.free():
        kind, cells = vocabulary.quota_kind(table.headers[c]), table.sample(c)
        is_name = vocabulary.party(table.headers[c]) is not None or c == table.filled[0]
        if kind is None or (
            is_name and any(numbers.number(x) is None and numbers.yes_or_no(x) is None for x in cells)
        ):
            continue
        if c == table.filled[0] and vocabulary.words(table.headers[c]) == ("places",):
            continue
        if kind in found:
            both = f"{table.label(found[kind])} and {table.label(c)}"
            raise InputError(f"{table.sheet.source}: {both} could each be the {kind}: rename one of them")
        found[kind] = c
    table.used.update(found.values())
    return found


class Detector:
    """Finds the layout of one side's table. `known` holds the folded cells of the other tables."""

    def __init__(self, sheet: Sheet, side: str, known: Set[str], options: Mapping[str, Any]) -> None:
        self.sheet, self.side, self.known = sheet, side, known
        self.kind, self.name, self.titles, self.skip = (
            options.get(f"{side}_{key}") for key in ("layout", "name", "columns", "skip")
        )
        self.priority = options.get("priority") if side == "left" else None

    def detect(self) -> Layout:
        sheet = self.sheet
        top = sum(number <= (self.skip or 0) for number in sheet.numbers)
        if top == len(sheet.rows):
            raise InputError(f"{sheet.source}: it has no rows to read")
        tests = {"grid": self._grid, "choices": self._choices, "pairs": self._pairs, "ranking": self._ranking}
        # Numbers that are ids look like a grid, so the layouts that headers announce go first.
        order = (
            [self.kind]
            if self.kind in tests
            else []
            if self.kind
            else ["choices", "pairs", "grid", "ranking"]
        )
        for r in range(top, min(top + (1 if self.skip is not None else _MOST_TITLE_ROWS), len(sheet.rows))):
            cells = [cell for cell in sheet.rows[r] if cell]
            if len(cells) < 2 and sheet.rows[r][0]:
                continue
            if self._is_data(sheet.rows[r]):
                break
            for kind in order:
                if layout := tests[kind](self._table(r + 1, True)):
                    return layout
            if self.kind in (None, "lists") and any(vocabulary.name_likeness(cell) > 1 for cell in cells[:3]):
                if layout := self._headed_lists(self._table(r + 1, True)):
                    return layout
            if not self.known or any(self._knows(cell) for cell in cells):
                following = sheet.rows[r + 1 : r + 3]
                if not any(vocabulary.name_likeness(cell) > 2 for row in following for cell in row[:3]):
                    break
        return self._headless(self._table(self._first_data_row(top), False))

    def _knows(self, cell: str) -> bool:
        return bool(cell) and fold(cell) in self.known

    def _is_data(self, row: list[str]) -> bool:
        """Whether the row starts with a participant and goes on with their choices."""
        if self.kind in ("grid", "choices") or not row[0]:
            return False
        named = self._knows(row[0]) and not vocabulary.name_likeness(row[0])
        return numbers.number(row[0]) is not None or (
            named and any(self._knows(p) for x in row[1:] for p in pieces(x))
        )

    def _table(self, first: int, headed: bool) -> Table:
        table = Table(self.sheet, first, headed, self.known)
        if self.priority is not None and (c := table.find(self.priority)) is not None and headed:
            table.used.add(c)
        return table

    def _candidates(self, table: Table) -> list[int]:
        """The columns that may hold preferences: those that the user names, or all that are free."""
        named = None if self.name is None else table.find(self.name)
        if self.titles is None:
            return [c for c in table.free() if c != named]
        found = [table.find(title) for title in self.titles]
        return [] if None in found else [c for c in found if c is not None and c != named]

    def _finish(self, kind: str, table: Table, columns: dict[int, Any], **more: Any) -> Layout:
        table.used.update(columns)
        quotas = quota_columns(table)
        names = table.name_columns(self.name, flag(f"{self.side}_name"))
        return Layout(kind, table, names, columns, quotas=quotas, **more)

    def _choices(self, table: Table) -> Layout | None:
        candidates, headers = self._candidates(table), table.headers
        columns = {c: n for c in candidates if (n := vocabulary.choice_number(headers[c])) is not None}
        if columns and self.kind is None and table.share(list(columns), vocabulary.rank_in_cell) > 0.5:
            return None
        if not columns:
            # "1", "2", "3", or "Project 1", "Project 2", above names.
            stems = {
                c: found for c in candidates if (found := re.fullmatch(r"(\D*)([0-9]{1,4})(\D*)", headers[c]))
            }
            stem = Counter(fold(found[1]) for found in stems.values()).most_common(1)
            columns = {c: int(found[2]) for c, found in stems.items() if fold(found[1]) == stem[0][0]}
            in_order = list(columns.values()) == list(range(1, len(columns) + 1))
            is_numbers = table.share(list(columns), lambda x: numbers.rank_or_score(x) is not None) > 0.5
            is_names = any(self._knows(headers[c]) and not headers[c].isdigit() for c in columns)
            repeated = any(
                fold(headers[c]) in set(map(fold, table.sample(d))) for c in columns for d in columns
            )
            if self.kind is None and (not in_order or is_numbers or is_names or repeated):
                return None
        if not columns and self.kind:
            columns = {
                c: n for n, c in enumerate(candidates if self.titles else candidates[self.name is None :], 1)
            }
        # "Why is it your 1st choice?" stands beside the column that holds the choice.
        for number, times in Counter(columns.values()).items():
            rivals = [c for c in columns if columns[c] == number]
            if times > 1 and any(table.share([c], self._knows) > 0.5 for c in rivals):
                columns = {
                    c: n for c, n in columns.items() if c not in rivals or table.share([c], self._knows)
                }
        return (
            self._finish("choices", table, columns) if columns and len(table.filled) > len(columns) else None
        )

    def _pairs(self, table: Table) -> Layout | None:
        candidates = [c for c in self._candidates(table) if not _BRACKETED.fullmatch(table.headers[c])]
        values = [
            c
            for c in candidates
            if (vocabulary.is_value(table.headers[c]) or not table.headed or self.kind)
            and table.share([c], lambda cell: numbers.rank_or_score(cell) is not None) > 0.5
        ]
        announced = [c for c in values if vocabulary.is_value(table.headers[c])]
        values = announced or values[-1:]
        ends = [c for c in table.free() if c not in values and not vocabulary.quota_kind(table.headers[c])]
        ends = [
            c
            for c in ends
            if vocabulary.name_likeness(table.headers[c]) or not vocabulary.is_aside(table.headers[c])
        ]
        if not values or len(ends) < 2:
            return None
        is_grid = (
            sum(
                self._knows(table.headers[c]) and not vocabulary.name_likeness(table.headers[c]) for c in ends
            )
            > 1
        )
        is_ranking = any(
            table.share([c], lambda x: not self._knows(x) and re.search("[;>]", x)) > 0.5 for c in ends
        )
        if self.kind is None and (is_grid or is_ranking):
            return None

        def suits(c: int) -> tuple[bool, int]:
            return table.share([c], self._knows) > 0.5, min(vocabulary.name_likeness(table.headers[c]), 3)

        chosen = [table.require(self.name, flag(f"{self.side}_name"))] if self.name else []
        chosen += [c for c in candidates if c in ends and self.titles]
        ranked = sorted((c for c in ends if c not in chosen), key=suits, reverse=True)
        if not chosen:
            chosen.append(ranked.pop(0))
        if len(chosen) < 2:
            # Of "student id" and "student name", only one is an end of the pair.
            taken = vocabulary.party(table.headers[chosen[0]])
            chosen.append(
                next(
                    (c for c in ranked if taken is None or vocabulary.party(table.headers[c]) != taken),
                    ranked[0],
                )
            )
        owner, partner = chosen[:2] if self.name else sorted(chosen[:2])
        if len(values) > 1:
            mine = [c for c in values if vocabulary.party(table.headers[c]) == int(self.side == "right")]
            if len(mine) != 1:
                raise InputError(
                    f"{table.sheet.source}: {listing([table.label(c) for c in values])} could each hold the {self.side} "
                    f"side's preferences: name one with {flag(f'{self.side}_columns')}"
                )
            values = mine
        table.used.update((owner, partner, values[0]))
        caption = table.headers[values[0]]
        return Layout(
            "pairs", table, (owner,), {values[0]: None}, partner, caption=caption, quotas=quota_columns(table)
        )

    def _grid(self, table: Table) -> Layout | None:
        def is_value(cell: str) -> bool:
            return numbers.rank_or_score(cell) is not None

        candidates, headers = self._candidates(table), table.headers
        bracketed = {c: found for c in candidates if (found := _BRACKETED.fullmatch(headers[c]))}
        if bracketed and not any(self._knows(headers[c]) for c in bracketed):
            # A form may have several grids: the one that ranks the other side is the one with its names.
            captions = Counter(
                found[1] for found in bracketed.values() if self._knows(found[2]) or not self.known
            )
            if len(captions) > 1 and not self.titles:
                questions = listing([quote(caption.strip()) for caption in captions])
                option = flag(f"{self.side}_columns")
                raise InputError(
                    f"{table.sheet.source}: {questions} could each be the ranking: choose with {option}"
                )
            columns = {
                c: found[2].strip() for c, found in bracketed.items() if found[1] in captions or not captions
            }
            caption = next(iter(captions), "")
        else:
            if self.name is None and not self.titles and candidates:
                # The names come before the first column that is headed by a name and holds numbers.
                candidates = candidates[1:]
            columns = {c: headers[c] for c in candidates if self.titles or self._is_grid_column(table, c)}
            caption = " ".join(
                headers[c] for c in table.filled if c not in columns and not vocabulary.is_aside(headers[c])
            )
            caption = caption if len(columns) + 1 == len(table.filled) else ""
        if not columns or (self.kind is None and table.share(list(columns), is_value) <= 0.5):
            return None
        return (
            self._finish("grid", table, columns, caption=caption)
            if len(table.filled) > len(columns)
            else None
        )

    def _is_grid_column(self, table: Table, c: int) -> bool:
        header = table.headers[c]
        described = (
            vocabulary.is_aside(header) or vocabulary.quota_kind(header) or vocabulary.is_value(header)
        )
        if self._knows(header) and not (
            len(vocabulary.words(header)) == 1 and (described or vocabulary.name_likeness(header))
        ):
            return True
        is_id = vocabulary.name_likeness(header) in (2, 4, 5) and not re.search("[0-9]", header)
        if described or is_id:
            return False
        cells = table.sample(c)
        return 2 * sum(numbers.rank_or_score(cell) is not None for cell in cells) > len(cells) or not (
            cells or self.known
        )

    def _ranking(self, table: Table) -> Layout | None:
        def fit(c: int) -> float:
            if self.known:
                return table.share(
                    [c], lambda x: self._knows(x) or any(map(self._knows, map(unnumbered, pieces(x))))
                )
            return float(vocabulary.is_ranking(table.headers[c]) or len(table.filled) == 2)

        columns = [
            c
            for c in self._candidates(table)
            if c != table.filled[0] or self.name or self.titles
            if self.kind or not vocabulary.is_aside(table.headers[c])
            if self.kind or (self._between(table, c) and fit(c) > 0.5)
        ]
        columns = [c for c in columns if vocabulary.is_ranking(table.headers[c])] or columns
        if self.kind and len(columns) > 1:
            columns = [max(reversed(columns), key=fit)]
        if len(columns) > 1 and table.headed:
            raise InputError(
                f"{table.sheet.source}: {listing([table.label(c) for c in columns])} could each be the ranking: "
                f"name one with {flag(f'{self.side}_columns')}"
            )
        if len(columns) != 1 or (self.kind is None and not table.headed and len(table.filled) > 2):
            return None
        if table.headed and any(
            self._knows(unnumbered(piece)) for piece in pieces(table.headers[columns[0]])
        ):
            return None
        if (
            table.headed
            and not self.known
            and not any(vocabulary.name_likeness(header) for header in table.headers)
        ):
            return None
        return self._finish(
            "ranking", table, {columns[0]: None}, between=self._between(table, columns[0]) or ";"
        )

    def _between(self, table: Table, c: int) -> str:
        text = "".join(cell for cell in table.sheet.column(c, table.data) if not self._knows(cell))
        return next((sign for sign in _BETWEEN_CHOICES if sign in text), "")

    def _headed_lists(self, table: Table) -> Layout | None:
        """A header that names the first column, and says little about the choices."""
        if any(
            self._knows(header) and not vocabulary.name_likeness(header) and not vocabulary.quota_kind(header)
            for header in table.headers
        ):
            return None
        if not any(
            table.headers[c]
            and not re.search("[0-9]", table.headers[c])
            and vocabulary.name_likeness(table.headers[c]) > 1
            for c in table.filled[:3]
        ):
            return None
        layout = self._finish("lists", table, {})
        columns = [
            c for c in self._candidates(table) if self.titles or not vocabulary.is_aside(table.headers[c])
        ]
        if self.known and not self.titles:
            columns = [
                c
                for c in columns
                if table.share([c], self._knows)
                or not table.headers[c]
                or vocabulary.is_ranking(table.headers[c])
            ]
        layout.columns = {c: n for n, c in enumerate(columns, 1)}
        table.used.update(columns)
        if not columns and layout.quotas:
            layout.kind = "quotas"
        return layout if columns or layout.quotas else None

    def _first_data_row(self, top: int) -> int:
        """Past the titles of a table without a header. A lone cell may also be someone with an empty list."""
        sheet, r = self.sheet, top
        while self.skip is None and r + 1 < len(sheet.rows) and sum(map(bool, sheet.rows[r])) == 1:
            cell = max(sheet.rows[r])
            if self._knows(cell) or (" " not in cell and not cell.startswith("#")):
                break
            block = r
            while (
                block + 1 < len(sheet.rows)
                and sum(map(bool, sheet.rows[block + 1])) == 1
                and sheet.numbers[block + 1] == sheet.numbers[block] + 1
            ):
                block += 1
            if block + 1 == len(sheet.rows):
                break
            if not cell.startswith("#") and sheet.numbers[block + 1] == sheet.numbers[block] + 1:
                option = flag(f"{self.side}_skip")
                raise InputError(
                    f"{sheet.where(r)}: {quote(cell)} could be a title, or someone who lists nobody: "
                    f"give {option} {sheet.numbers[block]} to skip it, or {option} {sheet.numbers[r] - 1} to keep it"
                )
            r += 1
        return r

    def _headless(self, table: Table) -> Layout:
        for title in self.titles or ():
            if not any(fold(title) in map(fold, row) for row in self.sheet.rows[:_MOST_TITLE_ROWS]):
                table.require(title, flag(f"{self.side}_columns"))
        owners = table.sheet.column(table.filled[0], table.data) if table.filled else []
        repeats = len(table.filled) == 3 and 4 * len(set(owners)) <= 3 * len(owners)
        if (self.kind == "pairs" or (self.kind is None and repeats)) and (layout := self._pairs(table)):
            return layout
        table.used.clear()
        if self.kind in (None, "ranking") and (layout := self._ranking(table)):
            return layout
        if self.kind not in (None, "lists") or not table.filled:
            raise InputError(
                f"{self.sheet.source}: this table does not have the layout {self.kind or 'of preferences'}"
            )
        names = (table.require(self.name, flag(f"{self.side}_name")) if self.name else table.filled[0],)
        table.used.update(names)
        columns = {c: n for n, c in enumerate(self._candidates(table), 1)}
        table.used.update(columns)
        return Layout("lists", table, names, columns)


def unnumbered(piece: str) -> str:
    """A choice without the "1." or "2)" before it."""
    return re.sub(r"^[0-9]{1,3}[.):] +", "", piece)
