"""Each correction to the paper on its small example, and the counter-example with capacities."""

from pathlib import Path

import pytest
from markets import as_sets, from_case, two_by_two

import popmatch as pm
from popmatch import paper
from popmatch.exhaustive import search
from popmatch.paper._labels import Labelled
from popmatch.paper._transformations import _propose

EXAMPLES = Path(__file__).resolve().parents[2] / "examples" / "paper"


def lettered(men, women, critical=""):
    """A market from lists such as `"a:xy b:x"`, in which each letter is a name."""
    left, right = ({entry[0]: list(entry[2:]) for entry in side.split()} for side in (men, women))
    return pm.Market(pm.Side(left, critical=list(critical)), right)


def couples(text):
    return [tuple(pair) for pair in text.split()]


def beyond_the_theorem(market, pairing):
    """The popular edges that no minimal and no dominant matching holds."""
    found = search(market, pairing)
    return set(found.edges).difference(*found.minimal, *found.dominant)


def test_least_size_is_not_minimal():
    market, crossed = lettered("a:xy b:xy", "x:ab y:ab"), couples("ay bx")
    found, reduction = search(market), paper.Reduction(market, "minimal")
    assert as_sets(found.popular) == as_sets([couples("ax by"), crossed])
    assert reduction.edges() == couples("ax by")
    with pytest.raises(pm.InputError, match="popular but not minimal"):
        reduction.preimage(crossed)
    assert paper.to_minimal(market, crossed).pairs == couples("ax by")


def test_switching_along_an_srap_can_lose_popularity():
    market, crossed = lettered("a:xy b:xy", "x:ab y:ab"), couples("ay bx")
    assert not pm.check(market, set(crossed) ^ set(paper.find_srap(market, crossed))).popular


def test_the_four_conditions_alone_do_not_make_a_matching_minimal():
    market, pairs = lettered("a:xy b:x", "x:ab y:a"), couples("ay bx")
    levels = paper.Levels({"a": 0, "b": 1}, {"x": 1, "y": 0})
    assert [fault.condition for fault in paper.violations(market, pairs, levels, "minimal")] == [0]
    assert pm.Matching(market, pairs) not in search(market).minimal


def test_the_four_conditions_alone_do_not_make_a_matching_feasible():
    levels = paper.Levels({"Ana": 0, "Ben": 0}, {"North": 0, "South": 0})
    [fault] = paper.violations(two_by_two(critical=["Ben"]), [("Ana", "North")], levels, "minimal")
    assert str(fault) == 'condition 0: "Ben" is critical and unmatched'


def test_the_partition_follows_mixed_edges():
    market, pairs = lettered("a:xyz b:xy c:x", "x:abc y:ab z:a"), couples("ax by")
    assert paper.find_siap(market, pairs) == couples("cx ax az")
    assert (1, 1) not in paper.edge_labels(market, pairs).values()
    assert paper.partition(market, pairs).m.left == ["a", "b", "c"]
    found = search(market)
    assert paper.to_dominant(market, pairs) in found.dominant
    # What proposals among a, c, x and z alone would give.
    assert pm.Matching(market, couples("az by cx")) not in found.popular


def test_transformation_1_dissolves_only_the_pairs_that_were_at_level_0():
    market = lettered("a:xw b:wx c:wy d:yz e:w", "w:aebc x:ba y:dc z:d")
    pairs, found = couples("aw bx cy dz"), search(market)
    assert paper.to_minimal(market, pairs).pairs == couples("aw bx dy")
    assert paper.to_minimal(market, pairs) in found.minimal
    part = paper.partition(market, pairs).d
    afresh = _propose(Labelled(market, pairs), part, set(part.left), dict.fromkeys(part.left, 0), "minimal")
    assert set(afresh) == set(couples("ax bw dy"))
    assert pm.Matching(market, afresh) not in found.popular


def test_a_critical_man_may_need_the_level_above_the_number_of_critical_men():
    market = lettered("a:xy b:x c:z d:z", "x:ab y:a z:dc", critical="c")
    large = paper.to_dominant(market, couples("ax cz"))
    assert large.pairs == couples("ay bx cz")
    assert paper.dominant_levels(market, large).left["c"] == 2


