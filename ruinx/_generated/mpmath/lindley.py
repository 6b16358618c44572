"""The Lindley family: an exponential and a gamma of shape 2, of one rate, mixed.

Generated from derivations/lindley.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, beta: Real) -> Real:
    """Return the density."""
    return beta**2 * (x + 1) * ctx.exp(-beta * x) / (beta + 1)


def cdf(ctx: Any, x: Real, beta: Real) -> Real:
    """Return P(X ≤ x)."""
    return 1 - (beta * x / (beta + 1) + 1) * ctx.exp(-beta * x)


def sf(ctx: Any, x: Real, beta: Real) -> Real:
    """Return P(X > x)."""
    return (beta * x / (beta + 1) + 1) * ctx.exp(-beta * x)


def quantile(ctx: Any, q: Real, beta: Real) -> Real:
    """Return the amount at which the CDF is q."""
    return -1 - (ctx.lambertw((beta + 1) * (q - 1) * ctx.exp(-beta - 1), -1) + 1) / beta


def moment(ctx: Any, k: Real, beta: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return (beta + k + 1) * ctx.gamma(k + 1) / (beta**k * (beta + 1))


def mgf(ctx: Any, t: Real, beta: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return beta**2 * (beta + 1 - t) / ((beta + 1) * (beta - t) ** 2)
