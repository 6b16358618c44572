"""The Pareto family of the second kind (Lomax), which starts at 0.

Generated from derivations/pareto.py. Edit that file, not this one.
"""

import sympy as sp

k = sp.Symbol("k", positive=True)
q = sp.Symbol("q", positive=True)
scale = sp.Symbol("scale", positive=True)
shape = sp.Symbol("shape", positive=True)
t = sp.Symbol("t", real=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (shape, scale)
DOMAIN: dict[sp.Symbol, sp.Set] = {
    shape: sp.Interval.open(0, sp.oo),
    scale: sp.Interval.open(0, sp.oo),
}
SUPPORT = sp.Interval.open(0, sp.oo)
pdf = shape * (1 + x / scale) ** (-shape - 1) / scale
cdf = 1 - 1 / (1 + x / scale) ** shape
sf = (1 + x / scale) ** (-shape)
quantile = scale * ((1 - q) ** (-1 / shape) - 1)
moment = scale**k * sp.gamma(shape - k) * sp.gamma(k + 1) / sp.gamma(shape)
moment_exists = k < shape
