"""The verdict on any matching, wherever it came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._api.market import Market, problem_of
from .._api.matching import Matching, certificate_of, matching_of, solution_in, solution_of
from .._base.errors import InputError, require_option
from .._base.values import Result
from .._base.words import count, listing
from .._engine.blocking import blocking
from .._engine.challenge import Challenge, Objection
from .._engine.solution import Solution
from .._engine.ties import as_judged
from .._model.certificate import Certificate
from .._model.graph import Ints, where
from .._model.pairs import Pairs, has_slot, matching_slots
from .._model.proof import Proof
from .ballots import ballots
from .compare import require_pairing, voting_quotas
from .infeasible import keeps_to_its_closures, other_closures, why_infeasible
from .moves import Chain
from .shortage import warn_of_shortages

_CLAIMS = ("stable", "popular", "minimal", "dominant")


@dataclass(frozen=True)
class Verdict(Result):
    """The answer of `check`. It is true when the matching is popular."""

    matching: Matching
    pairing: str
    #: The pairs outside the matching who would both rather be together. Minimums play no part.
    blocking_pairs: Pairs
    #: Whether it meets the minimums, or misses them by as little as any matching does.
    feasible: bool
    popular: bool = False
    minimal: bool = False
    dominant: bool = False
    #: A feasible matching that beats it, when it is feasible but not popular.
    challenger: Matching | None = None
    #: The net votes for the challenger, or 0 when there is none.
    margin: int = 0
    #: Why it is not feasible, where the pairings disagree, and why a certificate is missing.
    notes: tuple[str, ...] = ()
    _proof: Proof | None = field(default=None, compare=False)
    _chain: Chain | None = field(default=None, compare=False)

    _also = ("stable", "moves", "could_gain", "exchange")

    @property
    def stable(self) -> bool:
        """Whether no pair blocks it."""
        return len(self.blocking_pairs) == 0

    @cached_property
    def certificate(self) -> Certificate | None:
        """The proof of the strongest claim that holds under `seats`: dominant, minimal or popular."""
        return None if self._proof is None else certificate_of(solution_of(self.matching), self._proof)

    @property
    def moves(self) -> list[str]:
        """The chain of moves from the matching to its challenger, in plain words."""
        return [] if self._chain is None else self._chain.in_words(solution_of(self.matching))

    @property
    def could_gain(self) -> list[Any]:
        """The applicants who could get a higher choice, or a place, with no applicant worse off.

        That is in some feasible matching, and by the ranks as submitted. Places may lose by it.
        """
        return self.matching.figures().could_gain

    @property
    def exchange(self) -> list[str]:
        """In plain words, moves by which one of them gains and no applicant loses."""
        from .._engine.gains import gains_of
        from .exchange import exchange_in_words

        solution = solution_of(self.matching)
        better = gains_of(solution).better
        return [] if better is None else exchange_in_words(solution, better)

    def __bool__(self) -> bool:
        return self.popular

    def __repr__(self) -> str:
        claims = ("feasible", *_CLAIMS)
        words = [claim if getattr(self, claim) else f"not {claim}" for claim in claims[: 5 if self else 3]]
        if self.margin:
            words.append(f"beaten by {count(self.margin, 'vote')}")
        if self.matching.market.kind != "one-to-one":
            words.append(f"pairing {self.pairing}")
        return f"<Verdict: {', '.join(words)}>"


def check(market: Market, pairs: Iterable[Sequence[Any]], pairing: str = "seats") -> Verdict:
    """Judge any matching. The work is a longest-path search on O(E) arcs, whatever the capacities.

    Args:
        market: The market.
        pairs: A `Matching`, or `(left, right)` tuples.
        pairing: `"seats"` or `"partners"`.

    Returns:
        The `Verdict`, with a certificate or a challenger.

    Raises:
        InputError: With each fault, if the pairs are not a matching of this market. With groups, also if
            5,000 searches do not settle the matter.

    >>> students = {"Ana": ["North", "South"], "Ben": ["North"]}
    >>> market = Market(students, {"North": ["Ana", "Ben"], "South": ["Ana"]})
    >>> check(market, [("Ana", "South"), ("Ben", "North")])
    <Verdict: feasible, not stable, popular, not minimal, dominant>
    >>> check(market, [("Ben", "North")]).moves
    ['Ana gains a seat at South. South fills an empty seat.']
    """
    verdict = verdict_on(market, pairs, pairing)
    if verdict.matching.shortfall:
        warn_of_shortages(solution_of(verdict.matching).problem)
    return verdict


def verdict_on(market: Market, pairs: Iterable[Sequence[Any]], pairing: str = "seats") -> Verdict:
    """`check` without its warning."""
    problem = problem_of(market)
    require_option("pairing", pairing, ("seats", "partners"))
    require_pairing(problem.indexed, pairing)
    solution = solution_in(market, pairs)
    if isinstance(pairs, Matching) and solution_of(pairs).asked_of is problem:
        # `best` chose the places to close for its own objective.
        solution = Solution(problem.with_closed(solution_of(pairs).closed), solution.slots)
    verdict = judge(matching_of(solution, market), pairing)
    if not verdict.feasible and keeps_to_its_closures(solution):
        return replace(verdict, notes=(_with_its_own_closures(solution, pairing),))
    if verdict.feasible and problem.indexed.breaks_ties and (note := _with_ties_kept(verdict)):
        return replace(verdict, notes=(*verdict.notes, note))
    return verdict


def judge(matching: Matching, pairing: str = "seats") -> Verdict:
    """The verdict, without a warning and without a look at other tie-breaks or closures."""
    solution = solution_of(matching)
    problem, slots = solution.problem, solution.slots
    common = matching, pairing, Pairs(problem.indexed, where(blocking(solution)))
    reduced = problem.feasible if solution.shortfall or problem.restrictions else problem.settled
    has_conditions = solution.shortfall or problem.extras
    if has_conditions and not reduced.admits(slots):
        return Verdict(*common, feasible=False, notes=(why_infeasible(solution),))

    # The stronger claims come first: either proves popularity, and a false one tends to fail early.
    challenge = Challenge(as_judged(problem.indexed, reduced, slots), slots)
    seats = {claim: challenge.under_seats(claim) for claim in ("dominant", "minimal")}
    proof = next((result for result in seats.values() if isinstance(result, Proof)), None)
    seats["popular"] = proof or challenge.under_seats("popular")
    proof = seats["popular"] if isinstance(seats["popular"], Proof) else None
    partners = challenge.under_partners("popular", seats["popular"])
    notes = _without_proof(pairing, seats["popular"]) if proof is None and partners is None else ()

    objection = partners if pairing == "partners" else seats["popular"]
    if isinstance(objection, Objection):
        winner, margin, chain = _challenger(solution, objection, pairing)
        challenger = matching_of(winner, matching.market)
        return Verdict(*common, True, challenger=challenger, margin=margin, notes=notes, _chain=chain)
    minimal, dominant = (
        not isinstance(seats[claim], Objection)
        or (pairing == "partners" and challenge.under_partners(claim, seats[claim]) is None)
        for claim in ("minimal", "dominant")
    )
    return Verdict(*common, True, True, minimal, dominant, notes=notes, _proof=proof)


def _with_ties_kept(verdict: Verdict) -> str:
    """A note if more can be said for the matching on the lists as submitted."""
    missed = [claim for claim in _CLAIMS if not getattr(verdict, claim)]
    if not missed:
        return ""
    solution = solution_of(verdict.matching)
    kept = solution.problem.with_ties("keep")
    is_same_order = solution.indexed.spec.ties == "lottery"
    slots = solution.slots if is_same_order else np.sort(matching_slots(kept.indexed, verdict.matching))
    other = judge(matching_of(Solution(kept, slots)), verdict.pairing)
    if gained := listing([claim for claim in missed if getattr(other, claim)]):
        return (
            "This verdict is for one tie-break. "
            f"On the lists as submitted, with the ties kept, it is {gained}."
        )
    return ""


def _with_its_own_closures(solution: Solution, pairing: str) -> str:
    """How a matching that closes other places would stand, if those were the ones to close."""
    own = Solution(solution.problem.with_closed(solution.closed), solution.slots)
    try:
        verdict = judge(matching_of(own), pairing)
    except InputError as error:
        return f"{other_closures(solution)} With its own closures, {error}."
    if not verdict.feasible:
        standing = f"it is still not feasible. {verdict.notes[0]}"
    elif verdict.popular:
        standing = "it is feasible and popular."
    else:
        standing = f"it is feasible, but another matching beats it by {count(verdict.margin, 'vote')}."
    return f"{other_closures(solution)} With its own closures, {standing}"


def _without_proof(pairing: str, under_seats: Proof | Objection | None) -> tuple[str, ...]:
    if under_seats is None:
        return (
            (
                "There is no certificate: with groups, a popular matching may have none. Every way "
                "to beat it was tried."
            ),
        )
    note = (
        "The pairings disagree: this matching is popular under partners but not under seats, where a "
        "participant may weigh a newcomer against an empty seat while losing another partner."
    )
    missing = "There is no certificate: certificates prove popularity under seats, which does not hold here."
    return (note, missing) if pairing == "partners" else (note,)


def _challenger(solution: Solution, objection: Objection, pairing: str) -> tuple[Solution, int, Chain]:
    """The best of the objection's chains, applied to the matching."""
    problem = solution.problem
    quotas = voting_quotas(problem, solution.shortfall > 0)

    def split(chain: Chain) -> tuple[Ints, Ints]:
        moves, drops_first = np.array(chain.moves, np.int32), has_slot(solution.slots, chain.moves[0])
        return moves[int(drops_first) :: 2], moves[int(not drops_first) :: 2]

    def margin(chain: Chain) -> int:
        votes = ballots(problem.indexed, quotas, solution.slots, *split(chain), pairing)
        return sum(sum(side.values()) for side in votes)

    votes, chain = max((margin(chain), chain) for chain in _chains(objection))
    assert votes > 0, "an objection does not win"
    gained, lost = split(chain)
    slots = np.concatenate([np.delete(solution.slots, solution.slots.searchsorted(lost)), gained])
    return Solution(problem, np.sort(slots)), votes, chain


def _chains(objection: Objection) -> list[Chain]:
    """Cut a walk that adds some pair twice, between different seats, into chains that do not."""
    chains = []
    position: dict[int, int] = {}
    rest: list[int] = []
    for slot in objection.moves:
        if slot in position:
            chains.append(Chain(rest[position[slot] :], True))
            for cut in chains[-1].moves:
                del position[cut], rest[-1]
        position[slot] = len(rest)
        rest.append(slot)
    return [*chains, Chain(rest, objection.is_cycle)]
