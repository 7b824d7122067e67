"""Tables with columns or rows that could be taken for something else."""

import pytest

import popmatch as pm

QUOTAS = "Project,Capacity\nNorth,2\nSouth,1\nWest,3\n"
RIGHT = "North,Ana,Ben,Cy\nSouth,Cy,Ana,Ben\nWest,Ben,Cy,Ana\n"
ROWS = "Ana,North,South,West\nBen,South,West,North\nCy,West,North,South\n"
LISTS = {row.split(",")[0]: row.split(",")[1:] for row in ROWS.split()}
OTHERS = pytest.mark.parametrize("others", [{}, {"right_quotas": QUOTAS}, {"right": RIGHT}], ids=str)


@OTHERS
@pytest.mark.parametrize(
    ("header", "kept"),
    [
        ("Name,Top choice,Second choice,Third choice", slice(3)),
        ("Name,Erstwahl,Zweitwahl,Drittwahl", slice(3)),
        ("Who,1st choice,2nd choice,Project you do NOT want", slice(2)),
        ("Name,1st choice,2nd choice,Allocated", slice(2)),
        ("Name,Previous project,Wish A,Wish B", slice(1, 3)),
        ("Name,3rd year: first choice,3rd year: second choice,3rd year: third choice", slice(3)),
    ],
)
def test_which_columns_are_choices(tables, others, header, kept):
    market = tables(f"{header}\n{ROWS}", **others)
    assert market.left.preferences == {name: listed[kept] for name, listed in LISTS.items()}


@OTHERS
@pytest.mark.parametrize(
    "titles",
    [
        ["Preferred project", "2nd choice", "3rd choice"],
        ["1st choice", "2nd choice", "Backup"],
        ["Favourite", "Alternative", "Least liked"],
        ["1st choice", "Alternative if it is not available", "Last choice"],
    ],
)
def test_a_choice_is_never_passed_over(tables, others, titles):
    left = f"Name,{','.join(titles)}\n{ROWS}"
    with pytest.raises(pm.InputError, match="give reading=1"):
        tables(left, **others)
    assert tables(left, reading=1, **others).left.preferences == LISTS
    assert tables(left, left_columns=titles, **others).left.preferences == LISTS


@pytest.mark.parametrize(
    "others",
    [
        {"right_quotas": QUOTAS},
        {"right_quotas": "No,Title,Capacity\n" + "".join(f"{i},{x},2\n" for i, x in enumerate("NSWABCD", 1))},
        {"right": "No,Title,Rank 1\n1,N,Ana\n2,S,Ana\n3,W,Ana\n"},
    ],
)
@pytest.mark.parametrize(
    "left",
    [
        "ID,Name,Choice 1\n1,Ana,N\n2,Ben,S\n3,Cy,W\n",
        "ID,Name,Ranking\n1,Ana,N;S\n2,Ben,S\n3,Cy,W\n",
        "ID,Name,Rank [N],Rank [S],Rank [W]\n1,Ana,1,2,\n2,Ben,,1,\n3,Cy,,,1\n",
    ],
)
def test_row_numbers_are_not_names(tables, left, others):
    short = {k: v.replace("North", "N").replace("South", "S").replace("West", "W") for k, v in others.items()}
    market = tables(left, **short)
    assert (list(market.left.names), list(market.right.names)[:3]) == (list(LISTS), list("NSW"))


def test_a_list_in_each_column(tables):
    right = "North,South,West\nAna,Cy,Ben\nBen,Ana,Cy\nCy,Ben,Ana\n"
    assert tables(ROWS, right) == tables(ROWS, RIGHT)
    assert tables(ROWS, f"Spring\n{right}", right_layout="columns", right_skip=1) == tables(ROWS, RIGHT)
    counted = "Rank,North,South,West\n1,Ana,Cy,Ben\n2,Ben,Ana,Cy\n3,Cy,Ben,Ana\n"
    assert tables(ROWS, counted) == tables(ROWS, RIGHT)
    left = "Ana,Ben,Cy\nNorth,South,West\nSouth,West,North\nWest,North,South\n"
    assert tables(left, right_quotas=QUOTAS).left.preferences == LISTS
    with pytest.raises(pm.InputError, match='row 3, column B: "Anna" is not on the left'):
        tables(ROWS, right.replace("Ben,Ana,Cy", "Ben,Anna,Cy"))


