"""An argument is taken for what it is, or refused with what to use."""

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array

import popmatch as pm

LISTS = {0: [0], 1: [0], 2: [0]}
PLACES = {0: [0, 1, 2]}


def by_side(given, lists=LISTS):
    return pm.Market(pm.Side(lists, critical=given), {0: list(lists)})


def by_method(given, lists=LISTS):
    return pm.Market(lists, {0: list(lists)}).with_critical(left=given)


def critical(market):
    return [name for name, minimum in market.left.minimum.items() if minimum]


each_way = pytest.mark.parametrize("make", [by_side, by_method])


@each_way
@pytest.mark.parametrize(
    "given",
    [
        [False, False, True],
        np.array([False, False, True]),
        pd.Series([False, False, True]),
        pd.Series([False, False, True], dtype="boolean"),
        pd.Series({2: True, 0: False}),
        {0: False, 1: np.False_, 2: True},
        {0: 0, 1: 0, 2: 1},
        {2: [0]},
        dict.fromkeys([2]),
        np.array([2]),
        pd.Series([2], index=[7]),
        pd.Index([2.0]),
        {2},
    ],
    ids=repr,
)
def test_each_spelling_picks_the_same_person(make, given):
    assert critical(make(given)) == [2]


@each_way
@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ([0, 0, 1], "like a mask"),
        (np.array([0.0, 0.0, 1.0]), "like a mask"),
        (pd.Series([0, 0, 1]), "like a mask"),
        (pd.Series({1: 0, 2: 1}).rename_axis("id"), "like a mask"),
        ([False, True], "True or False"),
        ([True, 2], "True or False"),
        (pd.Series([False, None, True], dtype="boolean"), "True or False"),
        ({0: "no", 2: "yes"}, "True or False"),
        ({0: np.nan, 2: True}, "True or False"),
        ({2: True, 9: False}, "9"),
        ([2, np.nan], "missing"),
        (pd.DataFrame([[1, 2]]), "one column"),
        (pd.Series([True, False], index=[2, 2]), "repeats"),
        (True, "list of names"),
        (2, "list of names"),
    ],
    ids=repr,
)
def test_doubtful_choices_of_people_are_refused(make, given, advice):
    with pytest.raises(pm.InputError, match=advice):
        make(given)


@each_way
@pytest.mark.parametrize("given", [np.array([False, True, False]), pd.Series([False, True, False])], ids=repr)
@pytest.mark.parametrize("names", [[1, 2, 3], [2, 0, 1], ["a", "b", "c"]], ids=repr)
def test_a_mask_by_position_needs_names_that_are_positions(make, given, names):
    with pytest.raises(pm.InputError, match="by name"):
        make(given, {name: [0] for name in names})


def test_true_and_false_may_be_names():
    market = pm.Market(pm.Side({True: [False], False: [False]}, critical=[False]), {False: [True, False]})
    assert pm.solve(market).pairs == [(False, False)]
    assert pm.check(market, [(False, False)]).popular


def test_series_are_dicts_by_their_index():
    lists = pd.DataFrame({"s": ["a", "a", "b"], "p": ["x", "y", "x"]}).groupby("s").p.agg(list)
    right = pm.Side({"x": ["a", "b"], "y": ["a"]}, pd.Series({"y": 1.0, "x": 2.0}), pd.Series({"y": 1}))
    market = pm.Market(lists.reindex(["a", "b", "c"]), right)
    assert dict(market.left.preferences) == {"a": ["x", "y"], "b": ["x"], "c": []}
    assert (market.right.capacity, market.right.minimum) == ({"x": 2, "y": 1}, {"x": 0, "y": 1})


@pytest.mark.parametrize(
    ("capacity", "advice"),
    [
        ([2, 1], "by name"),
        (np.array([2, 1]), "by name"),
        (pd.Series([2, 1]), "index it by name"),
        (pd.Series({1: 2, 0: None}), "fill it in"),
        (pd.Series([2, 1], index=[1, 1]), "repeats"),
        (pd.DataFrame({"capacity": [2, 1]}), "by name"),
    ],
    ids=repr,
)
def test_quotas_without_names_are_refused(capacity, advice):
    with pytest.raises(pm.InputError, match=advice):
        pm.Market({"a": [0]}, pm.Side({1: [], 0: ["a"]}, capacity))


