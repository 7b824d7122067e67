"""Labels, the leveling algorithms and the conditions."""

import random
from collections import Counter

import pytest
from markets import two_by_two

import popmatch as pm
from popmatch import paper

LARGE, SMALL = [("Ana", "South"), ("Ben", "North")], [("Ana", "North")]


def any_matching(rng, market):
    """A random matching, which is usually maximal."""
    edges = [(man, woman) for man, listed in market.left.preferences.items() for woman in listed]
    wife = {}
    for man, woman in rng.sample(edges, len(edges) - rng.choice([0, 0, 0, len(edges) // 2])):
        if man not in wife and woman not in wife.values():
            wife[man] = woman
    return pm.Matching(market, wife.items())


def test_the_labels_add_up_to_the_election(elections):
    for election in elections[::20]:
        for old in election.found.popular:
            labels = paper.edge_labels(election.market, old)
            assert len(labels) + len(old) == election.market.pair_count
            for new in election.found.feasible[::20]:
                dropped = sum(len(set(new.unplaced(s)) - set(old.unplaced(s))) for s in ("left", "right"))
                votes = sum(sum(labels[edge]) for edge in new if edge in labels)
                assert votes - dropped == election.found.margin(new, old)


def test_levels_stay_within_their_bounds(elections):
    highest = 0
    for election in elections:
        market, critical = election.market, election.critical
        for matching in election.found.popular:
            runs = [(paper.minimal_levels(market, matching), int(matching not in election.found.minimal))]
            if matching in election.found.dominant:
                runs.append((paper.dominant_levels(market, matching), 1))
            for levels, extra in runs:
                for man, level in levels.left.items():
                    assert 0 <= level <= extra + len(critical) * (man in critical)
                used = {*levels.left.values(), *levels.right.values(), 0}
                assert used == set(range(len(used)))
                highest = max(highest, *used)
    assert highest >= 4


def test_the_leveling_algorithms_meet_the_conditions_just_when_they_should(elections):
    for election in elections:
        market = election.market
        for matching in election.found.popular:
            failed = paper.violations(market, matching, paper.minimal_levels(market, matching), "minimal")
            assert {fault.condition for fault in failed} == (
                set() if matching in election.found.minimal else {0}
            )
            if matching in election.found.dominant:
                assert not paper.violations(
                    market, matching, paper.dominant_levels(market, matching), "dominant"
                )
            else:
                with pytest.raises(pm.InputError, match="popular but not dominant"):
                    paper.dominant_levels(market, matching)


@pytest.mark.parametrize("goal", ["minimal", "dominant"])
def test_the_conditions_are_sufficient_whatever_the_levels(elections, goal):
    rng, met = random.Random(0), Counter()
    for election in elections[::3]:
        market, found = election.market, election.found
        for matching in [*found.popular, any_matching(rng, market)]:
            start = paper.minimal_levels(market, rng.choice(found.popular)).left
            left = {man: level + (rng.random() < 0.2) for man, level in start.items()}
            left |= dict.fromkeys(matching.unplaced(), int(goal == "dominant"))
            right = dict.fromkeys(market.right.names, 0) | {woman: left[man] for man, woman in matching}
            holds = not paper.violations(market, matching, paper.Levels(left, right), goal)
            assert not holds or matching in getattr(found, goal)
            met[holds] += 1
    assert min(met[True], met[False]) >= 50


def test_the_guards_refuse_exactly_the_matchings_that_are_not_popular(elections):
    rng, met = random.Random(0), Counter()
    reasons = ("not feasible", "she is unmatched", "no level is above", "cannot pass", "path of tight edges")
    for election in elections:
        found = election.found
        for matching in [any_matching(rng, election.market) for _ in range(4)]:
            if matching not in found.popular:
                with pytest.raises(pm.InputError, match=r"not popular|not feasible") as refusal:
                    paper.minimal_levels(election.market, matching)
                met.update(reason for reason in reasons if reason in str(refusal.value))
    assert set(met) == set(reasons), met


@pytest.mark.parametrize(
    ("pairs", "left", "right", "goal", "expected"),
    [
        (LARGE, (0, 0), (0, 0), "minimal", [(1, ("Ana", "North"))]),
        (SMALL, (1, 1), (1, 0), "dominant", [(2, ("Ana", "South"))]),
        (SMALL, (0, 0), (0, 0), "dominant", [(4, None)]),
        (SMALL, (0, 0), (1, 0), "minimal", [(3, ("Ana", "North"))]),
        (SMALL, (1, 1), (1, 1), "dominant", [(0, None)]),
        (SMALL, (2, 1), (2, 0), "dominant", [(0, None), (3, ("Ana", "South"))]),
        (LARGE, (-1, 0), (0, -1), "minimal", [(0, None)]),
        (LARGE, (0, 1), (1, 0), "dominant", []),
    ],
)
def test_a_violation_names_its_condition_and_its_edge(pairs, left, right, goal, expected):
    market = two_by_two()
    levels = paper.Levels(
        dict(zip(market.left.names, left, strict=True)), dict(zip(market.right.names, right, strict=True))
    )
    assert [(v.condition, v.edge) for v in paper.violations(market, pairs, levels, goal)] == expected


def test_bad_levels_are_refused():
    with pytest.raises(pm.InputError, match="levels must be Levels"):
        paper.violations(two_by_two(), SMALL, {"Ana": 0}, "minimal")
    with pytest.raises(pm.InputError) as refusal:
        paper.violations(
            two_by_two(), SMALL, paper.Levels({"Ana": 0.5, "Al": 0}, {"North": 0, "South": 0}), "minimal"
        )
    assert refusal.value.faults == (
        "no level is given for Ben (left)",
        "a level is given for Al, not on the left side",
        'the level of "Ana" (left) must be a whole number, not 0.5',
    )
