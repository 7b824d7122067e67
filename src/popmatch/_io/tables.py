"""A market from its tables."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _progress
from .._errors import InputError
from .._graph import SIDES
from .._lists import Lists
from .._text import count, listing, quote
from . import numbers, quotas, submissions, vocabulary
from .layouts import Detector, Layout, mentions, pieces
from .names import fold
from .options import flag
from .orientation import first_column_side
from .sheet import Sheet
from .side_table import SideTable
from .unranked import accepting_all, with_unlisted_last

_LAYOUTS = {
    "choices": "choice columns",
    "lists": "a list in each row",
    "ranking": "a ranking in one cell",
    "pairs": "one pair a row",
    "grid": "a grid",
    "quotas": "quotas",
}


def market_lists(
    sheets: Mapping[str, Sheet], options: Mapping[str, Any], notes: list[str]
) -> tuple[Lists, Lists]:
    """Both sides, from the sheets for the roles left, right, left_quotas and right_quotas."""
    _progress.report("reading the tables")
    layouts = _layouts(sheets, options)
    reader = _Reader(layouts, options, notes)
    lists = reader.read()
    if reader.faults:
        raise InputError(reader.faults)
    return lists


def _layouts(sheets: Mapping[str, Sheet], options: Mapping[str, Any]) -> dict[str, Layout]:
    seen = {role: mentions(sheet) for role, sheet in sheets.items()}
    layouts: dict[str, Layout] = {}
    faults: list[str] = []
    for role, sheet in sheets.items():
        known: set[str] = set().union(*(names for other, names in seen.items() if other != role))
        if role in SIDES and not seen.keys() & {SIDES[role == "left"], f"{SIDES[role == 'left']}_quotas"}:
            # Nothing names the other side, so an unknown cell may well be one of them.
            known = set()
        try:
            if role in SIDES:
                layouts[role] = Detector(sheet, role, known, options).detect()
            else:
                layouts[role] = quotas.detect(
                    sheet, known, options.get("priority") if role == "left_quotas" else None
                )
        except InputError as error:
            faults += error.faults
    if "left" in layouts and layouts["left"].kind == "quotas":
        faults.append(f"{sheets['left'].source}: it has names and quotas, but no preferences")
    if "right" in layouts and layouts["right"].kind == "quotas":
        if "right_quotas" in sheets:
            faults.append(f"{sheets['right'].source}: it has names and quotas, but no preferences")
        layouts["right_quotas"] = layouts.pop("right")
    if faults:
        raise InputError(faults)
    return layouts


class _Reader:
    def __init__(self, layouts: dict[str, Layout], options: Mapping[str, Any], notes: list[str]) -> None:
        self.layouts, self.options, self.notes = layouts, options, notes
        self.faults: list[str] = []
        self.sides = [SideTable(s, options, self.faults, notes) for s in (0, 1)]
        self.own = {s: layouts[side] for s, side in enumerate(SIDES) if side in layouts}
        self.numeric = {s: layout for s, layout in self.own.items() if layout.kind in ("grid", "pairs")}
        #: What was decided about each role's table, for its note.
        self.details: dict[str, list[str]] = {role: [] for role in layouts}

    def read(self) -> tuple[Lists, Lists]:
        down, directions = self._directions()
        # Lists are split with the help of the other side's names, so the names of both come first.
        for s, layout in self.numeric.items():
            found = submissions.from_numbers(layout, down[s] != s, directions[s], self.faults, self.notes)
            if layout.kind == "pairs":
                others = (
                    sheet for role, x in self.layouts.items() if role != SIDES[s] for sheet in [x.table.sheet]
                )
                found = submissions.merged(
                    found, {cell for sheet in others for cell in sheet.tidied.values()}
                )
            self.sides[s].declare(layout, found)
        for s, layout in self.own.items():
            if s not in self.numeric:
                names = self._declared(1 - s, down)
                found = submissions.from_lists(
                    layout, lambda text, names=names: fold(text) in names, self.faults
                )  # type: ignore[misc]
                self.sides[s].declare(layout, found)
        for side in self.sides:
            if layout_of_quotas := self.layouts.get(f"{side.side}_quotas"):
                side.add_quota_table(layout_of_quotas)
        if 1 not in self.own and "right_quotas" not in self.layouts:
            self._places_from_choices(down)
        for s, layout in self.own.items():
            self._own_rows(layout, s, down.get(s, s))

        left, right = (self.sides[s].lists(self.sides[1 - s].roster) for s in (0, 1))
        priority = self._priority()
        self.notes[:0] = [self._note(role, (left, right)) for role in self.layouts]
        if self.faults:
            return left, right
        if self.options.get("left_unlisted") == "last":
            left = with_unlisted_last(left, len(right.names), "left")
        if 1 not in self.own:
            right = accepting_all(right, left, priority)
            order = (
                "one lottery" if priority is None else f"{quote(self.options['priority'])}, then one lottery"
            )
            if self.options.get("ties") == "listed":
                order = order.replace("one lottery", "the rows")
            self.notes.append(
                f"The right side does not rank: it accepts all who list it, in the order of {order}."
            )
        if self.options.get("right_unlisted") == "last":
            right = with_unlisted_last(right, len(left.names), "right")
        return left, right

    def _declared(self, s: int, down: Mapping[int, int]) -> set[str]:
        """The folded names that side `s`'s own tables declare, as far as their direction is settled."""
        names: list[str] = []
        for role in (SIDES[s], f"{SIDES[s]}_quotas"):
            layout = self.layouts.get(role)
            if layout and layout.kind not in ("grid", "pairs"):
                names += layout.table.names(layout.names, layout.table.data)
            elif layout and s in down:
                names += submissions.axes(layout)[down[s] != s]
        return set(map(fold, names)) - {""}

    def _directions(self) -> tuple[dict[int, int], dict[int, str]]:
        """For each table of numbers: the side down its first column, and whether they are ranks or scores."""
        down: dict[int, int] = {}
        directions: dict[int, str] = {}
        faults: list[str] = []
        stated = {s: submissions.stated_direction(layout) for s, layout in self.numeric.items()}
        for s, layout in self.numeric.items():
            evidence = [self._declared(t, down) for t in (0, 1)]
            if 1 - s in down:
                evidence[s] |= set(map(fold, submissions.axes(self.own[1 - s])[down[1 - s] != s]))
            try:
                down[s] = first_column_side(layout, s, evidence, self.options)
            except InputError as error:
                faults += error.faults
                continue
            # --cells is for the tables that do not say, and overrides the headers only if all of them do.
            general = self.options.get("cells")
            if stated[s] and (None in stated.values() or submissions.spells_ranks(layout)):
                general = None
            direction = self.options.get(f"{SIDES[s]}_cells") or general or stated[s]
            if direction is None:
                faults.append(
                    f"{layout.table.sheet.source}: it does not say whether a low or a high number is best: give "
                    f"--cells ranks or --cells scores (or {flag(f'{SIDES[s]}_layout')} if it is not {_LAYOUTS[layout.kind]})"
                )
                continue
            directions[s] = direction
            best = (
                "ranks (low is best)" if direction == "ranks" else "scores (high is best, 0 is unacceptable)"
            )
            self.details[SIDES[s]] += [
                best,
                f"the {SIDES[down[s]]} side's names in {self._name_label(layout)}",
            ]
        if faults:
            raise InputError(faults)
        return down, directions

    def _places_from_choices(self, down: Mapping[int, int]) -> None:
        """With no table of places, they are the names that are listed, each as it is most often spelled."""
        layout = self.own[0]
        spellings = Counter(
            entry[0] for one in self.sides[0].submissions for entry in one.entries if entry[0]
        )
        if layout.kind == "grid":
            names = list(dict.fromkeys(filter(None, submissions.axes(layout)[down[0] == 0])))
        else:
            commonest = {fold(text): text for text, _ in reversed(spellings.most_common())}
            names = list(dict.fromkeys(commonest[fold(text)] for text in spellings))
        self.sides[1].add_names(names)
        self.notes.append(
            f"With no table of places, they are the {count(len(names), 'name')} listed, with one seat each "
            f"({listing(names)}). --right-quotas gives capacities, and catches misspellings."
        )
        if layout.kind == "lists" and (
            joined := next((x for x in names if re.search("[;\t|]", x) and pieces(x)), None)
        ):
            self.faults.append(
                f"{layout.table.sheet.source}: {quote(joined)} looks like several names: give --separator or --left-layout"
            )

    def _own_rows(self, layout: Layout, s: int, t: int) -> None:
        """Quota and priority columns of side `s`'s table are about side `t`, whose names are in its first column."""
        table = layout.table
        if layout.kind != "pairs":
            kept = {one.r for one in self.sides[s].submissions} if t == s else set(table.data)
            rows = [r for r in table.data if r in kept]
            found = zip(rows, map(self.sides[t].roster.find, table.names(layout.names, rows)), strict=True)
            self.sides[t].rows += [(layout, r, v) for r, v in found if v is not None]
            return
        for u in (0, 1):
            # Beside a pair, a quota is for the party that its header names; else critical is the left's.
            mine = {}
            for kind, c in layout.quotas.items():
                party = vocabulary.party(table.headers[c])
                if u == (int(kind != "critical") if party is None else party):
                    mine[kind] = c
                    self.details[SIDES[s]].append(f"{table.label(c)} is about the {SIDES[u]} side")
            part = Layout("quotas", table, layout.names, quotas=mine)
            found = zip(
                table.data, map(self.sides[u].roster.find, submissions.axes(layout)[u != t]), strict=True
            )
            self.sides[u].rows += [(part, r, v) for r, v in found if v is not None and (mine or u == 0)]

    def _priority(self) -> NDArray[np.float64] | None:
        """Each applicant's standing with the places, lowest first."""
        title, left = self.options.get("priority"), self.sides[0]
        if title is None:
            return None
        if 1 in self.own:
            raise InputError(
                "--priority is for places that do not rank, but the right side has its own preferences"
            )
        columns = {
            id(layout): layout.table.find(title) for layout, _, _ in {id(x[0]): x for x in left.rows}.values()
        }
        if all(c is None for c in columns.values()):
            self.own[0].table.require(title, "--priority")
        direction = (
            self.options.get("priority_cells") or vocabulary.direction(title) or self.options.get("cells")
        )
        if direction is None:
            raise InputError(
                f"{quote(title)} does not say whether a low or a high number comes first: "
                "give --priority-cells ranks or --priority-cells scores"
            )
        self.notes.append(
            f"In {quote(title)}, a {'low' if direction == 'ranks' else 'high'} number comes first."
        )
        standing = np.full(len(left.roster.names), np.nan)
        cells = set()
        for layout, r, v in left.rows:
            if (c := columns[id(layout)]) is not None and (cell := layout.table.sheet.cell(r, c)):
                cells.add(cell)
                value = numbers.rank_or_score(cell)
                if value is None or not (np.isnan(standing[v]) or standing[v] == value):
                    problem = "is not a number" if value is None else "differs from their other row"
                    self.faults.append(
                        f"{layout.table.sheet.where(r, c)}: the priority {quote(cell)} {problem}"
                    )
                standing[v] = value or 0
        self.faults += (
            f"{quote(left.roster.names[v])} has no {quote(title)}" for v in np.flatnonzero(np.isnan(standing))
        )
        if doubt := numbers.thousands_doubt(cells):
            self.faults.append(
                f"the priority {quote(doubt)} could have a decimal mark or a thousands mark: reformat it"
            )
        return standing if direction == "ranks" else -standing

    def _name_label(self, layout: Layout) -> str:
        return " and ".join(map(layout.table.label, layout.names))

    def _note(self, role: str, lists: tuple[Lists, Lists]) -> str:
        layout = self.layouts[role]
        table, own = layout.table, lists[role.startswith("right")]
        parts = [_LAYOUTS[layout.kind], *(self.details.get(role) or [f"names in {self._name_label(layout)}"])]
        parts += (f"{kind} in {table.label(c)}" for kind, c in layout.quotas.items())
        if role in SIDES:
            parts.append(f"{count(len(own.names), 'participant')} and {count(len(own.listed), 'listing')}")
            if empty := [own.names[v] for v in np.flatnonzero(np.diff(own.start) == 0)]:
                parts.append(f"no list from {listing(empty, 4)}")
        else:
            parts.append(f"{count(len(table.data), 'row')} and {count(int(own.capacity.sum()), 'seat')}")
        if skipped := len(table.sheet.rows) - len(table.data) - table.headed:
            parts.append(f"skipped {count(skipped, 'row')} of titles or comments")
        if unused := table.free():
            parts.append(f"did not use {listing([table.label(c) for c in unused])}")
        return f"{table.sheet.source} ({role.replace('_', ' ')}): {'; '.join(parts)}."
