"""The exact formulas for phase-type claims and waits."""

import numpy as np
import pytest

import ruinx as rx
from ruinx.precision import context
from tests.solvers.continuous import truths
from tests.solvers.continuous.test_cramer_lundberg import holds

ERLANG = rx.PhaseType([1, 0], [[-2, 2], [0, -2]])
SOME_ZEROS = rx.PhaseType([0.5, 0.2], [[-3, 1], [0.5, -1]])


@pytest.mark.parametrize("loading", [0.001, 0.2, 10])
def test_erlang_claims_as_a_matrix_match_their_formula(loading):
    u, y = np.array([0, 0.1, 30, 100 + 100 / loading]), [[1e-9], [0.5], [np.inf]]
    matrix, gamma = (rx.CramerLundberg(x, loading=loading) for x in (ERLANG, rx.Gamma(2, 2)))
    expected = rx.ruin_severity(gamma, u, y, digits=15).value.astype(float)
    assert rx.ruin_severity(matrix, u, y).value == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.mark.parametrize("loading", [0.001, 0.2, 10])
def test_erlang_waits_match_lundbergs_root(loading):
    u = np.array([0, 3, 30 / loading])
    found = rx.ruin_probability(rx.SparreAndersen(rx.Exponential(1), ERLANG, loading=loading), u)
    expected = truths.exponential_claims(truths.gamma(2).transform, loading, u)
    assert found.kind == "exact"
    assert found.value == pytest.approx(expected, rel=2e-11, abs=0)


def test_claims_and_waits_of_zero():
    model, u = rx.SparreAndersen(SOME_ZEROS, SOME_ZEROS, loading=0.3), [0, 2, 40]
    exact = rx.ruin_probability(model, u, method="closed_form")
    assert holds(rx.ruin_probability(model, u, method="numerical"), exact.value)


def test_forty_digits_match_the_gamma_formula():
    matrix = rx.Mixture([rx.Scaled(ERLANG, 0.3), rx.Lindley(0.7)], [0.1, 0.9])
    gammas = rx.Mixture([rx.Scaled(rx.Gamma(2, 2), 0.3), rx.Lindley(0.7)], [0.1, 0.9])
    found, expected = (
        rx.ruin_severity(
            rx.CramerLundberg(x, 0.1, premium=0.3), [[0], [900]], [0.1, np.inf], digits=40
        )
        for x in (matrix, gammas)
    )
    assert np.all(abs(found.value - expected.value) < 1e-40 * expected.value)


def test_forty_digits_with_erlang_waits():
    # Lundberg's equation (1 − R)(1 + R)² = 1 has the golden section for its root.
    mp = context(60)
    root = (mp.sqrt(5) - 1) / 2
    found = rx.ruin_probability(
        rx.SparreAndersen(rx.Exponential(1), ERLANG, loading=1), 7, digits=40
    )
    assert abs((1 - root) * mp.exp(-7 * root) / found.value - 1) < 1e-40


def test_other_waits_are_declined():
    model = rx.SparreAndersen(ERLANG, rx.Lognormal(0, 1), loading=0.3)
    with pytest.raises(rx.MethodError, match="waits are not of phase type"):
        rx.ruin_probability(model, 1, method="closed_form")