@pytest.mark.parametrize("gap", [np.nan, None, pd.NA, pd.NaT])
@pytest.mark.parametrize("right", [None, {10: ["a"], 20: ["a"], 30: ["a"]}])
def test_a_missing_value_in_a_list_is_no_entry(gap, right):
    market = pm.Market({"a": [10.0, gap, np.array([20, 30]), [gap]]}, right, ties="keep")
    assert list(map(repr, market.right.names)) == ["10", "20", "30"]
    first, tie = market.left.preferences["a"]
    assert (first, set(tie)) == (10, {20, 30})


RANKS = pd.DataFrame([[2, 3, 1]], index=["a"], columns=[1, 2, 3])


@pytest.mark.parametrize(
    ("lists", "advice"),
    [
        (RANKS, "from_pandas"),
        ({"a": RANKS.loc["a"]}, "numbers by name"),
        ({"a": RANKS}, "list of names"),
        ({"a": [True, False]}, "True or False"),
        ({"a": [(1, 2), 3]}, "a tie is a list"),
        ({"a": [1], np.nan: [2]}, "missing value for a name"),
    ],
    ids=["grid", "row of a grid", "frame as a list", "mask", "tuple as a tie", "no name"],
)
def test_what_is_no_list_of_names_is_refused(lists, advice):
    with pytest.raises(pm.InputError, match=advice):
        pm.Market(lists, {place: ["a"] for place in range(4)})


def test_a_column_or_a_row_of_choices_is_a_list():
    column = pd.Series([3, 1], index=[1, 2], name="project")
    row = pd.DataFrame([[3, 1]], index=["b"], columns=["first", "second"]).loc["b"]
    market = pm.Market({"a": column, "b": row}, {place: ["a", "b"] for place in (1, 2, 3)})
    assert dict(market.left.preferences) == {"a": [3, 1], "b": [3, 1]}


ORDERS, BACK = [[1, 0], [0, -1]], [[0, 1], [0, -1]]


@pytest.mark.parametrize(
    "left",
    [
        np.array([[1, 0], [0, np.nan]]),
        [[1, 0], [0, None]],
        np.ma.array([[1, 0], [0, 1]], mask=[[0, 0], [0, 1]]),
        pd.DataFrame(ORDERS),
        pd.DataFrame([[1, 0], [0, None]], columns=["choice1", "choice2"], dtype="Int64"),
    ],
    ids=["nan", "none", "masked", "frame", "choices"],
)
def test_arrays_may_be_padded_with_missing_values(left):
    assert pm.Market.from_arrays(left, BACK) == pm.Market.from_arrays(ORDERS, BACK)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ({"left": pd.DataFrame([[1, 0], [0, 1]], columns=["Oak", "Elm"])}, "from_pandas"),
        ({"left": pd.DataFrame(ORDERS, index=[1, 0])}, "from_pandas"),
        ({"left": pd.DataFrame(ORDERS, index=["b", "a"]), "left_names": ["a", "b"]}, "from_pandas"),
        ({"left": csr_array(np.eye(2, dtype=int))}, "sparse"),
        ({"left": [[1, 2], [2, 1]]}, "from 0"),
        ({"left": [[0.5, 0], [0, 1]]}, "integers"),
        ({"left": [[10**30, 0], [0, 1]]}, "outside"),
        ({"left_names": "ab"}, "list of names"),
        ({"left_names": {"a", "b"}}, "in the order"),
        ({"left_names": [["a"], ["b"]]}, "list of names"),
        ({"left_names": ["a", np.nan]}, "none missing"),
        ({"left_capacity": [1, np.nan]}, "missing"),
        ({"left_capacity": {5: 2}}, "names 5"),
    ],
    ids=lambda value: value if isinstance(value, str) else next(iter(value)),
)
def test_doubtful_arrays_are_refused(arguments, advice):
    with pytest.raises(pm.InputError, match=advice):
        pm.Market.from_arrays(**{"left": ORDERS, "right": BACK} | arguments)


