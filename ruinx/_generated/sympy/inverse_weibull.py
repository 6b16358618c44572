"""The inverse Weibull (Fréchet) family.

Generated from derivations/inverse_weibull.py. Edit that file, not this one.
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
pdf = shape * (scale / x) ** shape * sp.exp(-((scale / x) ** shape)) / x
cdf = sp.exp(-((scale / x) ** shape))
sf = 1 - sp.exp(-((scale / x) ** shape))
quantile = scale / (-sp.log(q)) ** (1 / shape)
moment = scale**k * sp.gamma(1 - k / shape)
moment_exists = k < shape
