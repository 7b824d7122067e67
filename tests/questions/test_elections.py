"""Kept ties, ranks first, even loads and the rules, against every election."""

from collections import Counter

import pytest
from elections import (
    SIZES,
    best_is_optimal,
    edge_is_exact,
    edges_agree,
    edges_are_exact,
    judge_all,
    repair_is_optimal,
    small,
)
from markets import OBJECTIVES, changed_market, even_market, grouped_market, ruled_market, tied_market

KINDS = {
    "ties": tied_market,
    "ranks first": lambda seed: tied_market(10**6 + seed).with_ranks_first(OBJECTIVES[seed // 3 % 3]),
    "rules": ruled_market,
    "changes": changed_market,
    "even loads": even_market,
}


@pytest.mark.parametrize("markets", SIZES)
@pytest.mark.parametrize("kind", KINDS)
def test_every_answer_agrees_with_the_elections(kind, markets):
    met = Counter()
    for seed, market, found, kept in small(KINDS[kind], markets):
        try:
            met += judge_all(market, found, seed)
            edges_agree(market, found, seed)
            search = repair_is_optimal if market.promise else best_is_optimal
            met["the search is optimal"] += search(market, kept, seed)
        except AssertionError as error:
            error.add_note(f"seed {seed}: {market}")
            raise
    print(kind, markets, dict(met))
    assert met["the search is optimal"] >= 0.98 * markets
    # Infeasible, beaten and popular matchings were all judged.
    assert min(met[(False,) * 4], met[True, False, False, False], met[(True,) * 4]) >= markets // 25


@pytest.mark.parametrize("markets", SIZES)
def test_edges_with_groups_need_no_certificate(markets):
    without = 0
    for _, market, found, _ in small(grouped_market, markets):
        edges = edges_are_exact(market, found)
        answers = [edge_is_exact(market, found, pair) for pair in edges.pairs]
        without += any(answer.witness.certificate is None for answer in answers)
    print("markets with a witness that has no certificate:", without)
    assert without >= 2
