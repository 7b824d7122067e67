import re
import shlex
import shutil

import pytest

from popmatch._cli import cli

each_command = pytest.mark.parametrize("name", cli.list_commands(None))


@each_command
def test_help_lists_each_option_once_under_a_heading(run, name):
    text = run(name, "--help").out
    if "--help-all" in text:
        text = run(name, "--help-all").out
    assert "Options:" not in text
    for param in cli.get_command(None, name).params:
        if param.opts[-1].startswith("--") and not param.hidden:
            assert len(re.findall(rf"^  (-\w, )?{param.opts[-1]}( |$)", text, re.MULTILINE)) == 1


def test_plain_help_has_the_usual_options_and_counts_the_rest(run):
    usual, every = (
        set(re.findall(r"^  (?:-\w, )?(--[\w-]+)", run("solve", flag).out, re.MULTILINE))
        for flag in ("--help", "--help-all")
    )
    assert {"--left", "--right-quotas", "--best", "--published", "--output"} <= usual < every
    assert len(usual) <= 30
    assert f"and {len(every - usual)} more" in " ".join(run("solve", "--help").out.split())


def test_options_are_under_the_heading_that_fits(run):
    text = run("solve", "--help-all").out
    sections = dict(re.findall(r"^(\w[\w ]*):\n((?:  .*\n)+)", text, re.MULTILINE))
    expected = {"The question": "--goal", "The input": "--left ", "Reading tables": "--left-layout"}
    for heading, flag in (expected | {"Output": "--json"}).items():
        assert f"\n  {flag}" in "\n" + sections[heading]


@each_command
def test_the_examples_in_help_run(run, name, example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("form", "paper"):
        shutil.copytree(example.parent / folder, tmp_path, dirs_exist_ok=True)
    shutil.copy(example, "market.json")
    run("solve", "market.json", "-o", "allocation.xlsx", "--certificate", "proof.json")
    run("solve", "market.json", "--goal", "minimal", "-o", "proposal.csv")
    run("convert", "--left", "responses.csv", "--repeats", "last", "--save-recipe", "recipe.toml")
    # The app's server would run until it is stopped. It has tests of its own.
    monkeypatch.setattr("popmatch._app.server.serve", lambda *_: None)
    examples = re.findall(rf"^  popmatch ({name}\b.*)", run(name, "--help").out, re.MULTILINE)
    assert examples
    for words in examples:
        done = run(*shlex.split(words))
        assert done.status == 0, done.err
