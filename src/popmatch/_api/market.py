"""`Market`, the public face of a `Problem`."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from .._base.arguments import chosen_names, chosen_pairs, is_collection, plain
from .._base.errors import InputError, require_whole
from .._base.lazy import remembered
from .._base.words import count, listing, quote
from .._engine.problem import Problem
from .._engine.restrictions.even import Even
from .._engine.restrictions.published import Published
from .._engine.restrictions.ranks_first import RanksFirst
from .._model.arrays import ArrayLists, lists_from_arrays, range_faults
from .._model.graph import SIDES
from .._model.indexed import Indexed
from .._model.rules import Group, Pair, nested
from .._model.rules.closures import Closures
from .._model.side import Names, Preferences, Side
from .._model.spec import Spec, number_sides, one_sided


class Market:
    """Two sides that rank each other. A plain dict is a `Side` with the default quotas.

    A listing that the other side does not return is dropped. `notes` says what was dropped and broken.
    A market never changes: each `with_` method gives another. `with_rules` describes the last five arguments.

    Args:
        left: The applicants. Names alone, in a list or a `Side`, make a draw: each accepts all alike.
        right: The places. With None, each place that is listed has one seat, and is indifferent. So are
            names alone, which can have quotas in a `Side`.
        ties: `"lottery"`, `"keep"`, `"listed"` or `"error"`.
        seed: With the names, it alone decides the lottery.

    Raises:
        InputError: With every fault in the lists, the quotas and the rules.

    >>> Market({"Ana": ["North", "South"], "Ben": ["North"]}, {"North": ["Ana", "Ben"], "South": ["Ana"]})
    <Market: 2 left, 2 right, 3 acceptable pairs, one-to-one>
    """

    def __init__(
        self,
        left: Side | Preferences | Names,
        right: Side | Preferences | Names | None,
        *,
        ties: str = "lottery",
        seed: int = 0,
        groups: Mapping[Any, Group] | None = None,
        locked: Iterable[Sequence[Any]] = (),
        forbidden: Iterable[Sequence[Any]] = (),
        may_close: Iterable[Hashable] = (),
        roster: Iterable[Hashable] = (),
    ) -> None:
        rules = groups, locked, forbidden, may_close, roster
        spec = Spec(one_sided(left, groups) if right is None else number_sides(left, right), ties, seed)
        if any(rule is not None and not (isinstance(rule, tuple) and not rule) for rule in rules):
            spec = spec.with_rules(*rules)
        self._problem = Problem(Indexed.of(spec))

    @classmethod
    def from_arrays(
        cls,
        left: ArrayLists,
        right: ArrayLists,
        *,
        left_capacity: ArrayLike = 1,
        left_minimum: ArrayLike = 0,
        right_capacity: ArrayLike = 1,
        right_minimum: ArrayLike = 0,
        left_names: Sequence[Hashable] | None = None,
        right_names: Sequence[Hashable] | None = None,
    ) -> "Market":
        """A market from integer arrays, with no Python object for each pair.

        Args:
            left: A 2-D array with a row for each participant, padded with -1, or the tuple
                `(indptr, indices)` as in a CSR matrix. Entries number the other side from 0, best first.
            right: The same for the right.
            left_capacity: One number, or an array. So are the other quotas.
            left_names: One for each row. Without them, participants are named by their numbers.

        Raises:
            InputError: If an array has the wrong shape, or a number is out of range.

        >>> Market.from_arrays([[0, 1], [0, -1]], ([0, 2, 3], [0, 1, 0]), left_minimum=[0, 1])
        <Market: 2 left, 2 right, 3 acceptable pairs, one-to-one, minimums of 1>
        """
        a = lists_from_arrays("left", left, left_capacity, left_minimum, left_names)
        b = lists_from_arrays("right", right, right_capacity, right_minimum, right_names)
        faults = range_faults("left", a, len(b.names)) + range_faults("right", b, len(a.names))
        if faults:
            raise InputError(faults)
        return _wrap(Problem(Indexed.of(Spec((a, b)))), cls)

    @property
    def left(self) -> Side:
        """The left side as it is solved: unreturned listings dropped, and ties broken unless kept."""
        return _side(self._indexed, 0)

    @property
    def right(self) -> Side:
        """The right side as it is solved: unreturned listings dropped, and ties broken unless kept."""
        return _side(self._indexed, 1)

    @property
    def pair_count(self) -> int:
        """The number of mutually acceptable pairs."""
        return self._indexed.graph.pairs

    @property
    def kind(self) -> str:
        """`"one-to-one"`, `"many-to-one"` (capacities on either one side) or `"many-to-many"`."""
        return self._indexed.kind

    @property
    def notes(self) -> tuple[str, ...]:
        """How the input was understood, and what was dropped or broken."""
        own = (note for each in self._problem.restrictions for note in each.notes(self._indexed))
        return *self._indexed.notes, *own

    @property
    def ties(self) -> str:
        """What is done with ties: `"lottery"`, `"keep"`, `"listed"` or `"error"`."""
        return self._spec.ties

    @property
    def seed(self) -> int:
        """The seed of the lottery."""
        return self._spec.seed

    @property
    def labels(self) -> tuple[str | None, str | None]:
        """What the left and the right are called, such as `"students"`, where that is known."""
        return self._spec.labels

    @property
    def ranks_first(self) -> str | None:
        """The objective of `with_ranks_first`, if there is one."""
        restriction = self._problem.restriction(RanksFirst)
        return None if restriction is None else restriction.objective

    @property
    def even(self) -> tuple[str, ...]:
        """Whose loads `with_even` makes even, in the order in which it does."""
        restriction = self._problem.restriction(Even)
        return () if restriction is None else restriction.kinds

    @property
    def published(self) -> list[Pair]:
        """The pairs of `with_published`, those that have gone among them."""
        restriction = self._problem.restriction(Published)
        return [] if restriction is None else list(restriction.pairs)

    @property
    def promise(self) -> str | None:
        """The promise of `with_published`, if there is a published allocation."""
        restriction = self._problem.restriction(Published)
        return None if restriction is None else restriction.promise

    @property
    def cancelled(self) -> list[Any]:
        """The places that were cancelled."""
        return self._spec.named(1, self._spec.rules.cancelled)

    @property
    def groups(self) -> dict[Any, Group]:
        """The groups of places, by name."""
        return self._spec.groups

    @property
    def locked(self) -> list[Pair]:
        """The pairs that are in every matching."""
        return self._spec.named_rows(self._spec.rules.locked)

    @property
    def forbidden(self) -> list[Pair]:
        """The pairs that are in no matching."""
        return self._spec.named_rows(self._spec.rules.forbidden)

    @property
    def may_close(self) -> list[Any]:
        """The places that run with their minimum or not at all."""
        return self._spec.named(1, self._spec.rules.may_close)

    @property
    def closures(self) -> Closures:
        """Which of those close, and whether that choice is proved best. The first use makes the choice."""
        closed, doubt = self._problem.closing
        return Closures(self._spec.named(1, closed), not doubt)

    @property
    def roster(self) -> list[Any]:
        """Those on the roster who sent no list."""
        return self._spec.named(0, self._spec.rules.silent)

    def with_lottery(self, seed: int) -> "Market":
        """The same submitted lists, with their ties broken by the lottery of this `seed`.

        Raises:
            InputError: If the seed is not a whole number.
        """
        require_whole("seed", seed)
        return self.with_ties("lottery", seed)

    def with_ties(self, ties: str, seed: int | None = None) -> "Market":
        """The same submitted lists under another rule for ties.

        Args:
            ties: `"lottery"`, `"keep"`, `"listed"` or `"error"`.
            seed: Another seed, or None for the same.

        Raises:
            InputError: For an unknown rule, or for `"error"` where there are ties.
        """
        return market_of(self._problem.with_ties(ties, seed))

    def with_critical(self, *, left: Iterable[Hashable] = (), right: Iterable[Hashable] = ()) -> "Market":
        """The same market, with the minimum of each of these participants raised to 1.

        Args:
            left: Names on the left, or a dict of flags by name.
            right: The same for the right.

        Raises:
            InputError: If a name is unknown, or its owner has no seat.
        """
        indexed = self._indexed
        a, b = (
            indexed.numbers(s, chosen_names(names, SIDES[s], indexed.names[s]))
            for s, names in enumerate((left, right))
        )
        return market_of(self._problem.with_indexed(indexed.with_critical((a, b))))

    def with_ranks_first(self, objective: str | None) -> "Market":
        """The same market, in which only the matchings that do best for the left are feasible.

        They have the most pairs, and then the best ranks. The vote decides among them.

        Args:
            objective: `"mean-rank"`, `"first-choices"` or `"worst-rank"`. None lifts the restriction.

        Raises:
            InputError: For any other objective.

        >>> lists = {"Ana": ["North", "South"], "Ben": ["South", "North"]}
        >>> market = Market(lists, {"North": ["Ben", "Ana"], "South": ["Ana", "Ben"]})
        >>> market.with_ranks_first("mean-rank")
        <Market: 2 left, 2 right, 4 acceptable pairs, one-to-one, ranks first by mean-rank>
        """
        restriction = None if objective is None else RanksFirst(objective)
        return market_of(self._problem.with_restriction(RanksFirst, restriction))

    def with_even(self, who: str | Iterable[str] | None) -> "Market":
        """The same market, in which only the matchings with the most pairs and most even loads are feasible.

        Loads are even when they are in proportion to capacity. Ranks first comes before that, and the vote
        and `best` after it.

        Args:
            who: `"right"`, `"left"`, `"groups"` or several, beside any that the market has. The groups are
                evened first, and the left last. None lifts the restriction.

        Raises:
            InputError: For any other word.

        >>> from popmatch import solve
        >>> papers = {paper: ["Ana", "Ben"] for paper in "wxyz"}
        >>> market = Market(papers, Side({"Ana": [*papers], "Ben": [*papers]}, capacity=4))
        >>> solve(market.with_even("right")).pairs
        [('w', 'Ana'), ('x', 'Ana'), ('y', 'Ben'), ('z', 'Ben')]
        """
        if who is None:
            return market_of(self._problem.with_restriction(Even, None))
        kinds = [*self.even, *(who if is_collection(who) else [who])]
        return market_of(self._problem.with_restriction(Even, Even.of(kinds) if kinds else None))

    def with_published(self, pairs: Iterable[Sequence[Any]] | None, promise: str = "no-worse") -> "Market":
        """The same market with its ties kept, in which these pairs were announced.

        Only the matchings that keep the promise to the left are feasible, and among those that meet its goal
        `solve` seeks the most pairs, then the fewest moved, then the best ranks. Locks, vetoes and capacities
        come before the promise, and minimums after it.

        Args:
            pairs: A `Matching`, with the seats of its roster, or `(left, right)` tuples. They may name
                people, places and pairs that have gone: `notes` reports the names. None lifts the promise.
            promise: `"no-worse"`, `"same"` or `"none"`.

        Raises:
            InputError: For any other promise, or if an entry is not a pair of names.

        >>> from popmatch import solve
        >>> places = {"North": ["Ana", "Ben"], "South": ["Ben"]}
        >>> market = Market({"Ana": ["North"], "Ben": ["North", "South"]}, places)
        >>> solve(market.with_published([("Ben", "North")])).pairs
        [('Ben', 'North')]
        """
        if pairs is None:
            return market_of(self._problem.with_restriction(Published, None))
        return published_in(self, Published(tuple(announced_pairs(self._indexed, pairs)), promise))

    def with_labels(self, *, left: str | None = None, right: str | None = None) -> "Market":
        """The same market, with words for its sides to use in summaries and reports.

        Args:
            left: A plural word, such as `"students"`. None keeps the one that it has.
            right: The same for the right.

        Raises:
            InputError: If one is not text, or is empty.
        """
        for side, word in zip(SIDES, (left, right), strict=True):
            if word is not None and not (isinstance(word, str) and word.strip()):
                raise InputError(f'{side} must be a word such as "students", not {quote(word)}')
        spec = replace(self._spec, labels=(left or self.labels[0], right or self.labels[1]))
        return market_of(self._problem.restated(replace(self._indexed, spec=spec)))

    def with_rules(
        self,
        *,
        groups: Mapping[Any, Group] | None = None,
        locked: Iterable[Sequence[Any]] = (),
        forbidden: Iterable[Sequence[Any]] = (),
        may_close: Iterable[Hashable] = (),
        roster: Iterable[Hashable] = (),
        cancelled: Iterable[Hashable] = (),
    ) -> "Market":
        """The same market, with these rules beside those that it has.

        Args:
            groups: By name. The places of each `Group` share a quota.
            locked: Pairs that are in every matching, listed or not.
            forbidden: Pairs that are in none.
            may_close: Places that run with their minimum or not at all.
            roster: All who should be placed. Those who sent no list take only the seats that others leave.
            cancelled: Places that will not run. They have no seats, minimum or locks, and ranks stay.

        Raises:
            InputError: With every unknown name, and every set of rules that contradict each other.

        >>> market = Market({"Ana": ["Kiln"], "Ben": ["Loom"]}, None)
        >>> market.with_rules(groups={"Lee": Group(["Kiln", "Loom"], capacity=1)})
        <Market: 2 left, 2 right, 2 acceptable pairs, many-to-one, with groups>
        """
        spec = self._spec.with_rules(groups, locked, forbidden, may_close, roster, cancelled)
        return market_of(self._problem.with_indexed(Indexed.of(spec)))

    def __eq__(self, other: object) -> bool:
        """Whether both have the same participants, quotas, rules and lists as solved, in whatever order."""
        return isinstance(other, Market) and (self is other or _essence(self) == _essence(other))

    def __hash__(self) -> int:
        return hash((*map(len, self._indexed.names), self.pair_count))

    def __repr__(self) -> str:
        left, right = self._indexed.graph
        parts = [f"{left.size:,} left", f"{right.size:,} right", count(self.pair_count, "acceptable pair")]
        parts.append(self.kind)
        if needed := int(left.minimum.sum()) + int(right.minimum.sum()):
            parts.append(f"minimums of {needed:,}")
        if self._indexed.keeps_ties:
            parts.append("ties kept")
        if kinds := self._spec.rules.kinds():
            parts.append(f"with {listing(kinds)}")
        return f"<Market: {', '.join([*parts, *map(str, self._problem.restrictions)])}>"

    @property
    def _indexed(self) -> Indexed:
        return self._problem.indexed

    @property
    def _spec(self) -> Spec:
        return self._problem.indexed.spec


def problem_of(market: object) -> Problem:
    """What a market wraps. Anything else, such as the path that it should be read from, is refused."""
    if not isinstance(market, Market):
        raise InputError(f"expected a Market, not {type(market).__name__}: make one with Market() or read()")
    return market._problem  # noqa: SLF001 (the one way into this wrapper)


def require_market(market: object) -> None:
    problem_of(market)


def indexed_of(market: object) -> Indexed:
    return problem_of(market).indexed


def market_of(source: Problem | Spec) -> Market:
    """The market that wraps a problem, or that a spec describes."""
    return _wrap(source if isinstance(source, Problem) else Problem(Indexed.of(source)), Market)


def renoted(market: Market, notes: Iterable[str]) -> Market:
    """The same market, with other notes on how it was read."""
    problem = problem_of(market)
    spec = replace(problem.indexed.spec, notes=tuple(notes))
    return market_of(problem.restated(replace(problem.indexed, spec=spec)))


def published_in(market: Market, restriction: Published) -> Market:
    """The market with its ties kept, and this published allocation in place of any other."""
    problem = problem_of(market if market.ties == "keep" else market.with_ties("keep"))
    return market_of(problem.with_restriction(Published, restriction))


def announced_pairs(indexed: Indexed, given: Any) -> list[Pair]:
    """The different pairs of a matching and its roster, or of any list of pairs, known or not."""
    rows = chosen_pairs(given, "the published pairs", indexed.index(0), indexed.index(1))
    rows = [*rows, *getattr(given, "roster_pairs", ())]
    faults = [
        f"published pair {number}: {quote(row)} is not a (left, right) pair"
        for number, row in enumerate(rows, 1)
        if not (isinstance(row, tuple | list) and len(row) == 2 and all(isinstance(x, Hashable) for x in row))
    ]
    if faults:
        raise InputError(faults)
    return list(dict.fromkeys((plain(a), plain(b)) for a, b in rows))


def _wrap(problem: Problem, kind: type[Market]) -> Market:
    market = kind.__new__(kind)
    vars(market).update(_problem=problem)
    return market


def _essence(market: Market) -> tuple[object, ...]:
    rules = market.locked, market.forbidden, market.may_close, market.roster, market.cancelled
    groups = {name: (set(g.places), g.capacity, g.minimum) for name, g in market.groups.items()}
    return market.left, market.right, problem_of(market).restrictions, groups, *map(set, rules)


@remembered
def _side(indexed: Indexed, s: int) -> Side:
    half, names = indexed.graph[s], indexed.names[s]
    lists = nested(
        half.start, indexed.named(1 - s, half.partner), indexed.choice[s] if indexed.keeps_ties else None
    )
    return Side(
        dict(zip(names, lists, strict=True)),
        dict(zip(names, half.capacity.tolist(), strict=True)),
        dict(zip(names, half.minimum.tolist(), strict=True)),
    )
