"""The examples in the README and the manual run, and print what they show.

A `>>>` session is a doctest. In a `console` block each `$` line is run in a shell, and the lines under it, if
any, are what it prints, with `...` for anything left out. It must exit with status 0, unless it ends with a
comment such as `# exit status 1`. A page's examples share one scratch folder.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import popmatch as pm
from popmatch._cli import cli

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
#: Those of other programs: the benchmark and the tests.
FOREIGN_FLAGS = {"--peer", "--release", "--only", "--short", "--update", "--slow"}
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_console(block):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        done = subprocess.run(
            command,
            shell=True,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        said, stated = f"$ {command}\n{done.stdout}", re.search(r"# exit status (\d+)$", command)
        assert "Traceback" not in done.stdout, said
        assert done.returncode == (int(stated[1]) if stated else 0), said
        if shown.strip():
            assert doctest.OutputChecker().check_output(shown, done.stdout, FLAGS), said


def blocks_of(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def code_in(*pages):
    """All that the pages set as code, in blocks or within a line."""
    return " ".join(code for page in pages for code in re.findall(r"`+([^`]+)`+", page.read_text("utf-8")))


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][\w-]*\w(?![\w-])", text))


def flags_of_the_commands():
    commands = [cli, *(cli.get_command(None, name) for name in cli.list_commands(None))]
    params = [param for command in commands for param in command.params]
    return flags_in(" ".join(flag for param in params for flag in param.opts + param.secondary_opts))


@pytest.mark.parametrize(
    "block", ["$ false\n", "$ echo a; false\na\n", "$ true # exit status 1\n", "$ echo a\nb\n"]
)
def test_a_wrong_example_is_caught(block):
    with pytest.raises(AssertionError):
        run_console(block)


@pytest.mark.slow
@each_page
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in blocks_of(page):
        if language == "console":
            run_console(block)
        elif language in ("python", "pycon"):
            session = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            assert session.examples, f"this is never run:\n{block}"
            assert doctest.DocTestRunner(optionflags=FLAGS).run(session, clear_globs=False).failed == 0
            names = session.globs


@each_page
def test_recipes_use_fields_that_exist(page):
    for language, block in blocks_of(page):
        if language == "toml":
            for section, fields in tomllib.loads(block).items():
                if isinstance(fields, dict):
                    assert set(fields) <= set(pm.Recipe.FIELDS[section])


@each_page
def test_flags_exist(page):
    assert flags_in(code_in(page)) - flags_of_the_commands() - FOREIGN_FLAGS - {"--help"} == set()


@each_page
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], anchor


def test_every_public_name_is_in_the_api_page():
    assert set(pm.__all__) - set(re.findall(r"\w+", code_in(ROOT / "docs" / "api.md"))) == {"__version__"}


def test_every_option_is_in_the_manual():
    text = code_in(*PAGES)
    # The manual may give an option for one side only.
    assert flags_of_the_commands() - flags_in(text + text.replace("--left-", "--right-")) == set()


def test_every_field_of_a_recipe_is_in_the_manual():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    fields = {field for section in pm.Recipe.FIELDS.values() for field in section}
    assert (
        sorted(
            field for field in fields if not re.search(f"`(--)?{field}[` ]|^{field} = ", text, re.MULTILINE)
        )
        == []
    )
