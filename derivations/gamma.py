"""The gamma family."""

import sympy
from sympy import Symbol, exp, log, lowergamma, symbols, uppergamma

from derivations.framework import named
from derivations.framework.family import Family, gamma_density, k, t, x
from ruinx.symbolic.printers.special import (
    expit,
    gamma_log_odds,
    gamma_log_quantile,
    gamma_logpdf,
    log1p,
    log_poch,
)

shape, rate = symbols("shape rate", positive=True)
Gamma = sympy.gamma

gamma = Family(
    shape,
    rate,
    pdf=gamma_density(shape, rate, at=x),
    cdf=lowergamma(shape, rate * x) / Gamma(shape),
    sf=uppergamma(shape, rate * x) / Gamma(shape),
)

z, log_z = named("z", rate * x), named("log_z", log(rate) + log(x))
odds = gamma_log_odds(shape, z, log_z)
gamma.stable(logpdf=gamma_logpdf(shape, z) + log(rate), log_odds=odds)
gamma.inverse(exp(gamma_log_quantile(shape, t) - named("log_rate", log(rate))))

gamma.moments(
    Gamma(shape + k) / (Gamma(shape) * rate**k),
    log_poch(shape, k) - k * log(rate),
    density=gamma_density(shape + k, rate),
)
gamma.summary(mean=shape / rate, var=shape / rate**2)

# Weighting by the amount raises the shape by 1.
weighted = gamma_log_odds(shape + 1, z, log_z)
gamma.layers(
    lev=shape / rate * expit(weighted) + x * expit(-odds),
    stop_loss=shape / rate * expit(-weighted) - x * expit(-odds),
)

# Tilting by t leaves the rate r = rate − t.
r = Symbol("r", positive=True)
mgf = (1 - t / rate) ** -shape
gamma.tilt(mgf, at=rate - r, density=gamma_density(shape, r))
gamma.mgf(mgf, exp(-shape * log1p(-t / rate)), exists=t < rate)
