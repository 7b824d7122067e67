"""The state of one run of the app, and its long work, which is done on a thread so that it can be stopped."""

import threading
import time
import traceback
from collections import deque
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeVar

from flask import current_app, redirect, request, url_for
from werkzeug import Response

import popmatch as pm

from .._folder.outputs import CERTIFICATE, SENT
from .._folder.store import Unfinished
from .._folder.work import Files
from .._results.guarantee import guarantee_of
from .._results.roll import Roll
from .draft import Draft
from .keeping import Keeper

_T = TypeVar("_T")

_job: ContextVar["Job | None"] = ContextVar("job", default=None)

SEARCHING = "Searching for the best allocation"
_STEPS_KEPT = 30
#: The seconds for which a request waits for work, before it answers with the progress.
PATIENCE = 0.5


class Busy(Exception):
    """The page needs work that has not ended yet."""


class _Stopped(BaseException):
    """Raised within work that was cancelled, at its next word of progress."""


class Job(threading.Thread):
    """Some work. `back` is the page to return to if it fails or is cancelled."""

    def __init__(self, label: str, work: Callable[[], Any], then: Callable[[Any], None], back: str) -> None:
        super().__init__(daemon=True)
        self.label, self.then, self.back, self._work = label, then, back, work
        self.began, self.progress, self.is_cancelled = time.monotonic(), "", False
        self.value: Any = None
        self.faults: tuple[str, ...] = ()

    def run(self) -> None:
        _job.set(self)
        try:
            self.value = self._work()
        except _Stopped:
            pass
        except pm.InputError as error:
            self.faults = tuple(error.faults)
        except MemoryError:
            self.faults = ("There is not enough memory for this.",)
        except OSError as error:
            self.faults = (
                f"A working file could not be written: {error.strerror}. The earlier work is as it was.",
            )
        except Exception as error:
            traceback.print_exc()
            self.faults = (f"popmatch has a bug, and nothing was changed: {error}",)

    @property
    def seconds(self) -> int:
        return int(time.monotonic() - self.began)


def hear(message: str) -> None:
    """The listener for the library's progress."""
    if job := _job.get():
        if job.is_cancelled:
            raise _Stopped
        job.progress = message


class Step(NamedTuple):
    """A change that can be undone or made again, and the draft to which that leads."""

    words: str
    draft: Draft
    #: Whether the pages show who it moved.
    shows_effect: bool


class Session:
    """There is one user, so all tabs share it. Requests take turns, and only they change it."""

    def __init__(self, draft: Draft, keeper: Keeper | None = None) -> None:
        self.draft, self.keeper = draft, keeper
        self.steps: deque[Step] = deque(maxlen=_STEPS_KEPT)
        self.undone: list[Step] = []
        #: Counts the changes. A page sends back the number that it showed.
        self.version = 0
        self.job: Job | None = None
        #: What the next page says: why something was not done, or that it was, and what could not be kept.
        self.faults: tuple[str, ...] = ()
        self.news = ""
        self.warnings: list[str] = []
        #: The version whose results are in the folder.
        self._results_kept: int | None = None

    def change(
        self, words: str, make: Callable[[], Draft], page: str, *, shows_effect: bool = False
    ) -> Response:
        """Start to make the next draft, and go to the page that shows it."""
        step = request.blueprint or ""

        def keep(draft: Draft) -> None:
            before = self.draft
            self._adopt(draft, step)
            self.steps.append(Step(words, before, shows_effect))
            self.undone.clear()
            self.news = f"Done: {words}."

        if self.keeper is not None:
            self.keeper.folder.begin(words)
        job = self._start(Job("Working out what changes" if shows_effect else "Reading", make, keep, page))
        job.join(PATIENCE)
        if not job.is_alive():
            self.finish()
        return redirect(page, 303)

    def need(self, key: object, label: str, work: Callable[[], _T], back: str) -> _T:
        """What `work` gives for this draft. It is done once, and until then the page is `Busy`."""
        results = self.draft.results
        if key not in results:
            job = self._start(Job(label, work, lambda value: results.update({key: value}), url_for(back)))
            job.join(PATIENCE)
            if job.is_alive() or job.faults:
                raise Busy
            self.finish()
        value: _T = results[key]
        return value

    def roll(self) -> Roll:
        """Who goes where. Once that is known, the results are put in the folder too, but for the report."""
        outputs = self.draft.outputs
        roll = self.need("roll", SEARCHING, lambda: _worked_out(outputs.roll), "rules.page")

        def results() -> tuple[Files, list[str]]:
            try:
                return outputs.files((*SENT, CERTIFICATE)), []
            except pm.InputError as error:
                return {}, [f"The results could not be put in your folder. {error}"]

        if self.keeper is not None and self._results_kept != self.version:
            files, warnings = self.need("results", "Writing the results", results, "rules.page")
            warnings = warnings + self.keeper.add(files)
            self.warnings = warnings
            self._results_kept = None if warnings else self.version
        return roll

    def finish(self) -> str | None:
        """Take in the work that has ended. If it failed, this gives the page to go back to."""
        job, self.job = self.job, None
        assert job is not None
        try:
            if job.faults:
                raise pm.InputError(job.faults)
            job.then(job.value)
        except pm.InputError as error:
            self.faults = tuple(error.faults)
            return job.back
        finally:
            self._nothing_in_hand()
        return None

    def cancel(self) -> str | None:
        """Give the work up. Its thread ends when the library next reports progress."""
        job, self.job = self.job, None
        if job is None:
            return None
        job.is_cancelled, self.news = True, "Stopped. Nothing was changed."
        self._nothing_in_hand()
        return job.back

    def undo(self) -> None:
        if self.steps:
            step, later = self.steps[-1], self.draft
            self._adopt(step.draft)
            self.undone.append(self.steps.pop()._replace(draft=later))
            self.news = f"Undone: {step.words}."

    def redo(self) -> None:
        if self.undone:
            step, earlier = self.undone[-1], self.draft
            self._adopt(step.draft)
            self.steps.append(self.undone.pop()._replace(draft=earlier))
            self.news = f"Redone: {step.words}."

    def keep_in(self, keeper: Keeper) -> None:
        """From now on, save the work in this folder."""
        try:
            keeper.save(self.draft, {})
        except pm.InputError:
            keeper.close()
            raise
        self.keeper, self.news = keeper, "The work is now kept in the folder."

    def close(self) -> None:
        if self.job is not None and not self.job.is_alive():
            self.finish()
        if self.keeper is not None:
            self.keeper.close()

    def _adopt(self, draft: Draft, step: str = "") -> None:
        """Make this the draft, but only once it is safe in the folder."""
        if self.keeper is not None:
            try:
                self.keeper.save(draft, {"step": step})
            except Unfinished as error:
                self.warnings.append(str(error))
        self.draft = draft
        self.version += 1

    def _nothing_in_hand(self) -> None:
        if self.keeper is not None:
            self.keeper.folder.end()

    def _start(self, job: Job) -> Job:
        self.job = job
        job.start()
        return job


def _worked_out(roll: Roll) -> Roll:
    """The roll with its slow parts done, so that no page waits for them without showing progress."""
    roll.summary()
    guarantee_of(roll.allocation.matching)
    return roll


def current() -> Session:
    session: Session = current_app.extensions["popmatch"]
    return session
