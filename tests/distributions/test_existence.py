"""Which moments and exponential moments exist, at and beside the edge, and their values there."""

import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import ruinx as rx

PARETO = rx.Pareto(2, 1)
WALD = rx.InverseGaussian(2, 4)  # its MGF is finite up to and at 1/2


@pytest.mark.parametrize(
    ("law", "index"),
    [
        (rx.WangPH(rx.InverseWeibull(0.9827, 6010.16), 0.0803, 0.7226), 0.7101),
        (rx.WangPH(PARETO, 0, 0.5), 1),
        (rx.WangPH(PARETO, -0.1, 0.5), 1),
        (rx.WangPH(rx.Pareto(10, 1), 0, 0.1), 1),
        (rx.WangPH(rx.GeneralizedPareto(0.09, 1), 0, 0.09), 1),
        (rx.WangPH(rx.WangPH(rx.Pareto(3, 1), 0.3, 0.5), -0.3 * math.sqrt(2), 2), 3),
        (rx.Burr(0.1, 30, 1), 3),
        (rx.GCTE(2, 1, 0.999), 1),
        (rx.GCTE(2, 1, 1), 2),
        (rx.CubicTransmuted(PARETO, 0.999), 2),
        (rx.CubicTransmuted(PARETO, 1), 4),
        (rx.QuadraticTransmuted(PARETO, 1), 4),
        (rx.GammaGenerated(PARETO, 0.3), 2),
        (rx.Mixture([rx.Exponential(1), PARETO], [1 - 1e-12, 1e-12]), 2),
        (rx.Mixture([rx.Pareto(1, 1), PARETO], [0, 1]), 2),
        (rx.Excess(rx.Scaled(PARETO, 3), 5), 2),
        (rx.Spliced(rx.Pareto(0.5, 1), PARETO, 3, 0.9), 2),
    ],
    ids=repr,
)
def test_moments_end_at_the_tail_index(law, index):
    assert 0 < law.moment(0.8 * index) < math.inf
    assert law.moment(index) == law.mgf(1e-300) == math.inf


def test_a_positive_theta_makes_the_moment_at_the_index_finite():
    # S*(x) = Φ(Φ⁻¹(1/(1 + x)) − θ), so the mean is the integral of φ(z − θ) (1/Φ(z) − 1).
    def integrand(z):
        return mpmath.npdf(z - 2) * mpmath.ncdf(-z) / mpmath.ncdf(z)

    law = rx.WangPH(PARETO, 2, 0.5)
    assert law.mean() == pytest.approx(float(mpmath.quad(integrand, [-60, -10, 0, 10])), rel=1e-11)
    assert law.moment(1.001) == math.inf


def test_a_moment_beyond_the_floats_is_exact_or_warns():
    pure = rx.WangPH(rx.Pareto(2.02, 1), 0, 0.5)
    assert pure.mean() == pytest.approx(100, rel=1e-10)
    assert pure.stop_loss(1e305) == pytest.approx(100 * 1e305**-0.01, rel=1e-9)
    assert pure.lev(1e305) == pytest.approx(100 - 100 * 1e305**-0.01, rel=1e-10)
    for _ in range(2):  # a cached value must warn as the first did
        with pytest.warns(rx.AccuracyWarning, match="extrapolated"):
            rx.WangPH(rx.Pareto(2.02, 1), -0.1, 0.5).mean()


@pytest.mark.parametrize(
    ("law", "rate", "finite_there"),
    [
        (rx.WangPH(rx.Gamma(2, 3), 0, 0.5), 1.5, False),
        (rx.WangPH(rx.Gamma(2, 3), -0.2, 0.5), 1.5, False),
        (rx.WangPH(rx.Gamma(2, 3), 0.2, 0.5), 1.5, True),
        (rx.WangPH(WALD, 0, 0.5), 0.25, False),
        (rx.WangPH(WALD, 0, 0.75), 0.375, True),
        (rx.GammaGenerated(WALD, 1.2), 0.5, True),
        (rx.GammaGenerated(WALD, 1.5), 0.5, False),
        (rx.QuadraticTransmuted(rx.Exponential(1), 1), 2, False),
        (rx.Scaled(WALD, 4), 0.125, True),
        (rx.Mixture([WALD, rx.Exponential(0.5)], [0.5, 0.5]), 0.5, False),
        (rx.AGEW(2, 3, 1, 0.5), 0.5, False),
        (rx.GEW(3, 2, 1, 0.5), 1.5, False),
        (rx.CTE(2, 1), 4, False),
    ],
    ids=repr,
)
def test_the_mgf_ends_at_the_rate_of_the_tail(law, rate, finite_there):
    before, there, after = law.mgf(rate * np.array([0.999, 1, 1 + 1e-12]))
    assert 1 < before < there
    assert (there < math.inf, after) == (finite_there, math.inf)


@pytest.mark.parametrize(
    ("law", "same", "t"),
    [
        (rx.WangPH(WALD, 0, 1), WALD, [-1e3, -1, 1e-9, 0.3, 0.5 - 1e-8, 0.5]),
        (rx.WangPH(rx.Gamma(0.3, 1), 0, 1), rx.Gamma(0.3, 1), [-1e200, -1e9, 0.5, 1 - 1e-5]),
        (rx.WangPH(rx.Gamma(300, 1), 0, 1), rx.Gamma(300, 1), [-8, -1e-3, 0.2, 0.9]),
        (rx.WangPH(rx.Beta(2, 0.5), 0, 1), rx.Beta(2, 0.5), [-5e3, -3, 40, 700]),
        (rx.GammaGenerated(rx.Exponential(2), 3), rx.Gamma(3, 2), np.linspace(-50, 1.99, 500)),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_the_integrated_mgf_is_the_closed_one(law, same, t):
    assert_allclose(law.mgf(t), same.mgf(t), rtol=1e-9)


def test_the_mgf_of_a_tail_lighter_than_any_exponential():
    t = np.array([-40, 0.5, 10, 50])
    exact = [
        1 + s * mpmath.sqrt(mpmath.pi) / 2 * mpmath.exp(s * s / 4) * mpmath.erfc(-s / 2) for s in t
    ]
    assert_allclose(rx.Weibull(2, 1).mgf(t), np.array(exact, dtype=float), rtol=1e-11)
    assert rx.Weibull(2, 1).mgf(1e4) == math.inf  # finite, but past the largest float
    assert rx.Limited(rx.Pareto(0.1, 1), 5).mgf(100) < math.inf
