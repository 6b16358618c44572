"""Ruin, its severity and the capital with Poisson arrivals, for awkward claims."""

import numpy as np
import pytest

import ruinx as rx
from ruinx._ext import renewal
from ruinx.solvers.continuous import double_laplace, generating_function, seal
from tests.solvers.continuous import truths
from tests.support import real_claims

LAWS = {
    "infinite variance": rx.Pareto(1.6, 0.6),
    "unbounded density": rx.Weibull(0.5, 0.5),
    "limited": rx.Limited(rx.Pareto(0.8, 0.5), 4),
    "spliced": rx.Spliced(rx.Lognormal(-0.5, 0.6), rx.Pareto(2.5, 3), 1, 0.8),
    "excess": rx.Excess(rx.Lognormal(0, 1), 1),
    "shifted": rx.Shifted(rx.Gamma(0.4, 1), 0.5),
    "narrow component": rx.Mixture([rx.Exponential(2), rx.Lognormal(2, 0.01)], [0.9, 0.1]),
    "atoms": rx.Empirical([0, 0.3, 1.2345, np.pi]),
    "integers": rx.Empirical([0, 1, 1, 4]),
}
QUICK = "infinite variance", "limited", "unbounded density", "atoms"
EVERY_LAW = [
    pytest.param(law, id=name, marks=() if name in QUICK else pytest.mark.slow)
    for name, law in LAWS.items()
]
SURE = 1 - 1e-5  # the level of each simulated interval


def overlap(first, second):
    return np.all((first.lower <= second.upper) & (second.lower <= first.upper))


def holds(found, truth):
    return np.all((found.lower <= truth * (1 + 1e-12)) & (truth * (1 - 1e-12) <= found.upper))


@pytest.mark.parametrize("law", EVERY_LAW)
class TestEveryLaw:
    def test_for_ever_agrees_with_bounds_and_simulation(self, law):
        model, u = rx.CramerLundberg(law, 3, loading=0.3), [0, 1, 4, 15]
        found = rx.ruin_probability(model, u)
        assert overlap(found, rx.ruin_probability(model, u, method="bounds"))
        run = rx.simulate(model, paths=200_000, seed=1)
        assert overlap(found, run.ruin_probability(u, level=SURE))

    def test_a_horizon_agrees_with_simulation(self, law):
        model, u = rx.CramerLundberg(law, 3, loading=-0.1), [0, 1, 4]
        run = rx.simulate(model, horizon=2, paths=400_000, seed=2)
        assert overlap(rx.ruin_probability(model, u, 2), run.ruin_probability(u, level=SURE))

    def test_severity_integrates_to_the_ladder_equation(self, law):
        # Ruin from u + v means falling below v with a deficit y, and then from v − y below 0.
        model, u, v = rx.CramerLundberg(law, loading=0.3), 1.3, 0.2
        y = np.linspace(0, v, 9)
        deficit = rx.ruin_severity(model, u, y).value
        again = rx.ruin_probability(model, v - (y[1:] + y[:-1]) / 2).value
        start, end = rx.ruin_probability(model, [u, u + v]).value
        assert start - deficit[-1] + np.diff(deficit) @ again == pytest.approx(end, rel=2e-5)


def test_the_time_of_ruin_from_one_claim_to_a_hundred_thousand():
    model = rx.CramerLundberg(rx.Exponential(1), rate=100, loading=0.01)
    u, horizons = [0, 5, 300], np.geomspace(0.01, 1000, 16)[:, None]
    found = rx.ruin_probability(model, u, horizons, method="numerical")
    assert holds(found, rx.ruin_probability(model, u, horizons, method="closed_form").value)


def test_a_long_horizon_reaches_ruin_for_ever():
    model = rx.CramerLundberg(rx.Lognormal(0, 0.5), rate=1e5, loading=0.2)
    assert overlap(*rx.ruin_probability(model, [0, 10, 60], [[1], [np.inf]]))


