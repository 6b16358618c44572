"""The generalized Pareto family, for a shape of either sign.

Generated from derivations/generalized_pareto.py. Edit that file, not this one.
"""

import sympy as sp

k = sp.Symbol("k", positive=True)
q = sp.Symbol("q", positive=True)
scale = sp.Symbol("scale", positive=True)
shape = sp.Symbol("shape", real=True)
t = sp.Symbol("t", real=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (shape, scale)
DOMAIN: dict[sp.Symbol, sp.Set] = {
    shape: sp.Interval.open(-sp.oo, sp.oo),
    scale: sp.Interval.open(0, sp.oo),
}
SUPPORT = sp.Interval.open(0, sp.Piecewise((-scale / shape, shape < 0), (sp.oo, sp.true)))
pdf = sp.Piecewise(
    (sp.exp(-x / scale) / scale, sp.Equality(shape, 0)),
    ((1 + shape * x / scale) ** (-1 - 1 / shape) / scale, sp.true),
)
cdf = 1 - sp.Piecewise(
    (sp.exp(-x / scale), sp.Equality(shape, 0)), ((1 + shape * x / scale) ** (-1 / shape), sp.true)
)
sf = sp.Piecewise(
    (sp.exp(-x / scale), sp.Equality(shape, 0)), ((1 + shape * x / scale) ** (-1 / shape), sp.true)
)
quantile = sp.Piecewise(
    (-scale * sp.log(1 - q), sp.Equality(shape, 0)),
    (scale * ((1 - q) ** (-shape) - 1) / shape, sp.true),
)
moment = sp.Piecewise(
    (
        (scale / shape) ** k * sp.gamma(1 / shape - k) * sp.gamma(k + 1) / sp.gamma(1 / shape),
        shape > 0,
    ),
    (
        (-scale / shape) ** k
        * sp.gamma(1 - 1 / shape)
        * sp.gamma(k + 1)
        / sp.gamma(k + 1 - 1 / shape),
        shape < 0,
    ),
    (scale**k * sp.gamma(k + 1), sp.true),
)
moment_exists = k * shape < 1
