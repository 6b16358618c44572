"""The gamma family.

Generated from derivations/gamma.py. Edit that file, not this one.
"""

import sympy as sp

k = sp.Symbol("k", positive=True)
q = sp.Symbol("q", positive=True)
rate = sp.Symbol("rate", positive=True)
shape = sp.Symbol("shape", positive=True)
t = sp.Symbol("t", real=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (shape, rate)
DOMAIN: dict[sp.Symbol, sp.Set] = {
    shape: sp.Interval.open(0, sp.oo),
    rate: sp.Interval.open(0, sp.oo),
}
SUPPORT = sp.Interval.open(0, sp.oo)
pdf = rate**shape * x ** (shape - 1) * sp.exp(-rate * x) / sp.gamma(shape)
cdf = sp.lowergamma(shape, rate * x) / sp.gamma(shape)
sf = sp.uppergamma(shape, rate * x) / sp.gamma(shape)
moment = sp.gamma(k + shape) / (rate**k * sp.gamma(shape))
moment_exists = sp.true
mgf = (1 - t / rate) ** (-shape)
mgf_exists = t < rate
