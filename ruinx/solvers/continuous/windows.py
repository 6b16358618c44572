"""Covering capitals and horizons of any range with windows, each solved at its own scale."""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from ruinx.errors import AccuracyWarning, warn
from ruinx.estimate import Estimate
from ruinx.validation import Floats, Mask

NEGLIGIBLE = 1e-280  # a probability below it is given to this absolute error
SPAN = 4.0  # a window serves down to this fraction of its largest capital and horizon


class Trial(NamedTuple):
    """Values by horizon and capital, with the two parts of their error.

    `blur` has one more axis in front, for each direction that can be refined. No refinement
    lowers `floor`, the error of rounding and aliasing.
    """

    value: Floats
    blur: Floats
    floor: Floats


class Window(Protocol):
    """A solver tuned to one capital and one horizon, which also serves somewhat lower ones."""

    def solve(self, u: Floats, horizons: Floats) -> Trial:
        """Return the values at the present resolution."""

    def refine(self, directions: Floats) -> bool:
        """Double the resolution where `directions` is true, unless that passes the cap."""


def cover(
    window_at: Callable[[float, float], Window], u: Floats, horizons: Floats, rtol: float
) -> tuple[Floats, Floats]:
    """Return the values and their errors, one row a horizon."""
    value, error = np.zeros((2, len(horizons), len(u)))
    pending = np.ones(value.shape, bool)
    while pending.any():
        horizon = horizons[pending.any(1)].max()
        capital = u[pending[horizons == horizon].any(0)].max()
        rows = (horizons <= horizon) & (horizons >= horizon / SPAN)
        columns = (u <= capital) & (u >= capital / SPAN) & pending[rows].any(0)
        block = np.ix_(rows & pending[:, columns].any(1), columns)
        found, missed, done = _settle(
            window_at(float(capital), float(horizon)),
            u[columns],
            horizons[block[0].ravel()],
            pending[block],
            rtol,
        )
        value[block] = np.where(done, found, value[block])
        error[block] = np.where(done, missed, error[block])
        pending[block] &= ~done
    return value, error


def estimate(value: Floats, error: Floats, rtol: float) -> Estimate:
    """Wrap probabilities, with a warning if any of them misses the tolerance."""
    warn_if_missed(value, error, rtol)
    return Estimate.numerical(value, error)


def warn_if_missed(value: Floats, error: Floats, rtol: float) -> None:
    """Warn if any probability misses the tolerance."""
    missed = ~within(value, error, rtol)
    if missed.any():
        worst = np.max(error[missed] / np.maximum(np.abs(value[missed]), error[missed]))
        warn(
            f"the probability is known to {worst:.1g} of itself, not to rtol={rtol:g}, within the "
            "solver's memory cap and floating point; its interval is that much wider. "
            "A larger rtol accepts this",
            AccuracyWarning,
        )


def within(value: Floats, error: Floats, rtol: float) -> Mask:
    """Say which errors meet the tolerance."""
    return error <= rtol * np.abs(value) + NEGLIGIBLE


def nothing(bound: Floats, directions: int) -> Trial:
    """Return the trial of probabilities whose upper bound is already negligible."""
    return Trial(np.zeros(bound.shape), np.zeros((directions, *bound.shape)), bound + 1e-300)


def _settle(
    window: Window, u: Floats, horizons: Floats, wanted: Mask, rtol: float
) -> tuple[Floats, Floats, Mask]:
    """Refine a window for the points that no other would serve much better.

    Return the values, their errors, and which of them are final.
    """
    corner = np.argmax(horizons), np.argmax(u)
    near = wanted & np.outer(horizons >= horizons.max() / 2, u >= u.max() / 2)
    while True:
        value, blur, floor = window.solve(u, horizons)
        error = blur.sum(0) + floor
        attainable = floor[corner] / max(abs(value[corner]), floor[corner], NEGLIGIBLE)
        own = near & within(value, floor, max(rtol / 2, min(4 * attainable, 0.01)))
        own[corner] = True
        good = within(value, error, rtol)
        coarse = own & ~good & (error > 2 * floor)
        if not coarse.any() or not window.refine((blur >= blur.max(0) / 3)[:, coarse].any(1)):
            return value, np.where(np.isnan(error), math.inf, error), wanted & (own | good)
