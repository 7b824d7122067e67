"""That no matching comes closer to the minimums, or does better on a criterion."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest

import numpy as np

from .._base.words import quote
from .._model.graph import SIDES, Ints, Longs
from .._model.proof import Bottleneck, Prices
from .remainder import VALUE_LIMIT, Remainder

#: The rising costs of the seats of some holders of quotas, by their `Part` and number.
SeatCosts = Mapping[tuple[int, int], Sequence[int]]


class PriceCheck:
    """Takes a certificate's prices in turn, and settles what each lot proves."""

    def __init__(self, rest: Remainder, prices: Iterable[Prices]) -> None:
        self._rest, self._waiting = rest, list(prices)

    def has(self, criterion: str) -> bool:
        """Whether the next prices are for this criterion."""
        return bool(self._waiting) and self._waiting[0].criterion == criterion

    def best_ranks(self, objective: str, s: int) -> None:
        """The most pairs, and then each criterion of the objective for side `s`."""
        ranks = self._rest.indexed.ranks(s).astype(np.int64)
        self.least_cost("pairs", np.full(len(ranks), -1, np.int64))
        if objective == "mean-rank":
            self.least_cost("rank sum", ranks)
            return
        all_but_the_worst = np.flatnonzero(np.bincount(ranks))[:-1].tolist()
        limits = sorted(all_but_the_worst, reverse=objective == "worst-rank")
        for limit, following in zip_longest(limits, limits[1:]):
            criterion = f"below rank {limit}"
            # With no open pair below a better rank that comes next, that criterion proves this one too.
            is_implied = following is not None and ranks[self._rest.seats].max(initial=0) <= following < limit
            if self.has(criterion) or not is_implied:
                self.least_cost(criterion, (ranks > limit).astype(np.int64))

    def least_cost(self, criterion: str, cost: Longs) -> None:
        """A price above 0 fills its owner, and one below holds them at their minimum."""
        rest = self._rest
        if rest.faults:
            return
        if not self.has(criterion):
            # Once the number of pairs is fixed, a cost that is the same for all open pairs decides nothing.
            open_costs = cost[rest.open_pairs]
            if open_costs.any() and (
                criterion in ("promises", "pairs") or open_costs.min() < open_costs.max()
            ):
                rest.faults.append(f'there are no prices for "{criterion}", so the ceiling is not proved')
            return
        prices = self._waiting.pop(0)
        self._fill_or_empty(prices)
        self._settle(prices, cost)

    def cheapest_seats(self, criterion: str, seats: SeatCosts) -> None:
        """Seats that cost less than their holder's price are filled, and those that cost more are empty."""
        rest = self._rest
        if rest.faults:
            return
        if not self.has(criterion):
            rest.faults.append(f'there are no prices for "{criterion}", so the loads are not proved even')
            return
        prices = self._waiting.pop(0)
        most, least, y = ([x.tolist() for x in own] for own in (rest.capacity, rest.minimum, prices.values))
        settled = [(whole - held).tolist() for whole, held in zip(rest.loads, rest.held, strict=True)]
        self._fill_or_empty(prices)
        for (part, v), costs in seats.items():
            undecided = costs[settled[part][v] + least[part][v] : settled[part][v] + most[part][v]]
            rest.minimum[part][v] = least[part][v] + bisect_left(undecided, y[part][v])
            rest.capacity[part][v] = least[part][v] + bisect_right(undecided, y[part][v])
        self._settle(prices, np.zeros(rest.indexed.graph.pairs, np.int64))

    def fewest_missed(self, floors: Sequence[Ints]) -> None:
        """Each seat missed costs 1. A price of -1 allows the minimum or less, and a lower one the floor."""
        rest, prices = self._rest, self._waiting.pop(0)
        for part, (y, floor) in enumerate(zip(prices.values, floors, strict=True)):
            most, least = rest.capacity[part], rest.minimum[part]
            rest.capacity[part] = np.where(y >= 0, most, np.where(y == -1, least, floor))
            rest.minimum[part] = np.where(y > 0, most, np.where(y == 0, least, floor))
        self._settle(prices, np.zeros(rest.indexed.graph.pairs, np.int64))

    def finish(self) -> None:
        if self._waiting and not self._rest.faults:
            name = quote(self._waiting[0].criterion)
            self._rest.faults.append(f"the prices for {name} are for no criterion of this market")

    def _fill_or_empty(self, prices: Prices) -> None:
        rest = self._rest
        for part, y in enumerate(prices.values):
            most, least = rest.capacity[part], rest.minimum[part]
            rest.capacity[part] = np.where(y < 0, least, most)
            rest.minimum[part] = np.where(y > 0, most, least)

    def _settle(self, prices: Prices, cost: Longs) -> None:
        rest = self._rest
        total = cost + sum(rest.for_each_pair(part, y) for part, y in enumerate(prices.values))
        lacking, surplus = rest.settle(total < 0, total > 0)
        in_range = all((np.abs(y) < VALUE_LIMIT).all() for y in prices.values)
        if len(lacking) or len(surplus) or not in_range or not rest.keeps_quotas():
            rest.faults.append(
                f'the prices for "{prices.criterion}" do not prove that no matching does better'
            )


def check_bottlenecks(rest: Remainder, bottlenecks: Sequence[Bottleneck | None]) -> None:
    """Each side misses its minimums by just what its crowded group accounts for. Settles what follows."""
    found = [(s, *bottleneck) for s, bottleneck in enumerate(bottlenecks) if bottleneck is not None]
    unavoidable = [0, 0]
    needed, barred = np.zeros((2, rest.indexed.graph.pairs if found else 0), np.bool_)
    for s, crowded, scarce in found:
        has_crowded, has_scarce = rest.for_each_pair(s, crowded), rest.for_each_pair(1 - s, scarce)
        elsewhere = has_crowded & ~has_scarce & rest.open_pairs
        offered = int(rest.capacity[1 - s][scarce].sum()) + np.count_nonzero(elsewhere)
        unavoidable[s] = int(rest.minimum[s][crowded].sum()) - int(offered)
        needed |= elsewhere
        barred |= has_scarce & ~has_crowded
    for s, side in enumerate(SIDES):
        shortfall = int(np.maximum(rest.minimum[s] - rest.held[s], 0).sum())
        if shortfall != unavoidable[s]:
            rest.faults.append(
                f"the {side} side misses its minimums by {shortfall:,}, "
                f"but its crowded group accounts for {unavoidable[s]:,}"
            )
    if rest.faults or not found:
        return
    capacity, minimum = [most.copy() for most in rest.capacity], [least.copy() for least in rest.minimum]
    for s, crowded, scarce in found:
        rest.capacity[s][crowded], rest.minimum[s][crowded] = minimum[s][crowded], 0
        rest.minimum[1 - s][scarce] = capacity[1 - s][scarce]
    rest.settle(needed, barred)