@pytest.mark.parametrize("names", [None, pd.Index(["x", "y"])])
def test_labelled_quotas_of_arrays_go_by_name(names):
    labels = [0, 1] if names is None else list(names)
    seats = pd.Series([5, 2], index=labels[::-1])
    market = pm.Market.from_arrays(ORDERS, BACK, right_capacity=seats, right_names=names)
    assert market.right.capacity == dict(zip(labels, [2, 5], strict=True))


@pytest.fixture(params=[lambda n: n, "n{}".format, lambda n: ("room", n)], ids=["integer", "text", "tuple"])
def matching(request):
    """Both sides use the same names, and the pairs are not the same when turned round."""
    a, b, c = map(request.param, range(3))
    left = pm.Side({a: [b, c], b: [c], c: [c]}, capacity={a: 2})
    return pm.solve(pm.Market(left, pm.Side({a: [], b: [a], c: [a, b, c]}, capacity={c: 2})))


@pytest.mark.parametrize(
    "form",
    [
        lambda m: m.to_pandas(),
        lambda m: m.to_pandas(unplaced=True),
        lambda m: m.to_pandas()[["right", "left"]],
        lambda m: pd.DataFrame(m.pairs),
        lambda m: m.to_dict(),
        lambda m: m.to_dict("right"),
        lambda m: pd.Series(m.pairs),
        lambda m: set(m),
        lambda m: [*m, (m.unplaced()[0], None)],
    ],
)
def test_a_matching_is_taken_back_in_any_form(matching, form):
    market, given = matching.market, form(matching)
    assert pm.Matching(market, given) == matching
    assert pm.check(market, given).popular
    assert pm.compare(market, given, given).margin == 0
    assert pm.verify(market, matching.certificate, given)
    assert pm.explain(market, market.left.names[0], "left", given).partners == market.right.names[1:]
    assert market.with_rules(locked=given).locked == matching.pairs


def test_dicts_and_frames_of_other_shapes():
    market = pm.Market({"a": ["x"], "b": ["x"]}, {"x": ["a", "b"]})
    for given in (
        {"a": "x", "b": None},
        pd.Series({"a": "x", "b": np.nan}),
        {"x": ["a"]},
        pd.DataFrame({"student": ["a"], "project": ["x"]}),
        np.array([["a", "x"]]),
    ):
        assert pm.Matching(market, given).pairs == [("a", "x")]
    with pytest.raises(pm.InputError, match='"c" is not on the left'):
        pm.Matching(market, {"a": "x", "c": []})


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        (pd.DataFrame({"project": [1], "student": [0]}), "which side"),
        (pd.DataFrame({"a": [0], "b": [1], "c": [1]}), "which side"),
        ((np.array([0, 1]), np.array([1, 0])), "zip"),
        (np.array([[False, True], [True, False]]), "True or False"),
        (np.array([1, 0]), "not a .left, right. pair"),
        (None, "list of .left, right. pairs"),
    ],
    ids=repr,
)
def test_doubtful_matchings_are_refused(given, advice):
    with pytest.raises(pm.InputError, match=advice):
        pm.check(pm.Market.from_arrays([[0, 1]] * 2, [[0, 1]] * 2), given)


def test_rules_take_flags_by_name():
    market = pm.Market({"a": [0, 1, 2]}, None)
    assert market.with_rules(may_close=pd.Series({2: True, 0: False})).may_close == [2]
    assert market.with_rules(roster={"b": True, "c": False}).roster == ["b"]
    for rule in ({"may_close": [0, 0, 1]}, {"roster": ["b", np.nan]}, {"roster": pd.Series([True])}):
        with pytest.raises(pm.InputError):
            market.with_rules(**rule)


