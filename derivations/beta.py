"""The beta family on (0, 1)."""

from sympy import Symbol, betainc_regularized, exp, gamma, hyper, rf, symbols

from derivations.framework import named, prove
from derivations.framework.family import UNIT, Family, beta_density, k, t, x
from ruinx.symbolic.printers.special import (
    beta_log_odds,
    beta_quantile_odds,
    expit,
    log_beta,
    log_kummer,
    log_poch,
    logit,
    xlog1py,
    xlogy,
)

a, b = symbols("a b", positive=True)

beta = Family(
    a,
    b,
    pdf=beta_density(a, b, at=x),
    cdf=betainc_regularized(a, b, 0, x),
    sf=betainc_regularized(b, a, 0, 1 - x),
    support=UNIT,
)

point = named("point", logit(x))
odds = beta_log_odds(a, b, point)
beta.stable(
    logpdf=xlogy(a - 1, x) + xlog1py(b - 1, -x) - log_beta(a, b), log_odds=odds, odds_gradient=()
)
beta.inverse(expit(beta_quantile_odds(a, b, t)))

beta.moments(
    gamma(a + k) * gamma(a + b) / (gamma(a) * gamma(a + b + k)),
    log_poch(a, k) - log_poch(a + b, k),
    density=beta_density(a + k, b),
)
beta.summary(mean=a / (a + b), var=a * b / ((a + b) ** 2 * (a + b + 1)))
# Each is measured from its own end of the interval, where it is small.
beta.layers(
    lev=a / (a + b) * expit(beta_log_odds(a + 1, b, point)) + x * expit(-odds),
    stop_loss=(1 - x) * expit(-odds) - b / (a + b) * expit(-beta_log_odds(a, b + 1, point)),
)

n = Symbol("n", integer=True, positive=True)
kummer = (rf(a, n) / rf(a + b, n)).rewrite(gamma)
prove("the moments are the coefficients of ₁F₁(a; a + b; t)", beta.moment.subs(k, n), kummer)
beta.mgf(hyper([a], [a + b], t), exp(log_kummer(a, a + b, t)))
