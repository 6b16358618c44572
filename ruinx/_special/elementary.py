"""Combinations of exp and log that would cancel, overflow or underflow if written out."""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval

from ruinx._special import Real

# Below this, exp(t) vanishes beside 1.
NEGLIGIBLE = -40.0

_EXP_SERIES = [1 / math.factorial(n + 2) for n in range(12)]
_LOG_SERIES = [(-1) ** n / (n + 2) for n in range(14)]


def softplus(t: Real) -> Real:
    """Return log(1 + eᵗ)."""
    return np.maximum(t, 0) + np.log1p(np.exp(-np.abs(t)))


def log1mexp(t: Real) -> Real:
    """Return log(1 − eᵗ) for t ≤ 0 (Mächler 2012)."""
    return np.where(t > -math.log(2), np.log(-np.expm1(t)), np.log1p(-np.exp(t)))


def log_expm1(t: Real) -> Real:
    """Return log(eᵗ − 1) for t ≥ 0."""
    return t + np.log(-np.expm1(-t))


def log_ratio(a: Real, b: Real) -> Real:
    """Return log(a/b), also where the quotient leaves the range of floats."""
    result = np.log(a / b)
    if np.size(result) and not -700 < np.min(result) <= np.max(result) < 700:
        return np.where(np.abs(result) < 700, result, np.log(a) - np.log(b))
    return result


def sharp_log_ratio(a: Real, b: Real) -> Real:
    """Return `log_ratio` with its relative accuracy near a = b, which a high power would show."""
    return np.copysign(log1p_ratio(np.abs(a - b), np.minimum(a, b)), a - b)


def log_product(a: Real, b: Real) -> Real:
    """Return log(ab), also where the product leaves the range of floats."""
    result = np.log(a * b)
    if np.size(result) and not -700 < np.min(result) <= np.max(result) < 700:
        return np.where(np.abs(result) < 700, result, np.log(a) + np.log(b))
    return result


def scaled_exp(scale: Real, t: Real) -> Real:
    """Return scale · eᵗ, also where eᵗ alone leaves the range of floats."""
    root = np.exp(t / 2)
    return scale * root * root


def log1p_ratio(a: Real, b: Real) -> Real:
    """Return log(1 + a/b), also where the quotient overflows."""
    result = np.log1p(a / b)
    if np.any(overflow := result == np.inf):
        return np.where(overflow, np.log(a) - np.log(b), result)
    return result


def log_blend(weight: Real, a: Real, b: Real) -> Real:
    """Return log((1 − weight) eᵃ + weight eᵇ); the weight may be negative."""
    # A term of weight 0 must not set the scale, or the other could underflow.
    a, b = np.where(weight == 1, -np.inf, a), np.where(weight == 0, -np.inf, b)
    top = np.maximum(a, b)
    total = (1 - weight) * np.exp(a - top) + weight * np.exp(b - top)
    return np.where(np.isfinite(top), top + np.log(total), top)


def log_hazard(t: Real) -> Real:
    """Return log(−log S) from the log-odds t = log(F/S)."""
    return np.where(t < NEGLIGIBLE, t, np.log(softplus(t)))


def from_log_hazard(h: Real) -> Real:
    """Return the log-odds log(F/S) from h = log(−log S)."""
    return np.where(h < NEGLIGIBLE, h, log_expm1(np.exp(h)))


def log1prel(u: Real) -> Real:
    """Return log(1 + u)/u."""
    return np.where(u == 0, 1.0, np.where(u == np.inf, 0.0, np.log1p(u) / u))


def log1prel2(u: Real) -> Real:
    """Return (u − log(1 + u))/u²."""
    return np.where(np.abs(u) < 0.05, polyval(u, _LOG_SERIES), (1 - log1prel(u)) / u)


def exprel2(y: Real) -> Real:
    """Return (eʸ − 1 − y)/y²."""
    return np.where(np.abs(y) < 0.2, polyval(y, _EXP_SERIES), (np.expm1(y) / y - 1) / y)
