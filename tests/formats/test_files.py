"""Whole markets and matchings in one file: reading, writing and reading back."""

import csv
import random
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from markets import markets, two_by_two

import popmatch as pm
from popmatch._api.market import indexed_of

TRICKY = [
    "=1+1",
    "+a",
    "-2",
    "@x",
    "'=1+1",
    " a",
    "a",
    "A",
    "",
    "NA",
    "1",
    "1.0",
    'q"',
    "x,y;z",
    "l\nm",
    "\x1b[0m",
    "é",
    "<r>b</r>",
]
names = st.lists(
    st.sampled_from(TRICKY) | st.text(st.characters(exclude_categories=["Cs", "Cn"]), max_size=4),
    min_size=1,
    max_size=6,
    unique=True,
)


def in_pairs(left, right):
    lists = {a: right[i : i + 1] for i, a in enumerate(left)}
    return pm.Market(lists, pm.Side({b: left[i : i + 1] for i, b in enumerate(right)}, 2))


@pytest.mark.parametrize("extension", ["json", "csv", "tsv", "xlsx"])
def test_any_names_read_back(tmp_path, extension):
    @settings(max_examples=8 if extension == "xlsx" else 60)
    @given(names, names)
    @example(TRICKY, TRICKY[::-1])
    @example(list(filter(None, TRICKY)), TRICKY[:3])
    def round_trip(left, right):
        market, path = in_pairs(left, right), tmp_path / f"out.{extension}"
        if extension != "json" and "" in left + right:
            with pytest.raises(pm.InputError, match="a name is empty"):
                pm.write(market, path)
        else:
            pm.write(market, path)
            assert pm.read(path) == market
        pm.write(pm.solve(market), path)
        assert pm.read_matching(path, market) == pm.solve(market)

    round_trip()


@settings(max_examples=40)
@given(markets())
def test_any_quotas_read_back(tmp_path_factory, market):
    folder = tmp_path_factory.getbasetemp()
    for extension in ("json", "csv", "txt"):
        pm.write(market, folder / f"market.{extension}")
        assert pm.read(folder / f"market.{extension}") == market


def test_a_matching_as_csv(tmp_path):
    market = pm.Market({"=cmd": ["-1"], "Ben": ["-1"]}, {"-1": ["=cmd", "Ben"]})
    pm.write(pm.solve(market), tmp_path / "out.csv")
    assert list(csv.reader((tmp_path / "out.csv").read_text().splitlines())) == [
        ["left", "right", "left_rank", "right_rank"],
        ["'=cmd", "'-1", "1", "1"],
        ["Ben", "", "", ""],
    ]


def test_a_workbook_keeps_text_and_records_the_options(run, tmp_path):
    pm.write(pm.Market({"=1+1": ["@x"]}, {"@x": ["=1+1"]}), tmp_path / "m.json")
    run("solve", tmp_path / "m.json", "--seed", 42, "--goal", "minimal", "-o", tmp_path / "out.xlsx")
    book = pytest.importorskip("openpyxl").load_workbook(tmp_path / "out.xlsx")
    assert [(cell.value, cell.data_type) for cell in book["matching"][2]][:3] == [
        ("=1+1", "s"),
        ("@x", "s"),
        (1, "n"),
    ]
    assert {("seed", "42"), ("goal", "minimal"), ("ties", "lottery")} <= set(book["summary"].values)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(self, target):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", fail)
    with pytest.raises(pm.InputError, match="No space left"):
        pm.write(pm.solve(two_by_two()), tmp_path / "out.csv")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "old")]


def test_an_input_is_not_overwritten_through_a_link(run, tmp_path):
    pm.write(two_by_two(), tmp_path / "m.json")
    (tmp_path / "link.json").symlink_to(tmp_path / "m.json")
    assert "is an input" in run("solve", tmp_path / "m.json", "-o", tmp_path / "link.json").err
    assert pm.read(tmp_path / "m.json") == two_by_two()


