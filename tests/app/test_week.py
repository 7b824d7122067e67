"""A coordinator's week in headless Chromium, on a folder."""

import csv
import subprocess
import sys
from contextlib import contextmanager

from openpyxl import load_workbook

FORM = """Student,E-mail,1st choice,2nd choice,3rd choice
Ana,ana@example.org,Kiln,Loom,
Ben,ben@example.org,Kiln,Oven,
Cy,cy@example.org,Kiln,Loom,Oven
Di,di@example.org,Loom,Oven,
Émile,emile@example.org,Forge,Oven,
Fay,fay@example.org,Oven,Loom,
"""
PROJECTS = "Project,Seats,Supervisor\nKiln,2,Dr Lee\nLoom,2,Dr Moss\nOven,3,Dr Osei\nForge,1,Dr Pike\n"


@contextmanager
def opened(browser, address):
    context, trouble = browser.new_context(), []
    context.on("console", lambda message: trouble.append(message.text))
    context.on("weberror", trouble.append)
    page = context.new_page()
    page.goto(address)
    settle(page)
    yield page
    context.close()
    assert trouble == []


def settle(page):
    page.wait_for_selector("body:not([aria-busy])")


def click(page, *selectors):
    for selector in selectors:
        page.click(selector)
        settle(page)


def upload(page, files):
    click(page, "#step-1")
    given = [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in files.items()]
    page.set_input_files("#upload", given)
    settle(page)


def shown(page):
    """Each student's project, as the table has it."""
    click(page, "#step-4")
    rows = [row.locator("bdi:not(:empty)").all_inner_texts() for row in page.locator("#who tbody tr").all()]
    return {row[0]: row[1] for row in rows if len(row) > 1}


def download(page, name):
    with page.expect_download() as event:
        click(page, f"#get-{name}")
    with open(event.value.path(), encoding="utf-8-sig", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def test_a_week(browser, serving, run, tmp_path):
    folder, scratch = tmp_path / "spring", tmp_path / "scratch"
    scratch.mkdir()
    untouched = scratch.stat().st_mtime_ns
    with serving(scratch, folder) as (process, address), opened(browser, address) as page:
        upload(page, {"responses.csv": FORM, "projects.csv": PROJECTS})
        told = shown(page)
        click(page, "#to-publish", "#publish-go")
        assert download(page, "letters").keys() == told.keys()

        leaver = next(name for name in ("Ana", "Ben", "Cy") if told[name] == "Kiln")
        click(page, "#step-4", f'[aria-label="Change {leaver}"]', "#withdraw-go")
        assert "Get a higher choice (1)" in page.inner_text("#effect")

        rows = [row for row in FORM.splitlines() if not row.startswith(leaver)]
        upload(page, {"responses (1).csv": "\n".join([*rows, "Gus,gus@example.org,Kiln,Loom,"])})
        click(page, "#replace-1")
        assert "New (1 student): Gus" in page.inner_text(".differences")

        click(page, "#to-result", "#by-places", '[aria-label="Cancel Forge"]')
        assert "Émile. Forge was cancelled." in page.inner_text("#broken")

        click(page, "#by-people", '[aria-label="Change Fay"]')
        page.select_option("#move-right", "Loom")
        click(page, "#move-go")
        assert "lock" in page.inner_text("#verified").lower()
        now = shown(page)
        assert (now["Fay"], now["Émile"], leaver in now) == ("Loom", "Oven", False)

        second = [sys.executable, "-m", "popmatch", "allocate", folder / "recipe.toml", "-o", folder]
        assert "open in another popmatch" in subprocess.run(second, capture_output=True, text=True).stderr
        process.kill()
        process.wait()

    assert dict(run("solve", folder / "recipe.toml", "--json").json["pairs"]) == now
    with serving(scratch, folder) as (_, address), opened(browser, address) as page:
        assert page.inner_text("h1") == "Who goes where"
        assert shown(page) == now
        click(page, "#to-letters")
        letters = download(page, "changed-letters")
        assert letters.keys() == {x for x in told | now if x != leaver and told.get(x) != now.get(x)} | {
            "Gus"
        }
        assert "You no longer have Forge, which was cancelled. You have Oven" in letters["Émile"]["letter"]
        assert letters["Gus"]["address"] == "gus@example.org"
        assert (
            "No longer in Forge: Émile." in download(page, "changed-supervisor-letters")["Dr Pike"]["letter"]
        )

    sheet = load_workbook(folder / "allocation.xlsx").worksheets[0]
    assert {row[0]: row[1] for row in list(sheet.values)[1:] if row[1]} == now
    assert sorted(tmp_path.iterdir()) == [scratch, folder]
    assert scratch.stat().st_mtime_ns == untouched


def test_a_double_click_acts_once_and_a_stale_tab_not_at_all(browser, serving, tmp_path):
    with serving(tmp_path) as (_, address), opened(browser, address) as page:
        upload(page, {"responses.csv": FORM, "projects.csv": PROJECTS})
        click(page, "#step-5")
        page.fill("#seat-right", "Kiln")
        page.dblclick("#seat-go")
        settle(page)
        page.dblclick("#undo", delay=150)
        settle(page)
        assert page.inner_text("#undo") == "Undo: add 2 files"
        click(page, "#redo", "#step-3")
        assert page.input_value('[aria-label="Seats of Kiln"]') == "3"

        other = page.context.new_page()
        for name, button in (("Ana", "#undo"), ("Ben", "#get-allocation")):
            click(page, "#step-6")
            other.goto(f"{address}what-if")
            other.fill("#withdrawn-left", name)
            click(other, "#withdrawn-go")
            click(page, button)
            assert "perhaps in another tab" in page.inner_text("#refused")
            assert page.inner_text("#undo") == f"Undo: withdraw {name}"
