"""Popular edges: the pairs that are in some popular matching."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._api.market import Market, problem_of
from .._api.matching import Matching, matching_of, solution_of
from .._base import progress
from .._base.display import ROWS_SHOWN, frame, html_table
from .._base.errors import require_option
from .._base.values import Listing, Result
from .._base.words import count, listing, quote
from .._engine.edges.claims import HAS, LACKS, TOPS, Claim
from .._engine.levels import Stable, stable_copies
from .._engine.problem import Problem
from .._engine.rotations import stable_pairs, witness_for
from .._engine.solution import Solution
from .._model.graph import Ints, Mask, where
from .._model.pairs import Pairs, has_slot, slot_of, slots_of, unacceptable
from .._model.run import require_effort
from .compare import PAIRINGS, require_pairing
from .shortage import warn_of_shortages

if TYPE_CHECKING:
    import pandas

    from .._engine.edges.answers import Answers

_MORE = "A greater effort may decide more."


class Doubts(NamedTuple):
    """The sorted left slots of the pairs that `PopularEdges` leaves open, under its names for them."""

    undecided: Ints = np.zeros(0, np.int32)
    uncertified: Ints = np.zeros(0, np.int32)
    partly_decided: Ints = np.zeros(0, np.int32)


class PopularEdges(Listing):
    """The answer of `popular_edges`. Each collection is a set of `(left, right)`, and it iterates `pairs`.

    All that it holds is proved. A pair that is in neither `pairs` nor `undecided` is in no popular matching.
    """

    _also = ("pairs", "minimal", "dominant", "certain", "pairing", "note", *Doubts._fields)

    def __init__(
        self,
        market: Market,
        pairing: str,
        slots: Ints,
        marks: tuple[Mask, Mask, Mask],
        doubts: Doubts | None = None,
    ) -> None:
        indexed, doubts = problem_of(market).indexed, doubts or Doubts()
        self.market = market
        #: How participants with several seats vote.
        self.pairing = pairing
        #: The pairs that are in some popular matching.
        self.pairs = Pairs(indexed, slots)
        #: Those that are in some minimal matching.
        self.minimal = Pairs(indexed, slots[marks[0]])
        #: Those that are in some dominant matching.
        self.dominant = Pairs(indexed, slots[marks[1]])
        #: Those that are in every popular matching.
        self.certain = Pairs(indexed, slots[marks[2]])
        #: The pairs that may or may not be popular. Only kept ties and groups can leave any.
        self.undecided = Pairs(indexed, doubts.undecided)
        #: With groups, those of them that are in no minimal or dominant matching that has a certificate.
        self.uncertified = Pairs(indexed, doubts.uncertified)
        #: The popular pairs that may belong in `minimal`, `dominant` or `certain` without being there.
        self.partly_decided = Pairs(indexed, doubts.partly_decided)
        #: With kept ties or groups, what the answer holds for and how much was decided. Otherwise None.
        self.note = _note(market, doubts)

    def to_pandas(self) -> "pandas.DataFrame":
        """A frame with the columns left, right, minimal, dominant and certain."""
        return frame(edge_columns(self))

    def _items(self) -> Pairs:
        return self.pairs

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PopularEdges) and all(
            getattr(self, x) == getattr(other, x) for x in self._also
        )

    def __hash__(self) -> int:
        return hash(self.pairs)

    def __repr__(self) -> str:
        under = "" if self.market.kind == "one-to-one" else f", pairing {self.pairing}"
        undecided = f", {len(self.undecided):,} undecided" if self.undecided else ""
        return (
            f"<PopularEdges: {len(self.pairs):,} of {count(self.market.pair_count, 'pair')}, "
            f"{len(self.minimal):,} minimal, {len(self.dominant):,} dominant, "
            f"{len(self.certain):,} certain{undecided}{under}>"
        )

    def _repr_html_(self) -> str:
        return html_table(repr(self)[1:-1], edge_columns(self, ROWS_SHOWN), len(self.pairs))


def edge_marks(edges: PopularEdges, most: int | None = None) -> tuple[Solution, dict[str, Mask]]:
    """All popular pairs or the first few, and for each whether it is minimal, dominant and certain."""
    slots = slots_of(edges.pairs)[:most]
    marks = {
        name: np.isin(slots, slots_of(getattr(edges, name)), kind="table")
        for name in ("minimal", "dominant", "certain")
    }
    return Solution(problem_of(edges.market), slots), marks


def edge_columns(edges: PopularEdges, most: int | None = None) -> dict[str, list[Any]]:
    """The same as a table."""
    pairs, marks = edge_marks(edges, most)
    names = {side: pairs.indexed.named(s, pairs.ids[s]) for s, side in enumerate(("left", "right"))}
    return names | {name: marked.tolist() for name, marked in marks.items()}


@dataclass(frozen=True)
class EdgeAnswer(Result):
    """The answer of `popular_edge`. It is true when the pair was shown to be popular."""

    popular: bool
    #: A popular matching that holds the pair.
    witness: Matching | None
    #: The answer in plain words.
    reason: str
    #: Why not, or None. The pair is `"unacceptable"` to one of the two, or one has a `"capacity"` of 0; or no
    #: feasible matching has it, because of the `"minimums"`, other `"rules"`, the `"promise"`, `"ranks"`
    #: first or `"even"` loads; or each that has it is `"outvoted"`.
    cause: str | None
    pairing: str
    #: False if the search ended with neither a yes nor a no. Then `popular` is false, with no `cause`.
    decided: bool = True

    def __bool__(self) -> bool:
        return self.popular

    def __repr__(self) -> str:
        return f"<EdgeAnswer: {self.reason}>"


def popular_edges(market: Market, pairing: str = "seats", *, effort: float = 1) -> PopularEdges:
    """Every pair that is in some popular matching, marked minimal, dominant and certain.

    With strict lists and no groups this passes each pair at most four times, after two runs of proposals.
    With kept ties or groups it searches, for up to about a minute, and may leave pairs `undecided`. With
    capacities, the pairings `"partners"` and `"ordered"` hold every election, so they need a small market.

    Args:
        market: The market.
        pairing: `"seats"`, `"partners"` or `"ordered"`.
        effort: Multiplies the budget of the search, which is counted in steps.

    Raises:
        InputError: If the market is too large for an exhaustive search that it needs.

    >>> students = {"Ana": ["North", "South"], "Ben": ["North"]}
    >>> market = Market(students, {"North": ["Ana", "Ben"], "South": ["Ana"]})
    >>> edges = popular_edges(market)
    >>> list(edges.minimal), list(edges.dominant)
    ([('Ana', 'North')], [('Ana', 'South'), ('Ben', 'North')])
    """
    edges, is_short = find_edges(market, pairing, effort)
    if is_short:
        warn_of_shortages(problem_of(market))
    return edges


def find_edges(market: Market, pairing: str = "seats", effort: float = 1) -> tuple[PopularEdges, bool]:
    """The popular edges without a warning, and whether their matchings miss a minimum."""
    problem = problem_of(market)
    require_effort(effort)
    if _needs_elections(market, pairing):
        return _elected_edges(market, pairing), problem.least_shortfall > 0
    if not laps_suffice(problem):
        from .._engine.edges.answers import about_every_pair

        return edges_of(market, about_every_pair(problem, effort), pairing), problem.least_shortfall > 0

    def half(top: int) -> tuple[Ints, Ints, int]:
        stable = stable_copies(problem, top)
        return *stable_pairs(stable), stable.reduced.shortfall

    (dominant, in_all_dominant, shortfall), (minimal, in_all_minimal, _) = progress.side_by_side(
        lambda: half(1), lambda: half(0), worthwhile=market.pair_count > progress.WORTH_A_THREAD
    )
    return _marked(market, pairing, [minimal, dominant, in_all_minimal, in_all_dominant]), shortfall > 0


def laps_suffice(problem: Problem) -> bool:
    """Whether the laps of rotations meet every popular pair."""
    return not problem.indexed.keeps_ties and problem.indexed.rules.groups is None


def edges_of(market: Market, answers: "Answers", pairing: str, marks: Iterable[Claim] = TOPS) -> PopularEdges:
    """The popular edges that a search found. Besides `certain`, only the `marks` can be partly decided."""
    popular = answers.some(Claim.POPULAR, HAS)
    slots = where(popular)
    minimal, dominant = (answers.some(claim, HAS)[slots] for claim in (Claim.MINIMAL, Claim.DOMINANT))
    certain = answers.none(Claim.POPULAR, LACKS)[slots]
    open_marks = answers.undecided(Claim.POPULAR, LACKS)
    for claim in marks:
        open_marks |= answers.undecided(claim, HAS)
    doubts = Doubts(
        *map(where, (answers.undecided(Claim.POPULAR, HAS), answers.uncertified(), popular & open_marks))
    )
    return PopularEdges(market, pairing, slots, (minimal, dominant, certain), doubts)


def _marked(market: Market, pairing: str, sets: list[Ints]) -> PopularEdges:
    """From the minimal edges, the dominant ones, and two sets whose common pairs are the certain ones.

    Any further set holds popular edges too.
    """
    bits = np.zeros(market.pair_count, np.uint8)
    for i, slots in enumerate(sets):
        bits[slots] |= 1 << i
    slots = where(bits != 0)
    bits = bits[slots]
    return PopularEdges(market, pairing, slots, (bits & 1 != 0, bits & 2 != 0, bits & 12 == 12))


def _needs_elections(market: Market, pairing: str) -> bool:
    indexed = problem_of(market).indexed
    require_option("pairing", pairing, PAIRINGS)
    require_pairing(indexed, pairing)
    return pairing != "seats" and market.kind != "one-to-one"


def _note(market: Market, doubts: Doubts) -> str | None:
    sentences = []
    if problem_of(market).indexed.keeps_ties:
        sentences.append(
            "This is for the lists as submitted: a yes holds for some way of breaking the ties, and a no or "
            '"certain" for every way.'
        )
    if len(doubts.undecided):
        decided = market.pair_count - len(doubts.undecided)
        sentences.append(
            f"The search decided {decided:,} of {count(market.pair_count, 'pair')}, and left "
            f"{len(doubts.undecided):,} that may or may not be popular."
        )
    if len(doubts.uncertified):
        sentences.append(
            f"No minimal or dominant matching with a certificate has {len(doubts.uncertified):,} of those."
        )
    if len(doubts.partly_decided):
        sentences.append(
            f"For {count(len(doubts.partly_decided), 'popular pair')}, a missing mark of minimal, dominant "
            "or certain is undecided, and not a no."
        )
    if any(map(len, doubts)):
        sentences.append(_MORE)
    return " ".join(sentences) or None


def _elected_edges(market: Market, pairing: str) -> PopularEdges:
    from ..exhaustive import search

    found = search(market, pairing)
    popular, minimal, dominant = (
        np.concatenate([np.zeros(0, np.int32), *(solution_of(matching).slots for matching in matchings)])
        for matchings in (found.popular, found.minimal, found.dominant)
    )
    certain = where(np.bincount(popular) == len(found.popular))
    return _marked(market, pairing, [minimal, dominant, certain, certain, popular])


def popular_edge(
    market: Market, left: Hashable, right: Hashable, pairing: str = "seats", *, effort: float = 1
) -> EdgeAnswer:
    """Whether the pair is in some popular matching: with a witness if so, and the reason if not.

    Under `"seats"` the witness is dominant or minimal and carries a certificate, unless groups allow none.
    With kept ties or groups the answer may not be `decided`, but only if `popular_edges` leaves the pair
    undecided too. To ask about many pairs, call that once.

    Args:
        market: The market.
        left: The name of the pair's member on the left.
        right: That of its member on the right.
        pairing: `"seats"`, `"partners"` or `"ordered"`.
        effort: As for `popular_edges`.

    Raises:
        InputError: If a name is unknown, or as `popular_edges` does.

    >>> students = {"Ana": ["North", "South"], "Ben": ["North"]}
    >>> market = Market(students, {"North": ["Ana", "Ben"], "South": ["Ana"]})
    >>> popular_edge(market, "Ben", "North").witness.pairs
    [('Ana', 'South'), ('Ben', 'North')]
    """
    require_effort(effort)
    needs_elections, problem = _needs_elections(market, pairing), problem_of(market)
    indexed = problem.indexed
    slot = slot_of(indexed, left, right)
    pair = f"{quote(left)} and {quote(right)}"
    under = "" if market.kind == "one-to-one" else f" (pairing: {pairing})"

    def no(cause: str, why: str) -> EdgeAnswer:
        return EdgeAnswer(False, None, f"No: {why}{under}.", cause, pairing)

    ids = indexed.index(0)[left], indexed.index(1)[right]
    if slot < 0:
        return no("unacceptable", f"{pair} are not mutually acceptable: {unacceptable(indexed, *ids)}")
    for half, v, name in zip(indexed.graph, ids, (left, right), strict=True):
        if half.capacity[v] == 0:
            return no("capacity", f"{quote(name)} has capacity 0, so no matching holds this pair")

    dominant = stable_copies(problem, 1)
    if dominant.reduced.shortfall:
        warn_of_shortages(problem)
    meets = "comes closest to" if dominant.reduced.shortfall else "meets"
    witness = _quick_witness(dominant, slot)
    if witness is None and problem.ruled_out()[slot]:
        return no(*_why_infeasible(problem, slot, pair, meets))
    if witness is None and needs_elections:
        witness = _elected_witness(market, pairing, slot)
    elif witness is None and not laps_suffice(problem):
        from .._engine.edges.answers import about_one_pair

        answers = about_one_pair(problem, slot, effort)
        if answers.undecided(Claim.POPULAR, HAS)[slot]:
            return EdgeAnswer(False, None, _undecided(answers, slot, pair), None, pairing, decided=False)
        witness = answers.witness(slot)
    if witness is not None:
        kind = f", a {witness.goal} one" if witness.goal else ""
        holds = " This holds for the lists as submitted, with their ties." if indexed.keeps_ties else ""
        reason = f"Yes: {pair} are in a popular matching{kind}{under}.{holds}"
        return EdgeAnswer(True, matching_of(witness, market), reason, None, pairing)
    why = f"each matching that pairs {pair}"
    if indexed.has_minimums:
        why += f" and {meets} the minimums"
    if problem.restrictions:
        why += f", among those that {problem.kept_by},"
    why += " loses an election"
    if indexed.keeps_ties:
        why += ", however the ties are broken"
    return no("outvoted", f"always outvoted: {why}")


def _quick_witness(dominant: Stable, slot: int) -> Solution | None:
    """A dominant or a minimal matching with this pair, under the market's own tie-break."""
    if dominant.problem.indexed.rules.groups is not None:
        solution = dominant.solution()
        return solution if has_slot(solution.slots, slot) else None
    found = witness_for(dominant, slot)
    return witness_for(stable_copies(dominant.problem, 0), slot) if found is None else found


