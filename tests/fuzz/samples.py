"""Small inputs that are read correctly, for each reader. The people are invented."""

import csv
import io
import shutil
import warnings

from click.testing import CliRunner

import popmatch as pm
from popmatch._cli import cli

SECTIONED = """@PartitionA
ana, benedicta_long_name (1, 1), cy ;
@End
@PartitionB
north (2), south ;   # a comment
@End
@PreferenceListsA
ana: (north, south) ;
benedicta_long_name: north ;
cy: south, north ;
@End
@PreferenceListsB
north: ana, (benedicta_long_name, cy) ;
south: cy, ana ;
@End
"""
PLACES = 'Project,Ranking\nNorth,"Ana, Ben, Zoë"\nSouth,"Zoë, Ana"\n'
QUOTAS = "Project,Capacity,Minimum,Supervisor,Supervisor capacity\nNorth,2,1,Lee,2\nSouth,1,0,Lee,2\n"
LAYOUTS = [
    "Timestamp,Name,1st choice,2nd choice,Critical\n1/2/2026 9:00,Ana,North,South,no\n"
    "1/2/2026 9:05,Ben,North,,yes\n1/2/2026 9:30,Zoë,South,North,no\n",
    "Ana,North,South\r\nBen,North\r\nZoë,South,North\r\n",
    "Ana,Ben,Zoë\nNorth,North,South\nSouth,,North\n",
    "Name\tRanking\nAna\tNorth = South\nBen\tNorth\nZoë\tSouth > North\n",
    'Name,Tick all that apply\nAna,"North;South"\nBen,North\nZoë,"South;North"\n',
    "student;project;score\nAna;North;2,5\nAna;South;1\nBen;North;3\nZoë;South;2\nZoë;North;2\n",
    "Name,Rank them [North],Rank them [South]\nAna,1st choice,2nd choice\nBen,1st choice,\n"
    "Zoë,2nd choice,1st choice\n",
    "Title\n\nName,Rank [North],Rank [South]\nAna,1,2\nBen,1,\nZoë,2,1\n",
]
#: The guess stops on each of these.
UNCLEAR = [
    "Nro,Kuka,Toiveet\n1,Ana,North;South\n2,Ben,South;North\n3,Zoë,South\n",
    "Kuka,North,South\nAna,1,2\nBen,yes,0\nAna,2,1\n",
    "Kuka,Kohde,Arvo\nAna,North,2\nAna,South,1\nBen,North,1\nBen,South,3\nZoë,South,1\n",
]
PREFLIB = """# DATA TYPE: {}
# NUMBER ALTERNATIVES: 3
# NUMBER VOTERS: 3
# ALTERNATIVE NAME 1: North
# ALTERNATIVE NAME 2: South
# ALTERNATIVE NAME 3: East
"""
CATEGORIES = "# NUMBER CATEGORIES: 2\n# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: Conflict\n"
RECIPE = """version = 1
[left]
file = "left.csv"
layout = "choices"
name = ["Name"]
columns = ["1st choice", "2nd choice"]
critical_column = "Critical"
[right]
file = "right.csv"
layout = "ranking"
name = ["Project"]
columns = ["Ranking"]
split = ","
[right_quotas]
file = "right_quotas.csv"
name = ["Project"]
capacity_column = "Capacity"
minimum_column = "Minimum"
[forbidden]
pairs = [["Zoë", "North"]]
[run]
ties = "keep"
seed = 3
"""
LATER_RECIPE = RECIPE.replace('split = ","', 'split = ","\ncancelled = ["West"]') + (
    'even = ["right"]\n[published]\npairs = [["Ana", "South"], ["Eli", "West"]]\npromise = "same"\n'
)

#: What the matchings and the certificates are about. Its minimums cannot all be met.
MARKET = pm.Market(
    pm.Side(
        {"Ana": [["North", "South"]], "Ben": ["North"], "Zoë": ["South", "North"], "Dev": ["South"]},
        minimum=1,
    ),
    pm.Side({"North": ["Ana", "Ben", "Zoë"], "South": [["Zoë", "Ana"], "Dev"]}, {"North": 2}),
)
RULED = MARKET.with_ties("keep").with_rules(
    groups={"Lee": pm.Group(["North", "South"], capacity=2)}, forbidden=[("Zoë", "North")]
)
NUMBERED = pm.Market(
    {1: [[1, 2]], 2: [2, 1]},
    pm.Side({1: [[1, 2]], 2: [1]}, 2, {2: 2}),
    locked=[(2, 1)],
    may_close=[2],
    roster=[3],
).with_ranks_first("worst-rank")
CHANGED = RULED.with_published([("Ana", "North"), ("Eli", "South")]).with_even("right")


def _folder(folder, tables):
    """The files that are read back from a folder of work in which an allocation was published."""
    folder = folder / "sample"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, text in tables.items():
        (folder / name).write_text(text, "utf-8")
    work = folder / "work"
    done = CliRunner().invoke(cli, ["allocate", str(folder / "r.toml"), "-o", str(work), "--publish"])
    assert done.exit_code == 0, done.output
    patterns = ("recipe.toml", "tables/*", "published/*/pairs.json", ".popmatch/*.json")
    files = {
        path.relative_to(work).as_posix(): path.read_bytes()
        for x in patterns
        for path in sorted(work.glob(x))
    }
    return files | {
        "templates/letter.txt": "Dear {name},\n\n{reason}\n",
        "templates/columns.txt": "Timestamp\n",
    }


