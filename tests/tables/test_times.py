"""First come, first served."""

import datetime

import pytest

import popmatch as pm


def order(tables, times, **options):
    rows = "".join(f'"{time}",{name},Kiln\n' for time, name in zip(times, "ABC", strict=False))
    market = tables(f"Timestamp,Name,Choice 1\n{rows}", priority="Timestamp", **options)
    return "".join(market.right.preferences["Kiln"])


@pytest.mark.parametrize(
    "times",
    [
        ["2026-03-04 10:15:02", "2026-03-04 10:15:01.5", "2026-11-01"],
        ["2026/03/04 1:05:00 PM GMT+1", "2026/03/04 12:55:00 AM GMT+1", "2026/03/04 12:30:00 PM GMT"],
        ["2026-03-04T10:00:00Z", "2026-03-04T15:00:00+05:30", "2026-03-04T07:00:00-03:30"],
        ["3/19/2026 14:20:02", "3/2/2026 9:00:00", "10/1/2026 8:00:00"],
        ["19.03.2026 14:20", "02.03.2026 09:00", "01.10.2026 08:00"],
        ["01/02/2026 10:00", "01/02/2026 9:00", "01/02/2026 11:00"],
        ["Wed, 4 March 2026, 9:00 AM", "Feb 20, 2026", "1st April 2026"],
        ["2026年3月4日 10:00", "2026年2月14日 10:00", "2026年12月4日 10:00"],
        ["10:05", "9:59:30", "1:00 pm"],
    ],
)
def test_the_earliest_comes_first(tables, times):
    assert order(tables, times) == "BAC"
    assert order(tables, times, cells="scores") == "BAC"
    assert order(tables, times, priority_cells="scores") == "CAB"


def test_a_date_that_can_be_read_in_two_ways_is_asked_about(tables):
    times = ["01/02/2026", "02/01/2026"]
    with pytest.raises(pm.InputError, match=r'"01/02/2026" can be read in two ways.*date_order="day" or'):
        order(tables, times)
    assert (order(tables, times, date_order="day"), order(tables, times, date_order="month")) == ("BA", "AB")


@pytest.mark.parametrize(
    ("times", "fault"),
    [
        (["2026-03-04", "2026-03-05", "soon"], 'must be a date or a time, not "soon"'),
        (["2026-03-04", "2026-03-05", "2026-02-30"], "must be a date or a time"),
        (["13/01/2026", "14/01/2026", "01/15/2026"], 'not "01/15/2026"'),
        (["2026-03-04 10:00", "9:00"], "cannot be compared"),
        (["2026/03/08 1:00 AM EST", "2026/03/08 4:00 AM EDT"], "cannot be compared"),
        (["2026-03-04", ""], '"B" has no "Timestamp"'),
    ],
)
def test_times_that_give_no_order(tables, times, fault):
    with pytest.raises(pm.InputError, match=fault):
        order(tables, times)


def test_the_dates_of_a_workbook(tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    for row in [
        ["Name", "Sent", "Choice 1"],
        *([x, datetime.datetime(2026, m, 3 - m, 9), "Kiln"] for x, m in (("A", 2), ("B", 1))),
    ]:
        book.active.append(row)
    book.save(tmp_path / "form.xlsx")
    assert pm.read_tables(tmp_path / "form.xlsx", priority="Sent").right.preferences == {"Kiln": ["B", "A"]}
