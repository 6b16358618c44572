"""Exponential claims with a prior on v = loading/(1 + loading) (Gómez-Déniz and others 2019).

Generated from derivations/ruin_uncertain_loading.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def confluent_hypergeometric_psi(
    ctx: Any, u: Real, a: Real, b: Real, sigma: Real, rate: Real
) -> Real:
    """Return the probability of ruin for ever."""
    return (
        b * ctx.hyp1f1(a, a + b + 1, -rate * u - sigma) / ((a + b) * ctx.hyp1f1(a, a + b, -sigma))
    )


def confluent_hypergeometric_severity(
    ctx: Any, u: Real, y: Real, a: Real, b: Real, sigma: Real, rate: Real
) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    return (
        b
        * (1 - ctx.exp(-rate * y))
        * ctx.hyp1f1(a, a + b + 1, -rate * u - sigma)
        / ((a + b) * ctx.hyp1f1(a, a + b, -sigma))
    )


def beta_psi(ctx: Any, u: Real, a: Real, b: Real, rate: Real) -> Real:
    """Return the probability of ruin for ever."""
    return b * ctx.hyp1f1(a, a + b + 1, -rate * u) / (a + b)


def beta_severity(ctx: Any, u: Real, y: Real, a: Real, b: Real, rate: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    return b * (1 - ctx.exp(-rate * y)) * ctx.hyp1f1(a, a + b + 1, -rate * u) / (a + b)


def power_psi(ctx: Any, u: Real, a: Real, rate: Real) -> Real:
    """Return the probability of ruin for ever."""
    return ctx.hyp1f1(a, a + 2, -rate * u) / (a + 1)


def power_severity(ctx: Any, u: Real, y: Real, a: Real, rate: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    return (1 - ctx.exp(-rate * y)) * ctx.hyp1f1(a, a + 2, -rate * u) / (a + 1)


def arcsine_psi(ctx: Any, u: Real, rate: Real) -> Real:
    """Return the probability of ruin for ever."""
    return ctx.hyp1f1(ctx.mpf(1) / 2, 2, -rate * u) / 2


def arcsine_severity(ctx: Any, u: Real, y: Real, rate: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    return (1 - ctx.exp(-rate * y)) * ctx.hyp1f1(ctx.mpf(1) / 2, 2, -rate * u) / 2


def uniform_psi(ctx: Any, u: Real, rate: Real) -> Real:
    """Return the probability of ruin for ever."""
    return ctx.hyp1f1(1, 3, -rate * u) / 2


def uniform_severity(ctx: Any, u: Real, y: Real, rate: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    return (1 - ctx.exp(-rate * y)) * ctx.hyp1f1(1, 3, -rate * u) / 2
