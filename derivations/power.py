"""The power family on (0, 1), which is Beta(a, 1)."""

from sympy import Symbol, exp, hyper, log

from derivations.framework.family import UNIT, Family, beta_density, k, q, t, x
from ruinx.symbolic.printers.special import log1p, log_expm1, log_kummer, softplus, xlogy

a = Symbol("a", positive=True)

power = Family(a, pdf=a * x ** (a - 1), cdf=x**a, support=UNIT)
power.check("it is Beta(a, 1), whose MGF it takes", power.pdf, beta_density(a, 1, at=x))
power.stable(logpdf=log(a) + xlogy(a - 1, x), log_odds=-log_expm1(-a * log(x)))
power.quantile(q ** (1 / a), exp(-softplus(-t) / a))
power.moments(a / (a + k), -log1p(k / a), density=beta_density(a + k, 1))
power.summary(mean=a / (a + 1), var=a / ((a + 1) ** 2 * (a + 2)))
power.mgf(hyper([a], [a + 1], t), exp(log_kummer(a, a + 1, t)))
