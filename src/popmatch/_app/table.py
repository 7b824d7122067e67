"""The table of who goes where: its search, its order and its pages."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from .._results.roll import Roll, alphabetical, unaccented

ROWS = 50

#: For each view, the columns by which it can be sorted. The first is the usual order.
_ORDERS: dict[str, dict[str, Callable[[Any], Any]]] = {
    "people": {
        "name": lambda seat: alphabetical(seat.name),
        "place": lambda seat: alphabetical(seat.place or ""),
        "choice": lambda seat: (seat.place is None, seat.rank or math.inf),
        "supervisor": lambda seat: alphabetical(seat.supervisor),
    },
    "places": {
        "name": lambda place: alphabetical(place.name),
        "supervisor": lambda place: alphabetical(place.supervisor),
        "taken": lambda place: len(place.members),
        "free": lambda place: place.capacity - len(place.members),
    },
}


class Table(NamedTuple):
    #: "people" or "places".
    view: str
    order: str
    is_reversed: bool
    #: The `Seat`s or `Place`s of this page, and how many the search found in all.
    rows: Sequence[Any]
    total: int
    page: int
    pages: int


def table(roll: Roll, arguments: Mapping[str, str]) -> Table:
    """The rows that the address asks for."""
    view = "places" if arguments.get("by") == "places" else "people"
    asked = arguments.get("sort", "")
    order = asked.lstrip("-") if asked.lstrip("-") in _ORDERS[view] else "name"
    rows: Sequence[Any] = roll.places if view == "places" else roll.seats
    if words := unaccented(arguments.get("q", "")).split():
        rows = [row for row in rows if all(map(unaccented(_text(roll, view, row)).__contains__, words))]
    if asked:
        rows = sorted(rows, key=_ORDERS[view][order], reverse=asked.startswith("-"))
    pages, wanted = max(1, math.ceil(len(rows) / ROWS)), arguments.get("page", "")[:9]
    page = min(max(int(wanted), 1), pages) if wanted.isdecimal() else 1
    shown = rows[(page - 1) * ROWS : page * ROWS]
    return Table(view, order, asked.startswith("-"), shown, len(rows), page, pages)


def _text(roll: Roll, view: str, row: Any) -> str:
    if view == "places":
        return " ".join([row.name, row.supervisor, row.remark, *row.members])
    carried = (roll.particulars.columns[heading].get(row.name, "") for heading in roll.particulars.carried)
    return " ".join([row.name, row.place or "no place", row.supervisor, *carried])
