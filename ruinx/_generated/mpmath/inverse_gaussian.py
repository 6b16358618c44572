"""The inverse Gaussian family.

Generated from derivations/inverse_gaussian.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, mu: Real, shape: Real) -> Real:
    """Return the density."""
    return (
        ctx.sqrt(2)
        * ctx.sqrt(shape)
        * ctx.exp(-shape * (x - mu) ** 2 / (2 * mu**2 * x))
        / (2 * ctx.sqrt(ctx.pi) * x ** (ctx.mpf(3) / 2))
    )


def cdf(ctx: Any, x: Real, mu: Real, shape: Real) -> Real:
    """Return P(X ≤ x)."""
    return ctx.ncdf(ctx.sqrt(shape) * (x / mu - 1) / ctx.sqrt(x)) + ctx.ncdf(
        -ctx.sqrt(shape) * (1 + x / mu) / ctx.sqrt(x)
    ) * ctx.exp(2 * shape / mu)


def sf(ctx: Any, x: Real, mu: Real, shape: Real) -> Real:
    """Return P(X > x)."""
    return ctx.ncdf(-ctx.sqrt(shape) * (x / mu - 1) / ctx.sqrt(x)) - ctx.ncdf(
        -ctx.sqrt(shape) * (1 + x / mu) / ctx.sqrt(x)
    ) * ctx.exp(2 * shape / mu)


def moment(ctx: Any, k: Real, mu: Real, shape: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return (
        ctx.sqrt(2)
        * mu**k
        * ctx.sqrt(shape)
        * ctx.exp(shape / mu)
        * ctx.besselk(k + ctx.mpf(-1) / 2, shape / mu)
        / (ctx.sqrt(ctx.pi) * ctx.sqrt(mu))
    )


def mgf(ctx: Any, t: Real, mu: Real, shape: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return ctx.exp(shape * (1 - ctx.sqrt(1 - 2 * mu**2 * t / shape)) / mu)
