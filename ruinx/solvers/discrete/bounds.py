"""Bounds on ruin within a horizon that hold mathematically: broken lines above and below ψ.

One period turns a broken line into a curve whose second derivative is the line's kinks spread by
the claims. That bounds how far the curve strays from its own broken line, and the nodes move out
by as much. The gap is so of the order of the step's square for each period, where rounding the
claims up and down would lose a whole step.
"""

import math
from typing import Any

import numpy as np
from scipy import fft

from ruinx.errors import MethodError
from ruinx.precision import EPSILON
from ruinx.solvers.discrete.moments import Tails, tails
from ruinx.solvers.discrete.outline import Outline
from ruinx.solvers.discrete.periods import TIE, Periods
from ruinx.solvers.discrete.tolerance import Tolerance
from ruinx.validation import Floats, Mask

MOST_CELLS = 2**18
MOST_WORK = 2**23  # cells times periods times ages, for one grid
LONGEST = 2**15  # periods times ages
_MOST_GRIDS = 4
_SIDES = np.array([[-1.0], [1.0]])  # the lower line, then the upper


def length(periods: Periods, horizons: Floats) -> float:
    """Return the periods times the ages that the lines must go through."""
    return _counts(periods, horizons)[-1] * len(periods.hazards)


def _counts(periods: Periods, horizons: Floats) -> Floats:
    """Return the horizons, with for ever ending once interest has made all later claims small."""
    ends = periods.safe(math.inf) < math.inf
    faded = np.ceil(16 / math.log1p(periods.interest)) if ends else math.inf
    return np.where(horizons < math.inf, horizons, faded)


class Bounds:
    """The grids for some horizons, kept from one question to the next."""

    def __init__(self, outline: Outline, horizons: Floats, tolerance: Tolerance) -> None:
        if length(outline.periods, horizons) > LONGEST:
            raise MethodError(f"they go period by period, and serve at most {LONGEST} periods")
        self.outline, self.horizons, self.tolerance = outline, horizons, tolerance
        self.rtol, self.least = tolerance.rtol, tolerance.least
        self.grids: list[_Grid] = []

    def __call__(self, u: Floats, wanted: Mask) -> tuple[Floats, Floats]:
        """Return the lower and upper bounds by horizon and capital."""
        lower, upper = np.zeros(wanted.shape), np.ones(wanted.shape)
        pending, index = wanted.copy(), 0
        while pending.any() and index < _MOST_GRIDS:
            if index == len(self.grids):
                row = np.flatnonzero(pending.any(1))[-1]
                self.grids.append(self._tuned(u[pending[row]].max(), self.horizons[: row + 1]))
            grid, index = self.grids[index], index + 1
            rows = slice(len(grid.lines))
            low, high = grid.at(u)
            lower[rows], upper[rows] = np.fmax(lower[rows], low), np.fmin(upper[rows], high)
            # A grid of its own is for a point that this one serves much worse than its aim.
            pending &= self.tolerance.missed(lower, upper)
            served = self._gap(lower[rows], upper[rows]) < min(8 * grid.gap, 0.5)
            served[-1] |= u == grid.asked
            pending[rows] &= ~served
        return lower, upper

    def _gap(self, lower: Floats, upper: Floats) -> Floats:
        return (upper - lower) / 2 / np.maximum(upper, self.least)

    def _tuned(self, asked: float, horizons: Floats) -> "_Grid":
        """Return a grid for one capital at the last horizon, as fine as is needed and allowed."""
        outline, periods, last = self.outline, self.outline.periods, horizons[-1]
        capital = outline.capital(math.log(self.least) - 3, last, asked)
        most = int(min(MOST_CELLS, MOST_WORK / length(periods, horizons)))
        level = outline.height(capital, last) + math.log(max(self.rtol / 100, 1e-7))
        reach = min(periods.highest(capital, last), 2048 * (capital + periods.typical))
        top = outline.capital(level, last, reach) if last < math.inf else periods.safe(last)
        if last < math.inf:
            # The upper line holds a surplus at the top, to be ruined from there again and again.
            level -= math.log1p(last * periods.premium / max(top, periods.premium))
            top = outline.capital(level, last, reach)
        growth = 1 + periods.interest
        top = 1.05 * growth * max(top, capital, periods.premium)
        tilt = min(outline(np.array([capital, top]), last)[1].min() / growth, 660 / top)
        if last == math.inf:
            tilt = min(tilt, 16 / top)  # the upper line starts level, and its noise is tilted too
        cells = min(most, 512)
        while True:
            grid = _Grid(periods, horizons, top, cells, tilt)
            grid.asked, grid.gap = asked, self._gap(*grid.at(np.array([capital])))[-1, 0]
            if grid.gap <= self.rtol / 2 or cells == most:
                return grid
            cells = int(min(most, cells * max(2, 2 * math.sqrt(grid.gap / self.rtol))))
            cells = most if cells > most / 4 else cells


