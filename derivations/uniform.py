"""The uniform law on (0, 1)."""

from sympy import Rational, S, exp, integrate

from derivations.framework.family import UNIT, Family, beta_density, k, q, t, x
from ruinx.symbolic.printers.special import expit, exprel, log1p, logit

uniform = Family(pdf=S.One, cdf=x, support=UNIT)
uniform.stable(logpdf=0 * x, log_odds=logit(x), logsf=log1p(-x))
uniform.quantile(q, expit(t))
uniform.moments(1 / (k + 1), -log1p(k), density=beta_density(k + 1, 1))
uniform.summary(mean=S.Half, var=Rational(1, 12))
uniform.layers(lev=x * (1 - x / 2), stop_loss=(1 - x) ** 2 / 2)

mgf = (exp(t) - 1) / t
uniform.check("E exp(tX) is the stated MGF", integrate(exp(t * x), (x, 0, 1), conds="none"), mgf)
uniform.mgf(mgf, exprel(t))
