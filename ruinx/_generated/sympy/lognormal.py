"""The lognormal family.

Generated from derivations/lognormal.py. Edit that file, not this one.
"""

import sympy as sp

k = sp.Symbol("k", positive=True)
mu = sp.Symbol("mu", real=True)
q = sp.Symbol("q", positive=True)
sigma = sp.Symbol("sigma", positive=True)
t = sp.Symbol("t", real=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (mu, sigma)
DOMAIN: dict[sp.Symbol, sp.Set] = {
    mu: sp.Interval.open(-sp.oo, sp.oo),
    sigma: sp.Interval.open(0, sp.oo),
}
SUPPORT = sp.Interval.open(0, sp.oo)
pdf = (
    sp.sqrt(2)
    * sp.exp(-((sp.log(x) - mu) ** 2) / (2 * sigma**2))
    / (2 * sp.sqrt(sp.pi) * sigma * x)
)
cdf = 1 - sp.erfc(sp.sqrt(2) * (sp.log(x) - mu) / (2 * sigma)) / 2
sf = sp.erfc(sp.sqrt(2) * (sp.log(x) - mu) / (2 * sigma)) / 2
quantile = sp.exp(mu + sp.sqrt(2) * sigma * sp.erfinv(2 * q - 1))
moment = sp.exp(k**2 * sigma**2 / 2 + k * mu)
moment_exists = sp.true