@pytest.mark.parametrize(("u", "horizon"), [(90, 200), (400, 1), (14_000, 100_000)])
def test_a_tiny_probability_keeps_its_relative_accuracy(u, horizon):
    model = rx.CramerLundberg(rx.Exponential(1), premium=1)
    truth = float(rx.ruin_probability(model, u, horizon, digits=15))
    assert 0 < truth < 1e-4
    assert holds(rx.ruin_probability(model, u, horizon, method="numerical"), truth)


def test_an_infinite_mean_with_a_given_premium():
    model = rx.CramerLundberg(truths.LevySums().law(), premium=20)
    assert holds(rx.ruin_probability(model, 50, 10), truths.seal(truths.LevySums(), 20, 50, 10))


@pytest.mark.parametrize("premium", [0.6, 1])
def test_severity_when_ruin_is_certain(premium):
    model = rx.CramerLundberg(rx.Exponential(1), premium=premium)
    y = np.array([1e-3, 2, np.inf])
    assert holds(rx.ruin_severity(model, [[0], [7]], y, method="numerical"), -np.expm1(-y))


def test_a_thin_deficit_under_a_heavy_tail():
    model = rx.CramerLundberg(truths.pareto(1.25).law, loading=2)
    assert holds(rx.ruin_severity(model, 5000, 1e-6), truths.pareto_severity(1.25, 2, 5000, 1e-6))


def test_a_kink_where_the_premium_just_covers_the_limit():
    # Up to the horizon, a capital of 2 and the premium cannot pay a claim of 3 or of more.
    law = rx.Exponential(0.5)
    limited, free = (rx.CramerLundberg(x, premium=1) for x in (rx.Limited(law, 3), law))
    assert holds(rx.ruin_probability(limited, 2, 1), rx.ruin_probability(free, 2, 1).value)


def test_whole_claims_at_a_long_horizon():
    model = rx.CramerLundberg(rx.Empirical([0.1, 0.2]), premium=0.15)
    found = rx.ruin_probability(model, 4, 1000.2, rtol=1e-9)
    assert holds(found, truths.integers_within([1, 2], 1.5, 40, 1000.2))


@pytest.mark.parametrize("horizon", [1e-3, 1, 12])
def test_a_few_amounts_without_their_lattice(monkeypatch, horizon):
    monkeypatch.setattr(generating_function, "MOST_PAIRS", 0)
    amounts, u = [0, 2, 3, 7], [0, 2, 4.5, 40]
    found = rx.ruin_probability(
        rx.CramerLundberg(rx.Empirical(amounts), premium=4), u, horizon, rtol=1e-8
    )
    assert holds(found, np.array([truths.integers_within(amounts, 4, x, horizon) for x in u]))


def test_the_general_method_sees_the_oscillation_of_whole_claims(monkeypatch):
    monkeypatch.setattr(generating_function, "MOST_PAIRS", 0)
    found = rx.ruin_probability(rx.CramerLundberg(rx.Empirical([1]), premium=1), 0, 1000)
    assert holds(found, truths.integers_within([1], 1, 0, 1000))


def test_the_general_method_allows_for_the_oscillation_of_a_fine_lattice(monkeypatch):
    law = rx.Empirical(np.random.default_rng(5).integers(1, 200, 40))
    model, u = rx.CramerLundberg(law, loading=0.1), [0, 100, 400]
    exact = rx.ruin_probability(model, u, 20, rtol=1e-8)
    monkeypatch.setattr(generating_function, "MOST_PAIRS", 0)
    monkeypatch.setattr(seal, "MOST_TERMS", 0)
    assert holds(rx.ruin_probability(model, u, 20, rtol=1e-4), exact.value)


