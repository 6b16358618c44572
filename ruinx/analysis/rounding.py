"""Simulated figures and estimates, to no more digits than mean something."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context

from ruinx.analysis.formats import money
from ruinx.estimate import Estimate


def amount(value: float, digits: int = 3) -> str:
    """Write an estimated amount, and nothing for NaN."""
    return "" if math.isnan(value) else money(_rounded(value, digits, ROUND_HALF_EVEN))


def share(value: float) -> str:
    """Write a probability or a rate as a percentage of two digits."""
    return f"{_rounded(100 * value, 2, ROUND_HALF_EVEN):z,.12g}%"


def capital(found: Estimate) -> str:
    """Write a capital rounded up: to three digits, or to two if its interval leaves no more."""
    return money(_upward(found))


def saving(before: Estimate, after: Estimate) -> float:
    """Return the difference of two capitals as they are written."""
    return _upward(before) - _upward(after)


def _upward(found: Estimate) -> float:
    return _rounded(found.value, _digits(found), ROUND_CEILING)


def interval(found: Estimate) -> str:
    """Write the interval of a capital, rounded outward."""
    low = money(_rounded(found.lower, _digits(found), ROUND_FLOOR))
    high = money(_rounded(found.upper, _digits(found), ROUND_CEILING))
    return low if low == high else f"{low} to {high}"


def shares(found: Estimate) -> str:
    """Write a probability or a ratio with its interval, rounded outward."""
    if found.lower == found.upper:
        return share(found.value)
    low, high = _rounded(found.lower, 2, ROUND_FLOOR), _rounded(found.upper, 2, ROUND_CEILING)
    return f"{share(found.value)} ({share(low)} to {share(high)})"


def _digits(found: Estimate) -> int:
    """Count the digits down to the first that the interval leaves in doubt."""
    if not 0 < found.value < math.inf:
        return 3
    return 2 if found.upper - found.lower > 0.2 * 10 ** math.floor(math.log10(found.value)) else 3


def _rounded(value: float, digits: int, direction: str) -> float:
    return float(Context(digits, direction).create_decimal(f"{value:.12g}"))
