import pytest
from markets import as_sets, from_case, random_market, two_by_two

import popmatch as pm
from popmatch import exhaustive


def test_reference_cases_under_every_pairing(cases):
    for case in cases.values():
        market = from_case(case)
        found = exhaustive.search(market)
        assert found.shortfall == case["shortfall"]
        for kind in ("popular", "minimal", "dominant"):
            assert as_sets(getattr(found, kind)) == as_sets(case[kind]), (case["name"], kind)
        for pairing in ("partners", "ordered"):
            expected = case.get(f"popular_{pairing}", case["popular"])
            assert as_sets(exhaustive.search(market, pairing).popular) == as_sets(expected), case["name"]


def test_a_market_worked_by_hand():
    found = exhaustive.search(two_by_two())
    assert len(found.matchings) == 5
    assert found.edges == [("Ana", "North"), ("Ana", "South"), ("Ben", "North")]
    assert found.margin([("Ana", "North")], [("Ben", "North")]) == 1
    assert found.margin([], [("Ana", "North")]) == -2


def test_skipping_beaten_matchings_changes_nothing():
    for seed in range(40):
        found = exhaustive.search(random_market(seed, most=3))
        unbeaten = [m for m in found.feasible if all(found.margin(n, m) <= 0 for n in found.feasible)]
        assert found.popular == unbeaten


def test_the_generated_markets_reach_the_hard_cases():
    neither = rotations = infeasible = 0
    for seed in range(400):
        found = exhaustive.search(random_market(seed))
        neither += bool(as_sets(found.popular) - as_sets(found.minimal) - as_sets(found.dominant))
        rotations += len(found.minimal) > 2
        infeasible += found.shortfall > 0
    assert min(neither, rotations, infeasible) >= 15


@pytest.mark.parametrize(
    ("market", "limit"),
    [
        (lambda: pm.generate(9, 9, 9), "64 acceptable pairs"),
        (lambda: pm.generate(8, 8, 8), "50,000 matchings"),
        (lambda: pm.generate(12, 1, 1, capacity=12), "128 possible sets"),
    ],
)
def test_large_markets_are_refused(market, limit):
    with pytest.raises(pm.InputError, match=limit):
        exhaustive.search(market())
