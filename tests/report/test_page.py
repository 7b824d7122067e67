import csv
import re
from dataclasses import replace

import pytest
from markets import random_market, two_by_two
from matplotlib.figure import Figure

import popmatch as pm
from popmatch import report
from popmatch._engine.solving import find_solution
from popmatch.report import _allocations


def text(page):
    """The words of the page, without its scripts, styles and plots."""
    return " ".join(re.sub(r"(?s)<(script|style|svg)\b.*?</\1>|<[^>]*>", " ", page).split())


def test_the_figures_of_the_example(example):
    words = text(report.render(pm.read(example)))
    for phrase in (
        "8 of 9",
        "All met",
        "Verified",
        "Applicants placed 6 8",
        "3 applicants get a lower choice",
    ):
        assert phrase in words
    assert "From “Stable” to “Largest popular” 4 6 Loses by 2" in words
    assert "3rd choice" not in words


def row(page, name):
    cells = re.findall(r"(?s)<td.*?</td>", re.search(rf'(?s)<tr id="row-{name}">.*?</tr>', page)[0])
    return list(map(text, cells))


@pytest.mark.parametrize("seed", range(6))
def test_each_column_is_judged_on_the_lists_as_submitted(seed):
    base = random_market(seed, most=5)
    left, right = (
        pm.Side({x: [own[:2], *own[2:]] if own else [] for x, own in side.preferences.items()}, side.capacity)
        for side in (base.left, base.right)
    )
    market, kept = pm.Market(left, right, ties="listed"), pm.Market(left, right, ties="keep")
    made = report.Report(market)
    assert made.allocation().matching == pm.solve(market)
    different = list(dict.fromkeys(made.allocation(key).matching for key in made.titles))
    popular, table = pm.exhaustive.search(kept).popular, made.section("comparison", link=str)
    assert row(table, "outvoted") == ["No" if matching in popular else "Yes" for matching in different]
    assert row(table, "blocking") == [str(len(pm.check(kept, x.pairs).blocking_pairs)) for x in different]


def test_ranks_first_can_be_outvoted_and_equal_columns_are_one():
    market = pm.Market(
        {"a": ["x", "y"], "b": ["x", "w", "v", "y"]}, {"x": ["a", "b"], "y": ["b", "a"], "w": [], "v": []}
    )
    page = report.render(market, best="mean-rank")
    assert row(page, "outvoted") == ["No", "Yes"]
    assert "Popular, best ranks The same as “Stable”" in text(page)


