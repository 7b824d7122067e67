"""Tables that could give a wrong market without a word: each is read rightly, stops, or warns."""

from pathlib import Path

import pytest

import popmatch as pm

LEFT = "Name,1st choice,2nd choice\nAna,Kiln,Loom\nBen,Loom,Kiln\nCai,Kiln,Loom\n"
ROOMS = "Room,Seats\n1,1\n2,1\n3,1\n12,1\n"


def told(market):
    return "\n".join(market.notes)


def test_numbers_with_a_space_between_them_do_not_fuse(tables):
    left = "Name,Ranking\nAna,3 1 2\nBen,12 1\nCai,1 2\n"
    market = tables(left, right_quotas=ROOMS, left_layout="ranking", left_split="spaces")
    assert market.left.preferences == {"Ana": ["3", "1", "2"], "Ben": ["12", "1"], "Cai": ["1", "2"]}
    with pytest.raises(pm.InputError, match='"1 2" is not on the right'):
        tables("Name,Choice 1\nAna,1 2\nBen,3\n", right_quotas=ROOMS)


def test_a_name_still_matches_despite_its_spaces(tables):
    quotas = "Room,Seats\nRoom 1,1\nRoom 12,1\n2,1\n204000,1\n"
    market = tables(
        "Name,Ranking\nAna,Room 1 2 204 000\n",
        right_quotas=quotas,
        left_layout="ranking",
        left_split="spaces",
    )
    assert market.left.preferences == {"Ana": ["Room 1", "2", "204000"]}


def test_a_cost_of_nothing_is_no_veto(tables):
    km = "Name,Kiln,Loom\nAna,0,41.3\nBen,12.3,230.8\nCai,88.1,7.4\n"
    with pytest.raises(pm.InputError, match="look like costs"):
        tables(LEFT, km, cells="ranks")
    assert tables(LEFT, km, cells="ranks", reading=1).right.preferences["Kiln"] == ["Ana", "Ben", "Cai"]


def test_two_places_with_one_header_are_never_merged(tables):
    with pytest.raises(pm.InputError, match='two columns are headed "Kiln"'):
        tables("Name,Kiln,Loom,Kiln\nAna,5,1,3\nBen,1,4,5\n", cells="scores", repeats="first")
    with pytest.raises(pm.InputError, match='"Kiln" is also in'):
        tables(LEFT, "Name,Kiln,Loom,Kiln\nAna,1,2,3\nBen,2,1,2\nCai,3,3,1\n", cells="ranks", repeats="first")


def test_braces_around_each_name_do_not_enclose_the_list(tables):
    left = "Name,Answer\nAna,{Kiln} {Loom}\nBen,{Loom} {Kiln}\n"
    assert len(tables(left, left_layout="ranking", left_split="spaces").right.names) == 2


def test_every_row_with_a_stray_quotation_mark_is_named(tables):
    with pytest.raises(pm.InputError) as caught:
        tables('Name,Choice 1,Choice 2\nAna,"The "Kiln"",Loom\n"Ben\nB",Loom,\nCai,Loom,"The "Kiln""\n')
    assert [(fault.row, fault.column) for fault in caught.value.faults] == [(2, "B"), (4, "C")]


@pytest.mark.parametrize("seats", [1, 3])
def test_a_limit_on_projects_is_one_on_students_only_with_single_seats(tables, seats):
    Path("staff.csv").write_text("Supervisor,Max projects\nLee,1\n")
    quotas = f"Project,Supervisor,Capacity\nKiln,Lee,{seats}\nLoom,Lee,1\n"
    if seats == 1:
        assert tables(LEFT, right_quotas=quotas, groups="staff.csv").groups["Lee"].capacity == 1
        return
    with pytest.raises(pm.InputError, match="would limit a supervisor's students"):
        tables(LEFT, right_quotas=quotas, groups="staff.csv")


@pytest.mark.parametrize("cell", ["Uma and Vic", "Uma/Vic", "Uma; Wes", '"Uma, Vic"'])
def test_two_supervisors_in_a_cell_are_not_a_third(tables, cell):
    with pytest.raises(pm.InputError, match="looks like two supervisors"):
        tables(LEFT, right_quotas=f"Project,Supervisor,Seats\nKiln,{cell},2\nLoom,Vic,1\n", group_capacity=1)


