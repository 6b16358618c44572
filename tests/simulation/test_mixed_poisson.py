"""A random claim rate: the solver against quadrature and series, and the kernel against both."""

import math
import pickle

import numpy as np
import pytest
from scipy import integrate, stats

import ruinx as rx
from tests.simulation.cases import AMOUNTS, CLAIMS, SURE, holds, short, sweep

pytestmark = pytest.mark.slow

UNIT = rx.Exponential(1)
MODEL = rx.MixedPoisson(UNIT, rx.Gamma(100, 1), loading=0.1)


def agrees(estimate, truth, rtol=1e-6):
    """The value is within the tolerance, and the interval is narrow and holds the truth."""
    slack = 1e-9 * np.abs(truth)
    assert estimate.kind == "numerical"
    assert np.all((estimate.lower - slack <= truth) & (truth <= estimate.upper + slack))
    assert np.all(estimate.upper - estimate.lower <= 2.001 * rtol * np.abs(truth))
    return True


def from_zero(shape, mean, premium, t):
    """ψ(0, t) for unit exponential claims. By the ballot theorem it is E min(S(t), ct)/(ct)."""
    n, funds = np.arange(1, int(mean * t * (2 + 60 / shape**0.5 + 40 / shape)) + 200), premium * t
    limited = n * stats.gamma.cdf(funds, n + 1) + funds * stats.gamma.sf(funds, n)
    return stats.nbinom.pmf(n, shape, shape / (shape + mean * t)) @ limited / funds


@pytest.mark.parametrize(
    ("shape", "mean", "t"),
    [(100, 100, 1), (0.5, 3, 2), (2, 1e-3, 1), pytest.param(25, 2000, 1, marks=pytest.mark.slow)],
)
def test_ruin_from_no_capital_is_the_ballot_theorems_series(shape, mean, t):
    model = rx.MixedPoisson(UNIT, rx.Gamma(shape, shape / mean), loading=0.1)
    assert agrees(rx.ruin_probability(model, 0, t), from_zero(shape, mean, model.premium, t))


def test_ruin_within_a_horizon_is_the_integral_over_the_rate():
    u, (nodes, weights) = np.array([5, 40, 120]), np.polynomial.legendre.leggauss(70)
    rates = 140 + 110 * nodes
    given = [
        rx.ruin_probability(rx.CramerLundberg(UNIT, r, premium=110), u, 1).value for r in rates
    ]
    truth = 110 * weights * stats.gamma.pdf(rates, 100) @ given
    assert truth[-1] < 1e-8
    assert agrees(rx.ruin_probability(MODEL, u, 1), truth)


@pytest.mark.slow
def test_a_rare_high_rate_is_not_missed_beside_one_large_claim():
    """Up to a far quantile of the rate ψ is flat, and then it rises to 1."""
    claims, body = rx.Pareto(3, 2), rx.Empirical(np.linspace(90, 110, 60))
    rate = rx.Mixture([body, rx.Empirical([3000])], [1 - 1e-9, 1e-9])
    usual, found = (
        rx.ruin_probability(rx.MixedPoisson(claims, law, premium=120), 2000, 1).value
        for law in (body, rate)
    )
    assert usual == pytest.approx(100 * claims.sf(2010), rel=0.02)
    assert found == pytest.approx(usual + 1e-9, rel=2e-6, abs=0)


@pytest.mark.parametrize("claims", sweep([UNIT, rx.Gamma(2, 2)], 2), ids=short)
def test_ultimate_ruin_is_the_floor_and_the_integral_below_it(claims):
    def given(rate, u):
        if claims == UNIT:
            return rate / 110 * math.exp(-(1 - rate / 110) * u)
        # The two roots of Lundberg's equation, for Erlang claims of mean 1.
        rho = rate / 110
        r, s = sorted(np.roots([1, rho - 4, 4 * (1 - rho)]))
        first = rho * (s - 1 + rho) / (s - r)
        return first * math.exp(-r * u) + (rho - first) * math.exp(-s * u)

    def truth(u):
        points = [60, 90, 110 - 100 / (u + 10)]
        part = integrate.quad(
            lambda r: given(r, u) * stats.gamma.pdf(r, 100), 20, 110, points=points, epsabs=1e-12
        )
        return stats.gamma.sf(110, 100) + part[0]

    model, u = rx.MixedPoisson(claims, rx.Gamma(100, 1), premium=110), [0, 10, 300]
    assert agrees(rx.ruin_probability(model, u), np.array([truth(at) for at in u]))
    assert truth(float(rx.minimum_capital(model, 0.2))) == pytest.approx(0.2, rel=1e-6)


