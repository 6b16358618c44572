import numpy as np
import pytest
from scipy import stats

import ruinx as rx
from ruinx.analysis.papers.printed import cells


def test_curve_is_least_squares_on_the_logarithm():
    x = np.arange(20) * 5e4
    y = np.exp(-4e-6 * x + np.random.default_rng(1).normal(0, 0.2, 20))
    curve, line = rx.ExponentialCurve.fit(x, y), stats.linregress(x, np.log(y))
    expected = np.exp(line.intercept), line.slope, line.rvalue**2
    assert (curve.gamma, curve.delta, curve.r_squared) == pytest.approx(expected, rel=1e-10)


def test_zero_probabilities_are_left_out_and_counted():
    with pytest.warns(rx.DataWarning, match="2 of 5 values are 0"):
        curve = rx.ExponentialCurve.fit(range(5), [0.8, 0.4, 0.2, 0, 0])
    assert (curve.dropped, curve(3)) == (2, pytest.approx(0.1))
    with pytest.raises(rx.MethodError, match="two different points"):
        rx.ExponentialCurve.fit(range(3), [0.8, 0, 0])


def test_regression_capital_is_exact_for_an_exponential_curve():
    model = rx.CramerLundberg(rx.Exponential(1), loading=0.25)
    found = rx.minimum_capital(model, [0.9, 0.01], method="regression")
    assert found.kind == "approximation"
    assert found.value == pytest.approx([0, 5 * np.log(80)])
    figures = [found.details[name] for name in ("gamma", "delta", "r_squared")]
    assert figures == pytest.approx([0.8, -0.2, 1])


def test_regression_on_a_simulation_survives_its_zeros():
    model = rx.DiscreteTime(rx.Exponential(1), loading=0.2)
    options = {"source": "simulation", "paths": 2000, "seed": 1, "capitals": np.arange(40)}
    with pytest.warns(rx.DataWarning):
        found = rx.minimum_capital(model, 0.05, 30, method="regression", **options)
    assert found.details["dropped"] > 10
    assert found.details["delta"] < 0 < float(found)


def test_klongdee_curves_follow_from_the_printed_capitals():
    figures = [float(cell.printed) for cell in cells("klongdee") if cell.table == "Table 5"]
    table = np.reshape(figures, (10, 4))
    whole = rx.ExponentialCurve.fit(table[:, 0], table[:, 1])
    separated = rx.ExponentialCurve.fit(table[:, 2], table[:, 3])
    assert whole.gamma == pytest.approx(11_928_139.67, rel=1e-5)
    assert whole.crossing(separated)[0] == pytest.approx(160_046, abs=1)
