"""Cramér–Lundberg with exponential claims, within a horizon.

Generated from derivations/ruin_finite.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def first_race(ctx: Any, u: Real, t: Real, c: Real, loading: Real) -> tuple[Real, ...]:
    """Return the first term's means and their gap."""
    gap = loading * t
    return t, c * t + u, gap + u


def second_race(ctx: Any, u: Real, t: Real, c: Real, loading: Real) -> tuple[Real, ...]:
    """Return the second term's means and their gap."""
    gap = loading * t
    return c * t, t + u / c, u / c - gap


def log_weight(ctx: Any, u: Real, t: Real, c: Real, loading: Real) -> Real:
    """Return the logarithm of the second term's weight."""
    return -ctx.log(c) - loading * u / c
