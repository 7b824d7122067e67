"""Each rule on a market small enough to see: what it does, and how it is told."""

import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

import popmatch as pm


def department(**rules):
    students = {"Ana": ["Kiln", "Forge"], "Ben": ["Loom", "Forge"], "Cy": ["Loom", "Forge"]}
    places = {"Kiln": ["Ana"], "Loom": ["Ben", "Cy"], "Forge": ["Ana", "Ben", "Cy"]}
    return pm.Market(students, pm.Side(places, 2), **rules).with_labels(left="students")


def reason(market, name, partner, side=None):
    return next(o.reason for o in pm.explain(market, name, side).options if o.partner == partner)


def test_a_group_holds_its_places_to_one_quota_and_is_named_for_it():
    market = department(groups={"Dr Lee": pm.Group(["Kiln", "Loom"], capacity=2)})
    assert pm.solve(market).pairs == [("Ana", "Kiln"), ("Ben", "Loom"), ("Cy", "Forge")]
    told = "Loom has room, but Dr Lee has 2 of 2 students, and would give up none of them for Cy."
    assert reason(market, "Cy", "Loom").startswith(told)
    assert reason(market, "Loom", "Cy").startswith(told)
    with pytest.raises(pm.InputError, match='"Dr Lee" has 3 pairs, above its capacity of 2'):
        pm.check(market, [("Ana", "Kiln"), ("Ben", "Loom"), ("Cy", "Loom")])


def test_a_group_s_own_list_decides_who_loses_a_seat():
    market = department(groups={"Dr Lee": pm.Group(["Kiln", "Loom"], 2, prefers=["Cy", "Ben", "Ana"])})
    assert pm.solve(market).partners("Ana") == ["Forge"]
    given = [("Ana", "Kiln"), ("Ben", "Loom"), ("Cy", "Forge")]
    assert "Ana would lose Kiln" in pm.explain(market, "Cy", matching=given).options[0].reason
    assert " go, which is better for Dr Lee" in " ".join(pm.check(market, given).moves)
    assert pm.compare(market, pm.solve(market), given).group_votes == {"Dr Lee": 1}
    market = department(groups={"Dr Lee": pm.Group(["Kiln", "Loom"], prefers=["Ben", "Ana"])})
    assert reason(market, "Cy", "Loom").startswith("Dr Lee does not list Cy.")


def test_a_lock_needs_no_listing_and_takes_a_seat():
    market = department(locked=[("Ana", "Loom")])
    matching = pm.solve(market)
    assert matching.pairs == [("Ana", "Loom"), ("Ben", "Loom"), ("Cy", "Forge")]
    assert matching.rank_counts() == {1: 1, 2: 1}
    assert reason(market, "Ana", "Loom") == "Assigned. The pair is locked."
    assert reason(market, "Ana", "Kiln").startswith("Locked pairs take every seat that Ana has.")
    assert "everyone it has is locked to it, or comes before Cy" in reason(market, "Cy", "Loom")
    assert "1 locked pair: Ana with Loom" in pm.check(market, pm.solve(department()).pairs).notes[0]
    assert pm.popular_edge(market, "Ana", "Kiln").cause == "rules"


def test_a_veto_leaves_the_ranks_as_submitted():
    market = department(forbidden=[("Ana", "Kiln")])
    assert pm.solve(market).rank_counts() == {1: 2, 2: 1}
    assert reason(market, "Ana", "Kiln").startswith("This pair is forbidden.")
    assert "forbidden" in pm.popular_edge(market, "Ana", "Kiln").reason


def closing():
    base = department()
    places = pm.Side(base.right.preferences, 2, {"Kiln": 2, "Loom": 2})
    return pm.Market(base.left, places, may_close=["Kiln", "Loom"])


def test_a_place_runs_with_its_minimum_or_not_at_all():
    market = closing()
    matching = pm.solve(market)
    assert (market.closures.closed, market.closures.proved_best, matching.shortfall) == (["Kiln"], True, 0)
    assert matching.pairs == [("Ana", "Forge"), ("Ben", "Loom"), ("Cy", "Loom")]
    assert reason(market, "Ana", "Kiln").startswith("Kiln is closed")
    assert pm.explain(market, "Kiln").summary == ["Kiln is closed: it runs with at least 2 or not at all."]
    assert not pm.verify(market, replace(matching.certificate, closed=()))
    assert not pm.verify(market, replace(matching.certificate, closed=("Kiln", "Forge")))


def test_the_closures_are_the_best_of_every_choice():
    closed = 0
    for seed in range(25):
        rng, places = random.Random(seed), "wxyz"
        lists = {a: rng.sample(places, rng.randint(1, 3)) for a in range(5)}
        minimum = {p: rng.randint(1, 3) for p in places}
        right = pm.Side({p: list(lists) for p in places}, 3, minimum)
        market = pm.Market(lists, right, may_close=list(places))
        best = min(
            (-len(ranks), sum(ranks))
            for choice in product(*([None, *own] for own in lists.values()))
            if all(minimum[p] <= n <= 3 for p, n in Counter(filter(None, choice)).items())
            for ranks in [[lists[a].index(p) + 1 for a, p in enumerate(choice) if p]]
        )
        ranks = pm.solve(market.with_ranks_first("mean-rank")).rank_counts()
        assert (-sum(ranks.values()), sum(rank * n for rank, n in ranks.items())) == best
        closed += len(market.closures.closed)
    assert closed > 25


