import csv
import json
import subprocess
import sys
from dataclasses import replace

import pytest
from markets import two_by_two

import popmatch as pm
from popmatch._api.matching import matching_of, solution_of
from popmatch._cli import cli, results


@pytest.fixture
def small(tmp_path, monkeypatch):
    """A scratch folder as the working directory, with a market and two matchings in it."""
    monkeypatch.chdir(tmp_path)
    pm.write(two_by_two(), "market.json")
    (tmp_path / "ben.csv").write_text("left,right\nBen,North\n")
    (tmp_path / "ana.csv").write_text("Ana,North,1\n")
    return "market.json"


@pytest.mark.parametrize("command", cli.list_commands(None))
def test_help(run, command):
    assert command in run("--help").out
    assert f"{command} [OPTIONS]" in run(command, "--help").out


def test_the_summary(run, example):
    assert run("solve", example).out.splitlines()[:6] == [
        "Dominant matching: 8 of 9 on the left placed (a stable matching places 6).",
        "They got: 1st choice 5, 2nd choice 3.",
        "Left out: Chloe.",
        "Minimums: all met.",
        "Verified: no feasible matching wins a vote against it.",
        "Pairing: seats.",
    ]


def test_a_critical_student_changes_the_example(example):
    market = pm.read(example)
    without = pm.Market(market.left.preferences, market.right)
    assert "Dev" in pm.solve(without).unplaced()
    assert pm.solve(market).partners("Dev") == ["Genomics"]


def test_solve_writes_what_check_and_verify_accept(run, small):
    assert run("solve", small, "-o", "out.csv", "--certificate", "proof.json").status == 0
    with open("out.csv", encoding="utf-8-sig") as file:
        assert [row[:2] for row in csv.reader(file)][1:] == [["Ana", "South"], ["Ben", "North"]]
    assert run("check", small, "--matching", "out.csv").status == 0
    assert run("verify", small, "--certificate", "proof.json", "--matching", "out.csv").status == 0
    other = run("verify", small, "--certificate", "proof.json", "--matching", "ana.csv", "--json")
    assert (other.status, other.json["valid"]) == (1, False)
    run("solve", small, "-o", "out.json")
    assert "is dominant" in run("verify", small, "--certificate", "out.json", "--matching", "out.json").out


@pytest.mark.parametrize("goal", ["dominant", "stable"])
def test_a_wrong_matching_is_never_written(run, small, tmp_path, monkeypatch, goal):
    def wrong(market, _):
        solution = solution_of(pm.solve(market, goal))
        slots = solution.slots[:1] + 1 if goal == "stable" else solution.slots - [1, 0]
        return matching_of(replace(solution, slots=slots))

    monkeypatch.setattr(results, "solved", wrong)
    result = run("solve", small, "--goal", goal, "-o", "out.csv")
    assert (result.status, result.out) == (2, "")
    assert "fails the check" in result.err
    assert not (tmp_path / "out.csv").exists()


@pytest.mark.parametrize("command", [["solve"], ["edges"], ["edge", "--pair", "Ana", "North"]])
def test_a_missed_minimum_warns_once_and_fails_only_if_strict(run, tmp_path, command):
    path = tmp_path / "crowded.json"
    pm.write(
        pm.Market(pm.Side({"Ana": ["North"], "Ben": ["North"]}, minimum=1), {"North": ["Ana", "Ben"]}), path
    )
    result = run(*command, path, "--json")
    assert (result.status, result.err.count("warning:")) == (0, 1)
    assert "Ana and Ben (left) need 2 seats" in result.err
    assert run(*command, path, "--json", "--strict").status == 1


def test_edges(run, small):
    assert run("edges", small, "--critical-left", "Ben", "--json").json["edges"] == [
        {"left": left, "right": right, "minimal": True, "dominant": True, "certain": True}
        for left, right in [("Ana", "South"), ("Ben", "North")]
    ]
    assert "3 of 3 acceptable pairs" in run("edges", small, "-o", "edges.csv").out
    with open("edges.csv", encoding="utf-8-sig") as file:
        assert [row[:2] for row in csv.reader(file)][:2] == [["left", "right"], ["Ana", "North"]]


def test_lotteries_say_that_they_are_a_sample(run, tmp_path):
    path = tmp_path / "tied.json"
    path.write_text(json.dumps({"left": {"a": ["x"], "b": ["x"]}, "right": {"x": [["a", "b"]]}}))
    result = run("edges", path, "--lotteries", 8, "--json")
    assert sum(edge["share"] for edge in result.json["edges"]) == 1
    assert not any(edge["certain"] for edge in result.json["edges"])
    assert "not popularity with ties" in result.err
    assert "Over 8 lotteries (seeds 0 to 7)" in run("edges", path, "--lotteries", 8).out


