"""The laws that the shared contract holds for, and their probabilities in mpmath.

A new family needs one row in `FAMILIES`.
"""

import math

from scipy import stats

import ruinx as rx
from ruinx import precision
from ruinx.distributions.parametric import Parametric
from ruinx.distributions.transform import Transform

FAMILIES = [
    rx.Exponential(0.25),
    rx.Gamma(0.3, 2),
    rx.Gamma(3, 1e-4),
    rx.Gamma(2500.5, 10),
    rx.Weibull(0.6, 1500),
    rx.Weibull(12, 2),
    rx.Lognormal(11.0579, 0.9506),
    rx.Lognormal(-3, 0.05),
    rx.LogLogistic(2.5, 3),
    rx.LogLogistic(0.98, 1e-3),
    rx.InverseWeibull(3.2, 40),
    rx.InverseWeibull(0.99, 1),
    rx.InverseGaussian(2, 3),
    rx.InverseGaussian(1e4, 2),
    rx.InverseGaussian(1, 5000),
    rx.Pareto(2.5, 1e6),
    rx.Pareto(1, 2),
    rx.Burr(2, 1.5, 10),
    rx.Burr(0.01, 150, 1),
    rx.Lindley(1.5),
    rx.Lindley(1e-5),
    rx.GeneralizedPareto(0.4, 2),
    rx.GeneralizedPareto(0, 2),
    rx.GeneralizedPareto(-0.3, 2),
    rx.CTE(2, 0.6),
    rx.CTE(0.01, 1),
    rx.CTE(1, -1),
    rx.GCTE(2.5, 3000, 0.4),
    rx.GCTE(0.7, 1, 1),
    rx.GCTE(30, 0.1, -1),
    rx.ExponentiatedWeibull(22.6383, 0.3014, 6.2811),
    rx.ExponentiatedWeibull(0.4, 2, 1),
    rx.AGEW(0.6242355, 33.4948214, 0.2966394, 5.5116698),
    rx.AGEW(3, 0.5, 1, 2),
    rx.GEW(2.5, 3, 0.7, 0.1),
    rx.GEW(0.8, 2, 1, 1),
    rx.Uniform(),
    rx.Arcsine(),
    rx.Power(2.5),
    rx.Beta(2.5, 9),
    rx.Beta(0.5, 500),
    rx.ConfluentHypergeometric(2.5, 9, 4),
    rx.ConfluentHypergeometric(0.7, 40, -15),
]

TRANSFORMS = [
    rx.WangPH(rx.Lognormal(7.8413, 0.685), 0.0289, 0.2451),
    rx.WangPH(rx.Gamma(2, 1), -0.4, 0.5),
    rx.WangPH(rx.Weibull(0.8, 2), 0.5, 3),
    rx.WangPH(rx.LogLogistic(4, 2), -0.2, 0.6),
    rx.WangPH(rx.InverseWeibull(1.5, 1), 0.1, 0.9),
    rx.WangPH(rx.InverseGaussian(2, 1), 0.3, 0.95),
    rx.CubicTransmuted(rx.Pareto(1.5, 2), 1),
    rx.CubicTransmuted(rx.Lognormal(0, 1), -0.7),
    rx.QuadraticTransmuted(rx.Gamma(2, 1), 1),
    rx.QuadraticTransmuted(rx.Burr(2, 2, 1), -1),
    rx.QuadraticTransmuted(rx.Weibull(2, 1), 0.4),
    rx.GammaGenerated(rx.Pareto(3, 1), 2.5),
    rx.GammaGenerated(rx.CubicTransmuted(rx.Exponential(1), 0.3), 0.6),
]

_AMOUNTS = rx.Empirical([1, 2, 2, 3.5, 7, 7, 7, 40, 41.5, 300])
COMPOSITES = [
    _AMOUNTS,
    rx.Limited(rx.Pareto(0.8, 2), 50),
    rx.Excess(rx.Lognormal(0, 1), 3),
    rx.Excess(rx.Limited(rx.Gamma(2, 1), 6), 1),
    rx.Truncated(rx.Weibull(0.7, 2), 1, 30),
    rx.Truncated(rx.Pareto(3, 2), 5, math.inf),
    rx.Shifted(rx.Weibull(0.8803, 101131.8), 105163.86),
    rx.Scaled(rx.Lindley(2), 1000),
    rx.Mixture([rx.Exponential(3), rx.Exponential(0.2)], [0.7, 0.3]),
    rx.Mixture([rx.Lognormal(0, 0.5), _AMOUNTS, rx.Pareto(3, 10)], [0.5, 0.3, 0.2]),
    rx.PhaseType([0.6, 0.4], [[-3, 1], [0.5, -1]]),
    rx.Spliced(rx.Lognormal(0, 1), rx.GeneralizedPareto(0.3, 2), 4, 0.9),
    rx.from_scipy(stats.gamma(2.5, scale=3)),
    rx.from_scipy(stats.lomax(3, scale=2)),
    rx.Limited(rx.WangPH(rx.Lognormal(7.8413, 0.685), 0.0289, 0.2451), 1e6),
    rx.WangPH(_AMOUNTS, -0.3, 0.5),
    rx.WangPH(rx.Limited(rx.Gamma(2, 1), 4), 0.2, 0.7),
    rx.WangPH(rx.Excess(rx.Gamma(2, 1), 1), 0.1, 0.3),
    rx.CubicTransmuted(rx.Mixture([rx.Gamma(2, 1), _AMOUNTS], [0.6, 0.4]), 0.8),
    rx.QuadraticTransmuted(_AMOUNTS, 0.5),
    rx.GammaGenerated(rx.Limited(rx.Pareto(2, 1), 10), 2),
    rx.GammaGenerated(rx.Shifted(rx.Exponential(1), 2), 2),
]