def test_a_cap_gives_a_wider_interval_and_a_warning(monkeypatch):
    monkeypatch.setattr(generating_function, "MOST_PAIRS", 0)
    monkeypatch.setattr(seal, "MOST_TERMS", 0)
    monkeypatch.setattr(double_laplace, "MOST_PAIRS", 2**20)
    model = rx.CramerLundberg(rx.Empirical([1]), premium=1.2)
    with pytest.warns(rx.AccuracyWarning, match="memory cap"):
        found = rx.ruin_probability(model, 2, 10)
    assert found.upper - found.lower > 2e-6 * found.value
    assert holds(found, truths.integers_within([1], 1.2, 2, 10))


def test_a_tolerance_below_rounding_error_warns():
    known = truths.pareto(2.5)
    model = rx.CramerLundberg(known.law, loading=0.1)
    with pytest.warns(rx.AccuracyWarning):
        found = rx.ruin_probability(model, 10, method="numerical", rtol=1e-15)
    assert holds(found, truths.for_ever(known, 0.1, 10))


def test_bounds_stay_above_a_probability_that_underflows():
    found = rx.ruin_probability(rx.CramerLundberg(rx.Uniform(), loading=1), 1e6, method="bounds")
    assert found.lower == 0 < found.upper < 1e-280


@pytest.mark.parametrize(
    ("method", "horizon"), [("numerical", 30), ("numerical", None), ("bounds", None)]
)
def test_the_capital_holds_the_exact_one(method, horizon):
    model, alpha = rx.CramerLundberg(rx.Exponential(1e-4), loading=0.1), [0.95, 0.05, 1e-4]
    found = rx.minimum_capital(model, alpha, horizon, method=method, rtol=1e-5)
    assert holds(found, rx.minimum_capital(model, alpha, horizon).value)


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("danish_fire", "Loss"),
        pytest.param("french_motor", "ClaimAmount", marks=pytest.mark.slow),
        pytest.param("norwegian_fire", "Loss", marks=pytest.mark.slow),
        pytest.param("us_auto", "PAID", marks=pytest.mark.slow),
    ],
)
def test_real_claims(name, column):
    law = rx.Empirical(rx.read_claims(real_claims(f"{name}.csv"), column=column).amounts)
    model = rx.CramerLundberg(law, rate=200, loading=0.2)
    year, ever = rx.minimum_capital(model, 0.01, [1, None])
    run = rx.simulate(model, horizon=1, paths=100_000, seed=3)
    assert overlap(year, run.minimum_capital(0.01, level=SURE))
    bounds = rx.ruin_probability(model, [ever.upper, ever.lower], method="bounds", rtol=1e-4)
    assert bounds.lower[0] <= 0.01 <= bounds.upper[1]


@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_the_compiled_transform_against_numpy(unit, monkeypatch):
    rng = np.random.default_rng(1)
    by_rho, by_s = (rng.normal(size=(4, n, 2)) @ [1, 1j] for n in (5, 19))
    by_rho[1:], by_s[1] = by_rho[1:] * unit, by_s[1] * unit
    (rho, head, beyond, drift), (s, layer, shift, feedback) = by_rho[:, :, None], by_s
    forcing = (head - layer + beyond * shift) / (rho - s)
    phi, size = renewal.transforms(by_rho, by_s)
    np.testing.assert_allclose(phi, forcing / (drift + feedback * forcing), rtol=1e-13)
    assert (np.abs(size / np.abs(phi) - 1.0415) < 0.0416).all()
    monkeypatch.setenv("RUINX_PORTABLE", "1")
    np.testing.assert_array_equal(renewal.transforms(by_rho, by_s)[0], phi)


@pytest.mark.parametrize("claims", [rx.Gamma(2, 1e-4), rx.Pareto(1.3, 1e4)], ids=repr)
def test_a_search_for_a_capital_sets_up_one_solver(claims, monkeypatch):
    model, made, make = rx.CramerLundberg(claims, 500, loading=0.1), [], double_laplace._solver
    monkeypatch.setattr(double_laplace, "_solver", lambda *at: made.append(at) or make(*at))
    capital = rx.minimum_capital(model, 0.005, 1)
    assert len(made) == 1
    assert rx.ruin_probability(model, capital, 1).value == pytest.approx(0.005, rel=2e-5)
