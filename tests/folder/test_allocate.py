"""`popmatch allocate`, and the results that it writes."""

import csv
import re
import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

import popmatch as pm
from popmatch.report._nouns import Noun, everyday

JARGON = re.compile(r"(?i)\b(market|dominant|pairing|(the|\() ?(left|right)|(left|right)[ _](side|rank))\b")


def sheets(path="work/allocation.xlsx"):
    return {sheet.title: list(sheet.values) for sheet in load_workbook(path)}


def letters(name):
    with open(f"work/{name}", encoding="utf-8-sig", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def pairs():
    return {row[0]: row[1] for row in sheets()["by student"][1:] if row[1]}


def test_the_workbook_is_in_the_users_words_and_holds_nothing_private(allocate):
    assert allocate().status == 0
    book = sheets()
    assert list(book) == ["by student", "by project", "by supervisor", "without a place", "summary"]
    assert book["by student"][0] == ("Student", "Project", "Choice", "Supervisor", "Student number", "E-mail")
    assert book["by student"][-1] == ("Émile", "Oven", "1st", "Dr Moss", "010", "emile@example.org")
    assert book["by project"][-1] == ("Oven", "Dr Moss", 1, 2, "Émile", "010", "emile@example.org")
    assert book["by supervisor"][-1][:3] == ("Dr Moss", "Oven", "Émile")
    assert {row[0] for row in book["without a place"][1:]} == {"Ana", "Ben", "Cy", "Émile"} - pairs().keys()
    assert all(sheet.print_title_rows for sheet in load_workbook("work/allocation.xlsx"))


def test_all_outputs_agree_and_have_no_jargon(allocate, run):
    done = allocate()
    summary = dict(sheets()["summary"])
    assert (summary["Students placed"], summary["Average choice"]) == ("3 of 4", "1.333")
    assert "Students placed: 3 of 4" in done.out
    assert "Average choice: 1.333" in done.out
    page = re.sub(
        r"(?s)<(script|style|svg).*?</\1>|<[^>]*>", " ", Path("work/report.html").read_text("utf-8")
    )
    assert "3 of 4" in page
    assert {name: row["place"] for name, row in letters("letters.csv").items() if row["place"]} == pairs()
    for text in (done.out, done.err, page, str(sheets()), str(letters("letters.csv"))):
        assert JARGON.findall(text) == []
    assert run("verify", "work/recipe.toml", "--certificate", "work/certificate.json").status == 0


def test_letters_name_the_lottery_and_follow_their_templates(allocate, run):
    allocate()
    (second,) = (row for row in letters("letters.csv").values() if row["place"] == "Loom")
    assert list(second)[:5] == ["name", "place", "choice", "reason", "address"]
    assert "by lottery" in second["reason"]
    assert "stronger" not in second["reason"]
    assert "You will be supervised by Dr Lee." in second["letter"]
    moss = letters("supervisor-letters.csv")["Dr Moss"]
    assert moss["address"] == "moss@example.org"
    assert "Oven (1 student):\n  Émile, 010, emile@example.org" in moss["letter"]

    Path("work/templates").mkdir()
    Path("work/templates/letter.txt").write_text("Hej {name} ({Student number}): {place}")
    allocate()
    assert letters("letters.csv")["Émile"]["letter"] == "Hej Émile (010): Oven"
    Path("work/templates/letter.txt").write_text("Hej {nam}")
    assert 'did you mean "name"' in allocate().err


def test_a_published_allocation_is_repaired_and_the_folder_can_move(allocate, run):
    allocate("--publish")
    first = pairs()
    (holder,) = (name for name in first if first[name] == "Kiln")
    assert "Since it was published" in allocate("--withdraw", holder).out
    changed = {name for name, place in pairs().items() if first.get(name) != place}
    assert letters("changed-letters.csv").keys() == changed != set()
    assert list(letters("changed-supervisor-letters.csv")) == ["Dr Lee"]
    assert sheets("work/published/1/allocation.xlsx")["by student"][1:] != sheets()["by student"][1:]

    second = pairs()
    assert f"Still withdrawn, as the folder's recipe.toml says: {holder}" in allocate().err
    assert pairs() == second
    shutil.move("work", "moved")
    Path("responses.csv").unlink()
    assert dict(run("solve", "moved/recipe.toml", "--json").json["pairs"]) == second
    assert run("allocate", "moved/recipe.toml", "-o", "moved", "--publish", "--promise", "same").status == 0
    market = pm.read("moved/recipe.toml")
    assert (dict(market.published), market.promise) == (second, "same")


def test_the_workbook_reads_back_as_a_published_allocation(allocate):
    allocate()
    market = pm.read("work/recipe.toml", published="work/allocation.xlsx", withdraw=["Émile"])
    assert dict(market.published) == pairs()

    book = load_workbook("work/allocation.xlsx")
    book.worksheets[0].insert_rows(1, 2)
    book.worksheets[0]["A1"] = "Spring allocation"
    book.create_sheet("Cover", 0)
    book.save("titled.xlsx")
    assert dict(pm.read("work/recipe.toml", published="titled.xlsx").published) == pairs()


@pytest.mark.parametrize("name", ["allocation.xlsx", "recipe.toml", "tables/responses.csv", "report.html"])
def test_it_overwrites_nothing_that_it_did_not_write(allocate, name):
    Path("work/tables").mkdir(parents=True)
    Path("work", name).write_text("mine")
    done = allocate()
    assert (done.status, "was not written by popmatch" in done.err) == (2, True)
    assert Path("work", name).read_text() == "mine"
    assert not Path("work/letters.csv").exists()


def test_a_result_that_was_edited_is_kept(allocate):
    allocate()
    Path("work/letters.csv").write_text("my notes")
    assert allocate("--withdraw", "Ana").status == 2
    assert Path("work/letters.csv").read_text() == "my notes"


@pytest.mark.parametrize(
    ("message", "told"),
    [
        ('"the left side" is not on the right side', '"the left side" is not among the projects'),
        ("left.csv (right quotas): quotas", "left.csv (limits of the projects): quotas"),
        ("Withdrawn from the left: 1 name.", "Withdrawn from the students: 1 name."),
        (
            "Ana has left. Farmers market has the right size.",
            "Ana has left. Farmers market has the right size.",
        ),
    ],
)
def test_notes_are_reworded_but_names_are_not(message, told):
    assert everyday(message, Noun("student", "students"), Noun("project", "projects")) == told


def test_rules_outlast_a_newer_export_unless_their_owner_has_gone(allocate, run):
    Path("ranks.csv").write_text(
        "Project,Rank 1,Rank 2,Rank 3\nKiln,Ana,Ben,Cy\nLoom,Ben,Ana,\nOven,Émile,,\n", "utf-8"
    )
    rules = ["--withdraw", "Cy", "--lock", "Ana", "Loom", "--lock", "Émile", "Oven"]
    assert allocate("--right", "ranks.csv", *rules, "--publish").status == 0
    form = Path("responses.csv").read_text("utf-8")
    Path("responses.csv").write_text(re.sub("Cy,.*\n", "", form), "utf-8")
    assert allocate("--right", "ranks.csv").status == 0
    assert pairs() == {"Ana": "Loom", "Ben": "Kiln", "Émile": "Oven"}

    Path("responses.csv").write_text(re.sub("(Cy|Ana),.*\n", "", form), "utf-8")
    assert "Still locked: Émile with Oven." in allocate().err
    Path("responses (1).csv").write_text(form.replace("Cy", "Di").replace("Ana", "Eve"), "utf-8")
    assert run("allocate", "work/recipe.toml", "--left", "responses (1).csv", "-o", "work").status == 0
    assert letters("changed-letters.csv").keys() == {"Di", "Eve"}
    assert sorted(path.name for path in Path("work/tables").iterdir()) == [
        "projects.csv",
        "responses (1).csv",
    ]


def test_it_keeps_ties_and_searches_unless_it_is_told_otherwise(allocate):
    allocate()
    assert pm.Recipe.load("work/recipe.toml").run == {"best": "mean-rank"}
    assert "no search" in allocate("--ties", "lottery").err
    assert pm.read("work/recipe.toml").ties == "lottery"


def test_those_who_are_displaced_by_hand_or_are_on_no_ranking_are_told_the_true_cause(allocate):
    Path("ranks.csv").write_text("Project,Rank 1,Rank 2\nKiln,Ana,Ben\nLoom,Ben,Ana\nOven,Émile,\n", "utf-8")
    assert "None of their choices is open to Cy" in allocate("--right", "ranks.csv", "--publish").err
    allocate("--right", "ranks.csv", "--lock", "Ben", "Kiln")
    assert letters("changed-letters.csv")["Ana"]["reason"] == (
        "You no longer have Kiln, because the seat was needed for someone whom the organisers placed by "
        "hand. You have Loom, your 2nd choice."
    )
