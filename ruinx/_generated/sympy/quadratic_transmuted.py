"""The quadratic transmutation of a CDF.

Generated from derivations/quadratic_transmuted.py. Edit that file, not this one.
"""

import sympy as sp

G = sp.Symbol("G", positive=True)
lam = sp.Symbol("lam", real=True)
q = sp.Symbol("q", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (lam,)
DOMAIN: dict[sp.Symbol, sp.Set] = {lam: sp.Interval(-1, 1)}
cdf = G * (lam + 1) - G**2 * lam
sf = (1 - G) * (1 - G * lam)
slope = lam + 1 - 2 * G * lam
inverse = 2 * q / (lam + sp.sqrt((lam + 1) ** 2 - 4 * lam * q) + 1)
