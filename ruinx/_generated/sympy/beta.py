"""The beta family on (0, 1).

Generated from derivations/beta.py. Edit that file, not this one.
"""

import sympy as sp

a = sp.Symbol("a", positive=True)
b = sp.Symbol("b", positive=True)
k = sp.Symbol("k", positive=True)
q = sp.Symbol("q", positive=True)
t = sp.Symbol("t", real=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (a, b)
DOMAIN: dict[sp.Symbol, sp.Set] = {a: sp.Interval.open(0, sp.oo), b: sp.Interval.open(0, sp.oo)}
SUPPORT = sp.Interval.open(0, 1)
pdf = x ** (a - 1) * (1 - x) ** (b - 1) * sp.gamma(a + b) / (sp.gamma(a) * sp.gamma(b))
cdf = sp.betainc_regularized(a, b, 0, x)
sf = sp.betainc_regularized(b, a, 0, 1 - x)
moment = sp.gamma(a + b) * sp.gamma(a + k) / (sp.gamma(a) * sp.gamma(a + b + k))
moment_exists = sp.true
mgf = sp.hyper([a], [a + b], t)
mgf_exists = sp.true
