"""The Weibull family.

Generated from derivations/weibull.py. Edit that file, not this one.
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
pdf = shape * (x / scale) ** (shape - 1) * sp.exp(-((x / scale) ** shape)) / scale
cdf = 1 - sp.exp(-((x / scale) ** shape))
sf = sp.exp(-((x / scale) ** shape))
quantile = scale * (-sp.log(1 - q)) ** (1 / shape)
moment = scale**k * sp.gamma(k / shape + 1)
moment_exists = sp.true
