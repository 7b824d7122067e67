"""The app in headless Chromium. Every test also requires no console error, and no request elsewhere."""

import csv
import zipfile

import pytest

import popmatch as pm

MARKUP = "<img src=x onerror=alert(1)>"
UNLABELLED = """[...document.querySelectorAll("input:not([type=hidden]), select, textarea, button")]
    .filter(x => !x.labels.length && !x.ariaLabel && !(x.matches("button") && x.textContent.trim())).length"""


@pytest.fixture(scope="module")
def address(serving, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("scratch")) as (_, address):
        yield address


@pytest.fixture
def page(browser, address):
    page, trouble = browser.new_page(), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda r: r.url.startswith((address, "data:", "blob:")) or trouble.append(r.url))
    page.goto(f"{address}files")
    if page.locator("#clear").count():
        click(page, "Start again")
    yield page
    page.close()
    assert trouble == []


def settle(page):
    page.wait_for_selector("body:not([aria-busy])")
    assert page.evaluate(UNLABELLED) == 0


def click(page, words):
    page.get_by_role("button", name=words).or_(page.get_by_role("link", name=words)).first.click()
    settle(page)


def choose(page, label, words):
    page.get_by_label(label).first.select_option(label=words)
    settle(page)


def upload(page, *paths):
    page.set_input_files("#upload", paths)
    settle(page)


def download(page, name, folder):
    with page.expect_download() as event:
        click(page, name)
    event.value.save_as(folder / name)
    return folder / name


def repeated(page, run, folder):
    """The pairs of the workbook, once the downloaded recipe has given the same on the command line."""
    click(page, "Download")
    with zipfile.ZipFile(download(page, "recipe.zip", folder)) as archive:
        archive.extractall(folder / "again")
    recipe = folder / "again" / "recipe.toml"
    pairs = pm.read_matching(download(page, "allocation.xlsx", folder), pm.read(recipe)).pairs
    assert sorted(map(tuple, run("solve", recipe, "--json").json["pairs"])) == sorted(pairs)
    return dict(pairs)


def test_a_form_export_from_upload_to_download(page, run, example, tmp_path):
    upload(page, *(example.parent / "form").glob("*.csv"))
    click(page, "Check how they are read")
    assert page.locator("td.faulty").all_inner_texts() == ["! Ivo Petrov"]
    assert page.get_attribute("#step-4", "href") is None
    click(page, "Keep the last")
    click(page, "Set the rules")
    page.fill("#critical-left", "dev raman")
    page.keyboard.press("Enter")
    settle(page)
    page.reload()
    assert page.get_by_label("Take back: Dev Raman").is_visible()
    click(page, "Find the allocation")
    assert page.inner_text("#placed .figure") == "8 of 9"
    page.fill("#query", "dev")
    click(page, "Look up")
    assert page.inner_text("#person-summary").startswith("Dev Raman has Genomics, their 1st choice.")

    pairs = repeated(page, run, tmp_path)
    assert (len(pairs), pairs["Dev Raman"], pairs["Ivo Petrov"]) == (8, "Genomics", "Water")
    with download(page, "letters.csv", tmp_path).open(encoding="utf-8-sig") as letters:
        assert {row["name"]: row["place"] for row in csv.DictReader(letters) if row["place"]} == pairs
    assert "8 of 9" in download(page, "report.html", tmp_path).read_text("utf-8")
    proof = download(page, "certificate.json", tmp_path)
    assert run("verify", tmp_path / "again" / "recipe.toml", "--certificate", proof).status == 0


def test_a_table_that_needs_correcting(page, run, tmp_path):
    (tmp_path / "survey.csv").write_text(
        f"Name,Kiln,Loom,Shoe size\n{MARKUP},Keen,Fine,41\nBen,Keen,No way,38\nCy,Fine,Keen,44\n"
    )
    (tmp_path / "rooms.csv").write_text("Workshop,Floor,Stools\nKiln,3,1\nLoom,1,2\n")
    upload(page, tmp_path / "survey.csv", tmp_path / "rooms.csv")
    click(page, "Check how they are read")
    choose(page, "Column C, Stools", "Seats (at most)")
    choose(page, "Layout", "A grid of ranks, scores or words")
    choose(page, "Column D, Shoe size", "Not used")
    for word, rank in {"Keen": "1", "Fine": "2", "No way": "0"}.items():
        page.get_by_label(word, exact=True).fill(rank)
    click(page, "Use these")
    assert page.locator("#lists-left dt").all_inner_texts() == [MARKUP, "Ben", "Cy"]
    lists = [text.split() for text in page.locator("#lists-left dd").all_inner_texts()]
    assert lists == [["1", "Kiln", "2", "Loom"], ["1", "Kiln"], ["1", "Loom", "2", "Kiln"]]
    for step in ("Rules", "Result", "Changes"):
        click(page, step)
        assert page.locator("img").count() == 0
    assert repeated(page, run, tmp_path) == {MARKUP: "Loom", "Ben": "Kiln", "Cy": "Loom"}


def test_a_what_if_by_keyboard(page, run, tmp_path):
    def press_on(target, keys="Enter"):
        for _ in range(80):
            if page.evaluate("document.activeElement.id") == target:
                page.keyboard.press(keys)
                return settle(page)
            page.keyboard.press("Shift+Tab" if target.startswith("step") else "Tab")
        pytest.fail(f"the keyboard does not reach {target}")

    press_on("example")
    before = repeated(page, run, tmp_path)
    press_on("step-5")
    press_on("forbidden-left", "End")
    for text, key in (("Ana Lindqvist", "Tab"), (before["Ana Lindqvist"], "Enter")):
        page.keyboard.type(text)
        page.keyboard.press(key)
    settle(page)
    page.reload()
    rows = [row.locator("bdi").all_text_contents() for row in page.locator(".moves tbody tr").all()]
    after = repeated(page, run, tmp_path)
    assert after.get("Ana Lindqvist") != before["Ana Lindqvist"]
    moved = [name for name in before | after if before.get(name) != after.get(name)]
    assert sorted(rows) == sorted([x, *filter(None, (before.get(x), after.get(x)))] for x in moved)
    press_on("step-5")
    press_on("undo-change")
    assert repeated(page, run, tmp_path) == before


def test_a_long_search_shows_progress_and_can_be_cancelled(page, tmp_path):
    pm.write(pm.generate(600, 30, 6, capacity=20, model="skewed"), tmp_path / "market.json")
    (tmp_path / "long.toml").write_text(
        '[market]\nfile = "market.json"\n[run]\nbest = "mean-rank"\neffort = 100000\n'
    )
    upload(page, tmp_path / "market.json", tmp_path / "long.toml")
    page.click("#step-4")
    page.locator("#how-far").get_by_text("steps").wait_for()
    page.click("#cancel")
    settle(page)
    assert page.inner_text("h1") == "Demand, seats and rules"
    assert page.inner_text("#status") == "Stopped. Nothing was changed."
