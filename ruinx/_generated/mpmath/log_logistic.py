"""The log-logistic family.

Generated from derivations/log_logistic.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return the density."""
    return shape * (x / scale) ** shape / (x * ((x / scale) ** shape + 1) ** 2)


def cdf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X ≤ x)."""
    return (x / scale) ** shape / ((x / scale) ** shape + 1)


def sf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X > x)."""
    return 1 / ((x / scale) ** shape + 1)


def quantile(ctx: Any, q: Real, shape: Real, scale: Real) -> Real:
    """Return the amount at which the CDF is q."""
    return scale * (q / (1 - q)) ** (1 / shape)


def moment(ctx: Any, k: Real, shape: Real, scale: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return scale**k * ctx.gamma(1 - k / shape) * ctx.gamma(k / shape + 1)
