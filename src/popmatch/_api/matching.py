"""`Matching`, the public face of a `Solution`."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arguments import ByRight
from .._base.errors import InputError, require_flag, require_option
from .._base.lazy import remembered
from .._base.values import PairList
from .._base.words import count
from .._engine.figures import Figures, figures_of
from .._engine.solution import Solution
from .._model.ceiling import Ceiling, histogram
from .._model.graph import SIDES, where
from .._model.pairs import Pair, Pairs, matching_slots
from .._model.proof import Proof
from .market import Market, market_of, problem_of

if TYPE_CHECKING:
    import pandas

    from .._model.certificate import Certificate


class Matching(PairList):
    """Pairs that accept each other, with nobody above capacity. It iterates over `(left, right)`.

    `solve` makes one. Wherever a method takes a `side`, that is `"left"` or `"right"`, and any other side,
    or a name that is not on it, is an `InputError`.

    Args:
        market: The market that it is a matching of.
        pairs: `(left, right)` tuples, or a frame or a dict, as `to_pandas` and `to_dict` give.

    Raises:
        InputError: With every reason why the pairs are not a matching of the market.
    """

    def __init__(self, market: Market, pairs: Iterable[Sequence[Any]]) -> None:
        problem = problem_of(market)
        self._market = market
        self._solution = Solution(problem, np.sort(matching_slots(problem.indexed, pairs)))

    @property
    def market(self) -> Market:
        """The market that this is a matching of."""
        return self._market

    @property
    def goal(self) -> str | None:
        """`"dominant"`, `"minimal"` or `"stable"` when it was computed as such, else None."""
        return self._solution.goal

    @property
    def pairs(self) -> list[Pair]:
        """`[(left, right), ...]`, in the order of the left side and their lists."""
        return self._solution.indexed.named_pairs(self._solution.slots)

    @property
    def roster_pairs(self) -> list[Pair]:
        """The seats left over for those on the roster who sent no list, apart from `pairs` and the vote."""
        return self._solution.indexed.spec.named_rows(np.stack(self._solution.roster_ids, axis=1))

    @property
    def shortfall(self) -> int:
        """The number of seats by which minimums are missed, on both sides and in groups together."""
        return self._solution.shortfall

    @property
    def ceiling(self) -> Ceiling | None:
        """How its ranks stand against the best possible, when it was computed with `best` or ranks first."""
        return self._solution.ceiling

    @property
    def certificate(self) -> "Certificate | None":
        """The proof that it meets its goal, when it was computed as such."""
        return _certificate(self._solution)

    def figures(self, side: str | None = None) -> Figures:
        """How many on a `side` are placed and how well, as every summary and report counts them.

        The side defaults to the applicants': the left, unless only the left has capacities.
        """
        return figures_of(self._solution, None if side is None else side_number(side))

    def partners(self, name: Hashable, side: str = "left") -> list[Any]:
        """The partners of the participant with this `name`, best first."""
        s, indexed = side_number(side), self._solution.indexed
        v = indexed.numbers(s, [name])[0]
        half, slots = indexed.graph[s], self._solution.sorted_slots[s]
        first, last = slots.searchsorted(half.start[v : v + 2])
        return indexed.named(1 - s, half.partner[slots[first:last]])

    def unplaced(self, side: str = "left") -> list[Any]:
        """The participants on a `side` who have a seat and no partner. The roster is counted apart."""
        s = side_number(side)
        return self._solution.indexed.named(s, self._solution.left_out(s))

    def missed(self, side: str = "left") -> dict[Any, int]:
        """For each participant on a `side` who is below their minimum, by how many seats."""
        s = side_number(side)
        missing = self._solution.missing(s)
        short = where(missing > 0)
        return dict(zip(self._solution.indexed.named(s, short), missing[short].tolist(), strict=True))

    def rank_counts(self, side: str = "left") -> dict[int, int]:
        """How many pairs are a 1st choice, a 2nd and so on, in the lists that a `side` submitted.

        A partner who was never listed is no choice, and is not counted.
        """
        return histogram(self._solution.listed_ranks(side_number(side)))

    def to_dict(self, side: str = "left") -> dict[Any, list[Any]]:
        """The partners of each participant on a `side`, best first. The unplaced have an empty list."""
        s, indexed = side_number(side), self._solution.indexed
        half, slots = indexed.graph[s], self._solution.sorted_slots[s]
        partners = indexed.named(1 - s, half.partner[slots])
        lists = (partners[i:j] for i, j in pairwise(slots.searchsorted(half.start).tolist()))
        return (ByRight if s else dict)(zip(indexed.names[s], lists, strict=True))

    def to_pandas(self, *, unplaced: bool = False) -> "pandas.DataFrame":
        """A frame with the columns left, right, left_rank and right_rank, empty if never listed.

        Args:
            unplaced: Whether each applicant who is left out has a row too, with the other values missing.

        Raises:
            ImportError: Without pandas.
        """
        from .._base.display import frame

        require_flag("unplaced", unplaced)
        columns, side = self._solution.columns(), SIDES[self._solution.indexed.applicants]
        rest = self.unplaced(side) if unplaced else []
        return frame(
            {key: cells + (rest if key == side else [None] * len(rest)) for key, cells in columns.items()}
        )

    def __iter__(self) -> Iterator[Pair]:
        return iter(self.pairs)

    def __len__(self) -> int:
        return len(self._solution)

    def __contains__(self, pair: object) -> bool:
        return pair in Pairs(self._solution.indexed, self._solution.slots)

    def __eq__(self, other: object) -> bool:
        """Whether both hold the same pairs."""
        return isinstance(other, Matching) and set(self) == set(other)

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __repr__(self) -> str:
        figures = self.figures()
        parts = [self.goal] if self.goal else []
        parts += [
            count(figures.pairs, "pair"),
            f"{figures.placed:,} of {figures.total:,} {figures.side} placed",
        ]
        if figures.shortfall:
            parts.append(f"shortfall {figures.shortfall:,}")
        return f"<Matching: {', '.join(parts)}>"

    def _repr_html_(self) -> str:
        from .._base.display import ROWS_SHOWN, html_table

        return html_table(repr(self)[1:-1], self._solution.columns(ROWS_SHOWN), len(self))


def solution_of(matching: object) -> Solution:
    """What a matching wraps."""
    if not isinstance(matching, Matching):
        raise InputError(f"matching must be of type Matching, not {type(matching).__name__}")
    return matching._solution  # noqa: SLF001 (the one way into this wrapper)


def matching_of(solution: Solution, market: Market | None = None) -> Matching:
    """The matching that wraps a solution. It keeps `market` if that is the market of its problem."""
    if market is None or problem_of(market) is not solution.problem:
        market = market_of(solution.problem)
    matching = Matching.__new__(Matching)
    vars(matching).update(_market=market, _solution=solution)
    return matching


def solution_in(market: Market, pairs: Iterable[Sequence[Any]], *, as_solved: bool = False) -> Solution:
    """`pairs` as a solution of this very market.

    With `as_solved`, what `solve` gave for this market stays in the market that `best` made of it.
    """
    problem = problem_of(market)
    if isinstance(pairs, Matching):
        solution = solution_of(pairs)
        if solution.problem is problem or (as_solved and solution.asked_of is problem):
            return solution
    return Solution(problem, np.sort(matching_slots(problem.indexed, pairs)))


def certificate_of(solution: Solution, proof: Proof) -> "Certificate":
    """A proof about the solution, in the market's own names."""
    from .._model.certificate.numbering import in_names

    return in_names(solution.indexed, solution.problem.terms, solution.problem.closing.closed, proof)


@remembered
def _certificate(solution: Solution) -> "Certificate | None":
    return None if solution.prove is None else certificate_of(solution, solution.prove())


def side_number(side: str) -> int:
    """0 for `"left"` and 1 for `"right"`."""
    require_option("side", side, SIDES)
    return int(side == "right")
