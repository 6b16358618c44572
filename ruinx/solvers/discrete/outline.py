"""A rough picture of log ψ from above, which says where a mesh must be fine and where it may end.

It is the larger of two terms: Chernoff's bound for claims capped at the capital, and the chance
of one claim above the capital.
"""

import math

import numpy as np

from ruinx.solvers.continuous import mesh
from ruinx.solvers.discrete.moments import FARTHEST, tails
from ruinx.solvers.discrete.periods import Periods
from ruinx.validation import Floats

_RATIO = 2**0.25  # between neighbouring amounts, and between neighbouring tilts
_MOST_PIECES = 800


class Outline:
    """The picture for capitals up to `end`. `count` only names the tree of moments to share."""

    def __init__(self, periods: Periods, end: float, count: int) -> None:
        self.periods, self.end, self.count = periods, end, count
        least = min(periods.premium, periods.typical) / 256
        self.tilts = _ladder(0.01 / end, 64 / least)
        self.caps = _ladder(least, FARTHEST)
        with np.errstate(all="ignore"):
            self._cumulants = self._capped_cumulants(self.caps[self.caps < 2 * end])
            self._tail, self._tail_sum = self._tail_sums()

    def __call__(self, u: Floats, horizon: float) -> tuple[Floats, Floats]:
        """Return log ψ, and the rate at which it falls along the likeliest way to ruin."""
        interest = self.periods.interest
        z = u * (1 + interest)
        cumulants = self._cumulants[np.searchsorted(self.caps, z).clip(0, len(self._cumulants) - 1)]
        with np.errstate(all="ignore"):
            # Where the cumulant is below 0, ruin is likeliest at once.
            rising = np.maximum(cumulants, 0)
            later = np.where(rising > 0, (horizon - 1) * rising, 0)
            if interest:
                area = (np.cumsum(rising, 1) - np.minimum(rising, 1e300) / 2) * math.log(_RATIO)
                later = np.minimum(later, area / math.log1p(interest))
            exponents = cumulants + later - np.outer(z, self.tilts)
            below = np.searchsorted(self.caps, z + self.periods.premium, "right") - 1
            jump = np.log(np.fmin(horizon * self._tail, self._tail_sum))[below.clip(0)]
        best = exponents.argmin(1)
        chernoff = exponents[np.arange(len(u)), best]
        slopes = np.where(chernoff < 0, self.tilts[best] * (1 + interest), 0)
        return np.minimum(np.maximum(chernoff, jump), 0), slopes

    def capital(self, level: float, horizon: float) -> float:
        """Return a capital at which log ψ has fallen to a level, or `end` if it does not."""
        u = np.append(0, self.caps[self.caps < self.end])
        for _ in range(3):
            above = np.flatnonzero(self(u, horizon)[0] > level)
            if not len(above):
                return float(u[0])
            if above[-1] == len(u) - 1:
                return self.end
            u = np.linspace(u[above[-1]], u[above[-1] + 1], 9)
        return float(u[-1])

    def _capped_cumulants(self, caps: Floats) -> Floats:
        """Return log E exp(tilt·min(Y, cap)), with a row for each cap."""
        periods, gains = self.periods, np.zeros((len(caps), len(self.tilts)))
        for law, share in zip(periods.laws, periods.shares, strict=True):
            tree = tails(law, periods.premium, self.count)
            own = tree.edges[:: 1 + len(tree.edges) // _MOST_PIECES]
            edges = np.unique([*own, *-caps, 0, *caps, tree.edges[-1]])
            edges = edges[(edges >= tree.edges[0]) & (edges <= min(caps[-1], tree.edges[-1]))]
            mean, lean = tree.moments(edges[:-1], edges[1:])[:, :2].T
            widths = np.diff(edges)
            centres = edges[:-1] + widths * (1 + np.nan_to_num(lean / mean).clip(-1, 1)) / 2
            logs = np.log(np.abs(mean) * widths)[:, None] + np.log(self.tilts)
            terms = np.sign(mean)[:, None] * np.exp(logs + np.outer(centres, self.tilts))
            sums = np.cumsum(np.where(mean[:, None] == 0, 0, terms), 0)
            gains += share * sums[np.searchsorted(edges[1:-1], caps)]
        # Where the sum cancels, or its pieces are too wide, a larger value errs on the safe side.
        return np.log1p(np.maximum(gains, -0.9))

    def _tail_sums(self) -> tuple[Floats, Floats]:
        """Return S at the caps, and its sum along the mean path of a surplus that starts there."""
        periods, x = self.periods, self.caps
        parts = list(zip(periods.laws, periods.shares, strict=True))
        tail = sum(share * law.sf(x) for law, share in parts)
        slack = periods.premium - sum(share * law.mean() for law, share in parts)
        speed = max(slack, 0) + x * math.log1p(periods.interest)
        terms = np.where(tail > 0, tail / speed * x * (_RATIO - 1), 0)
        # Past the last cap the terms are taken to fall as they did before it.
        fall = min(terms[-1] / terms[-2], 1 - 1e-9) if 0 < terms[-1] < math.inf else 0
        terms[-1] /= 1 - fall
        return tail, tail + mesh.sums_beyond(terms)[:-1]


def covering(periods: Periods, level: float, horizon: float, most: float, count: int) -> Outline:
    """Return an outline that goes on until log ψ has fallen to a level, or up to `most`."""
    end, growth = min(4096 * periods.typical, most), 256.0
    while True:
        outline = Outline(periods, end, count)
        if end >= most or outline.capital(level, horizon) < end:
            return outline
        end, growth = min(end * growth, most), min(growth * growth, 1e60)


def _ladder(first: float, last: float) -> Floats:
    rungs = math.ceil((math.log(last) - math.log(first)) / math.log(_RATIO))
    return np.exp(math.log(first) + math.log(_RATIO) * np.arange(max(rungs, 1) + 1))
