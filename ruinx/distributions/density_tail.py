"""The tail of a law on an endless support, when only its density can be trusted far out."""

import math
from functools import cached_property

import numpy as np
from scipy.special import logsumexp

from ruinx.distributions import panels
from ruinx.distributions.tail import BOUNDED, Tail
from ruinx.validation import Floats

_NODES, _WEIGHTS = np.polynomial.laguerre.laggauss(24)


class DensityTail:
    """What the log density says beyond the median; `whole` keeps to whole steps from `low`."""

    def __init__(
        self, log_density: panels.LogFunction, low: float, median: float, whole: bool = False
    ) -> None:
        self._log_density = log_density
        with np.errstate(all="ignore"):
            steps = np.exp(np.arange(0, 450, 0.125)) * (median - low or 1)
        x = np.unique(low + (np.floor(steps) if whole else steps))
        logs = log_density(x)
        sound = np.isfinite(logs)
        # The logarithm of a density that underflows loses its digits on the way.
        self._floor = -708.0 if logs[sound].min(initial=0) > -750 else -math.inf
        sound &= logs > self._floor + 18
        count = np.argmin(np.append(sound, False))
        self._x, self._logs = x[:count], logs[:count]

    @cached_property
    def tail(self) -> Tail:
        """The kind of tail, from the slope of the density over two far spans."""
        x, logs = self._x, self._logs
        if len(x) < 8:
            return BOUNDED  # gone within a factor of three of the median
        spans = np.array([len(x) // 2, 3 * len(x) // 4, len(x) - 1])
        near, far = -np.diff(logs[spans]) / np.diff(np.log(x[spans]))
        if abs(far - near) < 0.05 * far:
            return Tail(index=round(float(far) - 1, 8))
        near, far = -np.diff(logs[spans]) / np.diff(x[spans])
        if abs(far - near) < 0.02 * far:
            return Tail(rate=float(f"{far:.12g}"))
        return Tail(rate=math.inf if far > near else 0.0)

    def probe(self) -> Floats:
        """Return an amount, if there is one, at which 1 − cdf would be rounded to 0."""
        return self._x[(self._logs + np.log(self._x) < -40) & (self._logs > -600)][:1]

    def beyond(self, x: Floats) -> Floats:
        """Return the integral of the density from x up, for amounts past the median."""
        if not x.size:
            return x
        cuts, above = self._table
        result, far = np.empty(x.shape), x >= cuts[-1]
        following = np.searchsorted(cuts, x[~far], side="right")
        with np.errstate(all="ignore"):
            part = panels.integrate(self._log_density, x[~far], cuts[following])
            result[~far], result[far] = above[following] + part, np.exp(self.log_beyond(x[far]))
        return result

    def log_beyond(self, x: Floats) -> Floats:
        """Return its logarithm far out, where the density of log X is nearly exponential."""
        start = self._in_logs(np.log(x))
        result, alive = np.full(x.shape, -math.inf), np.isfinite(start)
        y = np.log(x[alive])
        decay = (self._in_logs(y - 1e-4) - start[alive]) / 1e-4
        logs = self._in_logs(y[:, None] + _NODES / decay[:, None]) + _NODES
        if alive.any():
            result[alive] = logsumexp(logs, b=_WEIGHTS, axis=1) - np.log(decay)
        return np.where(np.isfinite(result), result, -math.inf)

    def _in_logs(self, y: Floats) -> Floats:
        """Return the log density of log X. A power tail's goes on where its own is not sound."""
        logs = self._log_density(np.fmin(np.exp(y), np.finfo(float).max))
        if math.isinf(self.tail.index):
            return np.where(logs > self._floor, logs + y, -math.inf)
        last = math.log(self._x[-1])
        return np.where(y > last, self._logs[-1] + last - self.tail.index * (y - last), logs + y)

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """Amounts between which the density falls by a few powers of e, and the mass past each."""
        count = np.argmax(np.append(self._logs + np.log(self._x) < -760, True)) + 1
        x, logs = self._x[:count], self._logs[:count]
        counts = np.append(0, np.cumsum(np.ceil(np.abs(np.diff(logs)) / 3).clip(1, 2000)))
        cuts = np.interp(np.arange(counts[-1] + 1), counts, x)
        with np.errstate(all="ignore"):
            pieces = panels.integrate(self._log_density, cuts[:-1], cuts[1:])
            pieces = np.append(pieces, np.exp(self.log_beyond(cuts[-1:])))
        return cuts, np.cumsum(pieces[::-1])[::-1]
