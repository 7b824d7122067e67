"""The figures of a matching. Every summary, page and workbook takes them from here."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.values import Result
from .._model.ceiling import Ceiling, histogram
from .._model.graph import SIDES
from .._model.indexed import Indexed
from .restrictions.even import Even
from .solution import Solution

if TYPE_CHECKING:
    from .loads import EvenCost, Load


@dataclass(frozen=True)
class Figures(Result):
    """What a matching does for one side. Those on a roster who sent no list are counted apart.

    Those that take a flow or a search are worked out when they are first read, and are not in `to_dict`.
    """

    side: str
    #: How many have a partner, and the names of the others who have a seat to fill.
    placed: int
    left_out: list[Any]
    pairs: int
    #: How many pairs are a 1st choice, a 2nd and so on, and how many were never listed.
    rank_counts: dict[int, int]
    unlisted: int
    #: The seats by which minimums are missed, and by whom: on both sides and among the groups.
    shortfall: int
    short: list[Any]
    #: The places that close.
    closed: list[Any]
    #: How many of those who sent no list were given a seat, and the names of the others.
    from_roster: int
    seatless: list[Any]
    #: What was proved of it, as the end of "Verified: ...". None for a matching that was not solved for.
    claim: str | None
    #: False where the right is indifferent. Its votes, and so "popular", then say little.
    places_rank: bool
    _solution: Solution = field(compare=False, repr=False)

    _also = ("total", "mean_rank")

    @property
    def total(self) -> int:
        """How many there are to place."""
        return self.placed + len(self.left_out)

    @property
    def mean_rank(self) -> float | None:
        """The average choice, over the pairs that were listed. None if there are none."""
        listed = self.pairs - self.unlisted
        return sum(rank * number for rank, number in self.rank_counts.items()) / listed if listed else None

    @property
    def loads(self) -> "dict[str, list[Load]]":
        """For each kind in `market.even`, everyone's load. Places that close are left out."""
        from .loads import loads_of

        even = self._solution.problem.restriction(Even)
        return {} if even is None else {kind: loads_of(self._solution, kind) for kind in even.kinds}

    @property
    def even_cost(self) -> "EvenCost | None":
        """What even loads cost the applicants in ranks. None without them, and where ranks come first."""
        from .loads import even_cost

        return even_cost(self._solution.problem)

    @property
    def could_gain(self) -> list[Any]:
        """The applicants who could get a higher choice, or a place, with no applicant worse off."""
        from .gains import gains_of

        indexed = self._solution.indexed
        return indexed.named(indexed.choosers, gains_of(self._solution).gainers)

    @property
    def applicants_margin(self) -> int | None:
        """The most net votes by which a feasible matching beats it, if only the left votes.

        The indifferent abstain. None where some on the left have several seats.
        """
        from .gains import applicants_margin

        return applicants_margin(self._solution)

    @property
    def ceiling(self) -> Ceiling | None:
        """The matching's own `ceiling`, or else the left's by mean rank. None if it is not feasible."""
        from .gains import ceiling_of

        return ceiling_of(self._solution)

    @property
    def remarks(self) -> dict[str, str]:
        """Sentences by heading: on even or lopsided loads, and on what holds where places do not rank."""
        indexed = self._solution.indexed
        if self.places_rank and not indexed.has_seats(0) and not self._solution.problem.restriction(Even):
            return {}  # without the imports, which an ordinary run would feel
        from .remarks import remarks_on

        return remarks_on(self._solution)


def figures_of(solution: Solution, s: int | None = None) -> Figures:
    """The figures for side `s`, which defaults to the applicants'."""
    indexed = solution.indexed
    s = indexed.applicants if s is None else s
    rank_counts, seatless = histogram(solution.listed_ranks(s)), indexed.named(0, solution.seatless)
    return Figures(
        side=SIDES[s],
        placed=int(np.count_nonzero(solution.counts[s])),
        left_out=indexed.named(s, solution.left_out(s)),
        pairs=len(solution),
        rank_counts=rank_counts,
        unlisted=len(solution) - sum(rank_counts.values()),
        shortfall=solution.shortfall,
        short=solution.short() if solution.shortfall else [],
        closed=indexed.named(1, solution.closed),
        from_roster=len(indexed.rules.silent) - len(seatless),
        seatless=seatless,
        claim=_claim(solution),
        places_rank=indexed.places_rank,
        _solution=solution,
    )


def _claim(solution: Solution) -> str | None:
    if solution.goal is None:
        return None
    if solution.goal == "stable":
        claim = "no pair blocks it"
        if solution.problem.promises is not None:
            claim += ", among those that could pair up and keep the promise"
    elif not solution.indexed.places_rank:
        return _feasibility(solution)
    elif kept_by := solution.problem.kept_by:
        claim = f"it is among the feasible matchings that {kept_by}, and none of those wins a vote against it"
    else:
        claim = "no feasible matching wins a vote against it"
    lists = lists_judged(solution.indexed)
    return f"{claim}, {lists}" if lists else claim


def _feasibility(solution: Solution) -> str:
    """The claim where places do not rank, and winning a vote would promise more than it means."""
    claim = "it keeps every capacity and rule"
    if solution.shortfall:
        claim += ", and misses the minimums by as little as it can"
    if kept_by := solution.problem.kept_by:
        claim += f", and is among the matchings that {kept_by}"
    return claim


def lists_judged(indexed: Indexed) -> str:
    """Which lists a claim is about. Empty unless there are ties."""
    if not indexed.tie_count:
        return ""
    return {
        "keep": "on the lists as submitted, where the indifferent vote to stay",
        "lottery": f"on the lottery's lists (seed {indexed.spec.seed})",
    }.get(indexed.spec.ties, "on the lists with their ties broken in the order listed")
