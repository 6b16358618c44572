"""Cramér–Lundberg with Pareto claims: the Laplace transform, and the integral of Ramsay (2003).

Generated from derivations/ruin_pareto.py. Edit that file, not this one.
"""

import sympy as sp

loading = sp.Symbol("loading", positive=True)
scale = sp.Symbol("scale", positive=True)
shape = sp.Symbol("shape", positive=True)
u = sp.Symbol("u", positive=True)
x = sp.Symbol("x", positive=True)

psi = sp.Integral(
    loading
    * x ** (shape - 2)
    * sp.exp(-x)
    * sp.exp(-u * x / scale)
    / (
        (
            sp.pi**2 * x**2 * x ** (2 * shape - 4) * sp.exp(-2 * x) / sp.gamma(shape - 1) ** 2
            + (loading - x * sp.exp(-x) * sp.re(sp.expint(shape - 1, -x))) ** 2
        )
        * sp.gamma(shape - 1)
    ),
    (x, 0, sp.oo),
)
