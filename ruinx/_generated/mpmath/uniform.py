"""The uniform law on (0, 1).

Generated from derivations/uniform.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real) -> Real:
    """Return the density."""
    return 1


def cdf(ctx: Any, x: Real) -> Real:
    """Return P(X ≤ x)."""
    return x


def sf(ctx: Any, x: Real) -> Real:
    """Return P(X > x)."""
    return 1 - x


def quantile(ctx: Any, q: Real) -> Real:
    """Return the amount at which the CDF is q."""
    return q


def moment(ctx: Any, k: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return 1 / (k + 1)


def mgf(ctx: Any, t: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return (ctx.exp(t) - 1) / t
