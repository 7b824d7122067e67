"""Even loads."""

import random
from collections import Counter
from fractions import Fraction
from functools import partial

import pytest
from elections import SIZES, small
from markets import EVEN, even_market

import popmatch as pm
from popmatch import exhaustive, report
from popmatch._api.market import problem_of
from popmatch._api.matching import solution_of
from popmatch._engine import seats
from popmatch._engine.restrictions import even
from popmatch._proof import loads as checked_loads


def reviews(capacity=5, papers=12):
    return pm.Market(
        [f"p{i}" for i in range(papers)], pm.Side(["Ana", "Ben", "Cy", "Di"], capacity=capacity), seed=1
    )


def keen_on_north(students=6):
    lists = {f"s{i}": ["North", "South"] for i in range(students)}
    return pm.Market(lists, pm.Side({place: [*lists] for place in ("North", "South")}, capacity=students))


def held(matching, side="right"):
    return {name: len(partners) for name, partners in matching.to_dict(side).items()}


@pytest.mark.parametrize("markets", SIZES)
@pytest.mark.parametrize("who", EVEN)
def test_just_the_most_even_matchings_are_feasible(who, markets):
    met = Counter()
    for seed, market, found, _ in small(partial(even_market, who=who), markets):
        rng, narrowed = random.Random(seed), problem_of(market).feasible
        feasible = {solution_of(m).slots.tobytes() for m in found.feasible}
        for other in [*found.feasible[:20], *rng.sample(found.matchings, min(20, len(found.matchings)))]:
            slots = solution_of(other).slots
            assert narrowed.admits(slots) == (slots.tobytes() in feasible), seed
        matching = pm.solve(market)
        assert matching in found.dominant, seed
        assert matching.certificate is None or pm.verify(market, matching.certificate, matching), seed
        met.update(["ranks first" if market.ranks_first else "even first", *problem_of(market).extras])
    print(who, markets, dict(met))
    assert min(met["ranks first"], met["even first"]) >= markets // 5


def test_loads_are_in_proportion_to_capacity():
    assert set(held(pm.solve(reviews().with_even("right"))).values()) == {3}
    market = reviews({"Ana": 12, "Ben": 6, "Cy": 3, "Di": 3}, 8).with_even("right")
    assert held(pm.solve(market)) == {"Ana": 4, "Ben": 2, "Cy": 1, "Di": 1}
    assert set(held(pm.solve(reviews(2**31 - 2).with_even("right"))).values()) == {3}


def test_a_group_without_a_capacity_has_that_of_its_places():
    groups = {"G": pm.Group(["Ana", "Ben"]), "H": pm.Group(["Cy"], capacity=5)}
    figures = pm.solve(reviews().with_rules(groups=groups).with_even("groups")).figures()
    assert set(figures.loads["groups"]) == {pm.Load("G", 6, 10), pm.Load("H", 3, 5), pm.Load("Di", 3, 5)}


@pytest.mark.parametrize("seed", range(6))
def test_many_capacities_give_the_least_sum_of_squares(seed, monkeypatch):
    """Their common multiple is too large, so the costs are ranks. No move between two places may pay."""
    rng = random.Random(seed)
    capacity = {f"b{c}": c for c in (7, 11, 13, 17, 19, 23, 29, 31)}
    lists = {f"a{i}": rng.sample([*capacity], rng.randint(1, 3)) for i in range(60)}
    market = pm.Market(lists, pm.Side([*capacity], capacity), ties="keep")
    matching = pm.solve(market.with_even("right"))
    assert pm.verify(matching.market, matching.certificate, matching)

    monkeypatch.setattr(even, "LARGEST_SCALE", 2**40)
    monkeypatch.setattr(seats, "_BITS_A_STEP", 50)
    exact = pm.solve(market.with_rules().with_even("right"))
    first, second = (sum(Fraction(n * n, capacity[b]) for b, n in held(m).items()) for m in (matching, exact))
    assert first == second


def test_ranks_come_first_only_where_they_are_asked_to():
    market = keen_on_north().with_even("right")
    first = pm.solve(market, best="mean-rank")
    assert held(first) == {"North": 3, "South": 3}
    assert "of those that have the most pairs and the most even loads" in str(first.ceiling)
    assert first.figures().even_cost == pm.EvenCost(pairs=6, with_even=9, without=6)
    assert first.figures().remarks == {
        "Loads of the places": "3 each.",
        "Cost of even loads": "3 ranks in all. The best mean rank is 1.500 with them and 1.000 without.",
    }
    second = pm.solve(market.with_ranks_first("mean-rank"))
    assert held(second) == {"North": 6, "South": 0}
    assert second.ceiling.among == ""
    assert second.figures().remarks["Cost of even loads"] == "None in ranks, which come first."


def test_the_order_of_the_kinds_is_fixed():
    market = reviews().with_even("left").with_even(["right", "groups", "right"])
    assert market.even == EVEN
    assert market == reviews().with_even(EVEN) != reviews().with_even("right")
    assert market.with_even(None) == reviews()
    for wrong in ("both", ["right", 1], True):
        with pytest.raises(pm.InputError, match="even"):
            market.with_even(wrong)


