"""A limit on the processor time of a fit.

Every search has a bounded number of steps, but one step of a user's family can take any time.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# The thread's time at which to stop, and the clock's before which that cannot have come.
_end: ContextVar[tuple[float, float]] = ContextVar("end", default=(math.inf, math.inf))


class Expired(Exception):
    """The time is up. It is no `FitError`, which a search would catch to try another start."""


@contextmanager
def after(seconds: float) -> Iterator[None]:
    """Make `check` fail once this thread has computed for so long, or an outer limit is past."""
    outer, soonest = _end.get()
    token = _end.set(
        (min(outer, time.thread_time() + seconds), min(soonest, time.monotonic() + seconds))
    )
    try:
        yield
    finally:
        _end.reset(token)


def check() -> None:
    end, soonest = _end.get()
    if time.monotonic() > soonest and time.thread_time() > end:  # the second is a system call
        raise Expired
