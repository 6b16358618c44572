"""GCTE: a gamma claim whose rate is CTE (Hengcharoensuk and Moumeesri 2025).

Generated from derivations/gcte.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def pdf(ctx: Any, x: Real, alpha: Real, theta: Real, p: Real) -> Real:
    """Return the density."""
    return (
        alpha
        * theta
        * x ** (alpha - 1)
        * (
            6 * p * (2 * theta + x) ** (-alpha - 1)
            + (1 - p) * (theta + x) ** (-alpha - 1)
            - 6 * p * (3 * theta + x) ** (-alpha - 1)
        )
    )


def cdf(ctx: Any, x: Real, alpha: Real, theta: Real, p: Real) -> Real:
    """Return P(X ≤ x)."""
    return (
        3 * p * (x / (2 * theta + x)) ** alpha
        + (x / (theta + x)) ** alpha * (1 - p)
        - 2 * p * (x / (3 * theta + x)) ** alpha
    )


def sf(ctx: Any, x: Real, alpha: Real, theta: Real, p: Real) -> Real:
    """Return P(X > x)."""
    return (
        2 * p * (x / (3 * theta + x)) ** alpha
        + 1
        - 3 * p * (x / (2 * theta + x)) ** alpha
        - (x / (theta + x)) ** alpha * (1 - p)
    )


def moment(ctx: Any, k: Real, alpha: Real, theta: Real, p: Real) -> Real:
    """Return E Xᵏ, where it is finite."""
    return (
        theta**k
        * (3 * 2**k * p + 1 - 2 * 3**k * p - p)
        * ctx.gamma(1 - k)
        * ctx.gamma(alpha + k)
        / ctx.gamma(alpha)
    )
