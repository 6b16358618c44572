"""AGEW: the gamma generator on an exponentiated Weibull (Paksaranuwat 2016).

Generated from derivations/agew.py. Edit that file, not this one.
"""

import sympy as sp

alpha = sp.Symbol("alpha", positive=True)
beta = sp.Symbol("beta", positive=True)
delta = sp.Symbol("delta", positive=True)
k = sp.Symbol("k", positive=True)
q = sp.Symbol("q", positive=True)
t = sp.Symbol("t", real=True)
tau = sp.Symbol("tau", positive=True)
x = sp.Symbol("x", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (delta, alpha, beta, tau)
DOMAIN: dict[sp.Symbol, sp.Set] = {
    delta: sp.Interval.open(0, sp.oo),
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
    * (-sp.log(1 - (1 - sp.exp(-((tau * x) ** beta))) ** alpha)) ** (delta - 1)
    * (1 - sp.exp(-((tau * x) ** beta))) ** (alpha - 1)
    * sp.exp(-((tau * x) ** beta))
    / sp.gamma(delta)
)
cdf = sp.lowergamma(delta, -sp.log(1 - (1 - sp.exp(-((tau * x) ** beta))) ** alpha)) / sp.gamma(
    delta
)
sf = sp.uppergamma(delta, -sp.log(1 - (1 - sp.exp(-((tau * x) ** beta))) ** alpha)) / sp.gamma(
    delta
)
