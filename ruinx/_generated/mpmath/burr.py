"""The Burr family (type XII): a Pareto variable raised to the power 1/shape2.

Generated from derivations/burr.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return the density."""
    return (
        shape1 * shape2 * (x / scale) ** shape2 * ((x / scale) ** shape2 + 1) ** (-shape1 - 1) / x
    )


def cdf(ctx: Any, x: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return P(X ≤ x)."""
    return 1 - 1 / ((x / scale) ** shape2 + 1) ** shape1


def sf(ctx: Any, x: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return P(X > x)."""
    return ((x / scale) ** shape2 + 1) ** (-shape1)


def quantile(ctx: Any, q: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return the amount at which the CDF is q."""
    return scale * ((1 - q) ** (-1 / shape1) - 1) ** (1 / shape2)


def moment(ctx: Any, k: Real, shape1: Real, shape2: Real, scale: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return scale**k * ctx.gamma(shape1 - k / shape2) * ctx.gamma(k / shape2 + 1) / ctx.gamma(shape1)
