import os
import signal
import subprocess
import sys
import threading

import pytest
from markets import ring

import popmatch as pm
from popmatch._base import progress


def test_an_interrupt_stops_the_kernels_on_both_threads():
    def interrupt(message):
        if threading.current_thread() is threading.main_thread() and message.endswith("steps"):
            raise KeyboardInterrupt

    market, before = ring(100_000), set(threading.enumerate())
    with pm.on_progress(interrupt), pytest.raises(KeyboardInterrupt):
        pm.popular_edges(market)
    for thread in set(threading.enumerate()) - before:
        thread.join()
    assert set(threading.enumerate()) == before


def test_an_error_on_the_second_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        progress.side_by_side(lambda: 1, lambda: 1 / 0, worthwhile=True)


@pytest.mark.slow
def test_a_terminal_shows_progress_and_ctrl_c_ends_the_run(tmp_path):
    pty = pytest.importorskip("pty")
    # The ring takes billions of steps, so the run is still going when its progress appears.
    pm.write(ring(100_000), tmp_path / "ring.txt")
    terminal, child_end = pty.openpty()
    command = [sys.executable, "-m", "popmatch", "edges", tmp_path / "ring.txt", "-o", tmp_path / "out.csv"]
    process = subprocess.Popen(
        command, stderr=child_end, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    os.close(child_end)
    try:
        screen = b""
        while b"proposing" not in screen:
            screen += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        while b"interrupted" not in screen:
            screen += os.read(terminal, 4096)
        assert process.wait() == 130
    finally:
        process.kill()
        os.close(terminal)
    assert b"Traceback" not in screen
    assert [path.name for path in tmp_path.iterdir()] == ["ring.txt"]


def test_each_thread_has_its_own_listener_and_leaves_none_behind():
    heard, both_in, first_out = {"a": [], "b": [], "main": []}, threading.Barrier(2), threading.Event()

    def work(name):
        with pm.on_progress(heard[name].append):
            both_in.wait()
            if name == "b":
                first_out.wait()
            progress.report(name)
        first_out.set()
        progress.report(f"{name}, with none of its own")

    with pm.on_progress(heard["main"].append):
        threads = [threading.Thread(target=work, args=[name]) for name in "ab"]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    progress.report("nobody is listening")
    assert (heard["a"], heard["b"]) == (["a"], ["b"])
    assert sorted(heard["main"]) == ["a, with none of its own", "b, with none of its own"]
