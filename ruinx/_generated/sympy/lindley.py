"""The Lindley family: an exponential and a gamma of shape 2, of one rate, mixed.

Generated from derivations/lindley.py. Edit that file, not this one.
"""

import sympy as sp

beta = sp.Symbol("beta", positive=True)
k = sp.Symbol("k", positive=True)
q = sp.Symbol("q", positive=True)
t = sp.Symbol("t", real=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (beta,)
DOMAIN: dict[sp.Symbol, sp.Set] = {beta: sp.Interval.open(0, sp.oo)}
SUPPORT = sp.Interval.open(0, sp.oo)
pdf = beta**2 * (x + 1) * sp.exp(-beta * x) / (beta + 1)
cdf = 1 - (beta * x / (beta + 1) + 1) * sp.exp(-beta * x)
sf = (beta * x / (beta + 1) + 1) * sp.exp(-beta * x)
quantile = -1 - (sp.LambertW((beta + 1) * (q - 1) * sp.exp(-beta - 1), -1) + 1) / beta
moment = (beta + k + 1) * sp.gamma(k + 1) / (beta**k * (beta + 1))
moment_exists = sp.true
mgf = beta**2 * (beta + 1 - t) / ((beta + 1) * (beta - t) ** 2)
mgf_exists = t < beta