class _Grid:
    """Both lines at each horizon. They are level beyond `top`, where the lower one is 0."""

    asked: float
    gap: float

    def __init__(
        self, periods: Periods, horizons: Floats, top: float, cells: int, tilt: float
    ) -> None:
        self.x = np.linspace(0, top, cells + 1)
        self.growth = 1 + periods.interest
        claims = [_Claim(tails(law, periods.premium), self.x, tilt) for law in periods.laws]
        state, lines = np.zeros((len(periods.hazards), 2, cells + 1)), []
        if horizons[-1] == math.inf:
            # Ruin may yet follow the last period, from any capital that is not safe.
            state[:, 1] = self.x < periods.safe(math.inf) + self.x[1]
        for more in np.diff(_counts(periods, horizons), prepend=0).astype(int):
            for _ in range(more):
                state = periods.advance(state, lambda i, rows: claims[i].before(rows))
                state[:, 0, -1] = np.minimum(state[:, 0, -1], 0)
                if periods.interest:
                    state = self._discounted(state)
            lines.append(state[0].copy())
        self.lines = np.array(lines)

    def at(self, u: Floats) -> Floats:
        """Return both bounds by horizon and capital."""
        return _between(self.lines, u / self.x[1]).swapaxes(0, 1)

    def _discounted(self, lines: Floats) -> Floats:
        """Return lines that bound u ↦ line(u·growth)."""
        nodes = np.arange(lines.shape[-1])
        cell, place = np.divmod(nodes / self.growth, 1)
        bulges = _kinks(-np.diff(lines, append=lines[..., -1:])) * (
            self.growth * place * (1 - place)
        )
        strays = np.zeros(lines.shape)
        starts = np.flatnonzero(np.diff(cell, prepend=-1))
        strays[..., : len(starts)] = np.add.reduceat(bulges, starts, -1)
        return _between(lines, nodes * self.growth) + _SIDES * _at_nodes(strays)


class _Claim:
    """One claim and one premium, on the grid. Tilting keeps a small ψ clear of the FFT's noise."""

    def __init__(self, tree: Tails, x: Floats, tilt: float) -> None:
        step, count = x[1], len(x)
        self.back = min(math.ceil(-tree.edges[0] / step), count)
        ahead = math.ceil(min(tree.edges[-1] / step + 1, count))
        losses = step * np.arange(-self.back, ahead + 1)
        mean, lean = tree.moments(losses[:-1], losses[1:], 2).T
        # A ramp is one cell wide, so its kernel lies one cell farther than that of a kink.
        kernels = np.array([np.append(0, mean), np.append(np.maximum(-lean, 0), 0)])
        kernels *= np.exp(tilt * losses)
        self.size = fft.next_fast_len(count + len(losses), real=True)
        self.spectra = fft.rfft(kernels, self.size)[:, None, None]
        self.norm = 16 * EPSILON * np.abs(kernels).sum(1).max()
        self.tilted, self.untilted = np.exp(tilt * x), np.exp(-tilt * x)
        self.at_once = _envelopes(tree, x)

    def before(self, lines: Floats) -> Floats:
        """Return lines that bound z ↦ E line(z − Y), where a line is 1 below 0."""
        drops = -np.diff(lines, append=lines[..., -1:])
        parts = np.array([drops, _kinks(drops)]) * self.tilted
        spread = fft.irfft(fft.rfft(parts, self.size) * self.spectra, self.size)
        moved, strays = spread[..., self.back : self.back + len(self.tilted)] * self.untilted
        noise = self.norm * np.abs(parts).max((0, -1))[..., None] * self.untilted
        noise += 4 * EPSILON * np.abs(lines)
        jump = np.maximum(1 - lines[..., :1], 0)
        return lines + moved + jump * self.at_once + _SIDES * (_at_nodes(strays) + noise)


def _envelopes(tree: Tails, x: Floats) -> Floats:
    """Return broken lines below and above z ↦ P(Y > z), knowing only that it falls."""
    tail, step = tree(x + TIE * (x + tree.premium)), x[1]
    strays = np.zeros((2, len(x)))
    # The claims are densest at first, and need the most points there.
    cells = np.flatnonzero(tail[:-1] > tail[1:])
    for some, count in zip(np.split(cells, [2**11]), (256, 8), strict=True):
        places = np.linspace(0, 1, count + 1)
        z = x[some, None] + step * places
        tie = TIE * (z + tree.premium)
        chord = tail[some, None] + (tail[some + 1] - tail[some])[:, None] * places
        found = tree(z + tie)
        strays[:, some] = (
            (chord[:, :-1] - found[:, 1:]).max(1),
            (found[:, :-1] - chord[:, 1:]).max(1),
        )
    return tail + _SIDES * _at_nodes(strays)


def _kinks(drops: Floats) -> Floats:
    """Return the kinks that could take a curve past each line: convex ones for the lower."""
    return np.maximum(_SIDES * np.diff(drops, prepend=0), 0)


def _at_nodes(by_cell: Floats) -> Floats:
    """Return the larger of the values in the cells on both sides of each node."""
    by_node = by_cell.copy()
    np.maximum(by_cell[..., 1:], by_cell[..., :-1], out=by_node[..., 1:])
    return by_node


def _between(lines: Floats, position: Any) -> Floats:
    position = np.minimum(position, lines.shape[-1] - 1)
    cell = np.minimum(position.astype(int), lines.shape[-1] - 2)
    place = position - cell
    return lines[..., cell] * (1 - place) + lines[..., cell + 1] * place
