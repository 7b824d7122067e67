"""What differs between an allocation that was published and the one that replaces it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from math import inf
from typing import TYPE_CHECKING, Any

from .._api.market import announced_pairs
from .._api.matching import Matching, solution_of
from .._base.display import frame, html_table
from .._base.errors import InputError
from .._base.lazy import remembered
from .._base.values import Listing, Result
from .._base.words import count, listing, show
from .._engine.figures import figures_of
from .._engine.restrictions.published import Published
from .._engine.solution import Solution
from .._engine.solving import find_solution
from .._model.rules import Pair
from .history import History, submitted_ranks

if TYPE_CHECKING:
    import pandas

#: Each kind of move, and its words.
KINDS = {
    "up": "Moved up",
    "sideways": "Moved sideways",
    "down": "Moved down",
    "elsewhere": "Moved from a place that has gone",
    "placed": "Newly placed",
    "lost": "Lost their place",
    "left": "Left",
}
_NAMES_SHOWN = 12


@dataclass(frozen=True)
class Move(Result):
    """Someone on the left whose places differ."""

    name: Any
    #: `"up"`, `"sideways"` or `"down"` by their own list; `"elsewhere"` if the old place has gone and its
    #: rank with it; `"placed"`, `"lost"` or `"left"`. With several seats, one that is worse makes it down.
    kind: str
    before: list[Any]
    after: list[Any]
    #: Whether they gave up a pair that was still to be had. The others had no choice, or gave up nothing.
    knock_on: bool
    #: Why, in plain words.
    reason: str


@dataclass(frozen=True)
class BrokenPromise(Result):
    """A published pair whose applicant is still there, and has nothing that the promise accepts for it."""

    name: Any
    place: Any
    #: `"cancelled"`, `"gone"`, `"forbidden"`, `"unlisted"`, `"locked"` or `"seats"`. In a matching that does
    #: not keep the promise it can be `"not kept"`.
    cause: str
    reason: str


@dataclass(frozen=True)
class PromiseCost(Result):
    """What the promise `none` would give, where that is more."""

    pairs: int
    placed: int
    shortfall: int
    #: Those who would be worse off than was published, and are not now.
    worse_off: list[Any]


@dataclass(frozen=True)
class Changes(Listing):
    """The answer of `changes`. It iterates over its `moves`. Print it to read it."""

    moves: list[Move]
    broken: list[BrokenPromise]
    _after: Solution = field(compare=False, repr=False)

    _also = (*KINDS, "moved", "cost")

    @property
    def up(self) -> list[Any]:
        """Those who moved to a higher choice."""
        return self._named("up")

    @property
    def sideways(self) -> list[Any]:
        """Those who moved to a place that they rank equal."""
        return self._named("sideways")

    @property
    def down(self) -> list[Any]:
        """Those who moved to a lower choice."""
        return self._named("down")

    @property
    def elsewhere(self) -> list[Any]:
        """Those who moved from a place that is no longer in the market, so that its rank is not known."""
        return self._named("elsewhere")

    @property
    def placed(self) -> list[Any]:
        """Those who had no place, and have one."""
        return self._named("placed")

    @property
    def lost(self) -> list[Any]:
        """Those who had a place, and have none."""
        return self._named("lost")

    @property
    def left(self) -> list[Any]:
        """Those who had a place, and are no longer in the market."""
        return self._named("left")

    @property
    def moved(self) -> list[Any]:
        """Those who gave up a pair that was still to be had."""
        return [move.name for move in self.moves if move.knock_on]

    @cached_property
    def cost(self) -> PromiseCost | None:
        """What the promise costs in pairs or minimums, or None. The first use may solve once more."""
        return _cost(self._after)

    def to_pandas(self) -> "pandas.DataFrame":
        """A frame with a row for each move."""
        return frame(self._columns())

    def _items(self) -> list[Move]:
        return self.moves

    def _named(self, kind: str) -> list[Any]:
        return [move.name for move in self.moves if move.kind == kind]

    def _columns(self) -> dict[str, list[Any]]:
        return {
            key: [getattr(move, key) for move in self.moves]
            for key in ("name", "kind", "before", "after", "reason")
        }

    def __bool__(self) -> bool:
        return bool(self.moves)

    def __repr__(self) -> str:
        kinds = [f"{len(names):,} {kind}" for kind in KINDS if (names := self._named(kind))]
        return f"<Changes: {', '.join(kinds) or 'none'}>"

    def _repr_html_(self) -> str:
        return html_table(repr(self)[1:-1], self._columns(), len(self.moves))

    def __str__(self) -> str:
        lines = []
        for kind, words in KINDS.items():
            if moves := [_in_short(move) for move in self.moves if move.kind == kind]:
                lines.append(f"{words} ({len(moves):,}): {listing(moves, _NAMES_SHOWN)}.")
        by_reason: dict[tuple[str, str], list[Any]] = {}
        for promise in self.broken:
            verb = "is not" if promise.cause == "not kept" else "could not be"
            by_reason.setdefault((verb, promise.reason), []).append(promise.name)
        for (verb, reason), names in by_reason.items():
            lines.append(f"The promise {verb} kept to {listing(names, _NAMES_SHOWN)}: {reason}")
        if self.broken and self.lost and self.placed:
            lines.append("Those who lost a place have no first claim to another, unless they must be placed.")
        if self.cost is not None:
            lines.append(cost_in_words(self.cost, self._after))
        return "\n".join(lines if self.moves else ["Nobody's place has changed.", *lines])


def changes(before: Iterable[Sequence[Any]], after: Matching) -> Changes:
    """Who on the left moved, and which promises could not be kept. Seats of the roster count too.

    Args:
        before: The earlier `Matching`, or `(left, right)` tuples such as `market.published`. They may name
            people and places that have gone.
        after: The new matching. Its market's lists say what is up and down, and its promise what is broken.

    Raises:
        InputError: If `after` is no `Matching`, or an entry of `before` is no pair.

    >>> import popmatch as pm
    >>> first = pm.solve(pm.Market({"Ana": ["North"], "Ben": ["North", "South"]}, None))
    >>> market = pm.Market({"Ben": ["North", "South"]}, None).with_published(first)
    >>> print(changes(first, pm.solve(market)))
    Moved up (1): Ben (South to North).
    Left (1): Ana (North).
    """
    if not isinstance(after, Matching):
        raise InputError(f"after must be a Matching, not {type(after).__name__}: make one with Matching()")
    solution = solution_of(after)
    earlier = solution_of(before) if isinstance(before, Matching) else None
    return changes_since(announced_pairs(solution.indexed, before), solution, earlier)


def changes_since(before: Iterable[Pair], after: Solution, earlier: Solution | None = None) -> Changes:
    """The same. The lists of an `earlier` solution give the ranks of places that have gone."""
    history, published = History(before, after), after.problem.restriction(Published)
    moves, broken = list[Move](), list[BrokenPromise]()
    for name in history.changed():
        old, new = history.old.get(name, []), history.new.get(name, [])
        if not after.indexed.knows(0, name):
            moves.append(Move(name, "left", old, new, False, f"{show(name)} has left."))
            continue
        ranks = submitted_ranks(after.indexed, name)
        if earlier is not None and not all(place in ranks for place in old):
            former = submitted_ranks(earlier.indexed, name)
            ranks = former if all(place in former for place in (*old, *new)) else ranks
        is_known = all(place in ranks or after.indexed.knows(1, place) for place in old)
        was, now = ([ranks.get(place, _UNLISTED) for place in own] for own in (old, new))
        kind = _kind(was, now, is_known)
        given_up = [place for place in old if place not in new]
        knock_on = any(history.is_to_be_had(name, place) for place in given_up)
        moves.append(Move(name, kind, old, new, knock_on, history.why(name, kind)))
        if published is not None and published.binds:
            unmet = (
                given_up if published.promise == "same" else _not_made_good(given_up, old, new, ranks, after)
            )
            broken += (BrokenPromise(name, place, *history.cause(name, place)) for place in unmet)
    return Changes(moves, broken, after)


@remembered
def published_changes(solution: Solution) -> Changes | None:
    """The changes since the allocation that its market has as published, if it has one."""
    published = solution.problem.restriction(Published)
    return None if published is None else changes_since(published.pairs, solution)


def why_moved(solution: Solution, name: Any) -> list[str]:
    """For an explanation: how an applicant's places differ from those published, if any were."""
    found = published_changes(solution)
    if found is None:
        return []
    reasons = [move.reason for move in found if move.name == name]
    published = solution.problem.restriction(Published)
    assert published is not None
    if any(told == name for told, _ in published.pairs):
        return reasons or ["That is as it was published."]
    return reasons or [f"The published allocation has no place for {show(name)} either."]


