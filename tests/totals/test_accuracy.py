"""Totals against exact series, a fine FFT and actuar. A missed tolerance would warn, and fail."""

import csv
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import ruinx as rx
from tests.support import real_claims
from tests.totals import oracles

pytestmark = pytest.mark.slow

LOWER, UPPER = np.array([1e-10, 1e-4, 0.3]), np.array([0.3, 1e-2, 1e-5, 1e-10])
slow = partial(pytest.param, marks=pytest.mark.slow)


def check(total, oracle, also=()):
    """Hold both tails and the stop-loss premium to an oracle, and the quantiles to its tails."""
    lower, upper = total.ppf(LOWER), total.isf(UPPER)
    x = np.concatenate([lower[lower > 0], upper[upper > 0], also])
    truth = np.transpose([oracle(point) for point in x])
    found = total.cdf(x), total.sf(x), total.stop_loss(x)
    assert np.array(found) == pytest.approx(truth, rel=1e-6, abs=0)
    for side, sign, levels, quantiles in (0, 1, LOWER, lower), (1, -1, UPPER, upper):
        for p, q in zip(levels[quantiles > 0], quantiles[quantiles > 0], strict=True):
            short, enough = (oracle(q * (1 + move))[side] for move in (-1e-6, 1e-6))
            assert sign * short < sign * p <= sign * enough


@pytest.mark.parametrize(
    ("counts", "claims", "level", "quantile"),
    [
        (rx.Poisson(0.1), rx.Lognormal(0, 2), 0.999, 105.362814),
        (rx.Poisson(10), rx.Lognormal(0, 2), 0.999, 1779.15848),
        (rx.Poisson(100), rx.Lognormal(0, 2), 0.999, 5853.06012),
        (rx.Poisson(1000), rx.Lognormal(0, 2), 0.999, 21149.3957),
        (rx.Poisson(100_000), rx.Lognormal(0, 2), 0.999, 822_350),
        (rx.NegativeBinomial(200, 25), rx.Lognormal(0, 1), 0.999, 612.958511),
        (rx.Poisson(100), rx.Pareto(1.5, 1), 0.999, 2352.93184),
        (rx.Poisson(10), rx.Pareto(0.8, 1), 0.995, 13561.6243),
    ],
)
def test_quantiles_of_a_tilted_fft_on_four_million_points(counts, claims, level, quantile):
    digits = 1e-8 if counts.mean() < 1e5 else 1e-6
    assert rx.Compound(counts, claims).ppf(level) == pytest.approx(quantile, rel=digits)


@pytest.mark.parametrize(
    ("counts", "shape"),
    [
        (rx.Poisson(0.01), 1),
        (rx.Poisson(3), 0.1),
        slow(rx.Poisson(1e6), 0.5),
        (rx.NegativeBinomial(2, 0.1), 1),
        (rx.Binomial(2, 1), 1),
        slow(rx.Poisson(40), 2),
        slow(rx.Poisson(100), 1e4),
        slow(rx.NegativeBinomial(2000, 1.5), 3),
        slow(rx.NegativeBinomial(1e6, 1e6), 0.5),
        slow(rx.Binomial(1, 0.3), 2),
        slow(rx.Binomial(5, 0.5), 2),
        slow(rx.Binomial(10**6, 0.999), 0.5),
    ],
    ids=str,
)
def test_gamma_claims(counts, shape):
    check(rx.Compound(counts, rx.Gamma(shape, 1)), partial(oracles.gamma_claims, counts, shape))


@pytest.mark.parametrize(
    "counts",
    [rx.NegativeBinomial(100, 2), slow(rx.Poisson(0.01)), slow(rx.Poisson(1e6))],
    ids=str,
)
def test_an_infinite_mean(counts):
    check(rx.Compound(counts, rx.from_scipy(stats.levy())), partial(oracles.levy_claims, counts))


@pytest.mark.parametrize("counts", [rx.Binomial(6, 0.4), slow(rx.Poisson(0.05))], ids=str)
@pytest.mark.slow
def test_atoms_and_kinks_of_a_limit(counts):
    total = rx.Compound(counts, rx.Limited(rx.Exponential(1), 2))
    check(total, partial(oracles.limited_exponentials, counts, 2), [2 - 1e-9, 2, 2.001, 4])
    points, masses = total.atoms()
    assert list(points[:3]) == [0, 2, 4]
    assert masses[:3] == pytest.approx(counts.pmf([0, 1, 2]) * np.exp([0, -2, -4]))


@pytest.mark.slow
def test_the_end_of_a_bounded_total():
    counts = rx.Binomial(3, 0.9)
    oracle = partial(oracles.limited_exponentials, counts, 1, uniform=True)
    check(rx.Compound(counts, rx.Uniform()), oracle, [1, 2])


