"""A whole recipe, around the fields that the user has fixed. Each table helps to make out the others."""

import re
from collections.abc import Sequence, Set
from typing import Any

from ..._base import progress
from ..._base.errors import InputError
from ..._base.messages import Remedy, say
from ..._model.graph import SIDES
from ..._model.names import fold
from .. import dates, vocabulary
from ..cells.sheet import Sheet, folded
from ..faults import Fault, collecting, of_section
from ..recipe.fields import OF_SIDE, SECTIONS, Fields
from . import facts, quotas, rule_tables
from .detection import detect, mentions
from .hints import Hints
from .layout import BRACKETED, Layout, union
from .orientation import take_directions, take_rows
from .turning import has_margin, runs_down

_MAIN = ("left", "right", "left_quotas", "right_quotas")


class Proposal:
    """`fields` is the recipe as far as it could be guessed, and `questions` says what is open.

    `trial` has a stand-in for the answers, by which to see whether the tables are otherwise understood.
    `cells` is said of all tables, and `names` has both sides if a whole market gives them.
    """

    def __init__(
        self, fixed: Fields, sheets: dict[str, Sheet], cells: str | None, names: Sequence[list[str]] | None
    ) -> None:
        self.fields = {section: dict(entries) for section, entries in fixed.items()}
        self.questions: list[Fault] = []
        self.trial: Fields = {}
        self.sheets, self._layouts = dict(sheets), dict[str, Layout]()
        self._seen = {x: mentions(sheets[x], of_quotas=x.endswith("quotas")) for x in _MAIN if x in sheets}
        #: For each side with a table of numbers, the side down its first column, once that is known.
        self._down: dict[int, int] = {}
        self._find_lists()
        self._find_quotas()
        self._reclaim_columns()
        self._down = take_rows(self._layouts, self.fields)
        if sheets.keys() - _MAIN and not self.questions:
            self._find_rules(
                [set(folded(side)) for side in names] if names else [*map(self._spoken_of, (0, 1))]
            )
        self._find_groups()
        take_directions(self._layouts, self.fields, cells)
        for section, layout in self._layouts.items():
            self._record(section, layout)
        self._label()
        if "priority" in self.fields.get("left", ()):
            self._direct_priority(cells)

    def _direct_priority(self, cells: str | None) -> None:
        """The earliest time comes first. Numbers go as their header says, or else as the tables' do."""
        left = self.fields["left"]
        tables = [self._layouts[x].table for x in ("left", "left_quotas") if x in self._layouts]
        values = [
            x for table in tables if (c := table.find(left["priority"])) is not None for x in table.sample(c)
        ]
        if (
            direction := "ranks"
            if dates.are_moments(values)
            else vocabulary.direction(left["priority"]) or cells
        ):
            left.setdefault("priority_cells", direction)

    def _cells_of(self, *sections: str) -> Set[str]:
        return union(self._seen[section] for section in sections if section in self._seen)

    def _find_lists(self) -> None:
        sheets = self.sheets
        for side, other in (SIDES, SIDES[::-1]):
            if side not in sheets:
                continue
            progress.report(f"reading {sheets[side].source}")
            others = [section for section in (other, f"{other}_quotas") if section in sheets]
            # When nothing names the places, any cell of the left's table may be one.
            known = self._cells_of(*others, f"{side}_quotas") if others else set()
            hints = Hints(side, self.fields[side], self._cells_of(other, f"{side}_quotas"))
            with collecting(side, self.questions):
                tables = [sheets[section] for section in others]
                layout = None if hints.kind == "names" else self._lists(sheets[side], known, hints, tables)
                if layout is not None and layout.kind != "quotas":
                    self._layouts[side] = layout
                elif side == "left" and (hints.kind == "names" or _is_a_draw(sheets[side], tables)):
                    self._layouts[side] = quotas.detect(sheets[side], hints, known, has_default=True)
                    self._layouts[side].kind = "names"
                elif side == "left" or "right_quotas" in sheets:
                    raise InputError(_no_lists(sheets[side], side, has_quotas=layout is not None))
                else:
                    self._move_to_quotas()

    def _lists(self, sheet: Sheet, known: Set[str], hints: Hints, others: list[Sheet]) -> Layout | None:
        if (
            hints.kind == "columns"
            or hints.fixed.get("turned")
            or (hints.is_silent and runs_down(sheet, others))
        ):
            return _turned(sheet, known, hints)
        is_narrow = sheet.lengths.max() == 1 and hints.is_silent
        return None if is_narrow else detect(sheet, known, hints)

    def _move_to_quotas(self) -> None:
        """The right's table has no lists, so it is their table of quotas."""
        right = self.fields["right"]
        own = {key: right.pop(key) for key in list(right) if key not in OF_SIDE}
        kept = {key: x for key, x in own.items() if key in SECTIONS["right_quotas"]}
        self.fields["right_quotas"] = kept | self.fields.get("right_quotas", {})
        self.sheets["right_quotas"] = self.sheets.pop("right")

    def _find_quotas(self) -> None:
        for s, side in enumerate(SIDES):
            if (section := f"{side}_quotas") in self.sheets:
                own = self.fields.get(side, {})
                fixed = self.fields[section] | {
                    key: own[key] for key in ("priority", "unlisted") if key in own
                }
                known = self._cells_of(*SIDES) if self.questions else self._spoken_of(s)
                top = self.sheets[section].rows[self.sheets[section].top]
                partners = self._spoken_of(1 - s) if any(map(vocabulary.rule_hint, top[:100])) else set()
                has_default = "capacity" in own or (
                    side in self._layouts and "capacity_column" in self._layouts[side].facts
                )
                with collecting(section, self.questions):
                    hints = Hints(section, fixed, known)
                    self._layouts[section] = quotas.detect(
                        self.sheets[section], hints, partners, has_default=has_default
                    )

    def _spoken_of(self, s: int) -> Set[str]:
        """The folded names that the tables may mean for side `s`."""
        names: list[Set[str]] = []
        for section, layout in self._layouts.items():
            if section in SIDES and layout.has_numbers:
                first = self._down.get(SIDES.index(section))
                names += layout.axes() if first is None else [layout.axes()[first != s]]
            elif section in (SIDES[s], f"{SIDES[s]}_quotas"):
                names.append(layout.first_names())
            elif section == SIDES[1 - s]:
                names.append(layout.listed())
        return union(names)

    def _reclaim_columns(self) -> None:
        """A column of a grid that is headed Max or Mark is about someone, if another table has that name."""
        for section, grid in self._layouts.items():
            table, fixed = grid.table, self.fields[section]
            if grid.kind != "grid" or fixed.keys() & {"columns", "question"}:
                continue
            passed_over = [*table.free(), *(c for field, c in grid.facts.items() if field not in fixed)]
            if passed_over and not any(BRACKETED.fullmatch(table.headers[c]) for c in grid.columns):
                names = union(x.participants() for x in self._layouts.values() if x is not grid)
                found = {c: table.headers[c] for c in passed_over if fold(table.headers[c]) in names}
                grid.columns = dict(sorted((grid.columns | found).items()))
                grid.facts = {field: c for field, c in grid.facts.items() if c not in found}
                table.used.update(found)

    def _find_rules(self, names: Sequence[Set[str]]) -> None:
        for section, sheet in self.sheets.items():
            fixed = self.fields[section]
            with collecting(section, self.questions):
                if section == "groups":
                    mentioned = self._cells_of("right", "right_quotas")
                    self._layouts[section] = rule_tables.groups(sheet, fixed, names, mentioned)
                elif section in ("locked", "forbidden"):
                    self._layouts[section] = rule_tables.pairs(section, sheet, fixed, names)
                elif section == "eligible":
                    self._layouts[section] = rule_tables.eligible(sheet, fixed, names)
                elif section == "roster":
                    hints = Hints(section, fixed, names[0])
                    self._layouts[section] = quotas.detect(sheet, hints, set(), has_default=True)

    def _find_groups(self) -> None:
        own = self._layouts.get("groups")
        names = own.first_names() if own else set() if self.fields.get("groups") else None
        tables = {section: x for section in ("right_quotas", "right") if (x := self._layouts.get(section))}
        given = {field: None for layout in tables.values() for field in layout.facts}
        side = self.fields.get("right", {}) | ({"capacity": None} if "capacity_column" in given else {})
        for section, layout in tables.items():
            is_open = not any("group_column" in x.facts for x in tables.values())
            is_open &= not (own and "places_column" in own.facts)
            facts.take_groups(layout, section, side, names if is_open else None)

    def _record(self, section: str, layout: Layout) -> None:
        fixed, guessed = dict(self.fields[section]), layout.fields()
        if "ignore" in fixed:
            fixed["ignore"] = list(dict.fromkeys([*fixed["ignore"], *guessed.get("ignore", ())]))
        if "without" in fixed:
            fixed["without"] = guessed.get("without", {}) | fixed["without"]
        # A question that the user gave as a column is spelled out.
        titles = Hints(section, fixed, set()).titles
        is_question = any(
            layout.table.find(title) is None and layout.table.options(title) for title in titles
        )
        if is_question and guessed.keys() & {"columns", "question"}:
            fixed.pop("columns", None)
        guessed |= fixed
        if section == "eligible":
            del guessed["layout"]
        if not layout.has_numbers:
            idle = ("cells", "rows") if "priority" in guessed else ("cells", "rows", "words")
            guessed = {field: value for field, value in guessed.items() if field not in idle}
        for question, trial in layout.questions:
            self.questions += of_section(section, [question])
            if trial is not None:
                guessed.pop(str(question.field), None)
                self.trial.setdefault(section, {})[str(question.field)] = trial
        self.fields[section] = guessed

    def _label(self) -> None:
        """What the tables call each side: over its column of names, or else as the name of its sheet."""
        for s, side in enumerate(SIDES):
            titles: list[str] = []
            for section, layout in self._layouts.items():
                if section in _MAIN:
                    owner = SIDES.index(layout.more.get("rows", section.removesuffix("_quotas")))
                    columns = layout.names if owner == s else layout.partner
                    titles += (layout.table.headers[c] for c in columns[:1])
            titles += (self.fields.get(section, {}).get("sheet", "") for section in (side, f"{side}_quotas"))
            label = next(filter(None, map(vocabulary.plural, titles)), None)
            if label and label != self.fields.get("left", {}).get("label"):
                self.fields.setdefault(side, {}).setdefault("label", label)


