"""The power family on (0, 1), which is Beta(a, 1).

Generated from derivations/power.py. Edit that file, not this one.
"""

import sympy as sp

a = sp.Symbol("a", positive=True)
k = sp.Symbol("k", positive=True)
q = sp.Symbol("q", positive=True)
t = sp.Symbol("t", real=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (a,)
DOMAIN: dict[sp.Symbol, sp.Set] = {a: sp.Interval.open(0, sp.oo)}
SUPPORT = sp.Interval.open(0, 1)
pdf = a * x ** (a - 1)
cdf = x**a
sf = 1 - x**a
quantile = q ** (1 / a)
moment = a / (a + k)
moment_exists = sp.true
mgf = sp.hyper([a], [a + 1], t)
mgf_exists = sp.true
