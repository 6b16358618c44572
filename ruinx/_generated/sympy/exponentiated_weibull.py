"""The exponentiated Weibull family, as Paksaranuwat (2016) writes it.

Generated from derivations/exponentiated_weibull.py. Edit that file, not this one.
"""

import sympy as sp

alpha = sp.Symbol("alpha", positive=True)
beta = sp.Symbol("beta", positive=True)
k = sp.Symbol("k", positive=True)
q = sp.Symbol("q", positive=True)
t = sp.Symbol("t", real=True)
tau = sp.Symbol("tau", positive=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (alpha, beta, tau)
DOMAIN: dict[sp.Symbol, sp.Set] = {
    alpha: sp.Interval.open(0, sp.oo),
    beta: sp.Interval.open(0, sp.oo),
    tau: sp.Interval.open(0, sp.oo),
}
SUPPORT = sp.Interval.open(0, sp.oo)
pdf = (
    alpha
    * beta
    * tau**beta
    * x ** (beta - 1)
    * (1 - sp.exp(-((tau * x) ** beta))) ** (alpha - 1)
    * sp.exp(-((tau * x) ** beta))
)
cdf = (1 - sp.exp(-((tau * x) ** beta))) ** alpha
sf = 1 - (1 - sp.exp(-((tau * x) ** beta))) ** alpha
quantile = (-sp.log(1 - q ** (1 / alpha))) ** (1 / beta) / tau
