"""Popularity by holding every election, for small markets of any kind.

This is the definitions written out. It shares no code with the fast algorithms, which are tested
against it, and it is the only way to get popular edges under the `partners` and `ordered` pairings.

>>> import popmatch as pm
>>> market = pm.Market({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
>>> found = search(market)
>>> [m.pairs for m in found.minimal], [m.pairs for m in found.dominant]
([[('a', 'x')]], [[('a', 'y'), ('b', 'x')]])
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import combinations, permutations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._api.market import Market, problem_of, require_market
from ._api.matching import Matching, matching_of
from ._base.errors import InputError, require_option
from ._base.values import Result
from ._engine.solution import Solution

__all__ = ["MAX_MATCHINGS", "MAX_PAIRS", "MAX_PARTNER_SETS", "Search", "search"]

#: The most acceptable pairs that a market may have.
MAX_PAIRS = 64
#: The most matchings that it may have, feasible or not.
MAX_MATCHINGS = 50_000
#: The most different sets of partners that one participant may have among the feasible matchings.
MAX_PARTNER_SETS = 128


def search(market: Market, pairing: str = "seats") -> "Search":
    """Hold every election.

    Args:
        market: A small market.
        pairing: `"seats"`, `"partners"` or `"ordered"`.

    Raises:
        InputError: At once, when the market is past one of the limits of this module.
    """
    require_market(market)
    require_option("pairing", pairing, ("seats", "partners", "ordered"))
    if pairing != "seats" and market.groups:
        raise InputError(f"a group votes under the pairing seats, and not under {pairing}")
    if market.pair_count > MAX_PAIRS:
        raise _too_large(f"{MAX_PAIRS} acceptable pairs")
    return Search(market, pairing)


#: Whether a holder of a quota is on the "left", the "right" or a "group", and their name.
_Key = tuple[str, Any]


class _Quota(NamedTuple):
    """A matching is an integer with one bit for each acceptable pair. These bits are one holder's pairs."""

    bits: int
    minimum: int
    capacity: int


class _Voter(NamedTuple):
    """A participant, or a group with its places."""

    quota: _Quota
    #: For each of its pairs: the bit, its standing where low is good, and which of the `places` it is at.
    pairs: list[tuple[int, int, int]]
    places: list[_Quota]


