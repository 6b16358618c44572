"""A limit on the processor time of a fit.

Every search has a bounded number of steps, but one step of a user's family can take any time.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_end: ContextVar[float] = ContextVar("end", default=math.inf)


class Expired(Exception):
    """The time is up. It is no `FitError`, which a search would catch to try another start."""


@contextmanager
def after(seconds: float) -> Iterator[None]:
    """Make `check` fail once this thread has computed for so long, or an outer limit is past."""
    token = _end.set(min(_end.get(), time.thread_time() + seconds))
    try:
        yield
    finally:
        _end.reset(token)


def check() -> None:
    if time.thread_time() > _end.get():
        raise Expired
