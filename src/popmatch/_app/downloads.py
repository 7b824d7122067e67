"""Step 6: the files to take away, and the wording of the letters."""

import io
from typing import Any

from flask import Blueprint, abort, render_template, request, send_file, url_for
from werkzeug import Response

import popmatch as pm

from .._folder import publishing
from .._folder.outputs import COLUMNS, RESULTS, TEMPLATES, template
from .._results import letters
from . import archives, changes
from .draft import Draft
from .session import current

pages = Blueprint("downloads", __name__)

_ARCHIVE = "recipe.zip"


@pages.get("/download")
def page() -> str:
    session = current()
    draft, roll = session.draft, session.roll()
    kept = {
        number: [x.rpartition("/")[2] for x in sorted(draft.files) if x.startswith(f"published/{number}/")]
        for number in reversed(publishing.publications(draft.files))
    }
    return render_template(
        "download.html", **changes.facts(), roll=roll, names=draft.outputs.names, kept=kept
    )


@pages.get("/download/<name>")
def file(name: str) -> Response:
    if name not in (*RESULTS, _ARCHIVE):
        abort(404)
    session = current()
    draft = session.draft

    def content() -> bytes:
        return archives.packed(draft.work) if name == _ARCHIVE else draft.outputs.file(name)

    data = session.need(name, f"Making {name}", content, ".page")
    if session.keeper is not None and name != _ARCHIVE:
        session.warnings += session.keeper.add({name: data})
    return send_file(io.BytesIO(data), as_attachment=True, download_name=name)


@pages.get("/download/published/<int:number>/<name>")
def published_file(number: int, name: str) -> Response:
    data = current().draft.files.get(f"published/{number}/{name}") or abort(404)
    return send_file(io.BytesIO(data), as_attachment=True, download_name=name)


@pages.get("/letters")
def letters_page() -> str:
    session = current()
    draft, roll = session.draft, session.roll()
    written = session.need("letters", "Writing the letters", lambda: _written(draft), ".page")
    wanted = request.args.get("q", "").strip().casefold()
    previews = {}
    for reader, (found, fault) in written.items():
        matches = [letter for letter in found if wanted in letter["name"].casefold()]
        previews[reader] = {
            "text": template(draft.files, reader),
            "fault": fault,
            "letters": (matches or found)[:1],
        }
    return render_template("letters.html", roll=roll, previews=previews)


def _written(draft: Draft) -> dict[str, tuple[list[letters.Letter], Any]]:
    """For each kind of reader the letters, or what is wrong with their template."""
    found: dict[str, tuple[list[letters.Letter], Any]] = {}
    for reader in TEMPLATES:
        try:
            found[reader] = draft.outputs.letters(reader), None
        except pm.InputError as error:
            found[reader] = [], str(error)
    return found


@pages.post("/letters")
def set_template() -> Response:
    """Keep a template. An empty one gives back the usual."""
    draft, reader = current().draft, request.form["reader"]
    name, _ = TEMPLATES.get(reader) or abort(400)
    text = request.form["text"].replace("\r\n", "\n")
    files = {x: data for x, data in draft.files.items() if x != name}
    if text.strip():
        files[name] = text.encode()

    def reworded() -> Draft:
        new = draft.with_extras(files)
        new.outputs.letters(reader)
        return new

    return current().change("reword a letter", reworded, url_for(".letters_page", q=request.args.get("q")))


@pages.post("/download/columns")
def set_columns() -> Response:
    draft = current().draft
    files = {**draft.files, COLUMNS: "\n".join(request.form.getlist("column")).encode()}
    return current().change("choose the columns", lambda: draft.with_extras(files), url_for(".page"))
