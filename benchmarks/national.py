"""All popular edges of a national market, from integer arrays, in a process of its own."""

import json
import sys
import time
import warnings
from pathlib import Path

import numpy as np

import popmatch as pm
from popmatch._api.market import indexed_of

from .measure import processes, require, table

APPLICANTS, PLACES, SEATS, LENGTH = 1_000_000, 10_000, 80, 100


def measure(folder: Path) -> None:
    left, right = indexed_of(pm.generate(APPLICANTS, PLACES, LENGTH, capacity=SEATS)).graph
    np.savez(folder / "national.npz", left=left.partner, start=right.start, right=right.partner)
    del left, right
    rows = []
    for critical in (0, 0.3, 1):
        [cost] = processes([[sys.executable, "-m", "benchmarks.national", str(folder), str(critical)]], 1)
        build, edges, found = json.loads((folder / "national.json").read_text())
        rows.append(
            [
                f"{critical:.0%}",
                f"{found:,}",
                f"{build:.1f} s",
                f"{edges:.1f} s",
                f"{cost.peak_bytes / 1e9:.1f} GB",
            ]
        )
    table(
        "National market",
        ["Critical", "Popular edges", "`from_arrays`", "`popular_edges`", "Peak memory"],
        rows,
    )


def _child(folder: Path, critical: float) -> None:
    warnings.simplefilter("ignore", pm.ShortfallWarning)
    arrays = dict(np.load(folder / "national.npz"))
    began = time.perf_counter()
    market = pm.Market.from_arrays(
        arrays["left"].reshape(APPLICANTS, LENGTH),
        (arrays["start"], arrays["right"]),
        left_minimum=(np.arange(APPLICANTS) < critical * APPLICANTS).astype(np.int32),
        right_capacity=SEATS,
    )
    built = time.perf_counter()
    edges = pm.popular_edges(market)
    ended = time.perf_counter()
    require(len(edges.certain) <= PLACES * SEATS <= len(edges.dominant), "the edges do not fill the seats")
    (folder / "national.json").write_text(json.dumps([built - began, ended - built, len(edges.pairs)]))


if __name__ == "__main__":
    _child(Path(sys.argv[1]), float(sys.argv[2]))