def test_the_roster_takes_only_what_is_left_and_is_told_apart(tmp_path):
    market = department(roster=["Ana", "Dee", "Eli", "Fay", "Gus"])
    matching = pm.solve(market)
    assert matching == pm.solve(department())
    assert (market.roster, matching.unplaced()) == (["Dee", "Eli", "Fay", "Gus"], [])
    assert Counter(place for _, place in matching.roster_pairs) == {"Forge": 2, "Kiln": 1}
    name, place = matching.roster_pairs[0]
    assert pm.explain(market, name).summary == [f"{name} sent no list, and was given {place}."]
    for extension in ("csv", "xlsx", "json"):
        pm.write(matching, tmp_path / f"m.{extension}")
        assert pm.read_matching(tmp_path / f"m.{extension}", market) == matching
    rows = (tmp_path / "m.csv").read_text().splitlines()
    assert f"{name},{place},,,sent no list" in rows
    assert sum(row.endswith("sent no list") for row in rows) == 4


def test_the_roster_fills_as_many_seats_as_vetoes_and_groups_allow():
    for seed in range(150):
        rng, late, places = random.Random(seed), "abcd", "wxyz"
        seats, shared = {p: rng.randint(0, 2) for p in places}, rng.randint(0, 2)
        vetoes = [pair for pair in product(late, places) if rng.random() < 0.6]
        rules = {"groups": {"g": pm.Group(list("wxy"), shared)}, "forbidden": vetoes, "roster": list(late)}
        market = pm.Market({}, pm.Side({p: [] for p in places}, seats), seed=seed, **rules)

        def fits(chosen, seats=seats, shared=shared):
            held = Counter(chosen)
            return all(held[p] <= seats[p] for p in seats) and held["w"] + held["x"] + held["y"] <= shared

        choices = product(*([None, *(p for p in places if (a, p) not in vetoes)] for a in late))
        pairs = pm.solve(market).roster_pairs
        assert len(dict(pairs)) == len(pairs) == max(4 - c.count(None) for c in choices if fits(c))
        assert fits([p for _, p in pairs])
        assert not set(pairs) & set(vetoes)


def test_the_roster_goes_first_where_a_minimum_is_missed():
    places = pm.Side({p: [] for p in "wxyz"}, 3, {"y": 2})
    assert pm.solve(pm.Market({}, places, roster=["a", "b"])).roster_pairs == [("a", "y"), ("b", "y")]


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"locked": [("Ana", "Kiln")], "forbidden": [("Ana", "Kiln")]}, "both locked and forbidden"),
        ({"locked": [("Ana", "Kiln"), ("Ana", "Loom")]}, "capacity of 1, but 2 locked pairs: Kiln and Loom"),
        (
            {"groups": {"Lee": pm.Group(["Kiln", "Loom"], 1)}, "locked": [("Ana", "Kiln"), ("Ben", "Loom")]},
            '"Lee" has a capacity of 1, but 2 locked pairs: Ana and Ben',
        ),
        ({"groups": {"Lee": pm.Group(["Kiln"]), "Roy": pm.Group(["Kiln"])}}, '"Lee" and "Roy"'),
        ({"groups": {"Lee": pm.Group(["Kiln"], 1, 2)}}, "below its minimum of 2"),
        ({"groups": {"Lee": pm.Group(["Kiln"], 5, 3)}}, "only 2 seats"),
        ({"groups": {"Lee": pm.Group(["Klin"])}}, 'did you mean "Kiln"'),
        ({"groups": {"Lee": ["Kiln"]}}, "Group"),
        ({"locked": [("Kiln", "Ana")]}, "but on the right"),
        ({"may_close": ["Ana"]}, "but on the left"),
    ],
)
def test_rules_that_contradict_are_named(rules, cause):
    with pytest.raises(pm.InputError, match=cause):
        department(**rules)


def test_a_shortage_names_the_group_that_is_full():
    lists = {"Ana": ["Kiln"], "Ben": ["Loom"]}
    market = pm.Market(pm.Side(lists, minimum=1), None, groups={"Lee": pm.Group(["Kiln", "Loom"], 1)})
    assert [str(shortage).rpartition(". ")[2] for shortage in pm.shortages(market)] == [
        "Lee takes at most 1."
    ]


def test_a_large_market_with_groups_is_explained_as_far_as_is_known():
    market = pm.generate(left=60, right=20, length=4, capacity=4, seed=1)
    places = market.right.names
    market = market.with_rules(groups={g: pm.Group(places[g::5], 11) for g in range(5)})
    edges = pm.popular_edges(market, effort=0.1)
    assert set(pm.solve(market)) <= edges.dominant
    name, place = pm.solve(market).pairs[0]
    assert pm.verify(market, pm.popular_edge(market, name, place).witness.certificate)
    for who in market.left.names[:5]:
        for option in pm.explain(market, who, "left", effort=0.1).options:
            assert option.status != "never" or (who, option.partner) not in edges


def test_the_command_tells_each_rule(run, tmp_path):
    rules = {"groups": {"Lee": pm.Group(["Loom", "Forge"], 4)}, "forbidden": [("Ben", "Forge")]}
    pm.write(closing().with_rules(roster=["Dee", "Eli"], **rules), path := tmp_path / "m.json")
    out = run("solve", path, "--certificate", tmp_path / "proof.json").out
    assert "3 of 3 on the left placed" in out
    assert "Rules kept: the quotas of 1 group and 1 forbidden pair." in out
    assert "Closed: Kiln. That choice is proved best. The vote is among" in out
    assert "2 sent no list. From the seats that were left: " in out
    assert "No seat was left for " in out
    checked = run("verify", path, "--certificate", tmp_path / "proof.json")
    assert (checked.status, "Closed: Kiln." in checked.out) == (0, True)
