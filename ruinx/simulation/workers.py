"""Sharing the paths of a run among threads, or the workers of an executor.

Each block of paths has its own stream, and results are taken in the order of their paths. So no
result depends on who did the work, and a task that is run again changes nothing.
"""

from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from ruinx import validation
from ruinx._ext.generator import BLOCK_SIZE, Streams
from ruinx.errors import ArgumentError, RuinxError
from ruinx.parallel import cores
from ruinx.sampling.seeds import Seed, streams_for

MOST_CLAIMS = 1e12  # guards against a run of hours that a slip asked for
MOST_BYTES = 2**31  # and against one whose results would exhaust the memory

# The work in one task, in claims: enough to outweigh the cost of handing it over.
_LEAST_TASK, _LOCAL_TASK, _REMOTE_TASK = 2**22, 2**25, 2**27
_TASKS_IN_A_RUN = 32  # at least, so that no worker idles long at the end
_NUMBERS_IN_A_RESULT = 2**18  # bounds the memory of the results in flight
_REMOTE_TASKS_AT_ONCE = 256  # keeps a cluster busy without flooding its scheduler
_REMOTE_RETRIES = 2  # outlasts a lost worker, but not a share that always fails
_MOST_THREADS = 1024  # guards against a slip that would exhaust the system's threads
_CLAIMS_A_SECOND = 1e9  # for the estimate in a refusal only

T = TypeVar("T")


@dataclass(frozen=True)
class WorkerPool:
    """Who does the work: so many threads, or the user's executor."""

    threads: int
    executor: Executor | None = None

    @classmethod
    def of(cls, workers: int | None, executor: Any = None) -> Self:
        """Check ``workers=`` and ``executor=`` as users give them."""
        if executor is None:
            count = cores() if workers is None else workers
            return cls(validation.whole("workers", count, at_least=1, at_most=_MOST_THREADS))
        if workers is not None:
            raise ArgumentError("give workers= or executor=, not both: an executor has its own")
        if hasattr(executor, "get_executor"):  # a Dask client
            executor = executor.get_executor(pure=False)
        if not isinstance(executor, Executor):
            raise ArgumentError(
                "executor must be a concurrent.futures.Executor or a Dask client, "
                f"not {type(executor).__name__}"
            )
        return cls(cores(), executor)

    def run(
        self,
        task: Callable[[Streams, int, int], T],
        seed: Seed,
        paths: range,
        cost: float,
        outputs: int = 1,
        least: int = 0,
    ) -> Generator[tuple[range, T], None, None]:
        """Yield each share of the paths, in order, with ``task(streams, start, stop)``.

        One path costs `cost` claims and gives `outputs` numbers. A share has the `least` paths,
        unless threads would idle. With no `least` and no executor, no share depends on the threads.
        """
        most = _REMOTE_TASK if self.executor else _LOCAL_TASK
        work = min(most, max(_LEAST_TASK, cost * len(paths) / _TASKS_IN_A_RUN))
        least = min(least, max(len(paths) // self.threads + BLOCK_SIZE, least // 4))
        wanted = min(max(work / cost, least), _NUMBERS_IN_A_RESULT / outputs)
        size = BLOCK_SIZE * max(1, int(wanted / BLOCK_SIZE))
        window = _REMOTE_TASKS_AT_ONCE if self.executor else 2 * self.threads + 2
        streams = streams_for(seed)
        pending: deque[tuple[range, Future[T]]] = deque()
        with ExitStack() as stack:
            pool = self.executor or stack.enter_context(ThreadPoolExecutor(self.threads, "ruinx"))
            stack.callback(_abandon, streams, pending)

            def submit(share: range) -> tuple[range, Future[T]]:
                return share, pool.submit(task, streams, share.start, share.stop)

            retries = _REMOTE_RETRIES if self.executor else 0
            for first in range(0, len(paths), size):
                pending.append(submit(paths[first : first + size]))
                if len(pending) == window:
                    yield _oldest(pending, submit, retries)
            while pending:
                yield _oldest(pending, submit, retries)


def require_affordable(paths: int, cost: float, numbers_kept: int, max_claims: float) -> None:
    """Refuse a run that is too large, before any of it is done."""
    claims = paths * cost
    if not claims <= max_claims:
        raise ArgumentError(
            f"{paths:.3g} paths are as much work as {claims:.2g} claims, roughly "
            f"{_duration(claims / _CLAIMS_A_SECOND)} on one core; the limit is {max_claims:.2g}: "
            "ask for fewer paths or a shorter horizon, or raise max_claims="
        )
    if 8 * numbers_kept > MOST_BYTES:
        raise ArgumentError(
            f"the results of {paths:.3g} paths would take {8 * numbers_kept / 2**30:.3g} GiB, and "
            f"the limit is {MOST_BYTES // 2**30} GiB: ask for fewer, or simulate with "
            "a grid u=, which keeps counts only"
        )


def _oldest(
    pending: deque[tuple[range, Future[T]]],
    submit: Callable[[range], tuple[range, Future[T]]],
    retries: int,
) -> tuple[range, T]:
    share, future = pending[0]
    # On Windows, Ctrl-C cannot end a wait that has no time limit.
    while not future.done():
        with suppress(TimeoutError):
            future.exception(timeout=0.1)
    # A lost worker can surface as any error: Dask's executor raises an AttributeError if the loss
    # comes just after a result was fetched. A share gives the same result however often it is run.
    if retries and not isinstance(future.exception(), RuinxError | None):
        pending[0] = submit(share)
        return _oldest(pending, submit, retries - 1)
    pending.popleft()
    return share, future.result()


def _abandon(streams: Streams, pending: deque[tuple[range, Future[T]]]) -> None:
    """End whatever is left after an error or Ctrl-C, even in the middle of a path."""
    streams.halt()
    for _, future in pending:
        future.cancel()


def _duration(seconds: float) -> str:
    for unit, size in (("years", 365 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds:.2g} seconds"
