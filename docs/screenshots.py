"""Take the pictures of app.md, by going through a week with the app's invented example.

Run `python docs/screenshots.py`. It needs the test extras, and Chromium on PATH.
"""

import shutil
import subprocess
import sys
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Page, sync_playwright

IMAGES = Path(__file__).parent / "images"
LATE_FORM = "2026/03/09 08:00,Uma Brandt,uma@example.org,Bridges,Optics,,\n"


def click(page: Page, *selectors: str) -> None:
    for selector in selectors:
        page.click(selector)
        page.wait_for_selector("body:not([aria-busy])")


def upload(page: Page, name: str, text: str) -> None:
    page.set_input_files("#upload", {"name": name, "mimeType": "text/csv", "buffer": text.encode()})
    page.wait_for_selector("body:not([aria-busy])")


def picture(page: Page, name: str, part: str | None = None) -> None:
    """Save a part of the page, or its top, with few enough colours to keep the file small."""
    path = IMAGES / f"{name}.png"
    hidden = "#status, #kept { display: none } header { position: static }"
    if part is None:
        page.evaluate("scrollTo(0, 0)")
    (page.locator(part).first if part else page).screenshot(path=path, style=hidden)
    Image.open(path).convert("RGB").quantize(64, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def week(page: Page) -> None:
    click(page, "#example")
    picture(page, "app-reading")
    click(page, "#step-4")
    picture(page, "app")
    click(page, '[aria-label="Change Ben Okafor"]')
    page.select_option("#move-right", "Robotics")
    click(page, "#move-go")
    picture(page, "app-move", "#effect")
    click(page, "#undo", "#to-publish", "#publish-go", "#to-wording")
    picture(page, "app-letter", "section.card")

    click(page, "#step-4", '[aria-label="Change Hana Sato"]', "#withdraw-go", "#step-1")
    form = (files("popmatch._app") / "example" / "responses.csv").read_text("utf-8")
    upload(page, "responses (1).csv", form + LATE_FORM)
    picture(page, "app-newer", "#newer-1")
    click(page, "#undo", "#step-4")
    picture(page, "app-since", "#since")


def main() -> None:
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        command = [sys.executable, "-m", "popmatch", "app", folder, "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(viewport={"width": 1040, "height": 640})
                page.goto(server.stdout.readline().strip())
                week(page)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
