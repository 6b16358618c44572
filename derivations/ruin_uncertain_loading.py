"""Exponential claims with a prior on v = loading/(1 + loading) (Gómez-Déniz and others 2019).

ψ = E[(1 − v) exp(−zv)] with z = rate × u. All five priors have densities in proportion to
v^(a−1) (1 − v)^(b−1) exp(−σv), so all come down to Euler's integral for Kummer's function.
"""

from typing import Any

from sympy import (
    Integral,
    Max,
    Rational,
    S,
    Symbol,
    exp,
    factorial,
    gamma,
    hyper,
    integrate,
    log,
    symbols,
)

from derivations.framework import confirm, family, named, prove, publish, refute, special
from derivations.framework.family import UNIT
from derivations.ruin_exponential import classical, millionths, rate, state, u, x, y
from ruinx.symbolic.printers.special import expm1, exprel2

a, b, z = symbols("a b z", positive=True)
sigma = Symbol("sigma", real=True)
n = Symbol("n", integer=True, nonnegative=True)

log_beta_laplace = special(
    "log_beta_laplace",
    lambda a, b, z: log(kummer(a, b, z)),
    numpy="ruinx._special.beta_mixing.log_beta_laplace",
)


def kummer(a: Any, b: Any, z: Any) -> Any:
    """Return E exp(−zV) for V ~ Beta(a, b)."""
    return hyper([a], [a + b], -z)


def beta_density(a: Any, b: Any) -> Any:
    return family.beta_density(a, b, at=x)


def tilted_density(a: Any, b: Any, sigma: Any) -> Any:
    return beta_density(a, b) * exp(-sigma * x) / kummer(a, b, sigma)


# Euler's integral, term by term in z.
coefficient = gamma(a + n) / gamma(a) * gamma(a + b) / gamma(a + b + n) * (-z) ** n / factorial(n)
prove(
    "each term of exp(−zv) averages to the same term of Kummer's series",
    (-z) ** n / factorial(n) * x**n * beta_density(a, b),
    coefficient * beta_density(a + n, b),
    {x: UNIT},
)


within = 1 - exp(-rate * y)


def mix(name: str, parameters: tuple[Symbol, ...], psi: Any, stable: Any) -> None:
    """Generate ψ and G: the deficit is exponential whatever the loading."""
    state(
        f"{name}_",
        (*parameters, rate),
        {
            "psi": (psi, stable),
            "severity": (psi * within, -named("psi", stable) * expm1(-rate * y)),
        },
    )


general = b / (a + b) * kummer(a, b + 1, sigma + rate * u) / kummer(a, b, sigma)
prove(
    "confluent hypergeometric: the classical ψ times the prior is ψ times another such density",
    classical(rate, x) * tilted_density(a, b, sigma),
    general * tilted_density(a, b + 1, sigma + rate * u),
    {x: UNIT},
)
confirm(
    "confluent hypergeometric: direct integration gives the same ψ",
    Integral(classical(rate, x) * tilted_density(a, b, sigma), (x, 0, 1)),
    general,
)
mass = named("log_mass", log_beta_laplace(a, b, sigma))
stable = b / (a + b) * exp(log_beta_laplace(a, b + 1, sigma + rate * u) - mass)
mix("confluent_hypergeometric", (a, b, sigma), general, stable)

for name, parameters, p, q in (
    ("beta", (a, b), a, b),
    ("power", (a,), a, S.One),
    ("arcsine", (), S.Half, S.Half),
):
    psi = q / (p + q) * kummer(p, q + 1, rate * u)
    prove(
        f"{name}: the classical ψ times the prior is ψ times a tilted beta density",
        classical(rate, x) * beta_density(p, q),
        psi * tilted_density(p, q + 1, rate * u),
        {x: UNIT},
    )
    mix(name, parameters, psi, q / (p + q) * exp(log_beta_laplace(p, q + 1, rate * u)))

uniform = (rate * u + exp(-rate * u) - 1) / (rate * u) ** 2
prove(
    "uniform: ψ is the integral of the classical one",
    integrate(classical(rate, x), (x, 0, 1)),
    uniform,
)
prove("uniform: ψ tends to 1/2 at 0", uniform.limit(u, 0), S.Half)
# mpmath gets Kummer's function, which is not 0/0 at u = 0; SymPy gets the paper's form.
mix("uniform", (), kummer(1, 2, rate * u) / 2, exprel2(-rate * u))
prove("uniform: the stable form is also the paper's", exprel2(-rate * u), uniform)
publish(uniform_psi=uniform, uniform_severity=uniform * within)

# No cell of the block for this prior in Table 3 follows the formula.
table = general.subs({a: 1, sigma: Rational(1, 10), rate: 1})
cell = millionths(table.subs({b: 9, u: 1}))
refute("misprint in Table 3: 0.826698 in the first confluent hypergeometric cell", cell, 826698)
confirm("that cell is 0.825786", cell, 825786)
start = table.subs({b: Rational(1, 10), u: 0})
refute(
    "misprint in Table 3: the top of its last column, 0.651310, is at most ψ(0)",
    Max(start, Rational("0.651310"), evaluate=False),
    start,
)
