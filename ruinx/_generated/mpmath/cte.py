"""CTE: the cubic transmutation of an exponential (Hengcharoensuk and Moumeesri 2025).

Generated from derivations/cte.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, theta: Real, p: Real) -> Real:
    """Return the density."""
    return (
        6 * p * theta * ctx.exp(-2 * theta * x)
        + theta * (1 - p) * ctx.exp(-theta * x)
        - 6 * p * theta * ctx.exp(-3 * theta * x)
    )


def cdf(ctx: Any, x: Real, theta: Real, p: Real) -> Real:
    """Return P(X ≤ x)."""
    return (
        2 * p * ctx.exp(-3 * theta * x)
        + 1
        - 3 * p * ctx.exp(-2 * theta * x)
        - (1 - p) * ctx.exp(-theta * x)
    )


def sf(ctx: Any, x: Real, theta: Real, p: Real) -> Real:
    """Return P(X > x)."""
    return (
        3 * p * ctx.exp(-2 * theta * x)
        + (1 - p) * ctx.exp(-theta * x)
        - 2 * p * ctx.exp(-3 * theta * x)
    )


def moment(ctx: Any, k: Real, theta: Real, p: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return (1 + 3 * p / 2**k - p - 2 * p / 3**k) * ctx.gamma(k + 1) / theta**k


def mgf(ctx: Any, t: Real, theta: Real, p: Real) -> Real:
    """Return E exp(tX), where it is finite."""
    return (
        6 * p * theta / (2 * theta - t)
        + theta * (1 - p) / (theta - t)
        - 6 * p * theta / (3 * theta - t)
    )
