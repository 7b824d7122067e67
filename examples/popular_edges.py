"""How many pairs are in some popular matching, as more of the left becomes critical?

Run it with `python examples/popular_edges.py`. The markets are random, and seeded.
"""

from statistics import mean

import popmatch as pm

SEEDS = range(20)


def counts(market: pm.Market) -> tuple[int, ...]:
    """The sizes of the smallest and the largest popular matching, and the popular and the certain edges."""
    edges = pm.popular_edges(market)
    # Each yes comes with a popular matching that holds the pair, and that can be checked on its own.
    left, right = next(iter(edges.pairs))
    witness = pm.popular_edge(market, left, right).witness
    assert (left, right) in witness
    assert pm.check(market, witness).popular
    return len(pm.solve(market, "minimal")), len(pm.solve(market)), len(edges.pairs), len(edges.certain)


print("critical  smallest  largest  popular edges  certain")
for share in (0, 0.25, 0.5, 0.75, 1):
    markets = [pm.generate(200, 200, 4, critical=share, planted=True, seed=seed) for seed in SEEDS]
    smallest, largest, popular, certain = map(mean, zip(*map(counts, markets), strict=True))
    print(f"{share:8.0%}  {smallest:8.1f}  {largest:7.1f}  {popular:13.1f}  {certain:7.1f}")
