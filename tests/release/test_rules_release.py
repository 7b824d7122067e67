"""What release 433d4af wrote still opens, and its seeds give the same matchings under every rule."""

import csv
import io
import json

import pytest
from release import observe_rules
from release.observe_rules import RECORD, SAVED, SEEDS, WRITTEN

import popmatch as pm


def recorded(name):
    return json.loads((RECORD / f"{name}.json").read_text())


@pytest.mark.parametrize("name", SAVED)
def test_markets_matchings_and_certificates_of_version_2_open_whole(name, run):
    stem = WRITTEN / name.replace(" ", "_")
    market = pm.read(f"{stem}.json")
    assert market == observe_rules.markets(SEEDS[1])[name]
    matching = pm.read_matching(f"{stem}_matching.json", market)
    for holder in (f"{stem}_certificate.json", f"{stem}_matching.json"):
        assert pm.verify(market, pm.Certificate.load(holder), matching)
    again = run("solve", f"{stem}.json", *SAVED[name].split(), "--json").json
    assert set(map(tuple, again["pairs"])) == set(matching)


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_markets_saved_as_tables_open_whole(extension):
    assert pm.read(WRITTEN / f"ranks_first.{extension}") == observe_rules.markets(SEEDS[1])["ranks first"]


def test_a_recipe_gives_the_same_allocation():
    recipe = pm.Recipe.load(WRITTEN / "department.toml")
    matching = pm.solve(market := recipe.read(), **recipe.run)
    assert matching == pm.read_matching(WRITTEN / "department_matching.csv", market)
    assert pm.verify(market, pm.Certificate.load(WRITTEN / "department_certificate.json"), matching)


def test_the_downloads_of_the_app_open_and_come_out_again(tmp_path):
    market = pm.read(WRITTEN / "department.toml")
    matching = pm.read_matching(WRITTEN / "allocation.xlsx", market)
    assert pm.verify(market, pm.Certificate.load(WRITTEN / "certificate.json"), matching)

    again = observe_rules.downloads({"recipe.zip": (WRITTEN / "recipe.zip").read_bytes()})
    (tmp_path / "allocation.xlsx").write_bytes(again["allocation.xlsx"])
    assert pm.read_matching(tmp_path / "allocation.xlsx", market) == matching
    then, now = (
        list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
        for data in ((WRITTEN / "letters.csv").read_bytes(), again["letters.csv"])
    )
    assert list(now[0])[: len(then[0])] == list(then[0])
    for column in ("name", "place", "choice"):
        assert [row[column] for row in now] == [row[column] for row in then]


def test_recipe_fields_and_their_choices_remain():
    now = observe_rules.fields()
    assert [
        name for name, then in recorded("fields").items() if not set(then) <= set(now.get(name, ()))
    ] == []


@pytest.mark.parametrize("what", ["keywords", "routes"])
def test_reading_keywords_and_routes_remain(what):
    assert sorted(recorded(what).keys() - getattr(observe_rules, what)().keys()) == []


@pytest.mark.parametrize("words", observe_rules.COMMANDS)
def test_exit_status_and_json_keys_remain(words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    now, then = observe_rules.outcome(words, tmp_path), recorded("outcomes")[words]
    assert now["status"] == then["status"]
    assert sorted(set(then["keys"]) - set(now["keys"])) == []


@pytest.mark.parametrize("key", recorded("matchings"))
def test_a_seed_gives_the_same_matchings(key):
    name, _, seed = key.rpartition(" ")
    assert observe_rules.matchings(observe_rules.markets(int(seed))[name]) == recorded("matchings")[key]
