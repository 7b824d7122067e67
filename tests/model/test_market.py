import copy
import random
from collections import Counter

import numpy as np
import pytest
from markets import two_by_two

import popmatch as pm


def test_all_faults_are_reported_at_once():
    left = pm.Side(
        {"Ana": ["Nort", "South", "South"], "Ben": "North", "Cy": [[["North"]]]},
        capacity={"Ana": -1, "Bem": 1},
        minimum={"Cy": 2},
        critical=["Di"],
    )
    with pytest.raises(pm.InputError) as caught:
        pm.Market(left, pm.Side({"North": {"Ana"}, "South": []}, capacity=1.5))
    assert caught.value.faults == (
        'left "Ben" must have a list of names, best first, not "North"',
        'left capacity of "Ana" must be a whole number from 0 to 2,147,483,646, not -1',
        'left capacity names "Bem", who is not on that side (did you mean "Ben"?)',
        'left critical names "Di", who is not on that side',
        'left "Ana" lists "Nort", who is not on the other side (did you mean "North"?)',
        'left "Ana" lists "South" more than once',
        "left \"Cy\" lists ['North'], which is neither a name nor a tie of names",
        "right \"North\" must have a list of names, best first, not {'Ana'}",
        "right capacity must be a whole number from 0 to 2,147,483,646, not 1.5",
        'left "Cy" has a minimum of 2, above its capacity of 1',
    )
    assert isinstance(caught.value, ValueError)


@pytest.mark.parametrize(
    "quotas",
    [
        {"capacity": True},
        {"capacity": "2"},
        {"minimum": float("nan")},
        {"capacity": 2**31},
        {"critical": "Ben"},
        {"capacity": 0, "critical": ["Ben"]},
    ],
)
def test_bad_quotas(quotas):
    with pytest.raises(pm.InputError):
        two_by_two(**quotas)


def test_any_hashable_name_on_either_side():
    names = [0, "0", (1, 2), None, frozenset([3])]
    market = pm.Market({name: [name] for name in names}, {name: [name] for name in names})
    assert pm.solve(market).pairs == [(name, name) for name in names]


def test_the_input_is_neither_changed_nor_kept():
    left, right = {"a": [["x", "y"]], "b": ["x"]}, {"x": ["a"], "y": ["a"]}
    before = copy.deepcopy((left, right))
    market = pm.Market(left, right, ties="listed")
    assert (left, right) == before
    left["a"][0].clear()
    assert market.left.preferences == {"a": ["x", "y"], "b": []}
    assert market.notes == (
        'Dropped 1 listing by the left that the other side does not return: "b" lists "x".',
        "Broke 1 tie in the order listed (1 left, 0 right).",
    )


def test_changing_a_list_that_was_read_out_changes_nothing():
    market = two_by_two()
    market.left.preferences["Ana"].clear()
    assert market.left.preferences["Ana"] == ["North", "South"]


def test_ranks_count_in_the_submitted_list():
    market = pm.Market(
        {"a": ["w", ["x", "y"], "z"], "b": [["y", "x"]]}, {"w": [], "x": ["b"], "y": [], "z": ["a"]}
    )
    assert pm.solve(market).rank_counts() == {1: 1, 3: 1}


def tied_market(order, seed):
    names = list(range(8))
    sides = ({name: [order(names[:5]), order(names[5:])] for name in order(names)} for _ in range(2))
    return pm.Market(*sides, seed=seed)


def test_the_lottery_depends_on_the_seed_and_the_names_alone():
    rng = random.Random(0)
    market = tied_market(list, 7)
    assert tied_market(lambda names: rng.sample(names, len(names)), 7) == market
    assert tied_market(list, 8) == market.with_lottery(8) != market
    assert all(sorted(listed[:5]) == list(range(5)) for listed in market.left.preferences.values())
    assert len({tuple(listed) for listed in market.left.preferences.values()}) > 4


