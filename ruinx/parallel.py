"""Independent tasks side by side, in forked copies of this process.

Fits and solves are mostly Python, which threads cannot share. A copy only saves time: whatever it
fails to deliver is computed here, in order. So no result, warning or error depends on the workers.
"""

import gc
import multiprocessing
import os
import pickle
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from itertools import islice
from multiprocessing.connection import Connection
from typing import Any, TypeAlias, TypeVar

from ruinx import validation
from ruinx.errors import RuinxWarning, held_warnings, warn

T = TypeVar("T")
Step: TypeAlias = tuple[str, Callable[[], T]]
_Outcome: TypeAlias = tuple[Any, list[RuinxWarning]]

_MOST_WORKERS = 4  # by default: each needs memory, and the longest task soon sets the time
_MOST_SHARED = 2048  # tasks, whose numbers must fit in a pipe of the least size

_workers: ContextVar[int] = ContextVar("workers", default=1)


def cores() -> int:
    """Return the number of processors that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def using(count: int | None) -> Iterator[None]:
    """Let `results` use so many processes, where forking is safe. Outside, it uses only this."""
    count = min(cores(), _MOST_WORKERS) if count is None else count
    count = validation.whole("workers", count, at_least=1)
    with ExitStack() as stack:
        if _may_fork():
            from threadpoolctl import threadpool_limits

            stack.enter_context(threadpool_limits(1, "blas"))  # or their threads would compete
        stack.callback(_workers.reset, _workers.set(count))
        yield


def workers() -> int:
    """Return the number that `using` has set."""
    return _workers.get()


def results(
    tasks: Sequence[Callable[[], T]], announce: Callable[[int], object] = lambda index: None
) -> list[T]:
    """Return the result of each task. Only the first may change anything, as it always runs here.

    `announce` gets the index of every task in turn, about when that starts. A task that runs here
    may share tasks of its own, and one in a copy does them itself.
    """
    announced = -1

    def reach(index: int) -> None:
        nonlocal announced
        while announced < index:
            announce(announced := announced + 1)

    copies = min(workers(), len(tasks)) - 1
    done = _shared(tasks[:_MOST_SHARED], copies, reach) if copies > 0 and _may_fork() else {}
    found = []
    for index, task in enumerate(tasks):
        reach(index)
        value, held = done[index] if index in done else (task(), [])
        for warning in held:
            warn(str(warning), type(warning))
        found.append(value)
    return found


def steps(progress: Callable[[str], object], *groups: Sequence[Step[Any]]) -> list[list[Any]]:
    """Return the `results` of named tasks, in their groups. `progress` gets each new name."""
    listed = [step for group in groups for step in group]

    def announce(index: int) -> None:
        if not index or listed[index][0] != listed[index - 1][0]:
            progress(listed[index][0])

    found = iter(results([task for _, task in listed], announce))
    return [list(islice(found, len(group))) for group in groups]


def _may_fork() -> bool:
    """Say whether a copy is safe. Another thread may hold a lock, which the copy would inherit."""
    alone = len(sys._current_frames()) == 1
    return sys.platform == "linux" and alone and not multiprocessing.current_process().daemon


def _shared(
    tasks: Sequence[Callable[[], Any]], copies: int, reach: Callable[[int], None]
) -> dict[int, _Outcome]:
    """Return the outcomes of the tasks that succeed. Each process takes the next from a pipe."""
    done: dict[int, _Outcome] = {}
    with ExitStack() as stack:
        queue, inlet = os.pipe()
        stack.callback(os.close, queue)
        with open(inlet, "wb") as file:
            file.write(b"".join(index.to_bytes(2) for index in range(1, len(tasks))))
        readers: list[Connection] = []
        with suppress(OSError):  # the system allows no more processes
            readers.extend(stack.enter_context(_copy(tasks, queue)) for _ in range(copies))
        for index in _taken(queue, 0):
            reach(index)
            try:
                done[index] = _outcome(tasks[index])
            except Exception:  # it is raised again, after the tasks before it have had their turn
                return done
        for reader in readers:
            with suppress(Exception):  # the copy was killed, or a result does not load
                done |= {index: pickle.loads(data) for index, data in reader.recv().items()}
    return done


@contextmanager
def _copy(tasks: Sequence[Callable[[], Any]], queue: int) -> Iterator[Connection]:
    """Start a copy on the tasks, and give the connection on which their outcomes will come."""
    context = multiprocessing.get_context("fork")
    reader, writer = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(tasks, queue, reader, writer), daemon=True)
    with reader:
        with writer:
            process.start()
        try:
            yield reader
        finally:
            process.kill()
            process.join()


def _work(
    tasks: Sequence[Callable[[], Any]], queue: int, reader: Connection, writer: Connection
) -> None:
    reader.close()  # or sending to a parent that was killed would wait for ever
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its copies
    gc.freeze()  # a collection would touch, and so copy, every page
    done = {}
    for index in _taken(queue):
        with suppress(Exception), warnings.catch_warnings(record=True) as foreign:
            data = pickle.dumps(_outcome(tasks[index]))
            if not foreign:
                done[index] = data
    with suppress(OSError):
        writer.send(done)


def _taken(queue: int, *first: int) -> Iterator[int]:
    yield from first
    while number := os.read(queue, 2):
        yield int.from_bytes(number)


def _outcome(task: Callable[[], Any]) -> _Outcome:
    with held_warnings() as held:
        return task(), held
