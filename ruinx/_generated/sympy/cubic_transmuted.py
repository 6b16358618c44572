"""The cubic transmutation of a CDF (Hengcharoensuk and Moumeesri 2025).

Generated from derivations/cubic_transmuted.py. Edit that file, not this one.
"""

import sympy as sp

G = sp.Symbol("G", positive=True)
p = sp.Symbol("p", real=True)
q = sp.Symbol("q", positive=True)

PARAMETERS: tuple[sp.Symbol, ...] = (p,)
DOMAIN: dict[sp.Symbol, sp.Set] = {p: sp.Interval(-1, 1)}
cdf = 3 * G**2 * p + G * (1 - p) - 2 * G**3 * p
sf = 3 * p * (1 - G) ** 2 + (1 - G) * (1 - p) - 2 * p * (1 - G) ** 3
slope = 6 * G * p * (1 - G) + 1 - p