def test_below_the_floor_the_capital_is_infinite_and_the_user_is_told_why():
    with pytest.warns(rx.RuinxWarning, match="probability 0.158 the premium does not exceed"):
        capital = rx.minimum_capital(MODEL, [0.005, 0.3])
    assert capital.value[0] == math.inf > capital.value[1] > 0
    with pytest.warns(rx.RuinxWarning, match="capital is infinite"):
        assert float(rx.simulate(MODEL, paths=2000, seed=1).minimum_capital(0.005)) == math.inf


def test_a_rate_that_uses_up_the_premium_exactly_is_part_of_the_floor():
    model = rx.MixedPoisson(UNIT, rx.Empirical([0, 90, 100, 110, 200]), loading=0.1)
    truth = (2 + sum(r / 110 * math.exp(-(1 - r / 110) * 20) for r in (90, 100))) / 5
    assert agrees(rx.ruin_probability(model, 20), truth)
    assert float(rx.ruin_probability(model, 1e12)) == pytest.approx(0.4)
    assert holds(rx.simulate(model, paths=20_000, seed=1).ruin_probability(20, level=SURE), truth)
    hopeless = rx.MixedPoisson(UNIT, rx.Empirical([110, 120]), premium=110)
    assert float(rx.ruin_probability(hopeless, 1e6)) == 1


@pytest.mark.slow
def test_the_loading_for_ever_may_be_negative():
    loading = float(rx.required_loading(MODEL, 50, 0.8))
    assert loading < 0
    assert float(rx.ruin_probability(MODEL.with_loading(loading), 50)) == pytest.approx(0.8)


def test_the_deficit_of_exponential_claims_is_exponential_at_any_rate():
    model = rx.MixedPoisson(UNIT, rx.Gamma(4, 2), loading=0.2)
    psi = rx.ruin_probability(model, 3, rtol=1e-9).value
    assert agrees(rx.ruin_severity(model, 3, 0.7), psi * -math.expm1(-0.7))


@pytest.mark.parametrize(
    ("claims", "rate"),
    [
        pytest.param(CLAIMS, rx.Lognormal(2, 0.6), marks=pytest.mark.slow),
        (AMOUNTS, rx.Empirical([0, 4, 9])),
        (UNIT, rx.Gamma(0.3, 0.1)),
    ],
    ids=short,
)
def test_the_kernel_meets_the_solver(claims, rate):
    model, u = rx.MixedPoisson(claims, rate, loading=0.3), [0, 6, 20]
    run = rx.simulate(model, [0.3, 2], 300_000, seed=1)
    truth = rx.ruin_probability(model, u, [[0.3], [2]], rtol=1e-4)
    assert holds(run.ruin_probability(u, level=SURE), truth)
    run = rx.simulate(model, paths=20_000, seed=1, loadings=[0.3, -0.2])
    truth = [rx.ruin_probability(model.with_loading(x), 6, rtol=1e-4).value for x in run.loadings]
    assert holds(run.ruin_probability(6, level=SURE), truth)


def test_a_rate_known_to_a_tenth_needs_more_capital():
    capital = rx.minimum_capital(MODEL, 0.005, 1)
    known = rx.minimum_capital(rx.CramerLundberg(UNIT, 100, loading=0.1), 0.005, 1)
    assert capital.kind == "numerical"
    assert capital.lower > 1.1 * known.upper
    run = rx.simulate(MODEL, 1, 400_000, seed=1)
    assert holds(run.ruin_probability(capital.value, level=SURE), 0.005)


@pytest.mark.slow
@pytest.mark.parametrize("claims", [rx.Lognormal(0, 1), rx.Pareto(2.5, 1)], ids=short)
def test_the_capital_where_the_rate_outweighs_the_claims(claims):
    model = rx.MixedPoisson(claims, rx.Gamma(100, 100 / 4000), loading=0.1)
    capital = rx.minimum_capital(model, 0.005, 1, rtol=1e-4)
    assert capital.upper - capital.lower < 2e-4 * capital.value
    psi = rx.ruin_probability(model, capital.value, 1, rtol=1e-3)
    assert psi.value == pytest.approx(0.005, rel=2e-3)
    run = rx.simulate(model, 1, 150_000, seed=1)
    assert holds(run.ruin_probability(capital.value, level=SURE), 0.005)


def test_one_period_is_a_rate_drawn_once_and_more_are_simulated():
    yearly = rx.MixedPoisson(UNIT, MODEL.rate, period=1, loading=0.1)
    assert rx.ruin_probability(yearly, 20, [0.5, 1]) == rx.ruin_probability(MODEL, 20, [0.5, 1])
    longer = rx.ruin_probability(yearly, 60, 5, paths=20_000, seed=1)
    assert longer.kind == "simulation"
    assert longer.upper < rx.ruin_probability(MODEL, 60, 5, rtol=1e-3).lower
    with pytest.raises(rx.MethodError, match="drawn each period"):
        rx.ruin_probability(yearly, 20)
    assert float(rx.ruin_probability(yearly.with_loading(0), 20)) == 1


