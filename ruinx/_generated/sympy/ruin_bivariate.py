"""Exponential claims under the joint prior of Gómez-Déniz and others (2019, appendix A).

Generated from derivations/ruin_bivariate.py. Edit that file, not this one.
"""

import sympy as sp

alpha = sp.Symbol("alpha", positive=True)
beta = sp.Symbol("beta", positive=True)
gamma = sp.Symbol("gamma", positive=True)
sigma = sp.Symbol("sigma", positive=True)
u = sp.Symbol("u", positive=True)
x = sp.Symbol("x", positive=True)
y = sp.Symbol("y", positive=True)

psi = beta * (sigma / (sigma + u)) ** gamma / (alpha + beta - gamma)
severity = (
    beta
    * (sigma / (sigma + u)) ** gamma
    * (
        1
        - ((sigma + u) / y) ** gamma
        * sp.gamma(alpha)
        * sp.gamma(alpha + beta + 1 - gamma)
        * sp.hyper([alpha, gamma], [alpha + beta + 1], -(sigma + u) / y)
        / (sp.gamma(alpha - gamma) * sp.gamma(alpha + beta + 1))
    )
    / (alpha + beta - gamma)
)
rate_pdf = (
    sigma**gamma
    * x ** (gamma - 1)
    * sp.gamma(alpha + beta - gamma)
    * sp.hyper([alpha], [alpha + beta], -sigma * x)
    / (sp.beta(alpha - gamma, gamma) * sp.gamma(alpha + beta))
)
