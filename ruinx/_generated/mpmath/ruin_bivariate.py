"""Exponential claims under the joint prior of Gómez-Déniz and others (2019, appendix A).

Generated from derivations/ruin_bivariate.py. Edit that file, not this one.
"""

from typing import Any

from ruinx._special import Real


def psi(ctx: Any, u: Real, alpha: Real, beta: Real, gamma: Real, sigma: Real) -> Real:
    """Return the probability of ruin for ever."""
    return beta * (sigma / (sigma + u)) ** gamma / (alpha + beta - gamma)


def severity(ctx: Any, u: Real, y: Real, alpha: Real, beta: Real, gamma: Real, sigma: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    return (
        beta
        * (sigma / (sigma + u)) ** gamma
        * (
            1
            - ((sigma + u) / y) ** gamma
            * ctx.gamma(alpha)
            * ctx.gamma(alpha + beta + 1 - gamma)
            * ctx.hyp2f1(alpha, gamma, alpha + beta + 1, -(sigma + u) / y)
            / (ctx.gamma(alpha - gamma) * ctx.gamma(alpha + beta + 1))
        )
        / (alpha + beta - gamma)
    )


def capital(ctx: Any, risk: Real, alpha: Real, beta: Real, gamma: Real, sigma: Real) -> Real:
    """Return the u with ψ(u) = risk, for a risk below ψ(0)."""
    return sigma * ((beta / (risk * (alpha + beta - gamma))) ** (1 / gamma) - 1)
