"""What is written belongs together, and the exit status tells the truth about it."""

import io
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import click
import pytest

import popmatch as pm
from popmatch._cli import main

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX's limits and redirections")
BOTH = ["-o", "a.csv", "--certificate", "proof.json"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pm.write(pm.Market({"Ana": ["N", "S"], "Ben": ["N"]}, {"N": ["Ana", "Ben"], "S": ["Ana"]}), "m.json")


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def shell(words, **more):
    return subprocess.run(
        f"{sys.executable} -m popmatch {words}", shell=True, capture_output=True, text=True, **more
    )


def room_for(size):
    import resource

    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@pytest.fixture
def call_main(monkeypatch):
    """Run `main` in this process, with this standard output. It gives the status."""

    def call(words, out):
        for name, value in (("argv", ["popmatch", *words]), ("stdout", out), ("stderr", io.StringIO())):
            monkeypatch.setattr(sys, name, value)
        monkeypatch.setattr("gc.set_threshold", lambda _: None)
        monkeypatch.setattr("gc.freeze", lambda: None)
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code

    return call


@pytest.mark.parametrize("existing", [True, False])
@pytest.mark.parametrize("held", ["a.csv", "proof.json"])
@pytest.mark.parametrize("command", [["solve"], ["edge", "--pair", "Ben", "N"]], ids=["solve", "edge"])
def test_a_file_that_cannot_be_replaced_leaves_all_as_they_were(run, monkeypatch, command, held, existing):
    if existing:
        run("solve", "m.json", "--goal", "minimal", *BOTH)
    before, replace = contents(), Path.replace

    def refuse(source, target):
        if target.name == held:
            raise PermissionError(13, "It is open in another program")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse)
    monkeypatch.delattr(os, "link")
    done = run(*command, "m.json", *BOTH)
    assert (done.status, done.out, contents()) == (2, "", before)
    assert done.err == f"error: {held}: cannot write it: It is open in another program\n"


@posix
def test_a_disk_that_fills_leaves_all_as_they_were(run):
    run("solve", "m.json", "--goal", "minimal", *BOTH)
    before = contents()
    done = shell(f"solve m.json {' '.join(BOTH)}", preexec_fn=room_for(100))
    assert (done.returncode, contents()) == (2, before)
    assert "Wrote" not in done.stderr


def test_the_answer_no_still_writes(run):
    Path("poor.json").write_text('[["Ben", "N"]]')
    done = run("check", "m.json", "--matching", "poor.json", "-o", "better.csv")
    assert done.status == 1
    assert "Wrote the challenger" in done.err
    assert set(contents()) == {"m.json", "poor.json", "better.csv"}


@pytest.mark.parametrize("name", ["a.csv", "proof.json"])
def test_a_protected_file_is_not_replaced(run, name):
    Path(name).write_text("published")
    Path(name).chmod(0o444)
    before, done = contents(), run("solve", "m.json", *BOTH)
    assert (done.status, contents()) == (2, before)
    assert "write-protected" in done.err
    matching = pm.solve(pm.read("m.json"))
    for save in (matching.certificate.save, lambda path: pm.write(matching, path)):
        with pytest.raises(pm.InputError, match="write-protected"):
            save(name)


@posix
@pytest.mark.parametrize(
    ("words", "status"),
    [
        ("solve m.json >&-", 2),
        ("--help >&-", 2),
        ("solve m.json -o a.csv 2>&-", 0),
        ("solve m.json --no-such-flag 2</dev/null", 2),
    ],
)
def test_closed_streams(words, status):
    done = shell(words)
    assert done.returncode == status
    assert "Traceback" not in done.stderr


@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_cut_short_is_an_error(unbuffered):
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1"}
    done = shell("solve m.json --json >out.json", env=environment, preexec_fn=room_for(50))
    assert done.returncode == 2
    assert done.stderr == "error: cannot write to standard output: File too large\n"


class Pipe(io.BytesIO):
    """It takes three bytes at a time, and its reader leaves after `most`."""

    most = 10**6

    def write(self, data):
        if self.tell() > self.most:
            raise BrokenPipeError(32, "Broken pipe")
        return super().write(data[:3])


@pytest.mark.parametrize("words", [["solve", "m.json", *BOTH], ["--help"]], ids=["solve", "help"])
def test_a_reader_who_leaves(call_main, words):
    out = io.TextIOWrapper(Pipe())
    out.buffer.most = 5
    assert call_main(words, out) == 141
    assert set(words[3::2]) <= set(contents())


@pytest.mark.parametrize("flags", [[], ["--json"]])
@pytest.mark.parametrize("page", ["utf-8", "cp1252", "cp932", "ascii"])
def test_json_is_utf8_in_any_code_page(call_main, page, flags):
    name = "Zoë \U00020bb7田"
    pm.write(pm.Market({name: ["N"]}, {"N": [name]}), "m.json")
    out = io.TextIOWrapper(Pipe(), page)
    assert call_main(["convert", "m.json", *flags], out) == 0
    assert list(json.loads(out.buffer.getvalue())["left"]) == [name]


def test_a_bug_is_not_the_answer_no(call_main, monkeypatch):
    monkeypatch.setattr("popmatch._cli.inputs.Source.load", lambda _: 1 / 0)
    assert call_main(["solve", "m.json"], io.StringIO()) == 2


def test_arguments_arrive_as_typed_on_windows(call_main, monkeypatch):
    class Windows:
        name = "nt"

        def __getattr__(self, name):
            return getattr(os, name)

    monkeypatch.setattr(click.core, "os", Windows())
    pm.write(pm.Market({"m.*": ["N"]}, {"N": ["m.*"]}), "m.json")
    assert call_main(["explain", "m.json", "--name", "m.*"], io.StringIO()) == 0


def test_a_workbook_of_pairs_shows_nobodys_list(run, example, tmp_path):
    form, book = example.parent / "form", tmp_path / "allocation.xlsx"
    tables = "--left", form / "responses.csv", "--right", form / "projects.csv", "--repeats", "last"
    assert "Robotics > Optics" in run("solve", *tables, "-o", book).err
    with zipfile.ZipFile(book) as parts:
        assert not any(b"Robotics &gt; Optics" in parts.read(name) for name in parts.namelist())
