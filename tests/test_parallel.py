"""Work shared among processes gives what one process gives, whatever happens to the others."""

import multiprocessing
import os
import subprocess
import sys
import threading
import time
import warnings
from functools import partial
from importlib.resources import files

import pytest

import ruinx as rx
from ruinx import parallel
from ruinx.errors import held_warnings, warn

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks"),
    pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning"),
]


@pytest.fixture
def shared(monkeypatch):
    """Run tasks so that a copy takes all but the first, which waits for the last."""
    monkeypatch.setattr(parallel, "_may_fork", lambda: True)  # beside pytest-xdist's thread

    def run(*tasks, **options):
        last = multiprocessing.Event()

        def final():
            last.set()
            return tasks[-1]()

        with parallel.using(2):
            found = parallel.results([partial(last.wait, 60), *tasks[:-1], final], **options)
        assert found[0]
        return found[1:]

    yield run
    assert not multiprocessing.active_children()


def test_results_warnings_and_progress_come_in_order(shared):
    def task(number):
        warn(f"doubt {number}", rx.FitWarning)
        return number, os.getpid()

    announced = []
    with held_warnings() as held:
        found = shared(*(partial(task, n) for n in range(4)), announce=announced.append)
    assert [number for number, _ in found] == [0, 1, 2, 3]
    assert found[0][1] != os.getpid()
    assert [(type(w), str(w)) for w in held] == [(rx.FitWarning, f"doubt {n}") for n in range(4)]
    assert announced == [0, 1, 2, 3, 4]


def test_what_a_copy_cannot_deliver_is_computed_here(shared):
    here = os.getpid()

    def warning():
        warnings.warn("from a user's family", UserWarning, stacklevel=1)
        return os.getpid()

    with pytest.warns(UserWarning, match="user's family"):
        unpicklable, warned, _ = shared(lambda: (os.getpid(), lambda: 0), warning, int)
    assert unpicklable[0] == warned == here
    assert shared(os.getpid, lambda: os.getpid() == here or os._exit(1)) == [here, True]


def test_the_first_error_in_order_is_raised(shared):
    def fail(text):
        raise rx.DataError(text)

    with pytest.raises(rx.DataError, match="first"):
        shared(partial(fail, "first"), partial(fail, "second"))


def test_an_interrupt_ends_the_copies(monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr(parallel, "_may_fork", lambda: True)
    with parallel.using(3), pytest.raises(KeyboardInterrupt):
        parallel.results([interrupt, *[partial(time.sleep, 600)] * 2])
    assert not multiprocessing.active_children()


def test_nothing_forks_beside_a_thread_or_unasked(monkeypatch):
    monkeypatch.setattr(parallel, "_shared", None)
    assert parallel.results([os.getpid] * 2) == [os.getpid()] * 2
    done = threading.Event()
    threading.Thread(target=done.wait, args=[60]).start()
    with parallel.using(2):
        assert parallel.results([os.getpid] * 2) == [os.getpid()] * 2
    done.set()


@pytest.mark.parametrize("workers", [0, 1.5, "two"])
def test_workers_must_be_a_count(workers):
    with pytest.raises(rx.ArgumentError, match="workers must be"):
        rx.analyze([1, 2, 3, 5, 8], workers=workers)


@pytest.mark.slow
def test_the_command_writes_the_same_bytes_on_any_number_of_workers(tmp_path):
    claims = files("ruinx") / "data" / "synthetic_growing_book.csv"
    found = []
    for workers in "1", "3":
        options = "--loading=0.1 --horizon=1,inf --family=lognormal,gamma --inflation=3% --json"
        command = [sys.executable, "-m", "ruinx", "analyze", claims, *options.split()]
        command += ["--report", tmp_path / "page.html", "--workers", workers]
        printed = subprocess.run(command, capture_output=True, check=True).stdout
        found.append((printed, (tmp_path / "page.html").read_bytes()))
    assert found[0] == found[1]
