"""The Pareto family of the second kind (Lomax), which starts at 0.

Generated from derivations/pareto.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return the density."""
    return shape * (1 + x / scale) ** (-shape - 1) / scale


def cdf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X ≤ x)."""
    return 1 - 1 / (1 + x / scale) ** shape


def sf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X > x)."""
    return (1 + x / scale) ** (-shape)


def quantile(ctx: Any, q: Real, shape: Real, scale: Real) -> Real:
    """Return the amount at which the CDF is q."""
    return scale * ((1 - q) ** (-1 / shape) - 1)


def moment(ctx: Any, k: Real, shape: Real, scale: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return scale**k * ctx.gamma(shape - k) * ctx.gamma(k + 1) / ctx.gamma(shape)