@pytest.mark.parametrize(
    ("title", "layout", "firsts"),
    [
        ("Which interest you? (tick all that apply)", None, {"North", "South"}),
        ("Choose any 3 (in no particular order)", None, {"North", "South"}),
        ("Select them in order of preference", None, {"North"}),
        ("Which interest you?", "ticked", {"North", "South"}),
        ("Which interest you?", "ranking", {"North"}),
    ],
)
def test_ticked_boxes_are_a_tie(tables, title, layout, firsts):
    left = f'Name,{title}\nAna,"North, South"\nBen,West\n'
    markets = (tables(left, right_quotas=QUOTAS, seed=seed, left_layout=layout) for seed in range(12))
    assert {market.left.preferences["Ana"][0] for market in markets} == firsts


@pytest.mark.parametrize(
    ("question", "first"),
    [
        ("3. Rank your top 2", "North"),
        ("Score them with 1 for your top pick", "North"),
        ("Score them", "South"),
        ("Rank them with 2 being your favourite", None),
        ("Rank them (2 = first choice)", None),
        ("Score them from 0 to 1 (1 = best)", None),
        ("Rank them (higher is better)", None),
    ],
)
def test_what_a_question_says_of_its_numbers(tables, question, first):
    left = f"Name,{question} [North],{question} [South]\nAna,1,2\n"
    if first is None:
        with pytest.raises(pm.InputError, match="cells="):
            tables(left, right_quotas=QUOTAS)
    else:
        assert tables(left, right_quotas=QUOTAS).left.preferences["Ana"][0] == first


@pytest.mark.parametrize("others", [{}, {"right_quotas": QUOTAS}], ids=str)
@pytest.mark.parametrize(
    "left",
    [
        "StartDate,Q1,Q2_1,Q2_2\nStart Date,Your name,Rank - North,Rank - South\n"
        '"{""ImportId"":""a""}",b,c,d\n'
        "9 May,Ana,2,1\n9 May,Ben,1,\n",
        "Respondent ID,Custom Data 1,What is your name?,Rank them,\n,,Open-Ended Response,North,South\n"
        "77,,Ana,2,1\n78,,Ben,1,\n",
        "Response,Full name,Q01_Rank->North,Q01_Rank->South\n300,Ana,2,1\n301,Ben,1,\n",
        "Name,Rank [North],Rank [South],Met? [North],Met? [South]\nAna,2,1,Yes,No\nBen,1,,No,No\n",
        "Student number,Name,Year,GPA,North,South\n77,Ana,3,3.9,2,1\n78,Ben,4,3.1,1,\n",
        "Student,Year,Project,Rank\nAna,3,North,2\nAna,3,South,1\nBen,2,North,1\n",
        "Parent's name,Child's name,Workshop 1,Workshop 2\nMs A,Ana,South,North\nMr B,Ben,North,\n",
    ],
)
def test_exports_with_more_in_them(tables, left, others):
    market = tables(left, cells="ranks", **others)
    assert market.left.preferences == {"Ana": ["South", "North"], "Ben": ["North"]}


@pytest.mark.parametrize("title", ["Min age", "Min year", "Minimum level", "Laptop required"])
def test_a_header_that_only_has_a_word_for_a_quota(tables, title):
    market = tables("Ana,North\n", right_quotas=f"Project,Max hours,{title},Places\nNorth,9,1,2\n")
    assert (market.right.capacity, market.right.minimum) == ({"North": 2}, {"North": 0})
    assert f'"{title}" is not read as a quota' in " ".join(market.notes)


def test_fractions_are_not_taken_for_ranks(tables):
    with pytest.raises(pm.InputError, match="cells="):
        tables("Name,Score (1 = best) [North],Score (1 = best) [South]\nAna,0.5,1\n", right_quotas=QUOTAS)


