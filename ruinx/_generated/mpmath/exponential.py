"""The exponential family.

Generated from derivations/exponential.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, rate: Real) -> Real:
    """Return the density."""
    return rate * ctx.exp(-rate * x)


def cdf(ctx: Any, x: Real, rate: Real) -> Real:
    """Return P(X ≤ x)."""
    return 1 - ctx.exp(-rate * x)


def sf(ctx: Any, x: Real, rate: Real) -> Real:
    """Return P(X > x)."""
    return ctx.exp(-rate * x)


def quantile(ctx: Any, q: Real, rate: Real) -> Real:
    """Return the amount at which the CDF is q."""
    return -ctx.log(1 - q) / rate


def moment(ctx: Any, k: Real, rate: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return ctx.gamma(k + 1) / rate**k


def mgf(ctx: Any, t: Real, rate: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return rate / (rate - t)
