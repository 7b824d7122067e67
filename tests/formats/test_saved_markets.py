"""A saved market is the same market: its ties, its ranks as submitted, its lottery and its rules."""

import json
import random

import pytest
from markets import OBJECTIVES, ruled_market, tied_market

import popmatch as pm
from popmatch._api.market import indexed_of


def one_sided(seed):
    left = tied_market(seed).left
    return pm.Market(left, None, ties=random.Random(seed).choice(["keep", "lottery", "listed"]), seed=seed)


def with_unreturned(seed):
    rng, market = random.Random(seed), tied_market(seed)
    lists = {name: [x for x in own if rng.random() < 0.7] for name, own in market.right.preferences.items()}
    right = pm.Side(lists, market.right.capacity, market.right.minimum)
    market = pm.Market(market.left, right, ties=rng.choice(["keep", "lottery", "listed"]), seed=seed - 5)
    return market.with_ranks_first(rng.choice([None, None, *OBJECTIVES]))


def assert_same(saved, market):
    assert saved == market
    assert saved.with_ties("keep").left == market.with_ties("keep").left or market.ties == "listed"
    for side in ("left", "right"):
        ours, theirs = pm.solve(market, propose=side), pm.solve(saved, propose=side)
        assert set(ours) == set(theirs)
        assert ours.rank_counts(side) == theirs.rank_counts(side)
        assert pm.verify(saved, ours.certificate)
    if indexed_of(market).tie_count:
        assert saved.with_lottery(77) == market.with_lottery(77)


@pytest.mark.parametrize("make", [ruled_market, one_sided, with_unreturned])
def test_json_keeps_everything(make, tmp_path):
    for seed in range(40):
        market = make(seed)
        pm.write(market, tmp_path / "m.json")
        saved = pm.read(tmp_path / "m.json")
        assert_same(saved, market)
        pm.write(saved, tmp_path / "again.json")
        assert json.loads((tmp_path / "again.json").read_text()) == json.loads(
            (tmp_path / "m.json").read_text()
        )


@pytest.mark.parametrize(("extension", "markets"), [("csv", 25), ("xlsx", 3)])
@pytest.mark.parametrize("make", [one_sided, with_unreturned])
def test_a_table_keeps_ties_and_ranks(make, extension, markets, tmp_path):
    for seed in range(markets):
        pm.write(market := make(seed), tmp_path / f"m.{extension}")
        assert_same(pm.read(tmp_path / f"m.{extension}"), market)


def test_a_second_choice_stays_one_and_the_first_is_still_explained(tmp_path):
    market = pm.Market({"Ida": ["Oak", "Elm"], "Jon": ["Oak"]}, {"Oak": ["Jon"], "Elm": ["Ida"]})
    pm.write(market, tmp_path / "m.json")
    entry = json.loads((tmp_path / "m.json").read_text())["left"]["Ida"]
    assert entry == {"prefers": ["Elm"], "ranks": [2], "dropped": {"Oak": 1}}
    assert str(pm.explain(pm.read(tmp_path / "m.json"), "Ida")) == str(pm.explain(market, "Ida"))


def test_the_unlisted_stay_no_choice(tmp_path):
    (tmp_path / "a.json").write_text('{"left": {"a": ["x"], "b": ["x"]}, "right": {"x": ["a"], "y": ["b"]}}')
    market = pm.read(tmp_path / "a.json", left_unlisted="last")
    for name in ("m.json", "m.csv"):
        pm.write(market, tmp_path / name)
        matching = pm.solve(pm.read(tmp_path / name))
        assert (len(matching), matching.rank_counts()) == (2, {1: 1})


def test_options_override_what_was_saved(run, tmp_path):
    market = pm.Market({name: ["x"] for name in "abcdef"}, None, ties="keep", seed=4)
    pm.write(market, path := tmp_path / "m.json")
    assert (run("solve", path, "--json").json["ties"], pm.read(path).seed) == ("keep", 4)
    assert pm.read(path, ties="lottery", seed=9) == market.with_lottery(9) != market.with_lottery(4)
    assert run("solve", path, "--json", "--ties", "lottery", "--seed", 0).json["seed"] == 0


