"""Whole processes on the residency market, beside earlier releases."""

from collections.abc import Mapping
from pathlib import Path

import popmatch as pm

from . import workloads
from .measure import fewer, popmatch, processes, require, table

#: Each kind of work: its command, the file that it reads and the one that it writes.
WORK = {
    "`solve` from sectioned text": ("solve", "market.txt", "out.csv"),
    "`solve` from one saved CSV": ("solve", "market.csv", "out.csv"),
    "`solve` from JSON": ("solve", "market.json", "out.csv"),
    "`report`": ("report", "market.txt", "out.html"),
}


def compare(folder: Path, releases: Mapping[str, str], repeats: int) -> None:
    """`releases` has the Python of each, by name, oldest first. All but the last run only a plain `solve`."""
    market = workloads.residency()
    for name in {source for _, source, _ in WORK.values()}:
        pm.write(market, folder / name)
    rows = []
    for title, (command, source, output) in WORK.items():
        is_plain = not rows
        rivals = list(releases.items()) if is_plain else list(releases.items())[-1:]
        programs = [popmatch(), *([program, "-m", "popmatch"] for _, program in rivals)]
        outputs = [folder / f"{n}-{output}" for n in range(len(programs))]
        commands = [
            [*program, command, str(folder / source), "-o", str(path)]
            for program, path in zip(programs, outputs, strict=True)
        ]
        ours, *theirs = processes(commands, 3 * repeats if is_plain else fewer(repeats))
        if command == "solve":
            matchings = {pm.read_matching(path, market) for path in outputs}
            require(len(matchings) == 1, "a release gives another matching")
        rows += (
            [title, ours, name, cost, f"{ours.seconds / cost.seconds:.2f}"]
            for (name, _), cost in zip(rivals, theirs, strict=True)
        )
    table("Beside the releases", ["Work", "Now", "Release", "Then", "Share of its time"], rows)
