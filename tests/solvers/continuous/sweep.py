"""Random cases with known answers. Each is drawn in mean claims, and then put in other units."""

import math
from typing import NamedTuple

import numpy as np

import ruinx as rx
from ruinx.errors import held_warnings
from tests.solvers.continuous import truths
from tests.solvers.continuous.truths import mp


class Case(NamedTuple):
    model: rx.Model
    u: np.ndarray
    truth: np.ndarray
    horizon: float | None = None
    deficit: float | None = None

    def solve(self, method, rtol):
        """Return the estimate, and whether it came with a warning."""
        with held_warnings() as held:
            if self.deficit:
                found = rx.ruin_severity(self.model, self.u, self.deficit, method=method, rtol=rtol)
            else:
                found = rx.ruin_probability(
                    self.model, self.u, self.horizon, method=method, rtol=rtol
                )
        return found, bool(held)

    def held_by(self, found):
        # The truth has its own rounding, and that of the change of units.
        slack = 1e-13 * self.truth * (1 - np.log(np.maximum(self.truth, 1e-300)))
        return (found.lower <= self.truth + slack) & (self.truth - slack <= found.upper)


def between(rng, low, high):
    """Return three digits of a number whose logarithm is uniform."""
    return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}")


def capitals(rng, top):
    drawn = [between(rng, 1e-3, top), between(rng, 1, top), between(rng, top / 30, top)]
    return np.array([0.0, *drawn] if rng.random() < 0.3 else drawn)


def units(rng):
    return between(rng, 1e-6, 1e12), between(rng, 1e-3, 1e5)


def integer_amounts(rng):
    return [int(rng.integers(1, 4)), *rng.integers(0, 9, rng.integers(4)).tolist()]


def smooth_for_ever(rng):
    loading, (money, rate) = between(rng, 1e-3, 10), units(rng)
    if rng.random() < 0.5:
        shape = between(rng, 0.02, 20)
        law, top = rx.Gamma(shape, shape), 150 * (1 + 1 / shape) * (1 + 1 / loading)
    else:
        shape = round(1 + between(rng, 0.1, 6), 3)
        law, top = rx.Pareto(shape, round(shape - 1, 3)), 1e6
    u = capitals(rng, min(top, 1e6))
    truth = rx.ruin_probability(rx.CramerLundberg(law, loading=loading), u, digits=15)
    model = rx.CramerLundberg(rx.Scaled(law, money), rate, loading=loading)
    return Case(model, money * u, np.array(truth.value, float))


def atoms_for_ever(rng):
    loading, (money, rate) = between(rng, 1e-3, 10), units(rng)
    amounts = integer_amounts(rng) if rng.random() < 0.6 else rng.uniform(0.7, 4, 3).tolist()
    u = np.append(capitals(rng, 12), amounts[0] * np.array([1, 2]))
    truth = [truths.atoms_for_ever(amounts, loading, x) for x in u]
    model = rx.CramerLundberg(rx.Empirical(money * np.array(amounts)), rate, loading=loading)
    return Case(model, money * u, np.array(truth))


def severity(rng):
    loading, (money, rate), y = between(rng, 1e-3, 10), units(rng), between(rng, 1e-3, 1e3)
    if rng.random() < 0.25:
        shape, u = 1 + between(rng, 0.1, 2), capitals(rng, 1e4)[-2:]
        law = truths.pareto(shape).law
        truth = [truths.pareto_severity(shape, loading, x, y) for x in u]
    else:
        law, u = rx.Gamma(int(rng.integers(1, 7)), 1), capitals(rng, 50 + 50 / loading)
        truth = rx.ruin_severity(rx.CramerLundberg(law, loading=loading), u, y, digits=15).value
    model = rx.CramerLundberg(rx.Scaled(law, money), rate, loading=loading)
    return Case(model, money * u, np.array(truth, float), deficit=money * y)


def premium_in_finite_time(rng):
    return rng.choice([1 + between(rng, 1e-3, 10), 1, between(rng, 0.3, 1)], p=[0.7, 0.1, 0.2])


def timed(rng, law, premium, u, horizon, truth):
    money, rate = units(rng)
    model = rx.CramerLundberg(rx.Scaled(law, money), rate, premium=premium * money * rate)
    return Case(model, money * u, np.array(truth, float), horizon / rate)


def exponential_within(rng):
    premium, horizon = premium_in_finite_time(rng), between(rng, 1, 1e5)
    u = capitals(rng, 40 + 8 * math.sqrt(horizon) + max(1 - premium, 0) * horizon)
    model = rx.CramerLundberg(rx.Exponential(1), premium=premium)
    truth = rx.ruin_probability(model, u, horizon, method="closed_form").value
    return timed(rng, model.claims, premium, u, horizon, truth)


def seal_within(rng):
    premium, horizon = premium_in_finite_time(rng), between(rng, 1, 300)
    sums = truths.GammaSums(between(rng, 0.1, 100))
    if rng.random() < 0.25:
        sums, premium = truths.LevySums(), premium * horizon
    u = capitals(rng, 30)[:2]
    truth = [truths.seal(sums, premium, x, horizon) for x in u]
    return timed(rng, sums.law(), premium, u, horizon, truth)


def integers_within(rng):
    amounts, horizon = integer_amounts(rng), between(rng, 1, 100)
    premium = premium_in_finite_time(rng) * np.mean(amounts)
    u = np.append(capitals(rng, 40)[1:], rng.integers(10))
    truth = [truths.integers_within(amounts, premium, x, horizon) for x in u]
    return timed(rng, rx.Empirical(amounts), premium, u, horizon, truth)


def renewal(rng):
    loading, (money, time) = between(rng, 1e-3, 10), units(rng)
    gamma, pareto = truths.gamma(between(rng, 0.2, 3)), truths.pareto(1 + between(rng, 0.3, 4))
    if rng.random() < 0.6:
        days = np.array(integer_amounts(rng))
        atoms = truths.Known(
            rx.Empirical(days / days.mean()),
            lambda s: (
                sum(mp.exp(-s * int(d) * len(days) / int(days.sum())) for d in days) / len(days)
            ),
        )
        waits = [gamma, pareto, atoms, truths.gamma(between(rng, 3, 300))][rng.integers(4)]
        claims, waits, transform = rx.Exponential(1), waits.law, waits.transform
        u = capitals(rng, 30 + 30 / loading)
        truth = truths.exponential_claims(transform, loading, u)
    else:
        known = [gamma, pareto][rng.integers(2)]
        claims, waits = known.law, rx.Gamma(2, 2)
        u = capitals(rng, 1e3 if known is pareto else 10 + 5 / loading)
        truth = [truths.erlang_waits(known, loading, x) for x in u]
    model = rx.SparreAndersen(rx.Scaled(claims, money), rx.Scaled(waits, time), loading=loading)
    return Case(model, money * u, np.array(truth))
