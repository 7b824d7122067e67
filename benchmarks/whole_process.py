"""Whole processes, from sectioned text to CSV."""

import csv
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

import popmatch as pm

from . import workloads
from .measure import Cost, calls, fewer, longest_wait, ms, popmatch, processes, require, table, times

#: Participants a side of the sparse markets.
SIZES = (10_000, 30_000, 100_000, 300_000, 1_000_000)


def _peer(template: str, mode: str, market: Path, output: Path) -> list[str]:
    return [word.format(mode=mode, input=market, output=output) for word in shlex.split(template)]


def _solving(
    market: Path, peer: str | None, mode: str, repeats: int, *more: list[str]
) -> tuple[int, list[Cost]]:
    """The size of the matching of the market, and the costs of solve, of `more`, and of the peer."""
    ours, theirs = market.with_name("ours.csv"), market.with_name("theirs.csv")
    commands = [popmatch("solve", market, "-o", ours), *more]
    peers = [_peer(peer, mode, market, theirs)] if peer else []
    if market.stat().st_size < 50_000_000:
        costs = processes([*commands, *peers], repeats)
    else:
        # The peer is too slow here to take every turn.
        costs = [*processes(commands, min(repeats, 5)), *processes(peers, fewer(repeats))]
    with ours.open(encoding="utf-8-sig") as file:
        size = sum(bool(left and right) for left, right, *_ in csv.reader(file)) - 1
    if peer:
        require(size == len(theirs.read_text().split()), "the peer's matching has another size")
    return size, costs


def against_peer(folder: Path, peer: str | None, repeats: int) -> None:
    rows = []
    for name, (make, mode) in workloads.PROCESSES.items():
        pm.write(make(), folder / "market.txt")
        size, (ours, *theirs) = _solving(folder / "market.txt", peer, mode, repeats)
        versus = [theirs[0], times(theirs[0].seconds, ours.seconds)] if peer else ["not given", ""]
        rows.append([name, f"{size:,}", ours, *versus])
    table("Beside the peer", ["Workload", "Pairs matched", "`solve`", "Peer", "Speed-up"], rows)

    imports = "import os; os.environ['OPENBLAS_NUM_THREADS'] = '1'; import numpy, click"
    bare, loaded = processes([[sys.executable, "-c", code] for code in ("pass", imports)], repeats)
    rows = [["Python alone", ms(bare.seconds)], ["with NumPy and click", ms(loaded.seconds)]]
    table("Start-up", ["Process", "Time"], rows)


def stages(folder: Path, repeats: int) -> None:
    """Where the time of one solve goes, after start-up."""
    from popmatch._api.market import market_of
    from popmatch._cli.results import require_verified
    from popmatch._formats.sectioned import parse
    from popmatch._model.spec import Spec

    def row(name: str) -> list[str]:
        path = folder / "market.txt"
        pm.write(workloads.PROCESSES[name][0](), path)
        lists, market = parse(path.read_bytes(), name), pm.read(path)
        matching = pm.solve(market)
        steps = [
            lambda: parse(path.read_bytes(), name),
            lambda: market_of(Spec(lists)),
            lambda: pm.solve(market),
            lambda: require_verified(matching),
            lambda: pm.write(matching, folder / "ours.csv"),
        ]
        return [name, *map(ms, calls(steps, repeats))]

    header = ["Workload", "Read", "Link lists", "Propose", "Verify", "Write"]
    table("Stages", header, [row("sparse"), row("residency")])


def _sparse_file(folder: Path, size: int, critical: float) -> Path:
    """The file of a sparse market, written once for all the parts that use it."""
    path = folder / f"sparse-{size}-{critical}.txt"
    if not path.exists():
        pm.write(workloads.sparse(size, critical), path)
    return path


def _sparse_row(folder: Path, size: int, peer: str | None, repeats: int) -> list[Cost]:
    """The costs of solve, of edges with 30% critical, and of the peer."""
    edges = popmatch("edges", _sparse_file(folder, size, 0.3), "-o", folder / "edges.csv")
    return _solving(_sparse_file(folder, size, 0), peer, "-p", repeats, edges)[1]


def growth(
    folder: Path, peer: str | None, repeats: int, sizes: Sequence[int] = SIZES
) -> dict[str, list[tuple[int, float]]]:
    """Sparse markets of growing size. Returns each program's seconds by number of pairs."""
    rows, curves = [], {"solve": [], "edges, 30% critical": [], "C++ peer": []}
    for size in sizes:
        solve, edges, *theirs = costs = _sparse_row(folder, size, peer, repeats)
        for curve, cost in zip(curves.values(), costs, strict=False):
            curve.append((10 * size, cost.seconds))
        versus = [theirs[0], times(theirs[0].seconds, edges.seconds)] if peer else ["not given", ""]
        rows.append([f"{10 * size:,}", solve, edges, *versus])
    header = ["Pairs", "`solve`", "`edges`, 30% critical", "Peer, one matching", "Peer / `edges`"]
    table("Growth" if sizes == SIZES else "Ten million pairs", header, rows)
    return curves


def interruption(folder: Path) -> None:
    """How long a run goes on after Ctrl-C, at several moments of two long runs."""
    pm.write(workloads.ring(100_000), folder / "ring.txt")
    markets = {"a ring of 100,000": folder / "ring.txt", "10,000,000 pairs": _sparse_file(folder, 10**6, 0.3)}
    rows = []
    for name, path in markets.items():
        runs, wait = longest_wait(
            popmatch("edges", path, "-o", folder / "edges.csv"), (0.4, 0.8, 1.2, 1.6, 2, 2.5)
        )
        rows.append([name, runs, ms(wait)])
    table("Ctrl-C", ["`edges` on", "Runs interrupted", "Longest wait"], rows)
