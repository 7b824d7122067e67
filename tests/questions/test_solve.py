import pickle
import random
import warnings

import pytest
from hypothesis import given, settings
from markets import SEATS, as_sets, chain, from_case, markets, random_market, ring, two_by_two

import popmatch as pm
from popmatch import exhaustive
from popmatch._api.market import problem_of
from popmatch._engine import levels
from popmatch._questions import shortage

GOALS = [(goal, side) for goal in ("minimal", "dominant") for side in ("left", "right")]


def assert_solves(market, expected, shortfall):
    for goal, side in GOALS:
        matching = pm.solve(market, goal, side)
        assert frozenset(matching) in as_sets(expected[goal]), (goal, side)
        assert matching.shortfall == shortfall
        assert matching.certificate.claim == goal
        assert pm.verify(market, matching.certificate, matching.pairs).valid


def test_reference_cases(cases):
    for case in cases.values():
        assert_solves(from_case(case), case, case["shortfall"])


@pytest.mark.parametrize("shape", SEATS)
def test_against_every_election(shape):
    @settings(max_examples=200)
    @given(markets(shape))
    def agrees(market):
        found = exhaustive.search(market)
        assert_solves(market, {"minimal": found.minimal, "dominant": found.dominant}, found.shortfall)

    agrees()


def test_pruning_changes_no_answer(monkeypatch):
    monkeypatch.setattr(levels, "_BEFORE_FLOW", -1)
    monkeypatch.setattr(levels, "_BEFORE_PRUNING", -1)
    removed = 0
    for seed in range(300):
        market = random_market(seed)
        found = exhaustive.search(market)
        assert_solves(market, {"minimal": found.minimal, "dominant": found.dominant}, found.shortfall)
        assert set(pm.popular_edges(market).pairs) == set(found.edges)
        removed += levels.stable_copies(problem_of(market), 1).reduced.graph.pairs < market.pair_count
    assert removed > 50


@settings(max_examples=150)
@given(markets())
def test_stable_is_the_proposers_best_stable_matching(market):
    free = pm.Market(*(pm.Side(side.preferences, side.capacity) for side in (market.left, market.right)))
    stable = exhaustive.search(free).minimal
    for name in ("left", "right"):
        side, best = getattr(market, name), pm.solve(market, "stable", name)
        assert best in stable
        assert best.certificate is None
        for other in stable:
            for who, listed in side.preferences.items():
                pairs = zip(best.partners(who, name), other.partners(who, name), strict=True)
                assert all(listed.index(own) <= listed.index(theirs) for own, theirs in pairs)


def test_the_answer_does_not_depend_on_the_order_of_participants():
    for seed in range(150):
        market, rng = random_market(seed, most=12), random.Random(seed)
        shuffled = pm.Market(
            *(
                pm.Side(dict(rng.sample(list(s.preferences.items()), len(s))), s.capacity, s.minimum)
                for s in (market.left, market.right)
            )
        )
        for goal, side in GOALS:
            assert pm.solve(market, goal, side) == pm.solve(shuffled, goal, side)


@pytest.mark.parametrize(
    ("left", "right"), [({}, {}), ({"a": []}, {}), ({}, {"b": []}), ({"a": ["b"]}, {"b": []})]
)
def test_markets_without_pairs(left, right):
    market = pm.Market(pm.Side(left, minimum=1), right)
    for goal, side in GOALS:
        matching = pm.solve(market, goal, side)
        assert (matching.pairs, matching.shortfall) == ([], len(left))
        assert pm.verify(market, matching.certificate)
    assert len(pm.popular_edges(market).pairs) == 0
    assert pm.check(market, []).dominant


@pytest.mark.parametrize(("shape", "popular", "certain"), [(chain, 3000, 3000), (ring, 6000, 0)])
def test_thousands_of_levels(shape, popular, certain):
    market = shape(3000)
    for goal, side in GOALS:
        matching = pm.solve(market, goal, side)
        assert (len(matching), matching.shortfall) == (3000, 0)
        assert pm.verify(market, matching.certificate)
        assert getattr(pm.check(market, matching), goal)
    edges = pm.popular_edges(market)
    assert (len(edges.pairs), len(edges.certain)) == (popular, certain)


def test_levels_beyond_sixteen_bits():
    market = chain(70_000)
    certificate = pm.solve(market).certificate
    assert max(certificate.values.values()) - min(certificate.values.values()) >= 2 * 69_999
    assert pm.verify(market, certificate)


def test_the_largest_quotas():
    most = 2**31 - 2
    market = pm.Market({"a": ["x", "y"], "b": ["x"]}, pm.Side({"x": ["a", "b"], "y": ["a"]}, most, most))
    matching = pm.solve(market)
    assert (matching.pairs, matching.shortfall) == ([("a", "x"), ("b", "x")], 2 * most - 2)
    assert pm.verify(market, matching.certificate)


def test_a_shortfall_names_each_crowded_group():
    students = {"Ana": ["North"], "Ben": ["North"], "Cy": ["North"], "Di": [], "Ed": ["South"]}
    places = pm.Side({"North": ["Ana", "Ben", "Cy"], "South": ["Ed"]}, 2, {"South": 2})
    market = pm.Market(pm.Side(students, minimum=1), places)
    assert pm.shortages(market) == [
        ("left", ["Ana", "Ben", "Cy"], ["North"], 3, 2),
        ("left", ["Di"], [], 1, 0),
        ("right", ["South"], ["Ed"], 2, 1),
    ]
    questions = (
        pm.solve,
        pm.popular_edges,
        lambda m: pm.popular_edge(m, "Ana", "North"),
        lambda m: pm.check(m, []),
    )
    for ask in questions:
        with pytest.warns(
            pm.ShortfallWarning, match="(?s)by 3 seats.*Ana, Ben and Cy.*need 3 seats.*North.*2"
        ):
            ask(market)


@settings(max_examples=200)
@given(markets())
def test_the_crowded_are_those_short_in_some_closest_matching(market):
    found, groups = exhaustive.search(market), pm.shortages(market)
    assert sum(group.shortfall for group in groups) == found.shortfall
    for side in ("left", "right"):
        crowded = [name for group in groups if group.side == side for name in group.crowded]
        assert sorted(crowded) == sorted({name for m in found.feasible for name in m.missed(side)})
    for group in groups:
        lists = getattr(market, group.side).preferences
        assert group.shortfall > 0
        assert set(group.scarce) == {other for name in group.crowded for other in lists[name]}


def test_groups_do_not_depend_on_the_size_of_a_block(monkeypatch):
    market = pm.generate(300, 200, 2, critical=0.8)
    whole = pm.shortages(market)
    monkeypatch.setattr(shortage, "_BLOCK", 7)
    assert sorted(pm.shortages(market)) == sorted(whole) != []


def test_only_a_missed_minimum_warns():
    market = two_by_two(critical=["Ben"])
    with pytest.warns(pm.ShortfallWarning, match="ignores minimums.*1 seat: Ben"):
        assert pm.solve(market, "stable").missed() == {"Ben": 1}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert pm.solve(market, "minimal").pairs == [("Ana", "South"), ("Ben", "North")]


@pytest.mark.parametrize("options", [{"goal": "Dominant"}, {"goal": None}, {"propose": "l"}])
def test_a_misspelled_option_is_refused(options):
    with pytest.raises(pm.InputError, match="must be one of"):
        pm.solve(two_by_two(), **options)


def test_a_matching_survives_pickling():
    matching = pickle.loads(pickle.dumps(pm.solve(two_by_two())))
    assert pm.verify(two_by_two(), matching.certificate, matching)