def test_a_scale_with_labels_must_be_told_its_direction(tables):
    left = "Name,Rank [North],Rank [South]\nAna,1 - Not keen,5 - Very keen\n"
    with pytest.raises(pm.InputError, match="cells="):
        tables(left, right_quotas=QUOTAS)
    assert tables(left, right_quotas=QUOTAS, cells="scores").left.preferences == {"Ana": ["South", "North"]}


@pytest.mark.parametrize(
    ("left", "options", "fault"),
    [
        ("Name,North,South\nCapacity,2,1\nAna,1,2\n", {}, "row 2, column A.*row of sums or quotas"),
        ("Name,North,South\nAna,1,2\nNumber of 1st choices,1,0\n", {}, "row of sums or quotas"),
        ("Student,Project,Priority\nAna,North,High\nAna,West,Low\n", {}, '"High" is not a rank: give its'),
        ('Name,Which interest you?\nAna,"North, West"\n', {}, 'left_layout="ranking" if they are'),
        ("Name,Choice 1\nAna,\nBen,\n", {}, "no preferences were found"),
        ("".join(f"s{i},p{i}\n" for i in range(12)), {}, "not understood.*a list in each row"),
        ("Name,Choice 1\nAna,No preference\n", {}, "empty the cell"),
        ("Name,GPA,Choice 1\nAna,,North\n", {"priority": "GPA"}, 'row 2, column B: "Ana" has no "GPA"'),
        (ROWS, {"right_quotas": "Project,Room\nNorth,101\nSouth,7\nWest,8\n"}, "columns headed capacity"),
        (ROWS, {"right_quotas": "Project,Score\nNorth,1\nSouth,7\nWest,8\n"}, "columns headed capacity"),
        (ROWS, {"right_quotas": "Project,Team size\nNorth,2-4\nSouth,1\nWest,1\n"}, 'not "2-4"'),
    ],
)
def test_the_fault_names_its_cause(tables, left, options, fault):
    with pytest.raises(pm.InputError, match=fault):
        tables(left, **{"cells": "ranks", "right_quotas": QUOTAS} | options)


def test_names_that_only_look_like_sums(tables):
    market = tables("Max,North\nMin,North\n", right_quotas="Project,Capacity\nNorth,1\nTotal Recall,1\n")
    assert [*market.left.names, *market.right.names] == ["Max", "Min", "North", "Total Recall"]
    assert tables("Ana,Total\n", "Total,Ana\n").pair_count == 1
    with pytest.raises(pm.InputError, match=r"(?s)left.csv, row 3.*sums.*right.csv, row 3.*sums"):
        tables(
            "Name,North\nAna,1\nTotal,1\n", "Project,Ana\nNorth,1\nTotal,1\n", cells="ranks", left_rows="left"
        )


@pytest.mark.parametrize("title", ["Number of students", "Students wanted", "Plätze", "Vacancies"])
def test_other_words_for_capacity(tables, title):
    quotas = f"Supervisor,Project,{title}\nDr A,North,2\nDr B,South,1\nDr C,West,3\n"
    assert tables(ROWS, right_quotas=quotas).right.capacity == {"North": 2, "South": 1, "West": 3}


def test_notes_on_what_may_be_a_slip(tables):
    left = "Timestamp,Email,Name,Choice 1\n9 May,a@x,Ana,North\n2 May,a@x,Ana,North\n3 May,A@x,Anna,North\n"
    notes = " ".join(tables(left, "Project,Intake,Rank 1\nNorth,2,Ana\n", repeats="last").notes)
    assert 'kept the last ("2 May", not "9 May")' in notes
    assert '"Ana" and "Anna" share an e-mail address' in notes
    assert 'each place has one seat. If "Intake" holds them' in notes


