"""What release 0e35a48 wrote still opens, and what was written against any release still works."""

import json

import numpy as np
import pytest
from release import observe
from release.observe import WRITTEN

import popmatch as pm

TABLES = ["json", "csv", "tsv", "xlsx"]
#: Classes that only popmatch itself makes, whose constructors take private arrays.
NOT_FOR_USERS = ("popmatch.PopularEdges", "popmatch.exhaustive.Search", "popmatch.Reading")
RELEASES = ["0e35a48", "433d4af"]


def recorded(name, release="0e35a48"):
    return json.loads((observe.HERE / release / f"{name}.json").read_text())


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("extension", TABLES)
def test_markets_open_whole(extension):
    market = pm.read(WRITTEN / f"awkward.{extension}")
    assert market == observe.awkward_market()
    assert market.left.names == observe.awkward_market().left.names


@pytest.mark.parametrize("extension", TABLES)
def test_matchings_open_whole_and_verify(extension, run):
    market, path = observe.awkward_market(), WRITTEN / f"matching.{extension}"
    assert pm.read_matching(path, market) == pm.solve(market)
    proof = WRITTEN / "certificate.json"
    assert run("verify", WRITTEN / "awkward.json", "--certificate", proof, "--matching", path).status == 0


@pytest.mark.parametrize(
    ("market", "holder", "claim"),
    [
        ("awkward.json", "matching.json", "dominant"),
        ("crowded.txt", "crowded_certificate.json", "minimal"),
        ("crowded.txt", "crowded_witness.json", "dominant"),
        ("crowded.txt", "crowded_verdict.json", "dominant"),
    ],
)
def test_certificates_verify_wherever_they_are_held(market, holder, claim):
    certificate = pm.Certificate.load(WRITTEN / holder)
    assert certificate.claim == claim
    assert pm.verify(pm.read(WRITTEN / market), certificate)


def test_sectioned_text_opens_whole():
    assert pm.read(WRITTEN / "crowded.txt") == observe.crowded_market()


def test_files_of_a_market_with_integer_names():
    market, saved = observe.numbered_market(), pm.read(WRITTEN / "numbered.json")
    matching = pm.read_matching(WRITTEN / "numbered_matching.json", market)
    assert pm.verify(market, pm.Certificate.load(WRITTEN / "numbered_certificate.json"), matching)
    assert pm.read_matching(WRITTEN / "numbered_matching.json", saved).pairs == [("1", "20"), ("2", "10")]


def accepts(now, then):
    """Whether every call that fitted the parameters `then` fits those of `now`, and means the same."""

    def same(new, old):
        return new == old or (new.startswith(f"{old} ") and len(old.split()) == 2)

    positional = [[p for p in both if "POSITIONAL" in p.split()[1]] for both in (now, then)]
    names = {p.split()[0] for p in then}
    loosened = [*now, *(p.replace("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY") for p in now)]
    return (
        all(map(same, *positional))
        and all(any(same(new, old) for new in loosened) for old in then if "VAR_KEYWORD" not in old)
        and all(len(p.split()) > 2 or "VAR_" in p for p in now if p.split()[0] not in names)
    )


def test_the_comparison_of_signatures():
    a, b = "a POSITIONAL_OR_KEYWORD", "b POSITIONAL_OR_KEYWORD 1"
    assert accepts([f"{a} None", b, "c KEYWORD_ONLY 0"], [a, b])
    for broken in ([a], [b, a], [a, b + "0"], [a, "b KEYWORD_ONLY 1"], [a, b, "c KEYWORD_ONLY"]):
        assert not accepts(broken, [a, b])


@pytest.mark.parametrize("release", RELEASES)
def test_public_names_and_arguments_remain(release):
    now, then = observe.surface(), recorded("surface", release)
    assert sorted(then.keys() - now.keys()) == []
    assert {n: now[n] for n in then if n not in NOT_FOR_USERS and not accepts(now[n], then[n])} == {}


def test_reading_keywords_remain(folder):
    (folder / "m.json").write_text('{"left": {"a": ["x"]}, "right": {"x": ["a"]}}')
    each_side = {"unlisted": "last", "layout": "grid", "cells": "ranks", "rows": "left", "name": "A"}
    each_side |= {"columns": ["B"], "skip": 1, "sheet": "S", "quotas_sheet": "Q"}
    options = {f"{side}_{key}": value for side in ("left", "right") for key, value in each_side.items()}
    options |= {"cells": "scores", "ties": "listed", "seed": 1, "priority": "P", "priority_cells": "ranks"}
    options |= {"repeats": "last", "encoding": "utf-8", "separator": ";", "capacities": True}
    assert pm.read("m.json", **options).pair_count == 1


@pytest.mark.parametrize("release", RELEASES)
def test_flags_and_their_choices_remain(release):
    now, then = observe.flags(), recorded("flags", release)
    assert sorted(then.keys() - now.keys()) == []
    assert [flag for flag in then if now[flag] and set(then[flag]) - set(now[flag])] == []


@pytest.mark.parametrize("words", observe.COMMANDS)
def test_exit_status_and_json_keys_remain(words, folder):
    now, then = observe.outcome(words, folder), recorded("outcomes")[words]
    assert now["status"] == then["status"]
    assert sorted(set(then["keys"]) - set(now["keys"])) == []


@pytest.mark.parametrize(("names", "seed"), observe.DRAWS)
def test_a_seed_gives_the_same_lottery_and_matchings(names, seed, folder):
    assert observe.draws(names, seed, folder) == recorded("draws")[f"{names} {seed}"]


def test_a_seed_generates_the_same_market():
    then = recorded("draws")
    if np.__version__.split(".")[:2] != then["numpy"].split(".")[:2]:
        pytest.skip("generate() promises the same market only with the same version of NumPy")
    assert observe.generated() == then["generated"]
