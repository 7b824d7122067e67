"""How a matching's ranks stand against the best that any feasible matching has."""

from dataclasses import dataclass

import numpy as np

from .._base.values import Result
from .._base.words import count, ordinal
from .graph import SIDES, Ints
from .indexed import Indexed


@dataclass(frozen=True)
class Ceiling(Result):
    """The ranks of one side in a matching, and at the ceiling. As text it says how far apart they are."""

    objective: str
    side: str
    #: How many pairs are at each rank: in the matching, and in one that does best, popular or not.
    reached: dict[int, int]
    rank_counts: dict[int, int]
    #: Whether it is proved that no matching that meets the goal does better.
    optimal: bool
    #: The rank that stands for a partner who was never listed, if there is one. It is after all others.
    unlisted: int | None = None
    #: What all the matchings that were compared do, such as "keep the promise".
    among: str = ""

    _also = ("pairs", "gap")

    @property
    def pairs(self) -> int:
        """The most pairs of any feasible matching."""
        return sum(self.rank_counts.values())

    @property
    def gap(self) -> tuple[str, int] | None:
        """The first criterion on which the matching falls short, and by how much. None at the ceiling."""
        if missing := self.pairs - sum(self.reached.values()):
            return "pairs", missing
        if self.objective == "mean-rank":
            more = _rank_sum(self.reached) - _rank_sum(self.rank_counts)
            return ("rank sum", more) if more else None
        for rank in sorted({*self.reached, *self.rank_counts}, reverse=self.objective == "worst-rank"):
            if difference := self.reached.get(rank, 0) - self.rank_counts.get(rank, 0):
                return f"rank {rank}", abs(difference)
        return None

    def __str__(self) -> str:
        if self.gap is None and self.optimal:
            rivals = f"of those that {self.among}, none" if self.among else "no feasible matching"
            return f"Optimal by {self.objective}: {rivals} does better, whatever the vote."
        if self.gap is None:
            return (
                f"The best by {self.objective} with these places closed. "
                "Another choice of closures may do better."
            )
        claim = "Optimal for this goal" if self.optimal else "The best found, not proved optimal"
        return f"{claim}. {distance_in_words(self)}"


def measured(indexed: Indexed, slots: Ints, best: Ints, objective: str, s: int, *, optimal: bool) -> Ceiling:
    """How the ranks of side `s` at these left slots stand against those at the slots `best`."""
    own, top = histogram(indexed.ranks(s, slots)), histogram(indexed.ranks(s, best))
    return Ceiling(objective, SIDES[s], own, top, optimal, indexed.lists[s].unlisted or None)


def histogram(ranks: Ints) -> dict[int, int]:
    """How often each rank from 1 occurs, in rising order."""
    counts = np.bincount(ranks)
    return {rank: int(counts[rank]) for rank in np.flatnonzero(counts).tolist() if rank}


def distance_in_words(ceiling: Ceiling) -> str:
    """The ceiling and the matching on the first criterion that tells them apart."""
    criterion, distance = ceiling.gap or ("pairs", 0)
    best, reached = _rank_sum(ceiling.rank_counts), _rank_sum(ceiling.reached)
    if criterion == "pairs":
        top, own = count(ceiling.pairs, "pair"), f"{ceiling.pairs - distance:,}"
    elif criterion == "rank sum" and ceiling.unlisted in (*ceiling.reached, *ceiling.rank_counts):
        # A mean with the unlisted in it would not be the mean that is shown everywhere else.
        top = f"a sum of ranks of {best:,}"
        own = f"{reached:,}, counting a partner who was not listed as choice {ceiling.unlisted}"
    elif criterion == "rank sum":
        top = f"a mean rank of {best / ceiling.pairs:.3f}"
        own = f"{reached / ceiling.pairs:.3f}, which is {count(distance, 'rank')} more in all"
    else:
        rank = int(criterion.split()[1])
        what = "not on their list" if rank == ceiling.unlisted else f"at their {ordinal(rank)} choice"
        top, own = f"{ceiling.rank_counts.get(rank, 0):,} {what}", f"{ceiling.reached.get(rank, 0):,}"
    among = f" for those that {ceiling.among}" if ceiling.among else ""
    return f"The ceiling{among}, with no regard to the vote, is {top}; this has {own}."


def _rank_sum(counts: dict[int, int]) -> int:
    return sum(rank * number for rank, number in counts.items())
