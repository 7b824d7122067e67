"""Popular edges with kept ties and groups: how much the search decides, and how soon."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

import popmatch as pm
from popmatch._api.market import indexed_of

from . import workloads
from .measure import require, table

ROOT = Path(__file__).parent.parent
WPI = ROOT.parent / "shared" / "data" / "wpi"
#: How the students rank, and how the projects do.
LISTS = [("strict", "tiers"), ("strict", "none"), ("tiers", "strict"), ("tiers", "tiers"), ("tiers", "none")]
#: The pairs of each department that are asked about one at a time.
SAMPLE = 20


def _wpi(year: str) -> pm.Market:
    folder = WPI / year
    return pm.read_tables(
        folder / "student_preference.csv",
        folder / "project_preference.csv",
        right_quotas=folder / "project_capacity.csv",
        cells="scores",
        ties="keep",
    )


def _example() -> pm.Market:
    folder = ROOT / "examples" / "department"
    files = {
        "right_quotas": "projects",
        "groups": "supervisors",
        "eligible": "diving",
        "roster": "class_list",
    }
    tables = {option: folder / f"{name}.csv" for option, name in files.items()}
    return pm.read_tables(folder / "responses.csv", ties="keep", **tables)


def _all_placed_are_critical(market: pm.Market) -> pm.Market:
    return market.with_critical(left=[student for student, _ in pm.solve(market)])


def _markets() -> Iterator[tuple[str, Callable[[], pm.Market]]]:
    for students, projects in LISTS:
        yield f"400, {students} / {projects}", partial(workloads.department, 400, students, projects)
    yield (
        "400, strict / tiers, all who can be placed critical",
        lambda: _all_placed_are_critical(workloads.department(400, "strict", "tiers")),
    )
    yield "examples/department", _example
    for size in (60, 150, 400):
        for lists in (("strict", "strict"), ("strict", "tiers"), ("tiers", "tiers")):
            yield (
                f"{size} in groups, {' / '.join(lists)}",
                partial(workloads.department, size, *lists, groups=True),
            )
    for year in ("2017-2018", "2019-2020") if WPI.is_dir() else ():
        yield f"WPI {year}", partial(_wpi, year)
    yield "50,000, tiers / strict", workloads.tied


def _timed(call: Callable[[], object]) -> tuple[object, float]:
    began = time.process_time()
    return call(), time.process_time() - began


def decided() -> None:
    rows = []
    for name, make in _markets():
        market = make()
        edges, seconds = _timed(partial(pm.popular_edges, market))
        pairs, undecided = market.pair_count, len(edges.undecided)
        # Rounded down, so that only all is 100%.
        share = 1000 * (pairs - undecided) // pairs / 10
        counts = (pairs, len(edges), undecided, len(edges.uncertified), len(edges.partly_decided))
        rows.append([name, f"{share:g}%", f"{seconds:.1f} s", *(f"{n:,}" for n in counts)])
    header = ["Students, and their lists / the projects'", "Decided", "Time", "Pairs", "Popular", "Undecided"]
    table("Pairs decided", [*header, "Of those, uncertified", "Partly decided"], rows)


def one_pair() -> None:
    rows = []
    for lists in LISTS:
        market = workloads.department(400, *lists)
        slots = [k * market.pair_count // SAMPLE for k in range(SAMPLE)]
        times, undecided = [], 0
        for pair in indexed_of(market).named_pairs(np.array(slots, np.int32)):
            answer, seconds = _timed(partial(pm.popular_edge, workloads.fresh(market), *pair))
            require(
                answer.witness is None or pm.check(market, answer.witness).popular, "a witness is not popular"
            )
            times.append(seconds)
            undecided += not answer.decided
        rows.append([f"400, {' / '.join(lists)}", f"{median(times):.2f} s", f"{max(times):.2f} s", undecided])
    table("One pair", [f"{SAMPLE} pairs of", "Median", "Longest", "Undecided"], rows)