class Search(Result):
    """The outcome of every election in one market. `search` makes it."""

    _also = ("popular", "minimal", "dominant", "edges", "shortfall")

    def __init__(self, market: Market, pairing: str) -> None:
        self._market, self._pairing = market, pairing
        self._indexed = problem_of(market).indexed
        self._all_pairs = self._indexed.named_pairs(np.arange(market.pair_count, dtype=np.int32))
        self._bit = {pair: 1 << i for i, pair in enumerate(self._all_pairs)}
        closed = market.closures.closed
        holders = [("left", market.left), ("right", market.right)]
        quotas = {
            (role, name): _Quota(
                self._bits(s, [name]), 0 if s and name in closed else side.minimum[name], side.capacity[name]
            )
            for s, (role, side) in enumerate(holders)
            for name in side.names
        }
        for name, group in market.groups.items():
            quotas["group", name] = _Quota(
                self._bits(1, group.places),
                group.minimum,
                MAX_PAIRS if group.capacity is None else group.capacity,
            )
        lawful = self._every = _all_matchings(list(quotas.values()), market.pair_count)
        locks = sum(map(self._bit.__getitem__, market.locked))
        lawful = lawful[_held(lawful, locks) == len(market.locked)]
        floors = {("right", name): quotas["right", name].minimum for name in market.may_close}
        promise = None
        if market.promise in ("no-worse", "same"):
            promise = _Promise(market, self._bit, self._indexed.ranks(0).tolist(), quotas)
            floors |= {
                key: min(floors[key], filled) for key, filled in promise.announced.items() if key in floors
            }
            for key, seats in promise.reserved.items():
                quotas[key] = quotas[key]._replace(capacity=quotas[key].capacity - seats)
                lawful = lawful[_held(lawful, quotas[key].bits) <= quotas[key].capacity]
        for key, floor in floors.items():
            held = _held(lawful, quotas[key].bits)
            lawful = lawful[held == 0 if key[1] in closed else held >= floor]
        if promise is not None:
            lawful = promise.kept_by(lawful)

        missing = {
            key: np.maximum(q.minimum - _held(lawful, q.bits), 0) for key, q in quotas.items() if q.minimum
        }
        shortfall = sum(missing.values(), np.zeros(len(lawful), np.int64))
        closest = shortfall == shortfall.min()
        #: The least number of seats by which a matching misses the minimums.
        self.shortfall = int(shortfall.min())
        self._feasible = self._best_ranked(lawful[closest])
        # Whoever is short in one of the closest matchings votes with as many seats as their minimum.
        for key, short in missing.items():
            if short[closest].any():
                bits, minimum, capacity = quotas[key]
                quotas[key] = _Quota(bits, floors.get(key, 0), min(minimum, capacity))
        for kind in market.even:
            shares = self._shares(kind)
            self._feasible = _most_even(self._feasible, [(quotas[key].bits, c) for key, c in shares.items()])
        # Whoever has an even load votes with the range of loads that the feasible matchings give them.
        for key in {key for kind in market.even for key in self._shares(kind)}:
            held = _held(self._feasible, quotas[key].bits)
            quotas[key] = _Quota(quotas[key].bits, int(held.min()), int(held.max()))
        self._voters = [voter for voter in self._electorate(quotas) if voter.pairs]
        self._hold_elections()

    def _bits(self, s: int, names: Sequence[Any]) -> int:
        return sum(bit for pair, bit in self._bit.items() if pair[s] in names)

    def _best_ranked(self, matchings: NDArray[np.uint64]) -> NDArray[np.uint64]:
        """Where ranks come first, those with the most pairs and then the left's best ranks."""
        objective, ranks = self._market.ranks_first, self._indexed.ranks(0).tolist()
        if objective is None:
            return matchings

        def merit(matching: int) -> tuple[int, object]:
            own = sorted(rank for i, rank in enumerate(ranks) if matching >> i & 1)
            return -len(own), {"mean-rank": sum(own), "first-choices": own, "worst-rank": own[::-1]}[
                objective
            ]

        merits: list[Any] = list(map(merit, matchings.tolist()))
        best = min(merits)
        return matchings[[own == best for own in merits]]

    def _shares(self, kind: str) -> dict[_Key, int]:
        """The capacity of each of a kind whose loads are to be even."""
        market = self._market
        if kind == "left":
            return {("left", name): capacity for name, capacity in market.left.capacity.items()}
        shares = {("right", name): capacity for name, capacity in market.right.capacity.items()}
        for name, group in market.groups.items() if kind == "groups" else ():
            together = sum(shares.pop(("right", place)) for place in group.places)
            shares["group", name] = together if group.capacity is None else group.capacity
        return shares

    def _electorate(self, quotas: dict[_Key, _Quota]) -> Iterator[_Voter]:
        indexed, groups = self._indexed, self._market.groups
        standing = indexed.standing(0).tolist(), indexed.standing(1, indexed.graph.mirror()).tolist()
        grouped = {place for group in groups.values() for place in group.places}
        for (role, name), quota in quotas.items():
            if role != "right" or name not in grouped:
                s, members = int(role != "left"), list(groups[name].places) if role == "group" else [name]
                pairs = [
                    (1 << i, standing[s][i], members.index(pair[s]))
                    for i, pair in enumerate(self._all_pairs)
                    if pair[s] in members
                ]
                yield _Voter(
                    quota, pairs, [quotas["right", place] for place in members] if role == "group" else []
                )

    @cached_property
    def matchings(self) -> list[Matching]:
        """Every matching of the market."""
        return self._as_matchings(self._every)

    @cached_property
    def feasible(self) -> list[Matching]:
        """The matchings within the rules with the least shortfall, that ranks first and even loads leave."""
        return self._as_matchings(self._feasible)

    @cached_property
    def popular(self) -> list[Matching]:
        """The feasible matchings that lose to no feasible matching."""
        return self._as_matchings(self._popular)

    @cached_property
    def minimal(self) -> list[Matching]:
        """The popular matchings that beat every smaller feasible matching."""
        return self._as_matchings(self._minimal)

    @cached_property
    def dominant(self) -> list[Matching]:
        """The popular matchings that beat every larger feasible matching."""
        return self._as_matchings(self._dominant)

    @property
    def edges(self) -> list[tuple[Any, Any]]:
        """The pairs that are in some popular matching."""
        return [pair for pair, bit in self._bit.items() if any(m & bit for m in self._popular)]

    def margin(self, challenger: Iterable[Sequence[Any]], incumbent: Iterable[Sequence[Any]]) -> int:
        """The net votes for the challenger."""
        new, old = (
            sum(map(self._bit.__getitem__, Matching(self._market, m))) for m in (challenger, incumbent)
        )
        return sum(_vote(voter, new, old, self._pairing) for voter in self._voters)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Search):
            return False
        return (self._market, self._pairing) == (other._market, other._pairing)

    def __hash__(self) -> int:
        return hash((self._market, self._pairing))

    def __repr__(self) -> str:
        return (
            f"<Search under {self._pairing}: {len(self._feasible):,} feasible matchings, "
            f"{len(self._popular):,} popular, {len(self._minimal):,} minimal, "
            f"{len(self._dominant):,} dominant>"
        )

    def _hold_elections(self) -> None:
        partner_sets = [
            np.unique(self._feasible & np.uint64(v.quota.bits), return_inverse=True) for v in self._voters
        ]
        if any(len(sets) > MAX_PARTNER_SETS for sets, _ in partner_sets):
            raise _too_large(f"{MAX_PARTNER_SETS} possible sets of partners for one participant")
        # For each voter: which set of partners each matching gives them, and their vote between any two.
        ballots = []
        for voter, (sets, given) in zip(self._voters, partner_sets, strict=True):
            votes = [
                [_vote(voter, new, old, self._pairing) for old in sets.tolist()] for new in sets.tolist()
            ]
            ballots.append((given, np.array(votes, np.int16)))

        sizes = np.bitwise_count(self._feasible)
        beaten = np.zeros(len(sizes), np.bool_)
        self._popular: list[int] = []
        self._minimal: list[int] = []
        self._dominant: list[int] = []
        for m, matching in enumerate(self._feasible.tolist()):
            if beaten[m]:
                continue
            against = sum(
                (votes[given, given[m]] for given, votes in ballots), np.zeros(len(sizes), np.int16)
            )
            if against.max() > 0:
                # The strongest challenger usually beats many more, which then need no election of their own.
                best = against.argmax()
                beaten |= sum(votes[given[best], given] for given, votes in ballots) > 0
                continue
            self._popular.append(matching)
            if (against[sizes < sizes[m]] < 0).all():
                self._minimal.append(matching)
            if (against[sizes > sizes[m]] < 0).all():
                self._dominant.append(matching)

    def _as_matchings(self, matchings: Iterable[Any]) -> list[Matching]:
        # Bit i is the i-th pair in the order of the left side's lists, which is its left slot.
        slots = ([i for i in range(len(self._all_pairs)) if int(m) >> i & 1] for m in matchings)
        problem = problem_of(self._market)
        return [matching_of(Solution(problem, np.array(held, np.int32)), self._market) for held in slots]