@pytest.mark.parametrize(
    "call",
    [
        lambda: pm.Matching({"a": ["x"]}, []),
        lambda: pm.exhaustive.search("market.json"),
        lambda: pm.generate(3, 3, planted="no"),
        lambda: pm.Certificate.load(None),
        lambda: pm.Certificate("popular", [("a", "x")]),
        lambda: pm.Certificate("popular", {}, keeps_ties="no"),
        lambda: pm.Certificate("popular", {}, {"left": "Ana"}),
        lambda: pm.Group(None),
        lambda: pm.Group(["x"], prefers=np.nan),
        lambda: pm.Recipe({}, confined="no"),
        lambda: pm.generate(1, 1).with_ties(np.array(["keep", "keep"])),
        lambda: pm.generate(1, 1).with_lottery(None),
        lambda: pm.from_networkx(pm.to_networkx(pm.generate(1, 1)), [["a"]]),
        lambda: pm.solve(pm.generate(1, 1)).certificate.save(3),
        lambda: pm.solve(pm.generate(1, 1)).to_pandas(unplaced="no"),
    ],
)
def test_other_arguments_of_the_wrong_kind(call):
    with pytest.raises(pm.InputError):
        call()


def test_small_numpy_numbers_do_not_overflow():
    sizes = {"left": np.int8(100), "right": np.int8(100), "capacity": np.int8(3), "critical": np.float32(0.5)}
    assert pm.generate(**sizes, planted=np.True_) == pm.generate(
        100, 100, capacity=3, critical=0.5, planted=True
    )


def test_dropped_listings_are_named():
    lists = {f"s{i}": list("vwxyz") if i == 1 else ["x"] for i in range(13)}
    (note,) = pm.Market(lists, {place: ["s0"] * (place == "x") for place in "vwxyz"}).notes
    assert note.startswith("Dropped 16 listings")
    assert ': "s1" lists "v", "w", "x" and 2 more; "s2" lists "x"; ' in note
    assert '"s10" lists "x"; and 2 more' in note


class Pupil:
    pass


class Anonymous:
    def __repr__(self):
        return "a pupil"


@pytest.mark.parametrize(
    ("name", "is_steady"),
    [
        (lambda _: Pupil(), False),
        (lambda i: (i, Pupil()), False),
        (lambda _: Anonymous(), False),
        (lambda i: frozenset([str(i), "x"]), False),
        (lambda i: ("year", i), True),
        (lambda i: f"<a at 0x{i}>", True),
    ],
)
def test_a_draw_that_the_seed_cannot_repeat_is_noted(name, is_steady):
    names = [name(0), name(1)]
    market = pm.Market({each: ["x"] for each in names}, {"x": [names]})
    assert ("may not repeat" not in str(market.notes)) == is_steady
    assert "may not repeat" not in str(market.with_ties("listed").notes)


CHOICES = pd.DataFrame({"student": [0, 1, 2], "choice1": ["x", "x", "y"], "choice2": ["y", "y", "x"]})


@pytest.mark.parametrize(
    "given",
    [np.array([2]), pd.Series([2]), {2}, {0: False, 2: True}, pd.Series({2: True, 1: False})],
    ids=repr,
)
def test_options_of_tables_take_the_same_spellings(given):
    assert critical(pm.from_pandas(CHOICES, critical_left=given)) == [2]


@pytest.mark.parametrize("given", [[0, 0, 1], pd.Series([0, 0, 1]), np.array([False, False, True])], ids=repr)
def test_options_of_tables_refuse_a_mask_without_names(given):
    with pytest.raises(pm.InputError, match=r"critical_left.*by name"):
        pm.from_pandas(CHOICES, critical_left=given)


def test_options_of_tables_take_an_index_and_a_matching():
    market = pm.from_pandas(CHOICES, left_columns=CHOICES.columns[:0:-1])
    assert market.left.preferences[0] == ["y", "x"]
    assert pm.from_pandas(CHOICES, lock=pm.solve(market)).locked == pm.solve(market).pairs
    with pytest.raises(pm.InputError, match="left_columns"):
        pm.from_pandas(CHOICES, left_columns={"choice1", "choice2"})
