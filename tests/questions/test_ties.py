"""Kept ties, the search for the best ranks, and ranks first: their promises and their words."""

import random
from dataclasses import replace

import numpy as np
import pytest
from markets import OBJECTIVES
from scipy.optimize import linear_sum_assignment

import popmatch as pm


def two_tiers(seed, students=60, places=8, order=None):
    rng, names = random.Random(seed), [f"p{p}" for p in range(places)]
    lists = (sorted(names, key=lambda p: int(p[1:]) + 12 * rng.random()) for _ in range(students))
    left = {f"s{a}": [own[:2], own[2:5]] for a, own in enumerate(lists)}
    right = {p: rng.sample(list(left), students) for p in names}
    if order:
        left, right = (dict(order.sample(list(side.items()), len(side))) for side in (left, right))
        left = {a: [order.sample(tier, len(tier)) for tier in own] for a, own in left.items()}
    return pm.Market(left, pm.Side(right, -(-students // places)), seed=seed)


def rank_sum(matching):
    return sum(rank * number for rank, number in matching.rank_counts().items())


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_result_follows_the_seed_and_the_names_and_not_the_rows(objective):
    ours, shuffled = two_tiers(1), two_tiers(1, order=random.Random(0))
    assert pm.solve(ours, best=objective, effort=0.1) == pm.solve(shuffled, best=objective, effort=0.1)
    assert pm.solve(ours.with_ties("keep")) == pm.solve(shuffled.with_ties("keep"))
    assert pm.solve(ours.with_ranks_first(objective)) == pm.solve(shuffled.with_ranks_first(objective))


@pytest.mark.parametrize("seed", range(3))
def test_the_ceiling_is_the_optimal_assignment_and_best_lies_between_it_and_the_lottery(seed):
    market = two_tiers(seed)
    seats = [p for p in market.right.names for _ in range(market.right.capacity[p])]
    lists = market.with_ties("keep").left.preferences.values()
    cost = np.array([[1 if p in own[0] else 2 if p in own[1] else 1000 for p in seats] for own in lists])
    optimum = cost[linear_sum_assignment(cost)].sum()
    first, best = pm.solve(market.with_ranks_first("mean-rank")), pm.solve(market, best="mean-rank")
    assert optimum == rank_sum(first) <= rank_sum(best) < rank_sum(pm.solve(market))
    assert best.ceiling.rank_counts == first.rank_counts()
    assert best.ceiling.optimal == (rank_sum(best) == optimum)
    assert pm.verify(market, best.certificate, best)
    assert pm.check(market.with_ties("keep"), best).dominant
    assert "dominant." in pm.check(market, best).notes[-1].partition("with the ties kept")[2]


def test_the_ceiling_is_proved_by_prices(tmp_path):
    market = two_tiers(0).with_ties("keep").with_ranks_first("first-choices")
    pm.solve(market).certificate.save(tmp_path / "proof.json")
    proof = pm.Certificate.load(tmp_path / "proof.json")
    assert pm.verify(market, proof)
    assert "the ceiling is not proved" in pm.verify(market, replace(proof, prices={})).faults[0]
    assert "the market puts the vote first" in pm.verify(market.with_ranks_first(None), proof).faults[0]
    worse = pm.solve(two_tiers(0))
    for x in (-1, 0, 1):
        assert not pm.verify(market, replace(proof, values=dict.fromkeys(worse, x)))
    assert "does not reach the ceiling" in pm.check(market, worse).notes[0]


def test_a_certificate_for_kept_ties_is_not_one_for_the_lottery():
    market = two_tiers(0)
    proof = pm.solve(market, best="mean-rank").certificate
    assert proof.keeps_ties
    assert not pm.verify(market, replace(proof, keeps_ties=False))


def test_places_that_do_not_rank_are_indifferent_so_the_ceiling_is_popular():
    market = pm.Market(
        {"Ida": ["Oak", "Elm"], "Jon": ["Elm", "Oak"], "Kit": [["Oak", "Ash"]]}, None, ties="keep"
    )
    assert pm.solve(market).rank_counts() == {1: 3}
    market = pm.Market({"a": ["x"], "b": ["x"]}, None, ties="keep")
    (loser,) = pm.solve(market).unplaced()
    assert "no stronger claim" in pm.explain(market, loser).options[0].reason


def test_the_search_shows_progress_and_can_be_stopped():
    def stop(stage):
        if "searching" in stage:
            raise KeyboardInterrupt

    market = pm.generate(left=400, right=400, length=10, seed=1)
    with pytest.raises(KeyboardInterrupt), pm.on_progress(stop):
        pm.solve(market, best="mean-rank", effort=1000)


@pytest.fixture
def tied(tmp_path):
    pm.write(two_tiers(0), tmp_path / "m.json")
    return tmp_path / "m.json"


def test_the_summary_says_which_lists_were_verified(run, tied):
    out = run("solve", tied).out
    assert "wins a vote against it, on the lottery's lists (seed 0)." in out
    assert "--best mean-rank keeps the ties" in out
    result = run("solve", tied, "--best", "mean-rank", "--effort", "0.1")
    assert "on the lists as submitted" in result.out
    assert "\nRanks: " in result.out
    assert "Kept 120 ties" in result.err
    assert "3rd choice" not in result.out


def test_the_commands_agree_on_one_result(run, tied, tmp_path):
    result = tmp_path / "result.json"
    document = run("solve", tied, "--best", "worst-rank", "-o", result, "--json").json
    assert (document["ties"], document["ceiling"]["objective"]) == ("keep", "worst-rank")
    assert run("verify", tied, "--certificate", result).status == 0
    assert run("check", tied, "--matching", result, "--ties", "keep").status == 0
    assert "with the ties kept" in run("check", tied, "--matching", result).out
    told = run("explain", tied, "--best", "worst-rank", "--name", document["pairs"][0][0], "--json").json
    assert told["partners"] == document["pairs"][0][1:]
    assert "give --best too" in run("solve", tied, "--effort", "2").err


def test_a_recipe_with_best_keeps_the_ties_for_every_command(run, tied, tmp_path):
    recipe = tmp_path / "r.toml"
    recipe.write_text('version = 1\n[market]\nfile = "m.json"\n[run]\nties = "lottery"\nbest = "mean-rank"\n')
    run("solve", recipe, "--effort", "0.1", "-o", tmp_path / "a.csv")
    assert "on the lists as submitted, where" in run("check", recipe, "--matching", tmp_path / "a.csv").out
    assert (
        "lottery's lists" in run("check", recipe, "--matching", tmp_path / "a.csv", "--ties", "lottery").out
    )
    assert (pm.read(recipe).ties, pm.read(recipe, ties="listed").ties) == ("keep", "listed")


def test_edges_are_for_the_lists_as_submitted(run, tied):
    kept, drawn = (
        run("edges", tied, "--ties", ties, "--effort", "0.1", "--json").json for ties in ("keep", "lottery")
    )
    pairs = [{(edge["left"], edge["right"]) for edge in found["edges"]} for found in (kept, drawn)]
    assert pairs[0] > pairs[1]
    assert "for the lists as submitted" in kept["note"]
    market = pm.read(tied, ties="keep")
    assert "as submitted" in pm.popular_edge(market, *min(pairs[0] - pairs[1])).reason


def test_worst_rank_needs_few_flows_for_long_lists():
    rng, places = random.Random(0), range(300)
    market = pm.Market({name: rng.sample(places, 300) for name in range(10)}, None)
    matching = pm.solve(market.with_ranks_first("worst-rank"))
    assert pm.verify(matching.market, matching.certificate)
    assert len(matching.certificate.prices) < 100
    assert max(matching.rank_counts()) <= 2


def test_a_search_among_very_many_unlisted_is_refused(monkeypatch, tmp_path):
    monkeypatch.setattr("popmatch._model.unranked.MAX_SEARCHED_PAIRS", 3)
    (tmp_path / "lists.csv").write_text("Name,1st choice\nAna,Kiln\nBen,Loom\nCy,Forge\n")
    market = pm.read_tables(tmp_path / "lists.csv", left_unlisted="last")
    assert len(pm.solve(market)) == 3
    with pytest.raises(pm.InputError, match="makes 6 listings, above the limit of 3"):
        pm.solve(market, best="mean-rank")
