"""The gamma family.

Generated from derivations/gamma.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, shape: Real, rate: Real) -> Real:
    """Return the density."""
    return rate**shape * x ** (shape - 1) * ctx.exp(-rate * x) / ctx.gamma(shape)


def cdf(ctx: Any, x: Real, shape: Real, rate: Real) -> Real:
    """Return P(X ≤ x)."""
    return ctx.gammainc(shape, 0, rate * x) / ctx.gamma(shape)


def sf(ctx: Any, x: Real, shape: Real, rate: Real) -> Real:
    """Return P(X > x)."""
    return ctx.gammainc(shape, rate * x) / ctx.gamma(shape)


def moment(ctx: Any, k: Real, shape: Real, rate: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return ctx.gamma(k + shape) / (rate**k * ctx.gamma(shape))


def mgf(ctx: Any, t: Real, shape: Real, rate: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return (1 - t / rate) ** (-shape)
