"""The published figures for the data of Worcester Polytechnic Institute, through the command line."""

import networkx as nx
import pytest
from elections import tiers

import popmatch as pm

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


def read(shared, year, **more):
    folder = shared / "data" / "wpi" / year
    lists = folder / "student_preference.csv", folder / "project_preference.csv"
    return pm.read_tables(*lists, right_quotas=folder / "project_capacity.csv", cells="scores", **more)


@pytest.mark.parametrize(("ranks_first", "ranks", "emptiest"), [(None, 1_326, 88), ("mean-rank", 1_211, 46)])
def test_even_loads_in_both_orders(shared, ranks_first, ranks, emptiest):
    market = read(shared, "2019-2020", ranks_first=ranks_first, even="right")
    figures = pm.solve(market).figures()
    assert sum(rank * number for rank, number in figures.ceiling.rank_counts.items()) == ranks
    assert round(100 * min(load.held / load.capacity for load in figures.loads["right"])) == emptiest


def could_gain(market, matching):
    """Those with a better centre from which harmless moves lead to an empty seat, or to their own."""
    ranks, seat = tiers(market.with_ties("keep").left), dict(matching.pairs)
    moves = nx.DiGraph()
    moves.add_edges_from((b, x) for a, b in seat.items() for x in ranks[a] if ranks[a][x] <= ranks[a][b])
    held = matching.to_dict("right")
    moves.add_nodes_from(held)
    with_room = {b for b in held if len(held[b]) < market.right.capacity[b]}
    reach = {b: {b} | nx.descendants(moves, b) for b in held}
    return [
        a
        for a, b in seat.items()
        if any(ranks[a][x] < ranks[a][b] and reach[x] & (with_room | {b}) for x in ranks[a])
    ]


@pytest.mark.parametrize("year", FIGURES)
def test_the_lottery_leaves_gains_where_centres_do_not_rank(shared, year):
    ranked = read(shared, year, ties="keep")
    market = pm.Market(ranked.left, pm.Side(ranked.right.names, ranked.right.capacity))
    with pytest.warns(UserWarning, match="The lottery leaves"):
        matching = pm.solve(market)
    placed = {a for a, _ in matching}
    assert [a for a in matching.figures().could_gain if a in placed] == could_gain(market, matching) != []
    assert pm.solve(market, best="mean-rank").figures().could_gain == []