class _Promise:
    """The promise of a published allocation, by its definition in docs/theory.md."""

    def __init__(
        self, market: Market, bit: dict[Any, int], ranks: list[int], quotas: dict[_Key, _Quota]
    ) -> None:
        self._ranks, self._quotas, self._may_move_up = ranks, quotas, market.promise == "no-worse"
        told = sum(bit.get(pair, 0) for pair in market.published)
        locks = sum(map(bit.__getitem__, market.locked))
        self._free = ~locks
        self._seats = {key: q.capacity - (q.bits & locks).bit_count() for key, q in quotas.items()}
        self._standing, self._at_risk = told & ~locks, 0
        for key, quota in quotas.items():
            self._standing &= ~quota.bits if self._seats[key] == 0 else -1
        for key, quota in quotas.items():
            if (quota.bits & self._standing).bit_count() > self._seats[key]:
                self._at_risk |= quota.bits & self._standing
        #: The seats of each place and group that stay with those on the roster.
        self.reserved: Counter[_Key] = Counter()
        group_of = {place: name for name, group in market.groups.items() for place in group.places}
        for a, b in sorted(market.published, key=lambda pair: list(map(str, pair))):
            keys = [("left", a), ("right", b), *([("group", group_of[b])] if b in group_of else [])]
            if a in market.roster and b in market.right and (a, b) not in market.forbidden:
                taken = {key: (quotas[key].bits & self._standing).bit_count() for key in keys}
                if all(taken[key] + self.reserved[key] < self._seats[key] for key in keys):
                    self.reserved.update(keys)
        #: For each place that was announced, the seats that locks and safe promises fill.
        self.announced = {
            key: (quota.bits & (locks | self._standing & ~self._at_risk)).bit_count()
            for key, quota in quotas.items()
            if quota.bits & told & (locks | self._standing) or self.reserved[key]
        }

    def kept_by(self, matchings: NDArray[np.uint64]) -> NDArray[np.uint64]:
        """Those that keep every safe promise, and then the most that are at risk."""
        kept = np.zeros(len(matchings), np.int64)
        is_lawful = np.ones(len(matchings), np.bool_)
        for key, quota in self._quotas.items():
            own = quota.bits & self._standing
            if key[0] != "left" or not own:
                continue
            worst = max(rank for i, rank in enumerate(self._ranks) if own >> i & 1)
            as_good = quota.bits & self._free & sum(1 << i for i, x in enumerate(self._ranks) if x <= worst)
            safe, seats = own & ~self._at_risk, self._seats[key]
            if self._may_move_up and safe.bit_count() == seats:
                is_lawful &= _held(matchings, as_good) == seats
                safe &= sum(1 << i for i, rank in enumerate(self._ranks) if rank < worst)
            elif self._may_move_up and own.bit_count() == seats == 1:
                kept += _held(matchings, as_good)
            else:
                kept += _held(matchings, own & self._at_risk)
            is_lawful &= _held(matchings, safe) == safe.bit_count()
        return np.compress(is_lawful & (kept == kept[is_lawful].max()), matchings)


