"""The confluent hypergeometric family on (0, 1): a beta density tilted by exp(−σx).

Generated from derivations/confluent_hypergeometric.py. Edit that file, not this one.
"""

import sympy as sp

a = sp.Symbol("a", positive=True)
b = sp.Symbol("b", positive=True)
k = sp.Symbol("k", positive=True)
q = sp.Symbol("q", positive=True)
sigma = sp.Symbol("sigma", real=True)
t = sp.Symbol("t", real=True)
x = sp.Symbol("x", positive=True)
y = sp.Symbol("y", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (a, b, sigma)
DOMAIN: dict[sp.Symbol, sp.Set] = {
    a: sp.Interval.open(0, sp.oo),
    b: sp.Interval.open(0, sp.oo),
    sigma: sp.Interval.open(-sp.oo, sp.oo),
}
SUPPORT = sp.Interval.open(0, 1)
pdf = (
    x ** (a - 1)
    * (1 - x) ** (b - 1)
    * sp.exp(-sigma * x)
    * sp.gamma(a + b)
    / (sp.gamma(a) * sp.gamma(b) * sp.hyper([a], [a + b], -sigma))
)
cdf = sp.Integral(
    y ** (a - 1)
    * (1 - y) ** (b - 1)
    * sp.exp(-sigma * y)
    * sp.gamma(a + b)
    / (sp.gamma(a) * sp.gamma(b) * sp.hyper([a], [a + b], -sigma)),
    (y, 0, x),
)
sf = 1 - sp.Integral(
    y ** (a - 1)
    * (1 - y) ** (b - 1)
    * sp.exp(-sigma * y)
    * sp.gamma(a + b)
    / (sp.gamma(a) * sp.gamma(b) * sp.hyper([a], [a + b], -sigma)),
    (y, 0, x),
)
moment = (
    sp.gamma(a + b)
    * sp.gamma(a + k)
    * sp.hyper([a + k], [a + b + k], -sigma)
    / (sp.gamma(a) * sp.gamma(a + b + k) * sp.hyper([a], [a + b], -sigma))
)
moment_exists = sp.true
mgf = sp.hyper([a], [a + b], t - sigma) / sp.hyper([a], [a + b], -sigma)
mgf_exists = sp.true
