"""Timing calls and processes, and printing tables."""

import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

# A child's peak memory starts from its parent's, so a bare interpreter does the launching.
_LAUNCHER = """
import os, sys, time
quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
began = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet), 0)
print(time.perf_counter() - began, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), end=" ")
print(os.waitstatus_to_exitcode(status))
"""


#: Points to draw, by the name of their line.
Curves = dict[str, list[tuple[float, float]]]

#: Each table that has been printed, by its title.
_printed: dict[str, str] = {}


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.peak_bytes / 1e6:,.0f} MB"


def popmatch(*arguments: object) -> list[str]:
    """The command line for this installation of popmatch."""
    return [sys.executable, "-m", "popmatch", *map(str, arguments)]


def fewer(repeats: int) -> int:
    """The runs of something slow."""
    return max(1, repeats // 3)


def processes(commands: Sequence[Sequence[str]], repeats: int, *, may_say_no: bool = False) -> list[Cost]:
    """The median time and peak memory of each command. They take turns, so drift hits all alike."""
    runs: list[list[tuple[float, int]]] = [[] for _ in commands]
    for _ in range(repeats):
        for command, costs in zip(commands, runs, strict=True):
            launch = [sys.executable, "-S", "-c", _LAUNCHER, *command]
            seconds, peak, status = subprocess.run(launch, capture_output=True, check=True).stdout.split()
            require(
                status == b"0" or (may_say_no and status == b"1"), f"this command failed: {' '.join(command)}"
            )
            costs.append((float(seconds), int(peak)))
    return [Cost(median(s for s, _ in costs), max(peak for _, peak in costs)) for costs in runs]


def longest_wait(command: Sequence[str], moments: Sequence[float]) -> tuple[int, float]:
    """Press Ctrl-C after each of these seconds. Returns the runs that it ended, and the longest wait."""
    waits = []
    for moment in moments:
        process = subprocess.Popen(
            command,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        time.sleep(moment)
        began = time.perf_counter()
        process.send_signal(signal.SIGINT)
        if process.wait():
            waits.append(time.perf_counter() - began)
    return len(waits), max(waits, default=0)


def calls(
    functions: Sequence[Callable[[], object]], repeats: int, clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """The median seconds of each function, taking turns."""
    runs: list[list[float]] = [[] for _ in functions]
    for _ in range(repeats):
        for function, seconds in zip(functions, runs, strict=True):
            began = clock()
            function()
            seconds.append(clock() - began)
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
    lines = (f"| {' | '.join(map(str, row))} |\n" for row in (header, ["---"] * len(header), *rows))
    _printed[title] = "".join(lines)
    print(f"\n## {title}\n\n{_printed[title]}", end="", flush=True)


def update(page: Path) -> None:
    """Put each printed table in the page, in place of the one under the comment `<!-- its title -->`."""

    def current(found: re.Match[str]) -> str:
        return f"<!-- {found[1]} -->\n{_printed[found[1]]}" if found[1] in _printed else found[0]

    text = re.sub(r"<!-- (.+) -->\n(?:\|.*\n)*", current, page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")
