"""The Wang-PH transform (Ieosanurak and Moumeesri 2025): proportional hazards, then Wang's.

Generated from derivations/wang_ph.py. Edit that file, not this one.
"""

import sympy as sp

G = sp.Symbol("G", positive=True)
c = sp.Symbol("c", positive=True)
q = sp.Symbol("q", positive=True)
theta = sp.Symbol("theta", real=True)

PARAMETERS: tuple[sp.Symbol, ...] = (theta, c)
DOMAIN: dict[sp.Symbol, sp.Set] = {
    theta: sp.Interval.open(-sp.oo, sp.oo),
    c: sp.Interval.open(0, sp.oo),
}
cdf = sp.erfc(sp.sqrt(2) * (-theta - sp.sqrt(2) * sp.erfinv(1 - 2 * (1 - G) ** c)) / 2) / 2
sf = sp.erfc(sp.sqrt(2) * (theta - sp.sqrt(2) * sp.erfinv(2 * (1 - G) ** c - 1)) / 2) / 2
slope = (
    c
    * (1 - G) ** (c - 1)
    * sp.exp(-(theta**2) / 2 - sp.sqrt(2) * theta * sp.erfinv(1 - 2 * (1 - G) ** c))
)
inverse = 1 - (sp.erfc(sp.sqrt(2) * (sp.sqrt(2) * sp.erfinv(2 * q - 1) - theta) / 2) / 2) ** (1 / c)