@pytest.mark.parametrize(("mean", "period", "periods"), [(20, 1, 3), (3, 0.1, 25), (2000, 0.5, 2)])
def test_the_counts_of_whole_periods_are_negative_binomial(mean, period, periods):
    model = rx.MixedPoisson(rx.Empirical([1]), rx.Gamma(2, 2 / mean), period, premium=0)
    run = rx.simulate(model, period * np.arange(1, periods + 1), 30_000, seed=1)
    for k, counts in ((1, run.max_loss[0]), (periods, run.max_loss[-1])):
        law = stats.nbinom(2 * k, 2 / (2 + mean * period))
        cuts = np.unique(law.ppf(np.linspace(0.05, 0.95, 10)))
        found = np.bincount(np.searchsorted(cuts, counts), minlength=len(cuts) + 1)
        assert stats.chisquare(found, np.diff([0, *law.cdf(cuts), 1]) * run.paths).pvalue > 1e-4


def test_ruin_is_watched_within_the_periods():
    """Against the definition: each period's claims lie uniformly in it."""
    rng, paths, edges = np.random.default_rng(1), 40_000, [0, 1, 2, 2.5]
    times = np.full((paths, 3, 60), np.inf)
    for k, length in enumerate(np.diff(edges)):
        counts = rng.poisson(length * rng.choice([0, 2, 10], paths))
        drawn = edges[k] + length * rng.random((paths, 60))
        times[:, k] = np.where(np.arange(60) < counts[:, None], drawn, np.inf)
    times = np.sort(times.reshape(paths, -1))[:, :70]
    wanted = np.max(rng.exponential(1, times.shape).cumsum(axis=1) - 5 * times, axis=1).clip(0)
    model = rx.MixedPoisson(UNIT, rx.Empirical([0, 2, 10]), period=1, premium=5)
    found = rx.simulate(model, 2.5, 200_000, seed=1).max_loss
    assert stats.ks_2samp(found, wanted, method="asymp").pvalue > 1e-4


@pytest.mark.parametrize(
    "model",
    [
        rx.CramerLundberg(rx.Empirical([0.1]), 3, premium=0),
        rx.SparreAndersen(rx.Empirical([0.1]), rx.Gamma(1, 3), premium=0),
        rx.MixedPoisson(rx.Empirical([0.1]), rx.Empirical([3]), premium=1e-18),
    ],
    ids=short,
)
def test_with_no_premium_claims_that_add_up_to_the_capital_do_not_ruin_it(model):
    run = rx.simulate(model, 1, 50_000, seed=1)
    assert holds(run.ruin_probability([0, 0.3, 0.6], level=SURE), stats.poisson.sf([0, 3, 6], 3))
    assert run.ruin_events(0.3).deficit == pytest.approx(0.1)
    steady = rx.DiscreteTime(model.claims, premium=0)
    assert rx.simulate(steady, 3, 9).ruin_probability([0.29, 0.3]).value.tolist() == [1, 0]


@pytest.mark.slow
def test_with_no_premium_ruin_is_the_tail_of_the_total():
    model = rx.MixedPoisson(rx.Empirical([1]), rx.Gamma(3, 1), premium=0)
    counts = stats.nbinom(3, 0.5)
    assert agrees(rx.ruin_probability(model, [0, 5, 5.5], 1), counts.sf([0, 5, 5]))
    assert holds(rx.minimum_capital(model, 0.005, 1), counts.isf(0.005))


def test_it_is_a_value():
    for model in (MODEL, rx.MixedPoisson(CLAIMS, AMOUNTS, period=0.25, premium=9)):
        assert rx.parse(repr(model)) == model == pickle.loads(pickle.dumps(model))
        assert model.with_loading(0.5).premium == pytest.approx(1.5 * model.expected_claims)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"rate": 100}, "a known rate is CramerLundberg"),
        ({"rate": rx.Gamma}, "give Gamma its parameters"),
        ({"rate": rx.Pareto(1, 1)}, "rate must have a finite mean"),
        ({"rate": rx.Empirical([0])}, "finite mean above 0"),
        ({"period": 0}, "period must be above 0"),
        ({"period": math.inf}, "period must be finite"),
        ({"period": "year"}, "period must be a real number"),
        ({"premium": 1}, "exactly one of"),
        ({"claims": rx.Pareto(1, 1)}, "claims of finite mean"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(rx.ArgumentError, match=words):
        rx.MixedPoisson(**{"claims": UNIT, "rate": MODEL.rate, "loading": 0.1, **arguments})