@pytest.mark.parametrize(
    "run",
    [
        paper.minimal_levels,
        paper.dominant_levels,
        paper.find_srap,
        paper.find_siap,
        paper.partition,
        paper.to_minimal,
        paper.to_dominant,
        paper.draw,
    ],
)
@pytest.mark.parametrize(
    ("market", "pairs", "reason"),
    [
        (lettered("a:xy b:yx", "x:ab y:ba", "ab"), "ay bx", r"no level is above \|C\|\+1 = 3"),
        (lettered("a:xy b:yx", "x:ab y:ba"), "ay bx", "cannot pass level 1"),
        (lettered("a:x", "x:a"), "", "she is unmatched"),
        (lettered("a:x b:x", "x:ab"), "bx", 'from an unmatched man to "b"'),
        (lettered("a:x b:x", "x:ab", "b"), "ax", "not feasible: it leaves out b"),
        (lettered("a:x b:x", "x:ab"), "ax bx", "more partners than its capacity"),
    ],
)
def test_a_matching_that_is_not_popular_is_refused(run, market, pairs, reason):
    with pytest.raises(pm.InputError, match=reason):
        run(market, couples(pairs))


def test_the_hospitals_counterexample_needs_the_ordered_pairing():
    market = paper.hospitals_counterexample()
    assert market == pm.read(EXAMPLES / "hospitals.json")
    found = search(market, "ordered")
    assert [len(m) for m in (*found.minimal, *found.dominant)] == [2, 4]
    assert sorted(map(len, found.popular)) == [2, 3, 4]
    assert beyond_the_theorem(market, "ordered") == {("q", "h'")}
    assert beyond_the_theorem(market, "partners") == beyond_the_theorem(market, "seats") == set()


def test_the_main_theorem_fails_under_the_partners_pairing():
    market = pm.Market(
        {"a": ["x", "y"], "b": ["x", "y"], "c": ["x"]},
        pm.Side({"x": ["b", "a", "c"], "y": ["b", "a"]}, capacity={"y": 2}),
    )
    assert beyond_the_theorem(market, "partners") == {("a", "x")}
    assert beyond_the_theorem(market, "seats") == set()


def test_the_named_reference_cases(cases):
    half = from_case(cases["stable-is-half-size"])
    small = paper.to_minimal(half, [("a0", "b1"), ("a1", "b0")])
    assert (len(small), len(paper.to_dominant(half, small))) == (1, 2)

    least = from_case(cases["least-size-is-not-minimal"])
    assert paper.Reduction(least, "minimal").edges() == [("a0", "b0"), ("a1", "b1")]
    assert len(paper.published_edges(least)) == 4

    figure = from_case(cases["figure-1"])
    assert beyond_the_theorem(figure, "ordered") == {("q", "h1")}
    assert beyond_the_theorem(figure, "partners") == set()
    assert beyond_the_theorem(from_case(cases["partners-pairing-breaks-theorem"]), "partners") == {
        ("a0", "b0")
    }

    for case in (cases["partition-needs-tight-edges-1"], cases["partition-needs-tight-edges-2"]):
        market = from_case(case)
        small, large = paper.to_minimal(market, case["matching"]), paper.to_dominant(market, case["matching"])
        assert frozenset(small) in as_sets(case["minimal"])
        assert frozenset(large) in as_sets(case["dominant"])
        assert set(map(tuple, case["matching"])) <= {*small, *large}


def test_every_reference_case_in_the_setting(cases):
    met = 0
    for case in cases.values():
        market = from_case(case)
        capacities = {*market.left.capacity.values(), *market.right.capacity.values()}
        if capacities - {1} or case["shortfall"] or any(market.right.minimum.values()):
            with pytest.raises(pm.InputError, match="the paper's constructions"):
                paper.published_edges(market)
            continue
        assert set(paper.published_edges(market)) == set().union(*as_sets(case["popular"]))
        for pairs in case["popular"]:
            assert frozenset(paper.to_minimal(market, pairs)) in as_sets(case["minimal"])
            assert frozenset(paper.to_dominant(market, pairs)) in as_sets(case["dominant"])
        met += 1
    assert met >= 20