def test_edge(run, small):
    yes = run("edge", small, "--pair", "ana", "South", "--json")
    assert (yes.status, yes.json["popular"], yes.json["witness"]) == (
        0,
        True,
        [["Ana", "South"], ["Ben", "North"]],
    )
    no = run("edge", small, "--pair", "Ana", "North", "--critical-left", "all", "--json")
    assert (no.status, no.json["popular"], no.json["witness"], no.json["cause"]) == (
        1,
        False,
        None,
        "minimums",
    )
    assert run("edge", small, "--pair", "Cy", "North").status == 2


def test_check_and_compare(run, small):
    verdict = run("check", small, "--matching", "ben.csv", "--json")
    assert (verdict.status, verdict.json["challenger"], verdict.json["margin"]) == (
        1,
        [["Ana", "South"], ["Ben", "North"]],
        2,
    )
    assert "Ana gains a seat at South" in run("check", small, "--matching", "ben.csv", "-o", "better.csv").out
    election = run("compare", small, "--challenger", "ana.csv", "--incumbent", "ben.csv")
    assert (
        run("compare", small, "--challenger", "better.csv", "--incumbent", "ben.csv", "--json").json["margin"]
        == 2
    )
    assert election.out.splitlines() == [
        "The challenger wins by 1 vote: 2 for the challenger, 1 for the incumbent.",
        "For the challenger, on the left: Ana.",
        "For the challenger, on the right: North.",
        "For the incumbent, on the left: Ben.",
    ]


def test_explain(run, small):
    assert "Ana has South, their 2nd choice." in run("explain", small, "--name", "Ana").out
    assert run("explain", small, "--name", "North", "--matching", "ana.csv", "--json").json["partners"] == [
        "Ana"
    ]
    assert 'did you mean "North"' in run("explain", small, "--name", "Nort").err
    assert 'did you mean "Ben"' in run("explain", small, "--name", "Bne").err


def test_output_about_capacities_names_the_pairing(run, small, example):
    run("solve", example, "-o", "m.csv", "--certificate", "c.json")
    for command in (
        ["solve"],
        ["edges"],
        ["edge", "--pair", "Dev", "Genomics"],
        ["check", "--matching", "m.csv"],
        ["compare", "--challenger", "m.csv", "--incumbent", "m.csv"],
        ["explain", "--name", "Dev"],
        ["verify", "--certificate", "c.json"],
    ):
        assert "pairing: seats" in run(*command, example).out.lower()
        assert run(*command, example, "--json").json["pairing"] == "seats"


def test_generate(run, small):
    shape = ["--left", 12, "--right", 4, "--capacity", 3, "--critical", 0.5, "--planted", "--seed", 2]
    run("generate", *shape, "-o", "random.txt")
    assert pm.read("random.txt") == pm.generate(12, 4, capacity=3, critical=0.5, planted=True, seed=2)
    assert run("generate", *shape, "--json").json == run("convert", "random.txt", "--json").json


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        (["solve", "absent.json"], "absent.json"),
        (["solve", "market.json", "-o", "market.json"], "input"),
        (["solve", "market.json", "-o", "out.pdf"], ".csv"),
        (["solve", "market.json", "-o", "x.json", "--certificate", "x.json"], "both"),
        (["solve", "market.json", "--goal", "stable", "--certificate", "x.json"], "no certificate"),
        (["check", "market.json", "--matching", "ben.csv", "-o", "ben.csv"], "input"),
        (["verify", "market.json", "--certificate", "market.json"], "not a certificate"),
    ],
)
def test_bad_usage(run, small, arguments, fault):
    result = run(*arguments)
    assert (result.status, result.out) == (2, "")
    assert fault in result.err


def test_names_cannot_steer_the_terminal(run, small, tmp_path):
    name = "a\x1b[2J\x9b\nb\x7f"
    pm.write(pm.Market(pm.Side({name: ["x"], "z": ["x"]}, minimum=1), {"x": [name, "z"]}), "odd.json")
    (tmp_path / "z.csv").write_text("left,right\nz,x\n")
    for command in (["solve"], ["edges"], ["explain", "--name", "x"], ["check", "--matching", "z.csv"]):
        for result in (run(*command, "odd.json"), run(*command, "odd.json", "--json")):
            assert all(
                line.isprintable() and not line.startswith("b")
                for line in (result.out + result.err).split("\n")
            )
            assert "[2J" in result.out


def test_solving_text_imports_no_heavy_library(small):
    pm.write(two_by_two(critical=["Ben"]), "market.txt")
    command = [sys.executable, "-X", "importtime", "-m", "popmatch", "solve", "market.txt", "-o", "out.csv"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.split("|")[-1].strip() for line in log.splitlines()}
    assert "numpy" in imported
    assert not imported & {"scipy", "matplotlib", "pandas", "jinja2", "xlsxwriter", "python_calamine"}
