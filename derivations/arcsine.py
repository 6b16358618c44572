"""The arcsine law on (0, 1), which is Beta(1/2, 1/2)."""

from sympy import Rational, S, asin, atan, exp, gamma, hyper, log, pi, sin, sqrt

from derivations.framework import named
from derivations.framework.family import UNIT, Family, beta_density, k, q, t, x
from ruinx.symbolic.printers.special import expit, log1p, log_kummer, log_poch

arcsine = Family(pdf=1 / (pi * sqrt(x) * sqrt(1 - x)), cdf=2 * asin(sqrt(x)) / pi, support=UNIT)
arcsine.check(
    "it is Beta(1/2, 1/2), whose MGF it takes", arcsine.pdf, beta_density(S.Half, S.Half, x)
)

tangent = named("tangent", sqrt(x) / sqrt(1 - x))
arcsine.stable(
    logpdf=-log(pi) - (log(x) + log1p(-x)) / 2, log_odds=log(atan(tangent) / atan(1 / tangent))
)
arcsine.quantile(sin(pi * q / 2) ** 2, sin(pi * expit(t) / 2) ** 2)
arcsine.moments(
    gamma(k + S.Half) / (sqrt(pi) * gamma(k + 1)),
    -log_poch(k + S.Half, S.Half) - log(pi) / 2,
    density=beta_density(k + S.Half, S.Half),
)
arcsine.summary(mean=S.Half, var=Rational(1, 8))
arcsine.mgf(hyper([S.Half], [1], t), exp(log_kummer(S.Half, 1, t)))
