import pytest
from hypothesis import given, settings
from markets import SEATS, as_sets, from_case, markets, random_market, two_by_two

import popmatch as pm
from popmatch import exhaustive


def all_pairs(market):
    return [(a, b) for a, listed in market.left.preferences.items() for b in listed]


def assert_edges(market, popular, minimal, dominant, pairing="seats"):
    edges = pm.popular_edges(market, pairing)
    kinds = {None: as_sets(popular), "minimal": as_sets(minimal), "dominant": as_sets(dominant)}
    assert edges.pairs == set().union(*kinds[None])
    assert edges.minimal == set().union(*kinds["minimal"])
    assert edges.dominant == set().union(*kinds["dominant"])
    assert edges.certain == frozenset.intersection(*kinds[None])
    for pair in all_pairs(market):
        answer = pm.popular_edge(market, *pair, pairing)
        assert answer.popular == (pair in edges.pairs)
        if answer.popular:
            assert pair in answer.witness
            assert frozenset(answer.witness) in kinds[answer.witness.goal]
        if answer.popular and (pairing == "seats" or answer.witness.goal):
            assert pm.verify(market, answer.witness.certificate, answer.witness)


def test_reference_cases(cases):
    for case in cases.values():
        assert_edges(from_case(case), case["popular"], case["minimal"], case["dominant"])


@pytest.mark.parametrize("shape", SEATS)
def test_against_every_election(shape):
    @settings(max_examples=200)
    @given(markets(shape))
    def agrees(market):
        found = exhaustive.search(market)
        assert_edges(market, found.popular, found.minimal, found.dominant)

    agrees()


@pytest.mark.slow
@pytest.mark.parametrize("pairing", ["partners", "ordered"])
def test_the_other_pairings(pairing):
    further = 0
    for seed in range(120):
        market = random_market(seed, most=3)
        found = exhaustive.search(market, pairing)
        assert_edges(market, found.popular, found.minimal, found.dominant, pairing)
        assert pm.popular_edges(market).pairs <= set(found.edges)
        further += len(pm.popular_edges(market).pairs) < len(found.edges)
    assert further > 0


def test_other_pairings_need_a_small_market_only_with_capacities():
    one_to_one = pm.generate(50, 50, 5)
    assert pm.popular_edges(one_to_one, "ordered").pairs == pm.popular_edges(one_to_one).pairs
    with pytest.raises(pm.InputError, match="too large for exhaustive search"):
        pm.popular_edges(pm.generate(50, 20, 5, capacity=2), "partners")


@settings(max_examples=150)
@given(markets())
def test_a_no_gives_the_true_cause(market):
    feasible = set().union(*as_sets(exhaustive.search(market).feasible))
    words = {
        "capacity": "capacity 0",
        "outvoted": "always outvoted",
        "minimums": "impossible under the minimums",
    }
    for a, b in all_pairs(market):
        answer = pm.popular_edge(market, a, b)
        if not answer:
            closed = market.left.capacity[a] == 0 or market.right.capacity[b] == 0
            assert answer.cause == (
                "capacity" if closed else "outvoted" if (a, b) in feasible else "minimums"
            )
            assert words[answer.cause] in answer.reason
            assert answer.witness is None


def test_an_unacceptable_pair_says_who_does_not_list_whom():
    market = pm.Market({"a": ["x"], "b": []}, {"x": ["b"], "y": []})
    assert '"x" does not list "a"' in pm.popular_edge(market, "a", "x").reason
    assert '"b" does not list "x"' in pm.popular_edge(market, "b", "x").reason
    assert "not mutually acceptable: neither lists" in pm.popular_edge(market, "b", "y").reason


def test_unknown_names_are_errors_and_not_a_no():
    with pytest.raises(pm.InputError, match=r'(?s)"Anna".*did you mean "Ana".*"Ben".*but on the left'):
        pm.popular_edge(two_by_two(), "Anna", "Ben")


def one_seat_each(market):
    """The market with a participant for each seat of a place, of which the first are critical."""
    seats = {b: [(b, i) for i in range(capacity)] for b, capacity in market.right.capacity.items()}
    left = {a: [seat for b in listed for seat in seats[b]] for a, listed in market.left.preferences.items()}
    right = {seat: market.right.preferences[b] for b in seats for seat in seats[b]}
    critical = [(b, i) for b, i in right if i < market.right.minimum[b]]
    return pm.Market(
        pm.Side(left, market.left.capacity, market.left.minimum), pm.Side(right, critical=critical)
    )


def test_places_behave_as_their_seats_on_larger_markets():
    for seed in range(150):
        market = random_market(seed, "many-to-one", most=20)
        edges, by_seat = pm.popular_edges(market), pm.popular_edges(one_seat_each(market))
        assert edges.minimal == {(a, b) for a, (b, _) in by_seat.minimal}
        assert edges.dominant == {(a, b) for a, (b, _) in by_seat.dominant}


def test_swapping_the_sides_swaps_the_edges_and_each_has_a_proof():
    for seed in range(40):
        market = random_market(seed, "many-to-many", most=12)
        edges, swapped = pm.popular_edges(market), pm.popular_edges(pm.Market(market.right, market.left))
        for kind in ("minimal", "dominant", "certain"):
            assert getattr(edges, kind) == {(a, b) for b, a in getattr(swapped, kind)}
        for pair in edges.pairs:
            certificate = pm.popular_edge(market, *pair).witness.certificate
            assert pair in certificate.values
            assert pm.verify(market, certificate)


def test_a_market_large_enough_for_two_threads():
    market = pm.generate(8000, 2000, 10, capacity=4, critical=0.3)
    edges = pm.popular_edges(market)
    for side in ("left", "right"):
        for goal in ("minimal", "dominant"):
            assert edges.certain <= set(pm.solve(market, goal, side)) <= set(getattr(edges, goal))


def test_the_collections_are_sets_of_pairs():
    edges = pm.popular_edges(two_by_two())
    assert edges.pairs - edges.minimal == {("Ana", "South"), ("Ben", "North")}
    assert ["Ana", "North"] in edges.pairs
    assert not any(pair in edges.pairs for pair in [("Ben", "South"), ("Cy", "North"), "Ana", ([], [])])


def test_a_place_with_an_empty_seat_lets_go_of_a_partner_past_its_line():
    market = pm.Market(
        pm.Side({"a": ["w", "x"], "b": ["w", "x"]}, capacity={"a": 2}, minimum={"a": 1}),
        pm.Side({"w": ["b", "a"], "x": ["b", "a"]}, minimum=1),
    )
    found = exhaustive.search(market)
    assert_edges(market, found.popular, found.minimal, found.dominant)
    assert len(pm.popular_edges(market).minimal) == 4
