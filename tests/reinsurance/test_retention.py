import math

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import ruinx as rx
from ruinx._generated.numpy import quota_share
from tests.support import reference_rows

pytestmark = pytest.mark.slow

MODEL = rx.CramerLundberg(rx.Exponential(1), loading=0.2)


@pytest.mark.parametrize(
    ("kind", "claims"), [(rx.QuotaShare, rx.Exponential(1)), (rx.ExcessOfLoss, rx.Gamma(2, 2))]
)
def test_the_curve_is_that_of_actuar(kind, claims):
    rows = [row for row in reference_rows("actuar_reinsurance") if row["treaty"] == kind.__name__]
    grid, values = np.array([(row["retention"], row["value"]) for row in rows], float).T
    model = rx.CramerLundberg(claims, loading=0.2)
    best = rx.optimal_retention(model, kind, loading=0.3, retentions=grid)
    np.testing.assert_allclose(best.curve[np.isin(best.retentions, grid)], values, 1e-6)
    assert best.adjustment_coefficient > values.max()


def test_the_largest_coefficient_is_the_derived_one():
    best = rx.optimal_retention(MODEL, rx.QuotaShare, loading=0.3)
    kept = quota_share.best_retention(0.2, 0.3)
    assert (best.status, best.retention) == ("interior", pytest.approx(kept, rel=1e-5))
    assert best.value == pytest.approx(quota_share.coefficient(kept, 0.2, 0.3), rel=1e-9)
    assert best.treaty.share == pytest.approx(1 - kept, rel=1e-4)


@pytest.mark.slow
def test_the_best_layer_has_the_classical_identity():
    """At the best retention M, R·M = log(1 + the reinsurer's loading), for any claims."""
    model = rx.CramerLundberg(rx.Pareto(3, 2), loading=0.2)
    best = rx.optimal_retention(model, rx.ExcessOfLoss, loading=0.3)
    assert best.value * best.retention == pytest.approx(math.log(1.3), rel=1e-4)
    assert best.gross == 0


def log_ruin(kept, u):
    premium = 1.3 * kept - 0.1
    return math.log(kept / premium) - (1 / kept - 1 / premium) * u


def test_the_least_ruin_and_the_least_capital():
    truth = minimize_scalar(log_ruin, bounds=(0.34, 1), args=(20,), options={"xatol": 1e-9})
    best = rx.optimal_retention(MODEL, rx.QuotaShare, loading=0.3, u=20)
    assert (best.retention, best.ruin.value) == pytest.approx(
        (truth.x, math.exp(truth.fun)), rel=1e-4
    )
    best = rx.optimal_retention(MODEL, rx.QuotaShare(0.5, loading=0.3), alpha=math.exp(truth.fun))
    assert (best.retention, best.capital.value) == pytest.approx((truth.x, 20), rel=1e-4)
    assert best.curve[0] == math.inf
    assert rx.minimum_capital(best.model, math.exp(truth.fun)) == best.capital


def test_it_says_when_the_best_is_no_cover_or_an_end():
    dear = rx.optimal_retention(MODEL, rx.QuotaShare, loading=1, alpha=0.01)
    assert (dear.status, dear.treaty, dear.model, dear.capital) == (
        "no cover",
        None,
        MODEL,
        dear.gross,
    )
    cheap = rx.optimal_retention(MODEL, rx.QuotaShare, loading=0.1, alpha=0.01)
    assert (cheap.status, round(cheap.retention, 2), cheap.capital) == ("end of range", 0, 0)
    narrow = rx.optimal_retention(MODEL, rx.QuotaShare, loading=0.3, retentions=[0.8, 0.9])
    assert (narrow.retention, "end of the range" in narrow.note) == (0.8, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "options"), [(rx.ExcessOfLoss, {"rtol": 1e-4}), (rx.StopLoss, {"seed": 1})]
)
def test_within_a_horizon_it_beats_its_neighbours(kind, options):
    model = rx.CramerLundberg(rx.Lognormal(0, 1), rate=20, loading=0.2)
    best = rx.optimal_retention(model, kind, loading=1.5, alpha=0.005, horizon=1, **options)
    assert best.capital < 0.9 * best.gross
    for factor in (0.8, 1.25) if best.status == "interior" else (1.25,):
        other = rx.reinsure(model, kind(factor * best.retention, loading=1.5))
        assert rx.minimum_capital(other, 0.005, 1, **options) > best.capital


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"loading": 0.3, "alpha": 0.1, "u": 1}, "not both"),
        ({"premium": 1}, "holds for one retention"),
        ({"loading": 0.3, "horizon": 1}, "takes no horizon="),
        ({"loading": 0.3, "retentions": [1]}, "two different values"),
        ({"loading": 0.3, "alpha": 0.1, "limt": 1}, "no option 'limt'"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(rx.ArgumentError, match=message):
        rx.optimal_retention(MODEL, rx.ExcessOfLoss, **options)
