import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import dblquad

import ruinx as rx

pytestmark = pytest.mark.slow

U = np.array([0, 0.3, 5, 200])
LOGNORMAL = rx.CramerLundberg(rx.Lognormal(0, 1), rate=3, loading=0.3)


@pytest.mark.parametrize("loading", [0.25, 0, -0.4])
def test_the_solver_meets_the_exponential_forms(loading):
    model = rx.CramerLundberg(rx.Exponential(0.5), rate=3, loading=loading)
    discounts = np.array([[1e-6], [0.1], [50]])
    for question, more in (
        (rx.gerber_shiu, [discounts]),
        (rx.mean_time_to_ruin, []),
        (rx.mean_deficit, []),
    ):
        exact, solved = (question(model, U, *more, method=m) for m in ("closed_form", "numerical"))
        assert_allclose(solved, exact, 1e-6)
    # The deficit is exponential, and independent of the time.
    squared = rx.gerber_shiu(model, U, 0.1, lambda before, deficit: deficit**2)
    assert_allclose(squared, 8 * rx.gerber_shiu(model, U, 0.1), 1e-6)


def test_digits():
    model = rx.CramerLundberg(rx.Exponential(1), rate=2, loading=0.25)
    with mpmath.workdps(50):
        root = mpmath.findroot(lambda r: 2 / (1 - r) - 2 - 2.5 * r - 0.5, 0.5)
        assert (
            abs(rx.gerber_shiu(model, 3, 0.5, digits=40) - (1 - root) * mpmath.exp(-3 * root))
            < 1e-40
        )
        assert abs(rx.mean_time_to_ruin(model, 1, digits=40) - mpmath.mpf("3.6")) < 1e-39


@pytest.mark.parametrize(
    "claims",
    [rx.Lognormal(0, 1), rx.Empirical([1, 2.5, 7]), rx.Limited(rx.Pareto(1, 1), 9)],
    ids=repr,
)
@pytest.mark.slow
def test_with_no_discount_it_is_ruin_and_its_severity(claims):
    model, u = rx.CramerLundberg(claims, rate=3, loading=0.3), [0, 2, 30]
    assert_allclose(
        rx.gerber_shiu(model, u, 0, lambda x, y: 1), rx.ruin_probability(model, u), 2e-6
    )
    found = rx.gerber_shiu(model, u, 0, lambda before, deficit: deficit <= 1.3)
    assert_allclose(found, rx.ruin_severity(model, u, 1.3), 2e-6)
    assert rx.gerber_shiu(model, u, 0) == rx.ruin_probability(model, u)


@pytest.mark.slow
def test_with_no_capital_it_is_a_double_integral():
    """The discounted joint density is then (λ/c) exp(−ρx) f(x + y). Here ρ = 1."""
    model = rx.CramerLundberg(rx.Gamma(2, 1), rate=1, premium=3)

    def penalty(before, deficit):  # of either sign, and for single numbers only
        return math.sqrt(deficit) - before if before < 3 else 0

    truth = dblquad(lambda y, x: penalty(x, y) * (x + y) * math.exp(-2 * x - y) / 3, 0, 3, 0, 50)[0]
    assert rx.gerber_shiu(model, 0, 2.25, penalty) == pytest.approx(truth, rel=1e-6)


@pytest.mark.parametrize(
    "model",
    [
        rx.CramerLundberg(rx.Weibull(0.7, 1), rate=2, loading=1),
        rx.CramerLundberg(rx.Empirical([0.5, 1, 4]), rate=2, loading=1),
        rx.CramerLundberg(rx.Lognormal(0, 1), rate=2, loading=-0.5),
    ],
    ids=repr,
)
def test_against_simulated_ruins(model):
    def penalty(before, deficit):
        return np.log1p(before) * np.minimum(deficit, 2) - 0.3

    events = rx.simulate(model, 150, paths := 50_000, seed=1).ruin_events(3)
    paid = np.zeros(paths)
    paid[events.path] = np.exp(-0.2 * events.time) * penalty(events.surplus_before, events.deficit)
    for found, sample in (
        (rx.gerber_shiu(model, 3, 0.2, penalty), paid),
        (rx.mean_time_to_ruin(model, 3), events.time),
        (rx.mean_deficit(model, 3), events.deficit),
    ):
        assert abs(found - sample.mean()) < 4 * sample.std() / math.sqrt(len(sample))


def test_the_mean_time_is_the_slope_in_the_discount():
    u, step = np.array([2, 40]), 1e-5
    laplace = rx.gerber_shiu(LOGNORMAL, u, [[0], [step], [2 * step]], rtol=1e-10).value
    slope = (3 * laplace[0] - 4 * laplace[1] + laplace[2]) / (2 * step)
    assert_allclose(rx.mean_time_to_ruin(LOGNORMAL, u), slope / laplace[0], 1e-5)


def test_means_that_do_not_exist_are_infinite():
    heavy = rx.CramerLundberg(rx.Pareto(2, 1), loading=0.3)
    assert rx.mean_time_to_ruin(heavy, 1) == math.inf
    assert rx.mean_deficit(heavy, 1) == math.inf
    assert rx.gerber_shiu(heavy, 1, 0, lambda x, y: y) == math.inf
    assert rx.gerber_shiu(heavy, 1, 0.1, lambda x, y: y * y) == math.inf
    assert rx.mean_time_to_ruin(LOGNORMAL.with_loading(0), 1) == math.inf
    # Just inside: with no capital, the deficit is a ladder height, here Pareto(1.05, 1).
    nearly = rx.CramerLundberg(rx.Pareto(2.05, 1), loading=0.3)
    assert rx.mean_deficit(nearly, 0) == pytest.approx(20, rel=1e-6)
    assert rx.gerber_shiu(nearly, 0, 0, lambda x, y: y) == pytest.approx(20 / 1.3, rel=1e-6)
    # By Wald's identity, where ruin is certain.
    losing = heavy.with_loading(-0.2)
    assert rx.mean_time_to_ruin(losing, 4) == pytest.approx(
        (4 + rx.mean_deficit(losing, 4)) / 0.2, rel=1e-5
    )


def test_a_mixture_conditions_on_ruin_in_any_of_its_models():
    models = [rx.CramerLundberg(rx.Exponential(rate), premium=2) for rate in (1, 2)]
    # ψ(0) is 1/2 and 1/4, and the mean deficits are 1 and 1/2.
    assert rx.mean_deficit(rx.ModelMixture(models), 0) == pytest.approx((0.5 + 0.125) / 0.75)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1, -0.1), "discount must be at least 0"),
        ((1, 0.1, "deficit"), "penalty must be a function"),
        ((1, 0.1, lambda x, y: np.log(y - 1)), "penalty is not a number for a surplus of"),
        ((1, 0.1, lambda x, y: "text"), "one real number for each pair"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(rx.ArgumentError, match=message):
        rx.gerber_shiu(LOGNORMAL, *arguments)


def test_the_checker_takes_the_exponential_case():
    drift = "(premium*rate - arrival_rate - delta)"
    root = f"({drift} + sqrt({drift}^2 + 4*premium*delta*rate))/(2*premium)"
    formula, subject = f"(1 - {root}/rate)*exp(-{root}*u)", (rx.CramerLundberg, "gerber_shiu")
    assert rx.symbolic.check(formula, *subject, claims=rx.Exponential)
    wrong = rx.symbolic.check(formula.replace("4*", "2*"), *subject, claims=rx.Exponential)
    assert wrong.status == "refuted"
