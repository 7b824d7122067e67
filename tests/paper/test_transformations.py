"""SRAPs, SIAPs, the partition and the two transformations."""

from collections import Counter

import pytest

import popmatch as pm
from popmatch import paper
from popmatch.paper._labels import Labelled
from popmatch.paper._transformations import transformation_1, transformation_2


def popular(elections):
    return [(election, matching) for election in elections for matching in election.found.popular]


def every_path(election, matching, levels):
    """All SRAPs and all SIAPs, by listing every alternating path and applying the definitions."""
    market, wife, husband = election.market, dict(matching), {w: m for m, w in matching}
    labels = paper.edge_labels(market, matching)
    sraps, siaps = [], []
    open_paths = [([(m, wife[m])] if m in wife else [], m) for m in market.left.names if levels.left[m] == 0]
    while open_paths:
        path, man = open_paths.pop()
        for woman in market.left.preferences[man]:
            if any(woman == w for _, w in path):
                continue
            longer = [*path, (man, woman)]
            counts = Counter(labels.get(edge) for edge in longer)
            surplus, from_matched = counts[1, 1] - counts[-1, -1], longer[0][0] in wife
            if woman in husband:
                last = husband[woman]
                open_paths.append(([*longer, (last, woman)], last))
                if from_matched and surplus == 1 and levels.left[last] == 1 and last not in election.critical:
                    sraps.append(open_paths[-1][0])
            elif not from_matched and surplus == 0:
                siaps.append(longer)
    return sraps, siaps


def vertices(paths):
    return {vertex for path in paths for m, w in path for vertex in (("man", m), ("woman", w))}


def members(part):
    return {("man", m) for m in part.left} | {("woman", w) for w in part.right}


def test_the_markets_hold_every_kind_of_popular_matching(elections):
    kinds = Counter((m in e.found.minimal, m in e.found.dominant) for e, m in popular(elections))
    assert len(kinds) == 4
    assert min(kinds.values()) >= 200
    assert sum(len(m) == len(e.found.minimal[0]) for e in elections for m in e.neither) >= 10


def test_an_srap_exists_unless_minimal_and_an_siap_unless_dominant(elections):
    for election, matching in popular(elections):
        market, found = election.market, election.found
        sraps, siaps = every_path(election, matching, paper.minimal_levels(market, matching))
        for find, paths, best, growth in (
            (paper.find_srap, sraps, found.minimal, -1),
            (paper.find_siap, siaps, found.dominant, 1),
        ):
            path = find(market, matching)
            assert (path is None) == (not paths) == (matching in best)
            if path is not None:
                assert path in paths
                switched = pm.Matching(market, set(matching) ^ set(path))
                assert (len(switched), switched.shortfall) == (len(matching) + growth, 0)
                assert found.margin(switched, matching) == 0


def test_no_vertex_is_on_both_an_srap_and_an_siap(elections):
    met = 0
    for election in elections:
        for matching in election.neither:
            parts = paper.partition(election.market, matching)
            on_srap, on_siap = map(vertices, every_path(election, matching, parts.levels))
            assert on_srap.isdisjoint(on_siap)
            assert on_srap <= members(parts.d)
            assert on_siap <= members(parts.m)
            met += bool(on_srap and on_siap)
    assert met >= 200


def test_the_parts_are_a_partition_and_no_tight_edge_enters_d_or_leaves_m(elections):
    for election, matching in popular(elections):
        market = election.market
        parts = paper.partition(market, matching)
        three, levels = (parts.d, parts.m, parts.r), parts.levels
        assert sorted(man for part in three for man in part.left) == sorted(market.left.names)
        assert sorted(woman for part in three for woman in part.right) == sorted(market.right.names)
        assert sorted(pair for part in three for pair in part.pairs) == sorted(matching)
        assert all(vertices([part.pairs]) <= members(part) for part in three)
        for (man, woman), label in paper.edge_labels(market, matching).items():
            enters_d = man not in parts.d.left and woman in parts.d.right
            if enters_d or (man in parts.m.left and woman not in parts.m.right):
                assert 2 * (levels.right[woman] - levels.left[man]) > sum(label)


def test_the_transformations_give_a_minimal_and_a_dominant_matching_that_hold_every_pair(elections):
    met = 0
    for election, matching in popular(elections):
        market, found = election.market, election.found
        small, large = paper.to_minimal(market, matching), paper.to_dominant(market, matching)
        parts = paper.partition(market, matching)
        assert small in found.minimal
        assert large in found.dominant
        assert set(small) >= {*parts.m.pairs, *parts.r.pairs}
        assert set(large) >= {*parts.d.pairs, *parts.r.pairs}
        assert set(matching) <= {*small, *large}
        assert (small == matching) == (matching in found.minimal)
        assert (large == matching) == (matching in found.dominant)
        met += matching not in (small, large)
    assert met >= 200


@pytest.mark.parametrize(
    ("transform", "goal", "step"), [(transformation_1, "minimal", -1), (transformation_2, "dominant", 1)]
)
def test_a_transformation_moves_nobody_more_than_one_level(elections, transform, goal, step):
    for election, matching in popular(elections):
        market = election.market
        before = paper.minimal_levels(market, matching)
        result, left = transform(Labelled(market, matching))
        right = dict.fromkeys(market.right.names, 0) | {woman: left[man] for man, woman in result}
        assert {left[man] - before.left[man] for man in left} <= {0, step}
        assert {right[woman] - before.right[woman] for woman in right} <= {0, step}
        assert paper.violations(market, result, paper.Levels(left, right), goal) == []


def test_the_transformations_on_markets_too_large_for_an_election(planted):
    neither = 0
    for seed in range(400):
        market, pairs = planted(seed, 8 + seed % 25)
        small, large = paper.to_minimal(market, pairs), paper.to_dominant(market, pairs)
        assert pm.check(market, small).minimal
        assert pm.check(market, large).dominant
        assert set(pairs) <= {*small, *large}
        neither += set(pairs) not in (set(small), set(large))
    assert neither >= 40


def test_a_path_of_3000_pairs_needs_no_recursion():
    n = 3000
    men = {i: [i + 1, i] for i in range(n - 1)} | {n - 1: [n - 1]}
    women = {0: [0], 1: [0, 1]} | {i: [i, i - 1] for i in range(2, n)}
    market = pm.Market(pm.Side(men, critical=range(n - 1)), women)
    pairs = [(i, i) for i in range(n)]
    assert len(paper.find_srap(market, pairs)) == 2 * n - 1
    small = paper.to_minimal(market, pairs)
    assert pm.check(market, small).minimal
    assert paper.to_dominant(market, small).pairs == pairs
