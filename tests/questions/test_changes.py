"""Changing a published allocation."""

import csv
import json
import random
from pathlib import Path

import pytest
from elections import MARKETS, repair_is_optimal, small
from markets import changed_market, ring

import popmatch as pm

LISTS = {"Ana": ["Kiln", "Loom"], "Ben": ["Kiln", "Loom"], "Cy": ["Loom", "Forge"]}
ORDERS = {"Kiln": ["Ana", "Ben"], "Loom": ["Ana", "Ben", "Cy"], "Forge": ["Cy"]}
TOLD = [("Ana", "Kiln"), ("Ben", "Loom"), ("Cy", "Forge")]


def market_of(lists=LISTS, orders=ORDERS, capacity=1, minimum=0, critical=(), **rules):
    orders = {place: [a for a in order if a in lists] for place, order in orders.items()}
    market = pm.Market(pm.Side(lists, critical=critical), pm.Side(orders, capacity, minimum))
    return market.with_rules(**rules)


def repaired(market, promise="no-worse", told=TOLD, **options):
    matching = pm.solve(market.with_published(told, promise), **options)
    assert pm.verify(matching.market, matching.certificate, matching)
    return matching, pm.changes(told, matching)


@pytest.mark.slow
def test_repairs_meet_their_goal_and_promise_with_the_fewest_moves():
    """Other markets than those whose every answer is tested."""
    markets = small(lambda seed: changed_market(10**6 + seed), MARKETS)
    optimal = sum(repair_is_optimal(market, found, seed) for seed, market, found, _ in markets)
    print(optimal, "of", MARKETS)
    assert optimal >= 0.98 * MARKETS


@pytest.mark.parametrize("seed", range(40))
def test_an_unchanged_market_moves_nobody(seed):
    market, rng = changed_market(seed, "nothing").with_published(None), random.Random(seed)
    options = {"goal": rng.choice(["dominant", "minimal", "stable"]), "best": rng.choice([None, "mean-rank"])}
    first = pm.solve(market.with_ties(rng.choice(["keep", "lottery"])), **options)
    for promise in ("no-worse", "same", "none"):
        changes = pm.changes(first, pm.solve(market.with_published(first, promise), **options))
        assert (changes.moved, changes.broken) == ([], [])


def test_a_long_ring_moves_nobody():
    market = ring(600)
    for side in ("left", "right"):
        first = pm.solve(market, propose=side)
        assert pm.solve(market.with_published(first, "none")) == first


def test_a_freed_seat_is_passed_on_only_if_the_promise_allows():
    rest = market_of({name: LISTS[name] for name in ("Ben", "Cy")})
    _, changes = repaired(rest)
    assert (changes.left, changes.up, changes.moved, changes.broken) == (
        ["Ana"],
        ["Ben", "Cy"],
        ["Ben", "Cy"],
        [],
    )
    assert changes.moves[0].reason == (
        "Ben moved from Loom to Kiln, a higher choice. Loom now takes Cy. Ana, who had Kiln, has left."
    )
    assert repaired(rest, "same")[0].pairs == TOLD[1:]


def test_a_critical_latecomer_evicts_nobody_and_the_cost_is_told():
    market = market_of(LISTS | {"Di": ["Forge"]}, ORDERS | {"Forge": ["Di", "Cy"]}, critical=["Di"])
    with pytest.warns(pm.ShortfallWarning, match="Di .left. is 1 seat short in the best matchings that keep"):
        matching, changes = repaired(market)
    assert (matching.pairs, matching.shortfall) == (TOLD, 1)
    assert (changes.cost.shortfall, changes.cost.placed) == (0, 3)
    assert changes.cost.worse_off == repaired(market, "none")[1].lost != []
    assert 'With the promise "none", it would meet the minimums' in str(changes)


