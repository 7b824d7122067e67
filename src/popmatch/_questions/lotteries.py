"""How the popular edges depend on the lottery that breaks the ties."""

from collections import Counter
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from .._api.market import Market, problem_of
from .._base import progress
from .._base.display import frame, html_table
from .._base.errors import require_whole
from .._base.values import Listing
from .._base.words import count
from .._model.pairs import Pair
from .edges import find_edges
from .shortage import warn_of_shortages

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class LotteryShares(Listing):
    """The answer of `lottery_shares`. Each dict leaves out the pairs whose share is 0."""

    #: The seed of each draw.
    seeds: range
    pairing: str
    #: For each pair, the share of the draws in which it is in some popular matching.
    popular: dict[Pair, float]
    #: The same for some minimal matching, some dominant matching, and every popular matching.
    minimal: dict[Pair, float]
    dominant: dict[Pair, float]
    certain: dict[Pair, float]
    #: With groups, the share of the draws in which the search left the pair undecided.
    undecided: dict[Pair, float] = field(default_factory=dict)

    def to_pandas(self) -> "pandas.DataFrame":
        """A frame with the columns left, right, share, minimal_share, dominant_share and certain_share."""
        return frame(share_columns(self))

    def _items(self) -> dict[Pair, float]:
        return self.popular

    def __repr__(self) -> str:
        always = sum(share == 1 for share in self.popular.values())
        return (
            f"<LotteryShares: {count(len(self.popular), 'pair')} popular in some of "
            f"{count(len(self.seeds), 'draw')}, {always:,} in all>"
        )

    def _repr_html_(self) -> str:
        return html_table(repr(self)[1:-1], share_columns(self), len(self.popular))


def share_columns(shares: LotteryShares) -> dict[str, list[Any]]:
    """The shares as a table."""
    pairs = shares.popular
    columns = {"left": [a for a, _ in pairs], "right": [b for _, b in pairs], "share": list(pairs.values())}
    for name in ("minimal", "dominant", "certain"):
        columns[f"{name}_share"] = [getattr(shares, name).get(pair, 0.0) for pair in pairs]
    return columns


def lottery_shares(market: Market, draws: int, pairing: str = "seats", *, effort: float = 1) -> LotteryShares:
    """The popular edges under `draws` lotteries for the submitted ties, with seeds from `market.seed` up.

    This is a sample of tie-breaks. A pair with share 0 may still be popular under a lottery that was not
    drawn: `popular_edges` of the market with `ties="keep"` answers for them all.

    Args:
        market: The market. Its own rule for ties plays no part.
        draws: The number of lotteries.
        pairing: As for `popular_edges`.
        effort: With groups, as for `popular_edges`, in each draw.

    Raises:
        InputError: If `draws` is not a whole number from 1, or as `popular_edges` does.

    >>> market = Market({"Ana": ["North"], "Ben": ["North"]}, {"North": [["Ana", "Ben"]]})
    >>> shares = lottery_shares(market, 20)
    >>> sorted(shares.popular), round(sum(shares.popular.values()), 9)
    ([('Ana', 'North'), ('Ben', 'North')], 1.0)
    """
    problem = problem_of(market)
    require_whole("the number of lotteries", draws, 1)
    seeds = range(market.seed, market.seed + int(draws))
    # Without ties, every draw is the same market.
    drawn = seeds if problem.indexed.tie_count else seeds[:1]
    counts: list[Counter[Pair]] = [Counter() for _ in range(4)]
    undecided: Counter[Pair] = Counter()
    for number, seed in enumerate(drawn, 1):
        with progress.within(f"lottery {number:,} of {len(drawn):,}"):
            edges, is_short = find_edges(market.with_lottery(seed), pairing, effort)
        undecided.update(edges.undecided)
        for counter, pairs in zip(
            counts, (edges.pairs, edges.minimal, edges.dominant, edges.certain), strict=True
        ):
            counter.update(pairs)
    if is_short:
        warn_of_shortages(problem)
    left, right = problem.indexed.index(0), problem.indexed.index(1)
    order = sorted(counts[0], key=lambda pair: (left[pair[0]], -counts[0][pair], right[pair[1]]))
    shares = ({pair: counter[pair] / len(drawn) for pair in order if pair in counter} for counter in counts)
    popular, minimal, dominant, certain = shares
    open_shares = {pair: times / len(drawn) for pair, times in undecided.items()}
    return LotteryShares(seeds, pairing, popular, minimal, dominant, certain, open_shares)
