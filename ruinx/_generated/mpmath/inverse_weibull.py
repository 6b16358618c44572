"""The inverse Weibull (Fréchet) family.

Generated from derivations/inverse_weibull.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return the density."""
    return shape * (scale / x) ** shape * ctx.exp(-((scale / x) ** shape)) / x


def cdf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X ≤ x)."""
    return ctx.exp(-((scale / x) ** shape))


def sf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X > x)."""
    return 1 - ctx.exp(-((scale / x) ** shape))


def quantile(ctx: Any, q: Real, shape: Real, scale: Real) -> Real:
    """Return the amount at which the CDF is q."""
    return scale / (-ctx.log(q)) ** (1 / shape)


def moment(ctx: Any, k: Real, shape: Real, scale: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return scale**k * ctx.gamma(1 - k / shape)
