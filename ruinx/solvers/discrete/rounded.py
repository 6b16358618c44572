"""Ruin for ever without interest, for claims with nothing but atoms.

The net losses are rounded down to one lattice and up to another, each chosen to move them least.
Spitzer's identity gives the largest loss of a walk on a lattice, and ψ lies between the two.
"""

import math

import numpy as np
from scipy import fft
from scipy.optimize import brentq

from ruinx.precision import EPSILON
from ruinx.solvers.discrete.periods import TIE, Periods
from ruinx.validation import Floats

MOST_POINTS = 2**21
_MOST_TRIALS = 2**22  # lattices times atoms
_CIRCLE = 64.0  # the length of the transform, in units of 1/R; aliases are exp(−32)
_TABLE = 16.0  # in the same units; beyond it ψ·exp(Ru) stays within the range of its last values


class Rounded:
    """Both walks, or none if rounding would change the drift by much."""

    def __init__(self, periods: Periods) -> None:
        points, masses = periods.laws[0].atoms()
        losses, self.premium = points - periods.premium, periods.premium
        self.losses, self.masses = losses, masses
        self.walks: list[_Walk] = []
        spread, drift = losses[-1] - losses[0], -float(losses @ masses)
        if drift <= 1e-9 * spread:
            return
        finest = (_CIRCLE / _adjustment(losses, masses) + 4 * spread) / MOST_POINTS
        # Claims on a lattice all move alike, so that one of them stands for the others.
        unit, tried, weights = spread, losses, masses
        if periods.lattice and periods.lattice[1] >= finest:
            unit, tried, weights = periods.lattice[1], losses[:1], np.ones(1)
        steps = unit / np.arange(1, int(min(unit / finest, _MOST_TRIALS / len(tried))) + 1)
        roundings = []
        for side in (-1, 1):
            moves = side * (self._whole(tried, steps[:, None], side) * steps[:, None] - tried)
            moves = np.maximum(moves @ weights, 4 * TIE * (spread + self.premium))
            if moves.min(initial=math.inf) > drift / 100:
                return
            step = float(steps[moves.argmin()])
            roundings.append((self._whole(losses, step, side).astype(int), step))
        self.walks = [_Walk(whole, masses, step) for whole, step in roundings]

    def __call__(self, u: Floats) -> tuple[Floats, Floats]:
        """Return the lower and upper ends of ψ."""
        # One true period first moves a capital off the lattices, to the side on which it belongs.
        ends = np.zeros((2, len(u)))
        for some in np.array_split(np.arange(len(u)), 1 + len(u) * len(self.losses) // MOST_POINTS):
            left = np.subtract.outer(u[some] + TIE * (u[some] + self.premium), self.losses)
            for side, walk in enumerate(self.walks):
                later = walk.ends(left.clip(0).ravel())[side].reshape(left.shape)
                ends[side, some] = np.where(left < 0, 1, later) @ self.masses
        return ends[0], ends[1]

    def _whole(self, losses: Floats, step: Floats | float, side: int) -> Floats:
        """Return the losses in whole steps, rounded toward a side unless they are whole."""
        tie = TIE * (np.abs(losses) + self.premium)
        return side * np.ceil((side * losses - tie) / step)


class _Walk:
    """The tail of the maximum of a walk in whole steps, times exp(R·steps), with its error."""

    def __init__(self, losses: Floats, masses: Floats, step: float) -> None:
        self.step, self.rate, self.rise = step, 0.0, int(losses[-1])
        if self.rise <= 0:
            return
        self.rate = _adjustment(losses, masses)
        span = np.arange(losses[0], self.rise)
        size = fft.next_fast_len(math.ceil(_CIRCLE / self.rate) + 4 * len(span), real=True)
        chances = np.bincount(losses - losses[0], masses)
        tails = np.where(span < 0, -np.cumsum(chances)[:-1], np.cumsum(chances[::-1])[-2::-1])

        # 1 − E z^loss over its zero at 1, on the circle midway between that zero and exp(R).
        half, quotient = self.rate / 2, np.zeros(size)
        quotient[span + 1] = -tails * np.exp(half * (span + 1))
        logs = -fft.irfft(np.log(fft.rfft(quotient)), size)[: size // 2]
        logs[0] = -logs[1:] @ np.exp(-half * np.arange(1, len(logs)))
        gaps = np.expm1(half - 2j * math.pi / size * np.arange(size // 2 + 1))
        spectrum = np.expm1(fft.rfft(logs, size)) / gaps

        count = math.ceil(_TABLE / self.rate) + self.rise
        untilt = np.exp(half * np.arange(count))
        value = fft.irfft(spectrum, size)[:count] * untilt
        # The quotient cancels the more, the closer the two zeros are.
        doubt = 64 * EPSILON * (4 + np.abs(tails).sum() / -tails.sum())
        error = (doubt + 4 * math.exp(-_CIRCLE / 2)) * (untilt + np.abs(value))
        self.table, self.doubt = np.array([value - error, value + error]), doubt

    def ends(self, u: Floats) -> Floats:
        """Return the lower and upper ends of ψ."""
        if not self.rate:
            return np.zeros((2, len(u)))
        steps, count = np.floor(u / self.step), self.table.shape[1]
        last = self.table[:, -self.rise :]
        beyond = np.array([[last[0].min()], [last[1].max()]])
        scaled = np.where(
            steps < count, self.table[:, steps.clip(0, count - 1).astype(int)], beyond
        )
        return scaled * np.exp(-self.rate * steps * (1 + self.doubt * np.array([[1], [-1]])))


def _adjustment(losses: Floats, masses: Floats) -> float:
    """Return the R > 0 with E exp(R·loss) = 1."""
    most = -math.log(masses[-1] / 2) / losses[-1]
    return brentq(
        lambda r: np.expm1(r * losses) @ masses / r, 1e-20 * most, most, xtol=1e-300, rtol=1e-15
    )
