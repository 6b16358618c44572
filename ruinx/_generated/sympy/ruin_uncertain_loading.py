"""Exponential claims with a prior on v = loading/(1 + loading) (Gómez-Déniz and others 2019).

Generated from derivations/ruin_uncertain_loading.py. Edit that file, not this one.
"""

import sympy as sp

a = sp.Symbol("a", positive=True)
b = sp.Symbol("b", positive=True)
rate = sp.Symbol("rate", positive=True)
sigma = sp.Symbol("sigma", real=True)
u = sp.Symbol("u", positive=True)
y = sp.Symbol("y", positive=True)

confluent_hypergeometric_psi = (
    b * sp.hyper([a], [a + b + 1], -rate * u - sigma) / ((a + b) * sp.hyper([a], [a + b], -sigma))
)
confluent_hypergeometric_severity = (
    b
    * (1 - sp.exp(-rate * y))
    * sp.hyper([a], [a + b + 1], -rate * u - sigma)
    / ((a + b) * sp.hyper([a], [a + b], -sigma))
)
beta_psi = b * sp.hyper([a], [a + b + 1], -rate * u) / (a + b)
beta_severity = b * (1 - sp.exp(-rate * y)) * sp.hyper([a], [a + b + 1], -rate * u) / (a + b)
power_psi = sp.hyper([a], [a + 2], -rate * u) / (a + 1)
power_severity = (1 - sp.exp(-rate * y)) * sp.hyper([a], [a + 2], -rate * u) / (a + 1)
arcsine_psi = sp.hyper([sp.Rational(1, 2)], [2], -rate * u) / 2
arcsine_severity = (1 - sp.exp(-rate * y)) * sp.hyper([sp.Rational(1, 2)], [2], -rate * u) / 2
uniform_psi = (rate * u + sp.exp(-rate * u) - 1) / (rate**2 * u**2)
uniform_severity = (1 - sp.exp(-rate * y)) * (rate * u + sp.exp(-rate * u) - 1) / (rate**2 * u**2)
