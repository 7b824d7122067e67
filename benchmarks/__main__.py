"""Run the benchmarks and print their tables."""

import compileall
import os
import platform
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import numpy as np

import popmatch as pm

from . import in_process, national, python_peers, whole_process

PARTS = (
    "peer",
    "stages",
    "growth",
    "edges",
    "check",
    "pruning",
    "published",
    "python",
    "interrupt",
    "national",
)
AXES = {
    "growth": ("Whole process, sparse markets", "Acceptable pairs"),
    "published": ("All popular edges, 200 a side", "Critical nodes"),
}


@click.command()
@click.option("--peer", help="A C++ solver's command line, with {mode} for -p or -m, {input} and {output}.")
@click.option("--only", type=click.Choice(PARTS), multiple=True, help="Run these parts alone.")
@click.option("--repeats", type=click.IntRange(min=1), default=9, show_default=True, help="Runs to a median.")
@click.option(
    "--plot", type=click.Path(path_type=Path), help="Draw the parts growth and published to this file."
)
def main(peer: str | None, only: tuple[str, ...], repeats: int, plot: Path | None) -> None:
    """Measure popmatch, and stop if the sizes of two programs' answers differ."""
    warnings.simplefilter("ignore", pm.ShortfallWarning)
    print(f"popmatch {pm.__version__}, Python {platform.python_version()}, NumPy {np.__version__}, ", end="")
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores")
    # An installed package has its bytecode, and an editable one may not.
    compileall.compile_dir(Path(pm.__file__).parent, quiet=2)
    with TemporaryDirectory() as name:
        folder = Path(name)
        parts = {
            "peer": lambda: whole_process.against_peer(folder, peer, repeats),
            "stages": lambda: whole_process.stages(folder, repeats),
            "growth": lambda: whole_process.growth(folder, peer, repeats),
            "edges": lambda: in_process.edges(repeats),
            "check": lambda: in_process.check(repeats),
            "pruning": lambda: in_process.pruning(repeats),
            "published": lambda: in_process.published(repeats),
            "python": lambda: python_peers.compare(repeats),
            "interrupt": lambda: whole_process.interruption(folder),
            "national": lambda: national.measure(folder),
        }
        curves = {part: result for part in only or PARTS if (result := parts[part]())}
    if plot and curves:
        _draw(curves, plot)


def _draw(curves: dict[str, dict[str, list[tuple[int, float]]]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(4.8 * len(curves), 3.6), layout="constrained")
    for axis, (part, lines) in zip(
        figure.subplots(1, len(curves), squeeze=False)[0], curves.items(), strict=True
    ):
        for (label, points), style in zip(lines.items(), ("o-", "s--", "^:"), strict=False):
            if points:
                axis.loglog(*zip(*points, strict=True), style, label=label)
        axis.set(title=AXES[part][0], xlabel=AXES[part][1], ylabel="Seconds")
        axis.grid(alpha=0.3)
        axis.legend()
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    main()
