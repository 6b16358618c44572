"""The lognormal family.

Generated from derivations/lognormal.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, mu: Real, sigma: Real) -> Real:
    """Return the density."""
    return (
        ctx.sqrt(2)
        * ctx.exp(-((ctx.log(x) - mu) ** 2) / (2 * sigma**2))
        / (2 * ctx.sqrt(ctx.pi) * sigma * x)
    )


def cdf(ctx: Any, x: Real, mu: Real, sigma: Real) -> Real:
    """Return P(X ≤ x)."""
    return ctx.ncdf((ctx.log(x) - mu) / sigma)


def sf(ctx: Any, x: Real, mu: Real, sigma: Real) -> Real:
    """Return P(X > x)."""
    return ctx.ncdf(-(ctx.log(x) - mu) / sigma)


def quantile(ctx: Any, q: Real, mu: Real, sigma: Real) -> Real:
    """Return the amount at which the CDF is q."""
    return ctx.exp(mu + ctx.sqrt(2) * sigma * ctx.erfinv(2 * q - 1))


def moment(ctx: Any, k: Real, mu: Real, sigma: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return ctx.exp(k**2 * sigma**2 / 2 + k * mu)
