"""The generalized Pareto family, for a shape of either sign.

Generated from derivations/generalized_pareto.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return the density."""
    return (1 + shape * x / scale) ** (-1 - 1 / shape) / scale


def cdf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X ≤ x)."""
    return 1 - 1 / (1 + shape * x / scale) ** (1 / shape)


def sf(ctx: Any, x: Real, shape: Real, scale: Real) -> Real:
    """Return P(X > x)."""
    return (1 + shape * x / scale) ** (-1 / shape)


def quantile(ctx: Any, q: Real, shape: Real, scale: Real) -> Real:
    """Return the amount at which the CDF is q."""
    return scale * ((1 - q) ** (-shape) - 1) / shape


def moment(ctx: Any, k: Real, shape: Real, scale: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return (
        (scale / shape) ** k * ctx.gamma(1 / shape - k) * ctx.gamma(k + 1) / ctx.gamma(1 / shape)
        if shape > 0
        else (
            (-scale / shape) ** k
            * ctx.gamma(1 - 1 / shape)
            * ctx.gamma(k + 1)
            / ctx.gamma(k + 1 - 1 / shape)
            if shape < 0
            else scale**k * ctx.gamma(k + 1)
        )
    )