def changes_document(matching: Matching) -> dict[str, Any]:
    """The changes since the allocation that the matching's market has as published, as JSON values."""
    found = published_changes(solution_of(matching))
    assert found is not None

    def texts(names: list[Any]) -> list[str]:
        return list(map(str, names))

    moves = [
        vars(x) | {"name": str(x.name), "before": texts(x.before), "after": texts(x.after)} for x in found
    ]
    return {
        "promise": matching.market.promise,
        **{kind: texts(getattr(found, kind)) for kind in (*KINDS, "moved")},
        "moves": moves,
        "broken": [vars(x) | {"name": str(x.name), "place": str(x.place)} for x in found.broken],
        "cost": found.cost and vars(found.cost) | {"worse_off": texts(found.cost.worse_off)},
    }


#: The rank of a place that someone did not list. Only no place at all is worse.
_UNLISTED = 2**31


def _kind(old: list[int], new: list[int], is_known: bool) -> str:
    """Best is compared with best, and second with second."""
    if not old or not new:
        return "placed" if new else "lost"
    if not is_known:
        return "elsewhere"
    seats = list(zip_longest(sorted(old), sorted(new), fillvalue=inf))
    if any(now > was for was, now in seats):
        return "down"
    return "up" if any(now < was for was, now in seats) else "sideways"


