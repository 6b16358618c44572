"""The confluent hypergeometric family on (0, 1): a beta density tilted by exp(−σx).

Generated from derivations/confluent_hypergeometric.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, a: Real, b: Real, sigma: Real) -> Real:
    """Return the density."""
    return (
        x ** (a - 1)
        * (1 - x) ** (b - 1)
        * ctx.exp(-sigma * x)
        * ctx.gamma(a + b)
        / (ctx.gamma(a) * ctx.gamma(b) * ctx.hyp1f1(a, a + b, -sigma))
    )


def moment(ctx: Any, k: Real, a: Real, b: Real, sigma: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return (
        ctx.gamma(a + b)
        * ctx.gamma(a + k)
        * ctx.hyp1f1(a + k, a + b + k, -sigma)
        / (ctx.gamma(a) * ctx.gamma(a + b + k) * ctx.hyp1f1(a, a + b, -sigma))
    )


def mgf(ctx: Any, t: Real, a: Real, b: Real, sigma: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return ctx.hyp1f1(a, a + b, t - sigma) / ctx.hyp1f1(a, a + b, -sigma)
