import unicodedata

import pytest

import popmatch as pm

RIGHT = "North,Ana,Ben\nSouth,Ana\n"
LEFT = "Name,1st choice,2nd choice\nAna,North,South\nBen,North,\n"
LISTS = {"Ana": ["North", "South"], "Ben": ["North"]}


@pytest.mark.parametrize(
    ("left", "options"),
    [
        ("sep=|\nName|Choice 1|Choice 2\nAna|North|South\nBen|North|N/A\n", {}),
        ("Spring, 2026\nExported:,today\n\n,Name,Choice 2,Choice 1\n,Ana,South,North\n,Ben,,North\n", {}),
        ("# a comment\nAna,North,South\n-----\nBen,North\n\nMade by the faculty office\n", {}),
        ("Title\nAna,North,South\nBen,North\n", {"left_skip": 1}),
        ("Name,A,B\nAna,North,South\nBen,North\n", {}),
        ("Name,1,2\nAna,North,South\nBen,North\n", {}),
        (
            "Email,Name,First choice,Why is it your first choice?,"
            "Second choice\nx,Ana,North,fun,South\ny,Ben,North,,\n",
            {},
        ),
        ("Name,1st choice,2nd choice\nAna,North,South\nName,1st choice,2nd choice\nBen,North\n", {}),
        ('Name, 1st choice, 2nd choice\n"Ana" , " NORTH" ,south\nBen,North\n', {}),
        ('Name,Ranking\nAna,"North, South"\nBen,North\n', {}),
        ('Ranking,Name\n"1. North\n2. South",Ana\n1. North,Ben\n', {}),
        ("Ana,North;South\nBen,North\n", {"separator": ","}),
        ("Name,GPA,Ranking\nAna,3.5,North;South\nBen,3.5,North;\n", {}),
        ("Name,GPA,North,South\nAna,3.5,1,2\nBen,3.1,1,\n", {"cells": "ranks"}),
        ("North,South,Name\n1,2,Ana\n1,0,Ben\n", {"cells": "ranks"}),
        ("Name;North;South\nAna;90%;5,5%\nBen;1;NA\n", {"cells": "scores"}),
        (
            "Name,Age,North,South\nAna,20,1,2\nBen,21,1,\n",
            {"cells": "ranks", "left_columns": ["North", "South"]},
        ),
        ("project,student,score\nSouth,Ana,1\nNorth,ana ,7\nNorth,Ben,2\n", {}),
        ("student,project,student rank,project rank\nAna,North,1,2\nAna,South,2,1\nBen,North,1,1\n", {}),
        ("student,project,rank\nAna,North,9\nAna,South,2\nBen,North,1\n", {"cells": "scores"}),
        ("Ana,North,1\nAna,South,2\nBen,North,1\n", {"cells": "ranks"}),
        ("who,what,then\nAna,North,South\nBen,North\n", {"left_layout": "choices"}),
        (LEFT.replace("Ben,North,", "Ben,South,\nBen,North,"), {"repeats": "last"}),
        (LEFT.replace("Ben,North,", "Ben,North,north\nBen,South,"), {"repeats": "first"}),
    ],
)
def test_ways_to_write_the_same_lists(tables, left, options):
    assert tables(left, RIGHT, **options).left.preferences == LISTS


@pytest.mark.parametrize(
    ("left", "options", "fault"),
    [
        ("Name,North,South\nAna,1,2\nBen,1,\n", {}, 'cells="ranks" or cells="scores"'),
        ("Name,Rank them (5 = best) [North],Rank them (5 = best) [South]\nAna,5,4\nBen,5,\n", {}, "cells="),
        ("Name,North,South\nAna,0,1\nBen,0,\n", {"cells": "ranks"}, "every list has a rank 0"),
        ("Name,North,South\nAna,1,-1\nBen,1,\n", {"cells": "scores"}, 'row 2, column C: "-1" is negative'),
        ("Name,North,South\nAna,1,soon\nBen,1,2\n", {"cells": "ranks"}, '"soon" is not a rank'),
        ('Name,North,South\nAna,"1,200",900\nBen,1,\n', {"cells": "scores"}, "thousands mark"),
        ("Name,North,Sout\nAna,1,2\nBen,1,\n", {"cells": "ranks"}, 'did you mean "South"'),
        ("Name,North,South\nAna,1,2\nBen,1,\nTotal,2,2\n", {"cells": "ranks"}, "row of sums"),
        (LEFT + "Ben,South,\n", {}, 'row 4, column A: "Ben" is also in row 3.*repeats='),
        (
            LEFT.replace("Ben,North,", "Ben,North,north"),
            {},
            'row 3, column C: "Ben" lists "north" more than once',
        ),
        (LEFT + ",South,\n", {}, "row 4, column A: the name is missing"),
        (LEFT.replace("Ben,", 'Ben,"'), {}, "row 3, column B: a quotation mark is not closed"),
        ("Name,Choice 1,Choice 1\nAna,North,South\nBen,North,\n", {}, "two columns both give choice 1"),
        ("Spring choices\nAna,North,South\nBen,North\n", {}, "left_skip=1 to skip it, or give left_skip=0"),
        ("Name,1st choice\n", {}, "header, but no rows"),
        ("\n\n", {}, "it is empty"),
        (" ,\u200b\n", {}, "it is empty"),
        (LEFT, {"left_name": "Who"}, 'left_name= names "Who", but the columns are "Name"'),
        (LEFT, {"priority": "GPA"}, "places that do not rank"),
        (LEFT, {"cell": "ranks"}, 'did you mean "cells"'),
        (LEFT, {"cells": "rank"}, "must be one of"),
        (LEFT, {"encoding": "klingon"}, "not the name of a text encoding"),
    ],
)
def test_what_is_doubtful_is_refused(tables, left, options, fault):
    with pytest.raises(pm.InputError, match=fault):
        tables(left, RIGHT, **options)


