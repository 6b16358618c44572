"""GEW: the generator of Ristić and Balakrishnan on an exponentiated Weibull.

Generated from derivations/gew.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return the density."""
    v1 = ctx.exp(-((tau * x) ** beta))
    return (
        alpha
        * beta
        * tau**beta
        * v1
        * x ** (beta - 1)
        * (-ctx.log((1 - v1) ** alpha)) ** (delta - 1)
        * (1 - v1) ** (alpha - 1)
        / ctx.gamma(delta)
    )


def cdf(ctx: Any, x: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return P(X ≤ x)."""
    return ctx.gammainc(delta, -ctx.log((1 - ctx.exp(-((tau * x) ** beta))) ** alpha)) / ctx.gamma(
        delta
    )


def sf(ctx: Any, x: Real, delta: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return P(X > x)."""
    return ctx.gammainc(
        delta, 0, -ctx.log((1 - ctx.exp(-((tau * x) ** beta))) ** alpha)
    ) / ctx.gamma(delta)
