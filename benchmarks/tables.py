"""Whole processes that start from tables."""

import sys
from pathlib import Path

import popmatch as pm

from . import layouts, workloads
from .measure import fewer, longest_wait, ms, popmatch, processes, require, table, times

_BARE_READ = """
import sys
from python_calamine import CalamineWorkbook
book = CalamineWorkbook.from_path(sys.argv[1])
rows = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]
"""


def _residency(folder: Path) -> tuple[dict[str, layouts.Rows], list[str]]:
    """The residency market as three tables, and the command that solves it from sectioned text."""
    market = workloads.residency()
    pm.write(market, folder / "market.txt")
    sheets = {
        "Left": layouts.LAYOUTS["choices"](market.left.preferences),
        "Right": layouts.pairs(market.right.preferences, "Project", "Student"),
        "Quotas": layouts.quotas(market.right.capacity),
    }
    return sheets, popmatch("solve", folder / "market.txt", "-o", folder / "text.csv")


def _require_same(folder: Path, result: str = "tables.csv") -> None:
    text, tables = (sorted((folder / name).read_text().split()) for name in ("text.csv", result))
    require(text == tables, "the tables give another matching than the sectioned text")


def from_csv(folder: Path, repeats: int) -> None:
    sheets, from_text = _residency(folder)
    left, right, quotas = (layouts.write_csv(folder / f"{name}.csv", rows) for name, rows in sheets.items())
    files = "--left", left, "--right", right, "--right-quotas", quotas
    market = pm.read(folder / "market.txt")
    inputs: dict[str, tuple[object, ...]] = {"three CSV tables": files}
    for kind, name in (("one saved CSV", "market.csv"), ("saved JSON", "market.json")):
        pm.write(market, folder / name)
        inputs[kind] = (folder / name,)
    commands = [
        popmatch("solve", *words, "-o", folder / f"{n}.csv") for n, words in enumerate(inputs.values())
    ]
    text, *costs = processes([from_text, *commands], repeats)
    for n in range(len(inputs)):
        _require_same(folder, f"{n}.csv")
    rows = [["sectioned text", text, ""]]
    rows += (
        [kind, cost, times(cost.seconds, text.seconds)] for kind, cost in zip(inputs, costs, strict=True)
    )
    table("From CSV", ["`solve` on", "Cost", "Over sectioned text"], rows)


def from_workbook(folder: Path, repeats: int) -> None:
    sheets, from_text = _residency(folder)
    book = layouts.write_workbook(folder / "market.xlsx", sheets)
    commands = [
        popmatch("solve", book, "-o", folder / "tables.csv"),
        [sys.executable, "-c", _BARE_READ, str(book)],
    ]
    ours, bare, _ = processes([*commands, from_text], min(repeats, 3))
    _require_same(folder)
    rows = [[ours, bare, times(ours.seconds, bare.seconds)]]
    table("From a workbook", ["`solve` on one xlsx file", "python-calamine's bare read", "Ratio"], rows)


def unlisted(folder: Path, repeats: int) -> None:
    """50,000 applicants list 5 of 900 places, and accept the rest."""
    market = pm.generate(50_000, 900, 5, capacity=56)
    left = layouts.write_csv(folder / "left.csv", layouts.LAYOUTS["choices"](market.left.preferences))
    right = layouts.write_csv(
        folder / "right.csv", layouts.pairs(market.right.preferences, "Project", "Student")
    )
    quotas = layouts.write_csv(folder / "quotas.csv", layouts.quotas(market.right.capacity))
    rows = []
    for places, more in (("do not rank", ()), ("rank those who list them", ("--right", right))):
        plain = popmatch("solve", "--left", left, *more, "--right-quotas", quotas, "-o", folder / "ours.csv")
        last = [*plain, "--left-unlisted", "last"]
        without, cost = processes([plain, last], fewer(repeats))
        _, wait = longest_wait(last, [cost.seconds * share for share in (0.3, 0.45, 0.6, 0.75)])
        rows.append([places, cost, without, times(cost.seconds, without.seconds), ms(wait)])
    table("Unlisted last", ["The places", "`--left-unlisted last`", "Without", "Ratio", "Ctrl-C waits"], rows)
