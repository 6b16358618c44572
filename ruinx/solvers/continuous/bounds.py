"""Bounds on ruin for ever in the Cramér–Lundberg model, which hold mathematically.

Rounding the ladder heights down and up to a grid gives bounds whose gap is of the order of the
step. They are then sharpened to its square. The broken line that solves the renewal equation at
the grid points misses it in between by a residual r, whose curvature the claims' probability in
each cell bounds; and the line's error is the expectation of r(u − maximum loss).
"""

import math
from functools import partial

import numpy as np

from ruinx.estimate import Estimate
from ruinx.models import CramerLundberg
from ruinx.precision import EPSILON
from ruinx.settings import Settings
from ruinx.solvers.continuous import mesh, series, ultimate, windows
from ruinx.solvers.continuous.windows import Trial
from ruinx.validation import Floats

MOST_CELLS = 2**19


def ruin(model: CramerLundberg, u: Floats, settings: Settings) -> Estimate:
    """Return ψ(u) with a lower and an upper bound."""
    value, error = np.full(len(u), 1 / (1 + model.loading)), np.zeros(len(u))
    inside = u > EPSILON * model.claims.mean() / 16
    (value[inside],), (error[inside],) = windows.cover(
        partial(_Grid, model), u[inside], ultimate.FOR_EVER, settings.rtol
    )
    # The last term keeps the upper bound above a probability that underflows.
    error += ultimate.error_from_mean(model, value) + 1e-300
    windows.warn_if_missed(value, error, settings.rtol)
    return Estimate(value, value - error, value + error, "bounds", "bounds")


class _Grid:
    """Equal cells from 0 to a capital."""

    def __init__(self, model: CramerLundberg, capital: float, _horizon: float) -> None:
        self.law, self.capital, self.cells = model.claims, capital, 2**11
        self.earned = model.premium / float(model.rate)
        self.slack = model.loading * self.law.mean()

    def refine(self, directions: Floats) -> bool:
        self.cells *= 4
        return self.cells <= MOST_CELLS

    def solve(self, u: Floats, horizons: Floats) -> Trial:
        x, step = np.linspace(0, self.capital, self.cells + 1, retstep=True)
        x = np.append(x, self.capital + step)
        beyond = mesh.stop_loss(self.law, float(x[-1]))
        odds = (mesh.layers(self.law, x, x[-1]) + beyond) / self.slack
        upper, above = series.renew(odds[:-1], odds[:-1], series.decay(odds[:-1]))
        lower, below = series.renew(odds[1:], odds[1:], series.decay(odds[1:]))
        upper, lower = (upper + above)[:-1], np.maximum(lower - below, 0)[:-1]

        means = (beyond - np.diff(mesh.layers(self.law, x, x[-1], times=2)) / step) / self.slack
        means = means.clip(odds[1:], np.maximum(odds[1:], odds[:-1]))
        forcing = (self.slack * odds[:-1] + self.law.mean() * means) / self.earned
        rate = series.decay(means)
        line, noise = series.renew(means, forcing, rate)
        gap = np.maximum(upper - line[1:], line[:-1] - lower)
        gap = np.abs(gap) + noise[:-1]
        # Where the first bounds dwarf the line, rounding error would swamp the sharper ones.
        hopeless = np.log(gap + 1e-300) + rate * np.arange(self.cells) > 30
        if (end := int(np.argmax(np.append(hopeless, True)))) > 1:
            gap[:end] = self._sharpen(x[: end + 1], line[: end + 1], gap[:end], rate)

        cell = np.minimum(u // step, self.cells - 1).astype(int)
        middle, floor = np.interp(u, x[:-1], line), 2 * np.maximum(noise[cell], noise[cell + 1])
        low = np.maximum(middle - gap[cell] - floor, lower[cell])
        high = np.minimum(middle + gap[cell] + floor, upper[cell])
        return Trial((high + low)[None] / 2, np.abs(high - low)[None, None] / 2, floor[None])

    def _sharpen(self, x: Floats, line: Floats, gap: Floats, rate: float) -> Floats:
        """Return a closer bound than `gap` on the broken line's error in each cell."""
        step, survival = x[1], self.law.sf(x)
        masses, drops = -np.diff(survival), -np.diff(line)

        def convolve(first: Floats, second: Floats) -> tuple[Floats, Floats]:
            """Return the convolution and its rounding error."""
            factors = [series.tilt(factor, rate) for factor in (first, second)]
            noise = 8 * EPSILON * math.prod(float(np.linalg.norm(f)) for f in factors)
            untilt = np.exp(-rate * np.arange(len(first)))
            return series.convolve(*factors)[: len(first)] * untilt, noise * untilt

        def at_most(first: Floats, second: Floats) -> Floats:
            return np.add(*convolve(first, second))

        # A point of cell j less a claim in cell i lies in cell j − i or in the one before it.
        change = np.diff(drops, prepend=0)
        centre, noise = convolve(masses, drops - change / 2)
        bend = np.abs(centre - survival[0] * drops) + noise + at_most(masses, np.abs(change) / 2)
        residual = step / 8 * bend / self.slack + step / 4 * masses / self.earned
        widest = np.maximum(residual, np.append(0, residual[:-1]))
        # The maximum's law is the line's, but for the error itself: sum that part by parts.
        known = self.slack / self.earned * residual + at_most(widest, drops)
        variation = np.abs(np.diff(widest, prepend=0))
        for _ in range(3):
            gap = np.minimum(gap, known + at_most(variation, gap))
        return gap