def test_closures_are_chosen_for_even_loads():
    lists = {f"s{i}": ["North", "South"] for i in range(4)}
    market = pm.Market(lists, pm.Side(["North", "South"], 4, 2), may_close=["North", "South"], ties="keep")
    assert market.closures.closed == ["South"]
    assert market.with_even("right").closures.closed == []


def test_the_greedy_closures_count_the_seats(monkeypatch):
    monkeypatch.setattr("popmatch._engine.problem._MOST_FOR_A_PROGRAM", 0)
    monkeypatch.setattr("popmatch._engine.closures.program.TIGHT_ROWS", 0)
    lists = {f"s{i}": ["North", "South"] for i in range(6)}
    places = pm.Side(["North", "South"], {"North": 8, "South": 4}, {"South": 3})
    market = pm.Market(lists, places, may_close=["South"], ties="keep").with_even("right")
    # 3 and 3 come to 9/8 + 9/4, which is less than the 36/8 of closing South.
    assert held(pm.solve(market)) == {"North": 3, "South": 3}


def test_check_and_explain_name_the_cause():
    market = keen_on_north(2).with_rules(locked=[("s0", "North")]).with_even("right")
    verdict = pm.check(market, [("s0", "North"), ("s1", "North")])
    assert verdict.notes == (
        "Its loads on the right are not the most even. "
        "One that has those gives North 1 in place of 2 and South 1 in place of 0.",
    )
    assert "2 are possible" in pm.check(market, [("s0", "North")]).notes[0]
    assert pm.popular_edge(market, "s1", "North").cause == "even"
    assert "most even loads" in str(pm.explain(market, "s1"))


def test_a_stable_matching_ignores_them():
    with pytest.warns(pm.ShortfallWarning, match="ignores even loads"):
        matching = pm.solve(keen_on_north().with_even("right"), "stable", best="mean-rank")
    assert held(matching) == {"North": 6, "South": 0}
    assert matching.ceiling.among == ""


def test_the_checker_has_its_own_costs(monkeypatch):
    market = reviews({"Ana": 12, "Ben": 6, "Cy": 3, "Di": 3}, 8).with_even("right")
    honest = pm.solve(market).certificate
    without_prices = pm.Certificate(**vars(honest) | {"prices": {"pairs": honest.prices["pairs"]}})
    assert "not proved even" in pm.verify(market, without_prices).faults[0]
    assert not pm.verify(market.with_even(None), honest)

    true_shares = even.shares
    monkeypatch.setattr(even, "shares", lambda *given: true_shares(*given).clip(max=3))
    misled = pm.solve(market.with_rules())
    assert set(held(misled).values()) == {2}
    assert "do not prove" in pm.verify(market, misled.certificate).faults[0]
    assert checked_loads.LARGEST_SCALE == even.LARGEST_SCALE


def test_they_are_saved_with_the_market(tmp_path):
    market = keen_on_north().with_even(["left", "right"])
    pm.write(market, tmp_path / "market.json")
    assert pm.read(tmp_path / "market.json") == market
    assert pm.read(tmp_path / "market.json", even="groups").even == ("groups",)
    with pytest.raises(pm.InputError, match="cannot hold even loads"):
        pm.write(market, tmp_path / "market.csv")
    text = (tmp_path / "market.json").read_text().replace('["right", "left"]', '"all"')
    (tmp_path / "wrong.json").write_text(text.replace('["right","left"]', '"all"'))
    with pytest.raises(pm.InputError, match='"even" must be a list'):
        pm.read(tmp_path / "wrong.json")


def test_a_lopsided_result_is_named_until_it_is_evened():
    classes = ["Art", "Drama", "Music"]
    left = pm.Side(dict.fromkeys(["Ana", "Ben", "Cy"], classes), capacity=3)
    market = pm.Market(left, pm.Side(dict.fromkeys(classes, left.names), capacity=2))
    assert pm.solve(market).figures().remarks == {
        "Lopsided": "1 of 3 gets nothing, while 2 get 3. The loads of the applicants were not evened."
    }
    evened = pm.solve(market.with_even("left"))
    assert held(evened, "left") == {"Ana": 2, "Ben": 2, "Cy": 2}
    assert "Lopsided" not in evened.figures().remarks


@pytest.mark.slow
def test_the_report_shows_the_loads_and_their_cost():
    page = report.render(keen_on_north().with_even("right"))
    assert "3 each." in page
    assert "3 ranks in all" in page


def test_the_vote_is_on_the_narrowed_quotas():
    """North has seats to spare, but may not weigh a newcomer against one that even loads keep empty."""
    places = pm.Side({"North": ["Ana", "Ben"], "South": ["Ben", "Ana"]}, capacity=2)
    market = pm.Market({"Ana": ["North", "South"], "Ben": ["North", "South"]}, places).with_even("right")
    old, new = [("Ana", "South"), ("Ben", "North")], [("Ana", "North"), ("Ben", "South")]
    assert pm.compare(market, old, new).margin == exhaustive.search(market).margin(old, new) == -2
