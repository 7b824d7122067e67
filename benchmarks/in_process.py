"""Questions asked in one process, with reading left out."""

import popmatch as pm
from popmatch import paper
from popmatch._api.market import indexed_of
from popmatch._engine import levels

from . import workloads
from .measure import calls, fewer, ms, require, table, times
from .workloads import fresh


def edges(repeats: int) -> None:
    def row(size: int) -> list[str]:
        market = workloads.sparse(size, 0.3)
        solve, every = calls(
            [lambda: pm.solve(fresh(market)), lambda: pm.popular_edges(fresh(market))], repeats
        )
        found = pm.popular_edges(market)
        require(set(pm.solve(market)) <= set(found.dominant), "a dominant pair is not a dominant edge")
        return [f"{market.pair_count:,}", f"{len(found.pairs):,}", ms(solve), ms(every), times(every, solve)]

    header = ["Pairs", "Popular edges", "`solve`", "`popular_edges`", "Ratio"]
    table("All edges, in one process", header, [row(100_000), row(1_000_000)])


def check(repeats: int) -> None:
    def row(capacity: int, places: int) -> list[object]:
        market = workloads.residency(capacity, places)
        popular = pm.solve(market).pairs
        spoiled = _spoiled(market, popular)
        require(pm.check(market, popular).popular, "the solved matching is not popular")
        solve, *checks = calls(
            [lambda: pm.solve(market), lambda: pm.check(market, popular), lambda: pm.check(market, spoiled)],
            repeats,
        )
        return [f"{places:,} × {capacity:,}", ms(solve), *(f"{ms(t)} ({times(t, solve)})" for t in checks)]

    rows = [row(7, 6_000), row(70, 600), row(700, 60), row(9, 6_000), row(7_000, 6_000)]
    table("Check", ["Places × seats", "`solve`", "Popular", "Spoiled"], rows)


def _spoiled(market: pm.Market, pairs: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """The matching with the places of two residents swapped, late in the order, so that it is not popular."""
    lists, place = market.left.preferences, dict(pairs)
    first_at = {b: a for a, b in pairs}
    for a, b in reversed(pairs):
        for other in (first_at[c] for c in lists[a] if c != b and c in first_at):
            if b in lists[other]:
                swapped = list((place | {a: place[other], other: b}).items())
                if not pm.check(market, swapped).popular:
                    return swapped
    raise SystemExit("error: no swap spoils the matching")


def pruning(repeats: int) -> None:
    def row(size: int) -> list[str]:
        chain, ring = workloads.chain(size), workloads.ring(size)
        runs = [
            lambda: levels.proposals(indexed_of(chain).graph, 1, 0),
            lambda: pm.solve(fresh(chain)),
            lambda: pm.solve(fresh(ring)),
        ]
        return [f"{size:,}", *map(ms, calls(runs, fewer(repeats)))]

    table(
        "Pruning", ["A side", "Chain, not pruned", "Chain", "Ring"], [row(n) for n in (5_000, 10_000, 20_000)]
    )


def published(repeats: int) -> None:
    """The explicit reductions beside the level counter."""

    def row(critical: int) -> list[object]:
        market = pm.generate(200, 200, 5, critical=critical / 200, planted=True)
        require(set(paper.published_edges(market)) == set(pm.popular_edges(market).pairs), "the edges differ")
        reduced = [paper.Reduction(market, goal).market for goal in ("minimal", "dominant")]
        slow, compiled, fast = calls(
            [
                lambda: paper.published_edges(market),
                lambda: [pm.solve(explicit, "stable") for explicit in reduced],
                lambda: pm.popular_edges(fresh(market)),
            ],
            fewer(repeats),
        )
        pairs = sum(explicit.pair_count for explicit in reduced)
        return [critical, f"{pairs:,}", ms(slow), ms(compiled), ms(fast), times(slow, fast)]

    rows = [row(critical) for critical in (3, 6, 12, 25, 50, 100)]
    header = [
        "Critical",
        "Pairs in G′ and G″",
        "`published_edges`",
        "One compiled pass on both",
        "`popular_edges`",
        "Gain",
    ]
    table("The published construction", header, rows)