@pytest.fixture
def file(tmp_path):
    def write(text, name="file"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    "text",
    [
        "Ana,South,2\nBen,North,1\n",
        "Allocation\n\nStudent;Project\nana ;SOUTH\nBen;North\n",
        "Project,Student\nSouth,Ana\nNorth,Ben\n",
        "No,Name,Assigned\n1,Ana,South\n2,Ben,North\n",
        '[["Ana", "South"], ["Ben", "North"]]',
        '{"version": 1, "pairs": [["Ana", "South"], ["Ben", "North"]]}',
    ],
)
def test_matchings_from_elsewhere(file, text):
    assert pm.read_matching(file(text), two_by_two()) == pm.solve(two_by_two())


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Anna,Sooth\nBen,North\n", '(?s)row 1: "Anna".*row 1: "Sooth"'),
        ("Ana,North\nBen,North\n", "more partners than its capacity"),
        ("left,right\nAna,South\nBem,\n", 'row 3, column A: "Bem"'),
        ("Ana\nBen\n", "two columns"),
        ('[["Ana"]]', "pair 1"),
        ('{"version": 2, "pairs": []}', "version 1, not 2"),
    ],
)
def test_bad_matchings(file, text, fault):
    with pytest.raises(pm.InputError, match=fault):
        pm.read_matching(file(text), two_by_two())


JSON = (
    '{"version": 1, "left": {"1": ["x", ["y", "z"]], "2": {"prefers": ["x"], "minimum"'
    ': 1}}, "right": {"x": {"prefers": [2, "1"], "capacity": 2}, "y": ["1"], "z": []}}'
)
NUMERIC = "3 2\n1 1 2\n2 (2 1)\n3 1\n1 2 3 (1 2)\n2 1 2 1\n"
SECTIONED = (
    "@PartitionA\na, b (1, 2);\n@End\n@PartitionB\nx, long-long-name;\n@End\n@PreferenceL"
    "istsA\na: (x, long-long-name);\nb: x;\n@End\n@PreferenceListsB\nx: b, a; # hi\n@End\n"
)


def test_a_market_table_that_was_edited(file):
    rows = [["x", *line.split(",")[::-1]] for line in WHOLE.splitlines()]
    assert pm.read(file("\n".join(map(",".join, rows)))) == pm.read(file(WHOLE))
    assert "look alike" in pm.read(file(WHOLE + "Ben,north,1,1,1,1,0,0\n")).notes[1]
    with pytest.raises(pm.InputError, match="row 4, column B: the name is missing"):
        pm.read(file(WHOLE + "Total,,1,1,2,1,0,0\n"))


def test_json_version_1(file):
    right = pm.Side({"x": ["2", "1"], "y": ["1"], "z": []}, {"x": 2})
    assert pm.read(file(JSON)) == pm.Market(pm.Side({"1": ["x", "y"], "2": ["x"]}, critical=["2"]), right)


@pytest.mark.parametrize("text", [JSON, NUMERIC, SECTIONED])
@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("utf-16-be", "\n"), ("ascii", "\r")]
)
def test_encodings_and_line_ends(file, text, encoding, end):
    assert pm.read(file(text.replace("\n", end).encode(encoding))) == pm.read(file(text))


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ('"z": []', '"z": [], "z": []', 'the key "z" is repeated'),
        ('"minimum"', '"minimun"', 'unknown key "minimun" .did you mean "minimum"'),
        ('"version": 1', '"version": 4', "versions 1 to 3, not 4"),
        ('"version": 1', '"title": 1', 'unknown key "title"'),
        ('"capacity": 2', '"capacity": NaN', "whole number"),
        ('"z": []', '"z": [],', "line 1, column"),
        ('"z": []', '"z": ' + "[" * 100_000, "nested deeper than the limit of 32"),
        ('"z": []', '"z": ["3"]', 'right "z" lists "3"'),
    ],
    ids=lambda text: text[:20],
)
def test_bad_json(file, old, new, fault):
    with pytest.raises(pm.InputError, match=fault):
        pm.read(file(JSON.replace(old, new)))


def test_numeric_text(file):
    assert pm.read(file(NUMERIC), ties="listed") == pm.Market(
        {"1": ["1", "2"], "2": ["2", "1"], "3": ["1"]},
        pm.Side({"1": ["3", "1", "2"], "2": ["2", "1"]}, {"1": 2}),
    )
    assert pm.read(file("2 2\n1 1 2\n2 2 1\n1 2 1\n2 1 2\n")).right.preferences == {
        "1": ["2", "1"],
        "2": ["1", "2"],
    }
    doubtful = file("3 1\n1 1\n2 1\n3 1\n1 2 1\n")
    with pytest.raises(pm.InputError, match="capacities=True or capacities=False"):
        pm.read(doubtful)
    assert pm.read(doubtful, capacities=True).right.capacity == {"1": 2}
    with pytest.raises(pm.InputError, match="line 3: 7 is not on the other side"):
        pm.read(file(NUMERIC.replace("(2 1)", "7")))
    with pytest.raises(pm.InputError, match=r"announces 3 \+ 2 lines, but 4 follow"):
        pm.read(file(NUMERIC.replace("3 1\n", "")))


