"""Popular edges with kept ties and groups, in markets where the budget matters."""

import csv
import random
import re
import subprocess
import sys

import pytest
from markets import UNCERTIFIED, lettered_groups
from matplotlib.figure import Figure

import popmatch as pm
from popmatch import report
from popmatch._engine.edges.survey import _Survey
from popmatch._questions.edges import Doubts

SETS = ("pairs", "minimal", "dominant", "certain", *Doubts._fields)


def department(size=30, *, groups=False, critical=False, order=None):
    """Strict students, and projects that rank them in three tiers. `order` shuffles the rows and the ties."""
    rng, places = random.Random(size), [f"p{b}" for b in range(size * 3 // 5)]
    left = {f"s{a}": sorted(places, key=lambda b: int(b[1:]) + size * rng.random())[:4] for a in range(size)}
    grades = {b: {a: rng.randrange(3) for a in left if b in left[a]} for b in places}
    right = {
        b: [[a for a in own if own[a] == grade] for grade in sorted({*own.values()})]
        for b, own in grades.items()
    }
    seats = {b: rng.randint(1, 3) for b in places}
    shared = {f"g{k}": pm.Group(places[k : k + 3], 4) for k in range(0, len(places), 3) if groups}
    if order:
        left, right, shared = (dict(order.sample(list(x.items()), len(x))) for x in (left, right, shared))
        right = {b: [order.sample(tie, len(tie)) for tie in ties] for b, ties in right.items()}
    return pm.Market(
        pm.Side(left, minimum=int(critical)), pm.Side(right, seats), ties="keep", groups=shared or None
    )


def every_pair(market):
    return {(a, b) for a, listed in market.left.preferences.items() for b in listed}


@pytest.fixture
def saved(tmp_path):
    pm.write(department(), tmp_path / "m.json")
    return tmp_path / "m.json"


@pytest.mark.parametrize(
    "rules", [{}, *(pytest.param({rule: True}, marks=pytest.mark.slow) for rule in ("groups", "critical"))]
)
def test_a_department_is_decided_and_agrees_with_every_lottery(rules):
    market = department(20, **rules)
    edges = pm.popular_edges(market)
    assert not edges.undecided
    assert not edges.partly_decided
    assert edges.pairs < every_pair(market)
    for pair in edges.pairs:
        witness = pm.popular_edge(market, *pair).witness
        assert pair in witness
        assert edges.certain <= set(witness)
        assert pm.check(market, witness)
    for seed in range(10):
        for goal in ("minimal", "dominant"):
            assert (
                edges.certain <= set(pm.solve(market.with_lottery(seed), goal)) <= set(getattr(edges, goal))
            )


def test_less_effort_leaves_pairs_undecided_and_changes_no_answer():
    market = department()
    full, undecided = pm.popular_edges(market), []
    for effort in (0, 0.001, 0.01):
        edges = pm.popular_edges(market, effort=effort)
        undecided.append(len(edges.undecided))
        assert edges.pairs == full.pairs - edges.undecided
        for mark in ("minimal", "dominant", "certain"):
            assert getattr(edges, mark) <= getattr(full, mark)
            assert getattr(full, mark) - getattr(edges, mark) <= edges.undecided | edges.partly_decided
    assert undecided[0] > undecided[1] > undecided[2]
    assert pm.popular_edges(market, effort=0).pairs == pm.popular_edges(market.with_lottery(0)).pairs


@pytest.mark.parametrize("groups", [False, True])
def test_a_search_that_is_cut_short_does_not_depend_on_the_order_of_the_rows(groups):
    markets = department(60, groups=groups), department(60, groups=groups, order=random.Random(1))
    first, second = (pm.popular_edges(market, effort=0.0015) for market in markets)
    assert first.undecided
    assert [set(getattr(first, name)) for name in SETS] == [set(getattr(second, name)) for name in SETS]


def test_one_pair_is_decided_whenever_all_are():
    market = department()
    edges = pm.popular_edges(market, effort=0.001)
    for pair in sorted(every_pair(market) - edges.undecided):
        answer = pm.popular_edge(market, *pair, effort=0.001)
        assert (answer.decided, answer.popular) == (True, pair in edges)


def test_undecided_is_not_a_no(run, saved):
    market = department()
    edges = pm.popular_edges(market, effort=0)
    assert (
        f"decided {120 - len(edges.undecided)} of 120 pairs, and left {len(edges.undecided)} that"
        in edges.note
    )
    pair = min(edges.undecided - pm.popular_edges(market).pairs)
    answer = pm.popular_edge(market, *pair, effort=0)
    assert (bool(answer), answer.decided, answer.cause, answer.witness) == (False, False, None, None)
    asked = "edge", saved, "--ties", "keep", "--pair", *pair
    short, usual = run(*asked, "--effort", "0"), run(*asked)
    assert (short.status, short.out.split(":")[0]) == (1, "Undecided")
    assert (usual.status, usual.out.split(":")[0]) == (1, "No")
    assert "however the ties are broken" in usual.out
    assert [run(*asked, "--effort", effort, "--json").json["decided"] for effort in (0, 1)] == [False, True]


def test_the_command_counts_and_lists_the_undecided(run, saved, tmp_path):
    edges, asked = (
        pm.popular_edges(department(), effort=0),
        ("edges", saved, "--ties", "keep", "--effort", "0"),
    )
    told = run(*asked)
    assert told.status == 0
    assert told.out.startswith(f"At least {len(edges)} of 120")
    assert f"Undecided: {len(edges.undecided)}." in told.out
    assert set(map(tuple, run(*asked, "--json").json["undecided"])) == edges.undecided
    run(*asked, "--undecided", "-o", tmp_path / "open.csv")
    rows = csv.DictReader((tmp_path / "open.csv").read_text("utf-8-sig").splitlines())
    assert {(row["left"], row["right"]) for row in rows} == edges.undecided
    assert run(*asked, "--undecided", "--lotteries", "2").status == 2


@pytest.mark.parametrize("lists", UNCERTIFIED)
def test_in_no_certified_matching_is_not_a_no(lists, monkeypatch):
    market = lettered_groups(*lists)
    assert ("c", "p") in pm.popular_edges(market)
    monkeypatch.setattr(_Survey, "_beyond_reach", lambda self, claim: self._pressing() & False)
    edges, answer = pm.popular_edges(market), pm.popular_edge(market, "c", "p")
    assert ("c", "p") in edges.uncertified
    assert edges.uncertified <= edges.undecided
    assert not answer.decided
    assert "with a certificate" in answer.reason


def test_lotteries_with_groups_count_the_undecided():
    shares = pm.lottery_shares(department(groups=True), 2, effort=0)
    assert shares.undecided
    assert all(share + shares.popular.get(pair, 0) <= 1 for pair, share in shares.undecided.items())


def test_the_plots_call_no_undecided_pair_never():
    for size, label, wrong in ((15, "Unknown", "Never"), (60, "Not fully known", "Never placed")):
        ax = report.plot_edges(pm.popular_edges(department(size), effort=0), Figure().add_subplot())
        texts = ax.get_legend().get_texts() if size == 15 else ax.get_yticklabels()
        assert label in [text.get_text() for text in texts]
        assert wrong not in [text.get_text() for text in texts]


@pytest.mark.slow
def test_the_page_says_how_much_was_decided(monkeypatch):
    def counts(market):
        listed = re.search(r'(?s)id="edge-counts">(.*?)</ul>', report.render(market, effort=0))[1]
        return {word: int(n) for n, word in re.findall(r"<b>(\d+) pairs?</b> \w+ (\w+)", listed)}

    edges = pm.popular_edges(department())
    assert counts(department())["never"] == 120 - len(edges)
    monkeypatch.setattr("popmatch._engine.edges.answers._FOR_A_GLANCE", 0)
    short = counts(department())
    assert (sum(short.values()), "never" in short) == (120, False)
    assert short["unknown"] >= 120 - len(edges)


def test_it_reports_progress_and_can_be_stopped():
    def stop(message):
        if re.fullmatch(r"\d+ pairs undecided: solving clauses", message):
            raise KeyboardInterrupt

    market = department()
    with pytest.raises(KeyboardInterrupt), pm.on_progress(stop):
        pm.popular_edges(market)
    assert pm.popular_edges(market) == pm.popular_edges(department())


@pytest.mark.parametrize("effort", [-1, "much", True])
def test_a_bad_effort_is_refused(effort):
    market = department()
    for ask in (pm.popular_edges, lambda *a, **k: pm.popular_edge(*a, "s0", "p0", **k)):
        with pytest.raises(pm.InputError, match="effort must be"):
            ask(market, effort=effort)


@pytest.mark.slow
def test_only_a_search_imports_the_sat_library(saved):
    def imports_it(*arguments):
        command = [sys.executable, "-X", "importtime", "-m", "popmatch", *arguments, str(saved)]
        return "pysat" in subprocess.run(command, capture_output=True, text=True, check=True).stderr

    assert imports_it("edges", "--ties", "keep")
    assert not imports_it("edges", "--ties", "lottery")
    assert not imports_it("solve", "--ties", "keep")