def test_promises_are_broken_only_where_seats_were_lost():
    lists = {"Ana": ["Kiln", "Loom"], "Ben": ["Kiln", "Loom"], "Cy": ["Loom"]}
    told = [("Ana", "Kiln"), ("Ben", "Kiln"), ("Cy", "Loom")]
    orders = {"Kiln": ["Ana", "Ben"], "Loom": ["Ben", "Ana", "Cy"]}
    for goal in ("dominant", "minimal", "stable"):
        matching, changes = repaired(market_of(lists, orders), told=told, goal=goal)
        assert ("Cy", "Loom") in matching
        assert [(x.name, x.place, x.cause) for x in changes.broken] == [("Ben", "Kiln", "seats")]


@pytest.mark.parametrize(
    ("rules", "broken"),
    [
        ({"cancelled": ["Kiln"]}, [("Ana", "cancelled")]),
        ({"forbidden": [("Ana", "Kiln")]}, [("Ana", "forbidden")]),
        ({"locked": [("Ben", "Kiln")]}, [("Ana", "locked")]),
        ({"groups": {"Lee": pm.Group(["Kiln"], 0)}}, [("Ana", "seats")]),
        ({"lists": LISTS | {"Ana": []}}, [("Ana", "unlisted")]),
        (
            {
                "lists": {"Ana": [], "Ben": ["Loom"], "Cy": ["Forge"]},
                "orders": dict(list(ORDERS.items())[1:]),
            },
            [("Ana", "gone")],
        ),
    ],
)
def test_each_broken_promise_has_its_cause(rules, broken):
    assert [(x.name, x.cause) for x in repaired(market_of(**rules))[1].broken] == broken


def test_a_place_that_was_announced_stays_open():
    lists = {"Ben": ["Kiln", "Loom"], "Cy": ["Loom"]}
    market = market_of(lists, {"Kiln": ["Ben"], "Loom": ["Ben", "Cy"]}, 2, {"Kiln": 2}, may_close=["Kiln"])
    told = [("Ana", "Kiln"), ("Ben", "Kiln"), ("Cy", "Loom")]
    matching, changes = repaired(market, told=told)
    assert (matching.pairs, matching.missed("right"), changes.cost.worse_off) == (
        told[1:],
        {"Kiln": 1},
        ["Ben"],
    )
    assert repaired(market, "none", told)[0].figures().closed == ["Kiln"]


def test_a_seat_of_the_roster_is_promised_too():
    first = pm.solve(market_of({"Ana": ["Kiln"]}, {"Kiln": ["Ana"], "Loom": []}, roster=["Jon"]))
    later = market_of({"Ana": ["Kiln"], "Ben": ["Loom"]}, {"Kiln": ["Ana"], "Loom": ["Ben"]}, roster=["Jon"])
    matching, changes = repaired(later, told=first)
    assert (matching.roster_pairs, matching.unplaced(), changes.cost.worse_off) == (
        [("Jon", "Loom")],
        ["Ben"],
        ["Jon"],
    )
    verdict = pm.check(matching.market, [("Ana", "Kiln"), ("Ben", "Loom")])
    assert verdict.notes == ("It does not keep the promise to Jon.",)


def test_with_several_seats_no_seat_gets_worse():
    places = ["A", "B", "C", "D"]
    lists = pm.Side({"Ana": places, "Ben": ["A"]}, {"Ana": 2})
    market = pm.Market(lists, {place: ["Ben", "Ana"] if place == "A" else ["Ana"] for place in places})
    matching, changes = repaired(market, told=[("Ana", "A"), ("Ana", "D")])
    assert (matching.partners("Ana"), changes.up) == (["A", "B"], ["Ana"])


def test_the_certificate_is_for_these_published_pairs(tmp_path):
    matching, _ = repaired(market_of(cancelled=["Forge"]))
    pm.write(matching.market, tmp_path / "market.json")
    matching.certificate.save(tmp_path / "proof.json")
    saved, proof = pm.read(tmp_path / "market.json"), pm.Certificate.load(tmp_path / "proof.json")
    assert [json.loads(path.read_text())["version"] for path in tmp_path.iterdir()] == [3, 3]
    assert saved == matching.market
    assert pm.verify(saved.with_published(TOLD[::-1]), proof)
    for other in (
        saved.with_published(None),
        saved.with_published(TOLD, "same"),
        saved.with_published(TOLD[1:]),
    ):
        assert "differ" in pm.verify(other, proof).faults[0]
    with pytest.raises(pm.InputError, match="cannot hold"):
        pm.write(saved.with_published(TOLD), tmp_path / "market.csv")


