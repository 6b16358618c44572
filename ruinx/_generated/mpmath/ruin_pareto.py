"""Cramér–Lundberg with Pareto claims: the Laplace transform, and the integral of Ramsay (2003).

Generated from derivations/ruin_pareto.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def ladder_sf(ctx: Any, y: Real, m: Real) -> Real:
    """Return P(a ladder height > y), for a scale of 1."""
    return (y + 1) ** (-m)


def tail(ctx: Any, s: Real, y: Real, m: Real) -> Real:
    """Return T(s, y), for a scale of 1."""
    return (y + 1) ** (1 - m) * ctx.exp(s * (y + 1)) * ctx.expint(m, s * (y + 1))


def beta_transform(ctx: Any, s: Real, whole: Real, beyond: Real, a: Real, b: Real) -> Real:
    """Return the transform of G under a beta prior on v."""
    return b * (whole - beyond) * ctx.hyp2f1(1, b + 1, a + b + 1, 1 - s * whole) / (a + b)
