"""What one participant got, and why not more."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from .._api.market import Market, problem_of
from .._api.matching import side_number, solution_in
from .._base.display import frame, html_table
from .._base.errors import InputError
from .._base.lazy import remembered
from .._base.values import Listing, Result
from .._base.words import ordinal, quote, show, suggestion
from .._engine.problem import Problem
from .._engine.solution import Solution
from .._engine.solving import find_solution
from .._model.graph import SIDES
from .._model.indexed import Indexed
from .._model.link import find
from .._model.run import Run, require_effort
from .changes import why_moved
from .edges import laps_suffice
from .prospects import Status, prospects, status_marks
from .reasons import BLOCKING, Reason, Reasons, Rows
from .sentences import Sentences
from .shortage import warn_of_shortages

if TYPE_CHECKING:
    import pandas

_OPTIONS_SHOWN = 30


@dataclass(frozen=True)
class Option(Result):
    """One entry of a participant's list."""

    partner: Any
    #: Which choice it was in the submitted list, from 1. Tied entries share a number. None if not listed.
    rank: int | None
    assigned: bool
    #: Whether the participant ranks it above a partner they have, or has a seat empty.
    wanted: bool
    #: Whether every popular matching has the pair (`"certain"`), some do (`"possible"`) or none (`"never"`).
    #: Kept ties and groups can leave that `"unknown"`. A seat given by the roster has `"roster"`.
    status: str
    #: Whether both would rather be together than keep what they have.
    blocking: bool
    #: All that in plain words, with what a move would cost others.
    reason: str


@dataclass(frozen=True)
class Explanation(Listing):
    """The answer of `explain`. Printed, it has the options that they would rather have. `options` has all."""

    name: Any
    side: str
    partners: list[Any]
    #: What they got, whether that meets their minimum, and why a seat is empty.
    summary: list[str]
    #: Their whole list, best first.
    options: list[Option]

    def to_pandas(self) -> "pandas.DataFrame":
        """A frame with a row for each option."""
        return frame(option_columns(self))

    def _items(self) -> list[Option]:
        return self.options

    def __bool__(self) -> bool:
        return True

    def __str__(self) -> str:
        relevant = [option for option in self.options if option.assigned or option.wanted]
        lines = [
            f"  {f'{ordinal(o.rank)} choice' if o.rank else 'Not listed'}, {show(o.partner)}: {o.reason}"
            for o in relevant[:_OPTIONS_SHOWN]
        ]
        if len(relevant) > _OPTIONS_SHOWN:
            lines.append(f"  and {len(relevant) - _OPTIONS_SHOWN:,} more")
        return "\n".join([*self.summary, *lines])

    def __repr__(self) -> str:
        return f"<Explanation: {self.summary[0]}>"

    def _repr_html_(self) -> str:
        return html_table(" ".join(self.summary), option_columns(self), len(self.options))


def option_columns(explanation: Explanation) -> dict[str, list[Any]]:
    """The options as a table."""
    return {part.name: [getattr(option, part.name) for option in explanation] for part in fields(Option)}


def explain(
    market: Market,
    name: Hashable,
    side: str | None = None,
    matching: Iterable[Sequence[Any]] | None = None,
    *,
    effort: float = 1,
) -> Explanation:
    """What `name` has in `matching`, and why not each option that they ranked higher.

    What other popular matchings hold is judged under the `seats` pairing. With kept ties or groups that takes
    a short search, of this participant's pairs alone.

    Args:
        market: The market.
        name: A participant on either side.
        side: `"left"` or `"right"`. It is needed only when both sides use the name.
        matching: A `Matching` or `(left, right)` tuples. It defaults to that of `solve(market)`.
        effort: Multiplies the budget of that search.

    Raises:
        InputError: If the name is unknown or on both sides, or the pairs are not a matching of the market.

    >>> students = {"Ana": ["North", "South"], "Ben": ["North"]}
    >>> market = Market(students, {"North": ["Ana", "Ben"], "South": ["Ana"]})
    >>> first = explain(market, "Ana").options[0]
    >>> first.partner, first.assigned, first.status, first.blocking
    ('North', False, 'possible', True)
    """
    problem = problem_of(market)
    require_effort(effort)
    s = _side_of(problem.indexed, name) if side is None else side_number(side)
    v = int(problem.indexed.numbers(s, [name])[0])
    solution = _usual(problem) if matching is None else solution_in(market, matching, as_solved=True)
    if solution.shortfall:
        warn_of_shortages(solution.problem)
    reasons, words = _explained(solution)
    rows, marks = reasons.rows(s, v, v + 1), status_marks(solution.problem)
    if not laps_suffice(solution.problem):
        rows = _searched(solution, s, v, rows, effort)
    options = [
        Option(
            partner=problem.indexed.names[1 - s][w],
            rank=rank or None,
            assigned=reason < Reason.UNRETURNED,
            wanted=wanted,
            status=marks[status],
            blocking=reason >= BLOCKING,
            reason=words.sentence(s, v, w, reason, status),
        )
        for w, rank, wanted, reason, status in zip(*(column.tolist() for column in rows[1:]), strict=True)
    ]
    partners = [option.partner for option in options if option.assigned]
    summary = words.summary(s, v, rows)
    if s == 0:
        summary += why_moved(solution, name)
    return Explanation(name, SIDES[s], partners, summary, options)


@remembered
def _usual(problem: Problem) -> Solution:
    return find_solution(problem, Run())


@remembered
def _explained(solution: Solution) -> tuple[Reasons, Sentences]:
    reasons = Reasons(solution, prospects(solution, effort=0))
    return reasons, Sentences(reasons)


def _searched(solution: Solution, s: int, v: int, rows: Rows, effort: float) -> Rows:
    """One participant's rows, with what a search adds to their open statuses."""
    is_open = np.isin(rows.status, [Status.SOME, Status.UNKNOWN])
    if not is_open.any():
        return rows
    partners = rows.partner[is_open]
    ends = np.full(len(partners), v, np.int32), partners
    slots = find(*solution.indexed.graph, *(ends[::-1] if s else ends))
    status = rows.status.copy()
    status[is_open] = prospects(solution, effort, slots)[slots]
    return rows._replace(status=status)


def _side_of(indexed: Indexed, name: Hashable) -> int:
    sides = [s for s in (0, 1) if indexed.knows(s, name)]
    if len(sides) == 2:
        raise InputError(f"{quote(name)} is on both sides: say which with side='left' or side='right'")
    if not sides:
        hint = suggestion(name, [*indexed.names[0], *indexed.names[1]])
        raise InputError(f"{quote(name)} is on neither side{hint}")
    return sides[0]
