"""The exponential family.

Generated from derivations/exponential.py. Edit that file, not this one.
"""

import sympy as sp

k = sp.Symbol("k", positive=True)
q = sp.Symbol("q", positive=True)
rate = sp.Symbol("rate", positive=True)
t = sp.Symbol("t", real=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (rate,)
DOMAIN: dict[sp.Symbol, sp.Set] = {rate: sp.Interval.open(0, sp.oo)}
SUPPORT = sp.Interval.open(0, sp.oo)
pdf = rate * sp.exp(-rate * x)
cdf = 1 - sp.exp(-rate * x)
sf = sp.exp(-rate * x)
quantile = -sp.log(1 - q) / rate
moment = sp.gamma(k + 1) / rate**k
moment_exists = sp.true
mgf = rate / (rate - t)
mgf_exists = t < rate
