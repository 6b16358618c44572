"""The gamma generator of Zografos and Balakrishnan: the cumulative hazard becomes gamma."""

from sympy import Symbol, exp, gamma, log, lowergamma, uppergamma

from derivations.framework import Formula, generate, named
from derivations.framework.quantiles import t, undone
from derivations.framework.transform import G, Transform
from ruinx.symbolic.printers.special import (
    expit,
    from_log_hazard,
    gamma_log_odds,
    gamma_log_quantile,
    gammaln,
    log_expm1,
    log_hazard,
)

delta = Symbol("delta", positive=True)

hazard = -log(1 - G)
gamma_generated = Transform(
    delta,
    cdf=lowergamma(delta, hazard) / gamma(delta),
    sf=uppergamma(delta, hazard) / gamma(delta),
    slope=hazard ** (delta - 1) / gamma(delta),
)
gamma_generated.check("δ = 1 leaves the base as it is", gamma_generated.cdf.subs(delta, 1), G)

h = named("h", log_hazard(t))
gamma_generated.stable(
    log_odds=gamma_log_odds(delta, exp(h), h), log_slope=(delta - 1) * h - gammaln(delta)
)
inverse = from_log_hazard(gamma_log_quantile(delta, t))
gamma_generated.check(
    "the inverse undoes the transform", undone(inverse, gamma_generated.log_odds), t
)
gamma_generated.known_inverse(inverse, targets=["numpy"])

# Sampling: the base's cumulative hazard is a gamma variable z.
z = Symbol("z", positive=True)
gamma_generated.check("the sampler solves −log S = z", hazard.subs(G, expit(log_expm1(z))), z)
doc = "Return the base's log-odds, from z of law Gamma(delta, 1)."
generate(Formula("from_gamma", (z, delta), log_expm1(z), doc), targets=["cython"])