def _most_even(matchings: NDArray[np.uint64], holders: list[tuple[int, int]]) -> NDArray[np.uint64]:
    """The largest, and of those the least in the sum of load² / capacity. A holder is bits and capacity."""

    def merit(matching: int) -> tuple[int, Fraction]:
        squares = (Fraction((matching & bits).bit_count() ** 2, c) for bits, c in holders if c)
        return -matching.bit_count(), sum(squares, Fraction())

    merits = list(map(merit, matchings.tolist()))
    best = min(merits)
    return matchings[[own == best for own in merits]]


def _too_large(limit: str) -> InputError:
    return InputError(f"this market is too large for exhaustive search, whose limit is {limit}")


def _held(matchings: NDArray[np.uint64], bits: int) -> NDArray[np.int64]:
    return np.asarray(np.bitwise_count(matchings & np.uint64(bits)), np.int64)


def _all_matchings(quotas: list[_Quota], pairs: int) -> NDArray[np.uint64]:
    matchings = np.zeros(1, np.uint64)
    for bit in (1 << i for i in range(pairs)):
        with_room = matchings
        for quota in quotas:
            if bit & quota.bits:
                with_room = with_room[_held(with_room, quota.bits) < quota.capacity]
        matchings = np.concatenate([matchings, with_room | np.uint64(bit)])
        if len(matchings) > MAX_MATCHINGS:
            raise _too_large(f"{MAX_MATCHINGS:,} matchings")
    return matchings


def _vote(voter: _Voter, new: int, old: int, pairing: str) -> int:
    """One voter's net vote for the matching `new` over `old`, paired to suit the challenger."""
    gained, lost = (
        tuple(sorted((standing, place) for bit, standing, place in voter.pairs if bit & ours & ~theirs))
        for ours, theirs in ((new, old), (old, new))
    )
    if pairing == "ordered" or not (gained and lost):
        among = sum(1 if g[0] < x[0] else -1 for g, x in zip(gained, lost, strict=False))
        return among + len(gained) - len(lost)

    def least_pairs(quota: _Quota) -> int:
        """Unpaired newcomers need empty seats, and unpaired leavers must be above the minimum."""
        held, coming, going = ((bits & quota.bits).bit_count() for bits in (old, new & ~old, old & ~new))
        most = min(coming, going)
        fitting = (
            k
            for k in range(most)
            if held + coming - k <= quota.capacity and held - going + k >= quota.minimum
        )
        return next(fitting, most) if pairing == "seats" else most

    among = _best_pairing(gained, lost, least_pairs(voter.quota), tuple(map(least_pairs, voter.places)))
    return among + len(gained) - len(lost)


@lru_cache(maxsize=2**16)
def _best_pairing(
    gained: tuple[tuple[int, int], ...],
    lost: tuple[tuple[int, int], ...],
    least: int,
    within: tuple[int, ...],
) -> int:
    """The most net votes from `least` pairs or more, with enough `within` each place. Equals stay."""
    pairings = (
        list(zip(newcomers, leavers, strict=True))
        for paired in range(least, min(len(gained), len(lost)) + 1)
        for newcomers in combinations(gained, paired)
        for leavers in permutations(lost, paired)
    )
    return max(
        sum(1 if g[0] < x[0] else -1 for g, x in pairs)
        for pairs in pairings
        if all(sum(g[1] == x[1] == place for g, x in pairs) >= k for place, k in enumerate(within) if k)
    )
