"""The Weibull family."""

from sympy import exp, gamma, log, symbols

from derivations.framework import named
from derivations.framework.family import Family, gamma_density, k, q, t, x, y
from ruinx.symbolic.printers.special import (
    from_log_hazard,
    gamma_log_odds,
    gammaln,
    log_hazard,
    log_ratio,
    scaled_exp,
    sharp_log_ratio,
    softplus,
)

shape, scale = symbols("shape scale", positive=True)

sf = exp(-((x / scale) ** shape))
weibull = Family(shape, scale, pdf=shape / scale * (x / scale) ** (shape - 1) * sf, sf=sf)

# The tail multiplies the error of z by the shape and the hazard. Fits need only a quick density.
z, quick = named("z", sharp_log_ratio(x, scale)), named("z", log_ratio(x, scale))
hazard = named("hazard", exp(shape * z))
weibull.stable(
    logpdf=log(shape / scale) + (shape - 1) * quick - named("hazard", exp(shape * quick)),
    log_odds=from_log_hazard(shape * z),
    logsf=-hazard,
)
weibull.quantile(scale * (-log(1 - q)) ** (1 / shape), scaled_exp(scale, log_hazard(t) / shape))

log_moment = k * log(scale) + gammaln(1 + k / shape)
weibull.moments(
    scale**k * gamma(1 + k / shape),
    log_moment,
    at=scale * y ** (1 / shape),
    density=gamma_density(1 + k / shape),
)

# S(x)/mean is the density of a power of a gamma variable of shape 1/shape.
log_mean = named("log_mean", log_moment.subs(k, 1))
odds = gamma_log_odds(1 / shape, hazard, shape * z)
weibull.layers(lev=exp(log_mean - softplus(-odds)), stop_loss=exp(log_mean - softplus(odds)))