def _elected_witness(market: Market, pairing: str, slot: int) -> Solution | None:
    from ..exhaustive import search

    popular = (solution_of(matching).slots for matching in search(market, pairing).popular)
    return next((Solution(problem_of(market), slots) for slots in popular if has_slot(slots, slot)), None)


def _undecided(answers: "Answers", slot: int, pair: str) -> str:
    words = f"Undecided: the search neither found a popular matching that pairs {pair}, nor ruled one out."
    if answers.uncertified()[slot]:
        words += " It would not be a minimal or dominant matching with a certificate."
    return f"{words} {_MORE}"


def _why_infeasible(problem: Problem, slot: int, pair: str, meets: str) -> tuple[str, str]:
    """The cause and the words for a pair that is in no feasible matching."""
    indexed = problem.indexed
    place = indexed.graph.left.partner[slot]
    if place in problem.closing.closed:
        return "rules", f"{quote(indexed.names[1][place])} is closed"
    for restriction, marked in problem.ruled_out_in_turn():
        if marked[slot] and restriction is not None:
            return restriction.cause, f"{restriction.rules_out} pairs {pair}"
        if marked[slot]:
            break
    if not indexed.rules.kinds():
        return "minimums", f"impossible under the minimums: no matching that {meets} them pairs {pair}"
    needs = f" and {meets} the minimums" if indexed.has_minimums else ""
    rules = listing(indexed.rules.kinds())
    return "rules", f"impossible under the rules ({rules}): no matching that keeps them{needs} pairs {pair}"
