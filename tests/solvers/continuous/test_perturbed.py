import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import ruinx as rx

pytestmark = pytest.mark.slow

U = np.array([0, 1e-3, 0.5, 4, 60])


def perturbed(claims, volatility=1.5, **premium):
    return rx.PerturbedCramerLundberg(claims, 2, volatility, **(premium or {"loading": 0.25}))


@pytest.mark.parametrize("volatility", [1e-3, 1.5, 40])
@pytest.mark.parametrize(
    "claims", [rx.Exponential(0.5), rx.PhaseType([0.6, 0.3], [[-3, 1], [0, -0.5]])], ids=repr
)
def test_the_solver_meets_the_closed_form(claims, volatility):
    model = perturbed(claims, volatility)
    exact, solved = (rx.ruin_by_cause(model, U, method=m) for m in ("closed_form", "numerical"))
    assert_allclose(solved, exact, 1e-6)
    for method in "closed_form", "numerical":
        assert_allclose(rx.ruin_probability(model, U, method=method), sum(exact), 1e-6)


@pytest.mark.parametrize(
    ("claims", "survival"),
    [
        (rx.Exponential(0.5), lambda s: 1 / (s + 0.5)),
        (rx.Gamma(2, 1), lambda s: (s + 2) / (s + 1) ** 2),
    ],
)
def test_digits_against_talbot_inversion(claims, survival):
    model = perturbed(claims)
    with mpmath.workdps(45):
        d = mpmath.mpf(9) / 16
        oscillation = mpmath.invertlaplace(lambda s: d / (2.5 + d * s - survival(s)), 3)
        psi = 1 - mpmath.invertlaplace(lambda s: 0.5 / (s * (2.5 + d * s - survival(s))), 3)
        parts = rx.ruin_by_cause(model, [0, 3], digits=30)
        assert abs(parts.oscillation[1] / oscillation - 1) < 1e-29
        assert abs(parts.claim[1] / (psi - oscillation) - 1) < 1e-29
        assert parts.claim[0] == 0
        assert abs(rx.minimum_capital(model, psi, digits=30) - 3) < 1e-28
        root = rx.adjustment_coefficient(model, digits=30).value
        assert abs(survival(-root) + d * root - 2.5) < 1e-28
    assert rx.adjustment_coefficient(model) == pytest.approx(float(root), rel=1e-11)


@pytest.mark.parametrize(
    "claims",
    [rx.Lognormal(0, 1), rx.Empirical([1, 2, 6]), rx.Limited(rx.Pareto(1, 1), 3)],
    ids=repr,
)
def test_it_meets_cramer_lundberg_as_the_volatility_goes(claims):
    u = [0.5, 2.5, 3.01, 40]
    plain = rx.ruin_probability(rx.CramerLundberg(claims, 2, loading=0.25), u)
    assert_allclose(rx.ruin_probability(perturbed(claims, 1e-4), u), plain, 3e-6)
    assert_allclose(rx.ruin_probability(perturbed(claims, 0), u), plain, 3e-6)


@pytest.mark.parametrize("premium", [{"loading": 1}, {"loading": -0.5}])
@pytest.mark.parametrize("claims", [rx.Weibull(0.8, 1), rx.Empirical([1, 2])], ids=repr)
@pytest.mark.slow
def test_simulation_has_both_causes(claims, premium):
    model, paths = perturbed(claims, 0.3 if claims.atoms()[0].size else 1.5, **premium), 40_000
    events = rx.simulate(model, 60, paths, seed=1).ruin_events(2)
    truth = np.array([part.value for part in rx.ruin_by_cause(model, 2)])
    found = np.array([np.sum(events.deficit > 0), np.sum(events.deficit == 0)]) / paths
    assert (abs(found - truth) < 4 * np.sqrt(truth * (1 - truth) / paths)).all()


def test_there_is_no_bias_from_a_time_step():
    """With no claims it is a Brownian motion, whose time of ruin is inverse Gaussian."""
    model, paths = rx.PerturbedCramerLundberg(rx.Empirical([0]), 0.3, 2, premium=1), 100_000
    time = stats.invgauss(4 / 3, scale=9 / 4)  # from 3, given ruin
    run = rx.simulate(model, [1, 5], paths, seed=2)
    truth = math.exp(-1.5) * time.cdf([1, 5])
    assert (abs(run.ruin_probability(3) - truth) < 4 * np.sqrt(truth / paths)).all()
    events = run.ruin_events(3)
    assert len(events) == round(paths * run.ruin_probability(3)[1])
    assert stats.kstest(time.cdf(events.time) / time.cdf(5), "uniform").pvalue > 1e-3
    assert rx.ruin_probability(model, 3) == pytest.approx(math.exp(-1.5))
    assert rx.adjustment_coefficient(model) == pytest.approx(0.5)


def test_a_seed_gives_the_same_paths_to_any_workers_and_loadings():
    model = perturbed(rx.Lognormal(0, 1))
    one = rx.simulate(model, 3, 9000, seed=3, workers=1).max_loss
    both = rx.simulate(model, 3, 9000, seed=3, workers=2, loadings=[0.1, 0.25]).max_loss
    np.testing.assert_array_equal(both[1], one)


def test_the_capital_inverts_ruin():
    model = perturbed(rx.Pareto(2.5, 1))
    assert rx.ruin_probability(model, rx.minimum_capital(model, 0.01).value) == pytest.approx(
        0.01, rel=1e-5
    )
    assert rx.parse(repr(model)) == model
    with pytest.raises(rx.ArgumentError, match="volatility must be at least 0"):
        perturbed(rx.Exponential(1), -1)


def test_its_formulas():
    model = perturbed(rx.Exponential(0.5))
    psi, root = (rx.symbolic.formula(model, what) for what in ("psi", "R"))
    assert float(psi.subs("u", 3)) == pytest.approx(rx.ruin_probability(model, 3).value)
    assert float(root) == pytest.approx(rx.adjustment_coefficient(model).value)
