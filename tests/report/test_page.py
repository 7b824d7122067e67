import re

import pytest
from markets import two_by_two
from matplotlib.figure import Figure

import popmatch as pm
from popmatch import report
from popmatch.report import _comparison


def text(page):
    """The words of the page, without its scripts, styles and plots."""
    return " ".join(re.sub(r"(?s)<(script|style|svg)\b.*?</\1>|<[^>]*>", " ", page).split())


def test_the_figures_of_the_example(example):
    words = text(report.render(pm.read(example)))
    for phrase in ("8 of 9", "All met", "Verified", "Applicants placed 6 6 8", "Blocking pairs 0 1 3"):
        assert phrase in words
    assert "Change from stable to dominant 4 6 Loses by 2" in words
    assert "3 applicants get a lower choice" in words


def test_an_infeasible_market_names_its_crowded_group():
    market = pm.Market(pm.Side({"Ana": ["North"], "Ben": ["North"]}, minimum=1), {"North": ["Ana", "Ben"]})
    words = text(report.render(market))
    assert "All met" not in words
    assert "Ana and Ben" in words


@pytest.mark.parametrize("goal", ["dominant", "stable"])
def test_a_wrong_matching_stops_the_report(monkeypatch, run, example, tmp_path, goal):
    def wrong(market, goal, propose):
        matching = pm.solve(market, goal, propose)
        return pm.Matching._from_slots(market, matching._slots[1:], goal, matching._prove)

    monkeypatch.setattr(_comparison, "solve", wrong)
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
    assert "--critical-left Ivo --ties lottery --seed 7 --goal dominant" in words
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
