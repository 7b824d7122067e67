"""`popmatch paper` and its picture."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

import popmatch as pm
from popmatch import paper
from popmatch.exhaustive import search

EXAMPLES = Path(__file__).resolve().parents[2] / "examples" / "paper"
MARKET, MATCHING = EXAMPLES / "three_parts.json", EXAMPLES / "three_parts_matching.csv"


def saved(folder, left, right):
    path = folder / "market.json"
    path.write_text(json.dumps({"left": left, "right": right}))
    return path


def svg_texts(path):
    return [node.text.strip() for node in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def texts(figure):
    return {text.get_text().strip(): text.get_position() for text in figure.axes[0].texts}


def test_the_json_agrees_with_the_election(run):
    document = run("paper", MARKET, "--matching", MATCHING, "--json").json
    market = pm.read(MARKET)
    found = search(market)
    assert pm.Matching(market, document["pairs"]) in set(found.popular) - {*found.minimal, *found.dominant}
    assert (document["minimal"], document["dominant"], document["dominant_levels"]) == (False, False, None)
    assert [(edge["left"], edge["right"]) for edge in document["edges"]] == found.edges
    for goal in ("minimal", "dominant"):
        assert pm.Matching(market, document[f"to_{goal}"]["pairs"]) in getattr(found, goal)
        marked = {(edge["left"], edge["right"]) for edge in document["edges"] if edge[goal]}
        assert marked == set().union(*getattr(found, goal))
    assert {name: part["left"] for name, part in document["parts"].items()} == {
        "d": ["m1", "m2"],
        "r": ["m3", "m4"],
        "m": ["m5", "m6"],
    }


def test_the_walk_through(run):
    result = run("paper", MARKET, "--matching", MATCHING)
    assert result.status == 0
    for line in (
        "It is popular, not minimal, not dominant.",
        '  condition 0: "m2" is not critical, yet is at level 1, above 0',
        "SRAP: (m1, w1) (m1, w2) (m2, w2)",
        "SIAP: (m6, w5) (m5, w5) (m5, w6)",
        "A minimal matching: (m1, w2) (m3, w3) (m4, w4) (m5, w5)",
        "A dominant matching: (m1, w1) (m2, w2) (m3, w3) (m4, w4) (m5, w6) (m6, w5)",
    ):
        assert line in result.out.splitlines()


def test_without_a_matching_it_takes_a_minimal_one_and_says_so(run):
    result = run("paper", MARKET)
    assert "best stable matching of G'" in result.out
    assert "SRAP: none, as the matching is minimal" in result.out


def test_a_dominant_matching_gets_the_levels_of_algorithm_2(run, tmp_path):
    market = saved(tmp_path, {"a": ["x"], "b": ["x"]}, {"x": ["a", "b"]})
    assert run("paper", market, "--json").json["dominant_levels"]["left"] == {"a": 1, "b": 1}
    assert "The conditions for dominant hold." in run("paper", market).out


def test_bad_input_exits_with_2_and_writes_nothing(run, tmp_path):
    unpopular, picture = tmp_path / "matching.csv", tmp_path / "out.png"
    unpopular.write_text("left,right\nm3,w3\nm4,w4\n")
    for arguments, reason in (
        ([EXAMPLES / "hospitals.json", "-o", picture], "capacity of 1"),
        ([MARKET, "--matching", unpopular, "-o", picture], "not popular"),
        ([MARKET, "--critical-right", "w1", "-o", picture], "on the left only"),
        ([MARKET, "-o", tmp_path / "out.pdf"], ".svg"),
    ):
        result = run("paper", *arguments)
        assert (result.status, result.out) == (2, "")
        assert reason in result.err
    assert list(tmp_path.iterdir()) == [unpopular]


def test_the_picture_files(run, tmp_path):
    for name in ("a.svg", "b.svg", "c.PNG"):
        assert run("paper", MARKET, "--matching", MATCHING, "-o", tmp_path / name).status == 0
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()
    assert (tmp_path / "c.PNG").read_bytes().startswith(b"\x89PNG")
    words = svg_texts(tmp_path / "a.svg")
    assert {"part d", "part r", "part m", "level 2", "m4 ★", "w6"} <= set(words)
    assert (words.count("(+1,+1)"), words.count("(−1,−1)")) == (3, 1)


def test_names_stay_text(run, tmp_path):
    names = ["$\\frac{$", "<script>&", "a\x1b[2J\nb", "山田"]
    market = saved(tmp_path, {name: [name] for name in names}, {name: [name] for name in names})
    result = run("paper", market, "-o", tmp_path / "out.svg")
    assert "\x1b" not in result.out
    assert "(a\\x1b[2J\\nb, a\\x1b[2J\\nb)" in result.out
    assert "warning" not in result.err
    assert {"$\\frac{$", "<script>&", "a\\x1b[2J\\nb", "山田"} <= set(svg_texts(tmp_path / "out.svg"))
    assert run("paper", market, "-o", tmp_path / "out.png").err.count("font lacks") == 1


def test_vertices_are_drawn_on_their_levels_and_in_their_parts():
    market = pm.read(MARKET)
    matching = pm.read_matching(MATCHING, market)
    parts, at = paper.partition(market, matching), texts(paper.draw(market, matching))
    for name, part in (("d", parts.d), ("m", parts.m), ("r", parts.r)):
        for woman in part.right:
            x, y = at[woman]
            assert min(range(3), key=lambda i: abs(at[f"level {i}"][1] - y)) == parts.levels.right[woman]
            assert min("dmr", key=lambda other: abs(at[f"part {other}"][0] - x)) == name


def test_a_crowded_picture_says_what_it_leaves_out_and_a_large_one_is_refused():
    def complete(n):
        lists = {i: list(range(n)) for i in range(n)}
        return pm.Market(lists, lists), [(i, i) for i in range(n)]

    assert any(text.startswith("Too many edges to label") for text in texts(paper.draw(*complete(8))))
    assert any("the matched ones are drawn, with 132" in text for text in texts(paper.draw(*complete(12))))
    loyal = {i: [i, *range(i), *range(i + 1, 8)] for i in range(8)}
    market = pm.Market(loyal, loyal)
    assert any("with 56 others left out" in text for text in texts(paper.draw(market, complete(8)[1])))
    with pytest.raises(pm.InputError, match="62 participants, and the limit is 60"):
        paper.draw(*complete(31))
