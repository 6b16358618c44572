"""The beta family on (0, 1).

Generated from derivations/beta.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, a: Real, b: Real) -> Real:
    """Return the density."""
    return x ** (a - 1) * (1 - x) ** (b - 1) * ctx.gamma(a + b) / (ctx.gamma(a) * ctx.gamma(b))


def cdf(ctx: Any, x: Real, a: Real, b: Real) -> Real:
    """Return P(X ≤ x)."""
    return ctx.betainc(a, b, 0, x, regularized=True)


def sf(ctx: Any, x: Real, a: Real, b: Real) -> Real:
    """Return P(X > x)."""
    return ctx.betainc(b, a, 0, 1 - x, regularized=True)


def moment(ctx: Any, k: Real, a: Real, b: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return ctx.gamma(a + b) * ctx.gamma(a + k) / (ctx.gamma(a) * ctx.gamma(a + b + k))


def mgf(ctx: Any, t: Real, a: Real, b: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return ctx.hyp1f1(a, a + b, t)
