"""One side's lists in several files."""

from pathlib import Path

import pytest

import popmatch as pm

LEFT = "Name,1st choice,2nd choice\nAna,Kiln,Loom\nBen,Loom,Kiln\nCai,Kiln,Loom\n"
RIGHT = {"Kiln": ["Ana", "Cai", "Ben"], "Loom": ["Ben", "Ana", "Cai"]}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("left.csv").write_text(LEFT)
    Path("labs").mkdir()


def files(name, text):
    paths = [Path("labs", name.format(place=place, n=n)) for n, place in enumerate(RIGHT)]
    for path, (place, listed) in zip(paths, RIGHT.items(), strict=True):
        path.write_text(text(place, listed))
    return paths


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("{place}.csv", lambda place, listed: "\n".join(listed)),
        ("{place}.csv", lambda place, listed: "\n".join(["Student", *listed])),
        ("reply {n}.csv", lambda place, listed: "\n".join([place, *listed])),
        ("reply {n}.csv", lambda place, listed: ",".join([place, *listed])),
        ("reply {n}.csv", lambda place, listed: f"Project,Rank 1,Rank 2,Rank 3\n{place},{','.join(listed)}"),
        (
            "Marks_({place}).csv",
            lambda _, listed: (
                "Student,Score\n" + "".join(f"{x},{9 - listed.index(x)}\n" for x in sorted(listed))
            ),
        ),
    ],
)
def test_a_file_for_each_place(name, text):
    assert pm.read_tables("left.csv", files(name, text)).right.preferences == RIGHT
    assert pm.read_tables("left.csv", "labs").right.preferences == RIGHT


def test_the_recipe_keeps_them_and_none_is_overwritten(run):
    kiln, loom = files("{place}.csv", lambda place, listed: "\n".join([place, *listed]))
    given = "convert", "--left", "left.csv", "--right", kiln, "--right", loom, "--right-layout", "columns"
    assert run(*given, "--save-recipe", "labs/r.toml").status == 0
    assert pm.read("labs/r.toml").right.preferences == RIGHT
    assert "is an input" in run(*given, "-o", loom).err


def test_a_fault_names_its_own_file_and_row():
    paths = files("{place}.csv", lambda place, listed: "\n".join(listed).replace("Ben\nAna", "Ben\nAnna"))
    with pytest.raises(pm.InputError) as caught:
        pm.read_tables("left.csv", paths)
    (fault,) = caught.value.faults
    assert (Path(fault.file).name, fault.row, fault.name) == ("Loom.csv", 2, "Anna")


def test_a_file_for_each_class_needs_one_header():
    Path("7b.csv").write_text("Name,1st choice,2nd choice\nDev,Loom,\nEli,Kiln,\n")
    assert pm.read_tables(["left.csv", "7b.csv"]).left.names == ["Ana", "Ben", "Cai", "Dev", "Eli"]
    Path("7b.csv").write_text("Name,2nd choice,1st choice\nDev,Loom,Kiln\n")
    with pytest.raises(pm.InputError, match="its header is not that of left"):
        pm.read_tables(["left.csv", "7b.csv"])
