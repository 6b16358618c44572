"""Ruin curves for some horizons, each point from the method that serves it best."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ruinx.solvers.continuous.windows import NEGLIGIBLE
from ruinx.solvers.discrete import atoms
from ruinx.solvers.discrete.adaptive import Adaptive
from ruinx.solvers.discrete.bounds import Bounds, length
from ruinx.solvers.discrete.outline import Outline
from ruinx.solvers.discrete.periods import TIE, Periods
from ruinx.solvers.discrete.rounded import Rounded
from ruinx.solvers.discrete.tolerance import Tolerance
from ruinx.validation import Floats, Mask

_MOST_PERIODS = 4000  # times ages, for bounds to be worth trying beside the mesh
_BOUNDS_GAP = 1e-6  # relative, and about what they lose in a period


class Curves:
    """The curves, with all that has been solved for them so far.

    Its methods return a lower and an upper end by horizon and capital. Those that are not `wanted`
    may be far apart.
    """

    def __init__(self, periods: Periods, horizons: Floats, tolerance: Tolerance) -> None:
        self.periods, self.horizons, self.tolerance = periods, horizons, tolerance
        self.outline = Outline(periods)

    def numerical(self, u: Floats, wanted: Mask, tolerance: Tolerance) -> Floats:
        """Return the ends from error estimates."""
        periods, ends = self.periods, self._counted(u, wanted)
        for row in np.flatnonzero((wanted & (ends[1] > NEGLIGIBLE)).any(1)):
            gone = self.outline.capital(math.log(NEGLIGIBLE) - 10, self.horizons[row], u.max())
            if gone < u.max():
                ends[1, row] = np.where(u > gone, ends[1, row].clip(0, NEGLIGIBLE), ends[1, row])
        rounded = periods.atomic and not periods.interest and self.horizons[0] == math.inf
        if rounded and self._rounded.walks:
            _intersect(ends[:, 0], self._rounded(u))
        if (pending := wanted & tolerance.missed(*ends)).any():
            some = pending.any(0)
            _narrow(ends, np.s_[:, some], self._adaptive(u[some], pending[:, some], tolerance))
        # Atoms give ψ steps and ripples that no mesh follows, and that the bounds close in on.
        if (count := length(periods, self.horizons)) <= _MOST_PERIODS:
            pending &= tolerance.missed(*ends) & Tolerance(count * _BOUNDS_GAP).missed(*ends)
            if pending.any():
                _intersect(ends, self._bounds(u, pending))
        return ends

    def bounds(self, u: Floats, wanted: Mask, tolerance: Tolerance) -> Floats:
        """Return ends that hold mathematically."""
        ends = self._counted(u, wanted)
        if (pending := wanted & tolerance.missed(*ends)).any():
            _intersect(ends, self._bounds(u, pending))
        return ends

    def _counted(self, u: Floats, wanted: Mask) -> Floats:
        """Return the ends of what can be counted out exactly, and 0 and 1 elsewhere."""
        periods, horizons = self.periods, self.horizons
        ends = np.zeros((2, *wanted.shape))
        earned = periods.premium * np.nan_to_num(periods.annuity(horizons), posinf=1)
        tied = u + TIE * (u + earned[:, None])
        ends[1] = tied < periods.safe(horizons)[:, None]
        ends[0] = tied < periods.doomed(horizons)[:, None]
        if horizons[0] == 1:
            _narrow(ends, 0, periods.ruin_at_once(u))
        if periods.atomic and len(periods.laws) == 1:
            for horizon in self._outcomes.stairs:
                _narrow(ends, np.searchsorted(horizons, horizon), self._outcomes(u, horizon))
        pending = wanted & Tolerance(1e-9).missed(*ends)
        if periods.lattice and not periods.interest and pending.any() and horizons[0] < math.inf:
            rows, columns = pending.any(1), pending.any(0)
            found = atoms.on_lattice(self.outline, u[columns], horizons[rows])
            _narrow(ends, np.ix_(rows, columns), found)
        return ends

    @cached_property
    def _adaptive(self) -> Adaptive:
        return Adaptive(self.outline, self.horizons, self.tolerance)

    @cached_property
    def _outcomes(self) -> atoms.Outcomes:
        return atoms.Outcomes(self.periods, self.horizons)

    @cached_property
    def _rounded(self) -> Rounded:
        return Rounded(self.periods)

    @cached_property
    def _bounds(self) -> Bounds:
        return Bounds(self.outline, self.horizons, self.tolerance)


def _narrow(ends: Floats, where: Any, found: tuple[Floats, Floats] | None) -> None:
    """Take the values and errors found, wherever they are closer than the present ends."""
    if found:
        (value, error), (lower, upper) = found, ends
        better = 2 * error < upper[where] - lower[where]
        lower[where] = np.where(better, value - error, lower[where])
        upper[where] = np.where(better, value + error, upper[where])


def _intersect(ends: Floats, certain: tuple[Floats, Floats]) -> None:
    """Cut the ends down to bounds. If they lie wholly outside, the bounds replace them."""
    apart = (ends[0] > certain[1]) | (ends[1] < certain[0])
    ends[...] = np.where(apart, certain, ends.clip(*certain))
