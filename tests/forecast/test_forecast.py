"""The forecast's figures, and what the actuary can tell it."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

import ruinx as rx
from benchmarks import calibration
from ruinx.forecast import forecast
from tests.forecast.books import book, covers, forecast_of, headline
from tests.support import real_claims

slow = pytest.mark.slow
GROWING = [round(500 * 1.06**year) for year in range(8)]
FLAT = [500] * 8


def heavy(rng, n):
    return 1000 * rng.pareto(1.8, n)


@pytest.fixture(scope="module")
def claims():
    return book([140, 175, 150, 210, 190, 240], inflation=1.04, sizes=heavy)


@pytest.fixture(scope="module")
def found(claims):
    return forecast(*claims, loading=[0.1, 2], horizon=[1, 5, None], alpha=[0.005, 0.05])


def test_the_capital_keeps_its_promise_on_a_growing_book():
    world = calibration.World(100, 1.06, 1.04, sizes=list(calibration.SIZES.values())[:6:2])
    risks, ratios = calibration.known_truth(world, 5, [1], paths=10_000)
    assert risks.mean() < 0.0075
    assert 1 < np.median(ratios) < 1.25


@slow
@pytest.mark.parametrize("name", calibration.WORLDS)
def test_the_capital_keeps_its_promise_in_each_world(name):
    risks, ratios = calibration.known_truth(calibration.WORLDS[name], 3, [2], paths=20_000)
    assert risks.mean() < 0.0075 + 2 * stats.sem(risks)
    assert (
        np.median(ratios) < 1.25 + 2 * 1.25 * stats.iqr(ratios, scale="normal") / len(ratios) ** 0.5
    )


def test_the_trends_are_carried_into_next_year():
    found = forecast_of(GROWING, inflation_in_data=1.04)
    assert found.assumptions.count_trend == pytest.approx(0.06, abs=0.01)
    assert found.assumptions.size_trend == pytest.approx(0.04, abs=0.015)
    assert found.expected_claims == pytest.approx(500_000 * (1.06 * 1.04) ** 8, rel=0.06)
    assert [row.count for row in found.years] == GROWING
    assert [row.fitted_count for row in found.years] == pytest.approx(GROWING, rel=0.03)
    assert [row.fitted_mean for row in found.years] == pytest.approx(
        1000 * 1.04 ** np.arange(8), rel=0.06
    )
    first, _, third = found.fan
    assert third.total[0.5] / first.total[0.5] == pytest.approx((1.06 * 1.04) ** 2, rel=0.04)
    assert first.count[0.5] * first.mean[0.5] == pytest.approx(first.total[0.5], rel=0.02)


def test_uneven_years_are_covered():
    counts = [300, 520, 280, 610, 350, 240, 560, 330, 410, 400]
    found = forecast_of(counts, seed=3)
    assert found.assumptions.variation == pytest.approx(stats.variation(counts), rel=0.25)
    assert headline(found) > max(row.total for row in found.years) - found.premium()


def test_the_tables_are_in_order(found):
    for alpha in 0.005, 0.05:
        low, high = ([found.capital[at, h, alpha].value for h in (1, 5, None)] for at in (0.1, 2))
        assert low == sorted(low)
        assert high == sorted(high)
        assert high[0] < low[0]
    assert all(
        e.lower <= e.value <= e.upper for e in [*found.capital.values(), *found.ruin.values()]
    )
    assert found.total.mean < found.total.var.value < found.total.tvar.upper
    assert found.steps[-1].capital == found.capital[found.headline]
    limited = [cell.value for cell in found.limits.values()]
    assert limited[0] < limited[1] < limited[2] <= headline(found)
    assert 0.2 < found.unseen_share.value < 0.9


def test_an_infinite_capital_is_explained(found):
    assert found.capital[0.1, None, 0.005].value == math.inf
    assert math.isfinite(found.capital[2, None, 0.05].value)
    assert (
        min(e.value for key, e in found.ruin.items() if key[:2] == (0.1, None)) >= found.floor[0.1]
    )
    assert any("No capital suffices for ever" in note for note in found.notes)


def test_the_steps_start_from_the_claims_as_they_are(found, claims):
    model = rx.CramerLundberg(rx.Empirical(claims[0]), len(claims[0]) / 6, loading=0.1)
    assert covers(
        found.steps[0].capital, rx.minimum_capital(model, 0.005, 1, rtol=1e-3).value, 0.01
    )


def test_the_largest_claims_are_listed_at_both_prices(found, claims):
    assert [row.amount for row in found.largest_claims] == sorted(claims[0])[:-11:-1]
    assert found.largest_claims[0].date == str(claims[1][claims[0].argmax()])
    assert max(row.revalued for row in found.largest_claims) == pytest.approx(found.largest_claim)


@pytest.mark.parametrize("unit", [1e-6, pytest.param(7.31e9, marks=slow)])
def test_the_currency_changes_nothing(found, claims, unit):
    other = forecast(claims[0] * unit, claims[1])
    assert headline(other) == pytest.approx(unit * headline(found), rel=1e-6)
    assert other.premium() == pytest.approx(unit * found.premium(), rel=1e-9)


def test_a_forecast_pickles_before_and_after_its_tables(found, claims):
    assert pickle.loads(pickle.dumps(found)).capital == found.capital
    assert headline(pickle.loads(pickle.dumps(forecast(*claims)))) == headline(found)


def test_without_dates_the_default_variation_stands_in():
    amounts, _ = book([20_000])
    found = forecast(amounts)
    assert (found.year, found.years, found.backtest.passed) == (None, (), None)
    assert found.expected_claims == pytest.approx(amounts.sum(), rel=0.005)
    assert 0.1 < headline(found) / amounts.sum() < 0.4
    assert "default of 10%" in found.warnings[0]
    calm = forecast(amounts, variation=0.05, claims_per_year=20_000)
    # The year's rate is then all that matters: it is gamma, and the premium is 1.1 times its mean.
    expected = stats.gamma.isf(0.005, 400, scale=1 / 400) - 1.1
    assert headline(calm) / amounts.sum() == pytest.approx(expected, abs=0.008)
    assert not calm.warnings


def test_a_year_of_motor_claims_needs_a_tenth_to_four_tenths_of_itself():
    amounts = rx.read_claims(real_claims("us_auto.csv"), "PAID").amounts
    assert 0.1 < headline(forecast(amounts)) / amounts.sum() < 0.4


def test_exposure_replaces_the_trend_in_counts():
    exposure = {2015 + year: count / 5 for year, count in enumerate(GROWING)} | {2023: 400}
    found = forecast_of(GROWING, exposure=exposure)
    assert (found.expected_count, found.assumptions.count_trend) == (
        pytest.approx(2000, rel=0.01),
        0,
    )
    assert forecast_of(GROWING, exposure=[*exposure.values()]).model() == found.model()


def test_inflation_replaces_the_trend_in_sizes():
    amounts, years = book(FLAT)
    found = forecast(amounts, years, inflation=0.1)
    mean = np.mean(amounts * 1.1 ** (2023 - years))
    assert found.expected_claims / found.expected_count == pytest.approx(mean, rel=0.02)
    assert any("size of claims fell by 9" in warning for warning in found.warnings)
    index = {year: 100 * 1.1 ** (year - 2015) for year in range(2015, 2023)}
    assert forecast(amounts, years, inflation=index).premium() == pytest.approx(found.premium())


def test_inflation_over_a_fixed_threshold_is_not_counted_twice():
    amounts, years = book([4000] * 8, inflation=1.08, sizes=lambda r, n: r.lognormal(0, 1, n))
    found = forecast(amounts[amounts > 3], years[amounts > 3], truncated_at=3, inflation=0.08)
    law = rx.Lognormal(8 * math.log(1.08), 1)
    assert found.expected_claims == pytest.approx(
        4000 * (law.stop_loss(3) + 3 * law.sf(3)), rel=0.08
    )


def test_premium_expenses_and_capital():
    found = forecast_of(FLAT[:3], premium=600_000, expenses=0.25, capital=150_000)
    assert (found.premium(), found.model(0.3).premium) == (600_000, 450_000)
    assert found.model() == forecast_of(FLAT[:3], premium=600_000, expenses=150_000).model()
    assert found.warnings[0].startswith("The premium after expenses, 450,000, is below")
    assert found.solvency.ratio.value == 150_000 / headline(found) < 1
    truth = rx.ruin_probability(found.model(), 150_000, 1, seed=5)
    assert found.solvency.ruin.lower < 1.1 * truth.upper
    assert found.solvency.ruin.upper > truth.lower / 1.1 > 0.005


def test_a_failed_backtest_is_said():
    found = forecast_of([300, 305, 295, 300, 900, 300, 305, 4000], complete_years=True)
    assert found.backtest.passed is False
    assert [row.year for row in found.backtest.rows if row.total > row.funds_05] == [2019, 2022]
    assert "fails its backtest" in found.warnings[0]


def test_a_limit_caps_the_claims_and_censoring_keeps_the_cap(claims):
    amounts, years = claims
    limited = forecast(amounts, years, limit=5000)
    censored = forecast(amounts.clip(max=5000), years, censored_at=5000)
    for found in limited, censored:
        assert {law.support()[1] for law in found.model().claims} == {5000}
        assert found.unseen_share.value == 0
    assert censored.expected_claims == pytest.approx(limited.expected_claims, rel=0.06)


def test_terms_for_each_claim_give_the_mean_payment():
    rng, law, n = np.random.default_rng(1), rx.Pareto(1.5, 1000), 40_000
    losses = 1000 * rng.pareto(1.5, n)
    deductibles, limits = rng.choice([0.0, 500], n), rng.choice([5e3, 1e5], n)
    seen = losses > deductibles
    found = forecast(losses[seen], deductibles=deductibles[seen], limits=limits[seen])
    layers = [law.lev(limit) - law.lev(d) for d in (0, 500) for limit in (5e3, 1e5)]
    error = stats.sem((np.minimum(losses, limits) - deductibles).clip(0))
    assert found.expected_claims / n == pytest.approx(np.mean(layers), abs=4 * error)
    assert found.model().claims[0].support()[1] == 1e5
    assert sum("deductibles" in note or "limits" in note for note in found.notes) == 2


def test_a_tail_with_no_mean_is_said_and_priced():
    amounts = np.random.default_rng(1).pareto(0.6, 5000)
    found = forecast(amounts)
    assert found.total.mean == found.total.tvar.value == math.inf
    # One claim in a million is about the capital that the truth needs.
    assert 0.1 < headline(found) / 1e6 ** (1 / 0.6) < 10
    assert "infinite mean" in found.warnings[0]
    assert math.isfinite(forecast(amounts, limit=1e4).model().expected_claims)


def test_a_second_kind_of_claims_is_no_tail_without_a_mean():
    for seed in range(20):
        amounts = calibration.SIZES["two kinds"](np.random.default_rng(seed), 800)
        assert forecast(amounts).model().expected_claims < 1.6 * amounts.sum()


def test_a_flat_rate_at_the_threshold_leaves_the_tail_alone():
    amounts, years = book([300] * 6, inflation=1.03, sizes=lambda r, n: r.lognormal(7, 0.8, n))
    amounts[::20] = np.sort(amounts)[-15]
    assert forecast(amounts, years).assumptions.tail_shape < 0.45


@pytest.mark.parametrize(
    ("amounts", "dates"),
    [
        ([5.0], None),
        ([3.0] * 200, None),
        pytest.param([1.0, 7.0], [2020, 2024], marks=slow),
        pytest.param(
            [1.0, 2, 3, 40], ["2020-01-05", "2020-01-06", "2020-02-01", "NaT"], marks=slow
        ),
        pytest.param([1.0, 2, 2, 2, 2, 9], [2001, 2002, 2003, 2004, 2005, 2009], marks=slow),
    ],
)
def test_the_smallest_files_get_every_table(amounts, dates):
    found = forecast(amounts, dates, horizon=[1, None])
    assert max(amounts) < headline(found) < 1000 * sum(amounts)
    assert found.steps[0].capital.value <= headline(found)
    assert found.fan[0].total[0.995] == found.total.var.value
    assert 0 <= found.unseen_share.value < 1
    assert found.warnings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"exposure": {2015: 1, 2016: 1, 2017: 1}}, "next year's too: add 2018"),
        ({"exposure": {2015: 1, 2018: 1}}, "no value for 2016, 2017"),
        ({"exposure": [1, 1]}, "each year from 2015 to 2018"),
        ({"exposure": [1, 0, 1, 1]}, "exposure for 2016 must be above 0"),
        ({"exposure": [1] * 4, "claims_per_year": 5}, "give one of them"),
        ({"inflation": 4}, "4% is 0.04"),
        ({"inflation": {2017: 1}}, "no value for 2015, 2016"),
        ({"variation": 10}, "10% is 0.1"),
        ({"premium": 100, "expenses": 100}, "leave nothing"),
        ({"capital": -1}, "capital must be at least 0"),
        ({"unsettled_years": 3}, "leaves no year"),
        ({"complete_years": "no"}, "True or False"),
        ({"limits": [1, 2]}, "150 amounts but 2 limits"),
        ({"deductibles": 1e9}, "something is paid"),
        ({"start": "spring"}, "start must be dates"),
    ],
)
def test_bad_options_get_one_clear_line(options, message):
    with pytest.raises(rx.ArgumentError, match=message):
        forecast_of([50, 50, 50], **options)


def test_a_recorded_claim_above_the_capital_is_pointed_out():
    amounts = np.append(np.random.default_rng(1).lognormal(7, 1, 999), 1e7)
    found = forecast(amounts, np.resize([2021, 2022, 2023], 1000))
    assert found.capital[found.headline] < 1e7
    assert any("alone exceeds the forecast's capital" in warning for warning in found.warnings)
