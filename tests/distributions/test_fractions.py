"""The compiled continued fractions of the far tails, against mpmath."""

import mpmath as mp
import numpy as np
import pytest

from ruinx._ext import fractions


@pytest.mark.parametrize("p", [0.3, 7.0, 2500.0])
def test_the_fractions_of_the_incomplete_gamma_and_beta_functions(p):
    low, high, near = (
        p * np.array([1e-9, 0.5]),
        (p + 3) * np.array([2, 1e3]),
        np.array([1e-9, 0.02]),
    )
    with mp.workdps(30):
        lower = [x**p * mp.exp(-x) / mp.gammainc(p, 0, x) for x in map(mp.mpf, low)]
        upper = [x**p * mp.exp(-x) / mp.gammainc(p, x) for x in map(mp.mpf, high)]
        beta = [x**p * (1 - x) ** 2.5 / p / mp.betainc(p, 2.5, 0, x) for x in map(mp.mpf, near)]
    found = fractions.lower_gamma(p, low), fractions.upper_gamma(p, high)
    found += (fractions.lower_beta(p, 2.5, near),)
    np.testing.assert_allclose(found, np.array([lower, upper, beta], float), rtol=1e-14)
