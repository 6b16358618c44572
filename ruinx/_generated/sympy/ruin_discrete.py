"""One exponential claim a period, without interest (Chan and Zhang 2006).

Generated from derivations/ruin_discrete.py. Edit that file, not this one.
"""

import sympy as sp

loading = sp.Symbol("loading", positive=True)
rate = sp.Symbol("rate", positive=True)
u = sp.Symbol("u", positive=True)

psi = sp.exp(
    -(1 + sp.LambertW(-(loading + 1) * sp.exp(-loading - 1)) / (loading + 1))
    * (loading + rate * u + 1)
)