def _workbook(suffix, sheets):
    import pandas as pd

    rows = {name: list(csv.reader(io.StringIO(text))) for name, text in sheets.items()}
    rows = {name: [[int(x) if x.isdigit() else x for x in row] for row in own] for name, own in rows.items()}
    data = io.BytesIO()
    if suffix == "xls":
        import xlwt

        book = xlwt.Workbook()
        for name, own in rows.items():
            sheet = book.add_sheet(name)
            for r, row in enumerate(own):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell)
        book.save(data)
    else:
        with pd.ExcelWriter(data, engine={"xlsx": "xlsxwriter", "ods": "odf"}[suffix]) as book:
            for name, own in rows.items():
                pd.DataFrame(own).to_excel(book, sheet_name=name, header=False, index=False)
    return data.getvalue()


def samples(folder):
    """For each reader, a list of inputs. An input is the bytes of its files by name, the main one first."""

    def written(name, value):
        with warnings.catch_warnings(action="ignore"):
            value.save(folder / name) if isinstance(value, pm.Certificate) else pm.write(value, folder / name)
        return {name: (folder / name).read_bytes()}

    with warnings.catch_warnings(action="ignore"):
        matching, ruled, changed = map(pm.solve, (MARKET, RULED, CHANGED))
    others = {"right.csv": PLACES, "right_quotas.csv": QUOTAS}
    sheets = {"Students": LAYOUTS[0], "Projects": PLACES, "Quotas": QUOTAS}
    found = {
        "sectioned": [{"m.txt": SECTIONED}, written("m.txt", pm.generate(12, 4, 3, capacity=3))],
        "numeric": [
            {"m.txt": "3 2\n1 1 2\n2 (1 2)\n3 2\n1 2 1 2\n2 1 (3 1) 2\n"},
            {"m.txt": "2 2\n1 1 2\n2 2 1\n1 2 1\n2 (1 2)\n"},
            {"m.txt": "3 2 1\n1 1 2\n2 2\n3 (2 1)\n1 2 1\n2 1 1\n1 2 3 1 2\n"},
            {"m.txt": "0\n2\n2\n1 (1 2)\n2 (2) (1)\n1 (2) (1)\n2 (1 2)\n"},
            {"m.txt": "2 2 1\n1: 1 2\n2: 2\n1: 0: 2: 1\n2: 1: 1: 1\n1: 1: 2: 2: 2 1\n\nseed: 1\n"},
        ],
        "preflib": [
            {"m.soi": PREFLIB.format("soi") + "2: 3,1\n1: 1, 2, 3\n"},
            {"m.toc": PREFLIB.format("toc") + "2: {3, 1},2\n1: 1,2,3\n"},
            {"m.cat": PREFLIB.format("cat") + CATEGORIES + "2: {3, 1},2\n1: 1,{}\n"},
            {"m.toi": "3\n1,North\n2,South\n3,East\n3,3,2\n2,{1,2},3\n1,2\n"},
        ],
        "json": [
            {"m.json": '{"left": {"a": [["x", 1]], "b": {"prefers": ["x"], "minimum": 1}},\n'
                       ' "right": {"x": {"prefers": ["a", "b"], "capacity": 2}, "1": ["a"]}}'},
            written("m.json", MARKET),
            written("m.json", RULED),
            written("m.json", NUMBERED),
            written("m.json", CHANGED.with_rules(cancelled=["South"])),
        ],
        "saved-table": [written("m.csv", MARKET), written("m.tsv", MARKET)],
        "tables": [
            {"left.csv": left.encode(encoding)} | dict(list(others.items())[drop:])
            for left in LAYOUTS
            for drop, encoding in ((0, "utf-8"), (1, "utf-8"), (0, "utf-16"))
        ],
        "offers": [
            {"left.csv": left} | more for left in UNCLEAR for more in ({}, {"right_quotas.csv": QUOTAS})
        ],
        "several-files": [
            {"North.csv": north, "South.csv": north.replace("Ben", "Zoë"), "left.csv": LAYOUTS[0]}
            for north in ("Ana\nBen\n", "Name,Score\nAna,2\nBen,1\n")
        ],
        "times": [{"left.csv": LAYOUTS[0]}, {"left.csv": LAYOUTS[0].replace("1/2/2026", "2026-02-01")}],
        "recipe": [{"r.toml": recipe, "left.csv": LAYOUTS[0]} | others for recipe in (RECIPE, LATER_RECIPE)],
        "published": [
            told | {"left.csv": LAYOUTS[0]} | others
            for told in (
                written("a.csv", matching),
                written("a.json", matching),
                {"a.csv": "Student,Project\nAna,South\nBen,North\nEli,West\n"},
            )
        ],
        "folder": [_folder(folder, {"r.toml": RECIPE, "left.csv": LAYOUTS[0]} | others)],
        "workbook": [{f"m.{suffix}": _workbook(suffix, sheets)} for suffix in ("xlsx", "ods", "xls")],
        "matching": [
            written("a.csv", matching),
            written("a.json", matching),
            {"a.csv": "Project,Student 1,Student 2\nNorth,Ana,Ben\nSouth,Zoë,\n"},
        ],
        "certificate": [written("c.json", each.certificate) for each in (matching, ruled, changed)],
    }  # fmt: skip
    return {
        reader: [
            {name: x if isinstance(x, bytes) else x.encode() for name, x in files.items()} for files in own
        ]
        for reader, own in found.items()
    }
