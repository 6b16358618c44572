"""Poisson counts at a random rate Λ [Ammeter1948]_, by Gauss quadrature over the rate.

If independent draws of the rate hold for the times tᵢ, then E (1 + w)ᴺ = Π E exp(w tᵢ Λ).
"""

import math
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import log1p, logsumexp

from ruinx import validation
from ruinx._generated.numpy.counts import poisson_logpmf
from ruinx.distributions import panels
from ruinx.distributions.base import Distribution, require_distribution
from ruinx.distributions.compound_series import gamma_form
from ruinx.distributions.counts import RARE, Counts, NegativeBinomial, Poisson
from ruinx.distributions.laplace.quadrature import smooth_panels
from ruinx.distributions.tail import Tail
from ruinx.errors import ArgumentError, MethodError
from ruinx.validation import Floats, Number

_PANEL = 1.5  # its width in √(count), which is 3 standard deviations of a Poisson count
_MOST_NODES = 2**17  # caps the time
_ENTRIES_AT_ONCE = 2**20  # bounds the temporary arrays


def over(rate: Distribution, lengths: Iterable[Number]) -> Counts:
    """Return the number of claims in periods of these lengths, each at its own draw of the rate."""
    counts = MixedCounts(rate, lengths)
    if rate.support()[0] == rate.support()[1]:
        return Poisson(counts.mean())
    if len(set(counts.lengths)) == 1 and (form := gamma_form(rate)):
        return NegativeBinomial(counts.mean(), float(form[0]) * len(counts.lengths))
    return counts


def log_mean_exp(w: Any, points: Floats, weights: Floats) -> Any:
    """Return log Σ weight·exp(w·point) for real or complex w, and weights that add up to 1."""
    parts = []
    for some in np.array_split(np.ravel(w), 1 + np.size(w) * len(points) // _ENTRIES_AT_ONCE):
        exponents = np.outer(some, points)
        top = exponents.real.max(1)
        logs = top + np.log(np.exp(exponents - top[:, None]) @ weights)
        # Close to 1, the sum's distance from 1 is what counts.
        small = (np.abs(logs) < 0.01) & (top < 600)
        logs[small] = log1p(np.expm1(exponents[small]) @ weights)
        parts.append(logs)
    return np.concatenate(parts).reshape(np.shape(w))


class MixedCounts(Counts):
    """The number of claims of a `MixedPoisson` model, as `total_claims` gives it.

    Parameters
    ----------
    rate
        The law of the claim rate. Its mean must be finite.
    lengths
        The times for which its independent draws hold.

    Examples
    --------
    >>> round(MixedCounts(rx.Uniform(), lengths=[60, 60]).var(), 9)
    660.0
    """

    rate: Distribution
    lengths: tuple[Number, ...]
    _most_listed = 2**13  # their masses are convolved over the periods, at the square of this cost

    def __init__(self, rate: Distribution, lengths: Iterable[Number]) -> None:
        if not 0 < require_distribution("rate", rate).mean() < math.inf:
            raise ArgumentError(f"rate must have a finite mean above 0, not {rate.mean():g}")
        if not isinstance(lengths, Iterable) or not (times := list(lengths)):
            raise ArgumentError("lengths must be a list of one time or more")
        self._store(
            rate=rate, lengths=tuple(validation.positive("each of lengths", t) for t in times)
        )

    def __repr__(self) -> str:
        return f"MixedCounts({self.rate!r}, lengths={list(self.lengths)})"

    @cached_property
    def _periods(self) -> Counter[float]:
        return Counter(map(float, self.lengths))

    @cached_property
    def _rule(self) -> tuple[Floats, Floats]:
        """Rates and their weights, so close that the Poisson laws at neighbours overlap."""
        rate, (points, masses) = self.rate, self.rate.atoms()
        if masses.sum() < 1 - 1e-13:
            first, last = max(rate.ppf(RARE), smooth_panels(rate)[0]), rate.isf(RARE)
            if (count := math.sqrt(last * max(self._periods)) / _PANEL) > _MOST_NODES / 12:
                raise MethodError(f"the rate {rate!r} reaches too far: cap it with Limited")
            cuts = np.append(np.linspace(0, 1, int(count) + 2) ** 2 * last, smooth_panels(rate))
            cuts = np.unique(cuts.clip(first, last))
            nodes, log_weights = panels.rule(cuts)
            # An unbounded density may leave some probability below the first edge.
            rest = max(rate.cdf(first) - masses[points <= first].sum(), 0)
            points = np.concatenate([points, nodes, [first]])
            masses = np.concatenate([masses, np.exp(log_weights + rate.logpdf(nodes)), [rest]])
        return points[masses > 0], masses[masses > 0] / masses.sum()

    def _log_pgf(self, w: Any) -> Any:
        rates, weights = self._rule
        return sum(n * log_mean_exp(w, t * rates, weights) for t, n in self._periods.items())

    def _cumulant(self, w: Any) -> Any:
        # The rule's rates are bounded, so that this is finite where the true law's may not be.
        return np.where(w < math.inf, self._log_pgf(np.clip(w, -1, 1e290)), math.inf)

    def _logpmf(self, k: Floats) -> Floats:
        if len(self.lengths) == 1:
            return self._one_period(k, *self._periods)
        if (count := int(k.max(initial=0)) + 1) > 4 * self._most_listed:
            raise MethodError(f"the masses of {self!r} are out of reach at {count:,} claims")
        total = np.ones(1)
        for length, times in self._periods.items():
            power = np.exp(self._one_period(np.arange(count), length))
            for digit in reversed(f"{times:b}"):
                total = np.convolve(total, power)[:count] if digit == "1" else total
                power = np.convolve(power, power)[:count]
        return np.log(total[k.astype(int)])

    def _one_period(self, k: Any, length: float) -> Floats:
        rates, weights = self._rule
        blocks = np.array_split(k[:, None], 1 + len(k) * len(rates) // _ENTRIES_AT_ONCE)
        logs = (poisson_logpmf(block, length * rates) + np.log(weights) for block in blocks)
        return np.concatenate([logsumexp(part, 1) for part in logs])

    def _factorial_moments(self, order: int) -> list[float]:
        # They are the moments of Σ tᵢΛᵢ, whose generating function is a product.
        factorials = np.cumprod(np.arange(order + 1.0).clip(1))
        own, total = [self.rate.moment(j) for j in range(order + 1)] / factorials, np.ones(1)
        for length in self.lengths:
            total = np.convolve(total, own * float(length) ** np.arange(order + 1))[: order + 1]
        return (total * factorials)[1:].tolist()

    def _var(self) -> float:
        return self.mean() + self.rate.var() * float(sum(t * t for t in self.lengths))

    def _thinned(self, share: float) -> Counts:
        return MixedCounts(self.rate, [share * length for length in self.lengths])

    def _tail(self) -> Tail:
        tail = self.rate._tail()
        return Tail(tail.index, math.log1p(tail.rate / max(self._periods)), tail.closed)
