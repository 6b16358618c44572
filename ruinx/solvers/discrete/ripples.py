"""The ripples that ψ has if the claims lie on a lattice, or nearly so.

Polynomials of every order average over a ripple that is much shorter than their panel, so they
agree with each other and are all wrong. The claims' characteristic function shows such ripples:
it returns close to 1 at their frequencies.
"""

import math

import numpy as np
from scipy import fft

from ruinx.distributions.base import Distribution
from ruinx.solvers import laplace
from ruinx.solvers.discrete.periods import Periods
from ruinx.validation import Floats

_FREQUENCIES = 2**14
_BINS = 2**13  # for the continuous part
_RETURN = 0.7  # of the way from its least modulus back to 1
_MOST_RIPPLES = 256


class Ripples:
    """The wavelengths of the ripples, and the share of each that outlasts one period."""

    def __init__(self, periods: Periods) -> None:
        self.periods = periods
        spread = max(law.isf(0.01) - law.ppf(0.01) for law in periods.laws) or periods.typical
        line = laplace.Line(0.0, 64 * spread, _FREQUENCIES)
        parts = zip(periods.laws, periods.shares, strict=True)
        modulus = np.prod([_modulus(law, line) ** share for law, share in parts], 0)
        least = np.minimum.accumulate(modulus)[1:-1]
        middle = modulus[1:-1]
        peaks = (middle > modulus[:-2]) & (middle >= modulus[2:])
        peaks = 1 + np.flatnonzero(peaks & (middle - least > _RETURN * (1 - least) + 1e-9))
        peaks = peaks[:_MOST_RIPPLES]
        # A peak lies between the frequencies tried, and is higher by up to its own curvature.
        heights = (
            modulus[peaks] + (2 * modulus[peaks] - modulus[peaks - 1] - modulus[peaks + 1]) / 8
        )
        self.lengths, self.lasting = line.period / peaks, np.minimum(heights, 1)
        if periods.lattice:
            self.lengths = np.append(self.lengths, periods.lattice[1])
            self.lasting = np.append(self.lasting, 1)

    @property
    def widest(self) -> float:
        """The widest panel that follows all the ripples, or 0 if there are none or no panel can."""
        return 1.5 * self.lengths.min() if len(self.lengths) and not self.periods.atomic else 0.0

    def shift(self, u: Floats, widest: Floats) -> Floats:
        """Return the change of capital that outweighs the ripples which such panels miss."""
        periods = self.periods
        largest = max(law.isf(1e-6) for law in periods.laws) - periods.premium
        fewest = u / largest if largest > 0 else np.zeros(len(u))
        missed = periods.atomic | (self.lengths < widest[:, None] / 2)
        return (missed * self.lengths / 2 * self.lasting ** fewest[:, None]).max(1, initial=0)


def _modulus(law: Distribution, line: laplace.Line) -> Floats:
    """Return the modulus of the characteristic function, with the continuous part in bins."""
    points, masses = law.atoms()
    total = line.transform(points, masses) if len(points) else np.zeros(line.count, complex)
    # Bins for an eighth of the period hold all but a heavy tail, which adds nothing to a peak.
    size = 4 * _FREQUENCIES
    step = line.period / size
    first = math.floor(law.ppf(0.01) / step) - _BINS // 8
    edges = step * (first + np.arange(_BINS + 1) - 0.5)
    smooth = (
        law.cdf(edges) - np.append(0, np.cumsum(masses))[np.searchsorted(points, edges, "right")]
    )
    binned = np.zeros(size)
    binned[(first % size + np.arange(_BINS)) % size] = np.diff(smooth)
    return np.abs(total + fft.rfft(binned)[: line.count])
