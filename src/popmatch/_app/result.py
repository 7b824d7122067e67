"""Step 4: who goes where, why, and how that compares with other allocations."""

from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, abort, render_template, request, url_for
from markupsafe import Markup
from werkzeug import Response

import popmatch as pm

from .._folder import publishing
from .._folder.work import Work, safe_name, staged
from .._results.guarantee import guarantee_of
from .._results.roll import Roll, unaccented
from . import changes, edits
from .draft import SIDES, Draft
from .session import SEARCHING, current
from .table import table

pages = Blueprint("result", __name__, url_prefix="/result")

#: Where an allocation that was made elsewhere is kept.
_GIVEN = "drafts/elsewhere/"


@pages.get("")
def page() -> str:
    session = current()
    draft, roll = session.draft, session.roll()
    query, edited = request.args.get("q", ""), request.args.get("edit")
    found = _find(draft, query, request.args.get("side"))
    if len(found) == 1 and found[0][0] == "left":
        edited = str(found[0][1])
    return render_template(
        "result.html",
        **changes.facts(),
        roll=roll,
        guarantee=guarantee_of(roll.allocation.matching),
        table=table(roll, request.args),
        query=query,
        told=_explained(*found[0]) if len(found) == 1 else None,
        person=_person(draft, roll, edited) if edited is not None and roll.side == 0 else None,
    )


def _find(draft: Draft, query: str, side: str | None) -> list[tuple[str, Any]]:
    """Whoever has this very name, or else all whose names hold each word."""
    if not (words := unaccented(query).split()):
        return []
    everyone = [(x, name) for x in SIDES if side in (None, x) for name in getattr(draft.market, x).names]
    return [entry for entry in everyone if str(entry[1]) == query] or [
        entry for entry in everyone if all(map(unaccented(str(entry[1])).__contains__, words))
    ]


def _explained(side: str, name: Any) -> dict[str, Any]:
    session = current()
    matching = session.draft.allocation.matching
    told = session.need(
        ("explain", side, name),
        f"Looking up {name}",
        lambda: pm.explain(matching.market, name, side, matching),
        ".page",
    )
    # The last sentence is about the published pairs, and those of a draft were never told to anyone.
    is_draft = side == "left" and matching.market.promise and not session.draft.is_announced
    return vars(told) | {"summary": told.summary[:-1] if is_draft else told.summary}


def _person(draft: Draft, roll: Roll, name: str) -> dict[str, Any] | None:
    """What someone has, and where they could be moved: first to their own choices."""
    seats = [seat for seat in roll.seats if seat.name == name]
    if not seats:
        return None
    ranks = {str(x): rank for rank, tier in enumerate(draft.lists.get(name, ()), 1) for x in tier}
    own = {seat.place for seat in seats}
    others = [place for place in roll.places if place.name not in own and place.remark != "cancelled"]
    return {
        "name": name,
        "seats": [seat for seat in seats if seat.place is not None],
        "listed": sorted(((ranks[x.name], x) for x in others if x.name in ranks), key=lambda entry: entry[0]),
        "unlisted": [x for x in others if x.name not in ranks],
        "locks": [
            pair
            for pair in draft.fields.get("locked", {}).get("pairs", ())
            if pair[0] == name and pair[1] in own
        ],
    }


@pages.post("/edit")
def edit() -> Response:
    view = {key: request.args[key] for key in ("by", "sort", "page") if key in request.args}
    return changes.make(f"{url_for('.page')}?{urlencode(view)}".removesuffix("?"))


@pages.post("/afresh")
def afresh() -> Response:
    draft = current().draft
    return current().change(
        "work it out afresh", lambda: edits.checked(draft, draft.edit()), url_for(".page")
    )


@pages.post("/choose")
def choose() -> Response:
    draft, key = current().draft, request.form["key"]
    if key not in draft.report.titles:
        abort(400)
    page = url_for(".compare" if "compare" in request.form else ".page")
    return current().change(f"choose “{draft.report.titles[key]}”", lambda: draft.choosing(key), page)


@pages.get("/compare")
def compare() -> str:
    session = current()
    draft, root = session.draft, url_for(".page")

    def link(side: str, name: object) -> str:
        return f"{root}?{urlencode({'side': side, 'q': name})}#lookup"

    def sections() -> dict[str, Any]:
        names = "result", "comparison", "places", "rules"
        html = {name: Markup(draft.report.section(name, draft.key, link=link)) for name in names}
        found: dict[str, Any] = {"html": html, "given": None, "faults": ()}
        if name := _given(draft):
            try:
                report = _report_on(draft, name)
                found["html"] |= {x: Markup(report.section(x, link=link)) for x in names[:2]}
                found["moves"] = pm.changes(draft.allocation.matching, report.allocation().matching)
            except pm.InputError as error:
                found["faults"] = error.faults
            found["given"] = name.removeprefix(_GIVEN)
        return found

    shown = session.need("comparison", SEARCHING, sections, ".page")
    return render_template("compare.html", **shown)


def _given(draft: Draft) -> str | None:
    return next((name for name in draft.files if name.startswith(_GIVEN)), None)


def _report_on(draft: Draft, name: str) -> pm.report.Report:
    with staged({name: draft.files[name]}) as folder:
        try:
            matching = pm.read_matching(folder / name, draft.market)
        except pm.InputError as error:
            short = name.removeprefix(_GIVEN)
            raise pm.InputError([x.replace(str(folder / name), short) for x in error.faults]) from None
    return draft.report.beside(matching)


@pages.post("/open")
def open_given() -> Response:
    """Take in an allocation that was made elsewhere, or with no file, put it away."""
    draft, upload = current().draft, request.files.get("file")
    files = {name: data for name, data in draft.files.items() if not name.startswith(_GIVEN)}
    words = "close the other allocation"
    if upload is not None and upload.filename:
        files[_GIVEN + safe_name(upload.filename)] = upload.read()
        words = f"open {safe_name(upload.filename)}"
    return current().change(words, lambda: draft.with_extras(files), url_for(".compare"))


@pages.post("/adopt")
def adopt() -> Response:
    """Take the allocation that was made elsewhere as the one that people were told of."""
    draft = current().draft
    name = _given(draft) or abort(400)

    def published() -> Draft:
        pairs = edits.checked(draft, draft.edit() | {"published": {"file": name}}).market.published
        files = {x: data for x, data in draft.files.items() if x != name}
        sent = {f"announced-{name.removeprefix(_GIVEN)}": draft.files[name]}
        return edits.reread(draft, publishing.published(Work(files, draft.edit()), pairs, "same", sent))

    return current().change(f"take {name.removeprefix(_GIVEN)} as published", published, url_for(".page"))
