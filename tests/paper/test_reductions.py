"""G′ and G″: their lists, their maps, and the published algorithm that runs on them."""

import random
import tracemalloc

import pytest
from markets import as_sets, two_by_two

import popmatch as pm
from popmatch import paper
from popmatch.exhaustive import search

GOALS = ("minimal", "dominant")


def stable_matchings(market):
    """Every stable matching: from each one found, one woman insists on better and the rest on no worse."""
    men, women = market.left.preferences, market.right.preferences

    def best_for_men(acceptable):
        husband, lists, free = {}, {man: iter(listed) for man, listed in men.items()}, list(men)
        while free:
            man = free.pop()
            for woman in lists[man]:
                if man in acceptable[woman]:
                    free += [husband[woman]] if woman in husband else []
                    husband[woman] = man
                    acceptable[woman] = women[woman][: women[woman].index(man)]
                    break
        return husband

    found = [best_for_men(dict(women))]
    for husband in found:
        no_worse = {
            w: women[w][: women[w].index(husband[w]) + 1] if w in husband else women[w] for w in women
        }
        for woman in husband:
            other = best_for_men(no_worse | {woman: no_worse[woman][:-1]})
            if other.keys() == husband.keys() and other not in found:
                found.append(other)
    return [[(man, woman) for woman, man in husband.items()] for husband in found]


def lists(side):
    return {str(name): " ".join(map(str, listed)) for name, listed in side.preferences.items()}


def test_the_lists_of_both_graphs():
    market = two_by_two(critical=["Ben"])
    first, second = (paper.Reduction(market, goal).market for goal in GOALS)
    assert lists(first.left) == {"Ana^0": "North South", "Ben^0": "North d(Ben)^1", "Ben^1": "d(Ben)^1 North"}
    assert lists(first.right) == {"North": "Ben^1 Ana^0 Ben^0", "South": "Ana^0", "d(Ben)^1": "Ben^0 Ben^1"}
    assert lists(second.left) == {
        "Ana^0": "North South d(Ana)^1",
        "Ana^1": "d(Ana)^1 North South",
        "Ben^0": "North d(Ben)^1",
        "Ben^1": "d(Ben)^1 North d(Ben)^2",
        "Ben^2": "d(Ben)^2 North",
    }
    assert lists(second.right)["North"] == "Ben^2 Ana^1 Ben^1 Ana^0 Ben^0"
    assert second.notes == ()
    assert not any(second.left.minimum.values())


def test_the_list_of_stable_matchings_used_here_is_complete(elections):
    for election in elections[::10]:
        plain = pm.Market(election.market.left.preferences, election.market.right.preferences)
        assert as_sets(stable_matchings(plain)) == as_sets(search(plain).minimal)


@pytest.mark.parametrize("goal", GOALS)
def test_the_images_are_exactly_the_minimal_or_dominant_matchings(elections, goal):
    several = 0
    # Each further level multiplies the number of stable matchings.
    most, step = (3, 1) if goal == "minimal" else (2, 3)
    for election in [e for e in elections if len(e.critical) <= most][::step]:
        reduction = paper.Reduction(election.market, goal)
        images = set()
        for stable in stable_matchings(reduction.market):
            image = reduction.image(stable)
            assert paper.violations(election.market, image, reduction.levels(stable), goal) == []
            images.add(image)
        assert images == set(getattr(election.found, goal))
        several += len(images) > 1
    assert several >= 30


@pytest.mark.slow
@pytest.mark.parametrize("goal", GOALS)
def test_both_maps_are_onto(elections, goal):
    for election in elections:
        reduction = paper.Reduction(election.market, goal)
        for matching in election.found.popular:
            if matching in getattr(election.found, goal):
                stable = reduction.preimage(matching)
                assert pm.check(reduction.market, stable).stable
                assert reduction.image(stable) == matching
            else:
                with pytest.raises(pm.InputError, match=f"popular but not {goal}"):
                    reduction.preimage(matching)


def test_an_unstable_matching_has_no_image():
    reduction = paper.Reduction(two_by_two(), "minimal")
    for ask in (reduction.image, reduction.levels):
        with pytest.raises(pm.InputError, match=r"not stable in G': Ana\^0 and North block it"):
            ask([(paper.Copy("Ana", 0), "South")])


def test_no_name_collides_with_a_copy_or_a_dummy():
    women = [paper.Dummy("a", 1), paper.Dummy("a", 1, 1), "d(a)^1", ("a", 1), None, paper.Copy("a", 0)]
    men = ["a", paper.Copy("a", 0), "a^0", ("a", 0), None, float("inf")]
    market = pm.Market(pm.Side(dict.fromkeys(men, women), critical=["a"]), dict.fromkeys(women, men))
    reduction = paper.Reduction(market, "dominant")
    assert (len(reduction.market.left), len(reduction.market.right)) == (13, 13)
    assert set(paper.published_edges(market)) == set(pm.popular_edges(market).pairs)
    matching = pm.solve(market)
    assert reduction.image(reduction.preimage(matching)) == matching
    assert pm.check(market, paper.to_minimal(market, matching)).minimal


def test_a_large_reduction_is_refused_before_it_is_built():
    names = range(2000)
    market = pm.Market(pm.Side({i: [i] for i in names}, minimum=1), {i: [i] for i in names})
    paper.edge_labels(market, [])
    tracemalloc.start()
    try:
        with pytest.raises(pm.InputError, match="G' would have 12,002,000 pairs, and the limit is 500,000"):
            paper.Reduction(market, "minimal")
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


def test_the_published_algorithm_finds_the_popular_edges(elections):
    for election in elections:
        market, fast = election.market, pm.popular_edges(election.market)
        assert paper.published_edges(market) == election.found.edges == list(fast.pairs)


def test_the_published_algorithm_gives_a_witness(elections):
    for election in elections[::12]:
        market, found = election.market, election.found
        for man, listed in market.left.preferences.items():
            for woman in listed:
                witness = paper.published_edge(market, man, woman)
                if (man, woman) in found.edges:
                    assert (man, woman) in witness
                    assert witness in ([m for m in found.minimal if (man, woman) in m] or found.dominant)
                else:
                    assert witness is None


def test_the_published_algorithm_on_a_pair_that_is_no_edge():
    assert paper.published_edge(two_by_two(), "Ben", "South") is None
    with pytest.raises(pm.InputError, match=r'"Nort" is not on the right side \(did you mean "North"'):
        paper.published_edge(two_by_two(), "Ben", "Nort")


@pytest.mark.parametrize("seed", range(24))
def test_the_published_and_the_fast_algorithm_agree_at_25_a_side(seed):
    rng = random.Random(seed)
    density, share = (0.08, 0.2, 0.5, 1)[seed % 4], (0, 0.3, 0.7, 1)[seed // 4 % 4]
    critical = [man for man in range(25) if rng.random() < share]
    edges = [
        (m, w) for m in range(25) for w in range(25) if rng.random() < density or (m == w and m in critical)
    ]
    men = {m: [w for a, w in rng.sample(edges, len(edges)) if a == m] for m in range(25)}
    women = {w: [m for m, b in rng.sample(edges, len(edges)) if b == w] for w in range(25)}
    market = pm.Market(pm.Side(men, critical=critical), women)
    fast = pm.popular_edges(market)
    for goal in GOALS:
        assert set(paper.Reduction(market, goal).edges()) == set(getattr(fast, goal))
