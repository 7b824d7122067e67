"""The Flask application, the guards in front of it, and the waitress server."""

import logging
import secrets
import signal
import socket
import threading
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Blueprint, Flask, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from jinja2 import StrictUndefined
from waitress.server import create_server
from werkzeug import Response
from werkzeug.exceptions import RequestEntityTooLarge

import popmatch as pm

from .._results import everyday
from . import archives, changes, downloads, files, keeping, reading, result, rules, uploads, wording
from .draft import Draft
from .session import PATIENCE, Busy, Session, current, hear

HOST = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; "
        "img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
}

_STALE = "The work had changed since this page was shown, perhaps in another tab. Here it is as it is now."

pages = Blueprint("app", __name__)


def serve(start: Path | None, port: int, announce: Callable[[str, Path | None], None]) -> None:
    """Serve until a signal ends it. `announce` is given the address and the folder, once it answers.

    `start` is a folder in which the work is kept, or a file to start from.
    """
    try:
        listening = socket.create_server((HOST, port))
    except OSError as error:
        raise pm.InputError(f"cannot listen on port {port}: {error.strerror}. Leave out --port") from None
    with listening, ExitStack() as ending:
        if home := start and keeping.home_of(start):
            keeper = keeping.Keeper(home)
            ending.callback(keeper.close)
            app = application(keeper.load(), keeper)
        else:
            app = application(Draft() if start is None else uploads.opened(start))
        ending.callback(app.extensions["popmatch"].close)
        _run(app, listening, lambda address: announce(address, home))


def _run(app: Flask, listening: socket.socket, announce: Callable[[str], None]) -> None:
    port, key = listening.getsockname()[1], secrets.token_urlsafe(18)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(guarded(app, port, key), sockets=[listening], ident="")
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    with pm.on_progress(hear), suppress(KeyboardInterrupt):
        announce(f"http://{HOST}:{port}/{key}/")
        # The plots need it, and it loads while the user is still choosing files.
        threading.Thread(target=import_module, args=["matplotlib.figure"], daemon=True).start()
        server.run()


def guarded(app: WSGIApplication, port: int, key: str) -> WSGIApplication:
    """The application under the path /KEY/, for this address and its own pages only."""
    hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}

    def guard(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        host, (given, _, rest) = environ.get("HTTP_HOST"), environ["PATH_INFO"][1:].partition("/")
        if host not in hosts or environ.get("HTTP_ORIGIN", f"http://{host}") != f"http://{host}":
            refusal = "This app answers only its own pages, on this computer."
        elif not secrets.compare_digest(given.encode(), key.encode()):
            refusal = "Open the whole address that popmatch app printed. It is new each time."
        else:
            return app(environ | {"SCRIPT_NAME": f"/{key}", "PATH_INFO": f"/{rest}"}, start_response)
        return Response(refusal, 403, _HEADERS, mimetype="text/plain")(environ, start_response)

    return guard


def application(draft: Draft, keeper: keeping.Keeper | None = None) -> Flask:
    app, turn = Flask(__package__), threading.Lock()
    app.extensions["popmatch"] = session = Session(draft, keeper)
    if keeper is not None and keeper.folder.interrupted:
        lost = f"The app was stopped during the change “{keeper.folder.interrupted}”, which was not kept."
        session.faults = (f"{lost} All before it is here.",)
    app.config.update(MAX_CONTENT_LENGTH=archives.MAX_TOTAL_BYTES, MAX_FORM_MEMORY_SIZE=10_000_000)
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.filters.update(number="{:,}".format, ordinal=wording.ordinal, plain=_plain)
    app.register_blueprint(pages)
    for step in (files, reading, rules, result, changes, downloads):
        app.register_blueprint(step.pages)
    answer = app.wsgi_app

    def in_turn(environ: WSGIEnvironment, start_response: StartResponse) -> Any:
        with turn:
            return answer(environ, start_response)

    app.wsgi_app = in_turn  # type: ignore[method-assign]
    return app


def _plain(message: str, file: str = "") -> str:
    return everyday(wording.plain(message, file), *current().draft.nouns)


@pages.before_app_request
def wait_for_work() -> ResponseReturnValue | None:
    """Nothing else happens while there is work, and no step is open before the tables can be read."""
    session = current()
    if request.endpoint in (None, "static", "app.style", "app.cancel"):
        return None
    if session.job is not None:
        session.job.join(PATIENCE)
        if session.job.is_alive():
            raise Busy
        if back := session.finish():
            return redirect(back, 303)
    if request.values.get("seen", str(session.version)) != str(session.version):
        raise pm.InputError(_STALE)
    if request.blueprint not in ("app", "files") and session.draft.reading is None:
        return redirect(url_for("files.page"), 303)
    if request.blueprint not in ("app", "files", "reading") and not session.draft.is_ready:
        return redirect(url_for("reading.page"), 303)
    return None


@pages.after_app_request
def add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response


@pages.app_context_processor
def context() -> dict[str, Any]:
    session = current()
    faults, news, warnings = session.faults, session.news, session.warnings
    # The page of progress is never read, so the messages wait for the one after it.
    if session.job is None:
        session.faults, session.news, session.warnings = (), "", []
    people, places = session.draft.nouns
    shown = {"refusals": faults, "news": news, "people": people, "places": places}
    shown |= {"unkept": list(dict.fromkeys(warnings)), "is_stale": _STALE in faults}
    shown["new_folder"] = None if session.keeper else keeping.suggestion()
    return shown | {"state": session, "draft": session.draft}


@pages.app_errorhandler(Busy)
def progress(_: Busy) -> ResponseReturnValue:
    if request.method == "POST":
        current().faults = ("Other work was going on, so that change was not made.",)
        return redirect(_last_page(), 303)
    return render_template("busy.html"), 202


@pages.app_errorhandler(pm.InputError)
def refuse(error: pm.InputError) -> Response:
    current().faults = tuple(error.faults)
    return redirect(_last_page(), 303)


@pages.app_errorhandler(RequestEntityTooLarge)
def too_large(_: RequestEntityTooLarge) -> Response:
    return refuse(archives.too_large())


@pages.get("/")
def home() -> Response:
    """The step at which the work stands."""
    draft, keeper = current().draft, current().keeper
    last = keeper.folder.notes.get("step") if keeper else None
    if draft.reading is None or (draft.unused and last == "files"):
        step = "files"
    elif not draft.is_ready:
        step = "reading"
    elif draft.is_announced or last in ("result", "changes", "downloads") or (keeper and keeper.has_results):
        step = "result"
    else:
        step = "rules" if last == "rules" else "reading"
    return redirect(url_for(f"{step}.page"))


@pages.get("/report.css")
def style() -> Response:
    return Response(pm.report.Report.style(), mimetype="text/css")


@pages.post("/undo")
def undo() -> Response:
    current().undo()
    return redirect(_last_page().partition("?")[0], 303)


@pages.post("/redo")
def redo() -> Response:
    current().redo()
    return redirect(_last_page().partition("?")[0], 303)


@pages.post("/keep")
def keep() -> Response:
    if current().keeper is None:
        current().keep_in(keeping.Keeper.new(request.form["folder"]))
    return redirect(_last_page(), 303)


@pages.post("/cancel")
def cancel() -> Response:
    return redirect(current().cancel() or _last_page(), 303)


def _last_page() -> str:
    is_ours = request.referrer and request.referrer.startswith(request.root_url)
    return request.referrer if is_ours else url_for("app.home")
