"""The lognormal family."""

from sympy import Symbol, erfinv, exp, log, pi, sqrt

from derivations.framework import named
from derivations.framework.family import Family, k, normal_density, q, t, x, y
from ruinx.symbolic.printers.special import expm1, log_ndtr, ndtr, normal_log_odds, normal_score

mu, sigma = Symbol("mu", real=True), Symbol("sigma", positive=True)

score = (log(x) - mu) / sigma
lognormal = Family(
    mu, sigma, pdf=normal_density(score) / (sigma * x), cdf=ndtr(score), sf=ndtr(-score)
)

log_x = named("log_x", log(x))
z = named("z", (log_x - mu) / sigma)
lognormal.stable(
    logpdf=-(z**2) / 2 - log_x - log(sigma * sqrt(2 * pi)),
    log_odds=normal_log_odds(z),
    logsf=log_ndtr(-z),
)
lognormal.quantile(exp(mu + sigma * sqrt(2) * erfinv(2 * q - 1)), exp(mu + sigma * normal_score(t)))

log_moment = k * mu + k**2 * sigma**2 / 2
lognormal.moments(
    exp(log_moment),
    log_moment,
    at=exp(mu) * y**sigma,
    density=normal_density(log(y) - k * sigma) / y,
)
log_mean = log_moment.subs(k, 1)
lognormal.summary(mean=exp(log_mean), var=-expm1(-(sigma**2)) * exp(2 * (mu + sigma**2)))

# Weighting by the amount moves the score by sigma.
at_limit = exp(log_x + log_ndtr(-z))
lognormal.layers(
    lev=exp(log_mean + log_ndtr(z - sigma)) + at_limit,
    stop_loss=exp(log_mean + log_ndtr(sigma - z)) - at_limit,
)
