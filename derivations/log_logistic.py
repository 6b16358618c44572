"""The log-logistic family."""

from sympy import exp, gamma, log, symbols

from derivations.framework import named
from derivations.framework.family import Family, beta_prime_density, k, q, t, x, y
from ruinx.symbolic.printers.special import beta_log_odds, gammaln, log_ratio, scaled_exp, softplus

shape, scale = symbols("shape scale", positive=True)

odds = (x / scale) ** shape
log_logistic = Family(
    shape, scale, pdf=shape * odds / (x * (1 + odds) ** 2), cdf=odds / (1 + odds), sf=1 / (1 + odds)
)

z = named("z", log_ratio(x, scale))
log_logistic.stable(
    logpdf=log(shape / scale) + (shape - 1) * z - 2 * softplus(shape * z), log_odds=shape * z
)
log_logistic.quantile(scale * (q / (1 - q)) ** (1 / shape), scaled_exp(scale, t / shape))

log_moment = k * log(scale) + gammaln(1 + k / shape) + gammaln((shape - k) / shape)
log_logistic.moments(
    scale**k * gamma(1 + k / shape) * gamma(1 - k / shape),
    log_moment,
    at=scale * y ** (1 / shape),
    density=beta_prime_density(1 + k / shape, 1 - k / shape),
    exists=k < shape,
)

# Under the density S(x)/mean, F(X) has a beta law.
log_mean = named("log_mean", log_moment.subs(k, 1))
share = beta_log_odds(1 / shape, (shape - 1) / shape, shape * z)
log_logistic.layers(
    lev=exp(log_mean - softplus(-share)),
    stop_loss=exp(log_mean - softplus(share)),
)
