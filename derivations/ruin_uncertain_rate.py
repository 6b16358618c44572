"""Exponential claims whose rate has a prior (Gómez-Déniz and others 2019, section 3.2).

With L(s) = E exp(−s rate), averaging the classical formulas gives ψ = (1 − v) L(vu) and
G = (1 − v)(L(vu) − L(vu + y)), and Lundberg's upper bound becomes L(vu). Each L is found by
tilting: exp(−sx) times the prior's density is L(s) times another density, whose mass of 1 the
family's own derivation has shown.
"""

from typing import Any

from sympy import Interval, Rational, Symbol, exp, log, oo, sqrt

from derivations.exponential import exponential
from derivations.framework import confirm, named, prove
from derivations.framework.family import gamma_density, t
from derivations.gamma import gamma, rate, shape
from derivations.inverse_gaussian import inverse_gaussian, mu
from derivations.lindley import beta, lindley
from derivations.ruin_exponential import classical, loading, millionths, risk, state, u, v, x, y
from ruinx.symbolic.printers.special import expm1, log1p, log1p_ratio

s = Symbol("s", positive=True)
at = named("s", u * named("v", v))
depth = named("depth", -log(risk * (1 + loading)))

prove(
    "given the rate, ψ is (1 − v) exp(−vu rate)", classical(x, v), exp(-v * u * x) / (1 + loading)
)
prove(
    "given the rate, G is a difference of two such terms",
    classical(x, v) * (1 - exp(-x * y)),
    (exp(-v * u * x) - exp(-(v * u + y) * x)) / (1 + loading),
)
prove("given the rate, Lundberg's exponent is v rate", x / (x - v * x) - 1, (1 + loading) * v)


def mix(
    name: str, prior: Any, laplace: Any, *, tilted: Any, stable: Any, fall: Any, inverse: Any
) -> None:
    """Derive all that follows from L(s).

    `stable` is L again, `fall` is log(L(s)/L(s + y)) without a difference of close numbers, and
    `inverse` is the s at which −log L is t.
    """
    prove(f"{name}: L is the prior's transform", exp(-s * x) * prior.pdf, laplace * tilted)
    prove(
        f"{name}: the capital inverts ψ",
        laplace.subs(s, inverse),
        exp(-t),
        {t: Interval.open(0, oo)},
    )
    bound = laplace.subs(s, v * u)
    stable_psi = stable.subs(s, at) / (1 + loading)
    capital = inverse.subs(t, depth) / v
    state(
        f"{name}_",
        (*prior.parameters, loading),
        {
            "psi": (bound / (1 + loading), stable_psi),
            "severity": (
                (bound - laplace.subs(s, v * u + y)) / (1 + loading),
                -stable_psi * expm1(-named("fall", fall.subs(s, at))),
            ),
            "capital": (capital, capital),
        },
    )


mix(
    "gamma",
    gamma,
    (1 + s / rate) ** -shape,
    tilted=gamma_density(shape, rate + s, at=x),
    stable=exp(-shape * log1p_ratio(s, rate)),
    fall=shape * log1p_ratio(y, rate + s),
    inverse=rate * expm1(t / shape),
)
mix(
    "exponential",
    exponential,
    rate / (rate + s),
    tilted=gamma_density(1, rate + s, at=x),
    stable=rate / (rate + s),
    fall=log1p_ratio(y, rate + s),
    inverse=rate * expm1(t),
)

# With r = beta + s, L is a multiple of (1 + r)/r², so the capital solves a quadratic.
r = named("r", beta + s)
radical = named("radical", sqrt(beta**2 + 4 * (1 + beta) * exp(-t)))
lindley_laplace = beta**2 * (1 + beta + s) / ((1 + beta) * (beta + s) ** 2)
mix(
    "lindley",
    lindley,
    lindley_laplace,
    tilted=lindley.pdf.subs(beta, beta + s),
    stable=beta / r * (1 + 1 / r) * beta / (1 + beta),
    fall=log1p_ratio(y, r) + log1p(named("part", y / (1 + r + y)) / r),
    inverse=beta * expm1(t) * (beta + radical) / (2 + beta + radical),
)
cell = (lindley_laplace / (1 + loading)).subs(s, 3 * v).subs(loading, Rational(1, 10))
confirm("the Lindley block of Table 3 has β = √2", millionths(cell.subs(beta, sqrt(2))), 711083)

root = sqrt(1 + 2 * mu**2 * s / shape)
near, far = named("near", root), named("far", root.subs(s, s + y))
mix(
    "inverse_gaussian",
    inverse_gaussian,
    exp(shape / mu * (1 - root)),
    tilted=inverse_gaussian.pdf.subs(mu, mu / root),
    stable=exp(-2 * mu * s / (1 + near)),
    fall=2 * mu * y / (near + far),
    inverse=t / mu + t**2 / (2 * shape),
)
