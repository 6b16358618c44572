"""The exponential family."""

from sympy import Symbol, exp, gamma, log

from derivations.framework.family import Family, gamma_density, k, q, t, x, y
from ruinx.symbolic.printers.special import expm1, gammaln, log_expm1, softplus

rate = Symbol("rate", positive=True)

exponential = Family(rate, pdf=rate * exp(-rate * x), sf=exp(-rate * x))
exponential.stable(logpdf=log(rate) - rate * x, log_odds=log_expm1(rate * x), logsf=-rate * x)
exponential.quantile(-log(1 - q) / rate, softplus(t) / rate)

exponential.moments(
    gamma(k + 1) / rate**k, gammaln(k + 1) - k * log(rate), density=gamma_density(k + 1, rate)
)
exponential.summary(mean=1 / rate, var=1 / rate**2)
exponential.layers(lev=-expm1(-rate * x) / rate, stop_loss=exp(-rate * x) / rate)

# Tilting by t leaves the rate r = rate − t.
r = Symbol("r", positive=True)
mgf = rate / (rate - t)
exponential.tilt(mgf, at=rate - r, density=r * exp(-r * y))
exponential.mgf(mgf, exists=t < rate)