def test_faults_of_all_tables_come_at_once(tables):
    with pytest.raises(pm.InputError) as caught:
        tables(
            LEFT.replace("South", "Suoth"),
            "North,Anna,Ben\nSouth,Ana\n",
            right_quotas="Project,Capacity\nNorth,two\nSouth,1\n",
        )
    assert sorted(caught.value.faults) == [
        'left.csv, row 2, column C: "Suoth" is not on the right side (did you mean "South"?): '
        'mend it, or give rename = { "Suoth" = "South" } in [right] of a recipe',
        'right.csv, row 1, column B: "Anna" is not on the left side (did you mean "Ana"?): '
        'mend it, or give rename = { "Anna" = "Ana" } in [left] of a recipe',
        'right_quotas.csv, row 2, column B: "Capacity" must be a '
        'whole number from 0, without a thousands mark, or "unlimited", not "two"',
    ]


def test_the_note_says_how_a_table_was_read(tables):
    market = tables("Title\nStudent,Mail,North,South\nAna,a,1,2\nBen,b,1,\n", RIGHT, cells="ranks")
    assert market.notes[0] == (
        'left.csv (left): a grid; names in "Student"; the rows are the left side; ranks, low is best; '
        '2 participants and 3 listings; skipped 1 row of titles or comments; did not use "Mail".'
    )


def test_loose_names_take_the_declared_spelling(tables):
    market = tables("Name,Choice 1\nZoë  Ahl,01\n7.0,1.0\n", unicodedata.normalize("NFD", "1,ZOË AHL,7\n"))
    assert market.right.preferences == {"1": ["Zoë Ahl", "7.0"]}


def test_names_that_differ_only_in_case_stay_apart(tables):
    market = tables("ab,North\nAB,North\n", "North,AB,ab\n")
    assert market.right.preferences == {"North": ["AB", "ab"]}
    assert any("look alike" in note for note in market.notes)
    with pytest.raises(pm.InputError, match='"Ab" could be any of "ab" and "AB"'):
        tables("ab,North\nAB,North\n", "North,Ab\n")


def test_a_name_in_two_columns_and_a_tie_in_one_cell(tables):
    market = tables(
        "First name,Last name,Choice 1\nAna,Lee,South = North\nAna,Roy,North\n",
        "North,Ana Roy,Ana Lee\nSouth,Ana Lee\n",
        ties="listed",
    )
    assert market.left.preferences == {"Ana Lee": ["South", "North"], "Ana Roy": ["North"]}
    assert "Broke 1 tie" in market.notes[-1]


def test_a_column_that_may_be_a_person_is_not_dropped(tables):
    grid = "Project,Ana,Mark\nNorth,1,2\nSouth,2,1\n"
    assert tables(grid, "North,Ana,Mark\nSouth,Mark,Ana\n", cells="ranks").left.names == ["Ana", "Mark"]
    with pytest.raises(pm.InputError, match='"Mark" could be a participant'):
        tables(grid, right_quotas="North,1\nSouth,1\n", cells="ranks")


def test_a_square_grid_with_shared_ids_needs_its_direction(tables):
    left, right = ",1,2\n1,1,2\n2,1,\n", ",1,2\n1,2,1\n2,1,\n"
    with pytest.raises(pm.InputError, match='left_rows="left" or left_rows="right"'):
        tables(left, right, cells="ranks")
    with pytest.raises(pm.InputError, match="right_rows="):
        tables(left, right, cells="ranks", left_rows="left")
    assert tables(left, right, cells="ranks", left_rows="left", right_rows="right").right.preferences[
        "1"
    ] == ["2", "1"]


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman", "cp850"])
def test_the_other_files_settle_a_code_page(tables, encoding):
    assert tables("Zoë,Café\nSøren,Café\n".encode(encoding), "Café,Søren,Zoë\n").left.names == [
        "Zoë",
        "Søren",
    ]


def test_a_code_page_can_be_given(tables):
    assert tables("Łukasz,North\n".encode("cp1250"), encoding="cp1250").left.names == ["Łukasz"]
    for name in ("klingon", "utf\0"):
        with pytest.raises(pm.InputError, match="not the name of a text encoding"):
            tables("Ana,North\n", encoding=name)
    assert any("encoding=" in note for note in tables("Łukasz,North\n".encode("cp1250")).notes)


