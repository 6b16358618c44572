"""GEW: the generator of Ristić and Balakrishnan on an exponentiated Weibull."""

from sympy import exp, gamma, log, lowergamma, symbols, uppergamma

from derivations.exponentiated_weibull import alpha, amount, beta, log_reversed, tau
from derivations.exponentiated_weibull import exponentiated_weibull as base
from derivations.framework import Formula, generate, plain
from derivations.framework.family import Family, t, x
from ruinx.symbolic.printers.special import gamma_log_odds, gamma_log_quantile, gammaln, log1mexp

delta, z = symbols("delta z", positive=True)

reversed_hazard = -log(base.cdf)
gew = Family(
    delta,
    *base.parameters,
    pdf=base.pdf * reversed_hazard ** (delta - 1) / gamma(delta),
    cdf=uppergamma(delta, reversed_hazard) / gamma(delta),
    sf=lowergamma(delta, reversed_hazard) / gamma(delta),
    change=base.change,
)
gew.check("δ = 1 is the exponentiated Weibull", gew.cdf.subs(delta, 1), base.cdf)

gew.stable(
    logpdf=base.logpdf + (delta - 1) * log_reversed - gammaln(delta),
    log_odds=-gamma_log_odds(delta, exp(log_reversed), log_reversed),
)
gew.inverse(amount(gamma_log_quantile(delta, -t)))

claim = (-log1mexp(-z / alpha)) ** (1 / beta) / tau
gew.check("the sampler solves −log W = z", base.cdf.subs(x, plain(claim)), exp(-z))
doc = "Return a claim, from z of law Gamma(delta, 1)."
generate(Formula("from_gamma", (z, *gew.parameters), claim, doc), targets=["cython"])
