"""The reference tables, and agreement with the simulator and with the other solvers."""

from collections import defaultdict
from decimal import Decimal

import numpy as np
import pytest

import ruinx as rx
from tests.support import real_claims, reference_rows

pytestmark = pytest.mark.slow

ROWS = defaultdict(list)
for row in [*reference_rows("independent"), *reference_rows("published")]:
    if row["model"].startswith(("DiscreteTime", "SeparatedClaims")):
        ROWS[row["model"]].append(row)


def columns(rows):
    """Return the capitals, the horizons, the values and a unit of their last digits."""
    u, horizons, values = (
        np.array([float(row[name]) for row in rows]) for name in ("at", "horizon", "value")
    )
    units = [10.0 ** Decimal(row["value"]).as_tuple().exponent for row in rows]
    return u, horizons, values, np.array(units)


def test_all_rows_are_found():
    assert sum(map(len, ROWS.values())) == 250


@pytest.mark.parametrize("text", ROWS)
def test_reference_rows(text):
    u, horizons, values, units = columns(ROWS[text])
    found = rx.ruin_probability(rx.parse(text), u, horizons, method="numerical")
    assert found.kind == "numerical"
    assert (np.abs(found.value - values) <= np.maximum(1e-6 * values, 2 * units)).all()


@pytest.mark.slow
def test_bounds_keep_the_relative_accuracy_of_the_smallest_row():
    text = "DiscreteTime(Exponential(rate=1), loading=0.2)"
    u, horizons, values, _ = columns(ROWS[text])
    found = rx.ruin_probability(rx.parse(text), u, horizons, method="bounds", rtol=0.01)
    assert found.kind == "bounds"
    assert values.min() < 2e-14
    assert ((found.lower <= values) & (values <= found.upper)).all()


KLONGDEE = rx.Weibull(1.7548, 0.55), rx.Shifted(rx.Weibull(0.8803, 1.01), 1.05)


@pytest.mark.parametrize(
    ("model", "horizon"),
    [
        (rx.DiscreteTime(rx.Pareto(1.5, 1), loading=0.1), 200),
        (rx.DiscreteTime(rx.Pareto(0.7, 1), 0.03, premium=20), 200),
        (rx.DiscreteTime(rx.Limited(rx.Lognormal(0, 1.5), 8), 0.002, loading=-0.05), 100),
        (rx.DiscreteTime(rx.Empirical([0, 1, 1, 2, 5]), premium=2), 100),
        (rx.SeparatedClaims(*KLONGDEE, 3.4187, 0.001, loading=0.1), 1),
        (rx.SeparatedClaims(*KLONGDEE, 3.4187, 0.001, loading=0.1), 365),
        (rx.SeparatedClaims(rx.Gamma(0.5, 1), rx.Pareto(2, 9), 12, loading=0.02), 700),
        (rx.SeparatedClaims(rx.Empirical([0, 1]), rx.Empirical([4, 9]), 0.8, premium=5), 50),
    ],
)
def test_agrees_with_simulation(model, horizon):
    u = [0, 1, 4, 10]
    solved = rx.ruin_probability(model, u, horizon, method="numerical", rtol=1e-4).value
    paths = 200_000
    run = rx.simulate(model, horizon=horizon, paths=paths, seed=5, workers=1)
    error = np.sqrt(solved * (1 - solved) / paths)
    assert (np.abs(run.ruin_probability(u).value - solved) <= 4.5 * error + 1 / paths).all()


@pytest.mark.parametrize("claims", [rx.Pareto(1.5, 1), rx.Weibull(0.5, 1), rx.Lognormal(0, 1)])
def test_for_ever_is_the_renewal_model_with_fixed_waits(claims):
    u = [0, 3, 40]
    own = rx.ruin_probability(rx.DiscreteTime(claims, loading=0.25), u)
    walk = rx.SparreAndersen(claims, rx.Empirical([1]), loading=0.25)
    assert own.value == pytest.approx(rx.ruin_probability(walk, u, rtol=1e-5).value, rel=1.2e-5)


@pytest.mark.parametrize(
    "claims",
    [
        rx.Pareto(0.8, 1),
        rx.Gamma(0.2, 0.2),
        rx.Beta(2, 0.4),
        rx.Limited(rx.Pareto(1.2, 1), 6),
        rx.Shifted(rx.Gamma(0.5, 1), 1.1),
        rx.Mixture([rx.Empirical([0, 2]), rx.Lognormal(0, 1)], [0.6, 0.4]),
    ],
)
@pytest.mark.parametrize("interest", [pytest.param(0, marks=pytest.mark.slow), 0.04])
@pytest.mark.slow
def test_mesh_and_bounds_agree(claims, interest):
    model, u = rx.DiscreteTime(claims, interest, premium=0.9), [0, 0.3, 5.2]
    solved = rx.ruin_probability(model, u, 8, rtol=1e-5)
    bounds = rx.ruin_probability(model, u, 8, method="bounds", rtol=1e-3)
    assert ((bounds.lower <= solved.upper) & (solved.lower <= bounds.upper)).all()


@pytest.mark.slow
def test_capital_for_real_claims_agrees_with_simulation():
    amounts = rx.read_claims(real_claims("us_auto.csv"), column="PAID").amounts
    model, paths = rx.DiscreteTime(rx.Empirical(amounts), 5e-5, loading=0.1), 400_000
    capital = rx.minimum_capital(model, 0.01, 365, rtol=1e-4)
    run = rx.simulate(model, horizon=365, paths=paths, seed=3, workers=1)
    assert run.ruin_probability(capital.value).value == pytest.approx(
        0.01, abs=4 * (0.01 / paths) ** 0.5
    )