def test_the_claim_names_its_lists():
    market = pm.Market({"a": [["x", "y"]], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
    assert "popular, on the lists with their ties broken by lottery." in text(report.render(market))
    assert "popular, on the lists as submitted." in text(report.render(market, best="mean-rank"))


def test_the_sides_have_their_own_words_and_full_places_need_no_chart():
    names = [f"p{i}" for i in range(201)]
    market = pm.Market({f"s{name}": [name] for name in names}, None)
    page = report.render(market.with_labels(left="children", right="<b>classes"))
    words = text(page)
    assert "201 children to 201 &lt;b&gt;classes" in words
    assert "every child and every &lt;b&gt;class could vote" in words
    assert "p200 1 0 1 sp200" in words
    assert ("applicant" in words, "How full" in words, "<b>class" in page) == (False, False, False)


def test_every_rule_is_shown():
    market = pm.Market(
        {"Ana": ["Kiln", "Loom"], "Ben": ["Loom", "Forge"], "Cy": ["Kiln", "Forge"], "Di": ["Oven"]},
        pm.Side(
            {"Kiln": ["Ana", "Cy"], "Loom": ["Ben", "Ana"], "Forge": ["Ben", "Cy"], "Oven": ["Di"]},
            2,
            {"Oven": 2},
        ),
        groups={"Lee": pm.Group(["Kiln", "Loom"], 2)},
        locked=[("Ana", "Loom")],
        forbidden=[("Cy", "Kiln")],
        may_close=["Oven"],
        roster=["Ed", "Flo"],
    )
    words = text(report.render(market))
    seated, left = market.roster[:: 1 if pm.solve(market).roster_pairs[0][0] == "Ed" else -1]
    for phrase in (
        "3 of 4",
        "Without a place: Di .",
        "Lee 2 0 2 Kiln and Loom",
        "cast no vote. Ana and Loom",
        "whatever the lists say. Cy and Kiln",
        "Closed: Oven .",
        "is proved best",
        f"Forge 1 0 2 Cy With no list: {seated}",
        f"No seat was left for: {left}.",
    ):
        assert phrase in words


def test_a_large_market_with_groups_has_its_edges():
    market = pm.generate(200, 20, 4, capacity=10)
    market = market.with_rules(groups={"Lee": pm.Group(market.right.names[:5], 7)})
    words = text(report.render(market, effort=0))
    assert "Lee 7 0 7" in words
    assert "What could" in words


def test_letters_give_reasons_that_name_no_other_applicant(tmp_path):
    market = pm.Market(
        {"=Ana": ["Kiln"], "Ben": ["Kiln", "Oven", "Loom"], "Cy": ["Kiln"], "Di": []},
        {"Kiln": ["=Ana", "Ben", "Cy"], "Loom": ["Ben"], "Oven": [], "Forge": []},
        forbidden=[("Cy", "Kiln"), ("Ed", "Oven")],
        roster=["Ed"],
    )
    report.save_letters(pm.solve(market), tmp_path / "letters.csv", {"Ben": "ben@example.org"})
    passed_over = "Kiln had no seat left after those with a stronger claim. Oven did not list you."
    assert list(csv.reader((tmp_path / "letters.csv").read_text().splitlines())) == [
        ["name", "place", "choice", "reason", "address"],
        ["'=Ana", "Kiln", "1st", "You have Kiln, your 1st choice.", ""],
        ["Ben", "Loom", "3rd", f"You have Loom, your 3rd choice. {passed_over}", "ben@example.org"],
        ["Cy", "", "", "You have no place. Kiln could not take you under the rules.", ""],
        ["Di", "", "", "You listed nothing, so you have no place.", ""],
        ["Ed", "Forge", "", "No list came from you, and you have Forge, from the seats left.", ""],
    ]


def test_the_page_has_no_folder_of_its_inputs(run, tmp_path):
    folder = tmp_path / "v1.2 private: x"
    folder.mkdir()
    (folder / "choices").write_text("Name,Choice 1\nAna,Kiln\n")
    (folder / "must.txt").write_text("Ana\n")
    words = "--left", folder / "choices", "--critical-left", folder / "must.txt", "--best", "mean-rank"
    assert run("report", *words, "-o", tmp_path / "r.html").status == 0
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "private" not in page
    assert "--best mean-rank -o r.html" in page
    (tmp_path / "c.csv").write_text("Name,Choice 1\nAna,Kiln\n")
    assert "<dd>c.csv (applicants)" in report.render(pm.read_tables(tmp_path / "c.csv"))


def test_an_infeasible_market_names_its_crowded_group():
    market = pm.Market(pm.Side({"Ana": ["North"], "Ben": ["North"]}, minimum=1), {"North": ["Ana", "Ben"]})
    words = text(report.render(market))
    assert "All met" not in words
    assert "Ana and Ben" in words


@pytest.mark.parametrize("goal", ["dominant", "stable"])
def test_a_wrong_matching_stops_the_report(monkeypatch, run, example, tmp_path, goal):
    def wrong(problem, options):
        solution = find_solution(problem, options)
        return replace(solution, slots=solution.slots[1:])

    monkeypatch.setattr(_allocations, "find_solution", wrong)
    result = run("report", example, "--goal", goal, "-o", tmp_path / "report.html")
    assert (result.status, list(tmp_path.iterdir())) == (2, [])
    assert "fails the check" in result.err


@pytest.mark.parametrize(
    ("market", "placed"),
    [
        (lambda: pm.Market({}, {}), "0 of 0"),
        (lambda: pm.Market({"a": []}, {}), "0 of 1"),
        (lambda: pm.Market(pm.Side({"x": ["a", "b"]}, 2), {"a": ["x"], "b": ["x"]}), "2 of 2"),
        (lambda: pm.generate(300, 100, 4, capacity=9, left_capacity=2, critical=1), "300 of 300"),
    ],
)
def test_other_shapes_of_market(market, placed):
    assert placed in text(report.render(market()))


def test_the_page_records_how_to_repeat_the_run(run, example, tmp_path):
    assert (
        run("report", example, "--seed", 7, "--critical-left", "Ivo", "-o", tmp_path / "r.html").status == 0
    )
    words = text((tmp_path / "r.html").read_text("utf-8"))
    assert "--critical-left Ivo --seed 7 --goal dominant" in words
    assert f"popmatch {pm.__version__}" in words


def test_plots_draw_on_the_axis_that_they_are_given():
    market = two_by_two()
    ranks, fill, edges = Figure().subplots(1, 3)
    assert report.plot_ranks(pm.solve(market, "stable"), ranks) is ranks
    assert report.plot_fill(pm.solve(market, "stable"), fill) is fill
    assert report.plot_edges(pm.popular_edges(market), edges) is edges
    assert sum(bar.get_width() for bar in ranks.patches) == 2
    assert sorted(label.get_text() for label in fill.texts) == ["0 of 1", "1 of 1"]
    assert sum(len(lines.get_segments()) for lines in edges.collections) == 3


def test_save_needs_an_html_file(tmp_path):
    with pytest.raises(pm.InputError, match=r"\.html"):
        report.save(two_by_two(), tmp_path / "report.pdf")
