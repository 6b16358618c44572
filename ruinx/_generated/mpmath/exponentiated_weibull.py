"""The exponentiated Weibull family, as Paksaranuwat (2016) writes it.

Generated from derivations/exponentiated_weibull.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return the density."""
    v1 = ctx.exp(-((tau * x) ** beta))
    return alpha * beta * tau**beta * v1 * x ** (beta - 1) * (1 - v1) ** (alpha - 1)


def cdf(ctx: Any, x: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return P(X ≤ x)."""
    return (1 - ctx.exp(-((tau * x) ** beta))) ** alpha


def sf(ctx: Any, x: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return P(X > x)."""
    return 1 - (1 - ctx.exp(-((tau * x) ** beta))) ** alpha


def quantile(ctx: Any, q: Real, alpha: Real, beta: Real, tau: Real) -> Real:
    """Return the amount at which the CDF is q."""
    return (-ctx.log(1 - q ** (1 / alpha))) ** (1 / beta) / tau
