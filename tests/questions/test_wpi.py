"""The published figures for the data of Worcester Polytechnic Institute, through the command line."""

import pytest

FIGURES = {
    "2017-2018": (928, 14_359, 869, 928, 1_661, 4_348),
    "2019-2020": (1_126, 12_449, 1_049, 1_126, 1_879, 1_126),
}


def tables(shared, year):
    folder = shared / "data" / "wpi" / year
    return [
        *("--left", folder / "student_preference.csv"),
        *("--right", folder / "project_preference.csv"),
        *("--right-quotas", folder / "project_capacity.csv"),
        *("--cells", "scores", "--ties", "listed", "--json"),
    ]


@pytest.mark.slow
@pytest.mark.parametrize("year", FIGURES)
def test_figures(shared, run, year):
    options = tables(shared, year)
    left = run("convert", *options).json["left"]
    assert FIGURES[year] == (
        len(left),
        sum(len(entry["prefers"]) for entry in left.values()),
        len(run("solve", *options, "--goal", "stable").json["pairs"]),
        len(run("solve", *options).json["pairs"]),
        len(run("edges", *options).json["edges"]),
        len(run("edges", *options, "--critical-left", "all").json["edges"]),
    )


def test_a_student_is_found_as_typed(shared, run):
    options = tables(shared, "2017-2018")
    student, centre = run("solve", *options).json["pairs"][0]
    assert float(student) == 1
    assert [student, centre] in run("edge", *options, "--pair", "1", centre).json["witness"]


@pytest.mark.slow
@pytest.mark.parametrize(("year", "least", "ceiling"), [("2017-2018", 874, 885), ("2019-2020", 1_020, 1_041)])
def test_the_best_ranks_come_near_the_ceiling(shared, run, year, least, ceiling):
    def top_tier(*options):
        found = run("solve", *tables(shared, year), "--ties", "keep", *options).json
        assert len(found["pairs"]) == FIGURES[year][0]
        return sum(left == 1 for left, _ in found["ranks"])

    assert top_tier("--ranks-first", "mean-rank") == ceiling
    assert least <= top_tier("--best", "mean-rank") <= ceiling