def test_the_checker_objects_to_a_broken_promise():
    market = market_of({"Ana": ["Kiln"], "Ben": ["Kiln"]}, {"Kiln": ["Ana", "Ben"]})
    for promise in ("no-worse", "same"):
        published = market.with_published([("Ben", "Kiln")], promise)
        for goal in ("dominant", "stable"):
            terms = {"restrictions": pm.solve(published, goal).certificate.restrictions}
            forged = pm.Certificate(**vars(pm.solve(market.with_ties("keep"), goal).certificate) | terms)
            assert "promised" in pm.verify(published, forged).faults[0]


@pytest.mark.parametrize("given", ["Ana", [("Ana",)], [("Ana", ["Kiln"])], 3])
def test_what_is_no_list_of_pairs_is_refused(given):
    with pytest.raises(pm.InputError, match="pair"):
        market_of().with_published(given)


@pytest.fixture
def tables(tmp_path, monkeypatch, run):
    monkeypatch.chdir(tmp_path)
    Path("wishes.csv").write_text("Name,1st choice,2nd choice\nAna,Kiln,Loom\nBen,Kiln,Loom\nCy,Loom,Forge\n")
    Path("places.csv").write_text("Project,Seats,Minimum\nKiln,1,0\nLoom,1,0\nForge,1,1\n")
    Path("told.csv").write_text("Student,Project\nAna,Kiln\nBen,Loom\nCy,Forge\n")
    return "--left", "wishes.csv", "--right-quotas", "places.csv", "--published", "told.csv"


@pytest.mark.parametrize("extension", ["csv", "json", "xlsx"])
def test_our_own_files_can_be_published(tables, run, extension):
    assert run("solve", *tables, "-o", f"first.{extension}").status == 0
    result = run("solve", *tables[:-1], f"first.{extension}", "--withdraw", "Ana", "--json")
    assert (result.json["changes"]["left"], result.json["changes"]["up"]) == (["Ana"], ["Ben"])
    assert "match nobody" not in result.err


def test_those_who_are_no_longer_in_the_tables_can_be_withdrawn_and_cancelled(tables, run):
    Path("wishes.csv").write_text("Name,1st choice,2nd choice\nBen,Kiln,Loom\nCy,Forge,Loom\n")
    Path("places.csv").write_text("Project,Seats\nKiln,1\nLoom,1\n")
    result = run("solve", *tables, "--withdraw", "Ana", "--cancel", "Forge", "--save-recipe", "week.toml")
    assert "Moved down (1): Cy (Forge to Loom)" in result.out
    assert "The promise could not be kept to Cy: Forge was cancelled." in result.out
    assert "among the matchings that keep the promise" in result.out
    assert run("solve", "week.toml", "--json").json["ranks"] == [[1, 1], [2, 1]]
    assert "Forge was cancelled" in run("explain", "week.toml", "--name", "Cy").out

    pm.report.save_letters(pm.solve(pm.read("week.toml")), "letters.csv", changed_only=True)
    reasons = {
        row["name"]: row["reason"] for row in csv.DictReader(Path("letters.csv").read_text().splitlines())
    }
    assert reasons["Cy"].startswith("You no longer have Forge, which was cancelled. You have Loom, your 2nd")


def test_letters_can_go_to_only_those_whose_place_changed(tables):
    market = pm.read_tables("wishes.csv", right_quotas="places.csv", published="told.csv", withdraw=["Ana"])
    pm.report.save_letters(pm.solve(market), "letters.csv", changed_only=True)
    assert [row[:2] for row in csv.reader(Path("letters.csv").read_text().splitlines())][1:] == [
        ["Ben", "Kiln"]
    ]
    with pytest.raises(pm.InputError, match="published"):
        pm.report.save_letters(pm.solve(market.with_published(None)), "letters.csv", changed_only=True)


