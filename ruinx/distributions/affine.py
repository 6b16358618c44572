"""What the laws of ``factor * X + offset`` share."""

import math
from abc import abstractmethod
from dataclasses import replace
from functools import cached_property

import numpy as np

from ruinx.distributions.base import Distribution, Tail
from ruinx.validation import Floats


class Affine(Distribution):
    """Another law, stretched and moved."""

    @abstractmethod
    def _map(self) -> tuple[Distribution, float, float]:
        """Return the law of X, the factor and the offset."""

    def support(self) -> tuple[float, float]:
        law, factor, offset = self._map()
        low, high = law.support()
        return factor * low + offset, factor * high + offset

    def atoms(self) -> tuple[Floats, Floats]:
        points, masses = self._map()[0].atoms()
        merged, index = np.unique(self._forward(points), return_inverse=True)
        return merged, np.bincount(index, masses).astype(float)

    def _breakpoints(self) -> Floats:
        return np.union1d(self._forward(self._map()[0]._breakpoints()), super()._breakpoints())

    def _forward(self, x: Floats) -> Floats:
        _, factor, offset = self._map()
        return factor * x + offset

    @cached_property
    def _steps(self) -> tuple[Floats, Floats, Floats]:
        points = self._map()[0].atoms()[0]
        before_next = np.append(np.nextafter(points, -np.inf), np.inf)
        return self._forward(points), np.append(0.0, points), before_next

    def _back(self, x: Floats) -> Floats:
        """Undo the map, without letting rounding carry a point across an atom."""
        _, factor, offset = self._map()
        moved, least, most = self._steps
        if not len(moved):
            return (x - offset) / factor
        passed = np.searchsorted(moved, x, side="right")
        return np.clip((x - offset) / factor, least[passed], most[passed])

    def _tail(self) -> Tail:
        law, factor, _ = self._map()
        tail = law._tail()
        root = tail.root / math.sqrt(factor) if tail.rate else tail.root
        return replace(tail, rate=tail.rate / factor, root=root)

    def _logpdf(self, x: Floats) -> Floats:
        law, factor, _ = self._map()
        return law.logpdf(self._back(x)) - np.log(factor)

    def _cdf(self, x: Floats) -> Floats:
        return self._map()[0].cdf(self._back(x))

    def _logcdf(self, x: Floats) -> Floats:
        return self._map()[0].logcdf(self._back(x))

    def _sf(self, x: Floats) -> Floats:
        return self._map()[0].sf(self._back(x))

    def _logsf(self, x: Floats) -> Floats:
        return self._map()[0].logsf(self._back(x))

    def _ppf(self, p: Floats) -> Floats:
        return self._forward(self._map()[0].ppf(p))

    def _isf(self, p: Floats) -> Floats:
        return self._forward(self._map()[0].isf(p))

    def _moment(self, k: float) -> float:
        law, factor, offset = self._map()
        if offset == 0 or (k == 1 and offset > 0):
            return float(np.power(factor, k) * law.moment(k) + offset)
        return super()._moment(k)

    def _var(self) -> float:
        law, factor, _ = self._map()
        return factor * factor * law.var()

    def _lev(self, d: Floats) -> Floats:
        law, _, offset = self._map()
        return self._forward(law.lev(self._back(d))) if offset >= 0 else super()._lev(d)

    def _stop_loss(self, d: Floats) -> Floats:
        law, factor, _ = self._map()
        return factor * law.stop_loss(self._back(d))

    def _mgf(self, t: Floats) -> Floats:
        law, factor, offset = self._map()
        if offset < 0:  # the two factors would overflow and underflow
            return super()._mgf(t)
        return np.exp(offset * t) * law.mgf(np.minimum(factor * t, law._tail().rate))
