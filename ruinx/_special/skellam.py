"""Poisson probabilities, and the chance that one count leads another, accurate in the far tails.

The latter is a Marcum Q-function. The probabilities p(n) of the difference satisfy
a p(n − 1) = n p(n) + b p(n + 1), which run downward has positive terms only.
"""

import math
from typing import Any

import numpy as np
from scipy.special import gammaln

from ruinx._special import Real
from ruinx._special.elementary import log1prel2
from ruinx._special.gamma import _STIRLING_FROM, _stirling

_MOST_WORK = 1e9
# Rounding the means costs floats about √(2√(ab)) units in the last place.
_LARGEST_FLOAT_ARGUMENT = 1e7


def poisson_pmf(n: Real, gap: Real) -> Real:
    """Return P(N = n) for the mean n + gap, measured from its peak so that no digits are lost."""
    count = np.maximum(n, 1)
    plain = count * np.log(count) - count - gammaln(count + 1)
    peak = np.where(
        count < _STIRLING_FROM, plain, -_stirling(count) - np.log(2 * np.pi * count) / 2
    )
    excess = np.maximum(gap / count, -1)
    return np.exp(np.where(n == 0, -gap, peak - count * excess**2 * log1prel2(excess)))


def skellam_sf(k: int, a: Real, b: Real, weight: Real, tie: Real) -> Real:
    """Return weight × P(A − B ≥ k), k = 1 or 2, for Poisson counts of means a and b.

    `tie` is weight × P(A = B), which stays in the range of floats where its factors do not.
    """
    # A likely event is found from the opposite one, whose terms fall from the start.
    likely = a > b + 2 + np.sqrt(b)
    from_one, from_two = np.zeros((2, *tie.shape))
    if (needed := tie > np.where(likely, 1e-26 * weight, 0)).any():
        first, second = np.where(likely, b, a)[needed], np.where(likely, a, b)[needed]
        argument = 2 * np.sqrt(first * second).max()
        if argument > _LARGEST_FLOAT_ARGUMENT:
            raise OverflowError("the series has too many terms")
        from_one[needed], from_two[needed] = _leads(first, second, _terms(argument, 17, len(first)))
    opposite = _opposite(k, a, b, from_one, from_two)
    return np.where(likely, weight - tie * opposite, tie * (from_one if k == 1 else from_two))


def precise_skellam_sf(ctx: Any, k: int, a: Any, b: Any, weight: Any, tie: Any) -> Any:
    """Return `skellam_sf` in mpmath, for means above 0."""
    argument = 2 * ctx.sqrt(a * b)
    if a <= b + 2 + ctx.sqrt(b):
        return tie * _leads(a, b, _terms(argument, ctx.dps))[k - 1]
    if tie * a**2 < ctx.eps * weight:
        return weight
    return weight - tie * _opposite(k, a, b, *_leads(b, a, _terms(argument, ctx.dps)))


def _opposite(k: int, a: Real, b: Real, from_one: Real, from_two: Real) -> Real:
    """Return P(A − B < k) over P(A = B), from the `_leads` of B over A."""
    return 1 + from_one + (k - 1) * (from_one - from_two) * a / b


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
