import csv
import inspect
import io
import json
import math

import numpy as np
import pytest

import ruinx as rx
from ruinx.analysis import diagnostics, formats
from ruinx.errors import held_warnings
from tests.analysis.studies import AMOUNTS, HEADLINE, said, study
from tests.support import real_claims


@pytest.fixture(scope="module")
def default():
    return rx.analyze(AMOUNTS, claims_per_year=50, family=["exponential", "inverse-weibull"])


def test_the_default_tables_and_the_classical_formula(default):
    cases = [(x, h, a) for x in (0.1, 0.2, 0.3) for h in (1, 5, None) for a in (0.005, 0.01, 0.05)]
    assert list(default.capital) == list(default.empirical_capital) == cases
    mean = AMOUNTS.mean()
    for (loading, horizon, u), cell in default.ruin.items():
        ever = math.exp(-loading * u / (1 + loading) / mean) / (1 + loading)
        assert cell.value == pytest.approx(ever, 1e-6) if horizon is None else cell.value <= ever
    expected = 11 * mean * math.log(1 / (1.1 * 0.005))
    assert default.capital[0.1, None, 0.005].value == pytest.approx(expected, 1e-4)
    assert default.warnings == ()


def test_the_capitals_hold_in_a_simulation_in_years():
    found, rng, paths = study(), np.random.default_rng(1), 40_000
    times = rng.exponential(1 / 50, (paths, 110)).cumsum(1)
    income = 1.25 * 50 * AMOUNTS.mean() * np.where(times <= 1, times, np.inf)
    fitted, drawn = rng.exponential(AMOUNTS.mean(), times.shape), rng.choice(AMOUNTS, times.shape)
    for claims, table in ((fitted, found.capital), (drawn, found.empirical_capital)):
        ruined = ((claims.cumsum(1) - income).max(1) > table[HEADLINE].value).mean()
        assert ruined == pytest.approx(0.01, abs=4 * math.sqrt(0.01 / paths))


def test_periods_follow_the_claim_rate_and_interest_is_yearly():
    found, rng, paths = study(model="discrete", interest=0.5), np.random.default_rng(2), 40_000
    surplus, ruined = np.full(paths, found.capital[HEADLINE].value), np.zeros(paths, bool)
    for _ in range(50):
        claims = rng.exponential(AMOUNTS.mean(), paths)
        surplus = surplus * 1.5 ** (1 / 50) + 1.25 * AMOUNTS.mean() - claims
        ruined |= surplus < 0
    assert ruined.mean() == pytest.approx(0.01, abs=4 * math.sqrt(0.01 / paths))
    assert (1 + found.model(0.25).interest) ** 50 == pytest.approx(1.5)


@pytest.mark.slow
def test_the_separated_model_keeps_the_share_and_the_means_of_the_data():
    horizons = rx.analyze.__kwdefaults__["horizon"]
    found = study(model="separated", horizon=horizons, claims_per_year=4, rtol=1e-2)
    model = found.model(0.25)
    assert {key[1] for key in found.capital} == {1, 5}
    assert model.large_share == pytest.approx((AMOUNTS.mean() < AMOUNTS).mean(), abs=0.01)
    assert model.large.mean() == pytest.approx(AMOUNTS[AMOUNTS.mean() < AMOUNTS].mean(), 1e-5)
    assert {row["of"] for row in found.to_dict()["fits"]} == {"standard claims", "large claims"}


def test_the_claim_rate_comes_from_dates_or_years_or_is_said_to_be_assumed():
    years = {"Year": np.repeat([2020, 2021, 2022, 2023], 100), "Paid": AMOUNTS}
    days = {
        "Date": np.datetime64("2020-01-01") + np.linspace(0, 730, 400).astype("timedelta64[D]"),
        "x": AMOUNTS,
    }
    assert study(years, claims_per_year=None).claims_per_year == 100
    assert study(days, claims_per_year=None).claims_per_year == pytest.approx(200, 1e-3)
    undated = study(claims_per_year=None)
    assert undated.claims_per_year == 400
    assert said(undated, "treated as one year's")


def test_a_better_fit_of_infinite_mean_is_passed_over_unless_claims_are_limited():
    heavy = np.random.default_rng(3).pareto(0.7, 500)
    found = study(heavy, family=["pareto", "lognormal"], horizon=None, rtol=1e-2)
    assert (found.fits[0].family, found.fit.family) == ("Pareto", "Lognormal")
    assert said(found, "Pareto fits the claims better than Lognormal")
    assert found.to_dict()["fits"][0]["mean"] == "inf"
    limited = study(heavy, family=["pareto", "lognormal"], limit=50, horizon=None, rtol=1e-2)
    assert limited.distribution == rx.Limited(limited.fits[0].distribution, 50)
    with pytest.raises(rx.ArgumentError, match="infinite mean.*--limit.*premium="):
        study(heavy, family="pareto")


