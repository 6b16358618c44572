"""The inverse Weibull (Fréchet) family."""

from sympy import diff, exp, gamma, log, symbols

from derivations.framework import named, refute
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

cdf = exp(-((scale / x) ** shape))
pdf = shape / x * (scale / x) ** shape * cdf
inverse_weibull = Family(shape, scale, pdf=pdf, cdf=cdf)
refute("Ieosanurak and Moumeesri's equation 10 is the CDF as printed", diff(1 - cdf, x), pdf)

# The lower tail magnifies the error of z. Fits need only a quick density.
z, quick = named("z", sharp_log_ratio(scale, x)), named("z", log_ratio(scale, x))
odds = -from_log_hazard(shape * z)
inverse_weibull.stable(
    logpdf=log(shape / scale) + (shape + 1) * quick - exp(shape * quick), log_odds=odds
)
inverse_weibull.quantile(
    scale * (-log(q)) ** (-1 / shape), scaled_exp(scale, -log_hazard(-t) / shape)
)

log_moment = k * log(scale) + gammaln((shape - k) / shape)
inverse_weibull.moments(
    scale**k * gamma(1 - k / shape),
    log_moment,
    at=scale * y ** (-1 / shape),
    density=gamma_density(1 - k / shape),
    exists=k < shape,
)

# Weighted by the amount, (scale/X)^shape is gamma with shape 1 − 1/shape.
log_mean = named("log_mean", log_moment.subs(k, 1))
share = gamma_log_odds((shape - 1) / shape, exp(shape * z), shape * z)
at_limit = exp(named("log_x", log(x)) - softplus(odds))
inverse_weibull.layers(
    lev=exp(log_mean - softplus(share)) + at_limit,
    stop_loss=exp(log_mean - softplus(-share)) - at_limit,
)
