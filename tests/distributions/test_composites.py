"""Covers and composites against the simpler laws that they must reduce to."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import ruinx as rx

LEVELS = np.array([1e-250, 1e-40, 1e-12, 1e-4, 0.1, 0.5, 0.8, 0.9999])

SAME_LAW = [
    (rx.Excess(rx.Exponential(2), 3), rx.Exponential(2)),
    (rx.Excess(rx.Exponential(1), 900), rx.Exponential(1)),
    (rx.Excess(rx.Pareto(3.5, 2), 10), rx.Pareto(3.5, 12)),
    (rx.Truncated(rx.Pareto(3.5, 2), 10), rx.Shifted(rx.Pareto(3.5, 12), 10)),
    (rx.Scaled(rx.Gamma(0.7, 2), 1e6), rx.Gamma(0.7, 2e-6)),
    (rx.PhaseType([1, 0, 0], [[-2, 2, 0], [0, -2, 2], [0, 0, -2]]), rx.Gamma(3, 2)),
    (rx.PhaseType([0.3, 0.7], [[-3, 1], [4, -6]]), rx.Exponential(2)),
    (rx.PhaseType([1, 0], [[-2, 0], [0, -0.1]]), rx.Exponential(2)),
    (
        rx.PhaseType([0.5, 0.5], [[-1e-5, 0], [0, -10]]),
        rx.Mixture([rx.Exponential(1e-5), rx.Exponential(10)], [0.5, 0.5]),
    ),
    (rx.Mixture([rx.Exponential(1), rx.Gamma(2, 1)], [0.5, 0.5]), rx.Lindley(1)),
    (rx.Spliced(rx.Pareto(3, 1), rx.Pareto(3, 2), 1, 0.875), rx.Pareto(3, 1)),
    (rx.from_scipy(stats.lognorm(0.8, scale=np.e)), rx.Lognormal(1, 0.8)),
    (rx.from_scipy("gamma", a=2.5, scale=4), rx.Gamma(2.5, 0.25)),
    (rx.from_scipy("weibull_min", c=0.6), rx.Weibull(0.6, 1)),
    (rx.from_scipy("weibull_min", c=1.5), rx.Weibull(1.5, 1)),
    (rx.from_scipy(stats.lomax(1.02, scale=0.5)), rx.Pareto(1.02, 0.5)),
    (rx.WangPH(rx.from_scipy(stats.lomax(12)), 0, 0.25), rx.Pareto(3, 1)),
    (rx.from_scipy(stats.fisk(3.5, loc=1000)), rx.Shifted(rx.LogLogistic(3.5, 1), 1000)),
    (rx.from_scipy(stats.lomax(2, scale=3)), rx.Pareto(2, 3)),
    (rx.from_scipy(3 * stats.make_distribution(stats.lomax)(c=2.5)), rx.Pareto(2.5, 3)),
]


@pytest.mark.parametrize(("law", "same"), SAME_LAW, ids=lambda law: repr(law)[:40])
def test_reduces_to_a_simpler_law(law, same):
    x = np.concatenate([same.isf(LEVELS[1:]), same.ppf(LEVELS[2:])])
    for name in ("pdf", "cdf", "sf", "logsf", "lev", "stop_loss"):
        assert_allclose(getattr(law, name)(x), getattr(same, name)(x), 1e-9, err_msg=name)
    assert_allclose(law.isf(LEVELS), same.isf(LEVELS), 1e-10)
    assert_allclose(law.ppf(LEVELS[1:]), same.ppf(LEVELS[1:]), 1e-10)
    orders = (0.5, 1, 2, 3)
    assert_allclose([law.moment(k) for k in orders], [same.moment(k) for k in orders], 1e-10)
    assert_allclose(law.var(), same.var(), 1e-10)
    t = np.array([-50, -1, 0.1, 0.4, 7]) / same.mean()
    assert_allclose(law.mgf(t), same.mgf(t), 1e-9)


def test_empirical_follows_its_definitions():
    amounts = np.random.default_rng(1).integers(0, 30, 97) / 10
    law, d = rx.Empirical(amounts), np.arange(0, 70) / 20
    assert_allclose(law.sf(d), (amounts > d[:, None]).mean(axis=1))
    assert_allclose(law.lev(d), np.minimum(amounts, d[:, None]).mean(axis=1))
    assert_allclose(law.stop_loss(d), np.maximum(amounts - d[:, None], 0).mean(axis=1))
    assert_allclose(law.mgf(0.7), np.exp(0.7 * amounts).mean())
    assert_array_equal(law.ppf(d / 4), np.quantile(amounts, d / 4, method="inverted_cdf"))
    assert law.tvar(1 - 10 / 97) == pytest.approx(np.sort(amounts)[-10:].mean())


AMOUNTS = np.array([0.1, 0.2, 0.2, 0.3, 0.7, 1.1, 1.1, 2.3, 4.9, 5.7])
SAME_ATOMS = [
    (rx.Shifted(rx.Empirical(AMOUNTS), 0.1), AMOUNTS + 0.1),
    (rx.Scaled(rx.Empirical(AMOUNTS), 0.7), AMOUNTS * 0.7),
    (rx.Excess(rx.Empirical(AMOUNTS), 0.2), AMOUNTS[3:] - 0.2),
    (rx.Truncated(rx.Empirical(AMOUNTS), 0.2, 2.3), AMOUNTS[1:8]),
    (rx.Truncated(rx.Empirical(AMOUNTS), 0.25, 3), AMOUNTS[3:8]),
    (rx.Limited(rx.Empirical(AMOUNTS), 1.1), np.minimum(AMOUNTS, 1.1)),
    (rx.Mixture([rx.Empirical(AMOUNTS[:3]), rx.Empirical(AMOUNTS[3:])], [0.3, 0.7]), AMOUNTS),
    (rx.from_scipy(stats.randint(2, 9)), np.arange(2, 9)),
]


@pytest.mark.parametrize(("law", "amounts"), SAME_ATOMS, ids=lambda law: type(law).__name__)
def test_atoms_survive_rounding(law, amounts):
    same = rx.Empirical(amounts)
    points, masses = same.atoms()
    assert law.support() == same.support()
    assert_array_equal(law.atoms()[0], points)
    assert_allclose(law.atoms()[1], masses)
    x = np.concatenate([points, np.nextafter(points, 0)])
    assert_allclose(law.cdf(x), same.cdf(x))
    assert_allclose(law.stop_loss(x), same.stop_loss(x), atol=1e-15)
    assert_array_equal(law.ppf(law.cdf(points)), points)
    assert_array_equal(law.isf(law.sf(points)), points)
    assert_allclose([law.mean(), law.var()], [same.mean(), same.var()])


def test_an_atom_at_the_deductible_leaves_small_payments_their_digits():
    law = rx.Excess(rx.Mixture([rx.Exponential(1), rx.Empirical([2])], [0.5, 0.5]), 2)
    assert law.support()[0] == 0
    assert_allclose([law.cdf(1e-200), law.ppf(1e-200)], 1e-200, rtol=1e-11)


def test_spliced_density_at_the_threshold_is_the_bodys():
    law = rx.Spliced(rx.Uniform(), rx.Exponential(3), 0.5, 0.8)
    assert_allclose(law.pdf([0.5, np.nextafter(0.5, 1)]), [1.6, 0.6])


def test_limited_moments_against_mpmath():
    law = rx.Limited(rx.Pareto(0.5, 1), 1e4)
    second = mpmath.quad(lambda x: 2 * x / mpmath.sqrt(1 + x), [0, 1, 100, 1e4])
    assert law.moment(2) == pytest.approx(float(second), rel=1e-12)
    assert_allclose(law.atoms(), [[1e4], [10001**-0.5]])


def test_scipy_tail_that_is_one_less_the_cdf_is_integrated():
    class Bare(stats.rv_continuous):
        def _pdf(self, x):
            return 3 / (1 + x) ** 4

        def _cdf(self, x):
            return 1 - (1 + x) ** -3.0

    law = rx.from_scipy(Bare(a=0, name="bare")())
    assert law.sf(1e12) == pytest.approx(1e-36, rel=1e-9, abs=0)
    assert (law.mean(), law.moment(3)) == (pytest.approx(0.5), np.inf)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: rx.Empirical([]), "one number or more"),
        (lambda: rx.Empirical([1, np.nan]), "amounts must not be NaN"),
        (lambda: rx.Empirical([1, -2]), "amounts must be at least 0, not -2"),
        (lambda: rx.Limited(rx.Exponential(1), 0), "limit must be above 0"),
        (lambda: rx.Shifted(rx.Exponential(1), -1), "by must be at least 0"),
        (lambda: rx.Truncated(rx.Exponential(1), 2, 1), "upper must be above 2"),
        (lambda: rx.Truncated(rx.Empirical([1, 5]), 2, 3), "no probability between"),
        (lambda: rx.Excess(rx.Empirical([1, 5]), 5), "exceeds the deductible"),
        (lambda: rx.Mixture([rx.Exponential(1)] * 2, [0.5, 0.6]), "add up to 1"),
        (lambda: rx.Mixture([rx.Exponential(1)], [0.5, 0.5]), "1 components but 2 weights"),
        (lambda: rx.PhaseType([1, 0], [[-1, 1], [1, -1]]), "never leaves"),
        (lambda: rx.PhaseType([1, 0], [[-1, 2], [0, -1]]), "more than 0"),
        (lambda: rx.from_scipy(stats.norm()), "cannot be negative"),
        (lambda: rx.from_scipy(stats.gamma), "needs its parameters"),
        (lambda: rx.from_scipy(stats.gamma(-1)), "valid value"),
        (lambda: rx.from_scipy("describe"), "no distribution named"),
        (lambda: rx.from_scipy(stats.zipf(2)), "possible amounts"),
    ],
)
def test_bad_arguments_are_named(build, message):
    with pytest.raises(rx.ArgumentError, match=message):
        build()


def test_a_range_that_keeps_only_claims_of_zero():
    law = rx.Truncated(rx.Empirical([0, 4, 9]), 0, 3.5)
    assert (law.mean(), law.var()) == (0, 0)


def test_the_names_that_scipy_gives_a_seed():
    law = rx.Exponential(1)
    assert law.rvs(seed=5) == law.rvs(rng=5) == law.rvs(random_state=5)
    for kind in (np.random.default_rng, np.random.RandomState, np.random.PCG64):
        first, second = kind(5), kind(5)
        assert law.rvs(random_state=first) == law.rvs(rng=second) != law.rvs(rng=first)
    with pytest.raises(rx.ArgumentError, match="only one of seed= and rng="):
        law.rvs(seed=0, rng=0)


def test_whole_weights_are_repeated_amounts():
    weighted, repeated = rx.Empirical([5, 1, 9, 3], [1, 3, 0, 2]), rx.Empirical([1, 1, 1, 3, 3, 5])
    for name, at in [("cdf", 3), ("ppf", 0.5), ("isf", 0.5), ("lev", 2), ("stop_loss", 2)]:
        assert getattr(weighted, name)(at) == pytest.approx(getattr(repeated, name)(at))
    assert weighted.var() == pytest.approx(repeated.var())
    assert weighted.mean(digits=30) == repeated.mean(digits=30)
    assert weighted != rx.Empirical([1, 3, 5])
    with pytest.raises(rx.ArgumentError, match="weights must be 2 numbers"):
        rx.Empirical([1, 2], [1])


def test_nested_deductibles_are_one():
    claims = rx.Lognormal(0, 1)
    assert rx.Excess(rx.Excess(rx.Excess(claims, 0.1), 0.2), 1) == rx.Excess(claims, 1.3)


def test_too_many_phases_are_refused():
    with pytest.raises(rx.ArgumentError, match="may have 500 phases, not 1000"):
        rx.PhaseType(np.eye(1000)[0], np.eye(1000, k=1) - np.eye(1000))


@pytest.mark.parametrize(
    ("build", "mean"),
    [
        (lambda: stats.truncate(stats.Normal(), lb=0), (2 / np.pi) ** 0.5),
        (lambda: stats.truncnorm(0, np.inf), (2 / np.pi) ** 0.5),
        (lambda: stats.abs(stats.Normal()), (2 / np.pi) ** 0.5),
        (lambda: stats.exp(stats.Normal()), np.exp(0.5)),
        (lambda: stats.order_statistic(stats.Uniform(a=0, b=1), r=2, n=3), 0.5),
        (
            lambda: stats.Mixture([stats.Uniform(a=0, b=2), stats.exp(stats.Normal())]),
            1.32436063535,
        ),
    ],
)
def test_the_newer_random_variables_of_scipy(build, mean):
    law = rx.from_scipy(build())
    assert law.mean() == pytest.approx(mean, rel=1e-8)
    assert law.sf(law.isf(1e-6)) == pytest.approx(1e-6, rel=1e-6)
