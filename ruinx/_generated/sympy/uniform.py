"""The uniform law on (0, 1).

Generated from derivations/uniform.py. Edit that file, not this one.
"""

import sympy as sp

k = sp.Symbol("k", positive=True)
q = sp.Symbol("q", positive=True)
t = sp.Symbol("t", real=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = ()
DOMAIN: dict[sp.Symbol, sp.Set] = {}
SUPPORT = sp.Interval.open(0, 1)
pdf = sp.Integer(1)
cdf = x
sf = 1 - x
quantile = q
moment = 1 / (k + 1)
moment_exists = sp.true
mgf = (sp.exp(t) - 1) / t
mgf_exists = sp.true