def _not_made_good(
    given_up: list[Any], old: list[Any], new: list[Any], ranks: dict[Any, int], after: Solution
) -> list[Any]:
    """The places for which nothing at least as good has come. That includes any whose rank has gone."""
    gained = sorted(ranks.get(place, _UNLISTED) for place in new if place not in old)
    unmet = []
    for place in sorted(given_up, key=lambda place: ranks.get(place, _UNLISTED)):
        is_ranked = place in ranks or after.indexed.knows(1, place)
        if is_ranked and gained and gained[0] <= ranks.get(place, _UNLISTED):
            del gained[0]
        else:
            unmet.append(place)
    return unmet


def _cost(solution: Solution) -> PromiseCost | None:
    problem, published = solution.problem, solution.problem.restriction(Published)
    if published is None or not published.binds or solution.run is None:
        return None
    indexed = solution.indexed
    wishes = indexed.graph.left.capacity.clip(
        max=indexed.graph.left.start[1:] - indexed.graph.left.start[:-1]
    )
    if len(solution) >= wishes.sum() and not solution.shortfall:
        return None
    free = find_solution(
        problem.with_restriction(Published, Published(published.pairs, "none")), solution.run
    )
    if len(free) <= len(solution) and free.shortfall >= solution.shortfall:
        return None
    worse, already = (
        [move.name for move in changes_since(published.pairs, each) if move.kind in ("down", "lost")]
        for each in (free, solution)
    )
    figures, known = figures_of(free, 0), set(already)
    return PromiseCost(figures.pairs, figures.placed, figures.shortfall, [x for x in worse if x not in known])


def cost_in_words(cost: PromiseCost, solution: Solution) -> str:
    """The sentence that sets the promise `none` beside this solution."""
    own, gains = figures_of(solution, 0), []
    if cost.placed != own.placed:
        gains.append(f"place {cost.placed:,}, not {own.placed:,}")
    elif cost.pairs != own.pairs:
        gains.append(f"give {count(cost.pairs, 'pair')}, not {own.pairs:,}")
    if cost.shortfall != own.shortfall:
        missed = (
            f"miss the minimums by {count(cost.shortfall, 'seat')}" if cost.shortfall else "meet the minimums"
        )
        gains.append(missed)
    price = "Nobody else would be worse off than they were told"
    if cost.worse_off:
        worse = listing(cost.worse_off, _NAMES_SHOWN)
        price = f"But {len(cost.worse_off):,} more would be worse off than they were told: {worse}"
    return f'The promise has a cost. With the promise "none", it would {", and ".join(gains)}. {price}.'


def _in_short(move: Move) -> str:
    ends = [" and ".join(map(show, places)) for places in (move.before, move.after) if places]
    return f"{show(move.name)} ({' to '.join(ends)})"
