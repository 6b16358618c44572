"""Exponential claims whose rate has a prior (Gómez-Déniz and others 2019, section 3.2).

Generated from derivations/ruin_uncertain_rate.py. Edit that file, not this one.
"""

import sympy as sp

beta = sp.Symbol("beta", positive=True)
loading = sp.Symbol("loading", positive=True)
mu = sp.Symbol("mu", positive=True)
rate = sp.Symbol("rate", positive=True)
shape = sp.Symbol("shape", positive=True)
u = sp.Symbol("u", positive=True)
y = sp.Symbol("y", positive=True)

gamma_psi = 1 / ((loading + 1) * (loading * u / (rate * (loading + 1)) + 1) ** shape)
gamma_severity = (
    (loading * u / (rate * (loading + 1)) + 1) ** (-shape)
    - 1 / (1 + (loading * u / (loading + 1) + y) / rate) ** shape
) / (loading + 1)
exponential_psi = rate / ((loading + 1) * (loading * u / (loading + 1) + rate))
exponential_severity = (
    rate / (loading * u / (loading + 1) + rate) - rate / (loading * u / (loading + 1) + rate + y)
) / (loading + 1)
lindley_psi = (
    beta**2
    * (beta + loading * u / (loading + 1) + 1)
    / ((beta + 1) * (beta + loading * u / (loading + 1)) ** 2 * (loading + 1))
)
lindley_severity = (
    beta**2
    * (beta + loading * u / (loading + 1) + 1)
    / ((beta + 1) * (beta + loading * u / (loading + 1)) ** 2)
    - beta**2
    * (beta + loading * u / (loading + 1) + y + 1)
    / ((beta + 1) * (beta + loading * u / (loading + 1) + y) ** 2)
) / (loading + 1)
inverse_gaussian_psi = sp.exp(
    shape * (1 - sp.sqrt(2 * loading * mu**2 * u / (shape * (loading + 1)) + 1)) / mu
) / (loading + 1)
inverse_gaussian_severity = (
    sp.exp(shape * (1 - sp.sqrt(2 * loading * mu**2 * u / (shape * (loading + 1)) + 1)) / mu)
    - sp.exp(shape * (1 - sp.sqrt(2 * mu**2 * (loading * u / (loading + 1) + y) / shape + 1)) / mu)
) / (loading + 1)