@pytest.mark.parametrize(
    "text",
    [
        "Student,Previous project,Allocated project\nAna,West,North\nBen,South,North\nCy,North,West\n",
        "Student,Previous project,Project\nAna,West,North\nBen,South,North\nCy,North,West\n",
        "Name,1st choice,Allocated\nAna,North,North\nBen,South,North\nCy,West,West\n",
        "Project,Student 1,Student 2\nNorth,Ana,Ben\nSouth,,\nWest,Cy,\n",
        "Project,Students\nNorth,Ana,Ben\nWest,Cy\n",
        'Project,Students\nNorth,"Ana, Ben"\nWest,Cy\n',
        "North,Ana,Ben\nWest,Cy\n",
        "North,South,West\nAna,,Cy\nBen,,\n",
        "Student,Assigned last year,Project\nAna,West,North\nBen,South,North\nCy,North,West\n",
    ],
)
def test_which_columns_hold_a_matching(tables, tmp_path, text):
    (tmp_path / "m.csv").write_text(text)
    matching = pm.read_matching("m.csv", tables(ROWS, RIGHT, right_quotas=QUOTAS))
    assert set(matching) == {("Ana", "North"), ("Ben", "North"), ("Cy", "West")}


@pytest.mark.parametrize(
    "text",
    [
        "1,1,2\n2,1,1\n3,2,1\n",
        "1,1,2\n2,1,1\n3,2,1\n# the end\n",
        "Student,Project,Rank\n1,1,2\n2,1,1\n3,2,1\n",
        "Student,1st choice,Allocated\n1,2,1\n2,1,1\n3,1,2\n",
        "Project,Student 1,Student 2\n1,1,2\n2,3,\n",
    ],
)
def test_which_columns_hold_a_matching_of_numbers(tmp_path, text):
    market = pm.Market(dict.fromkeys((1, 2, 3), (1, 2)), pm.Side(dict.fromkeys((1, 2), (1, 2, 3)), 2))
    (tmp_path / "m.csv").write_text(text)
    assert set(pm.read_matching(tmp_path / "m.csv", market)) == {(1, 1), (2, 1), (3, 2)}


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Student,Draft,Revised\nAna,North,West\n", '"Draft" and "Revised" could each hold the matching'),
        ("Student,Choice 1,Choice 2\nAna,North,West\n", "could each hold the matching"),
        ("Project,Student 1,Student 2\nNorth,Ana,Bem\nWest,Cy,\n", '"Bem" is not on the left'),
        ("Project,Student\nNorth,Ana\n,Ben\n", "row 3, column A: an empty cell here could mean"),
        ("North,Ana,Bem\nWest,Cy\n", '"Bem" is not on the left'),
    ],
)
def test_a_doubtful_matching_is_refused(tables, tmp_path, text, fault):
    (tmp_path / "m.csv").write_text(text)
    with pytest.raises(pm.InputError, match=fault):
        pm.read_matching("m.csv", tables(ROWS, RIGHT, right_quotas=QUOTAS))


def test_a_list_of_critical_names_with_another_column_of_yes_and_no(run, example, tmp_path):
    path = tmp_path / "critical.csv"
    path.write_text("Name,Final year\nAna,no\nBen,yes\n")
    assert '"Final year" could say who is critical' in run("convert", example, "--critical-left", path).err
    path.write_text("Name,Notes\nAna,\nBen,must be placed\n")
    assert '"Notes" could say who is critical' in run("convert", example, "--critical-left", path).err
    path.write_text("Name,Critical\nAna,no\nBen,yes\n")
    assert "1 name made critical" in run("convert", example, "--critical-left", path).err


def test_a_note_says_how_a_matching_was_read(run, example, tmp_path):
    path = tmp_path / "m.csv"
    path.write_text("Name,Previous project,Project\nAna,Water,Optics\n")
    assert 'left names in "Name"; right names in "Project"' in run("check", example, "--matching", path).err
    path.write_text("")
    assert "it has no pairs" in run("check", example, "--matching", path).err


def test_a_pair_given_the_wrong_way_round(run, example):
    assert "not on the left side, but on the right" in run("edge", example, "--pair", "Optics", "Ana").err


def test_namesakes_among_pairs_are_not_merged(tables):
    left = "member #,member name,paper,bid\n7,Jo Li,A,1\n7,Jo Li,B,2\n8,Jo Li,C,1\n9,Al Ng,A,1\n9,Al Ng,C,2\n"
    with pytest.raises(pm.InputError, match='rows for "Jo Li" differ in "member #"'):
        tables(left, cells="ranks")
    market = tables(left, cells="ranks", left_name="member #")
    assert market.left.preferences == {"7": ["A", "B"], "8": ["C"], "9": ["A", "C"]}
    numbered = "Entry no,Student,Project,Rank\n1,Ana,A,1\n2,Ana,B,2\n3,Ben,A,1\n"
    assert tables(numbered).left.preferences == {"Ana": ["A", "B"], "Ben": ["A"]}


