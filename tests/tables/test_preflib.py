"""PrefLib's files, as its format specification describes them."""

import pytest

import popmatch as pm
from popmatch._tables.cells import preflib

KILN, LOOM, FORGE = NAMES = ["Kiln: east", "Loom, old", "NA"]
CATEGORIES = "# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: Maybe\n# CATEGORY NAME 3: No\n"


def text(kind, body, voters=3, more=""):
    names = "".join(f"# ALTERNATIVE NAME {i}: {name}\n" for i, name in enumerate(NAMES, 1))
    sizes = f"# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: {voters}\n"
    return f"# TITLE: \n# DATA TYPE: {kind}\n{sizes}{more}{names}{body}"


@pytest.fixture
def read(tmp_path):
    def reading(content, **fields):
        (tmp_path / "bids").write_bytes(content.encode())
        return pm.Recipe({"left": {"file": "bids", **fields}}, tmp_path).inspect()

    return reading


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("kind", "body", "lists"),
    [
        ("soc", "2: 3,1,2\n1: 1, 2, 3\n", [[[FORGE], [KILN], [LOOM]]] * 2 + [[[KILN], [LOOM], [FORGE]]]),
        ("soi", "2: 3\n1:\n", [[[FORGE]], [[FORGE]], []]),
        ("toc", "3: {3, 1},2", [[[FORGE, KILN], [LOOM]]] * 3),
        ("toi", "\n3: {2},{}\n\n", [[[LOOM]]] * 3),
    ],
)
def test_orders(read, kind, body, lists, end):
    reading = read(text(kind, body).replace("\n", end))
    assert reading.lists() == dict(zip("123", lists, strict=True))
    assert reading.market.right.names == NAMES


def test_categories_are_ties_and_may_be_left_out(read):
    content = text("cat", "2: {}, 1, {2, 3}\n1: {1,3},{},{}", more=CATEGORIES)
    reading = read(content)
    assert reading.lists() == {
        "1": [[KILN], [LOOM, FORGE]],
        "2": [[KILN], [LOOM, FORGE]],
        "3": [[KILN, FORGE]],
    }
    assert 'down to "No"' in reading.warnings[0]
    reading = read(content, columns=["Yes", "Maybe"])
    assert (reading.lists()["1"], reading.warnings) == ([[KILN]], [])


def test_a_conflict_is_never_a_choice(read):
    content = text("cat", "3: {}, 1, 2", more=CATEGORIES.replace("No", "Conflict"))
    assert read(content, unlisted="last").market.left.preferences["1"] == [KILN, FORGE]


def test_the_old_layout(read):
    old = "3\n1,Kiln: east \n2,Loom, old \n3,NA \n3,3,2\n2,3,{1,2}\n1,2\n"
    assert read(old).lists() == {"1": [[FORGE], [KILN, LOOM]], "2": [[FORGE], [KILN, LOOM]], "3": [[LOOM]]}


def test_an_old_order_may_end_in_a_comma(read):
    old = "3\n0,A\n1,B\n2,C\n2,2,2\n1,{0},{1,2},\n1,{},{2},\n"
    assert read(old).lists() == {"1": [["A"], ["B", "C"]], "2": [["C"]]}


def test_alternatives_with_one_name_stay_apart(read):
    reading = read(text("soi", "3: 3,2").replace(": NA", ": Loom,  old"))
    assert reading.lists()["1"] == [["Loom, old [3]"], ["Loom, old [2]"]]


@pytest.mark.parametrize("name", ["bids.soi", "bids.txt"])
def test_it_stands_for_a_market(tmp_path, run, name):
    (path := tmp_path / name).write_text(text("soi", "3: 1,2"))
    assert pm.read(path) == pm.read_tables(path)
    (seats := tmp_path / "seats.csv").write_text('Kiln: east,3\n"Loom, old",1\n')
    assert len(run("solve", path, "--right-quotas", seats, "--json").json["pairs"]) == 3


@pytest.mark.parametrize(
    "other", ["", "# choices\nAna,Kiln\n", "2\n1,Kiln\n2,Loom\n", "2 2\n1 1\n", "1\n1,2,3\n"]
)
def test_other_text_is_not_taken_for_it(other):
    assert not preflib.recognises(other)


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (text("soi", "2: 1,2"), 'NUMBER VOTERS is "3", but the file has 2'),
        (text("soi", "3: 1,4"), "line 8: the header names no alternative 4"),
        (text("toi", "3: 1,{2,1}"), "1 more than once"),
        (text("toi", "3: 1,{2,3"), "expected a count and an order"),
        (text("soi", "3: 1 2"), "expected a count and an order"),
        (text("wmd", "1, 2, 0.5"), 'not "wmd"'),
        (text("cat", "3: 1,2", more=CATEGORIES), "2 categories, and the header 3"),
        (text("soi", "2800000: 1", voters=2_800_000), "more than the limit of 500,000"),
        (text("soi", "3: 1", more="# ALTERNATIVE NAME 2: Vat\n"), "alternative 2 is named twice"),
        (text("soi", f"{10**15}: 1", voters=10**15), "more than the limit"),
    ],
)
def test_faults(read, content, fault):
    assert fault in read(content).faults[0]
