"""Exponential claims under the joint prior of Gómez-Déniz and others (2019, appendix A).

The density of (v, rate) is their A1. Here x stands for v, and z for the rate.
"""

from typing import Any

from sympy import Integral, Interval, Rational, Symbol, exp, hyper, log, oo, symbols
from sympy import beta as Beta
from sympy import gamma as Gamma

from derivations.framework import Formula, confirm, generate, named, prove, publish, refute, special
from derivations.framework.family import UNIT, gamma_density
from derivations.ruin_exponential import classical, millionths, risk, state, u, x, y
from derivations.ruin_uncertain_loading import beta_density, log_beta_laplace, tilted_density
from ruinx.symbolic.printers.special import (
    expm1,
    gammaln,
    log1p_ratio,
    log_poch,
    log_ratio,
    xlogy,
)

alpha, beta, gamma, sigma, z, k, w = symbols("alpha beta gamma sigma z k w", positive=True)
n = Symbol("n", integer=True, nonnegative=True)
parameters = (alpha, beta, gamma, sigma)
a = alpha - gamma
domain = {alpha: Interval.open(gamma, oo), x: UNIT}

joint = (
    sigma**gamma
    * x ** (alpha - 1)
    * (1 - x) ** (beta - 1)
    * z ** (gamma - 1)
    * exp(-sigma * x * z)
    / (Beta(a, beta) * Gamma(gamma))
)
prove(
    "v is Beta(α − γ, β), and given v the rate is gamma (A2)",
    joint,
    beta_density(a, beta) * gamma_density(gamma, sigma * x, at=z),
    domain,
)

psi = beta / (a + beta) * (sigma / (sigma + u)) ** gamma
prove(
    "the classical ψ times the prior is ψ times another density",
    classical(z, x) * joint,
    psi * beta_density(a, beta + 1) * gamma_density(gamma, (sigma + u) * x, at=z),
    domain,
)
capital = sigma * ((beta / ((a + beta) * risk)) ** (1 / gamma) - 1)
prove("the capital inverts ψ", psi.subs(u, capital), risk, domain)

# Under that other density, E exp(−y rate) is the chance of a deficit above y, given ruin.
share = (w * x / (1 + w * x)) ** gamma
prove(
    "given v and ruin, the deficit exceeds y with chance (wv/(1 + wv))^γ, where w = (σ + u)/y",
    exp(-z * y) * gamma_density(gamma, w * y * x, at=z),
    share * gamma_density(gamma, (w * x + 1) * y, at=z),
)


def exceeds(a: Any, b: Any, gamma: Any, w: Any, third: Any = None) -> Any:
    """Return the mean of `share` for v ~ Beta(a, b), by Euler's integral for ₂F₁."""
    ratio = Gamma(a + b) * Gamma(a + gamma) / (Gamma(a) * Gamma(a + b + gamma))
    return w**gamma * ratio * hyper([a + gamma, gamma], [third or a + b + gamma], -w)


# Term n of the binomial series of (1 + wv)^(−γ) has v^n in it.
rising = Gamma(alpha + n) / Gamma(alpha) * Gamma(alpha + beta + 1) / Gamma(alpha + beta + 1 + n)
front = Gamma(a + beta + 1) * Gamma(alpha) / (Gamma(a) * Gamma(alpha + beta + 1))
prove(
    "each term of that chance averages to the same term of ₂F₁(α, γ; α + β + 1; −w)",
    x ** (gamma + n) * beta_density(a, beta + 1),
    front * rising * beta_density(alpha + n, beta + 1),
    domain,
)
averaged = Integral(share * beta_density(a, beta + 1), (x, 0, 1))
confirm(
    "direct integration agrees, also for w > 1", averaged, exceeds(a, beta + 1, gamma, w), domain
)
refute(
    "misprint in Table 1: α + β − γ as the third argument of ₂F₁",
    averaged,
    exceeds(a, beta + 1, gamma, w, third=alpha + beta - gamma),
    domain,
)

beta_complement = special(
    "beta_complement",
    lambda a, b, power, log_w: 1 - exceeds(a, b, power, exp(log_w)),
    numpy="ruinx._special.beta_mixing.beta_complement",
)
# Floats get α − γ as an argument, since rounding α and γ first could lose its digits.
excess = Symbol("excess", positive=True)
alpha_again = excess + gamma
start = named("start", beta / (excess + beta))
stable = start * exp(-gamma * log1p_ratio(u, sigma))
log_w = named("log_w", log_ratio(sigma + u, y))
forms = {
    "psi": (psi, stable),
    "severity": (
        psi * (1 - exceeds(a, beta + 1, gamma, (sigma + u) / y)),
        named("psi", stable) * beta_complement(excess, beta + 1, gamma, log_w),
    ),
    "capital": (capital, sigma * expm1(log(start / risk) / gamma)),
}
state("", parameters, forms, instead=(alpha, excess, alpha_again))

