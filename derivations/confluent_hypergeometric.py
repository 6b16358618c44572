"""The confluent hypergeometric family on (0, 1): a beta density tilted by exp(−σx)."""

from sympy import Integral, Symbol, diff, exp, gamma, hyper, rf, symbols

from derivations.beta import a, b, beta
from derivations.framework import confirm, prove
from derivations.framework.family import UNIT, Family, beta_density, k, t, x, y
from ruinx.symbolic.printers.special import (
    expit,
    log_kummer,
    log_poch,
    logit,
    tilted_beta_log_odds,
    tilted_beta_quantile_odds,
)

sigma = Symbol("sigma", real=True)

# The mass of the tilted density is the beta law's MGF at −σ.
mass, log_mass = hyper([a], [a + b], -sigma), log_kummer(a, a + b, -sigma)
pdf = beta.pdf * exp(-sigma * x) / mass
tilted = Family(a, b, sigma, pdf=pdf, cdf=Integral(pdf.subs(x, y), (y, 0, x)), support=UNIT)
tilted.stable_density(beta.logpdf - sigma * x - log_mass)

# The kernel sums a mixture of Beta(a, b + n), from exp(−σx) = exp(−σ) Σ σⁿ (1 − x)ⁿ/n!.
n = symbols("n", integer=True, nonnegative=True)
prove(
    "the weights of the mixture are the terms of ₁F₁(b; a + b; σ)",
    beta.pdf * (1 - x) ** n,
    (rf(b, n) / rf(a + b, n)).rewrite(gamma) * beta_density(a, b + n, at=x),
    tilted.domain,
)
confirm("they add up to the mass", exp(-sigma) * hyper([b], [a + b], sigma), mass)
prove(
    "raising b by 1 adds x (1 − x) f(x)/b to a beta CDF",
    beta_density(a, b + 1, at=x) - beta.pdf,
    diff(x * (1 - x) * beta.pdf / b, x),
    tilted.domain,
)
tilted.probabilities(tilted_beta_log_odds(a, b, sigma, logit(x)))
tilted.inverse(expit(tilted_beta_quantile_odds(a, b, sigma, t)))

# Weighting by xᵏ raises a by k, and weighting by exp(tx) lowers σ by t.
tilted.moments(
    beta.moment * mass.subs(a, a + k) / mass,
    log_poch(a, k) - log_poch(a + b, k) + log_mass.subs(a, a + k) - log_mass,
    density=pdf.subs({a: a + k, x: y}),
)
mgf = mass.subs(sigma, sigma - t) / mass
tilted.tilt(mgf, at=t, density=pdf.subs({sigma: sigma - t, x: y}))
tilted.mgf(mgf, exp(log_mass.subs(sigma, sigma - t) - log_mass))
