import io

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import ruinx as rx

LAW = rx.Exponential(1)
# A sample that follows its law perfectly.
AMOUNTS = -np.log1p(-(np.arange(5000) + 0.5) / 5000)
MODEL = rx.CramerLundberg(LAW, loading=0.25)


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.parametrize("view", [rx.plot.pp, rx.plot.qq])
def test_a_perfect_fit_lies_on_the_diagonal(view, ax):
    assert view(AMOUNTS, LAW, ax=ax) is ax
    x, y = ax.lines[-1].get_data()
    assert x == pytest.approx(y)
    assert len(x) < 400


def test_the_density_is_on_the_scale_of_the_bars(ax):
    rx.plot.histogram(AMOUNTS, rx.fit(AMOUNTS, rx.Exponential), ax=ax)
    assert ax.lines[0].get_ydata().max() == pytest.approx(ax.patches[0].get_data()[0].max(), 0.02)


def test_the_tail_reaches_the_largest_claim(ax):
    x, y = rx.plot.tail(AMOUNTS, LAW, ax=ax).lines[0].get_data()
    assert x[-1] == AMOUNTS[-1]
    assert y == pytest.approx(np.exp(-x))


def test_ruin_and_capital_follow_the_classical_formula(ax):
    u, psi = rx.plot.ruin(MODEL, ax=ax).lines[0].get_data()
    assert psi == pytest.approx(0.8 * np.exp(-0.2 * u))
    x, y = rx.plot.capital(MODEL, [0.1, 0.5], 0.01, ax=ax).lines[1].get_data()
    assert y == pytest.approx((1 + x) / x * np.log(100 / (1 + x)), 1e-3)


def test_thinned_paths_keep_their_lowest_point(ax):
    rx.plot.surplus(MODEL, 3, 2000, paths=5, seed=1, ax=ax)
    losses = rx.simulate(MODEL, 2000, 5, seed=1).max_loss
    assert [line.get_ydata().min() for line in ax.lines[:5]] == pytest.approx(3 - losses)


def test_a_label_is_not_read_as_mathematics(ax):
    rx.plot.tail(AMOUNTS, {r"$\nonsense$": LAW}, ax=ax).figure.savefig(io.BytesIO())
    assert ax.get_legend().get_texts()[1].get_text() == r"$\nonsense$"


def test_axes_are_made_when_none_are_given():
    matplotlib.use("agg")
    from matplotlib import pyplot

    figure = rx.plot.pp(AMOUNTS, LAW).figure
    assert figure is pyplot.gcf()
    pyplot.close(figure)