def test_a_fixed_number_of_shifted_claims():
    counts = rx.Binomial(5, 1)
    total = rx.Compound(counts, rx.Shifted(rx.Exponential(1), 10))
    check(total, lambda x: oracles.gamma_claims(counts, 1, x - 50))


def listed(points, masses):
    def oracle(x):
        above = points > x * (1 + 1e-13)
        return masses[~above].sum(), masses[above].sum(), masses[above] @ (points[above] - x)

    return oracle


@pytest.mark.parametrize(
    ("counts", "amounts"),
    [
        (rx.NegativeBinomial(5, 2), [0, 3, 5, 40]),
        (rx.Binomial(10, 1), [1, 2, 7]),
        slow(rx.Poisson(0.01), [1, 2, 5]),
        slow(rx.Poisson(300), [2, 4, 4, 9]),
    ],
    ids=str,
)
def test_whole_claims(counts, amounts):
    total, masses = (
        rx.Compound(counts, rx.Empirical(amounts)),
        oracles.whole_claims(counts, amounts, 4000),
    )
    check(total, listed(np.arange(4001), masses), [7.5])
    points, found = total.atoms()
    likely = np.flatnonzero(masses > 1e-12)
    assert found[np.isin(points, likely)] == pytest.approx(masses[likely], rel=1e-6, abs=0)
    steps = likely[masses[likely] > 1e-6]
    assert list(total.ppf(total.cdf(steps))) == list(steps)


@pytest.mark.parametrize("mean", [0.5, slow(30), slow(1000)])
def test_two_amounts_on_no_lattice(mean):
    k, p = oracles.masses(rx.Poisson(mean / 2))
    oracle = listed(np.add.outer(k, k * 2**0.5).ravel(), np.outer(p, p).ravel())
    check(rx.Compound(rx.Poisson(mean), rx.Empirical([1, 2**0.5])), oracle)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mean", "amounts", "rare"),
    [(50, (1000, 2001), 0.5), (20, (1, 1e6), 1e-7), (200, (1, 300 * np.pi), 0.05)],
)
def test_a_lattice_within_a_coarser_one(mean, amounts, rare):
    (j, p), (k, q) = (oracles.masses(rx.Poisson(mean * share)) for share in (1 - rare, rare))
    oracle = listed(np.add.outer(j * amounts[0], k * amounts[1]).ravel(), np.outer(p, q).ravel())
    claims = rx.Mixture([rx.Empirical([amount]) for amount in amounts], [1 - rare, rare])
    check(rx.Compound(rx.Poisson(mean), claims), oracle)


def test_panjers_recursion_in_actuar():
    with Path(__file__).with_name("actuar_totals.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 9
    for row in rows:
        total, var = rx.parse(row["total"]), float(row["var"])
        assert total.ppf(float(row["level"])) == var
        assert total.cdf(var) == pytest.approx(float(row["cdf"]), rel=1e-10)
        # actuar's CTE is the mean above the VaR, which at an atom is not the TVaR.
        assert var + total.stop_loss(var) / total.sf(var) == pytest.approx(float(row["cte"]), 1e-9)


@pytest.mark.slow
def test_a_lattice_too_fine_to_sum_gives_whole_quantiles():
    amounts = rx.read_claims(real_claims("norwegian_fire.csv"), column="Loss").amounts
    size, tilt = 2**23, 2e-6
    claim = np.bincount(amounts.astype(int), np.exp(tilt * amounts), size) / len(amounts)
    tilted = np.fft.irfft(np.exp(100 * (np.fft.rfft(claim) - 1)))[: size // 2]
    above = np.cumsum((tilted * np.exp(-tilt * np.arange(size // 2)))[::-1])[::-1]
    total = rx.Compound(rx.Poisson(100), rx.Empirical(amounts))
    for p in 0.5, 0.005, 1e-8:
        found = total.isf(p)
        assert found == int(found) == pytest.approx(np.argmax(above <= p) - 1, rel=1e-6)


def test_far_into_a_heavy_tail():
    counts, x = rx.Poisson(3), [1e18, 1e30, 1e200]
    total = rx.Compound(counts, rx.from_scipy(stats.levy()))
    truth = [oracles.levy_claims(counts, point)[1] for point in x]
    assert total.sf(x) == pytest.approx(truth, rel=1e-7, abs=0)


def test_a_miss_warns_and_is_as_small_as_it_says(monkeypatch):
    monkeypatch.setattr("ruinx.distributions.totals.few_claims._MOST_PRODUCTS", 0)
    monkeypatch.setattr("ruinx.distributions.totals.inversion._LENGTHS", 2)
    counts, claims = rx.Binomial(2, 1), rx.Empirical(np.random.default_rng(1).random(20))
    with pytest.warns(rx.AccuracyWarning, match="tail probability of the total is known to 1e-02"):
        found = rx.Compound(counts, claims).sf(1)
    assert found == pytest.approx((np.add.outer(claims.amounts, claims.amounts) > 1).mean(), 1e-2)