@settings(max_examples=40)
@given(markets("many-to-one"))
def test_numeric_text_reads_back(tmp_path_factory, market):
    left, right = indexed_of(market).graph
    sides = [
        [half.partner[i:j].tolist() for i, j in zip(half.start, half.start[1:], strict=False)]
        for half in (left, right)
    ]
    lines = [[left.size, right.size], *([v, *x] for v, x in enumerate(sides[0]))]
    lines += ([v, right.capacity[v], *x] for v, x in enumerate(sides[1]))
    path = tmp_path_factory.getbasetemp() / "numeric.txt"
    path.write_text("\n".join(" ".join(map(str, line)) for line in lines))
    a, b = ({str(v): list(map(str, x)) for v, x in enumerate(side)} for side in sides)
    assert pm.read(path) == pm.Market(a, pm.Side(b, dict(zip(b, right.capacity.tolist(), strict=True))))


def test_a_file_past_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(200_000_001)
    with pytest.raises(pm.InputError, match="limit of 200 MB"):
        pm.read_tables(tmp_path / "huge.csv")


def mutated(text, rng):
    data = bytearray(text.encode())
    for _ in range(rng.choice([1, 1, 2, 5])):
        i, j = sorted(rng.randrange(len(data) + 1) for _ in range(2))
        j = min(j, i + rng.choice([0, 1, 3, 30]))
        pieces = [b"", bytes(data[i:j]) * 2, bytes([rng.randrange(256)]), b"9" * 30, "²٣".encode()]
        data[i:j] = rng.choice([*pieces, *(bytes([sign]) for sign in b'\0\n\r\t ,;:()[]{}"@#=-.01')])
    return bytes(data)


TABLES = [
    "Title\n\nTime,Name,Choice 1,Choice 2,Critical\n1,Ana,North,South,x\n2,Ben,North,,\n",
    "Ana,North,South\nBen,North\n",
    'Name,Ranking\nAna,"North;South"\nBen,North;\n',
    "student,project,rank,capacity\nAna,North,1,2\nAna,South,2,1\nBen,North,1,2\n",
    "Name;Rank [North];Rank [South]\nAna;1st choice;2nd\nBen;1,0;\n",
    "Project,Ana,Ben\nNorth,1,1\nSouth,2,0\n",
]
RIGHT, QUOTAS = "North,Ana,Ben\nSouth,Ana\n", "Project,Capacity,Minimum\nNorth,2,1\nSouth,1,\n"
WHOLE = (
    "left,right,left_rank,right_rank,left_capacity,right_capacity,le"
    "ft_minimum,right_minimum\nAna,North,1,1,1,1,0,0\nBen,,,,1,,0,\n"
)
READERS = {
    **{
        name: (text, lambda path, file: pm.read(path))
        for name, text in zip(
            ("json", "numeric", "sectioned", "whole"), (JSON, NUMERIC, SECTIONED, WHOLE), strict=True
        )
    },
    **{
        f"alone {i}": (text, lambda path, file: pm.read_tables(path, cells="ranks"))
        for i, text in enumerate(TABLES)
    },
    **{
        f"left {i}": (text, lambda path, file: pm.read_tables(path, file(RIGHT, "r"), cells="ranks"))
        for i, text in enumerate(TABLES)
    },
    "quotas": (QUOTAS, lambda path, file: pm.read_tables(file(TABLES[1], "l"), right_quotas=path)),
    "matching": (
        "left,right,left_rank\nAna,South,2\nBen,,\n",
        lambda path, file: pm.read_matching(path, two_by_two()).market,
    ),
}


@pytest.mark.parametrize("reader", READERS)
def test_mutated_input_gives_a_market_or_an_input_error(file, reader):
    text, read = READERS[reader]
    rng, accepted, rounds = random.Random(reader), 0, 1500 if text is SECTIONED else 200
    for _ in range(rounds):
        try:
            market = read(file(mutated(text, rng)), file)
        except pm.InputError:
            continue
        accepted += 1
        assert pm.verify(market, pm.solve(market).certificate)
    assert 0 < accepted < rounds
