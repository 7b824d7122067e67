"""The examples in the README and the manual run, and print what they show.

A `>>>` session is a doctest. In a `console` block each `$` line is run in a shell, and the lines under it, if
any, are what it prints, with `...` for anything left out. A page's examples share one scratch folder.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import popmatch as pm
from popmatch._cli import cli

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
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
        assert "Traceback" not in done.stdout
        if shown.strip():
            assert doctest.OutputChecker().check_output(shown, done.stdout, FLAGS), (
                f"$ {command}\n{done.stdout}"
            )
        else:
            assert done.returncode == 0, f"$ {command}\n{done.stdout}"


@pytest.mark.slow
@each_page
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in re.findall(
        r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL
    ):
        if language == "console":
            run_console(block)
        else:
            session = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            assert doctest.DocTestRunner(optionflags=FLAGS).run(session, clear_globs=False).failed == 0
            names = session.globs


@each_page
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], anchor


def test_every_public_name_is_in_the_api_reference():
    text = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [
        name for name in pm.__all__ if name != "__version__" and not re.search(rf"\b{name}\b", text)
    ] == []


def test_every_option_is_in_the_manual():
    text = "".join(
        (ROOT / "docs" / page).read_text("utf-8")
        for page in ("cli.md", "formats.md", "rules.md", "changes.md")
    )
    text += text.replace("--left-", "--right-")
    flags = {
        flag
        for name in cli.list_commands(None)
        for p in cli.get_command(None, name).params
        for flag in p.opts
    }
    assert sorted(flag for flag in flags if flag.startswith("--") and flag not in text) == []


def test_every_field_of_a_recipe_is_in_the_manual():
    text = "".join((ROOT / "docs" / page).read_text("utf-8") for page in ("formats.md", "rules.md"))
    fields = {field for section in pm.Recipe.FIELDS.values() for field in section}
    assert sorted(field for field in fields if not re.search(f"`(--)?{field}[` ]", text)) == []
