"""Laplace inversion by the Fourier-series method [Abate1995]_, with a spectral filter.

The Bromwich integral on Re s = a is summed by the trapezoidal rule, at sₖ = a + 2πik/T:

    f(x) ≈ (2 exp(ax)/T) Σ′ σ(k/n) Re[f*(sₖ) exp(2πikx/T)],  k = 0, ..., n − 1.

With a smooth filter σ, the error falls faster than any power of n wherever f is smooth, whatever
f does elsewhere [Gottlieb1997]_. The differences between four cut-offs estimate it.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.special import erfc

from ruinx.validation import Floats

Complexes = NDArray[np.complexfloating]

ALIASING = 42.0  # aliases are kept to exp(−42) of a bound on f, below its rounding error
DECAYED = 40.0  # exp(−sx) is below rounding error once sx is this large
LARGEST_EXPONENT = 700.0  # exp overflows soon after
# The first gives the answer, the others its error. Three, as one difference can vanish by chance.
CUT_OFFS = np.array([1.0, 0.81, 0.64, 0.5])
_SAFETY = 2.0  # the largest difference may still understate the error
_TAYLOR_TERMS = 20  # (π/2)²⁰/20! is below rounding error
_FEW_POINTS = 500  # up to which a matrix product is faster than the FFTs
_ENTRIES_AT_ONCE = 2**20  # bounds the temporary arrays


@dataclass(frozen=True)
class Line:
    """The points abscissa + 2πik/period for k = 0, 1, ..., count − 1.

    Inversion adds to f(x) its aliases f(x + j·period)·exp(−j·period·abscissa).
    """

    abscissa: float
    period: float
    count: int

    @property
    def frequency(self) -> float:
        """The imaginary part at which the line ends."""
        return 2 * math.pi * self.count / self.period

    @cached_property
    def points(self) -> Complexes:
        """The points in the upper half plane; real functions need no others."""
        return self.abscissa + 2j * math.pi / self.period * np.arange(self.count)

    @cached_property
    def filters(self) -> Floats:
        """One row of weights for each of `CUT_OFFS`."""
        return erfc_filter(np.arange(self.count) / (self.count * CUT_OFFS[:, None]))

    def doubled(self, times: int) -> Self:
        """Return the line made longer by a power of two."""
        return replace(self, count=self.count << times)

    def transform(self, x: Floats, weights: Floats) -> Complexes:
        """Return Σ weight·exp(−sx) at every point s, for x in increasing order.

        It is a nonuniform FFT, by Taylor series about the points of a grid [Anderson1996]_.
        """
        size = fft.next_fast_len(2 * self.count, real=True)
        scaled = x * (size / self.period)
        nearest = np.rint(scaled)
        offset = scaled - nearest
        starts = np.flatnonzero(np.diff(nearest, prepend=-math.inf))
        cells = (nearest[starts] % size).astype(int)
        term = weights * np.exp(-self.abscissa * x)
        step = -2j * math.pi / size * np.arange(self.count)
        total, factor = np.zeros(self.count, complex), np.ones(self.count, complex)
        together = min(max(_ENTRIES_AT_ONCE // 16 // size, 1), _TAYLOR_TERMS)
        for first in range(1, _TAYLOR_TERMS + 1, together):
            orders = range(first, min(first + together, _TAYLOR_TERMS + 1))
            grids = np.empty((len(orders), size))
            for grid in grids:
                grid[:] = np.bincount(cells, np.add.reduceat(term, starts), size)
                term *= offset
            for order, spectrum in zip(orders, fft.rfft(grids), strict=True):
                total += factor * spectrum[: self.count]
                factor *= step * (1 / order)
        return total

    def transform_logs(self, x: Floats, logs: Floats) -> Complexes:
        """Return `transform` of the weights exp(`logs`), where exp(−sx) alone might overflow."""
        weights = np.exp(logs - self.abscissa * x)
        if len(x) > _FEW_POINTS:
            return replace(self, abscissa=0.0).transform(x, weights)
        width = math.isqrt(self.count - 1) + 1
        angles = -2j * math.pi / self.period * np.outer(np.arange(width), x)
        return (np.exp(width * angles) * weights @ np.exp(angles).T).ravel()[: self.count]

    def tabulate(self, values: Complexes, size: int) -> Floats:
        """Return `invert` times exp(−abscissa·x), by FFT at `size` equally spaced x in a period."""
        return fft.irfft(values, size) * (size / self.period)

    def invert(self, values: Complexes, x: Floats, log_scale: Any = 0.0) -> Floats:
        """Return the function at `x`, from its filtered transform along the last axis.

        It is multiplied by exp(`log_scale`), which alone might leave the range of floats.
        """
        # exp(ikθ) with k = width·i + j splits into two short tables and a matrix product.
        width = math.isqrt(self.count - 1) + 1
        padded = np.zeros((*values.shape[:-1], width * width), complex)
        padded[..., : self.count] = values
        padded[..., 0] /= 2
        rows = padded.reshape(-1, width)
        parts = []
        for some in np.array_split(x, 1 + len(x) * len(rows) // _ENTRIES_AT_ONCE):
            angles = 2j * math.pi / self.period * np.outer(np.arange(width), some)
            inner = (rows @ np.exp(angles)).reshape(*values.shape[:-1], width, len(some))
            parts.append((inner * np.exp(width * angles)).real.sum(-2))
        return np.concatenate(parts, -1) * (2 / self.period) * self._growth(x, log_scale)

    def magnitude(self, sizes: Floats, x: Floats, log_scale: Any = 0.0) -> Floats:
        """Return what `invert` would give if no terms cancelled, which sets its rounding error."""
        total = sizes @ self.filters[0] * (2 / self.period)
        return np.asarray(total)[..., None] * self._growth(x, log_scale)

    def _growth(self, x: Floats, log_scale: Any) -> Floats:
        # A value that this cap changes has lost all its digits anyway, as its magnitude shows.
        return np.exp(np.minimum(self.abscissa * x + log_scale, 500))


def erfc_filter(share: Any) -> Floats:
    """Return a weight that falls from 1 at 0 to 0 at 1, flat to rounding error at both ends."""
    return erfc(5.7 * (2 * share - 1)) / 2


def truncation_error(values: Floats) -> Floats:
    """Return the error of ``values[0]``, given one row for each of `CUT_OFFS`."""
    return _SAFETY * np.abs(values[1:] - values[0]).max(0)
