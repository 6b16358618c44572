"""The exponentiated Weibull family, as Paksaranuwat (2016) writes it."""

from typing import Any

from sympy import binomial, exp, gamma, log, symbols

from derivations.framework import named
from derivations.framework.family import Family, k, q, t, x, y
from derivations.weibull import scale, shape
from derivations.weibull import weibull as two_parameter
from ruinx.symbolic.printers.special import (
    from_log_hazard,
    log_hazard,
    log_product,
    scaled_exp,
    softplus,
)

alpha, beta, tau = symbols("alpha beta tau", positive=True)

v = exp(-((tau * x) ** beta))
exponentiated_weibull = Family(
    alpha,
    beta,
    tau,
    pdf=alpha * beta * tau**beta * x ** (beta - 1) * v * (1 - v) ** (alpha - 1),
    cdf=(1 - v) ** alpha,
    change={x: log(1 + y) ** (1 / beta) / tau, q: (y / (1 + y)) ** alpha},
)

# A power of the CDF moves log(−log F) by the logarithm of the power.
z = named("z", log_product(tau, x))
weibull = named("weibull", from_log_hazard(beta * z))
log_reversed = named("log_reversed", log(alpha) + log_hazard(-weibull))
exponentiated_weibull.stable(
    logpdf=log(alpha * beta * tau)
    + (beta - 1) * z
    - exp(beta * z)
    + (1 - alpha) * softplus(-weibull),
    log_odds=-from_log_hazard(log_reversed),
)


def amount(log_reversed: Any) -> Any:
    """Return the x at which log(−log F) has this value."""
    odds = named("weibull", -from_log_hazard(log_reversed - log(alpha)))
    return scaled_exp(1 / tau, log_hazard(odds) / beta)


exponentiated_weibull.quantile(
    (-log(1 - q ** (1 / alpha))) ** (1 / beta) / tau, amount(log_hazard(-t))
)


# For a whole α the density is a finite sum of Weibull densities, and the moment is the same sum.
# Its terms alternate and cancel, so the package integrates instead.
def weight(n: int, j: int) -> Any:
    return n * binomial(n - 1, j) * (-1) ** j / (j + 1)


def whole_moment(n: int) -> Any:
    """Return E Xᵏ for α = n (Paksaranuwat's equation 2.3)."""
    terms = (weight(n, j) / (j + 1) ** (k / beta) for j in range(n))
    return gamma(k / beta + 1) / tau**k * sum(terms)


weibull_pdf = exponentiated_weibull.pdf.subs(alpha, 1)
for n in (2, 3, 4):
    parts = (weight(n, j) * weibull_pdf.subs(tau, tau * (j + 1) ** (1 / beta)) for j in range(n))
    exponentiated_weibull.check(
        f"for α = {n} the density is a sum of Weibull densities",
        sum(parts),
        exponentiated_weibull.pdf.subs(alpha, n),
    )
    moments = (
        weight(n, j) * two_parameter.moment.subs({shape: beta, scale: (j + 1) ** (-1 / beta) / tau})
        for j in range(n)
    )
    exponentiated_weibull.check("its moment is the same sum", whole_moment(n), sum(moments))
