import random

import pytest
from hypothesis import given, settings
from markets import SEATS, as_sets, from_case, markets, random_market, two_by_two

import popmatch as pm
from popmatch import exhaustive

PAIRINGS = ["seats", "partners"]


def blocking_pairs(market, matching):
    def wants(side, who, other):
        lists, partners = getattr(market, side), matching.partners(who, side)
        rank = lists.preferences[who].index
        return len(partners) < lists.capacity[who] or any(rank(other) < rank(p) for p in partners)

    pairs = {(a, b) for a, listed in market.left.preferences.items() for b in listed} - set(matching)
    return {(a, b) for a, b in pairs if wants("left", a, b) and wants("right", b, a)}


def assert_verdicts(market, pairing, choose):
    found = exhaustive.search(market, pairing)
    truth = {kind: as_sets(getattr(found, kind)) for kind in ("feasible", "popular", "minimal", "dominant")}
    under_seats = as_sets(exhaustive.search(market).popular)
    for matching in choose(found):
        verdict, pairs = pm.check(market, matching.pairs, pairing), frozenset(matching)
        assert {kind: getattr(verdict, kind) for kind in truth} == {
            kind: pairs in truth[kind] for kind in truth
        }
        assert verdict.blocking_pairs == blocking_pairs(market, matching)
        assert verdict.stable == (not verdict.blocking_pairs)
        assert (verdict.certificate is not None) == (pairs in under_seats)
        if verdict.certificate is not None:
            assert pm.verify(market, verdict.certificate, matching)
        assert (verdict.challenger is not None) == (verdict.feasible and not verdict.popular)
        if verdict.challenger is not None:
            assert frozenset(verdict.challenger) in truth["feasible"]
            assert found.margin(verdict.challenger, matching) == verdict.margin > 0
            assert len(verdict.moves) >= len(set(verdict.challenger) - pairs) > 0


@pytest.mark.slow
@pytest.mark.parametrize("pairing", PAIRINGS)
def test_reference_cases(cases, pairing):
    for case in cases.values():
        market = from_case(case)
        popular = as_sets(case.get(f"popular_{pairing}", case["popular"]))
        feasible = exhaustive.search(market).feasible
        assert as_sets(m for m in feasible if pm.check(market, m, pairing).popular) == popular, case["name"]


@pytest.mark.parametrize("pairing", PAIRINGS)
@pytest.mark.parametrize("shape", SEATS)
def test_all_matchings_of_small_markets(shape, pairing):
    for seed in range(40):
        assert_verdicts(random_market(seed, shape, most=3), pairing, lambda found: found.matchings)


@pytest.mark.slow
@pytest.mark.parametrize("pairing", PAIRINGS)
def test_popular_and_nearly_popular_matchings_of_larger_markets(pairing):
    def nearly_popular(found):
        popular = [set(m) for m in found.popular]
        return sorted(found.feasible, key=lambda m: min(len(p ^ set(m)) for p in popular))[: len(popular) + 8]

    @settings(max_examples=100)
    @given(markets())
    def agrees(market):
        assert_verdicts(market, pairing, nearly_popular)

    agrees()


def test_a_disagreement_is_reported_under_both_pairings_and_only_then():
    disagreements = 0
    for seed in range(500):
        market = random_market(seed, "many-to-one", most=4)
        seats = exhaustive.search(market)
        differing = as_sets(exhaustive.search(market, "partners").popular) - as_sets(seats.popular)
        disagreements += len(differing)
        for pairs in differing | as_sets(seats.popular[:1] + seats.feasible[:1]):
            notes = [" ".join(pm.check(market, pairs, pairing).notes) for pairing in PAIRINGS]
            assert [("pairings disagree" in note) for note in notes] == [pairs in differing] * 2
            assert ("no certificate" in notes[1]) == (pairs in differing)
    assert disagreements >= 10


@pytest.mark.parametrize("pairing", PAIRINGS)
def test_following_challengers_on_markets_past_exhaustive_search(pairing):
    for seed in range(40):
        market = random_market(seed, most=14)
        rng = random.Random(seed)
        shuffled = [
            pm.Side(
                {v: rng.sample(x, len(x)) for v, x in side.preferences.items()}, side.capacity, side.minimum
            )
            for side in (market.left, market.right)
        ]
        matching = pm.Matching(market, pm.solve(pm.Market(*shuffled)))
        for _ in range(15):
            verdict = pm.check(market, matching, pairing)
            assert verdict.feasible
            if verdict.popular:
                assert verdict.notes or pm.verify(market, verdict.certificate)
                break
            assert pm.compare(market, verdict.challenger, matching, pairing).margin == verdict.margin > 0
            matching = verdict.challenger


def test_the_moves_in_words():
    one_seat = pm.Market({"Ana": ["North"], "Ben": ["North"]}, {"North": ["Ana", "Ben"]})
    assert pm.check(one_seat, [("Ben", "North")]).moves == [
        "Ana gains a seat at North. North lets Ben go, which is better for North.",
        "Ben loses North, and gets nobody instead.",
    ]
    assert pm.check(two_by_two(), [("Ana", "South")]).moves == [
        "Ben gains a seat at North. North fills an empty seat."
    ]
    crossed = pm.Market(
        pm.Side({"a": ["x", "y"], "b": ["y", "x"]}, minimum=1), {"x": ["a", "b"], "y": ["a", "b"]}
    )
    assert sorted(pm.check(crossed, [("a", "y"), ("b", "x")]).moves) == [
        "a moves from y to x, which is better for a. x lets b go, which is better for x.",
        "b moves from x to y, which is better for b. y lets a go, which is worse for y.",
    ]


def test_an_infeasible_matching_says_who_is_short():
    verdict = pm.check(two_by_two(critical=["Ben"]), [("Ana", "North")])
    assert (verdict.feasible, verdict.stable, verdict.popular, verdict.challenger) == (
        False,
        True,
        False,
        None,
    )
    assert verdict.notes == (
        "It misses the minimums by 1 seat, though they can all be met. Short: Ben (left).",
    )


def test_every_fault_of_a_non_matching_is_named():
    pairs = [("Ana", "North"), ("Ana", "North"), ("Ben", "North"), ("Ben", "South"), ("Anna", "South"), "xy"]
    with pytest.raises(pm.InputError) as caught:
        pm.check(two_by_two(), pairs)
    assert caught.value.faults == (
        'pair 5: "Anna" is not on the left side (did you mean "Ana"?)',
        'pair 6: "xy" is not a (left, right) pair',
        '"Ben" and "South" are not mutually acceptable: neither lists the other',
        '"Ana" and "North" are paired more than once',
        'left "Ben" has more partners than its capacity of 1: North and South',
        'right "North" has more partners than its capacity of 1: Ana and Ben',
    )


@pytest.mark.parametrize("pairs", [None, "Ana", {"Ana": 3}, [("Ana",)], [(["Ana"], "North")]])
def test_other_things_are_not_matchings(pairs):
    with pytest.raises(pm.InputError):
        pm.check(two_by_two(), pairs)


def test_a_matching_of_another_market_goes_by_its_names():
    reordered = pm.Market({"Ben": ["North"], "Ana": ["North", "South"]}, two_by_two().right)
    assert pm.check(reordered, pm.solve(two_by_two())).dominant
