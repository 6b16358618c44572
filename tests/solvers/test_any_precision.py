"""``digits=`` for any claims: against the closed forms, and against other methods."""

import math
from fractions import Fraction

import mpmath
import pytest

import ruinx as rx
from benchmarks.any_precision import gaver_stehfest
from ruinx.solvers import any_precision

pytestmark = pytest.mark.slow

mp = mpmath.MPContext()
mp.dps = 80
slow = pytest.mark.slow
PSI, SEVERITY, CAPITAL = rx.ruin_probability, rx.ruin_severity, rx.minimum_capital
PARETO, UNIT = rx.Pareto(3, 2), rx.Exponential(1)


def classical(claims, loading=0.2):
    return rx.CramerLundberg(claims, loading=loading)


def assert_confirmed(found, expected, digits):
    assert (found.kind, found.digits, type(found.value)) == ("numerical", digits, mpmath.mpf)
    lower, upper = mp.mpf(found.lower), mp.mpf(found.upper)
    assert lower <= mp.mpf(expected) <= upper
    assert upper - lower < upper * mp.mpf(10) ** -digits


def test_lognormal_claims_to_thirty_digits():
    found = PSI(classical(rx.Lognormal(0, 1)), 10, digits=30)
    assert str(found) == "0.371443374244950563617871688423"


@pytest.mark.parametrize(
    ("question", "model", "at", "digits"),
    [
        (PSI, classical(rx.Exponential(2)), [3000], 12),
        (PSI, rx.CramerLundberg(rx.Pareto(2.5, 1.5), 3, premium=3.0000001), [10], 12),
        (SEVERITY, classical(PARETO), [0, 2], 25),
        (SEVERITY, classical(PARETO), [5, 2], 12),
        (CAPITAL, classical(PARETO), [0.01], 8),
        (PSI, rx.UncertainLoading(PARETO, rx.Beta(2, 9)), [10], 12),
        pytest.param(PSI, classical(rx.Pareto(2.5, 1.5)), [1e6], 50, marks=slow),
        pytest.param(SEVERITY, classical(rx.Gamma(2.5, 1)), [30, 0.5], 15, marks=slow),
        pytest.param(SEVERITY, classical(PARETO), [5, 1e-12], 12, marks=slow),
        pytest.param(CAPITAL, classical(PARETO), [0.8333333333333333], 12, marks=slow),
        pytest.param(PSI, rx.UncertainLoading(UNIT, rx.Arcsine()), [1000], 12, marks=slow),
        pytest.param(CAPITAL, rx.UncertainLoading(UNIT, rx.Beta(2, 3)), [0.01], 12, marks=slow),
    ],
)
@pytest.mark.slow
def test_the_interval_holds_the_closed_form(question, model, at, digits):
    expected = question(model, *at, digits=digits + 12, method="closed_form").value
    assert_confirmed(question(model, *at, digits=digits, method="numerical"), expected, digits)


@slow
@pytest.mark.parametrize(
    ("claims", "sf"),
    [
        (rx.Weibull(0.5, 1), lambda ctx, x: ctx.exp(-ctx.sqrt(x))),
        (rx.Burr(2, 1.5, 1), lambda ctx, x: (1 + x * ctx.sqrt(x)) ** -2),
    ],
)
def test_agrees_with_gaver_stehfest(claims, sf):
    expected = gaver_stehfest(sf, claims.mean(digits=90), Fraction(1, 5), 10, order=44)
    assert abs(mp.mpf(PSI(classical(claims), 10, digits=20).value) / mp.mpf(expected) - 1) < 1e-20


@slow
@pytest.mark.parametrize(
    "claims",
    [
        rx.InverseWeibull(3.2, 1),
        rx.GEW(2.5, 3, 0.7, 1),
        rx.WangPH(rx.Weibull(0.8, 2), 0.5, 3),
        rx.Mixture([rx.Lognormal(0, 0.5), rx.Pareto(1.5, 1)], [0.7, 0.3]),
        rx.Excess(rx.Lognormal(0, 1), 3),
        rx.Spliced(rx.Lognormal(0, 1), rx.GeneralizedPareto(0.3, 2), 5, 0.9),
        rx.GeneralizedPareto(-0.2, 1),
    ],
    ids=repr,
)
def test_agrees_with_the_solver_in_floating_point(claims):
    found, floats = PSI(classical(claims), 7.3, digits=10), PSI(classical(claims), 7.3, rtol=1e-8)
    assert float(found) == pytest.approx(float(floats), rel=2e-8)


