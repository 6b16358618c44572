"""The Burr family (type XII): a Pareto variable raised to the power 1/shape2."""

from sympy import exp, gamma, log, symbols

from derivations.framework import named
from derivations.framework.family import Family, beta_prime_density, k, q, t, x, y
from ruinx.symbolic.printers.special import (
    beta_log_odds,
    from_log_hazard,
    gammaln,
    log_hazard,
    log_poch,
    log_ratio,
    scaled_exp,
    softplus,
)

shape1, shape2, scale = symbols("shape1 shape2 scale", positive=True)

power = (x / scale) ** shape2
burr = Family(
    shape1,
    shape2,
    scale,
    pdf=shape1 * shape2 * power / (x * (1 + power) ** (shape1 + 1)),
    sf=(1 + power) ** -shape1,
)

z = named("z", log_ratio(x, scale))
burr.stable(
    # Split this way, no two large terms cancel when shape2 is huge and shape1 tiny.
    logpdf=log(shape1 * shape2 / scale) - z - softplus(-shape2 * z) - shape1 * softplus(shape2 * z),
    log_odds=from_log_hazard(log(shape1) + log_hazard(shape2 * z)),
    logsf=-shape1 * softplus(shape2 * z),
)
burr.quantile(
    scale * ((1 - q) ** (-1 / shape1) - 1) ** (1 / shape2),
    scaled_exp(scale, from_log_hazard(log_hazard(t) - log(shape1)) / shape2),
)

log_moment = k * log(scale) + gammaln(1 + k / shape2) + log_poch(shape1, -k / shape2)
burr.moments(
    scale**k * gamma(1 + k / shape2) * gamma(shape1 - k / shape2) / gamma(shape1),
    log_moment,
    at=scale * y ** (1 / shape2),
    density=beta_prime_density(1 + k / shape2, shape1 - k / shape2),
    exists=k < shape1 * shape2,
)

# Under the density S(x)/mean, power/(1 + power) has a beta law.
log_mean = named("log_mean", log_moment.subs(k, 1))
share = beta_log_odds(1 / shape2, shape1 - 1 / shape2, shape2 * z)
burr.layers(
    lev=exp(log_mean - softplus(-share)),
    stop_loss=exp(log_mean - softplus(share)),
)
