"""The dates and times in a column, as numbers that keep their order."""

import re
from collections.abc import Sequence
from datetime import date

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_PART = "(?:[0-9]{1,4}|[a-z]{3,9})"
_DATE = rf"(?P<date>(?:[a-z]{{3,9}},? )?{_PART}(?:(?:st|nd|rd|th)?[-/., 年月]{{1,2}}{_PART}){{2}}[.日]?)"
_TIME = (
    r"(?P<hour>[0-9]{1,2})[:.](?P<minute>[0-5][0-9])(?:[:.](?P<second>[0-5][0-9](?:[.,][0-9]{1,9})?))?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)? ?(?P<zone>[a-z]{1,5})?"
    r" ?(?:(?P<east>[+-][0-9]{1,2}):?(?P<more>[0-9]{2})?)?"
)
_MOMENT = re.compile(rf"(?i){_DATE}(?:(?:,? |T| at ){_TIME})?")
_CLOCK = re.compile(rf"(?i)(?=[0-9]+:){_TIME}")
#: Which of a date's three numbers are its year, its month and its day.
_ORDERS = {"day": (2, 1, 0), "month": (2, 0, 1), "year": (0, 1, 2)}


def are_moments(cells: Sequence[str]) -> bool:
    """Whether most of the cells are dates, times of day, or both."""
    some = cells[:100]
    return 2 * sum(any(_seconds(cell, order) is not None for order in _ORDERS) for cell in some) > len(some)


def readings(cells: Sequence[str], order: str | None) -> dict[str, dict[str, float]]:
    """The cells in seconds, under each order of day, month and year that reads the most of them.

    Of orders that put the cells in the same sequence, only the first is kept. So several mean a doubt.
    """
    found = {}
    for name in [order] if order else _ORDERS:
        found[name] = {cell: value for cell in cells if (value := _seconds(cell, name)) is not None}
    most = max(map(len, found.values()))
    sequences: dict[tuple[str, ...], str] = {}
    for name, values in found.items():
        if len(values) == most:
            sequences.setdefault(tuple(sorted(values, key=values.__getitem__)), name)
    return {name: found[name] for name in sequences.values()}


def clash(cells: Sequence[str]) -> tuple[str, str] | None:
    """Two cells that cannot be compared: only one has a date or an offset, or their zones differ by name."""
    kinds: dict[object, str] = {}
    for cell in cells:
        if found := _MOMENT.fullmatch(cell) or _CLOCK.fullmatch(cell):
            zone = (found["zone"] or "").upper()
            has_offset = found["east"] is not None or zone in ("Z", "UTC", "GMT")
            kinds.setdefault((found.re is _CLOCK, has_offset or zone), cell)
    first, *others = kinds.values() or [""]
    return (first, others[0]) if others else None


def _seconds(cell: str, order: str) -> float | None:
    if not (found := _MOMENT.fullmatch(cell) or _CLOCK.fullmatch(cell)):
        return None
    day = 0 if found.re is _CLOCK else _day(found["date"], order)
    hour = int(found["hour"] or 0)
    if day is None or hour > (12 if found["half"] else 24):
        return None
    if found["half"]:
        hour = hour % 12 + (12 if found["half"].lower() == "p" else 0)
    east = found["east"] or "0"
    offset = 60 * int(east) + int(found["more"] or 0) * (-1 if east[0] == "-" else 1)
    minutes = (24 * day + hour) * 60 + int(found["minute"] or 0) - offset
    return 60 * minutes + float((found["second"] or "0").replace(",", "."))


def _day(text: str, order: str) -> int | None:
    """The number of the day. A month in words, or a year of four digits in front, overrules the order."""
    parts = re.findall(r"[0-9]+|[a-z]{3,}", text.lower())[-3:]
    if len(parts) < 3:
        return None
    if not parts[0].isdigit():
        order = "month"
    elif len(parts[0]) > 2:
        order = "year"
    elif not parts[1].isdigit():
        order = "day"
    year, month, day = (parts[i] for i in _ORDERS[order])
    try:
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
        return date(int(year) + (2000 if len(year) == 2 else 0), number, int(day)).toordinal()
    except ValueError:
        return None
