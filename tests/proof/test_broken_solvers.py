"""The checker objects when the solver is broken, since it shares none of the solver's reasoning."""

from dataclasses import replace

import numpy as np
import pytest
from markets import OBJECTIVES, ruled_market, tied_market

import popmatch as pm
from popmatch import exhaustive
from popmatch._api.market import market_of, problem_of
from popmatch._engine import best, criteria, ties
from popmatch._engine.problem import Problem
from popmatch._engine.reduced import ReducedMarket
from popmatch._engine.restrictions.ranks_first import RanksFirst


def ranked(seed):
    return tied_market(seed).with_ranks_first(OBJECTIVES[seed % 3])


def negate_the_ranks(patch):
    real = criteria.rank_costs

    def negated(objective, ranks):
        costs = real(objective, ranks).items()
        return {name: lambda some, cost=cost: cost(ranks).max() - cost(some) for name, cost in costs}

    patch.setattr(criteria, "rank_costs", negated)
    patch.setattr(best, "rank_costs", negated)


def take_the_criteria_backwards(patch):
    real = criteria.rank_costs
    patch.setattr(criteria, "rank_costs", lambda *x: dict(reversed(real(*x).items())))


def use_the_other_sides_ranks(patch):
    patch.setattr(RanksFirst, "criteria", lambda own, indexed: criteria.for_ranks(indexed, own.objective, 1))


def forget_the_ranks(patch):
    patch.setattr(RanksFirst, "criteria", lambda *_: [criteria.MOST_PAIRS])


def delete_too_many_pairs(patch):
    real = ReducedMarket.priced

    def priced(own, prices, cost, quotas):
        return real(own, prices, cost + (np.arange(len(cost)) == 0), quotas)

    patch.setattr(ReducedMarket, "priced", priced)


def forget_the_quotas_that_prices_leave(patch):
    real = ReducedMarket.priced
    patch.setattr(ReducedMarket, "priced", lambda own, y, cost, _: real(own, y, cost, own.graph.quotas))


def let_the_crowded_keep_their_seats(patch):
    patch.setattr(ReducedMarket, "cut", lambda own, found: own.without_minimums()._replace(bottlenecks=found))


def forget_the_locks(patch):
    patch.setattr(Problem, "settled", property(lambda own: ReducedMarket(own.graph)))


def favour_the_matching_across_tiers(patch):
    real = ties.favouring

    def favouring(reduced, slots, ranks):
        return real(reduced, slots, tuple(np.zeros_like(own) for own in ranks))

    patch.setattr(ties, "favouring", favouring)
    patch.setattr(best, "favouring", favouring)


BREAKS = {
    negate_the_ranks: ranked,
    take_the_criteria_backwards: lambda seed: pm.generate(7, 6, 4, seed=seed).with_ranks_first("worst-rank"),
    use_the_other_sides_ranks: ranked,
    forget_the_ranks: ranked,
    delete_too_many_pairs: ranked,
    forget_the_quotas_that_prices_leave: ranked,
    let_the_crowded_keep_their_seats: lambda seed: tied_market(seed, "lottery"),
    forget_the_locks: lambda seed: ruled_market(seed, ["locked"]),
    favour_the_matching_across_tiers: tied_market,
}


def give_up_when_long(message):
    """A broken solver may go on for ever."""
    assert not message.endswith("steps")


def solved_with(breaking, market, monkeypatch, **options):
    """The matching, and whether it verifies while the solver is broken. None if the solver gives up."""
    problem = problem_of(market)
    afresh = market_of(Problem(replace(problem.indexed), problem.restrictions))
    with monkeypatch.context() as patch, pm.on_progress(give_up_when_long):
        breaking(patch)
        try:
            matching = pm.solve(afresh, **options)
            certificate = matching.certificate
        except AssertionError:
            return None
        return matching, pm.verify(afresh, certificate, matching).valid


@pytest.mark.parametrize("breaking", BREAKS, ids=lambda breaking: breaking.__name__)
def test_no_wrong_matching_verifies(breaking, monkeypatch):
    wrong = 0
    for seed in range(1000):
        market = BREAKS[breaking](seed)
        if (found := solved_with(breaking, market, monkeypatch)) is None:
            continue
        if found[0] not in exhaustive.search(market).dominant:
            assert not found[1], seed
            if (wrong := wrong + 1) == 5:
                return
    pytest.fail(f"the broken solver was wrong only {wrong} times")


def test_worst_choices_are_not_passed_as_the_best(monkeypatch, run, tmp_path):
    lists = {"Ana": ["North", "South"], "Ben": ["South", "North"]}
    market = pm.Market(lists, None)
    matching, is_valid = solved_with(negate_the_ranks, market, monkeypatch, best="mean-rank")
    assert (matching.rank_counts(), matching.ceiling.optimal, is_valid) == ({2: 2}, True, False)

    pm.write(market, tmp_path / "market.json")
    negate_the_ranks(monkeypatch)
    for option in ("--best", "--ranks-first"):
        result = run("solve", tmp_path / "market.json", option, "mean-rank")
        assert (result.status, result.out) == (2, "")
        assert "fails the check" in result.err