LAWS = FAMILIES + TRANSFORMS + COMPOSITES


def exact_sf(ctx, law, x):
    """Return P(X > x) by the definition of the law, at the precision of `ctx`."""
    given = {
        name: ctx.mpf(value) if isinstance(value, int | float) else value
        for name, value in law.parameters.items()
    }
    match law:
        case rx.GeneralizedPareto(shape=0):
            return ctx.exp(-x / given["scale"])
        case rx.ConfluentHypergeometric():
            return _tilted_sf(ctx, x, **given)
        case Parametric():
            return law._precise(ctx, "sf", x)
        case Transform():
            return _transformed(ctx, law, exact_sf(ctx, law.base, x), given)
        case rx.Empirical():
            return ctx.mpf(sum(float(a) > x for a in law.amounts)) / len(law.amounts)
        case rx.Limited():
            return exact_sf(ctx, law.base, x) if x < law.limit else ctx.zero
        case rx.Excess():
            deductible = given["deductible"]
            return exact_sf(ctx, law.base, x + deductible) / exact_sf(ctx, law.base, deductible)
        case rx.Truncated():
            beyond = exact_sf(ctx, law.base, given["upper"]) if law.upper < math.inf else 0
            mass = exact_sf(ctx, law.base, given["lower"]) - beyond
            return (exact_sf(ctx, law.base, x) - beyond) / mass
        case rx.Shifted():
            return exact_sf(ctx, law.base, x - given["by"])
        case rx.Scaled():
            return exact_sf(ctx, law.base, x / given["by"])
        case rx.Mixture():
            parts = zip(law.weights, law.components, strict=True)
            return sum(precision.to_mpf(ctx, w) * exact_sf(ctx, part, x) for w, part in parts)
        case rx.PhaseType():
            initial = ctx.matrix([[precision.to_mpf(ctx, float(p)) for p in law.initial]])
            return sum(initial * ctx.expm(ctx.matrix(law.generator) * x))
        case rx.Spliced():
            threshold, weight = given["threshold"], precision.to_mpf(ctx, law.weight)
            if x >= threshold:
                return (1 - weight) * exact_sf(ctx, law.tail, x - threshold)
            below = 1 - exact_sf(ctx, law.body, x)
            return 1 - weight * below / (1 - exact_sf(ctx, law.body, threshold))
    twin = {"gamma": rx.Gamma(2.5, 1 / 3), "lomax": rx.Pareto(3, 2)}
    return exact_sf(ctx, twin[repr(law).split("'")[1]], x)


def _transformed(ctx, law, sf, given):
    if sf in (0, 1):
        return sf
    match law:
        case rx.WangPH():
            return ctx.ncdf(_probit(ctx, sf ** given["c"]) - given["theta"])
        case rx.GammaGenerated():
            return ctx.gammainc(given["delta"], -ctx.log(sf), regularized=True)
        case rx.QuadraticTransmuted():
            return 1 - (1 + given["lam"]) * (1 - sf) + given["lam"] * (1 - sf) ** 2
    p, cdf = given["p"], 1 - sf
    return 1 - (1 - p) * cdf - 3 * p * cdf**2 + 2 * p * cdf**3


def _probit(ctx, p):
    if p > 0.5:
        return -_probit(ctx, 1 - p)
    z = -ctx.sqrt(-2 * ctx.log(p))
    with ctx.workdps(30):
        for _ in range(12):  # Newton's method on log Φ, which is concave
            z -= ctx.log(ctx.ncdf(z) / p) * ctx.ncdf(z) / ctx.npdf(z)
    return z


def _tilted_sf(ctx, x, a, b, sigma):
    """Integrate the density term by term, over whichever side of x is the shorter."""

    def mass(a, b, sigma, x):
        # The coefficients of (1 − v)^(b−1) exp(−σv) follow from its differential equation.
        total, older, old, n = 0, 0, x**a, 0
        while n < 10 or abs(old) + abs(older) > abs(total) * ctx.eps:
            total += old / (a + n)
            older, old = old, ((n + 1 - b - sigma) * old + sigma * older * x) * x / (n + 1)
            n += 1
        return total

    whole = ctx.beta(a, b) * ctx.hyp1f1(a, a + b, -sigma)
    if x < 0.5:
        return 1 - mass(a, b, sigma, x) / whole
    return ctx.exp(-sigma) * mass(b, a, -sigma, 1 - x) / whole
