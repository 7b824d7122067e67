"""Integer programs by HiGHS, through SciPy: limited by steps, quiet, and open to Ctrl-C."""

import os
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base import progress

#: How the lines start that HiGHS prints whatever its options say.
_CHATTER = (b"Highs", b"HiGHS")
_SECONDS_BETWEEN_REPORTS = 0.1
_redirecting = threading.Lock()


class Status(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    OUT_OF_NODES = auto()
    FAILED = auto()


class Outcome(NamedTuple):
    status: Status
    #: The best solution that was found, if any, and its cost.
    values: NDArray[np.float64] | None
    cost: float
    nodes: int
    #: The solver's own words.
    message: str


def minimise(cost: NDArray[np.float64], stage: str, nodes: int | None = None, **program: Any) -> Outcome:
    """Solve the `program`, given as to `scipy.optimize.milp`, with at most this many `nodes` of search.

    HiGHS now and then fails on what its presolve made of a program, so a failure is tried again without.
    """
    options: dict[str, Any] = {"mip_rel_gap": 0} | ({} if nodes is None else {"node_limit": nodes})
    outcome = _solve(cost, stage, options, program)
    if outcome.status is Status.FAILED:
        outcome = _solve(cost, stage, options | {"presolve": False}, program)
    return outcome


def _solve(
    cost: NDArray[np.float64], stage: str, options: dict[str, Any], program: dict[str, Any]
) -> Outcome:
    from scipy.optimize import milp

    given: Any = dict(options)
    with _without_chatter():
        result = progress.while_reporting(
            stage, lambda: milp(cost, options=given, **program), _SECONDS_BETWEEN_REPORTS
        )
    # SciPy has one status for a limit on the nodes and for a failure.
    is_limit = result.status == 1 or "limit reached" in result.message
    status = {0: Status.OPTIMAL, 2: Status.INFEASIBLE}.get(
        result.status, Status.OUT_OF_NODES if is_limit else Status.FAILED
    )
    found = result.x is not None and result.fun is not None
    nodes = max(1, int(result.mip_node_count or 0))
    return Outcome(status, result.x if found else None, result.fun or 0.0, nodes, result.message)


@contextmanager
def _without_chatter() -> Iterator[None]:
    """Hold back what the process writes to standard output, and then pass on all but the lines of HiGHS."""
    with _redirecting, tempfile.TemporaryFile() as held:
        try:
            with suppress(AttributeError, ValueError):
                sys.stdout.flush()
            real = os.dup(1)
        except OSError:  # there is no standard output
            yield
            return
        os.dup2(held.fileno(), 1)
        try:
            yield
        finally:
            os.dup2(real, 1)
            held.seek(0)
            with suppress(OSError), open(real, "wb") as output:
                output.writelines(line for line in held if not line.startswith(_CHATTER))
