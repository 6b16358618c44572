"""Exponential claims whose rate has a prior (Gómez-Déniz and others 2019, section 3.2).

Generated from derivations/ruin_uncertain_rate.py. Edit that file, not this one.
"""

import numpy as np

from ruinx._special import Real
from ruinx._special.elementary import log1p_ratio


def gamma_psi(u: Real, shape: Real, rate: Real, loading: Real) -> Real:
    """Return the probability of ruin for ever."""
    v = loading / (loading + 1)
    s = u * v
    return np.exp(-shape * log1p_ratio(s, rate)) / (loading + 1)


def gamma_severity(u: Real, y: Real, shape: Real, rate: Real, loading: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    v = loading / (loading + 1)
    s = u * v
    fall = shape * log1p_ratio(y, rate + s)
    return -np.expm1(-fall) * np.exp(-shape * log1p_ratio(s, rate)) / (loading + 1)


def gamma_capital(risk: Real, shape: Real, rate: Real, loading: Real) -> Real:
    """Return the u with ψ(u) = risk, for a risk below ψ(0)."""
    depth = -np.log(risk * (loading + 1))
    return rate * (loading + 1) * np.expm1(depth / shape) / loading


def exponential_psi(u: Real, rate: Real, loading: Real) -> Real:
    """Return the probability of ruin for ever."""
    v = loading / (loading + 1)
    s = u * v
    return rate / ((loading + 1) * (rate + s))


def exponential_severity(u: Real, y: Real, rate: Real, loading: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    v = loading / (loading + 1)
    s = u * v
    fall = log1p_ratio(y, rate + s)
    return -rate * np.expm1(-fall) / ((loading + 1) * (rate + s))


def exponential_capital(risk: Real, rate: Real, loading: Real) -> Real:
    """Return the u with ψ(u) = risk, for a risk below ψ(0)."""
    depth = -np.log(risk * (loading + 1))
    return rate * (loading + 1) * np.expm1(depth) / loading


def lindley_psi(u: Real, beta: Real, loading: Real) -> Real:
    """Return the probability of ruin for ever."""
    v = loading / (loading + 1)
    s = u * v
    r = beta + s
    return beta**2 * (1 + 1 / r) / (r * (beta + 1) * (loading + 1))


def lindley_severity(u: Real, y: Real, beta: Real, loading: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    v = loading / (loading + 1)
    s = u * v
    r = beta + s
    part = y / (r + y + 1)
    fall = np.log1p(part / r) + log1p_ratio(y, r)
    return -(beta**2) * (1 + 1 / r) * np.expm1(-fall) / (r * (beta + 1) * (loading + 1))


def lindley_capital(risk: Real, beta: Real, loading: Real) -> Real:
    """Return the u with ψ(u) = risk, for a risk below ψ(0)."""
    depth = -np.log(risk * (loading + 1))
    radical = np.sqrt(beta**2 + (4 * beta + 4) * np.exp(-depth))
    return (
        beta * (beta + radical) * (loading + 1) * np.expm1(depth) / (loading * (beta + radical + 2))
    )


def inverse_gaussian_psi(u: Real, mu: Real, shape: Real, loading: Real) -> Real:
    """Return the probability of ruin for ever."""
    v = loading / (loading + 1)
    s = u * v
    near = np.sqrt(2 * mu**2 * s / shape + 1)
    return np.exp(-2 * mu * s / (near + 1)) / (loading + 1)


def inverse_gaussian_severity(u: Real, y: Real, mu: Real, shape: Real, loading: Real) -> Real:
    """Return the probability of ruin with a deficit of at most y."""
    v = loading / (loading + 1)
    s = u * v
    near = np.sqrt(2 * mu**2 * s / shape + 1)
    far = np.sqrt(2 * mu**2 * (s + y) / shape + 1)
    fall = 2 * mu * y / (far + near)
    return -np.expm1(-fall) * np.exp(-2 * mu * s / (near + 1)) / (loading + 1)


def inverse_gaussian_capital(risk: Real, mu: Real, shape: Real, loading: Real) -> Real:
    """Return the u with ψ(u) = risk, for a risk below ψ(0)."""
    depth = -np.log(risk * (loading + 1))
    return (loading + 1) * (depth**2 / (2 * shape) + depth / mu) / loading
