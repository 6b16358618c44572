"""The Pareto family of the second kind (Lomax), which starts at 0."""

from sympy import exp, gamma, log, symbols

from derivations.framework import named
from derivations.framework.family import Family, beta_prime_density, k, q, t, x, y
from ruinx.symbolic.printers.special import (
    expm1,
    exprel,
    gammaln,
    log1p_ratio,
    log_expm1,
    log_poch,
    softplus,
)

shape, scale = symbols("shape scale", positive=True)

pareto = Family(
    shape, scale, pdf=shape / scale * (1 + x / scale) ** (-shape - 1), sf=(1 + x / scale) ** -shape
)

z = named("z", log1p_ratio(x, scale))
pareto.stable(
    logpdf=log(shape / scale) - (shape + 1) * z, log_odds=log_expm1(shape * z), logsf=-shape * z
)
# In two factors, so that a small scale can bring a huge one back within the floats.
half = named("half", expm1(softplus(t) / (2 * shape)))
pareto.quantile(scale * ((1 - q) ** (-1 / shape) - 1), scale * half * (half + 2))

pareto.moments(
    scale**k * gamma(1 + k) * gamma(shape - k) / gamma(shape),
    k * log(scale) + gammaln(1 + k) + log_poch(shape, -k),
    at=scale * y,
    density=beta_prime_density(1 + k, shape - k),
    exists=k < shape,
)
pareto.summary(mean=scale / (shape - 1), var=shape / (shape - 2) * (scale / (shape - 1)) ** 2)

# With exprel, the limited expected value holds for every shape, 1 included.
pareto.layers(
    lev=scale * z * exprel((1 - shape) * z),
    stop_loss=scale / (shape - 1) * exp((1 - shape) * z),
)
