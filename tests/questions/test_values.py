"""Results behave as Python values."""

import copy
import json
import pickle

import pandas as pd
import pytest

import popmatch as pm


def market(first="Ana"):
    order = [first, *(name for name in ("Ana", "Ben", "Cy") if name != first)]
    left = pm.Side({"Ana": ["North", "South"], "Ben": ["North"], "Cy": ["North"]})
    return pm.Market(left, {"North": order, "South": ["Ana"]})


ANSWERS = {
    "market": lambda m: m,
    "side": lambda m: m.right,
    "preferences": lambda m: m.right.preferences,
    "matching": pm.solve,
    "certificate": lambda m: pm.solve(m).certificate,
    "edges": pm.popular_edges,
    "pairs": lambda m: pm.popular_edges(m).pairs,
    "edge": lambda m: pm.popular_edge(m, "Ben", "North"),
    "verdict": lambda m: pm.check(m, [("Ana", "North")]),
    "election": lambda m: pm.compare(m, pm.solve(m), []),
    "explanation": lambda m: pm.explain(m, "Ben"),
    "shares": lambda m: pm.lottery_shares(m, 2),
    "verification": lambda m: pm.verify(m, pm.solve(market()).certificate),
    "best": lambda m: pm.solve(m, best="mean-rank"),
    "ceiling": lambda m: (
        pm.solve(m.with_rules(locked=[(m.right.preferences["North"][0], "North")]), best="mean-rank").ceiling
    ),
    "ruled": lambda m: m.with_rules(groups={"Lee": pm.Group(["North", "South"], 1)}, may_close=["South"]),
    "search": pm.exhaustive.search,
}


@pytest.mark.parametrize("kind", ANSWERS)
def test_equal_when_made_again_pickled_or_copied(kind):
    answer = ANSWERS[kind](market())
    assert answer == ANSWERS[kind](market())
    assert answer != ANSWERS[kind](market("Cy"))
    assert answer == pickle.loads(pickle.dumps(answer)) == copy.deepcopy(answer)


@pytest.mark.parametrize(
    "kind", ["matching", "edges", "edge", "verdict", "election", "explanation", "search"]
)
def test_to_dict_gives_plain_values(kind):
    plain = ANSWERS[kind](market()).to_dict()
    assert json.loads(json.dumps(plain)).keys() == plain.keys()


def test_what_to_dict_holds():
    m = market()
    assert pm.solve(m).to_dict() == {"Ana": ["South"], "Ben": ["North"], "Cy": []}
    assert pm.solve(m).to_dict("right") == {"North": ["Ben"], "South": ["Ana"]}
    assert pm.popular_edges(m).to_dict()["minimal"] == [("Ana", "North")]
    assert pm.check(m, []).to_dict()["stable"] is False
    assert pm.lottery_shares(m, 2).to_dict()["seeds"] == [0, 1]
    assert pm.shortages(m.with_critical(left=["Ben", "Cy"]))[0].to_dict()["shortfall"] == 1


def test_len_in_and_iteration():
    m = market()
    pairs = [("Ana", "North"), ("Ana", "South"), ("Ben", "North")]
    for answer in (pm.popular_edges(m), pm.lottery_shares(m, 2)):
        assert (list(answer), len(answer)) == (pairs, 3)
        assert ["Ben", "North"] in answer
        assert ("Cy", "North") not in answer
    assert list(pm.compare(m, [("Cy", "North")], [])) == [("left", "Cy", 1), ("right", "North", 1)]
    assert [option.partner for option in pm.explain(m, "Ana")] == ["North", "South"]
    assert list(m.right) == ["North", "South"]
    assert "Cy" in m.left
    assert len({pm.popular_edges(m), pm.popular_edges(m), pm.check(m, []), pm.check(m, [])}) == 2


def test_a_pickled_matching_keeps_its_proof():
    matching = pickle.loads(pickle.dumps(pm.solve(market())))
    assert pm.verify(matching.market, matching.certificate)


def test_quotas_are_dicts_that_cannot_be_changed():
    capacity = market().right.capacity
    assert pickle.loads(pickle.dumps(capacity)) == pd.Series(capacity).to_dict() == {"North": 1, "South": 1}
    with pytest.raises(TypeError):
        capacity["North"] = 2
    with pytest.raises(TypeError):
        capacity.update(North=2)


def test_the_unplaced_in_a_frame_keep_long_ids_whole():
    place = 2**60 + 1
    frame = pm.solve(pm.Market({1: [place], 2: [place]}, {place: [2, 1]})).to_pandas(unplaced=True)
    assert frame.left.tolist() == [2, 1]
    assert frame.right.tolist() == [place, pd.NA]


def test_someone_with_no_seat_is_not_left_out(run, tmp_path):
    m = pm.Market(pm.Side({"a": ["x"], "away": ["x"], "b": ["x"]}, {"away": 0}), {"x": ["a", "away", "b"]})
    assert pm.solve(m).unplaced() == ["b"]
    assert "1 of 2" in repr(pm.solve(m))
    pm.write(m, tmp_path / "m.json")
    done = run("solve", tmp_path / "m.json", "-o", tmp_path / "out.csv")
    assert "1 of 2" in done.out
    assert "away" not in done.out + (tmp_path / "out.csv").read_text()


def test_a_pickle_holds_nothing_that_was_worked_out():
    market = pm.generate(200, 20, 4, capacity=9, critical=0.5).with_ranks_first("mean-rank")
    before = pickle.dumps(market)
    matching = pm.solve(market, best="mean-rank")
    assert pm.explain(market, "a1").options
    assert pm.popular_edges(market).pairs
    assert market.left.names
    assert len(pickle.dumps(market)) == len(before)
    again = pickle.loads(pickle.dumps(matching))
    assert (again, again.certificate, again.ceiling) == (matching, matching.certificate, matching.ceiling)
    assert pm.verify(market, again.certificate, again)


def test_the_mean_rank_leaves_out_what_was_never_listed():
    market = pm.Market({"Ana": ["North"], "Ben": ["North", "South"], "Cy": [], "Di": ["East"]}, None)
    figures = pm.solve(market.with_rules(locked=[("Cy", "East")])).figures()
    assert (figures.placed, figures.total, figures.left_out) == (3, 4, ["Di"])
    assert (figures.rank_counts, figures.unlisted, figures.mean_rank) == ({1: 1, 2: 1}, 1, 1.5)
