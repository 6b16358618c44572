"""The inverse Gaussian family.

Generated from derivations/inverse_gaussian.py. Edit that file, not this one.
"""

import sympy as sp

k = sp.Symbol("k", positive=True)
mu = sp.Symbol("mu", positive=True)
q = sp.Symbol("q", positive=True)
shape = sp.Symbol("shape", positive=True)
t = sp.Symbol("t", real=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (mu, shape)
DOMAIN: dict[sp.Symbol, sp.Set] = {
    mu: sp.Interval.open(0, sp.oo),
    shape: sp.Interval.open(0, sp.oo),
}
SUPPORT = sp.Interval.open(0, sp.oo)
pdf = (
    sp.sqrt(2)
    * sp.sqrt(shape)
    * sp.exp(-shape * (x - mu) ** 2 / (2 * mu**2 * x))
    / (2 * sp.sqrt(sp.pi) * x ** (sp.Rational(3, 2)))
)
cdf = (
    sp.exp(2 * shape / mu)
    * sp.erfc(sp.sqrt(2) * sp.sqrt(shape) * (1 + x / mu) / (2 * sp.sqrt(x)))
    / 2
    + 1
    - sp.erfc(sp.sqrt(2) * sp.sqrt(shape) * (x / mu - 1) / (2 * sp.sqrt(x))) / 2
)
sf = (
    sp.erfc(sp.sqrt(2) * sp.sqrt(shape) * (x / mu - 1) / (2 * sp.sqrt(x))) / 2
    - sp.exp(2 * shape / mu)
    * sp.erfc(sp.sqrt(2) * sp.sqrt(shape) * (1 + x / mu) / (2 * sp.sqrt(x)))
    / 2
)
moment = (
    sp.sqrt(2)
    * mu**k
    * sp.sqrt(shape)
    * sp.exp(shape / mu)
    * sp.besselk(k + sp.Rational(-1, 2), shape / mu)
    / (sp.sqrt(sp.pi) * sp.sqrt(mu))
)
moment_exists = sp.true
mgf = sp.exp(shape * (1 - sp.sqrt(1 - 2 * mu**2 * t / shape)) / mu)
mgf_exists = t <= shape / (2 * mu**2)
