"""Exponential claims within a horizon, in continuous and discrete time; and the latter for ever."""

from abc import abstractmethod
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ruinx._generated.mpmath import ruin_discrete as precise_discrete
from ruinx._generated.mpmath import ruin_finite as precise_finite
from ruinx._generated.numpy import ruin_discrete, ruin_finite
from ruinx._special.beta_mixing import by_blocks
from ruinx._special.skellam import precise_skellam_sf, skellam_sf
from ruinx.errors import MethodError
from ruinx.precision import to_fraction
from ruinx.solvers.closed.digits import certified, guard_digits
from ruinx.solvers.closed.form import ClosedForm
from ruinx.validation import Floats

_MOST_PERIODS = 100_000
_MOST_TERMS = 3e7
_MOST_CANCELLATION = 5000  # rounding errors


class ExponentialClaims(ClosedForm):
    """Exponential claims of some rate, with money measured in mean claims."""

    def __init__(self, rate: Fraction, loading: Fraction) -> None:
        self.rate, self.loading = rate, loading
        self.numbers = (rate, loading)
        self.scale = float(1 / rate)


class WithinHorizon(ExponentialClaims):
    """Ruin within one horizon. `table` gives several at once, in floats."""

    def __init__(
        self, rate: Fraction, loading: Fraction, per_time: Fraction, horizon: float
    ) -> None:
        super().__init__(rate, loading)
        self.per_time, self.horizon = per_time, horizon
        self.expected = per_time * to_fraction(horizon)

    def float_psi(self, u: Floats) -> Floats:
        return self.table(u, np.array([self.horizon]))[0]

    def table(self, u: Floats, horizons: Floats) -> Floats:
        """Return one row for each of some increasing horizons."""
        with np.errstate(all="ignore"):
            result = self._table(float(self.rate) * u, float(self.per_time) * horizons)
        if not np.isfinite(result).all():
            raise MethodError("floating point cannot hold its formula for these numbers")
        return result

    @abstractmethod
    def _table(self, u: Floats, claims: Floats) -> Floats:
        """Return ψ for capitals in mean claims, and horizons in expected claims."""


class ContinuousTime(WithinHorizon):
    """Cramér–Lundberg, as two races between Poisson counts."""

    def precise(self, u: Any, y: Any) -> Any:
        ctx, c = self.ctx, self.mpf(1 + self.loading)
        at = (ctx, self.mpf(self.rate) * u, self.mpf(self.expected), c, self.mpf(self.loading))
        tie = precise_finite.tie(*at)
        a, b = precise_finite.first_race(*at)
        first = precise_skellam_sf(ctx, 1, a, b, ctx.one, tie)
        a, b, weight = precise_finite.second_race(*at)
        return first + precise_skellam_sf(ctx, 2, a, b, weight, tie / c)

    def _table(self, u: Floats, claims: Floats) -> Floats:
        u, t = np.meshgrid(u, claims)
        c, loading = float(1 + self.loading), float(self.loading)
        at = (u, t, c, loading)
        tie = ruin_finite.tie(*at)
        try:
            a, b = ruin_finite.first_race(*at)
            first = skellam_sf(1, a, b, 1.0, tie)
            a, b, weight = ruin_finite.second_race(*at)
            psi = first + skellam_sf(2, a, b, weight, tie / c)
        except OverflowError:
            raise MethodError("its series has too many terms for this horizon") from None
        # At a negative loading, a small ψ hangs on how far the capital exceeds the expected loss.
        if (-loading * (u + loading * t) > _MOST_CANCELLATION)[psi > 0].any():
            raise MethodError("so long a horizon at a negative loading needs digits=")
        return psi


class Periods(WithinHorizon):
    """One claim a period, as a sum over the period of ruin (Chan and Zhang 2006)."""

    def precise(self, u: Any, y: Any) -> Any:
        u, c = self.mpf(self.rate) * u, self.mpf(1 + self.loading)
        periods = range(1, _periods(self.horizon, 1) + 1)
        return self.ctx.fsum(precise_discrete.first_ruin(self.ctx, u, k, c) for k in periods)

    def _table(self, u: Floats, claims: Floats) -> Floats:
        periods = np.arange(1.0, _periods(claims[-1], len(u)) + 1)
        premium = float(1 + self.loading), float(self.loading)
        starts = np.append(0, claims[:-1]).astype(int)

        def block(column: Floats) -> Floats:
            # This adds in pairs, where a running sum would drop the many small terms at the end.
            terms = ruin_discrete.first_ruin(column, periods, *premium)
            return np.add.reduceat(terms, starts, axis=1).cumsum(axis=1)

        return by_blocks(block, u, len(periods)).T


class EndlessPeriods(ExponentialClaims):
    """One claim a period for ever, under a loading above 0."""

    def precise(self, u: Any, y: Any) -> Any:
        return precise_discrete.psi(self.ctx, self.mpf(self.rate) * u, *self._constants())

    def precise_capital(self, alpha: Fraction, digits: int) -> Any:
        def capital() -> Any:
            in_claims = precise_discrete.capital(self.ctx, self.mpf(alpha), *self._constants())
            return in_claims / self.mpf(self.rate)

        return certified(self.ctx, capital, digits, self.ctx.dps - digits)

    def float_psi(self, u: Floats) -> Floats:
        return ruin_discrete.psi(float(self.rate) * u, *self._floats)

    def float_capital(self, alpha: Floats) -> Floats:
        return ruin_discrete.capital(alpha, *self._floats) / float(self.rate)

    def _constants(self) -> tuple[Any, Any]:
        c = self.mpf(1 + self.loading)
        return precise_discrete.adjustment(self.ctx, c), c

    @cached_property
    def _floats(self) -> tuple[float, float]:
        # Lambert's W is at its branch point for a small loading, where floats lose half the digits.
        r = certified(self.ctx, lambda: self._constants()[0], 17, guard_digits([self.loading]))
        return float(r), float(1 + self.loading)


def _periods(horizon: float, capitals: int) -> int:
    if horizon > _MOST_PERIODS or horizon * capitals > _MOST_TERMS:
        raise MethodError("its sum has too many terms for this horizon")
    return int(horizon)