@pytest.mark.parametrize(
    ("header", "cell", "warning"),
    [
        ("Co-Supervisor", "Vic", "second supervisor"),
        ("Cosupervisor", "Vic", "second supervisor"),
        ("Advisor 2", "Vic", "second supervisor"),
        ("Max BA", "1", "one kind of applicant"),
        ("Min female", "1", "one kind of applicant"),
        ("Max Physics students", "1", "one kind of applicant"),
        ("Max hours", "9", "further limit"),
        ("Weight", "0.5", "added up"),
    ],
)
def test_a_column_for_a_rule_that_is_out_of_scope_warns(tables, run, header, cell, warning):
    left = "Name,Subject,1st choice\nAna,Physics,Kiln\nBen,Art,Loom\n"
    tables(left, right_quotas=f"Project,Seats,{header}\nKiln,2,{cell}\nLoom,1,{cell}\n")
    lines = run("convert", "--left", "left.csv", "--right-quotas", "right_quotas.csv").err.splitlines()
    assert lines[0].startswith(f'warning: right_quotas.csv: "{header}"')
    assert warning in lines[0]


def test_scores_that_look_like_utilities_warn(tables):
    points = "Name,Kiln,Loom,Forge\nAna,50,30,20\nBen,10,10,80\nCai,5,90,5\n"
    assert "added up" in told(tables(points, cells="scores"))
    assert "added up" in told(tables("Student,Project,Utility\nAna,Kiln,3\nAna,Loom,1\n"))
    assert "added up" not in told(tables(points.replace("80", "70"), cells="scores"))


def test_a_list_that_is_much_shorter_than_the_rest_warns(tables):
    left = "Name,Choice 1,Choice 2,Choice 3\nAna,A,B,C\nBen,B,C,A\nCai,C,A,B\nDev,A,{},\n"
    assert "1 list is much shorter than the usual 3: Dev" in told(tables(left.format("")))
    assert "shorter" not in told(tables(left.format("B")))


def test_routine_notes_shrink_and_hide_nothing(tables, run):
    rows = "".join(f"Pupil {n},Kiln,Loom\n" for n in [*range(120), *range(40)])
    tables(f"Name,1st choice,2nd choice\n{rows}", repeats="last")
    given = "convert", "--left", "left.csv", "--repeats", "last"
    lines = run(*given).err.splitlines()
    assert "one seat each" in "".join(lines[:6])
    assert ["39 more notes" in line for line in lines if "kept the last" in line] == [True]
    assert run(*given, "--all").err.count("kept the last") == 40


def test_a_flag_given_twice_is_obeyed_or_refused(tables, run):
    tables("Form,Pupil,1st choice\n7a,Ana,Kiln\n7b,Ben,Loom\n")
    given = "convert", "--left", "left.csv", "--json"
    assert list(run(*given, "--left-name", "Form", "--left-name", "Pupil").json["left"]) == [
        "7a Ana",
        "7b Ben",
    ]
    assert "give it once" in run(*given, "--right-capacity", 1, "--right-capacity", 2).err
    assert "two ranks" in run(*given, "--word", "a=1", "--word", "a=2").err
    assert run(*given, "--repeats", "last", "--repeats", "last").status == 0
    assert "--seed is given 2 times, and the last counts" in run(*given, "--seed", 1, "--seed", 2).err


def test_a_table_of_quotas_does_not_hide_the_header_of_pairs(tables):
    pairs = "Paper,Reviewer,Score\nP1,Rae,0.9\nP1,Sol,0.5\nP2,Rae,0.7\nP2,Sol,0.8\n"
    market = tables(
        pairs,
        pairs,
        left_quotas="Paper,Reviewers needed\nP1,2\nP2,1\n",
        left_capacity_column="Reviewers needed",
    )
    assert market.left.capacity == {"P1": 2, "P2": 1}


def test_an_allocation_in_json_can_be_locked(tables):
    pm.write(pm.solve(tables(LEFT)), "published.json")
    assert len(tables(LEFT + "Dev,Kiln,\n", locked="published.json").locked) == 2
    Path("other.json").write_text('{"left": {}}')
    with pytest.raises(pm.InputError, match="only if it is an allocation"):
        tables(LEFT, locked="other.json")