@pytest.mark.parametrize("u", [1.5, pytest.param(2, marks=slow)])
@pytest.mark.slow
def test_claims_of_one_size_between_their_kinks_and_at_one(u):
    gaps = [mp.mpf(4) / 5 * (u - j) for j in range(math.floor(u) + 1)]
    expected = 1 - mp.fsum(mp.exp(z) * (-z) ** j / mp.factorial(j) for j, z in enumerate(gaps)) / 5
    assert_confirmed(PSI(classical(rx.Empirical([1]), 0.25), u, digits=10), expected, 10)


def test_a_prior_of_atoms_away_from_zero():
    model = rx.UncertainLoading(UNIT, rx.Empirical([0.25, 0.5]))
    expected = (mp.exp(-100) * 3 / 4 + mp.exp(-200) / 2) / 2
    assert_confirmed(PSI(model, 400, digits=10), expected, 10)


def test_generalized_pareto_claims_are_pareto_claims():
    found = PSI(classical(rx.GeneralizedPareto(0.4, 0.6)), 10, digits=50)
    assert found == PSI(classical(rx.Pareto(2.5, 1.5)), 10, digits=50)


@pytest.mark.slow
def test_the_capital_for_phase_type_claims():
    phases = rx.PhaseType([0.5, 0.5], [[-3, 0], [0, -1]])
    mixture = rx.Mixture([rx.Exponential(3), UNIT], [0.5, 0.5])
    expected = str(CAPITAL(classical(mixture), 0.01, digits=50))
    assert str(CAPITAL(classical(phases), 0.01, digits=50)) == expected
    renewal = rx.SparreAndersen(phases, UNIT, loading=0.2)
    assert str(CAPITAL(renewal, 0.01, digits=12)) == str(
        CAPITAL(classical(mixture), 0.01, digits=12)
    )


def test_a_risk_that_needs_no_capital_and_a_deficit_of_zero():
    model = classical(rx.Lognormal(0, 1))
    assert list(CAPITAL(model, [Fraction(5, 6), 0.9], digits=20).value) == [0, 0]
    assert SEVERITY(model, 3, 0, digits=20).value == 0


def test_a_law_known_by_its_density(monkeypatch):
    expected = SEVERITY(classical(PARETO), 5, 2, digits=24).value
    monkeypatch.setattr(rx.Pareto, "_precise_sf_is_integral", True)
    assert_confirmed(SEVERITY(classical(PARETO), 5, 2, digits=10, method="numerical"), expected, 10)


def test_digits_that_are_not_confirmed_are_refused(monkeypatch):
    with pytest.raises(rx.MethodError, match="more than 60 atoms"):
        PSI(classical(rx.Empirical(range(1, 100))), 50.5, digits=20)
    with pytest.raises(rx.MethodError, match="no formulas in arbitrary precision"):
        PSI(classical(rx.from_scipy("lognorm", s=1)), 5, digits=20)
    with pytest.raises(rx.MethodError, match="more than 600 digits"):
        PSI(classical(rx.Lognormal(0, 1)), 5, digits=1000)
    monkeypatch.setattr(any_precision, "_MOST_PRODUCTS", 1e4)
    with pytest.raises(rx.MethodError, match=r"ψ has kinks.*confirms (only \d|no) digits"):
        PSI(classical(rx.Empirical([1])), 1.001, digits=12)


@pytest.mark.parametrize(
    ("model", "equation"),
    [
        (classical(UNIT, 1e-9), lambda r: 1 / (1 - r) - 1 - mp.mpf("1e-9")),
        (rx.DiscreteTime(UNIT, premium=1.2), lambda r: mp.log1p(-r) + r * mp.mpf("1.2")),
        (rx.SparreAndersen(UNIT, rx.Gamma(2, 2), loading=1), lambda r: (1 - r) * (1 + r) ** 2 - 1),
        pytest.param(
            classical(rx.Weibull(2, 1)),
            lambda r: mp.exp(r**2 / 4) * (1 + mp.erf(r / 2)) - mp.mpf("1.2"),
            marks=slow,
        ),
    ],
)
def test_the_adjustment_coefficient(model, equation):
    found = rx.adjustment_coefficient(model, digits=30)
    assert_confirmed(found, mp.findroot(equation, (float(found), float(found) * 1.0001)), 30)
