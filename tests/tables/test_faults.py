"""Faults are data: each has a code and its remedies, which each front end puts in its own words."""

import pickle
from pathlib import Path
from typing import get_args

import pytest

import popmatch as pm
from popmatch._app import wording
from popmatch._tables.faults import Code

TWICE = "Name,1st choice\nAna,Kiln\nAna,Loom\nBen,Kiln\n"


def fault_of(tables, left, **options):
    with pytest.raises(pm.InputError) as caught:
        tables(left, **options)
    return caught.value.faults[0]


def test_a_remedy_is_an_edit_that_mends_the_recipe(tables):
    fault = fault_of(tables, TWICE)
    assert (fault.code, fault.section, fault.row, fault.column) == ("repeated-name", "left", 3, "A")
    section, field, value = fault.remedies[0]
    market = pm.Recipe.guess({section: {"file": "left.csv", field: value}}).read()
    assert market.left.preferences["Ana"] == ["Loom"]


def test_each_front_end_has_its_own_words(tables, run):
    assert 'repeats="last"' in fault_of(tables, TWICE)
    assert "--repeats last" in run("convert", "--left", "left.csv").err
    (fault,) = pm.Recipe.guess({"left": {"file": "left.csv"}}).inspect().faults
    assert 'repeats = "last" in [left]' in fault
    assert "“Keep the last”" in wording.plain(fault)


@pytest.mark.parametrize("name", ["--repeats last", "`cut` in [left]", "{} did you mean"])
def test_a_name_that_looks_like_a_setting_stays_as_it_is(tables, name):
    fault = fault_of(tables, TWICE.replace("Ana", name))
    assert f'"{name}" is also in' in fault
    assert f'"{name}" is also in' in wording.plain(fault)
    assert {remedy.field for remedy in fault.remedies} <= {"repeats", "name"}


def test_a_fault_survives_pickling(tables):
    fault = fault_of(tables, TWICE)
    again = pickle.loads(pickle.dumps(pm.InputError([fault]))).faults[0]
    assert (again, again.code, again.remedies) == (fault, fault.code, fault.remedies)


def test_a_table_of_numbers_that_names_no_applicant_ranks_nobody(tables):
    fault = fault_of(tables, TWICE, right="Project,Hours,Rooms\nKiln,2,1\nLoom,1,3\n", repeats="last")
    assert (fault.code, fault.remedies) == ("ranks-nobody", [pm.Remedy("right_quotas", "file")])


def test_the_manual_has_each_code():
    manual = Path(__file__).parents[2] / "docs" / "formats.md"
    if not manual.exists():
        pytest.skip("the docs are absent")
    assert [code for code in get_args(Code) if f"`{code}`" not in manual.read_text(encoding="utf-8")] == []