# Table 3 rounds its parameters, and takes ψ(0) = 1/1.1 from the unrounded ones.
cell = psi / psi.subs(u, 0) / Rational("1.1")
cell = cell.subs({gamma: Rational("0.03")})
for claim, words, at in (
    (refute, "misprint in Table 3: row 2 holds u = 2 and σ = 3", {u: 2, sigma: 3}),
    (confirm, "it holds u = 1 and σ = 2", {u: 1, sigma: 2}),
):
    claim(words, millionths(cell.subs(at)), 898100)
confirm("row 7 holds u = 5 and σ = 2", millionths(cell.subs({u: 5, sigma: 2})), 875559)
confirm(
    "row 6 repeats the classical ψ of Table 2",
    millionths(classical(1, Rational(1, 11)).subs(u, 6)),
    526889,
)

# The marginal law of the rate.
rate_pdf = (
    sigma**gamma
    * Gamma(a + beta)
    / (Gamma(alpha + beta) * Beta(a, gamma))
    * z ** (gamma - 1)
    * hyper([alpha], [alpha + beta], -sigma * z)
)
prove(
    "the rate has the density A3, and given it v is confluent hypergeometric",
    joint,
    rate_pdf * tilted_density(alpha, beta, sigma * z),
    domain,
)
confirm(
    "Kummer's transformation gives the form A4",
    exp(-sigma * z) * hyper([beta], [alpha + beta], sigma * z),
    hyper([alpha], [alpha + beta], -sigma * z),
)
constant = gamma * log(sigma) + log_poch(excess, gamma) - log_poch(excess + beta, gamma)
rate_logpdf = (
    named("constant", constant - gammaln(gamma))
    + xlogy(gamma - 1, z)
    + log_beta_laplace(alpha_again, beta, sigma * z)
)
prove("its stable logarithm", exp(rate_logpdf), rate_pdf.subs(alpha, alpha_again))

moment = Gamma(gamma + k) / (Gamma(gamma) * sigma**k) * Beta(a - k, beta) / Beta(a, beta)
prove(
    "the rate has this moment of order k, if k < α − γ",
    z**k * joint,
    moment * beta_density(a - k, beta) * gamma_density(gamma + k, sigma * x, at=z),
    domain | {alpha: Interval.open(gamma + k, oo)},
)
log_moment = (
    log_poch(gamma, k) - k * log(sigma) + log_poch(excess, -k) - log_poch(excess + beta, -k)
)
prove(
    "its stable logarithm",
    exp(log_moment),
    moment.subs(alpha, alpha_again),
    {excess: Interval.open(k, oo)},
)

prove(
    "E[v rate] is γ/σ",
    x * z * joint,
    gamma / sigma * beta_density(a, beta) * gamma_density(gamma + 1, sigma * x, at=z),
    domain,
)
covariance = -beta * gamma / (sigma * (a + beta) * (a - 1))
prove(
    "the covariance is A5 if α − γ > 1, and is then negative",
    gamma / sigma - a / (a + beta) * moment.subs(k, 1),
    covariance,
    {alpha: Interval.open(gamma + 1, oo)},
)
# Near v = 0, E[rate | v] times the density of v is a multiple of v^(α − γ − 2).
example = {alpha: Rational(3, 2), beta: 1, gamma: 1, sigma: 1}
mean_rate = Integral(
    (gamma / (sigma * x) * beta_density(a, beta)).subs(example).simplify(), (x, 0, 1)
)
prove("for α − γ = 1/2 the mean rate is infinite", 1 / mean_rate.doit(), 0)
refute(
    "misprint after A5: the covariance is positive for α − γ < 1, which needs a finite mean rate",
    1 / mean_rate.doit(),
    1 / moment.subs(k, 1).subs(example),
)

floats = (excess, beta, gamma, sigma)
generate(
    Formula("rate_logpdf", (z, *floats), rate_logpdf, "Return the log density of the rate."),
    Formula("rate_log_moment", (k, *floats), log_moment, "Return log E rateᵏ, for k < α − γ."),
    Formula("covariance", floats, covariance.subs(alpha, alpha_again), "Return Cov(v, rate)."),
    targets=["numpy"],
)
publish(rate_pdf=rate_pdf.subs(z, x))
