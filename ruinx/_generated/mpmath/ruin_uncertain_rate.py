"""Exponential claims whose rate has a prior (Gómez-Déniz and others 2019, section 3.2).

Generated from derivations/ruin_uncertain_rate.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def gamma_psi(ctx: Any, u: Real, shape: Real, rate: Real, loading: Real) -> Real:
    """Return the probability of ruin for ever."""
    return 1 / ((loading + 1) * (loading * u / (rate * (loading + 1)) + 1) ** shape)


def gamma_severity(ctx: Any, u: Real, y: Real, shape: Real, rate: Real, loading: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    return (
        (loading * u / (rate * (loading + 1)) + 1) ** (-shape)
        - 1 / (1 + (loading * u / (loading + 1) + y) / rate) ** shape
    ) / (loading + 1)


def gamma_capital(ctx: Any, risk: Real, shape: Real, rate: Real, loading: Real) -> Real:
    """Return the u with ψ(u) = risk, for a risk below ψ(0)."""
    depth = -ctx.log(risk * (loading + 1))
    return rate * (loading + 1) * ctx.expm1(depth / shape) / loading


def exponential_psi(ctx: Any, u: Real, rate: Real, loading: Real) -> Real:
    """Return the probability of ruin for ever."""
    return rate / ((loading + 1) * (loading * u / (loading + 1) + rate))


def exponential_severity(ctx: Any, u: Real, y: Real, rate: Real, loading: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    return (
        rate / (loading * u / (loading + 1) + rate)
        - rate / (loading * u / (loading + 1) + rate + y)
    ) / (loading + 1)


def exponential_capital(ctx: Any, risk: Real, rate: Real, loading: Real) -> Real:
    """Return the u with ψ(u) = risk, for a risk below ψ(0)."""
    depth = -ctx.log(risk * (loading + 1))
    return rate * (loading + 1) * ctx.expm1(depth) / loading


def lindley_psi(ctx: Any, u: Real, beta: Real, loading: Real) -> Real:
    """Return the probability of ruin for ever."""
    return (
        beta**2
        * (beta + loading * u / (loading + 1) + 1)
        / ((beta + 1) * (beta + loading * u / (loading + 1)) ** 2 * (loading + 1))
    )


def lindley_severity(ctx: Any, u: Real, y: Real, beta: Real, loading: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    return (
        beta**2
        * (beta + loading * u / (loading + 1) + 1)
        / ((beta + 1) * (beta + loading * u / (loading + 1)) ** 2)
        - beta**2
        * (beta + loading * u / (loading + 1) + y + 1)
        / ((beta + 1) * (beta + loading * u / (loading + 1) + y) ** 2)
    ) / (loading + 1)


def lindley_capital(ctx: Any, risk: Real, beta: Real, loading: Real) -> Real:
    """Return the u with ψ(u) = risk, for a risk below ψ(0)."""
    depth = -ctx.log(risk * (loading + 1))
    radical = ctx.sqrt(beta**2 + (4 * beta + 4) * ctx.exp(-depth))
    return (
        beta
        * (beta + radical)
        * (loading + 1)
        * ctx.expm1(depth)
        / (loading * (beta + radical + 2))
    )


def inverse_gaussian_psi(ctx: Any, u: Real, mu: Real, shape: Real, loading: Real) -> Real:
    """Return the probability of ruin for ever."""
    return ctx.exp(
        shape * (1 - ctx.sqrt(2 * loading * mu**2 * u / (shape * (loading + 1)) + 1)) / mu
    ) / (loading + 1)


def inverse_gaussian_severity(
    ctx: Any, u: Real, y: Real, mu: Real, shape: Real, loading: Real
) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    return (
        ctx.exp(shape * (1 - ctx.sqrt(2 * loading * mu**2 * u / (shape * (loading + 1)) + 1)) / mu)
        - ctx.exp(
            shape * (1 - ctx.sqrt(2 * mu**2 * (loading * u / (loading + 1) + y) / shape + 1)) / mu
        )
    ) / (loading + 1)


def inverse_gaussian_capital(ctx: Any, risk: Real, mu: Real, shape: Real, loading: Real) -> Real:
    """Return the u with ψ(u) = risk, for a risk below ψ(0)."""
    depth = -ctx.log(risk * (loading + 1))
    return (loading + 1) * (depth**2 / (2 * shape) + depth / mu) / loading
