"""Poisson probabilities, and the chance that one count leads another, accurate in the far tails.

The latter is a Marcum Q-function. The probabilities p(n) of the difference satisfy
a p(n − 1) = n p(n) + b p(n + 1), which run downward has positive terms only.
"""

import math
from typing import Any

import numpy as np
from scipy.special import gammaln, i0e

from ruinx._special import Real
from ruinx._special.elementary import log1prel2
from ruinx._special.gamma import _STIRLING_FROM, _stirling

# A logarithm below this is returned as −∞.
LOWEST_LOG = -3000.0
_MOST_WORK = 1e9


def poisson_pmf(n: Real, mean: Real) -> Real:
    """Return P(N = n), measured from its peak so that a large n loses no digits."""
    count = np.maximum(n, 1)
    plain = count * np.log(count) - count - gammaln(count + 1)
    peak = np.where(
        count < _STIRLING_FROM, plain, -_stirling(count) - np.log(2 * np.pi * count) / 2
    )
    excess = (mean - count) / count
    fall = np.where(excess > -0.5, excess**2 * log1prel2(excess), excess - np.log(mean / count))
    return np.exp(np.where(n == 0, -mean, peak - count * fall))


def log_skellam_sf(k: int, a: Real, b: Real, gap: Real) -> Real:
    """Return log P(A − B ≥ k), k = 1 or 2, for Poisson counts of means a and b = a + gap."""
    # A likely event is found from the opposite one, whose terms fall from the start.
    likely = gap < -2 - np.sqrt(b)
    first, second = np.where(likely, b, a), np.where(likely, a, b)
    argument = 2 * np.sqrt(a) * np.sqrt(b)
    log_tie = np.log(i0e(argument)) - (gap / (np.sqrt(a) + np.sqrt(b))) ** 2
    from_one, from_two = np.zeros((2, *argument.shape))
    if (needed := log_tie > np.where(likely, -60, LOWEST_LOG)).any():
        count = _terms(argument[needed].max(), 17, needed.sum())
        from_one[needed], from_two[needed] = _leads(first[needed], second[needed], count)
    opposite = 1 + from_one + (k - 1) * (from_one - from_two) * a / b
    direct = log_tie + np.log(from_one if k == 1 else from_two)
    return np.where(likely, np.log1p(-np.exp(log_tie) * opposite), direct)


def precise_skellam_sf(ctx: Any, k: int, a: Any, b: Any) -> Any:
    """Return P(A − B ≥ k) in mpmath, for k = 1 or 2 and means above 0."""
    argument = 2 * ctx.sqrt(a * b)
    tie = ctx.besseli(0, argument, maxterms=10**6) * ctx.exp(-a - b)
    if a <= b + 2 + ctx.sqrt(b):
        return tie * _leads(a, b, _terms(argument, ctx.dps))[k - 1]
    if tie * a**2 < ctx.eps:
        return ctx.one
    from_one, from_two = _leads(b, a, _terms(argument, ctx.dps))
    return 1 - tie * (1 + from_one + (k - 1) * (from_one - from_two) * a / b)


def _terms(argument: Real, digits: int, points: int = 1) -> int:
    """Return how many terms give that many digits, when 2√(ab) is `argument`."""
    count = (2.3 * math.sqrt(digits) + 2) * math.sqrt(argument) + 2 * digits
    if count * (points + 1000) > _MOST_WORK:
        raise OverflowError("the series has too many terms")
    return math.ceil(count)


def _leads(a: Real, b: Real, count: int) -> tuple[Real, Real]:
    """Return P(A − B ≥ 1) and P(A − B ≥ 2), both over P(A = B)."""
    ratio = total = 0 * a
    for n in range(count, 1, -1):
        ratio = a / (n + b * ratio)
        total = ratio * (1 + total)
    ratio = a / (1 + b * ratio)
    return ratio * (1 + total), ratio * total
