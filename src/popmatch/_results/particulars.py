"""What the user's tables say besides the lists: addresses, numbers and supervisors."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .._api.market import Market, indexed_of
from .._model.graph import SIDES
from .._model.names import tidy
from .._tables import vocabulary
from .._tables.reading import TableView
from .._tables.recipe.fields import Fields

#: The cells of one column, by the name in their row.
Column = dict[str, str]

#: The sections with a row for each member of a side. Where two have the same column, the later counts.
_SECTIONS = (("roster", "left_quotas", "left"), ("right_quotas", "right"))


@dataclass(frozen=True)
class Particulars:
    #: The applicants' columns that the allocation does not use, by heading. Any of them can be carried.
    columns: dict[str, Column] = field(default_factory=dict)
    #: The headings of those that the workbook and the letters carry.
    carried: Sequence[str] = ()
    addresses: Column = field(default_factory=dict)
    #: The supervisor of each place that has one.
    supervisors: Column = field(default_factory=dict)
    #: By supervisor, or by place where it has none.
    staff_addresses: Column = field(default_factory=dict)


def particulars_of(
    market: Market, fields: Fields, tables: Mapping[str, TableView], chosen: Sequence[str] | None
) -> Particulars:
    """What the whole `tables` say. Unless some columns are `chosen`, addresses and numbers are carried."""
    s = indexed_of(market).applicants
    people, places = (_spare_columns(fields, tables, _SECTIONS[t], SIDES[1 - t]) for t in (s, 1 - s))
    usual = [heading for heading in people if _tells_who(heading)]
    carried = usual if chosen is None else [heading for heading in people if heading in chosen]

    supervisors = dict(_only([cells for heading, cells in places.items() if vocabulary.is_leader(heading)]))
    supervisors |= {str(place): str(name) for name, group in market.groups.items() for place in group.places}
    staff = _agreed((supervisors.get(place, place), cell) for place, cell in _addresses(places).items())
    staff |= _addresses(_spare_columns(fields, tables, ["groups"], "left"))
    own = _only([cells for heading, cells in people.items() if vocabulary.is_address(heading)])
    return Particulars(people, carried, own, supervisors, staff)


def named_rows(view: TableView, entries: Mapping[str, Any]) -> list[tuple[str, list[str]]]:
    """Each row of a table that has a name, with that name as the recipe spells it."""
    parts = [c for c, use in enumerate(view.uses) if use == "name"]
    spellings, rows = entries.get("rename", {}), []
    for row in view.rows:
        name = tidy(entries.get("join", " ").join(row[c] for c in parts))
        if "cut" in entries:
            name = name.partition(entries["cut"])[0].strip()
        if name:
            rows.append((spellings.get(name, name), row))
    return rows


def _spare_columns(
    fields: Fields, tables: Mapping[str, TableView], sections: Iterable[str], other_side: str
) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    for section in sections:
        if section not in tables or fields[section].get("rows") == other_side:
            continue
        view = tables[section]
        rows = named_rows(view, fields[section])
        for c, (heading, use) in enumerate(zip(view.headers, view.uses, strict=True)):
            is_spare = not use or (use == "name" and vocabulary.is_address(heading))
            if heading and is_spare and view.headers.count(heading) == 1:
                columns.setdefault(heading, {}).update(_agreed((name, row[c]) for name, row in rows))
    return columns


def _agreed(cells: Iterable[tuple[str, str]]) -> Column:
    """Each name's cell, where all of its rows agree."""
    found: dict[str, set[str]] = {}
    for name, cell in cells:
        found.setdefault(name, set()).add(cell)
    return {name: min(own) for name, own in found.items() if len(own) == 1 and min(own)}


def _only(columns: list[Column]) -> Column:
    """The cells on which these columns do not differ."""
    return _agreed(cell for column in columns for cell in column.items())


def _addresses(columns: Mapping[str, Column]) -> Column:
    return _only([cells for heading, cells in columns.items() if "mail" in heading.casefold()])


def _tells_who(heading: str) -> bool:
    is_name = heading.casefold() in ("name", "full name") or vocabulary.name_part(heading) is not None
    return is_name or vocabulary.is_address(heading) or vocabulary.is_identifier(heading)