@pytest.mark.parametrize("extension", ["csv", "xlsx", "txt"])
@pytest.mark.parametrize(
    "rule",
    [
        {"groups": {"g": pm.Group(["x"])}},
        {"locked": [("a", "x")]},
        {"forbidden": [("a", "x")]},
        {"may_close": ["x"]},
        {"roster": ["late"]},
    ],
)
def test_a_format_that_cannot_hold_a_rule_refuses(rule, extension, tmp_path):
    with pytest.raises(pm.InputError, match="cannot hold"):
        pm.write(pm.Market({"a": ["x"]}, None, **rule), tmp_path / f"m.{extension}")
    assert not list(tmp_path.iterdir())


def test_sectioned_text_has_kept_ties_in_brackets(tmp_path):
    market = pm.Market({"a": [["x", "y"]], "b": ["x"]}, {"x": [["a", "b"]], "y": ["a"]}, ties="keep")
    with pytest.warns(UserWarning, match="ties in brackets"):
        pm.write(market, tmp_path / "m.txt")
    assert pm.read(tmp_path / "m.txt", ties="keep") == market


@pytest.mark.parametrize(
    ("entry", "more", "cause"),
    [
        ({"prefers": ["x", "y"], "ranks": [2, 1]}, {}, "rising order"),
        ({"prefers": ["x", "y"], "ranks": [1]}, {}, "for each name"),
        ({"prefers": ["x", "y"], "ranks": [None, 1]}, {}, "then null"),
        ({"prefers": ["x"], "ranks": [10**12]}, {}, "whole number"),
        ({"prefers": [["x", "y"]], "ranks": [1]}, {}, "no brackets"),
        ({"prefers": ["x"], "dropped": ["y"]}, {}, "its rank"),
        ({"prefers": ["x"], "dropped": {"z": 2}}, {}, "not on the other side"),
        (["x"], {"ties": "toss"}, "toss"),
        (["x"], {"seed": "1"}, "seed"),
        (["x"], {"locked": ["a", "x"]}, "left, right"),
        (["x"], {"locked": [["a", "z"]]}, '"z"'),
        (["x"], {"group": {}}, 'did you mean "groups"'),
        (["x"], {"groups": {"g": {"places": ["x"], "capacty": 1}}}, 'did you mean "capacity"'),
        (["x"], {"groups": {"g": {"places": ["x"], "capacity": -1}}}, "capacity"),
        (["x"], {"labels": {"left": 3}}, "labels"),
    ],
)
def test_a_faulty_saved_market_names_the_cause(entry, more, cause, tmp_path):
    document = {"left": {"a": entry}, "right": {"x": ["a"], "y": ["a"]}} | more
    (tmp_path / "m.json").write_text(json.dumps(document))
    with pytest.raises(pm.InputError, match=cause):
        pm.read(tmp_path / "m.json")


def test_an_edited_table_must_agree_with_its_choices(tmp_path):
    header = "left,right,left_rank,right_rank,left_capacity,right_capacity,left_minimum,right_minimum"
    (tmp_path / "m.csv").write_text(f"{header},left_choice\na,x,2,1,1,1,0,0,1\na,y,1,1,1,1,0,0,3\n")
    with pytest.raises(pm.InputError, match="change both"):
        pm.read(tmp_path / "m.csv")


PROJECTS = "3 3 2\n1 1 2\n2 (1 2) 3\n3 2\n1 1 1\n2 2 1\n3 1 2\n1 2 3 1 2\n2 1 2\n"


def test_the_numeric_format_with_supervisors(tmp_path):
    (tmp_path / "m.txt").write_text(PROJECTS)
    market = pm.read(tmp_path / "m.txt")
    assert market.groups == {
        "1": pm.Group(["1", "2"], 2, 0, ["3", "1", "2"]),
        "2": pm.Group(["3"], 1, 0, ["2"]),
    }
    assert dict(market.right.capacity) == {"1": 1, "2": 2, "3": 1}
    assert pm.solve(market, "stable").pairs == [("1", "1"), ("2", "3"), ("3", "2")]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("3 1 2\n1 2 3", "3 1 7\n1 2 3", "line 7: 7 is not a supervisor"),
        ("2 2 1\n", "2 2\n", "line 6: expected a project, its capacity"),
        ("3 2\n1 1 1", "3 9\n1 1 1", "line 4: 9 is not a project"),
        ("3 3 2\n", "3 3 3\n", "3 . 3 . 3 lines"),
    ],
)
def test_its_faults_have_their_lines(old, new, cause, tmp_path):
    (tmp_path / "m.txt").write_text(PROJECTS.replace(old, new))
    with pytest.raises(pm.InputError, match=cause):
        pm.read(tmp_path / "m.txt")
