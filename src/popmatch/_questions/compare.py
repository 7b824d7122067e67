"""The election between two matchings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .._api.market import Market, problem_of
from .._api.matching import solution_in
from .._base.display import frame, html_table
from .._base.errors import InputError, require_option
from .._base.values import Listing
from .._engine.problem import Problem
from .._model.graph import Graph
from .._model.indexed import Indexed
from .ballots import ballots

if TYPE_CHECKING:
    import pandas

PAIRINGS = ("seats", "partners", "ordered")


@dataclass(frozen=True)
class Election(Listing):
    """The answer of `compare`. A participant with several seats casts the net of their seats' votes."""

    #: The net vote of everyone on the left whose partners differ: above 0 for the challenger.
    left_votes: dict[Any, int]
    #: The same for the right.
    right_votes: dict[Any, int]
    pairing: str
    #: The same for the groups, which vote in place of their places.
    group_votes: dict[Any, int] = field(default_factory=dict)

    _also = ("margin", "for_challenger", "for_incumbent")

    @property
    def for_challenger(self) -> int:
        """The votes for the challenger."""
        return sum(vote for vote in self._votes if vote > 0)

    @property
    def for_incumbent(self) -> int:
        """The votes for the incumbent."""
        return -sum(vote for vote in self._votes if vote < 0)

    @property
    def margin(self) -> int:
        """The net votes for the challenger."""
        return sum(self._votes)

    def to_pandas(self) -> "pandas.DataFrame":
        """A frame with the columns side, name and vote."""
        return frame(vote_columns(self))

    def _items(self) -> list[tuple[Any, ...]]:
        return list(zip(*vote_columns(self).values(), strict=True))

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"<Election: challenger {self.for_challenger:,}, incumbent {self.for_incumbent:,}>"

    def _repr_html_(self) -> str:
        return html_table(repr(self)[1:-1], vote_columns(self), len(self._votes))

    @property
    def _votes(self) -> list[int]:
        return [*self.left_votes.values(), *self.right_votes.values(), *self.group_votes.values()]


def vote_columns(election: Election) -> dict[str, list[Any]]:
    """The votes as a table."""
    ballots = {"left": election.left_votes, "right": election.right_votes, "group": election.group_votes}
    return {
        "side": [side for side, votes in ballots.items() for _ in votes],
        "name": [name for votes in ballots.values() for name in votes],
        "vote": [vote for votes in ballots.values() for vote in votes.values()],
    }


def compare(
    market: Market,
    challenger: Iterable[Sequence[Any]],
    incumbent: Iterable[Sequence[Any]],
    pairing: str = "seats",
) -> Election:
    """Hold the election between two matchings, feasible or not.

    A participant with several seats pairs gains with losses in the way that suits the challenger best,
    among the ways that `pairing` allows. So with capacities, swapping the two need not negate the margin.
    With kept ties, someone who is offered an equally good partner votes for the incumbent.

    Args:
        market: The market.
        challenger: A `Matching`, or `(left, right)` tuples.
        incumbent: The same, for the matching that it would replace.
        pairing: `"seats"`, `"partners"` or `"ordered"`.

    Returns:
        The `Election`, with everyone's vote.

    Raises:
        InputError: If either is not a matching of the market, or the market has groups and another pairing.

    >>> students = {"Ana": ["North", "South"], "Ben": ["North"]}
    >>> market = Market(students, {"North": ["Ana", "Ben"], "South": ["Ana"]})
    >>> election = compare(market, [("Ana", "South"), ("Ben", "North")], [("Ana", "North")])
    >>> election.margin, election.left_votes
    (0, {'Ana': -1, 'Ben': 1})
    """
    problem = problem_of(market)
    require_option("pairing", pairing, PAIRINGS)
    new, old = solution_in(market, challenger), solution_in(market, incumbent)
    require_pairing(problem.indexed, pairing)
    may_be_crowded = pairing == "seats" and market.kind != "one-to-one" and new.shortfall and old.shortfall
    gained = np.setdiff1d(new.slots, old.slots, assume_unique=True)
    lost = np.setdiff1d(old.slots, new.slots, assume_unique=True)
    quotas = voting_quotas(problem, bool(may_be_crowded))
    votes = ballots(problem.indexed, quotas, old.slots, gained, lost, pairing)
    left, right, groups = (
        {names[v]: vote for v, vote in sorted(own.items())}
        for names, own in zip(problem.indexed.holders, votes, strict=True)
    )
    return Election(left, right, pairing, groups)


def require_pairing(indexed: Indexed, pairing: str) -> None:
    """Refuse a pairing that is not defined for this market."""
    if pairing != "seats" and indexed.rules.groups is not None:
        raise InputError(f"a group votes under the pairing seats, and not under {pairing}")


def voting_quotas(problem: Problem, may_be_crowded: bool) -> Graph:
    """The market's graph, with the quotas by which everyone votes.

    The crowded have their minimum as capacity, and no minimum. Some restrictions narrow the quotas further.
    """
    if any(each.narrows_the_vote for each in problem.restrictions):
        reduced = problem.narrowed.reduced
        parts = zip(reduced.graph.quotas, problem.graph.held(reduced.forced), strict=True)
        return problem.graph.with_quotas([(most + taken, least + taken) for (most, least), taken in parts])
    if not may_be_crowded:
        return problem.graph
    quotas = zip(problem.crowded(), problem.graph.quotas, strict=True)
    return problem.graph.with_quotas(
        [(np.where(crowded, least, most), np.where(crowded, 0, least)) for crowded, (most, least) in quotas]
    )
