"""The hypergeometric functions of the closed forms, as averages over a beta variable V.

SciPy's ``hyp1f1`` and ``hyp2f1`` are wrong, without warning, in parts of the range needed;
``python -m benchmarks closed_accuracy`` shows where. Every route here adds positive terms, or terms
that fall from the first, so a small result keeps its relative accuracy.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import gammaln

from ruinx._special import Real
from ruinx._special.elementary import softplus
from ruinx._special.gamma import log_poch

_SERIES_BELOW = 64
_ASYMPTOTIC_TERMS = 30
_CELLS = 2**15  # of a block of work, which then stays in the processor's cache


def log_beta_laplace(a: float, b: float, z: Real) -> Real:
    """Return log E exp(−zV) = log ₁F₁(a; a + b; −z), for V ~ Beta(a, b)."""
    points = np.asarray(z, dtype=float)
    result = np.empty(points.shape)
    negative = points < 0
    far = points >= _asymptotic_from(a, b)
    near = (points < _SERIES_BELOW) & ~negative & ~far
    for where, route in (
        (negative, lambda a, b, z: log_beta_laplace(b, a, -z) - z),
        (near, _series),
        (far, _asymptotic),
        (~(negative | near | far), _laplace_by_rule),
    ):
        if where.any():
            result[where] = route(a, b, points[where])
    return result


def beta_complement(a: float, b: float, power: float, log_w: Real) -> Real:
    """Return E[1 − (wV/(1 + wV))^power], for V ~ Beta(a, b) and 0 ≤ w ≤ ∞.

    It is 1 less a multiple of ₂F₁(a + power, power; a + b + power; −w), and that difference
    cancels for large w.
    """
    logs = np.asarray(log_w, dtype=float)
    result = np.where(logs < 0, 1.0, 0.0)
    if (finite := np.isfinite(logs)).any():
        log_v, log_weight = beta_rule(a, b, logs[finite].max(), a)
        weight = np.exp(log_weight)
        if logs[finite].max() < 600 and log_v[0] > -600 and logs[finite].min() > -100:
            inverse = np.exp(-log_v)

            def log_share(log_w: Real) -> Real:
                return np.log1p(np.exp(-log_w) * inverse)
        else:

            def log_share(log_w: Real) -> Real:
                return softplus(-log_w - log_v)

        result[finite] = by_blocks(
            lambda column: -(np.expm1(-power * log_share(column)) @ weight),
            logs[finite],
            len(weight),
        )
    return result


def beta_rule(a: float, b: float, log_steepness: float, sharpness: float) -> tuple[Real, Real]:
    """Return the logarithms of the nodes and the weights of a rule for E f(V), V ~ Beta(a, b).

    It is the trapezoidal rule in t = log(V/(1 − V)), which converges geometrically. f may change
    anywhere above V = exp(−log_steepness), and f times the density may have a peak as narrow as
    1/√sharpness in t. Beyond that the steps grow exponentially, since a small a or b spreads the
    mass over thousands of units of t.
    """
    step = 0.6 / math.sqrt(sharpness + 9)
    peak = math.log(a / b)
    # The weights fall like exp(a t), so far enough to the left they are below every float.
    reach = min(
        max(log_steepness, math.log1p(b)) - min(0, math.log(a)), 800 / a + math.log1p(b) + 2
    )
    left, right = min(-reach, peak) - 3, max(math.log1p(a), peak) + 3
    s = step * np.arange(
        math.floor((left - math.log1p(50 / a)) / step),
        math.ceil((right + math.log1p(50 / b)) / step) + 1,
    )
    t = s - np.exp(left - s) + np.exp(s - right)
    log_weight = np.log1p(np.exp(left - s) + np.exp(s - right))
    log_weight -= a * _log_mean_exp(b / (a + b), a / (a + b), peak - t)
    log_weight -= b * _log_mean_exp(a / (a + b), b / (a + b), t - peak)
    log_weight -= np.log(np.exp(log_weight).sum())
    return -softplus(-t), log_weight


def by_blocks(function: Callable[[Real], Real], points: Real, width: int) -> Real:
    """Apply a function that makes `width` numbers of each point of a column, then one again."""
    size = max(1, _CELLS // width)
    blocks = [function(points[i : i + size, None]) for i in range(0, len(points), size)]
    return np.concatenate(blocks)


def _log_mean_exp(share: float, rest: float, d: Real) -> Real:
    """Return log(share·exp(d) + rest), where share + rest = 1, accurately also near 0."""
    far = np.logaddexp(math.log(share) + d, math.log(rest))
    change = share * np.expm1(np.minimum(d, 700))
    return np.where((np.abs(change) < 0.5) & (d < 700), np.log1p(np.maximum(change, -0.5)), far)


def _series(a: float, b: float, z: Real) -> Real:
    """Sum Kummer's transformed series, exp(−z) ₁F₁(b; a + b; z), whose terms are positive."""
    top = z.max()
    k = np.arange(math.ceil(top + 9 * math.sqrt(top) + 14))
    coefficients = np.cumprod((b + k) / ((a + b + k) * (k + 1)) * _SERIES_BELOW)[::-1]

    def horner(column: Real) -> Real:
        x = column[:, 0] / _SERIES_BELOW
        total = np.zeros_like(x)
        for coefficient in coefficients:
            total += coefficient
            total *= x
        return total

    return np.log1p(by_blocks(horner, z, 4)) - z


def _asymptotic_from(a: float, b: float) -> float:
    """Return a z from which the series in 1/z falls at once, and reaches rounding error."""
    k = np.arange(_ASYMPTOTIC_TERMS)
    ratios = np.maximum((a + k) * np.abs(k + 1 - b) / (k + 1), 1)
    z = max(ratios.max(), math.exp((np.log(ratios).sum() + 39) / _ASYMPTOTIC_TERMS), 40)
    # The series leaves out what the end V = 1 adds.
    while z - (a - b) * math.log(z) + gammaln(a) - gammaln(b) < 40 or z < 2 * (a + b):
        z *= 1.2
    return z


def _asymptotic(a: float, b: float, z: Real) -> Real:
    k = np.arange(_ASYMPTOTIC_TERMS)
    least = z.min()
    coefficients = np.cumprod(np.append(1.0, (a + k) * (k + 1 - b) / ((k + 1) * least)))
    series = np.log(polyval(least / z, coefficients)) if least < math.inf else 0.0
    return log_poch(b, a) - a * np.log(z) + series


def _laplace_by_rule(a: float, b: float, z: Real) -> Real:
    log_v, log_weight = beta_rule(a, b, math.log(z.max()), a)
    # At the largest z the mass lies furthest left, and at the least z furthest right.
    v = np.exp(log_v)
    first, last = (np.flatnonzero(_matters(log_weight - at * v)) for at in (z.max(), z.min()))
    v, log_weight = v[first[0] : last[-1] + 1], log_weight[first[0] : last[-1] + 1]

    def log_sum(column: Real) -> Real:
        terms = log_weight - column * v
        top = terms.max(axis=1, keepdims=True)
        return top[:, 0] + np.log(np.exp(np.maximum(terms - top, -60)).sum(axis=1))

    return by_blocks(log_sum, z, len(v))


def _matters(log_terms: Real) -> Real:
    return log_terms > log_terms.max() - 42
