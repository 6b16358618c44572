"""The power family on (0, 1), which is Beta(a, 1).

Generated from derivations/power.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, a: Real) -> Real:
    """Return the density."""
    return a * x ** (a - 1)


def cdf(ctx: Any, x: Real, a: Real) -> Real:
    """Return P(X ≤ x)."""
    return x**a


def sf(ctx: Any, x: Real, a: Real) -> Real:
    """Return P(X > x)."""
    return 1 - x**a


def quantile(ctx: Any, q: Real, a: Real) -> Real:
    """Return the amount at which the CDF is q."""
    return q ** (1 / a)


def moment(ctx: Any, k: Real, a: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return a / (a + k)


def mgf(ctx: Any, t: Real, a: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return ctx.hyp1f1(a, a + 1, t)