def test_truncated_and_censored_claims_are_pointed_out_and_allowed_for():
    recorded = np.minimum(AMOUNTS + 500, 800)
    naive = study(recorded)
    assert said(naive, "look truncated")
    assert said(naive, "look censored")
    told = study(recorded, truncated_at=500, censored_at=800)
    assert told.warnings == ()
    assert told.distribution.support() == (500, 800)
    rate = (recorded < 800).sum() / (recorded - 500).sum()
    assert told.fit.parameters["rate"] == pytest.approx(rate, 1e-5)


def test_the_french_claims_are_not_passed_off_as_well_fitted():
    found = study(
        real_claims("french_motor.csv"), family="burr", claims_per_year=None, horizon=None
    )
    for words in ("exactly 1,204", "7% of the total", "below the data's", "tail is too light"):
        assert said(found, words)
    assert "Do not rely on the fitted figure" in str(found)


@pytest.mark.parametrize(
    ("name", "truncated"),
    [("danish_fire", True), ("norwegian_fire", True), ("french_motor", False), ("us_auto", False)],
)
def test_truncation_is_seen_in_the_real_files_that_have_it(name, truncated):
    column = "Loss" if truncated else None
    amounts = rx.read_claims(real_claims(f"{name}.csv"), column).amounts
    assert ("truncated" in "".join(diagnostics.about_amounts(amounts, None, None))) == truncated


def test_sound_claims_seldom_raise_a_doubt_and_a_wrong_tail_does():
    rng, law = np.random.default_rng(4), rx.Lognormal(0, 0.5)
    samples = rng.lognormal(0, 0.5, (100, 1000))
    doubts = [
        [*diagnostics.about_amounts(x, None, None), *diagnostics.about_fit(law, x, 0.1)]
        for x in samples
    ]
    assert sum(map(bool, doubts)) <= 8
    for sigma, fault in ((0.3, "too light"), (0.9, "too heavy")):
        assert fault in "".join(diagnostics.about_fit(rx.Lognormal(0, sigma), samples[0], 0.1))


@pytest.mark.parametrize(
    ("years", "words"),
    [
        ([1900] + [2020] * 99, "no claims between 1900 and 2020"),
        ([2020] * 10 + [2021] * 90, "has 90"),
    ],
)
def test_dates_that_distort_the_rate_are_pointed_out(years, words):
    claims = rx.read_claims({"Year": years, "Paid": AMOUNTS[:100]})
    assert words in "".join(diagnostics.about_dates(claims))


@pytest.mark.parametrize(("slip", "period"), [(1900, {}), (2032, {}), (2032, {"start": 2019})])
def test_one_wrong_date_does_not_lower_the_claim_rate(slip, period):
    years = [slip, *np.resize([2019, 2020, 2021, 2022], 399)]
    found = study({"Year": years, "Paid": AMOUNTS}, claims_per_year=None, **period)
    assert found.claims_per_year == 100
    assert said(found, "over 2019 to 2022, and counts 1 claim")


def test_expenses_that_look_like_a_percentage_are_pointed_out():
    assert said(study(1000 * AMOUNTS, expenses=25), "For 25% of the premium, give 0.25")
    assert not said(study(expenses=25), "For 25%")


def test_the_options_of_the_reader():
    table = {"Paid": AMOUNTS, "Incurred": 2 * AMOUNTS}
    assert study(table, column="Incurred").distribution.mean() == pytest.approx(2 * AMOUNTS.mean())
    taken = inspect.signature(rx.analyze).parameters
    assert set(inspect.signature(rx.read_claims).parameters) - set(taken) == {"source"}


def test_doubts_are_warnings_in_python():
    with pytest.warns(rx.RuinxWarning, match="one year's"):
        rx.analyze(AMOUNTS, family="exponential", loading=0.2, horizon=None)


