"""Cramér–Lundberg with exponential claims: ruin for ever, its severity and the capital.

Generated from derivations/ruin_exponential.py. Edit that file, not this one.
"""

import sympy as sp

loading = sp.Symbol("loading", positive=True)
rate = sp.Symbol("rate", positive=True)
u = sp.Symbol("u", positive=True)
y = sp.Symbol("y", positive=True)

psi = sp.exp(-loading * rate * u / (loading + 1)) / (loading + 1)
severity = (1 - sp.exp(-rate * y)) * sp.exp(-loading * rate * u / (loading + 1)) / (loading + 1)
