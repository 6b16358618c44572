"""The arcsine law on (0, 1), which is Beta(1/2, 1/2).

Generated from derivations/arcsine.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real) -> Real:
    """Return the density."""
    return 1 / (ctx.pi * ctx.sqrt(x) * ctx.sqrt(1 - x))


def cdf(ctx: Any, x: Real) -> Real:
    """Return P(X ≤ x)."""
    return 2 * ctx.asin(ctx.sqrt(x)) / ctx.pi


def sf(ctx: Any, x: Real) -> Real:
    """Return P(X > x)."""
    return 1 - 2 * ctx.asin(ctx.sqrt(x)) / ctx.pi


def quantile(ctx: Any, q: Real) -> Real:
    """Return the amount at which the CDF is q."""
    return ctx.sin(ctx.pi * q / 2) ** 2


def moment(ctx: Any, k: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return ctx.gamma(k + ctx.mpf(1) / 2) / (ctx.sqrt(ctx.pi) * ctx.gamma(k + 1))


def mgf(ctx: Any, t: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return ctx.hyp1f1(ctx.mpf(1) / 2, 1, t)