def test_the_lottery_of_a_seed_never_changes():
    market = pm.Market({"Ana": [list("abcdef")]}, dict.fromkeys("abcdef", ("Ana",)))
    assert "".join(market.left.preferences["Ana"]) == "afbdce"


def test_the_lottery_is_fair():
    market = pm.Market({"a": [["x", "y", "z"]]}, dict.fromkeys("xyz", ("a",)))
    orders = Counter(tuple(market.with_lottery(seed).left.preferences["a"]) for seed in range(1200))
    assert len(orders) == 6
    assert 150 < min(orders.values()) <= max(orders.values()) < 250


def test_ties_can_be_an_error():
    with pytest.raises(pm.InputError, match='right "x" ranks "a" and "b" equally'):
        pm.Market({"a": [["x"]], "b": ["x"]}, {"x": [["a", "b"]]}, ties="error")


def test_raising_minimums_leaves_the_original():
    market = two_by_two()
    assert market.with_critical(left=["Ben"]) == two_by_two(critical=["Ben"])
    assert market.with_critical(left=["Ben"]).with_lottery(1).left.minimum["Ben"] == 1
    assert market.left.minimum["Ben"] == 0
    with pytest.raises(pm.InputError, match="above its capacity"):
        two_by_two(capacity=0).with_critical(left=["Ben"])


def test_from_arrays():
    table = np.array([[0, 1], [0, -1]], np.int32)
    names = {"left_names": ["Ana", "Ben"], "right_names": np.array(["North", "South"])}
    market = pm.Market.from_arrays(table, ([0, 2, 3], [0, 1, 0]), left_minimum=[0, 1], **names)
    table[:] = 0
    assert market == two_by_two(critical=["Ben"])
    assert pm.solve(pm.Market.from_arrays([[0, 1], [0, -1]], [[0, 1], [0, -1]])).pairs == [(0, 1), (1, 0)]


@pytest.mark.parametrize(
    ("left", "options", "fault"),
    [
        ([[0, 2]], {}, "lists number 2, but the other side has only 2"),
        ([[0, 0]], {}, "left 0 lists 0 more than once"),
        ([[0, -2]], {}, "holds -2"),
        ([[0, 2**32]], {}, "holds 4294967296"),
        ([[0.5, 1.0]], {}, "must hold integers"),
        ([[0, 1], [0]], {}, "differ in length"),
        ([0, 1], {}, "2-D array"),
        (([0, 3], [0, 1]), {}, "indptr"),
        (([0, 2, 1, 2], [0, 1]), {}, "indptr"),
        (([], []), {}, "indptr"),
        ([[0, 1]], {"left_capacity": [1, 1]}, "one number or 1 numbers"),
        ([[0, 1]], {"right_minimum": 2}, "above its capacity"),
        ([[0, 1]], {"right_names": ["x", "x"]}, "different names"),
    ],
)
def test_bad_arrays(left, options, fault):
    with pytest.raises(pm.InputError, match=fault):
        pm.Market.from_arrays(left, [[0], [0]], **options)


def test_a_repeat_on_the_right_is_found_too():
    with pytest.raises(pm.InputError, match="right 0 lists 0 more than once"):
        pm.Market.from_arrays([[0]], [[0, 0]])


def test_every_public_name_loads():
    assert all(getattr(pm, name) is not None for name in pm.__all__)
    assert not hasattr(pm, "nothing")


def test_lists_are_linked_alike_in_any_number_of_parts(monkeypatch):
    whole = pm.generate(60, 9, 4, capacity=8)
    lists = whole.left.preferences, pm.Side(whole.right.preferences, 8)
    monkeypatch.setattr("popmatch._base.progress.WORTH_A_THREAD", 0)
    monkeypatch.setattr("popmatch._model.link.MUCH_SCRATCH", 0)
    assert pm.solve(pm.Market(*lists)).pairs == pm.solve(whole).pairs
    with pytest.raises(pm.InputError, match="more than once"):
        pm.Market.from_arrays([[0, 1]] * 19 + [[1, 1]], [list(range(20))] * 2)