def test_without_a_loading_no_capital_is_enough_for_ever():
    found = study(loading=0, horizon=None)
    assert found.to_dict()["capital"][0]["value"] == "inf"
    assert "No capital can keep" in str(found)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"loading": [0.1, np.nan]}, "loading must not be NaN"),
        ({"loading": []}, "loading needs"),
        ({"alpha": 5}, "alpha must be below 1"),
        ({"horizon": 0}, "horizon must be above 0"),
        ({"claims_per_year": -1}, "claims_per_year must be above 0"),
        ({"model": "daily"}, "model must be one of"),
        ({"interest": 0.02}, "--model discrete"),
        ({"interest": 2, "model": "discrete"}, "interest must be below 1"),
        ({"model": "separated", "horizon": None}, "no ruin for ever"),
        ({"seed": -1}, "seed must be"),
        ({"premium": 0}, "premium must be above 0"),
        ({"capital": -1}, "capital must be at least 0"),
        ({"premium": 100, "expenses": 100}, "leave nothing of the premium"),
        ({"unit": 5}, "unit must be a label"),
        ({"start": "last year"}, "--from .* must be a year"),
        ({"end": "2021-13"}, "--to .* must be a year"),
        ({"start": 2020}, "needs claims with dates"),
        ({"drop_below": True}, "needs --truncated-at"),
        ({"inflation": 4}, "inflation must be below 1"),
        ({"exposure": {2020: 1}, "claims_per_year": None}, "needs claims with dates"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(rx.ArgumentError, match=message):
        study(**options)


def test_tables_convert_and_display(default):
    document = json.loads(json.dumps(default.to_dict(), allow_nan=False))
    assert rx.parse(document["chosen"]) == default.distribution
    assert rx.parse(document["model"]) == default.model(0.1)
    assert default.to_frame()["value"].tolist() == [c.value for c in default.capital.values()]
    assert default._repr_html_().count("<table>") == 4


def test_names_stay_text_in_csv_and_in_a_notebook(tmp_path):
    name = '=HYPERLINK("x")<script>'
    text = "\n".join([name, *map(str, AMOUNTS)])
    found = study(rx.read_claims(io.StringIO(text), name))
    found.to_csv(tmp_path / "new")

    def rows(table):
        content = (tmp_path / "new" / f"ruinx_{table}.csv").read_text("utf-8-sig")
        return list(csv.DictReader(io.StringIO(content)))

    assert rows("claims")[0]["column"] == "'" + name
    assert float(rows("fits")[0]["loglik"]) == found.fit.loglik < 0
    assert float(rows("capital")[0]["value"]) == found.capital[HEADLINE].value
    assert "<script>" not in found._repr_html_()


def test_printed_figures_keep_the_truth_within_their_printed_error():
    rng = np.random.default_rng(6)
    for value, share in 10 ** rng.uniform([-9, -12], [12, -0.5], (300, 2)):
        cell = rx.Estimate.numerical(value, value * share)
        shown, error = map(float, formats.with_error(cell).replace(",", "").split("±"))
        low, high = map(float, formats.interval(cell).replace(",", "").split("to"))
        assert max(low, shown - error) <= cell.lower <= cell.upper <= min(high, shown + error)
        assert value <= float(formats.round_capital(value).replace(",", "")) <= 1.01 * value


def test_censoring_caps_the_empirical_claims_too():
    amounts = np.random.default_rng(3).lognormal(7, 1, 400)
    options = {"family": "lognormal", "claims_per_year": 50, "loading": 0.1, "horizon": None}
    with held_warnings():
        censored = rx.analyze(amounts, censored_at=4000, **options)
        limited = rx.analyze(amounts, limit=4000, **options)
    key = 0.1, None, 0.005
    assert censored.empirical_capital[key].value == pytest.approx(
        limited.empirical_capital[key].value, rel=2e-4
    )


def test_pooling_very_many_claims_keeps_the_empirical_capital(monkeypatch):
    amounts = np.random.default_rng(3).lognormal(7, 1, 5000)
    exact = study(amounts, horizon=None).empirical_capital[0.25, None, 0.01]
    monkeypatch.setattr("ruinx.analysis.severity._MOST_EXACT", 0)
    pooled = study(amounts, horizon=None)
    assert len(pooled._results.severity.empirical_model(0.25).claims.atoms()[0]) < 3500
    assert pooled.empirical_capital[0.25, None, 0.01].value == pytest.approx(exact.value, 1e-4)


def test_the_separated_model_says_when_the_gaps_are_not_poisson():
    amounts = np.random.default_rng(3).lognormal(
        7, 1, 600
    )  # independent, so the gaps are geometric
    options = {"family": "lognormal", "claims_per_year": 20, "loading": 0.1, "horizon": 1}
    with held_warnings():
        study = rx.analyze(amounts, model="separated", alpha=0.05, rtol=1e-2, **options)
    assert any("variance of Poisson gaps" in text for text in study.warnings)


@pytest.mark.slow
def test_an_equally_good_fit_with_another_capital_is_pointed_out():
    options = {"truncated_at": 1, "loading": 0.1, "horizon": 1, "alpha": 0.005}
    with pytest.warns(rx.RuinxWarning) as given:
        rx.analyze(real_claims("danish_fire.csv"), family=["WangPH(Gamma)", "Burr"], **options)
    assert any("do not settle" in str(w.message) and "under Burr" in str(w.message) for w in given)
