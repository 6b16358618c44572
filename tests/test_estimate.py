import math
import pickle

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ruinx as rx
from ruinx import precision


@pytest.mark.parametrize(
    ("estimate", "text"),
    [
        (rx.Estimate.numerical(0.123456789, 2e-7), "0.1234568"),
        (rx.Estimate.numerical(0.5, 2e-4), "0.5000"),
        (rx.Estimate.numerical(1234567.89, 300), "1234600"),
        (rx.Estimate.numerical(1.53124e-14, 1e-17), "1.531e-14"),
        (rx.Estimate(0.0, 0.0, 3.7e-6, "simulation", "simulation"), "0"),
        (rx.Estimate.exact(1 / 3), "0.333333333333"),
        (rx.Estimate.exact(np.inf), "inf"),
        (rx.Estimate.approximation(1 / 3, "bowers"), "0.3333"),
        (rx.Estimate.numerical([0.25, 20.0], [1e-3, 1]), "[0.250, 20]"),
    ],
)
def test_prints_the_digits_it_supports(estimate, text):
    assert str(estimate) == f"{estimate}" == text


@given(st.floats(1e-200, 1e200), st.floats(1e-16, 5))
def test_printed_interval_holds_the_computed_one_and_the_printed_value(value, relative):
    estimate = rx.Estimate.numerical(value, value * relative)
    lower, shown, upper = (float(estimate._text(name)) for name in ("lower", "value", "upper"))
    assert lower <= shown <= upper
    if estimate.lower < estimate.upper:
        assert lower <= estimate.lower
        assert upper >= estimate.upper


def test_behaves_as_an_array():
    estimate = rx.Estimate.numerical([[1.0, 2.0], [3.0, 4.0]], 0.5)
    assert estimate.shape == np.asarray(estimate).shape == (2, 2)
    assert [float(row[1]) for row in estimate] == [2, 4]
    assert (estimate[1, 0].lower, estimate[1, 0].upper) == (2.5, 3.5)
    assert pickle.loads(pickle.dumps(estimate)) == estimate
    assert estimate.to_frame()["upper"].tolist() == [1.5, 2.5, 3.5, 4.5]
    with pytest.raises(TypeError, match="index it first"):
        float(estimate)


def test_keeps_all_digits_without_raising_the_global_precision():
    third = precision.export(precision.context(60).mpf(1) / 3)
    estimate = rx.Estimate.exact(third, digits=50)
    assert isinstance(estimate.value, mpmath.mpf)
    assert str(estimate) == "0." + "3" * 50
    assert f"{estimate:.30f}" == "0." + "3" * 30
    assert mpmath.mp.dps == 15


def test_html_escapes_its_caption():
    assert "<b>" not in rx.Estimate.exact([1.0], "<b>")._repr_html_()


@pytest.mark.parametrize("value", [0.25, np.array([0.25, 3.5])], ids=["number", "array"])
@pytest.mark.parametrize(
    "operation",
    [
        lambda x: (1 - x, x - 1, 2 * x + x * x, x / 3, 1 / x, x**2, 2**x, -x, +x, abs(x)),
        lambda x: (x // 2, 7 // x, x % 2, 7 % x, *divmod(x, 2), sum([x, x])),
        lambda x: (x < 0.25, x <= 0.25, x > 0.25, x >= 0.25, x == 0.25, x != 0.25, x < 2 * x),
        lambda x: (np.log(x), np.sum(x), np.maximum(x, 1), np.ones(2) - x, np.float64(2) * x),
        lambda x: (np.round(x, 1), np.isclose(x, 0.25), np.where(x > 1, x, 0), np.mean(x)),
    ],
)
def test_stands_for_its_value(value, operation):
    for found, expected in zip(
        operation(rx.Estimate.numerical(value, 0.01)), operation(value), strict=True
    ):
        assert not isinstance(found, rx.Estimate)
        np.testing.assert_array_equal(found, expected, strict=True)


def test_rounds_and_formats_as_its_value():
    one, two = rx.Estimate.numerical(1234.567, 1), rx.Estimate.numerical([0.125, 2.0], 1)
    assert (round(one), round(one, -2), int(one), math.ceil(one)) == (1235, 1200, 1234, 1235)
    assert (f"{one:,.1f}", f"{two:.0%}") == ("1,234.6", "[12%, 200%]")
    assert round(two, 1).tolist() == [0.1, 2]
    assert max(one, rx.Estimate.exact(3)) is one
    assert one != rx.Estimate.exact(1234.567)


def test_an_estimate_is_a_parameter_as_its_value():
    assert rx.Exponential(rx.Estimate.numerical(0.25, 1e-9)) == rx.Exponential(0.25)