def _turned(sheet: Sheet, known: Set[str], hints: Hints) -> Layout:
    """The layout of a table whose rows are columns in the file."""
    skip = int(sheet.numbers[sheet.top]) - 1 if hints.skip is None else hints.skip
    fixed: dict[str, Any] = {**hints.fixed, "skip": 0}
    is_lists = hints.kind == "columns" or "turned" not in fixed
    if is_lists:
        margin = has_margin(sheet, sheet.skipping(skip))
        fixed = {"name": ["A"], "columns": ["B:"], "header": margin} | fixed | {"layout": "lists"}
    layout = detect(sheet.turned(skip), known, Hints(hints.section, fixed, hints.expected))
    layout.table.shape.pop("skip", None)
    layout.more |= {"skip": skip} if skip else {}
    if is_lists:
        layout.more |= {"layout": "columns", "name": fixed["name"], "columns": fixed["columns"]}
    return layout


def _is_a_draw(sheet: Sheet, places: list[Sheet]) -> bool:
    """Whether a table with no lists is just names: there are places, and most of its rows name none."""

    def words(rows: Sequence[Sequence[str]]) -> list[set[str]]:
        return [set(re.findall(r"\w+", " ".join(row).casefold())) for row in rows]

    names = [name for table in places for name in words([row[:1] for row in table.rows[:200]]) if name]
    rows = words(sheet.rows[:50])
    return bool(names) and 2 * sum(any(name <= row for name in names) for row in rows) < len(rows)


def _no_lists(sheet: Sheet, side: str, *, has_quotas: bool) -> Fault:
    advice = say("for a draw, give a table of places and {}", Remedy(side, "layout", "names"))
    if has_quotas:
        problem = "it has names and quotas, but no preferences"
        return sheet.fault("which-layout", problem, advice if side == "left" else (), field="layout")
    if any(" " in row[0] for row in sheet.rows[:20]):
        advice = say("if spaces stand between its cells, give {}", Remedy(side, "separator", "spaces"))
    problem = "it has one column, so there are no preferences in it"
    return sheet.fault("which-layout", problem, advice, field="layout")
