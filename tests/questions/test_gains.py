"""Who could gain, and what is said where places do not rank."""

import json
import random
import warnings
from collections import Counter
from itertools import zip_longest

import pytest
from click.testing import CliRunner
from elections import SIZES, small
from markets import changed_market, even_market, ruled_market, tied_market

import popmatch as pm
from popmatch import report
from popmatch._api.market import indexed_of
from popmatch._api.matching import solution_of
from popmatch._cli import cli
from popmatch._engine.gains import gains_of

SWAP = {"Ana": ["North", "South"], "Ben": ["South", "North"]}
#: Ben needs North, and Ana likes both alike. Some lotteries give it to her.
EITHER = {"Ana": [["North", "South"]], "Ben": ["North", "South"]}


def one_sided_market(seed):
    base = tied_market(seed, random.Random(seed).choice(["keep", "lottery"]))
    return pm.Market(base.left, pm.Side(base.right.names, base.right.capacity, base.right.minimum), seed=seed)


def any_market(seed):
    makers = one_sided_market, tied_market, ruled_market, changed_market, even_market
    return makers[seed % len(makers)](seed // len(makers))


def ranks_by_applicant(matching, s):
    solution, found = solution_of(matching), {}
    for v, rank in zip(solution.ids[s].tolist(), solution.ranks(s).tolist(), strict=True):
        found.setdefault(v, []).append(rank)
    return {v: sorted(ranks) for v, ranks in found.items()}


def changes(old, new):
    """Who is better off and who worse, comparing best partner with best and second with second."""
    better, worse = set(), set()
    for v in old.keys() | new.keys():
        for was, now in zip_longest(old.get(v, ()), new.get(v, ()), fillvalue=float("inf")):
            if now != was:
                (better if now < was else worse).add(v)
    return better, worse


@pytest.mark.parametrize("markets", SIZES)
def test_gains_and_margins_agree_with_every_feasible_matching(markets):
    met = Counter()
    for seed, market, found, _ in small(any_market, markets):
        rng, indexed = random.Random(seed), indexed_of(market)
        s = indexed.choosers
        rivals = [ranks_by_applicant(m, s) for m in found.feasible]
        for matching in (rng.choice(found.feasible), rng.choice(found.matchings)):
            own, figures = ranks_by_applicant(matching, s), matching.figures()
            outcomes = [changes(own, rival) for rival in rivals]
            gainers = {v for better, worse in outcomes if not worse for v in better}
            assert figures.could_gain == [indexed.names[s][v] for v in sorted(gainers)], seed
            met[matching in found.feasible, bool(gainers)] += 1
            if gainers:
                pairs = indexed.named_pairs(gains_of(solution_of(matching)).better)
                better, worse = changes(own, ranks_by_applicant(exchanged := pm.Matching(market, pairs), s))
                assert (exchanged in found.feasible, bool(better), worse) == (True, True, set()), seed
            if not indexed.has_seats(0):
                margin = max(len(better) - len(worse) for better, worse in outcomes)
                assert figures.applicants_margin == max(margin, 0), seed
    print(markets, dict(met))
    assert len(met) == 4


def test_a_swap_that_both_want_is_named():
    verdict = pm.check(pm.Market(SWAP, None, ties="keep"), [("Ana", "South"), ("Ben", "North")])
    assert verdict.popular
    assert verdict.could_gain == verdict.to_dict()["could_gain"] == ["Ana", "Ben"]
    assert verdict.exchange == [
        "Ana moves from South (2nd choice) to North (1st choice).",
        "Ben moves from North (2nd choice) to South (1st choice).",
    ]


def test_an_empty_first_choice_with_the_same_supervisor():
    groups = {"Lee": pm.Group(["Kiln", "Loom"], capacity=1, prefers=["Ana"])}
    market = pm.Market({"Ana": ["Kiln", "Loom"]}, None, ties="keep", groups=groups)
    verdict = pm.check(market, [("Ana", "Loom")])
    assert verdict.stable
    assert verdict.could_gain == ["Ana"]


def test_a_lottery_that_wastes_a_gain_warns_and_the_cure_works():
    warned = 0
    for seed in range(12):
        market = pm.Market(EITHER, None, seed=seed)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            matching, cured = pm.solve(market), pm.solve(market, best="mean-rank")
        assert cured.figures().could_gain == []
        assert len(caught) == (("Ben", "South") in matching)
        if caught:
            assert "leaves 1 who could" in str(caught[0].message)
            warned += 1
    assert 0 < warned < 12


def test_popular_is_not_the_claim_where_places_do_not_rank():
    market = pm.Market(dict.fromkeys(["Ana", "Ben", "Cy"], ("x", "y", "z")), None)
    figures = pm.solve(market).figures()
    assert (figures.places_rank, figures.claim) == (False, "it keeps every capacity and rule")
    assert figures.remarks == {
        "Ranks": "At the ceiling: no matching has more pairs, or as many and better ranks.",
        "Could gain": "Nobody, unless someone else loses.",
        "A vote of the applicants alone": "Another matching would win by 1 vote, and none by more.",
    }
    page = report.render(market)
    assert "Nobody, unless someone else loses." in page
    assert "confirmed that this matching is popular" not in page
    assert pm.solve(pm.Market(SWAP, {"North": [*SWAP], "South": [*SWAP]})).figures().remarks == {}


def test_names_alone_are_a_side_that_does_not_rank():
    market = pm.Market(SWAP | {"Cy": ["North"]}, pm.Side(["North", "South", "East"], capacity={"North": 2}))
    assert pm.solve(market).to_dict("right").keys() == {"North", "South", "East"}
    assert pm.solve(market).rank_counts() == {1: 3}
    for left, right, fault in ((["a", "a"], ["x"], "more than once"), (["a"], None, "must name the places")):
        with pytest.raises(pm.InputError, match=fault):
            pm.Market(left, right)


def test_a_draw_is_fair():
    market = pm.Market(["a", "b", "c"], pm.Side(["x", "y"], capacity=3)).with_even("right")
    draws = Counter(frozenset(pm.solve(market.with_lottery(seed))) for seed in range(180))
    assert len(draws) == 6
    assert min(draws.values()) >= 15


def run(*words):
    result = CliRunner().invoke(cli, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize("flag", ["--right", "--right-quotas"])
@pytest.mark.parametrize("scripts", ["Script\ns1\ns2\ns3\n", "Script,Capacity\ns1,1\ns2,1\ns3,1\n"])
def test_two_tables_of_names_give_a_draw(tmp_path, scripts, flag):
    (left := tmp_path / "scripts.csv").write_text(scripts)
    (right := tmp_path / "markers.csv").write_text("Marker,Capacity\nAna,4\nBen,2\n")
    words = "--left", left, flag, right, "--even", "right", "--forbid", "s1", "Ana"
    pairs = json.loads(run("solve", *words, "--save-recipe", tmp_path / "draw.toml", "--json"))["pairs"]
    assert pairs == [["s1", "Ben"], ["s2", "Ana"], ["s3", "Ana"]]
    assert json.loads(run("solve", tmp_path / "draw.toml", "--json"))["pairs"] == pairs
    assert "A draw: Nobody ranks" in run("solve", *words)


def test_lists_in_one_column_are_no_draw(tmp_path):
    (tmp_path / "left.csv").write_text("Ana North South\nBen South North\n")
    (tmp_path / "right.csv").write_text("Place,Capacity\nNorth,1\nSouth,1\n")
    with pytest.raises(pm.InputError, match="one column"):
        pm.read_tables(tmp_path / "left.csv", right_quotas=tmp_path / "right.csv", separator=",")


def test_check_shows_one_exchange(tmp_path):
    pm.write(pm.Market(SWAP, None, ties="keep"), tmp_path / "market.json")
    (tmp_path / "given.csv").write_text("left,right\nAna,South\nBen,North\n")
    words = "check", tmp_path / "market.json", "--matching", tmp_path / "given.csv"
    said = run(*words)
    assert said.index("Ana moves from South") < said.index("Popular")
    assert json.loads(run(*words, "--json"))["could_gain"] == ["Ana", "Ben"]
