"""The errors and warnings that ruinx raises."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

_held: ContextVar[list["RuinxWarning"] | None] = ContextVar("held", default=None)


class RuinxError(Exception):
    """Base of every error that ruinx raises on purpose.

    Examples
    --------
    >>> issubclass(rx.ArgumentError, rx.RuinxError)
    True
    """


class ArgumentError(RuinxError, ValueError):
    """An argument is not valid.

    Examples
    --------
    >>> rx.CramerLundberg(rx.Exponential(1), rate=0, loading=0.1)
    Traceback (most recent call last):
    ruinx.errors.ArgumentError: rate must be above 0, not 0
    """


class MethodError(ArgumentError):
    """The method asked for cannot serve this model or request.

    Examples
    --------
    >>> rx.adjustment_coefficient(rx.CramerLundberg(rx.Pareto(3, 2), loading=0.1))
    Traceback (most recent call last):
    ruinx.errors.MethodError: ... has no moment generating function...
    """


class DataError(ArgumentError):
    """Claims cannot be read or used as they are.

    Examples
    --------
    >>> rx.read_claims("no such file.csv")
    Traceback (most recent call last):
    ruinx.errors.DataError: ...
    """


class ParseError(ArgumentError):
    """Text is not an expression that ruinx reads.

    Examples
    --------
    >>> rx.parse("open('x')")
    Traceback (most recent call last):
    ruinx.errors.ParseError: ...
    """


class FitError(RuinxError):
    """A family could not be fitted.

    Examples
    --------
    >>> issubclass(rx.FitError, rx.RuinxError)
    True
    """


class RuinxWarning(UserWarning):
    """Base of every warning that ruinx gives.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", rx.RuinxWarning)  # stop at the first doubt
    """


class AccuracyWarning(RuinxWarning):
    """A result is less accurate than was asked; its interval says by how much.

    Examples
    --------
    >>> issubclass(rx.AccuracyWarning, rx.RuinxWarning)
    True
    """


class FitWarning(RuinxWarning):
    """A fit did not converge, sits at a boundary or is not identified.

    Examples
    --------
    >>> issubclass(rx.FitWarning, rx.RuinxWarning)
    True
    """


class DataWarning(RuinxWarning):
    """Some claims were set aside, or look other than they were declared.

    Examples
    --------
    >>> issubclass(rx.DataWarning, rx.RuinxWarning)
    True
    """


def warn(message: str, category: type[RuinxWarning]) -> None:
    """Warn at the first caller outside ruinx, however deep the cause lies."""
    if (held := _held.get()) is not None:
        held.append(category(message))
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] == "ruinx":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def held_warnings() -> Iterator[list[RuinxWarning]]:
    """Collect what `warn` would give in this thread, which `warnings.catch_warnings` cannot."""
    held: list[RuinxWarning] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)
