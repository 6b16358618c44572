"""Cramér–Lundberg with exponential claims: ruin for ever, its severity and the capital.

Generated from derivations/ruin_exponential.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def psi(ctx: Any, u: Real, rate: Real, loading: Real) -> Real:
    """Return the probability of ruin for ever."""
    return ctx.exp(-loading * rate * u / (loading + 1)) / (loading + 1)


def severity(ctx: Any, u: Real, y: Real, rate: Real, loading: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    return (1 - ctx.exp(-rate * y)) * ctx.exp(-loading * rate * u / (loading + 1)) / (loading + 1)


def capital(ctx: Any, risk: Real, rate: Real, loading: Real) -> Real:
    """Return the u with ψ(u) = risk, for a risk below ψ(0)."""
    return -(loading + 1) * ctx.log(risk * (loading + 1)) / (loading * rate)
