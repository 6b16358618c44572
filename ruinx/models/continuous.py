"""Models in continuous time."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import factorial

from ruinx import distributions, precision, validation
from ruinx.distributions import precise
from ruinx.distributions.base import Distribution, require_distribution
from ruinx.errors import ArgumentError
from ruinx.estimate import Estimate
from ruinx.models.base import PremiumModel
from ruinx.validation import Number

_SMALL_LOADING = 1e-3  # below it, Lundberg's equation loses over three digits to cancellation
_MOMENT_ERROR = 1e-9  # relative, generous for moments found by quadrature


class CramerLundberg(PremiumModel):
    """Claims at the times of a Poisson process, against a premium that flows in steadily.

    Parameters
    ----------
    claims
        The distribution of one claim.
    rate
        The expected number of claims in one unit of time.
    loading, premium
        Exactly one: the premium for a unit of time is ``(1 + loading) * rate * claims.mean()``.

    See Also
    --------
    SparreAndersen : other waits between claims.
    MixedPoisson : a claim rate that varies.
    PerturbedCramerLundberg : a Brownian part besides.

    References
    ----------
    [Asmussen2010]_

    Examples
    --------
    >>> rx.CramerLundberg(rx.Exponential(0.5), rate=200, loading=0.25).premium
    500.0
    """

    claims: Distribution
    rate: Number

    def __init__(
        self,
        claims: Distribution,
        rate: Number = 1,
        *,
        loading: Number | None = None,
        premium: Number | None = None,
    ) -> None:
        self._store_priced(
            loading,
            premium,
            claims=require_distribution("claims", claims),
            rate=validation.positive("rate", rate),
        )

    @cached_property
    def expected_claims(self) -> float:
        """The expected amount claimed in one unit of time."""
        return float(self.rate) * self.claims.mean()

    def _total_claims(self, horizon: Number) -> Distribution:
        return distributions.Compound(distributions.Poisson(self.rate * horizon), self.claims)

    def _rough_capital(self, alpha: float, horizon: float) -> float | None:
        """Add the claim that comes with probability alpha to a diffusion of the smaller ones."""
        count = float(self.rate) * horizon
        if not (1e-200 < alpha / count < 0.1 and self.expected_claims < math.inf):
            return None
        levels = np.geomspace(alpha / count, 0.99, 40)
        amounts = self.claims.isf(levels)
        if not 0 < (largest := amounts[0]) < 1e200:
            return None
        variance = count * np.trapezoid((amounts / largest) ** 2 * levels, np.log(levels))
        gain = (self.premium - self.expected_claims) * horizon / largest
        times = np.geomspace(1e-9, 1, 60)
        spread = np.sqrt(-2 * math.log(alpha) * variance * times) - gain * times
        return float(largest * (1 + max(spread.max(), 0)))

    def _cumulant(self, r: float) -> float:
        return np.log(self.claims.mgf(r)) - math.log1p(r * self.premium / float(self.rate))

    def _precise_cumulant(self, ctx: Any, r: Any) -> Any:
        rate = precision.to_mpf(ctx, self.rate)
        premium = self._precise_premium(ctx, rate * precise.mean(self.claims, ctx))
        return ctx.log(precise.mgf(self.claims, ctx, r)) - ctx.log1p(r * premium / rate)

    def _adjustment_series(self) -> Estimate | None:
        if self.loading > _SMALL_LOADING:
            return None
        mean, orders = self.claims.mean(), np.arange(2, 8)
        moments = np.array([self.claims.moment(int(k)) for k in orders]) / mean**orders
        # In z = R × mean, the loading is this series of positive terms.
        series = np.polynomial.Polynomial([0, *moments / factorial(orders)])
        most = 2 * self.loading / moments[0]
        if not series.coef[-1] * most ** series.degree() < 1e-12 * self.loading:
            return None
        root = brentq(series - self.loading, 0, 1.01 * most, xtol=1e-300, rtol=1e-15) / mean
        rounding = 0 if self._given[0] == "loading" else 1e-14 / self.loading
        return Estimate.numerical(root, min(_MOMENT_ERROR + rounding, 1) * root)


class SparreAndersen(PremiumModel):
    """Claims after independent waits of any distribution; the first wait starts at time 0.

    Parameters
    ----------
    claims
        The distribution of one claim.
    waits
        The distribution of the time from one claim to the next. Its mean must be finite.
    loading, premium
        Exactly one: the premium for a unit of time is
        ``(1 + loading) * claims.mean() / waits.mean()``.

    See Also
    --------
    CramerLundberg : the case of exponential waits, with more methods.

    References
    ----------
    [Asmussen2010]_

    Examples
    --------
    >>> rx.SparreAndersen(rx.Exponential(1), rx.Gamma(2, 1), premium=0.75).loading
    0.5
    """

    claims: Distribution
    waits: Distribution

    def __init__(
        self,
        claims: Distribution,
        waits: Distribution,
        *,
        loading: Number | None = None,
        premium: Number | None = None,
    ) -> None:
        if not 0 < require_distribution("waits", waits).mean() < math.inf:
            raise ArgumentError(f"waits must have a finite mean above 0, not {waits.mean():g}")
        self._store_priced(
            loading, premium, claims=require_distribution("claims", claims), waits=waits
        )

    @cached_property
    def expected_claims(self) -> float:
        """The expected amount claimed in one unit of time, in the long run."""
        return self.claims.mean() / self.waits.mean()

    def _ruin_is_impossible(self) -> bool:
        return self.claims.support()[1] <= self.premium * self.waits.support()[0]

    def _total_claims(self, horizon: Number) -> Distribution:
        from ruinx.distributions.renewal_counts import arrivals

        return distributions.Compound(arrivals(self.waits, horizon), self.claims)

    def _cumulant(self, r: float) -> float:
        return np.log(self.claims.mgf(r)) + np.log(self.waits.mgf(-r * self.premium))

    def _precise_cumulant(self, ctx: Any, r: Any) -> Any:
        expected = precise.mean(self.claims, ctx) / precise.mean(self.waits, ctx)
        earned = precise.mgf(self.waits, ctx, -r * self._precise_premium(ctx, expected))
        return ctx.log(precise.mgf(self.claims, ctx, r) * earned)
