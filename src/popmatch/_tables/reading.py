"""A reading, shown: what each column was taken for, and the lists that came of it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np

from .._api.market import Market, indexed_of
from .._base.errors import InputError, require_option
from .._base.values import Result
from .._base.words import count, listing, quote, show
from .._model.graph import SIDES, owners, where
from .._model.lists import Lists
from .._model.rules import Group, nested
from .apply.plan import KINDS, Plan, fact_word
from .cells.sheet import letters
from .cells.table import Table
from .faults import Caution, Fault
from .outcome import Outcome
from .recipe.fields import TABLES

_COLUMNS_SHOWN = 30


@dataclass(frozen=True)
class TableView(Result):
    """The first rows of a table, as a recipe places it. `letters` to `choices` are by column."""

    file: str
    sheet: str | None
    #: All the sheets of its workbook.
    sheets: list[str]
    letters: list[str]
    headers: list[str]
    #: What a recipe calls each column.
    keys: list[str]
    #: The field that took each column, or "".
    uses: list[str]
    #: Which choice each column of preferences holds, from 1, or in a grid its position. 0 for the others.
    choices: list[int]
    rows: list[list[str]]
    row_numbers: list[int]
    #: The different cells that still need a rank.
    words: list[str]


class TablesAsRead:
    """All of a `Reading` but its offers, which are recipes."""

    def __init__(self, outcome: Outcome, rows: int) -> None:
        self._attempt, self._rows = outcome.attempt, rows
        self.market: Market | None = outcome.market
        self.faults: list[Fault] = [*outcome.faults, *outcome.of_nearest]
        notes = outcome.notes
        self.warnings: list[str] = [note for note in notes if isinstance(note, Caution)]
        self.notes: list[str] = [note for note in notes if not isinstance(note, Caution)]

    def __eq__(self, other: object) -> bool:
        parts = attrgetter("market", "faults", "warnings", "notes", "tables")
        return isinstance(other, TablesAsRead) and parts(self) == parts(other)

    def __repr__(self) -> str:
        return f"<Reading: {repr(self.market)[9:-1] if self.market else count(len(self.faults), 'fault')}>"

    @cached_property
    def tables(self) -> dict[str, TableView]:
        """A view for each section that names a file of tables."""
        fields = self._attempt.fields
        return {section: self._view(section) for section in TABLES if "file" in fields.get(section, ())}

    def _view(self, section: str) -> TableView:
        attempt, fields = self._attempt, self._attempt.fields[section]
        plan = attempt.applied.plans.get(section) if attempt.applied else None
        table, sheets = plan.table if plan else None, []
        with suppress(InputError):
            sheets = [page.name for page in attempt.files.pages(fields["file"]) or ()]
            table = table or (
                Table(attempt.sheets[section], {"header": False}) if section in attempt.sheets else None
            )
        if table is None:
            return TableView(fields["file"], fields.get("sheet"), sheets, [], [], [], [], [], [], [], [])
        columns, rows = range(table.width), table.data[: self._rows].tolist()
        choices = (
            dict(zip(plan.columns, plan.tiers or range(1, table.width + 1), strict=False)) if plan else {}
        )
        return TableView(
            fields["file"],
            table.sheet.origin.sheet,
            sheets,
            list(map(letters, columns)),
            list(table.headers),
            list(map(table.key, columns)),
            [plan.uses.get(c, "") if plan else "" for c in columns],
            [choices.get(c, 0) for c in columns],
            [
                [*map(str, row), *[""] * (table.width - len(row))]
                for row in map(table.sheet.rows.__getitem__, rows)
            ],
            table.sheet.numbers[rows].tolist(),
            list(map(str, plan.words)) if plan else [],
        )

    def _submitted(self) -> tuple[Lists, Lists] | None:
        applied = self._attempt.applied
        return indexed_of(self.market).spec.submitted if self.market else applied.lists if applied else None

    def lists(self, side: str = "left") -> dict[Any, list[list[Any]]]:
        """Each participant's list as submitted: its ties, best first. With faults, what could be read.

        Raises:
            InputError: If `side` is neither "left" nor "right".
        """
        require_option("side", side, SIDES)
        return dict(self._lists(SIDES.index(side), None))

    def _lists(self, s: int, most: int | None) -> Iterator[tuple[Any, list[list[Any]]]]:
        if sides := self._submitted():
            own, names = sides[s], sides[1 - s].names
            start = own.start[: None if most is None else most + 1]
            listed = [names[v] for v in own.listed[: start[-1]].tolist()]
            tiers = nested(start, listed, None if own.choice is None else own.choice[: start[-1]])
            for name, entries in zip(own.names, tiers, strict=False):
                yield name, [entry if isinstance(entry, list) else [entry] for entry in entries]

    def unreturned(self) -> list[tuple[str, Any, Any]]:
        """Each listing that was dropped because it is not mutual: the side that made it, who, and whom."""
        if self.market is None:
            return []
        found, market = [], self.market
        indexed = indexed_of(market)
        for s, own in enumerate(indexed.spec.submitted):
            half, who = indexed.graph[s], owners(own.start)
            ruled_out = indexed.rules.forbidden.T[:: 1 - 2 * s].astype(np.int64)
            kept = np.append(
                owners(half.start).astype(np.int64) << 32 | half.partner, ruled_out[0] << 32 | ruled_out[1]
            )
            lost = where(~np.isin(who.astype(np.int64) << 32 | own.listed, kept))
            names = indexed.named(s, who[lost]), indexed.named(1 - s, own.listed[lost])
            found += [(SIDES[s], a, b) for a, b in zip(*names, strict=True)]
        return found

    def preview(self, most: int | None = 20) -> str:
        """The reading in words, with at `most` so many lines of each kind. None shows all."""
        applied, sides = self._attempt.applied, self._submitted()
        parts = [_columns(plan, most) for plan in applied.plans.values()] if applied else []
        if applied is None or sides is None:
            return "\n\n".join(map("\n".join, parts))
        labels = [applied.fields.get(side, {}).get("label") for side in SIDES]
        people, places = labels[0] or "applicants", labels[1] or "places"
        counts = [f"{people.capitalize()}: {len(sides[0].names):,}", f"{places}: {len(sides[1].names):,}"]
        counts.append(f"seats: {int(sides[1].capacity.sum(dtype=np.int64)):,}")
        if self.market:
            counts.append(f"acceptable pairs: {self.market.pair_count:,}")
        parts.append(["; ".join(map(show, counts)) + "."])
        for s, label in enumerate((people, places)):
            is_shown = not s or applied.right_ranks or applied.priority is not None
            lines = [
                _line(sides[s], v, name, tiers if is_shown else None, s)
                for v, (name, tiers) in enumerate(self._lists(s, most))
            ]
            title = (
                f"The {label}, and their lists, best first" if is_shown else f"The {label}, which do not rank"
            )
            if applied.fields.get(SIDES[s], {}).get("unlisted") == "last":
                title += "; all others are tied last"
            parts.append(_section(title, lines, len(sides[s].names)))
        if self.market:
            parts += _rules(self.market, most)
            if lost := self.unreturned():
                lines = [f"{show(a)} lists {show(b)}" for _, a, b in lost[:most]]
                parts.append(_section("Dropped, because the other does not list them", lines, len(lost)))
        return "\n\n".join(map("\n".join, parts))


def _section(title: str, lines: list[str], total: int) -> list[str]:
    rest = [f"and {total - len(lines):,} more"] if total > len(lines) else []
    return [f"{show(title)}:", *(f"  {line}" for line in (*lines, *rest))]


def _ranking(tiers: Any) -> str:
    ties = (tier if isinstance(tier, list) else [tier] for tier in tiers)
    return " > ".join(" = ".join(map(show, tier)) for tier in ties) or "nobody"


def _line(side: Lists, v: int, name: object, tiers: list[list[Any]] | None, s: int) -> str:
    capacity, minimum = int(side.capacity[v]), int(side.minimum[v])
    quotas = [count(capacity, "seat")] if s or capacity != 1 else []
    if minimum == capacity == 1 and not s:
        quotas.append("must be placed")
    elif minimum:
        quotas.append(f"minimum {minimum:,}")
    title = f"{show(name)} ({', '.join(quotas)})" if quotas else show(name)
    return title if tiers is None else f"{title}: {_ranking(tiers)}"


def _use(plan: Plan, c: int, about: dict[int, Any]) -> str:
    """What a column was taken for. `about` has the name or the rank of each column of preferences."""
    if c not in about:
        field = plan.uses.get(c, "")
        return {"": "not used", "only": "picks rows", "without": "picks rows"}.get(field) or fact_word(field)
    if not plan.has_numbers:
        named = {"ranking": "a ranking", "ticked": f"choice {about[c]}, tied"}
        return named.get(str(plan.layout), f"choice {about[c]}")
    cells: str = plan.fields.get("cells", "yes or no" if plan.section == "eligible" else "ranks")
    if plan.layout == "pairs":
        return cells
    return f"{cells} {'by' if plan.is_flipped else 'for'} {show(about[c])}"


def _columns(plan: Plan, most: int | None) -> list[str]:
    table, lines = plan.table, []
    about: dict[int, Any] = dict(zip(plan.columns, plan.across or plan.tiers, strict=True))
    for c in table.filled[: None if most is None else max(most, _COLUMNS_SHOWN)]:
        title = f"{letters(c)} {quote(table.headers[c][:60]) if table.headers[c] else ''}"
        lines.append((title, _use(plan, c, about)))
    width = max((len(title) for title, _ in lines), default=0)
    kind = f"{KINDS[plan.layout]}, " if plan.layout else ""
    title = f"{plan.sheet.source} ({plan.section.replace('_', ' ')}; {kind}{count(len(table.data), 'row')})"
    return _section(title, [f"{title:<{width}}  {use}" for title, use in lines], len(table.filled))


def _group(name: object, group: Group) -> str:
    quotas = "no limit" if group.capacity is None else count(group.capacity, "seat")
    if group.minimum:
        quotas += f", minimum {group.minimum:,}"
    title = f"{show(name)} ({quotas}; {listing(group.places, 12)})"
    return title if group.prefers is None else f"{title}: {_ranking(group.prefers)}"


def _rules(market: Market, most: int | None) -> Iterator[list[str]]:
    kinds = {
        "Groups": [_group(name, group) for name, group in market.groups.items()],
        "Locked": [f"{show(a)} with {show(b)}" for a, b in market.locked],
        "Forbidden": [f"{show(a)} with {show(b)}" for a, b in market.forbidden],
        "May close": list(map(show, market.may_close)),
        "On the roster, with no list": list(map(show, market.roster)),
    }
    yield from (_section(title, lines[:most], len(lines)) for title, lines in kinds.items() if lines)
