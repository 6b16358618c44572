"""Checks of arguments, each ending in one line that names the argument."""

import inspect
import math
import numbers
import operator
import reprlib
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ruinx.errors import ArgumentError

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Number: TypeAlias = int | float | Fraction


def number(
    name: str,
    value: object,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
    infinite: bool = False,
) -> Number:
    """Return a real number within the limits as an int, float or Fraction, losing no digit."""
    result = _builtin(name, value)
    try:
        size = float(result)
    except OverflowError:
        raise ArgumentError(f"{name} is too large for floating point") from None
    if math.isnan(size):
        raise ArgumentError(f"{name} must be a number, not NaN")
    if math.isinf(size) and not infinite:
        raise ArgumentError(f"{name} must be finite, not {result}")
    _within(name, size, above, at_least, below, at_most)
    return result


def positive(name: str, value: object) -> Number:
    """Return a finite number above 0."""
    return number(name, value, above=0)


def whole(name: str, value: object, *, at_least: int = 0, at_most: int | None = None) -> int:
    """Return a whole number within the limits; 1e6 counts as one."""
    result = number(name, value, at_least=at_least, at_most=at_most)
    if result != int(result):
        raise ArgumentError(f"{name} must be a whole number, not {result}")
    return int(result)


def array(
    name: str,
    values: ArrayLike,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
    infinite: bool = False,
) -> Floats:
    """Return real numbers within the limits as a float array of the same shape."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise ArgumentError(f"{name} has masked values: leave them out with .compressed()")
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "iufO" or (
            given.dtype.kind == "O" and any(isinstance(v, str | bytes | None) for v in given.flat)
        ):
            raise TypeError
        result = given.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise ArgumentError(
            f"{name} must be a real number or an array of them, not {reprlib.repr(values)}"
        ) from None
    if not np.isfinite(result).all():
        if np.isnan(result).any():
            raise ArgumentError(f"{name} must not be NaN")
        if not infinite:
            raise ArgumentError(f"{name} must be finite")
    _within(name, result, above, at_least, below, at_most)
    return result


def several(name: str, values: Any, **limits: Any) -> tuple[float, ...]:
    """Return one number or more within the limits of `array`, each once, in the order given."""
    found = np.ravel(array(name, values, **limits))
    if not found.size:
        raise ArgumentError(f"{name} needs at least one value")
    return tuple(dict.fromkeys(found.tolist()))


def horizons(given: Any) -> tuple[float | None, ...]:
    """Return `several` horizons above 0, with None for ever."""
    listed = [math.inf if h is None else h for h in np.ravel(np.array(given, object))]
    found = several("horizon", listed, above=0, infinite=True)
    return tuple(None if math.isinf(h) else h for h in found)


def either(**names: Any) -> Any:
    """Return the value of an argument that has several names, the first of them the usual one."""
    given = [value for value in names.values() if value is not None]
    if len(given) > 1:
        raise ArgumentError(f"{' and '.join(names)} are the same argument: give one")
    return given[0] if given else None


def reporter(progress: Any, sentence: str, count: int) -> Any:
    """Return a function of `count` values that reports them to a user's `progress`.

    That gets the `sentence` with the values filled in, unless it takes the values themselves.
    """
    if progress is None:
        return None
    if not callable(progress):
        raise ArgumentError("progress must be a function of one text, which says what is under way")
    try:
        inspect.signature(progress).bind(*range(count))
    except TypeError:
        return lambda *values: progress(sentence.format(*values))
    except ValueError:  # it does not say what it takes
        pass
    return progress


def _builtin(name: str, value: Any) -> Number:
    if hasattr(value, "__array__") and (given := np.asanyarray(value)).ndim == 0:
        value = given[()]  # of an `Estimate` too
    if isinstance(value, Decimal):
        return Fraction(value) if value.is_finite() else float(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ArgumentError(f"{name} must be a real number, not {reprlib.repr(value)}")
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpf_") and 0 < abs(float(value)) < math.inf:
        # An mpmath number may hold more digits than a float.
        sign, mantissa, exponent, _ = value._mpf_
        return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent
    return float(value)


def _within(
    name: str,
    values: Any,
    above: float | None,
    at_least: float | None,
    below: float | None,
    at_most: float | None,
) -> None:
    for words, limit, holds in (
        ("above", above, operator.gt),
        ("at least", at_least, operator.ge),
        ("below", below, operator.lt),
        ("at most", at_most, operator.le),
    ):
        # A float gives True itself, which spares a law's parameters the cost of NumPy.
        if limit is not None and (good := holds(values, limit)) is not True and not np.all(good):
            first = np.ravel(values)[np.argmin(good)]
            raise ArgumentError(f"{name} must be {words} {limit:.15g}, not {first:.15g}")
