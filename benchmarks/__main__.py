"""Run the benchmarks and print their tables."""

import compileall
import os
import platform
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import numpy as np

import popmatch as pm

from . import (
    changes,
    even,
    groups,
    in_process,
    measure,
    national,
    python_peers,
    releases,
    search,
    tables,
    tenfold,
    ties,
    whole_process,
)
from .measure import Curves

#: Each part, from a scratch folder, the peer's command line and the repeats. Some return curves to draw.
PARTS: dict[str, Callable[[Path, str | None, int], Curves | None]] = {
    "peer": whole_process.against_peer,
    "stages": lambda folder, _, repeats: whole_process.stages(folder, repeats),
    "growth": whole_process.growth,
    "ten-million": lambda folder, peer, repeats: (
        whole_process.growth(folder, peer, repeats, [10**6]) and None
    ),
    "csv": lambda folder, _, repeats: tables.from_csv(folder, repeats),
    "xlsx": lambda folder, _, repeats: tables.from_workbook(folder, repeats),
    "unlisted": lambda folder, _, repeats: tables.unlisted(folder, repeats),
    "layouts": lambda folder, _, repeats: tenfold.each_layout(folder, repeats),
    "commands": lambda folder, _, repeats: tenfold.each_command(folder, repeats),
    "two-tiers": lambda *_: ties.two_tiers(),
    "stable": lambda *_: ties.stable(20),
    "effort": lambda *_: ties.effort(),
    "flows": lambda _folder, _, repeats: ties.against_flows(repeats),
    "even": lambda _folder, _, repeats: even.against_ranks_first(repeats),
    "tied": lambda folder, *_: ties.large(folder),
    "changes": lambda _folder, _, repeats: changes.measure(20 if repeats > 3 else 3),
    "groups": lambda folder, _, repeats: groups.cost(folder, repeats),
    "agreement": lambda folder, *_: groups.agreement(folder),
    "edges": lambda _folder, _, repeats: in_process.edges(repeats),
    "search": lambda *_: search.decided(),
    "one-pair": lambda *_: search.one_pair(),
    "check": lambda _folder, _, repeats: in_process.check(repeats),
    "pruning": lambda _folder, _, repeats: in_process.pruning(repeats),
    "published": lambda _folder, _, repeats: in_process.published(repeats),
    "python": lambda _folder, _, repeats: python_peers.compare(repeats),
    "interrupt": lambda folder, *_: whole_process.interruption(folder),
    "national": lambda folder, *_: national.measure(folder),
}
DOCS = Path(__file__).parent.parent / "docs"
AXES = {
    "growth": {"title": "Whole process, sparse markets", "xlabel": "Acceptable pairs", "ylabel": "Seconds"},
    "effort": {
        "title": "--best mean-rank, 600 students",
        "xlabel": "--effort",
        "ylabel": "In their top tier, % of the ceiling",
        "yscale": "linear",
    },
}


@click.command()
@click.option("--peer", help="A C++ solver's command line, with {mode} for -p or -m, {input} and {output}.")
@click.option(
    "--release",
    "earlier",
    metavar="NAME PYTHON",
    nargs=2,
    multiple=True,
    help="An earlier release to compare with, and a Python that has it installed. Oldest first.",
)
@click.option("--only", type=click.Choice(list(PARTS)), multiple=True, help="Run these parts alone.")
@click.option("--short", is_flag=True, help="Take 3 runs to a median and not 9, and 1 of what is slow.")
@click.option("--update", is_flag=True, help="Put the tables in docs/performance.md, and draw its plots.")
def main(
    peer: str | None, earlier: tuple[tuple[str, str], ...], only: tuple[str, ...], short: bool, update: bool
) -> None:
    """Measure popmatch, and stop if the sizes of two programs' answers differ."""
    warnings.simplefilter("ignore", pm.ShortfallWarning)
    print(f"popmatch {pm.__version__}, Python {platform.python_version()}, NumPy {np.__version__}, ", end="")
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores")
    # An installed package has its bytecode, and an editable one may not.
    compileall.compile_dir(Path(pm.__file__).parent, quiet=2)
    with TemporaryDirectory() as name:
        if earlier:
            releases.compare(Path(name), dict(earlier), 3 if short else 9)
            if update:
                measure.update(DOCS / "performance.md")
        # The ten million pairs are the last row of growth.
        for part in only or [part for part in PARTS if part != "ten-million"]:
            began = time.perf_counter()
            curves = PARTS[part](Path(name), peer, 3 if short else 9)
            print(f"\n(--only {part}: {time.perf_counter() - began:.0f} s)", flush=True)
            if update:
                measure.update(DOCS / "performance.md")
                if curves and part in AXES:
                    _draw(curves, AXES[part], DOCS / "images" / f"{part}.png")


def _draw(curves: Curves, labels: dict[str, str], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5.4, 3.6), layout="constrained")
    axis = figure.subplots()
    for (label, points), style in zip(curves.items(), ("o-", "s--", "^:", "k-"), strict=False):
        if points:
            axis.loglog(*zip(*points, strict=True), style, label=label)
    axis.set(**labels)
    axis.grid(alpha=0.3)
    axis.legend()
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    main()
