"""Timing calls and processes, and printing tables."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from statistics import median
from typing import NamedTuple

# A child's peak memory starts from its parent's, so a bare interpreter does the launching.
_LAUNCHER = """
import os, sys, time
quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
began = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet), 0)
print(time.perf_counter() - began, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), status)
"""


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.peak_bytes / 1e6:,.0f} MB"


def popmatch(*arguments: object) -> list[str]:
    """The command line for this installation of popmatch."""
    return [sys.executable, "-m", "popmatch", *map(str, arguments)]


def processes(commands: Sequence[Sequence[str]], repeats: int) -> list[Cost]:
    """The median time and peak memory of each command. They take turns, so drift hits all alike."""
    runs: list[list[tuple[float, int]]] = [[] for _ in commands]
    for _ in range(repeats):
        for command, costs in zip(commands, runs, strict=True):
            launch = [sys.executable, "-S", "-c", _LAUNCHER, *command]
            seconds, peak, status = subprocess.run(launch, capture_output=True, check=True).stdout.split()
            require(status == b"0", f"this command failed: {' '.join(command)}")
            costs.append((float(seconds), int(peak)))
    return [Cost(median(s for s, _ in costs), max(peak for _, peak in costs)) for costs in runs]


def calls(functions: Sequence[Callable[[], object]], repeats: int) -> list[float]:
    """The median seconds of each function, taking turns."""
    runs: list[list[float]] = [[] for _ in functions]
    for _ in range(repeats):
        for function, seconds in zip(functions, runs, strict=True):
            began = time.perf_counter()
            function()
            seconds.append(time.perf_counter() - began)
    return [median(seconds) for seconds in runs]


def require(condition: bool, fault: str) -> None:
    """A wrong answer has no speed worth reporting."""
    if not condition:
        raise SystemExit(f"error: {fault}")


def ms(seconds: float) -> str:
    return f"{seconds * 1e3:,.1f} ms" if seconds < 0.1 else f"{seconds * 1e3:,.0f} ms"


def times(slow: float, fast: float) -> str:
    return f"{slow / fast:,.1f}×" if slow < 100 * fast else f"{slow / fast:,.0f}×"


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print a Markdown table."""
    print(f"\n## {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(map(str, row))} |", flush=True)
