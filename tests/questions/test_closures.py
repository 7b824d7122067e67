"""The choice of the places that close."""

import os
import random
import re
from itertools import chain, combinations
from types import SimpleNamespace

import pytest
import scipy.optimize
from elections import merit
from markets import OBJECTIVES

import popmatch as pm
from popmatch._engine import problem
from popmatch._engine.closures import program


def closing_market(seed, students=7, places=4):
    rng = random.Random(seed)
    names = [f"p{j}" for j in range(places)]
    lists = {f"s{i}": rng.sample(names, rng.randint(2, min(4, places))) for i in range(students)}
    orders = {p: [a for a in rng.sample(list(lists), students) if p in lists[a]] for p in names}
    minimum = {p: rng.randint(2, 3) for p in names}
    return pm.Market(lists, pm.Side(orders, 4, minimum), may_close=names)


def best_of_all_choices(market, objective, side):
    """The best ranks under any closures, by trying each."""
    names, merits = market.may_close, []
    for closed in chain.from_iterable(combinations(names, k) for k in range(len(names) + 1)):
        quotas = (
            {p: 0 if p in closed else own[p] for p in names}
            for own in (market.right.capacity, market.right.minimum)
        )
        fixed = pm.Market(market.left, pm.Side(market.right.preferences, *quotas))
        if not pm.shortages(fixed):
            top = pm.solve(fixed, "dominant", side, objective, 0).ceiling.rank_counts
            merits.append(merit(SimpleNamespace(rank_counts=lambda _, top=top: top), objective, side))
    return min(merits)


@pytest.mark.parametrize("seed", range(12))
def test_they_are_chosen_for_the_objective_of_best(seed):
    market, objective, side = closing_market(seed), OBJECTIVES[seed % 3], ("left", "right")[seed % 4 == 3]
    matching = pm.solve(market, "dominant", side, objective)
    reached = SimpleNamespace(rank_counts=lambda _: matching.ceiling.rank_counts)
    assert merit(reached, objective, side) == best_of_all_choices(market, objective, side)
    assert pm.verify(market, matching.certificate, matching)
    assert pm.check(market, matching).dominant


def test_the_greedy_search_keeps_the_rule_and_claims_only_what_is_so(monkeypatch):
    exact = [pm.solve(closing_market(seed, 30, 12).with_ranks_first("mean-rank")) for seed in range(12)]
    monkeypatch.setattr(problem, "_MOST_FOR_A_PROGRAM", 0)
    monkeypatch.setattr(program, "TIGHT_ROWS", 0)
    doubted = 0
    for seed, best in enumerate(exact):
        market = closing_market(seed, 30, 12).with_ranks_first("mean-rank")
        matching = pm.solve(market)
        assert matching.shortfall == 0
        assert pm.verify(market, matching.certificate, matching)
        assert matching.ceiling.optimal == market.closures.proved_best
        assert market.closures == market.with_lottery(5).with_ranks_first("mean-rank").closures
        if market.closures.proved_best:
            assert merit(matching, "mean-rank", "left") == merit(best, "mean-rank", "left")
        else:
            doubted += 1
            assert "may do better" in str(matching.ceiling)
    assert doubted


@pytest.fixture
def calls(monkeypatch):
    """The options of each call of the solver. `calls.spoil(result)` may change what it gives."""
    real, seen = scipy.optimize.milp, SimpleNamespace(options=[], spoil=lambda result: None)

    def milp(*arguments, options, **more):
        seen.options.append(dict(options))
        result = real(*arguments, options=options, **more)
        seen.spoil(result)
        return result

    monkeypatch.setattr(scipy.optimize, "milp", milp)
    return seen


def test_one_budget_of_nodes_serves_all_criteria(calls):
    calls.spoil = lambda result: result.update(mip_node_count=program.MAX_NODES // 2 - 1)
    assert closing_market(1).with_ranks_first("first-choices").closures.proved_best
    assert [options["node_limit"] for options in calls.options] == [
        program.MAX_NODES,
        program.MAX_NODES // 2 + 1,
        2,
        1,
    ]
    assert not any("time_limit" in options for options in calls.options)


def test_a_failure_of_the_solver_is_tried_again_and_then_named(calls, run, tmp_path):
    def fail_after(number):
        def spoil(result):
            if len(calls.options) > number:
                result.update(status=4, x=None, fun=None, message="Solve error")

        calls.options, calls.spoil = [], spoil

    pm.write(closing_market(1), tmp_path / "market.json")
    fail_after(1)
    assert (
        "not proved best, because the solver failed: Solve error"
        in run("solve", tmp_path / "market.json").out
    )
    assert [options.get("presolve", True) for options in calls.options] == [True, True, False]
    fail_after(0)
    assert "because the solver failed: Solve error" in run("solve", tmp_path / "market.json").err


def test_only_the_solvers_own_lines_are_kept_from_standard_output(calls, capfd):
    calls.spoil = lambda _: os.write(1, b"HighsMipSolverData::something\nanother thread's line\n")
    assert closing_market(1).closures.proved_best
    assert capfd.readouterr().out == "another thread's line\n" * len(calls.options)


def test_looking_at_a_given_matching_starts_no_program(calls):
    matching = pm.Matching(closing_market(1), [])
    assert (repr(matching), matching.shortfall) == ("<Matching: 0 pairs, 0 of 7 left placed>", 0)
    assert calls.options == []


@pytest.mark.parametrize(
    ("pairs", "told"),
    [
        ("Ana Loom Ben Loom", "It closes Kiln. popmatch closes no place.* it is feasible and popular"),
        ("Ana Loom", "It closes Kiln.* another matching beats it by 2 votes"),
        ("Ana Kiln Ben Loom", "runs with its minimum or not at all. Kiln has 1, and runs only with 2"),
    ],
)
def test_a_matching_with_other_closures_is_judged_with_those(pairs, told):
    places = pm.Side({"Kiln": ["Ana", "Ben"], "Loom": ["Ana", "Ben"]}, capacity=2, minimum={"Kiln": 2})
    market = pm.Market({"Ana": ["Kiln", "Loom"], "Ben": ["Kiln", "Loom"]}, places, may_close=["Kiln"])
    verdict = pm.check(market, list(zip(pairs.split()[::2], pairs.split()[1::2], strict=True)))
    assert not verdict.feasible
    assert re.search(told, verdict.notes[0]), verdict.notes


def test_a_search_at_its_ceiling_takes_no_more_for_a_greater_effort():
    heard = {}
    for effort in (100, 10**6):
        market = pm.Market({"Ana": ["North", "South"], "Ben": ["South"]}, None)
        with pm.on_progress(heard.setdefault(effort, []).append):
            assert pm.solve(market, best="mean-rank", effort=effort).ceiling.optimal
    assert heard[100] == heard[10**6]