def test_a_first_list_of_numbers_is_no_header(tables):
    left = "Jeff,2,3,1\nGreta,2,1,3\nArmin,1,3,2\n"
    for options in ({}, {"cells": "ranks"}):
        with pytest.raises(pm.InputError, match="first row could be a header"):
            tables(left, **options)
    assert tables(left, left_layout="lists").left.preferences["Jeff"] == ["2", "3", "1"]


def test_a_header_without_its_corner(tables, tmp_path):
    left = "North,South,West\nAna,1,2,3\nBen,3,1,2\nCy,2,3,1\n"
    assert tables(left, right_quotas=QUOTAS, cells="ranks").left.preferences == LISTS
    with pytest.raises(pm.InputError, match='header = "short"'):
        tables(left, cells="ranks")
    fields = {"file": "left.csv", "header": "short", "name": "A", "layout": "grid", "cells": "ranks"}
    assert pm.Recipe({"left": fields}, tmp_path).inspect().market.left.preferences == LISTS


def test_two_tables_in_one_are_pointed_out(tables):
    left = "Name,Morning 1,Morning 2,Evening 1,Evening 2\nAna,North,South,West,\nBen,West,North,South,\n"
    with pytest.raises(pm.InputError, match="each start a series"):
        tables(left, right_quotas=QUOTAS)
    assert any("each start a series" in note for note in tables(left, left_columns=["B:E"]).notes)
    assert any("after the gap" in note for note in tables(ROWS + "\n\nDi,West,North\n").notes)
    assert not any("after the gap" in note for note in tables(ROWS + "\nDi,West,North\n").notes)


def test_priorities_in_words(tables):
    left = "Name,Choice 1,Priority\nAna,North,low\nBen,North,high\nCy,North,medium\n"
    assert any('"Priority" is not applied' in note for note in tables(left).notes)
    words = {"high": 1, "medium": 2, "low": 3}
    market = tables(left, priority="Priority", priority_cells="ranks", words=words)
    assert market.right.preferences == {"North": ["Ben", "Cy", "Ana"]}


def test_a_column_of_scores_among_numbered_choices(tables):
    with pytest.raises(pm.InputError, match=r"most of column B names nobody.*priority"):
        tables("7,132,1,2\n8,321,2,1\n9,30,1,2\n", right_quotas="1,1\n2,2\n")


def test_a_code_may_hold_the_mark_that_splits(tmp_path):
    (tmp_path / "left.csv").write_text('Ana,"1,a,2,b"\nBen,"2,b"\n')
    (tmp_path / "places.csv").write_text("North\nSouth\n")
    fields = {
        "left": {"file": "left.csv", "layout": "ranking", "columns": "B", "split": ","},
        "right_quotas": {"file": "places.csv"},
    }
    fields = {section: x | {"header": False, "name": "A"} for section, x in fields.items()}
    recipe = pm.Recipe(fields | {"right": {"rename": {"1,a": "North", "2,b": "South"}}}, tmp_path)
    assert recipe.inspect().market.left.preferences == {"Ana": ["North", "South"], "Ben": ["South"]}


def test_a_roster_may_name_only_those_who_sent_nothing_but_not_their_ids(tables, tmp_path):
    (tmp_path / "late.csv").write_text("Student\nDi\n")
    assert tables(ROWS, roster="late.csv").roster == ["Di"]
    (tmp_path / "ids.csv").write_text("Student\nu1\nu2\nu3\nu4\n")
    with pytest.raises(pm.InputError, match="names nobody who sent a list"):
        tables(ROWS, roster="ids.csv")


def test_a_total_among_the_quotas_is_no_place(tables):
    with pytest.raises(pm.InputError, match=r'right_quotas.csv, row 5, column A: "Total" looks like'):
        tables(ROWS, right_quotas=QUOTAS + "Total,6\n")
