"""Progress and cancellation for long runs.

Kernels run without the GIL and call `tick` every few million steps. Running that Python code is what
lets Ctrl-C through in the main thread; a second thread learns of it by a flag.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

Tick = Callable[[int], None]
_T = TypeVar("_T")
_U = TypeVar("_U")

#: The number of pairs from which a second thread pays.
WORTH_A_THREAD = 50_000

Listener = Callable[[str], None]

#: The listener of the innermost block in this context, or nothing outside any block.
_own: ContextVar[tuple[Listener | None] | None] = ContextVar("listener", default=None)
#: The open blocks of the main thread, whose innermost also hears the threads that have none.
_of_main: list[tuple[Listener | None]] = []
_thread = threading.local()
_stage = ContextVar("stage", default="")


class _Cancelled(Exception):
    """The thread that waited for this one has stopped."""


@contextmanager
def listening(listener: Callable[[str], None] | None) -> Iterator[None]:
    """Send each progress message to `listener`, or to nobody, for the length of the block."""
    block = (listener,)
    token, is_main = _own.set(block), threading.current_thread() is threading.main_thread()
    if is_main:
        _of_main.append(block)
    try:
        yield
    finally:
        _own.reset(token)
        if is_main:
            _of_main[:] = [other for other in _of_main if other is not block]


def on_progress(listener: Callable[[str], None]) -> AbstractContextManager[None]:
    """Within the block, long work calls `listener` often with a few words on what it is doing.

    Each thread has its own listener. A block in the main thread also hears the threads that have none.

    Args:
        listener: Takes each message, in the context (`contextvars`) of the call that began the work.
            An exception that it raises stops that work.

    Returns:
        A context manager.

    >>> import popmatch as pm
    >>> heard = []
    >>> with on_progress(heard.append):
    ...     _ = pm.solve(pm.generate(20, 20))
    >>> len(heard) > 0
    True
    """
    return listening(listener)


@contextmanager
def within(stage: str) -> Iterator[None]:
    """Put `stage` in front of each progress message of the block."""
    token = _stage.set(f"{_stage.get()}{stage}: ")
    try:
        yield
    finally:
        _stage.reset(token)


def report(message: str) -> None:
    """Say what is being done now."""
    cancelled = getattr(_thread, "cancelled", None)
    if cancelled is not None and cancelled.is_set():
        raise _Cancelled
    block = _own.get() or next(iter(_of_main[-1:]), None)
    if block is not None and block[0] is not None:
        block[0](_stage.get() + message)


def ticker(stage: str) -> Tick:
    """The callback for a kernel that is doing `stage`."""
    report(stage)
    return lambda steps: report(f"{stage}: {steps:,} steps")


def while_reporting(stage: str, work: Callable[[], _T], seconds: float) -> _T:
    """The result of a call that cannot report or be stopped, with a report every so many `seconds`.

    If a report stops the wait, the call runs to its end unheeded.
    """
    from concurrent.futures import Future, wait

    future: Future[_T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    report(stage)
    threading.Thread(target=run, daemon=True).start()
    while not wait([future], seconds).done:
        report(stage)
    return future.result()


def side_by_side(first: Callable[[], _T], second: Callable[[], _U], *, worthwhile: bool) -> tuple[_T, _U]:
    """Both results, computed on two threads when the work is `worthwhile`."""
    if not worthwhile:
        return first(), second()
    cancelled = threading.Event()
    results: list[_U] = []
    errors: list[BaseException] = []

    def work() -> None:
        _thread.cancelled = cancelled
        try:
            results.append(second())
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=copy_context().run, args=[work], daemon=True)
    thread.start()
    try:
        result = first()
        thread.join()
    finally:
        cancelled.set()
    if errors:
        raise errors[0]
    return result, results[0]
