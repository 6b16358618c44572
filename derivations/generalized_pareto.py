"""The generalized Pareto family, for a shape of either sign."""

from typing import Any

from sympy import Abs, Eq, Interval, Piecewise, Symbol, exp, gamma, limit, log, oo, solve

from derivations.framework import named, prove, publish
from derivations.framework.family import (
    UNIT,
    Family,
    beta_density,
    beta_prime_density,
    gradient,
    k,
    q,
    t,
    x,
    y,
)
from ruinx.symbolic.printers.special import (
    exprel,
    gammaln,
    log1p_ratio,
    log1prel,
    log_expm1,
    log_poch,
    softplus,
)

shape, scale = Symbol("shape", real=True), Symbol("scale", positive=True)

sf = (1 + shape * x / scale) ** (-1 / shape)
pdf = (1 + shape * x / scale) ** (-1 / shape - 1) / scale
generalized_pareto = Family(shape, scale, pdf=pdf, sf=sf, where=scale + shape * x > 0)
prove("shape 0 is the exponential", limit(sf, shape, 0), exp(-x / scale))

# Written with log1prel, the hazard and its derivatives pass through shape 0.
smooth = named("hazard", x / scale * log1prel(shape * x / scale))
# Dividing by the end of the support keeps an amount just inside it from being rounded past it.
end = named("end", scale / shape)
hazard = named(
    "hazard",
    Piecewise(
        (log1p_ratio(x, end) / shape, x > Abs(end) / 2), (x / scale * log1prel(x / end), True)
    ),
)
generalized_pareto.stable(
    logpdf=-log(scale) - (1 + shape) * smooth,
    log_odds=log_expm1(hazard),
    logsf=-hazard,
    odds_gradient=gradient(log_expm1(smooth), (shape, scale)),
)
quantile = scale * ((1 - q) ** -shape - 1) / shape
level = named("level", softplus(t))
# In two factors, so that a small scale can bring a huge one back within the floats.
half = named("half", shape * level / 2)
generalized_pareto.quantile(quantile, scale * level * exprel(half) * (exp(half) + 1) / 2)

# It is a Pareto law for a positive shape, and a beta law for a negative one.
a = Symbol("a", positive=True)
heavy = (scale * a) ** k * gamma(1 + k) * gamma(a - k) / gamma(a)
light = (scale * a) ** k * gamma(1 + k) * gamma(1 + a) / gamma(1 + a + k)
for sign, moment, density, domain in (
    (1, heavy, beta_prime_density(1 + k, a - k), None),
    (-1, light, beta_density(1 + k, a), {y: UNIT}),
):
    integrand = (x**k * pdf).subs(shape, sign / a).subs(x, scale * a * y) * scale * a
    prove(f"E X^k is the stated moment for the shape {sign}/a", integrand, moment * density, domain)
log_factor = Piecewise(
    (log_poch(1 / shape, -k) - k * log(shape), shape > 0),
    (-log_poch(1 - 1 / shape, k) - k * log(-shape), shape < 0),
    (0, True),
)
generalized_pareto.known_moments(
    Piecewise(
        (heavy.subs(a, 1 / shape), shape > 0),
        (light.subs(a, -1 / shape), shape < 0),
        (scale**k * gamma(1 + k), True),
    ),
    k * log(scale) + gammaln(1 + k) + log_factor,
    exists=k * shape < 1,
)
generalized_pareto.summary(
    mean=scale / (1 - shape), var=(scale / (1 - shape)) ** 2 / (1 - 2 * shape)
)
generalized_pareto.layers(
    lev=scale * hazard * exprel((shape - 1) * hazard),
    stop_loss=scale / (1 - shape) * exp((shape - 1) * hazard),
)


def with_limit(general: Any) -> Any:
    return Piecewise((limit(general, shape, 0), Eq(shape, 0)), (general, True))


(top,) = solve(sf.base, x)
publish(
    SUPPORT=Interval.open(0, Piecewise((top, shape < 0), (oo, True))),
    pdf=with_limit(pdf),
    cdf=generalized_pareto.cdf.xreplace({sf: with_limit(sf)}),
    sf=with_limit(sf),
    quantile=with_limit(quantile),
)
