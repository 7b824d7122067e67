"""The search for a matching that beats a given feasible one, which ends in a certificate if there is none."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base import progress
from .._base.errors import InputError
from .._model.graph import Ints
from .._model.proof import Proof
from .exchanges import Exchanges
from .kernels.paths import Paths
from .reduced import ReducedMarket

#: For each claim, x of an empty left seat and of an empty right seat, and its upper and lower bound.
_BOUNDS = {"popular": (0, 0, 1, -1), "minimal": (0, 0, 0, 0), "dominant": (1, -1, 1, -1)}

#: With groups, the most searches for one claim.
MAX_BRANCHES = 5_000


class Objection(NamedTuple):
    """An alternating walk that refutes a claim."""

    #: The market's left slots, added and dropped in turn.
    moves: list[int]
    is_cycle: bool
    #: Whether it is a path that one participant starts by gaining a seat and ends by losing one, or the
    #: reverse. Only the `seats` pairing lets them vote on the two apart.
    seats_only: bool


class Challenge:
    """Tests of the feasible matching at the market's sorted left `slots`, in a strict `reduced` market."""

    def __init__(self, reduced: ReducedMarket, slots: Ints) -> None:
        self._reduced, self._slots, self._open = reduced, slots, reduced.from_market(slots)

    def certify(self, claim: str) -> Proof | Objection:
        """The proof of the claim under `seats`, or a walk that stands in its way."""
        if self._reduced.graph.right.groups is None:
            return self._search(claim) or self._proof(claim, self._paths.certificate())
        return self._among_groups(claim, frozenset())[0]

    def under_seats(self, claim: str, most: int = MAX_BRANCHES) -> Proof | Objection | None:
        """The proof of the claim or an objection. None if it holds without a proof, which needs groups.

        A walk may put more newcomers into a place than it has empty seats, or take too many out. Then any
        true objection does without one of those moves, and each is barred in turn, in `most` searches.
        """
        if self._reduced.graph.right.groups is None:
            return self.certify(claim)
        waiting: list[frozenset[int]] = [frozenset()]
        seen = set(waiting)
        for _ in range(most):
            barred = waiting.pop()
            result, too_many = self._among_groups(claim, barred)
            if not too_many and not (barred and isinstance(result, Proof)):
                return result
            waiting += (more for slot in too_many if (more := barred | {slot}) not in seen)
            seen.update(waiting[-len(too_many) :] if too_many else ())
            if not waiting:
                return None
        raise InputError(
            f"with these groups, {most:,} searches did not settle whether the matching is {claim}"
        )

    def proof(self, claim: str) -> Proof:
        """The proof of a claim that is known to have one."""
        result = self.certify(claim)
        assert isinstance(result, Proof), f"a computed matching is not {claim}"
        return result

    def under_partners(self, claim: str, seats: Proof | Objection | None) -> Objection | None:
        """An objection under `partners`, if there is one, given the result under `seats`."""
        if not isinstance(seats, Objection):
            return None
        if not seats.seats_only:
            return seats
        if self._winning_cycle is not None:
            return self._winning_cycle
        origin = self._paths.distant_origin(_BOUNDS[claim])
        return None if origin < 0 else self._search(claim, only=origin)

    @cached_property
    def _paths(self) -> Paths:
        return Paths(*self._reduced.graph, self._open, progress.ticker("looking for a challenger"))

    @cached_property
    def _winning_cycle(self) -> Objection | None:
        return self._search("popular", capped=False)

    def _search(self, claim: str, capped: bool = True, only: int = -1) -> Objection | None:
        found = self._paths.search(_BOUNDS[claim], capped, only)
        if found is None:
            return None
        moves, ends = found
        slots = self._reduced.in_market(np.array(moves, np.int32)).tolist()
        return Objection(slots, ends is None, ends is not None and ends[0] == ends[1])

    def _among_groups(self, claim: str, barred: frozenset[int]) -> tuple[Proof | Objection, list[int]]:
        """The result without the `barred` moves between places, and those of its moves that clash."""
        exchanges = Exchanges(self._reduced.graph, self._open, barred)
        paths = Paths(*exchanges.graph, exchanges.held, progress.ticker("looking for a challenger"))
        found = paths.search(_BOUNDS[claim], True, -1)
        if found is None:
            return self._proof(claim, exchanges.merged(paths.certificate())), []
        moves, is_cycle = exchanges.origin[found[0]], found[1] is None
        return Objection(self._reduced.in_market(moves).tolist(), is_cycle, False), exchanges.too_many(
            moves, is_cycle
        )

    def _proof(self, claim: str, of_open: NDArray[np.int64]) -> Proof:
        values = of_open
        if self._reduced.origin is not None:
            values = np.zeros(len(self._slots), np.int64)
            values[self._slots.searchsorted(self._reduced.in_market(self._open))] = of_open
        return Proof(claim, self._slots, values, self._reduced.bottlenecks, self._reduced.prices)
