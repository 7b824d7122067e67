"""What the page's script needs to explain anyone's list: codes, and the sentences that they stand for."""

import base64
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.words import show
from .._engine.solution import Solution
from .._model.graph import SIDES, owners
from .._questions.prospects import prospects, status_marks
from .._questions.reasons import Reason, Reasons, Rows
from .._questions.sentences import LOSSES, Sentences, giving_way


def payload(solution: Solution, effort: float = 1) -> dict[str, Any]:
    """The document that `lists.js` reads."""
    indexed, reasons = solution.indexed, Reasons(solution, prospects(solution, effort))
    # With everyone named {left} or {right}, each summary comes out as a template, and few of them differ.
    words = Sentences(reasons, (["{left}"] * indexed.graph.left.size, ["{right}"] * indexed.graph.right.size))
    summaries: dict[tuple[str, ...], int] = {}
    sides = [
        {
            "side": SIDES[s],
            "names": [show(name) for name in names],
            "columns": _columns(reasons, words, s, summaries),
            "givingWay": [giving_way(reason, s) for reason in Reason],
        }
        for s, names in enumerate(indexed.names)
    ]
    return {
        "sides": sides,
        "applicants": indexed.applicants,
        "Reason": {reason.name: reason.value for reason in Reason},
        "marks": status_marks(solution.problem),
        "groups": words.groups,
        "reasons": words.templates,
        "losses": LOSSES,
        "statuses": words.statuses,
        "summaries": list(summaries),
    }


def _columns(
    reasons: Reasons, words: Sentences, s: int, summaries: dict[tuple[str, ...], int]
) -> dict[str, Any]:
    """Side `s` as packed arrays. Its summaries are numbered in `summaries`."""
    rows = reasons.rows(s, 0, len(reasons.weakest[s].partner))
    keys, numbers = words.summary_keys(s, rows), {}
    for key, v in dict(zip(keys, range(len(keys)), strict=True)).items():
        i, j = rows.start[v : v + 2].tolist()
        own = Rows._make([rows.start[v : v + 2] - i, *(column[i:j] for column in rows[1:])])
        numbers[key] = summaries.setdefault(tuple(words.summary(s, v, own)), len(summaries))
    positions = np.arange(1, len(rows.rank) + 1) - rows.start[owners(rows.start)]
    columns = {
        "start": rows.start,
        "last": reasons.weakest[s].partner + 1,
        "loss": reasons.weakest[s].loss,
        "summary": np.array([numbers[key] for key in keys], np.int32),
        "partner": rows.partner,
        "code": rows.reason.astype(np.int32) * len(words.statuses) + rows.status,
    }
    if s and words.groups:
        columns |= {"group": reasons.group + 1, "seat": reasons.weakest[s].seat + 1}
    if not np.array_equal(rows.rank, positions):
        columns["rank"] = rows.rank
    return {name: _packed(column) for name, column in columns.items()}


def _packed(values: NDArray[np.integer]) -> tuple[int, str]:
    """Numbers from 0 as the bytes that each takes, and their little-endian base64."""
    width = np.min_scalar_type(int(values.max(initial=0))).itemsize
    return width, base64.b64encode(values.astype(f"<u{width}").tobytes()).decode()
