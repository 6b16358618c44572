"""The Weibull family.

Generated from derivations/weibull.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return the density."""
    return shape * (x / scale) ** (shape - 1) * ctx.exp(-((x / scale) ** shape)) / scale


def cdf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X ≤ x)."""
    return 1 - ctx.exp(-((x / scale) ** shape))


def sf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X > x)."""
    return ctx.exp(-((x / scale) ** shape))


def quantile(ctx: Any, q: Real, shape: Real, scale: Real) -> Real:
    """Return the amount at which the CDF is q."""
    return scale * (-ctx.log(1 - q)) ** (1 / shape)


def moment(ctx: Any, k: Real, shape: Real, scale: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return scale**k * ctx.gamma(k / shape + 1)