@pytest.mark.parametrize(
    "quotas",
    [
        "Project,Max students,Min students\nNorth,2,1\nSouth,3,\n",
        "Seats;Critical;Name;Supervisor\n2,0;yes;north;X\n3;no;South;Y\n",
        "Title\n\nPlaces,Capacity,Lower quota\nSouth,3,0\nNorth,2.0,1\n",
    ],
)
def test_quota_tables(tables, quotas):
    right = tables(LEFT, RIGHT, right_quotas=quotas).right
    assert (right.capacity, right.minimum) == ({"North": 2, "South": 3}, {"North": 1, "South": 0})


def test_quotas_beside_the_preferences(tables):
    left = "Name,Must be placed,Choice 1,Choice 2,Group size\nAna,no,North,South,4\nBen,YES,North,,4\n"
    market = tables(left, "Project,Capacity,Rank 1,Rank 2\nNorth,2,Ana,Ben\nSouth,0,Ana,\n")
    assert (market.left.minimum, market.left.capacity) == ({"Ana": 0, "Ben": 1}, {"Ana": 1, "Ben": 1})
    assert market.right.capacity == {"North": 2, "South": 0}


@pytest.mark.parametrize(
    ("quotas", "fault"),
    [
        (
            "Project,Capacity,Minimum\nNorth,1,2\nSouth,1,\n",
            'row 2, column C: "North" has a minimum of 2, above',
        ),
        ("Project,Capacity\nNort,2\nSouth,1\n", 'did you mean "North"'),
        ("Project,Capacity\nNorth,2\nNorth,3\nSouth,1\n", "also in row 2"),
        ("Project,Capacity\nNorth,1.000\nSouth,1\n", "thousands mark"),
        ("Project,Critical\nNorth,maybe\n", "must be yes or no"),
        ("North,1,2\nSouth,0,1\n", "numbers in column B and column C"),
    ],
)
def test_bad_quotas(tables, quotas, fault):
    with pytest.raises(pm.InputError, match=fault):
        tables(LEFT, RIGHT, right_quotas=quotas)


def test_places_that_do_not_rank_share_one_lottery(tables):
    rows = [f"s{i},North,South\n" for i in range(30)]
    market = tables("".join(rows), "Project,Capacity\nNorth,5\nSouth,5\nEast,1\n")
    lists = market.right.preferences
    assert lists["North"] == lists["South"] != market.left.names
    assert (lists["East"], market.right.capacity["North"]) == ([], 5)
    assert tables("".join(reversed(rows))).right.preferences["North"] == lists["North"]


def test_a_priority_column(tables):
    left = "Name,GPA,Queue,Choice 1\nAna,3.1,2,North\nBen,3.9,3,North\nCy,3.1,1,North\n"
    assert tables(left, priority="GPA", ties="listed").right.preferences["North"] == ["Ben", "Ana", "Cy"]
    assert tables(left, priority="queue", priority_cells="ranks").right.preferences["North"] == [
        "Cy",
        "Ana",
        "Ben",
    ]
    apart = tables("Ana,North\nBen,North\n", left_quotas="Name,Score\nBen,9\nAna,2\n", priority="Score")
    assert apart.right.preferences["North"] == ["Ben", "Ana"]
    pairs = "Student,GPA,Project,Rank\nAna,2,North,1\nAna,2,South,2\nBen,4,North,1\n"
    assert tables(pairs, priority="GPA").right.preferences["North"] == ["Ben", "Ana"]
    with pytest.raises(pm.InputError, match="priority_cells="):
        tables(left, priority="Queue")
    with pytest.raises(pm.InputError, match='"Ben" has no "GPA"'):
        tables(left.replace("3.9", ""), priority="GPA")


def test_unlisted_partners_can_be_tied_last(tables):
    assert tables(LEFT, RIGHT, left_unlisted="last").left.preferences == LISTS
    both = tables(LEFT, RIGHT, left_unlisted="last", right_unlisted="last")
    assert (both.left.preferences["Ben"], both.right.preferences["South"]) == (
        ["North", "South"],
        ["Ana", "Ben"],
    )


@pytest.mark.parametrize(
    "names", ["Doe, Jo\nben\n", 'Name\n"Doe, Jo"\nBen\n', "Name;Critical\nDoe, Jo;x\nBen;y\nCy;\n"]
)
def test_critical_names_from_a_file(run, tmp_path, names):
    pm.write(pm.Market({"Doe, Jo": [], "Ben": [], "Cy": []}, {}), tmp_path / "m.json")
    (tmp_path / "names.csv").write_text(names)
    arguments = ["convert", tmp_path / "m.json", "--critical-left", tmp_path / "names.csv"]
    assert [entry.get("minimum", 0) for entry in run(*arguments, "--json").json["left"].values()] == [1, 1, 0]
    assert "is an input" in run(*arguments, "-o", tmp_path / "names.csv").err
