"""Step 5: publishing, and the changes before and after it."""

from typing import Any

from flask import Blueprint, abort, render_template, request, url_for
from werkzeug import Response

from .._folder import publishing
from .._folder.outputs import SENT
from .._folder.work import Work
from . import edits, effects
from .draft import Draft
from .session import SEARCHING, current

pages = Blueprint("changes", __name__)


def facts() -> dict[str, Any]:
    """For a page: what the last change did, and who has moved since the allocation was published."""
    session = current()
    draft, last = session.draft, session.steps[-1] if session.steps else None
    effect = None
    if last is not None and last.shows_effect:
        effect = session.need("effect", SEARCHING, lambda: effects.effect(last.draft, draft), "rules.page")
    since = session.need("since", SEARCHING, lambda: effects.since_published(draft), "rules.page")
    unanswered = [] if since is None else session.roll().unanswered
    has_news = bool(since or unanswered)
    return {
        "effect": effect,
        "since": since,
        "unanswered": unanswered,
        "has_news": has_news,
        "promises": publishing.PROMISES,
    }


def make(page: str) -> Response:
    """Make the change in the request's form, so that as few others move as can."""
    draft = current().draft
    fields = draft.edit()
    words = edits.apply(draft, fields, request.form)

    def changed() -> Draft:
        work = publishing.starting_from(Work(draft.files, fields), draft.allocation.matching)
        new = edits.reread(draft, work)
        new.results["effect"] = effects.effect(draft, new)
        return new

    return current().change(words, changed, page, shows_effect=True)


@pages.get("/what-if")
def page() -> str:
    session = current()
    if session.steps and session.steps[-1].shows_effect:
        session.roll()
    return render_template("changes.html", **facts())


@pages.post("/what-if")
def try_change() -> Response:
    return make(url_for(".page"))


@pages.get("/publish")
def publish_page() -> str:
    return render_template("publish.html", roll=current().roll(), **facts())


@pages.post("/publish")
def publish() -> Response:
    draft, promise = current().draft, _promise()

    def published() -> Draft:
        pairs, sent = publishing.all_pairs(draft.allocation.matching), draft.outputs.files(SENT)
        unplaced = draft.outputs.roll.left_out
        work = publishing.published(Work(draft.files, draft.edit()), pairs, promise, sent, unplaced)
        return edits.reread(draft, work)

    return current().change("publish", published, url_for("downloads.page"))


@pages.post("/publish/promise")
def set_promise() -> Response:
    draft = current().draft
    fields = draft.edit()
    if not draft.is_announced:
        abort(400)
    fields["published"]["promise"] = _promise()
    page = url_for(".page" if request.form.get("page") == "changes" else "result.page")
    return current().change(
        "change the promise", lambda: edits.checked(draft, fields), page, shows_effect=True
    )


def _promise() -> str:
    return promise if (promise := request.form["promise"]) in publishing.PROMISES else abort(400)
