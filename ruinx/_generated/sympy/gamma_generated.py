"""The gamma generator of Zografos and Balakrishnan: the cumulative hazard becomes gamma.

Generated from derivations/gamma_generated.py. Edit that file, not this one.
"""

import sympy as sp

G = sp.Symbol("G", positive=True)
delta = sp.Symbol("delta", positive=True)
q = sp.Symbol("q", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (delta,)
DOMAIN: dict[sp.Symbol, sp.Set] = {delta: sp.Interval.open(0, sp.oo)}
cdf = sp.lowergamma(delta, -sp.log(1 - G)) / sp.gamma(delta)
sf = sp.uppergamma(delta, -sp.log(1 - G)) / sp.gamma(delta)
slope = (-sp.log(1 - G)) ** (delta - 1) / sp.gamma(delta)