@pytest.mark.parametrize("spelling", ["Anna", "ana"])
def test_a_published_name_is_never_matched_to_a_similar_one(tables, run, spelling):
    Path("told.csv").write_text(f"Student,Project\n{spelling},Loom\nCy,Forge\n")
    result = run("solve", *tables, "--promise", "same", "--json")
    assert f'taken to have left: "{spelling}" (did you mean "Ana"?)' in result.err
    assert (result.json["changes"]["left"], result.json["changes"]["placed"]) == ([spelling], ["Ana", "Ben"])


def test_a_promise_needs_an_allocation_of_this_market(tables, run):
    assert "--promise needs --published" in run("solve", *tables[:-2], "--promise", "same").err
    Path("told.csv").write_text("Student,Project\nZed,Kiln\nYan,Loom\n")
    assert "none of its names" in run("solve", *tables).err


@pytest.mark.parametrize(
    ("pairs", "told"),
    [
        ("Ana,Kiln\nBen,Loom\nCy,Forge", "Nobody can gain unless someone else loses."),
        ("Ana,Loom\nBen,Kiln\nCy,Forge", "It does not keep the promise to Ana."),
    ],
)
def test_the_report_judges_an_allocation_made_by_hand(tables, run, pairs, told):
    Path("own.csv").write_text(f"Student,Project\n{pairs}\n")
    assert run("report", *tables, "--matching", "own.csv", "-o", "page.html").status == 0
    page = Path("page.html").read_text()
    assert told in page
    assert "Since it was published" in page
    assert "</span> Verified" not in page


def test_the_report_says_among_which_a_given_allocation_is_popular():
    page = pm.report.render(market_of().with_published(TOLD), matching=TOLD)
    assert "No matching among those that keep the promise wins a vote" in page


def test_the_report_shows_what_beats_an_allocation():
    page = pm.report.render(market_of(), matching=[("Ana", "Loom")])
    assert "Not popular" in page
    assert "The moves that beat it" in page


def test_a_place_that_left_the_table_gets_the_advice_to_cancel_it(tables, run):
    Path("places.csv").write_text("Project,Seats\nKiln,1\nLoom,1\n")
    assert "were cancelled, give --cancel Forge" in run("solve", *tables).err
    assert "--cancel" not in run("solve", *tables[:-2]).err


def test_someone_who_has_left_is_explained_as_such(tables, run):
    assert "has since left" in run("explain", *tables, "--withdraw", "Ana", "--name", "Ana").err


def test_a_published_pair_that_is_off_the_lists_gets_a_warning():
    told = [("Ana", "Forge"), ("Ben", "Kiln")]
    assert any("promise nothing: Ana at Forge." in note for note in market_of().with_published(told).notes)
    for rules in ({"locked": told[:1]}, {"forbidden": told[:1]}, {"cancelled": ["Forge"]}):
        assert not any("promise nothing" in note for note in market_of(**rules).with_published(told).notes)


def test_whoever_loses_a_place_comes_first_for_another_only_if_critical():
    lists = {"Ana": ["Kiln", "Loom"], "Ben": ["Loom"]}
    market = pm.Market(lists, None).with_rules(cancelled=["Kiln"])
    _, changes = repaired(market, told=[("Ana", "Kiln")])
    assert (changes.lost, changes.placed) == (["Ana"], ["Ben"])
    assert "no first claim" in str(changes)
    assert repaired(market.with_critical(left=["Ana"]), told=[("Ana", "Kiln")])[1].down == ["Ana"]


@pytest.mark.parametrize("text", ["", "Student,Project\n"])
def test_an_empty_published_file_gets_a_warning(tables, run, text):
    Path("told.csv").write_text(text)
    assert "warning: The published allocation has no pairs" in run("solve", *tables).err
