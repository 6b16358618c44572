import pickle
from fractions import Fraction

import numpy as np
import pytest

import ruinx as rx

CLAIMS = rx.Gamma(2, 0.5)
MODELS = [
    rx.CramerLundberg(CLAIMS, rate=200, loading=0.1),
    rx.CramerLundberg(CLAIMS, premium=Fraction(9, 2)),
    rx.SparreAndersen(CLAIMS, rx.Weibull(2, 1), loading=0.2),
    rx.DiscreteTime(CLAIMS, interest=0.01, premium=3),
    rx.SeparatedClaims(CLAIMS, rx.Pareto(3, 50), 3.4, loading=0.3),
    rx.UncertainRate(CLAIMS, loading=0.25),
    rx.UncertainLoading(CLAIMS, rx.Beta(1, 3)),
    rx.UncertainRateAndLoading(3, 2, 1.5, 2),
]


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_is_an_immutable_value(model):
    for copy in (rx.parse(repr(model)), pickle.loads(pickle.dumps(model))):
        assert copy == model
        assert hash(copy) == hash(model)
    assert MODELS.count(model) == 1
    with pytest.raises(AttributeError, match="immutable"):
        model.loading = 1


def test_loading_and_premium_give_each_other():
    assert MODELS[0].premium == pytest.approx(1.1 * 200 * 4)
    assert MODELS[1].loading == pytest.approx(0.125)
    assert MODELS[3].with_loading(0.5) == rx.DiscreteTime(CLAIMS, interest=0.01, loading=0.5)


def test_share_of_large_days_is_that_of_the_stated_process():
    gaps = np.random.default_rng(1).poisson(1.5, 400_000)
    share = len(np.unique(np.cumsum(gaps))) / gaps.sum()
    positive = gaps[gaps > 0]
    error = share * positive.std() / positive.mean() / np.sqrt(len(positive))
    model = rx.SeparatedClaims(CLAIMS, CLAIMS, 1.5, loading=0)
    assert abs(model.large_share - share) < 4 * error


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: rx.CramerLundberg(CLAIMS), "exactly one of loading= and premium="),
        (lambda: rx.DiscreteTime(CLAIMS, loading=0.1, premium=5), "exactly one"),
        (lambda: rx.CramerLundberg(rx.Pareto(1, 1), loading=0.1), "premium=.*Limited"),
        (lambda: rx.CramerLundberg(rx.Pareto(1, 1), premium=3).loading, "infinite mean"),
        (lambda: rx.CramerLundberg(CLAIMS, loading=np.nan), "loading must be a number, not NaN"),
        (lambda: rx.CramerLundberg(CLAIMS, loading="0.1"), "loading must be a real number"),
        (lambda: rx.CramerLundberg(CLAIMS, loading=-1), "loading must be above -1"),
        (lambda: rx.CramerLundberg(rx.Gamma, loading=0.1), "give Gamma its parameters"),
        (lambda: rx.CramerLundberg([1, 2], loading=0.1), "use Empirical"),
        (lambda: rx.DiscreteTime(CLAIMS, interest=-0.1, loading=0.1), "interest must be at least"),
        (lambda: rx.SparreAndersen(CLAIMS, rx.Pareto(1, 1), premium=1), "waits must have a finite"),
        (lambda: rx.UncertainLoading(CLAIMS, CLAIMS), "prior must lie below 1"),
        (lambda: rx.UncertainRateAndLoading(1, 1, 1, 1), "alpha must be above gamma"),
    ],
)
def test_bad_arguments_are_named(build, message):
    with pytest.raises(ValueError, match=message) as caught:
        build()
    assert isinstance(caught.value, rx.RuinxError)
