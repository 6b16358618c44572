"""The quadratic transmutation of a CDF."""

from sympy import Interval, Symbol, log, sqrt

from derivations.framework import named
from derivations.framework.family import q, t
from derivations.framework.transform import G, Transform
from ruinx.symbolic.printers.special import log1p, log_blend, logaddexp, softplus

lam = Symbol("lam", real=True)

quadratic = Transform(
    lam,
    cdf=(1 + lam) * G - lam * G**2,
    sf=(1 - G) * (1 - lam * G),
    slope=1 + lam - 2 * lam * G,
    domain={lam: Interval(-1, 1)},
)

below, above = named("below", -softplus(-t)), named("above", -softplus(t))
quadratic.stable(
    log_odds=t + log_blend(-lam, 0, below) - log_blend(lam, 0, above),
    log_slope=log(2) + log_blend((1 + lam) / 2, below, above),
)

# The discriminant is (1 + λ)² (1 − q) + (1 − λ)² q, a sum of positive terms.
log_root = named("log_root", logaddexp(2 * log1p(lam) + above, 2 * log1p(-lam) + below) / 2)
quadratic.quantile(
    2 * q / (1 + lam + sqrt((1 + lam) ** 2 - 4 * lam * q)),
    t + logaddexp(log1p(-lam), log_root) - logaddexp(log1p(lam), log_root),
)
