"""The workbook to send out. It holds nothing of anyone's list but which choice their own place was."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from .._base.version import __version__
from .._formats.table_writer import write_text
from .._tables.matchings import SUMMARY_SHEET, UNPLACED_SHEET
from .guarantee import guarantee_of
from .roll import Roll, Seat, alphabetical

Row = Sequence[str | int | None]

_WIDEST = 60


class _Sheet(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Row]
    #: Whether a line is drawn wherever the first column changes.
    is_grouped: bool = False


def workbook(roll: Roll) -> bytes:
    """Sheets by applicant, by place and by supervisor, those without a place, and the figures."""
    from xlsxwriter import Workbook

    data = io.BytesIO()
    book = Workbook(data, {"in_memory": True})
    # With a fixed date, the same allocation gives the same file.
    book.set_properties({"created": datetime(2000, 1, 1)})
    titles: list[str] = []
    for sheet in _sheets(roll):
        title = re.sub(r"[\[\]:*?/\\']", " ", sheet.title)[:28].strip()
        titles.append(f"{title} {len(titles) + 1}" if title.lower() in map(str.lower, titles) else title)
        _draw(book, book.add_worksheet(titles[-1]), sheet)
    book.close()
    return data.getvalue()


def _sheets(roll: Roll) -> Iterable[_Sheet]:
    person, place = roll.people_noun.title, roll.place_noun.title
    carried, columns = roll.particulars.carried, roll.particulars.columns
    has_supervisors = any(each.supervisor for each in roll.places)

    def about(name: str | None) -> list[str | None]:
        return [name, *(None if name is None else columns[heading].get(name) for heading in carried)]

    def if_supervised(cell: str) -> list[str]:
        return [cell] if has_supervisors else []

    def own_row(seat: Seat) -> Row:
        return [seat.name, seat.place, seat.choice, *if_supervised(seat.supervisor), *about(seat.name)[1:]]

    # The reader of allocations relies on the first two columns of this sheet.
    headings = [person, place, "Choice", *if_supervised("Supervisor"), *carried]
    yield _Sheet(f"by {roll.people_noun.one}", headings, list(map(own_row, roll.seats)))

    rows: list[Row] = [
        [each.name, *if_supervised(each.supervisor), len(each.members), each.capacity, *about(name)]
        for each in roll.places
        for name in _or_nobody(each.members)
    ]
    headings = [place, *if_supervised("Supervisor"), "Taken", "Seats", person, *carried]
    yield _Sheet(f"by {roll.place_noun.one}", headings, rows, is_grouped=True)

    if has_supervisors:
        supervised = sorted(
            (x for x in roll.places if x.supervisor), key=lambda x: alphabetical(x.supervisor)
        )
        rows = [[x.supervisor, x.name, *about(name)] for x in supervised for name in _or_nobody(x.members)]
        yield _Sheet("by supervisor", ["Supervisor", place, person, *carried], rows, is_grouped=True)

    yield _Sheet(UNPLACED_SHEET, [person, *carried], list(map(about, roll.left_out)))

    guarantee = guarantee_of(roll.allocation.matching)
    facts = roll.summary()
    # That remark has names, and so tells of their lists. The guarantee says the same without them.
    facts.pop("Could gain", None)
    facts |= {
        "Method": roll.allocation.title,
        guarantee.headline: guarantee.sentence,
        "Lottery number": str(roll.allocation.matching.market.seed),
        "Made with": f"popmatch {__version__}",
    }
    yield _Sheet(SUMMARY_SHEET, ["Summary", ""], list(facts.items()))


def _or_nobody(members: list[str]) -> Sequence[str | None]:
    """An empty place still has a row."""
    return members if members else (None,)


def _draw(book: Any, page: Any, sheet: _Sheet) -> None:
    """Write the cells, and set the page up to print on one sheet's width, with the headings repeated."""
    plain = {"valign": "top", "align": "left", "text_wrap": True}
    head = book.add_format(plain | {"bold": True, "bg_color": "#DCEEEE", "bottom": 1})
    usual, ruled = book.add_format(plain), book.add_format(plain | {"top": 1, "top_color": "#B0B8BD"})
    widths = []
    for c, heading in enumerate(sheet.headings):
        write_text(page, 0, c, heading, head)
        longest = max((len(str(row[c] or "")) for row in sheet.rows), default=0)
        widths.append(min(_WIDEST, 2 + max(longest, len(heading) + 2)))
        page.set_column(c, c, widths[-1])
    for r, row in enumerate(sheet.rows):
        continues = sheet.is_grouped and r > 0 and row[0] == sheet.rows[r - 1][0]
        style = usual if continues else ruled
        for c, cell in enumerate(row):
            if isinstance(cell, int):
                page.write_number(r + 1, c, cell, style)
            elif cell:
                write_text(page, r + 1, c, cell, style)
            else:
                page.write_blank(r + 1, c, None, style)
    page.freeze_panes(1, 0)
    if sheet.rows and sheet.title != SUMMARY_SHEET:
        page.autofilter(0, 0, len(sheet.rows), len(sheet.headings) - 1)
    if sum(widths) > 90:
        page.set_landscape()
    page.repeat_rows(0)
    page.fit_to_pages(1, 0)
    page.set_footer("&L&A&RPage &P of &N")
