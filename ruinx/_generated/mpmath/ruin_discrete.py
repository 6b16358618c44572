"""One exponential claim a period, without interest (Chan and Zhang 2006).

Generated from derivations/ruin_discrete.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def first_ruin(ctx: Any, u: Real, k: Real, c: Real) -> Real:
    """Return the chance that ruin first comes in period k, with money in mean claims."""
    return (c + u) * (c * k + u) ** (k - 2) * ctx.exp(-c * k - u) / ctx.gamma(k)


def psi(ctx: Any, u: Real, r: Real, c: Real) -> Real:
    """Return the probability of ruin for ever."""
    return ctx.exp(-r * (c + u))


def capital(ctx: Any, risk: Real, r: Real, c: Real) -> Real:
    """Return the u with ψ(u) = risk."""
    return -c - ctx.log(risk) / r


def adjustment(ctx: Any, c: Real) -> Real:
    """Return r, for c > 1."""
    return 1 + ctx.lambertw(-c * ctx.exp(-c)) / c
