"""Step 1: the files, and what each holds."""

from importlib.resources import files as resources

from flask import Blueprint, abort, render_template, request, url_for
from werkzeug import Response

import popmatch as pm

from .._folder.work import is_table, safe_name
from . import exports, uploads, wording
from .draft import SIDES, Draft, only, table_sections
from .session import current

pages = Blueprint("files", __name__, url_prefix="/files")


@pages.get("")
def page() -> str:
    draft = current().draft
    roles = wording.roles(draft)
    chosen = {section: draft.fields.get(section, {}).get("file") for section in roles}
    critical = draft.fields.get("left", {}).get("critical", ())
    chosen["critical"] = next((name for name in critical if name in draft.files), None)
    newer = current().need("newer", "Comparing the files", lambda: _newer(draft), ".page")
    return render_template(
        "files.html",
        roles=roles,
        chosen=chosen,
        newer=newer,
        differences=draft.results.get("differences", ()),
        missing=sorted({name for name in chosen.values() if name} - draft.files.keys()),
    )


def _newer(draft: Draft) -> dict[str, str]:
    """For each unused file that looks like a newer export, the table that it would replace."""
    try:
        found = {name: exports.older_version(draft, name, draft.files[name]) for name in draft.unused}
    except OSError:  # on a full disk the page must still open, to say so
        return {}
    return {name: old for name, old in found.items() if old}


@pages.post("/replace")
def replace() -> Response:
    draft, old, new = current().draft, request.form["old"], request.form["file"]
    if old not in draft.tables or new not in draft.unused:
        abort(400)
    return current().change(
        f"replace {old} by {new}", lambda: uploads.replaced(draft, old, new), url_for(".page")
    )


@pages.post("/add")
def add() -> Response:
    session = current()
    draft, given = (
        session.draft,
        [(x.filename, x.read()) for x in request.files.getlist("files") if x.filename],
    )
    if not given:
        raise pm.InputError("No file was chosen.")
    words = f"add {safe_name(given[0][0]) if len(given) == 1 else f'{len(given)} files'}"
    return session.change(words, lambda: uploads.added(draft, given), url_for(".page"))


@pages.post("/example")
def example() -> Response:
    given = [(file.name, file.read_bytes()) for file in (resources(__package__) / "example").iterdir()]
    empty = _emptied()
    return current().change("open the example", lambda: uploads.added(empty, given), url_for("reading.page"))


@pages.post("/clear")
def clear() -> Response:
    empty = _emptied()
    return current().change("start again", lambda: empty, url_for(".page"))


def _emptied() -> Draft:
    """A folder keeps its templates, and the record of what was published."""
    session = current()
    kept = {name: data for name, data in session.draft.files.items() if not is_table(name)}
    return Draft(kept if session.keeper else {})


@pages.post("/remove")
def remove() -> Response:
    draft, name = current().draft, request.form["file"]
    if name not in draft.tables:
        raise pm.InputError("That was removed already.")
    files, fields = {x: data for x, data in draft.files.items() if x != name}, draft.edit()
    if name in draft.unused:
        return current().change(f"remove {name}", lambda: draft.with_extras(files), url_for(".page"))
    for section, entries in fields.items():
        for key in entries.keys() & {"critical", "may_close"}:
            entries[key] = [x for x in entries[key] if x != name]
        if entries.get("file") == name:
            fields[section] = only(entries)
            fields[section].pop("critical_sheet", None)
    settled = frozenset(x for x in draft.settled if x in table_sections(fields))
    return current().change(
        f"remove {name}", lambda: uploads.reread(files, fields, settled), url_for(".page")
    )


@pages.post("/role")
def role() -> Response:
    draft, section, name = current().draft, request.form["section"], request.form["file"]
    fields = draft.edit()
    if section not in wording.roles(draft) or (name and name not in draft.tables):
        abort(400)
    if section == "critical":
        people = [x for x in fields["left"].get("critical", ()) if x not in draft.files]
        fields["left"]["critical"] = people + [name] * bool(name)
    else:
        # A whole market stands in place of the sides' own tables.
        own = ["left", "right", "left_quotas", "right_quotas"]
        rivals = own if section == "market" else ["market"] * (section in own)
        for other in (section, *(rivals if name else ())):
            fields[other] = only(fields[other])
        fields[section] |= {"file": name} if name else {}
        # What each side is called came from the table that it had.
        for side in SIDES if section in own else ():
            fields[side].pop("label", None)
    settled = frozenset(x for x in draft.settled - {section} if x in table_sections(fields))
    return current().change(
        "change what a file holds", lambda: uploads.reread(draft.files, fields, settled), url_for(".page")
    )
