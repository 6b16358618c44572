"""The number of renewals within a horizon t [Asmussen2010]_: P(N ≥ k) = P(W₁ + ... + Wₖ ≤ t).

Gamma waits have gamma sums. The sum of k other waits is a `Compound` of exactly k terms.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import gammainc, gammaincc, log1p, logsumexp

from ruinx import validation
from ruinx._generated.numpy.counts import binomial_logpmf
from ruinx.distributions.base import Distribution, require_distribution
from ruinx.distributions.compound import Compound
from ruinx.distributions.compound_series import gamma_form
from ruinx.distributions.counts import RARE, Binomial, Counts, Poisson
from ruinx.distributions.mixed_counts import log_mean_exp
from ruinx.distributions.tail import Tail
from ruinx.errors import ArgumentError, MethodError
from ruinx.validation import Floats, Number

_MOST_COUNTS = 20_000  # likely ones, each of which may cost an inversion; caps the time


def arrivals(waits: Distribution, horizon: Number) -> Counts:
    """Return the number of claims up to a horizon, if they come after these waits."""
    if (form := gamma_form(waits)) and form[0] == 1:
        return Poisson(float(form[1] * horizon))
    low, high = waits.support()
    if low == high <= horizon:
        return Binomial(math.floor(horizon / low * (1 + 1e-13)), 1)
    return RenewalCounts(waits, horizon)


class RenewalCounts(Counts):
    """The number of claims of a `SparreAndersen` model, as `total_claims` gives it.

    Parameters
    ----------
    waits
        The law of the time from one claim to the next.
    horizon
        The time within which they are counted.
    share
        The probability with which each is counted.

    Examples
    --------
    >>> round(RenewalCounts(rx.Gamma(2, 1), horizon=100).mean(), 9)
    49.75
    """

    waits: Distribution
    horizon: Number
    share: Number
    _most_listed = 2**13  # each mass is a sum over all counts before thinning

    def __init__(self, waits: Distribution, horizon: Number, share: Number = 1) -> None:
        self._store(
            waits=require_distribution("waits", waits),
            horizon=validation.positive("horizon", horizon),
            share=validation.number("share", share, above=0, at_most=1),
        )
        if not waits.sf(0.0) or not waits.cdf(float(horizon)):
            raise ArgumentError(f"waits must be able to end above 0 and by the horizon {horizon}")

    def _split(self, k: int) -> tuple[float, float]:
        """Return P(N ≥ k) and P(N < k), before thinning."""
        time = float(self.horizon)
        if not k:
            return 1.0, 0.0
        if form := gamma_form(self.waits):
            shape, z = float(k * form[0]), float(form[1]) * time
            return gammainc(shape, z), gammaincc(shape, z)
        total = Compound(Binomial(k, 1), self.waits)
        return total.cdf(time), total.sf(time)

    @cached_property
    def _all(self) -> tuple[Floats, Floats]:
        """The likely counts before thinning, and their probabilities."""
        start = int(self.horizon / self.waits.lev(float(self.horizon)))
        found = {}
        for k, direction in (start, -1), (start + 1, 1):
            while True:
                found[k] = self._split(k)
                if found[k][direction < 0] < RARE:
                    break
                if len(found) > _MOST_COUNTS:
                    raise MethodError(f"{self!r} has more than {_MOST_COUNTS:,} likely values")
                k += direction
        counts = sorted(found)
        above, below = np.transpose([found[k] for k in counts])
        masses = np.where(below[1:] < 0.5, np.diff(below), -np.diff(above))
        return np.array(counts[:-1], float)[masses > 0], masses[masses > 0] / masses.clip(0).sum()

    def support(self) -> tuple[float, float]:
        low = self.waits.support()[0]
        return 0.0, math.floor(self.horizon / low * (1 + 1e-13)) if low else math.inf

    def _log_pgf(self, w: Any) -> Any:
        logs = log1p(float(self.share) * w)
        return log_mean_exp(np.where(logs.real > -1e3, logs, -1e3), *self._all)

    def _logpmf(self, k: Floats) -> Floats:
        counts, masses = self._all
        logs = [
            logsumexp(
                binomial_logpmf(j, counts[counts >= j], float(self.share)), b=masses[counts >= j]
            )
            if j <= counts[-1]
            else -math.inf
            for j in k
        ]
        return np.array(logs)

    def _factorial_moments(self, order: int) -> list[float]:
        counts, masses = self._all
        factors = (counts - np.arange(order)[:, None]).clip(0) * float(self.share)
        return (np.cumprod(factors, 0) @ masses).tolist()

    def _var(self) -> float:
        (counts, masses), share = self._all, float(self.share)
        return float((share * counts - self.mean()) ** 2 @ masses) + self.mean() * (1 - share)

    def _thinned(self, share: float) -> Counts:
        thinned = RenewalCounts(self.waits, self.horizon, share * float(self.share))
        vars(thinned)["_all"] = self._all
        return thinned

    def _cumulant(self, w: Any) -> Any:
        return np.where(w < math.inf, self._log_pgf(np.clip(w, -1, 1e290)), math.inf)

    def _tail(self) -> Tail:
        # Only waits of 0 make the tail geometric.
        at_once = self.waits.cdf(0.0)
        return Tail(rate=math.log1p((1 / at_once - 1) / self.share) if at_once else math.inf)
