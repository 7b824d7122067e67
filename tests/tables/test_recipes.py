"""Recipes: saving one, reading by it, and what is wrong with one."""

import shutil
from pathlib import Path

import pytest

import popmatch as pm

LEFT = "Timestamp,Student,1st choice,2nd choice\n9:00,Ana,Kiln,Loom = Forge\n9:05,Ben,Kiln,\n"
QUOTAS = "Project,Capacity\nKiln,1\nLoom,2\nForge,\n"
TABLES = "--left", "left.csv", "--right-quotas", "quotas.csv"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "spring").mkdir()
    monkeypatch.chdir(tmp_path / "spring")
    Path("left.csv").write_text(LEFT)
    Path("quotas.csv").write_text(QUOTAS)


def test_a_recipe_repeats_the_run_from_any_folder_and_flags_override_it(run, tmp_path):
    choices = "--critical-left", "Ben", "--seed", "5", "--goal", "minimal", "--best", "first-choices"
    first = run("solve", *TABLES, *choices, "--save-recipe", "r.toml", "--json").json
    moved = shutil.copytree(".", tmp_path / "moved") / "r.toml"
    Path("left.csv").unlink()
    assert run("solve", moved, "--json").json == first
    assert (first["goal"], first["seed"]) == ("minimal", 5)
    assert pm.read(moved).left.minimum["Ben"] == 1
    assert run("solve", moved, "--goal", "dominant", "--json").json["goal"] == "dominant"


def test_columns_are_found_by_header_and_one_that_has_gone_is_named(run):
    run("convert", *TABLES, "--save-recipe", "r.toml")
    before = pm.read("r.toml")
    Path("left.csv").write_text("2nd choice,New,1st choice,Student\nLoom = Forge,x,Kiln,Ana\n,y,Kiln,Ben\n")
    assert pm.read("r.toml") == before
    Path("left.csv").write_text(LEFT.replace("2nd choice", "Reserve"))
    with pytest.raises(pm.InputError, match='"2nd choice"'):
        pm.read("r.toml")


def test_a_draft_marks_its_question_and_reads_once_that_is_answered(run):
    Path("left.csv").write_text("Student,Kiln,Loom,Forge\nAna,1,2,\nBen,2,,1\n")
    assert run("convert", *TABLES, "--save-recipe", "r.toml").status == 2
    draft = Path("r.toml").read_text()
    assert "QUESTION" in draft
    with pytest.raises(pm.InputError, match="cells"):
        pm.read("r.toml")
    Path("r.toml").write_text(draft.replace('# cells = "ranks" or', "cells ="))
    assert pm.read("r.toml").left.preferences == {"Ana": ["Loom", "Kiln"], "Ben": ["Kiln", "Forge"]}


def test_a_draft_keeps_a_doubt_beside_a_question(run):
    Path("left.csv").write_text("Jeff,2,3,1\nGreta,2,1,3\nArmin,1,3,2\n")
    run("convert", "--left", "left.csv", "--save-recipe", "r.toml")
    with pytest.raises(pm.InputError, match="could be a header"):
        pm.read("r.toml", cells="ranks")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('[left]\nlayuot = "grid"', 'did you mean "layout"'),
        ("[rihgt]", 'did you mean "right"'),
        ("[left]\nseed = 1", r"a field of \[run\]"),
        ("[left]\nskip = -1", "a whole number from 0"),
        ("version = 2", "version 1, not 2"),
        ('[left]\nfile = "forms\\responses.csv"', "write / between its folders"),
        ("[left]\nfile = left.csv", "not valid TOML"),
        pytest.param("[run]\nseed = " + "9" * 5000, "too long", id="long"),
        pytest.param("[left]\nskip = 0x" + "f" * 5000, "too long", id="hexadecimal"),
    ],
)
def test_a_faulty_recipe(text, fault):
    Path("r.toml").write_text(text)
    with pytest.raises(pm.InputError, match=fault):
        pm.read("r.toml")


def test_the_preview_is_in_the_users_words(run):
    shown = run("convert", *TABLES, "--preview").out
    assert "Ana: Kiln > Loom = Forge" in shown
    assert "Students: 2; projects: 3; seats: 4" in shown
    assert 'A "Timestamp" not used' in " ".join(shown.split())


def test_one_capacity_for_the_blanks_or_no_limit():
    def seats(capacity):
        return dict(
            pm.read_tables("left.csv", right_quotas="quotas.csv", right_capacity=capacity).right.capacity
        )

    assert seats(7) == {"Kiln": 1, "Loom": 2, "Forge": 7}
    assert seats("unlimited")["Forge"] >= 2
