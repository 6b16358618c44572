"""The arcsine law on (0, 1), which is Beta(1/2, 1/2).

Generated from derivations/arcsine.py. Edit that file, not this one.
"""

import sympy as sp

k = sp.Symbol("k", positive=True)
q = sp.Symbol("q", positive=True)
t = sp.Symbol("t", real=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = ()
DOMAIN: dict[sp.Symbol, sp.Set] = {}
SUPPORT = sp.Interval.open(0, 1)
pdf = 1 / (sp.pi * sp.sqrt(x) * sp.sqrt(1 - x))
cdf = 2 * sp.asin(sp.sqrt(x)) / sp.pi
sf = 1 - 2 * sp.asin(sp.sqrt(x)) / sp.pi
quantile = sp.sin(sp.pi * q / 2) ** 2
moment = sp.gamma(k + sp.Rational(1, 2)) / (sp.sqrt(sp.pi) * sp.gamma(k + 1))
moment_exists = sp.true
mgf = sp.hyper([sp.Rational(1, 2)], [1], t)
mgf_exists = sp.true
