"""What every distribution offers, built on the few formulas that each one supplies."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from ruinx import precision, validation
from ruinx._special.elementary import log1mexp, softplus
from ruinx._special.roots import invert_log_odds
from ruinx.distributions import layers, precise, quadrature
from ruinx.distributions.tail import BOUNDED as BOUNDED
from ruinx.distributions.tail import Tail as Tail
from ruinx.errors import ArgumentError, MethodError
from ruinx.multiprecision.ziv import accurate
from ruinx.validation import Floats

# Log-odds beyond this belong to probabilities that a float cannot hold in full.
_UNDERFLOW = 690.0

Hook = Callable[[Floats], Floats]


class Distribution(ABC):
    """A law on [0, ∞): immutable, hashable and picklable, with SciPy's method names.

    A subclass is a frozen dataclass of its constructor's arguments. It supplies the hooks whose
    names start with an underscore, which get one-dimensional arrays inside the support. Those that
    start with ``_precise`` get an mpmath context and one of its numbers, and serve ``digits=``:
    with it, a method returns ``mpmath.mpf`` numbers of which that many digits are correct.

    Examples
    --------
    >>> claims = rx.Exponential(rate=0.5)
    >>> isinstance(claims, rx.Distribution), claims.mean(), claims.cdf([0, np.inf])
    (True, 2.0, array([0., 1.]))
    >>> import mpmath
    >>> mpmath.nstr(claims.sf(2, digits=25), 25)
    '0.3678794411714423215955238'
    """

    _costly = False  # whether each range of amounts costs a solve, so that a search must be narrow
    _precise_sf_is_integral = False  # of a density without atoms, which is then the quicker to use

    @property
    def parameters(self) -> dict[str, Any]:
        """The constructor's arguments, by name."""
        return {f.name: getattr(self, f.name) for f in fields(self)}  # type: ignore[arg-type]

    def support(self) -> tuple[float, float]:
        """Return the least and the greatest possible amount."""
        return 0.0, math.inf

    def atoms(self) -> tuple[Floats, Floats]:
        """Return the amounts that have a probability of their own, in order, and those."""
        return np.empty(0), np.empty(0)

    def pdf(self, x: ArrayLike, *, digits: int | None = None) -> Any:
        """Return the density of the continuous part; `atoms` has the rest."""
        if digits is not None:
            floats = validation.array("x", x, infinite=True)
            return precise.evaluate(precise.pdf, self, x, floats, digits)
        with np.errstate(over="ignore", under="ignore"):
            return _result(np.exp(self.logpdf(x)))

    def logpdf(self, x: ArrayLike) -> Any:
        """Return the logarithm of `pdf`."""
        points = validation.array("x", x, infinite=True)
        low, high = self.support()
        inside = (points >= low) & (points <= high) & (points < math.inf)
        return _fill(np.full(points.shape, -math.inf), inside, self._logpdf_or_limit, points)

    def cdf(self, x: ArrayLike, *, digits: int | None = None) -> Any:
        """Return P(X ≤ x)."""
        if digits is not None:
            floats = validation.array("x", x, infinite=True)
            return precise.evaluate(precise.cdf, self, x, floats, digits)
        return self._probability(self._cdf, x, 0.0, 1.0)

    def logcdf(self, x: ArrayLike) -> Any:
        """Return the logarithm of `cdf`."""
        return self._probability(self._logcdf, x, -math.inf, 0.0)

    def sf(self, x: ArrayLike, *, digits: int | None = None) -> Any:
        """Return P(X > x), with its relative accuracy far into the tail."""
        if digits is not None:
            floats = validation.array("x", x, infinite=True)
            return precise.evaluate(precise.sf, self, x, floats, digits)
        return self._probability(self._sf, x, 1.0, 0.0)

    def logsf(self, x: ArrayLike) -> Any:
        """Return the logarithm of `sf`."""
        return self._probability(self._logsf, x, 0.0, -math.inf)

    def ppf(self, p: ArrayLike, *, digits: int | None = None) -> Any:
        """Return the least amount x with P(X ≤ x) ≥ p."""
        if digits is not None:
            floats = validation.array("p", p, at_least=0, at_most=1)
            return precise.evaluate(precise.ppf, self, p, floats, digits)
        return self._quantile(self._ppf, p, *self.support())

    def isf(self, p: ArrayLike, *, digits: int | None = None) -> Any:
        """Return the least amount x with P(X > x) ≤ p."""
        if digits is not None:
            floats = validation.array("p", p, at_least=0, at_most=1)
            return precise.evaluate(precise.isf, self, p, floats, digits)
        return self._quantile(self._isf, p, *reversed(self.support()))

    def mean(self, *, digits: int | None = None) -> Any:
        """Return E X, which may be ``inf``."""
        return self.moment(1) if digits is None else self.moment(1, digits=digits)

    def var(self) -> float:
        """Return the variance, which may be ``inf``."""
        if not self._tail().has_moment(2):
            return math.inf
        with np.errstate(all="ignore"):
            return float(self._var())

    def moment(self, k: float, *, digits: int | None = None) -> Any:
        """Return E Xᵏ for a real k ≥ 0; it is ``inf`` where the tail is too heavy."""
        order = float(validation.number("k", k, at_least=0))
        if digits is not None:
            return precise.evaluate(precise.moment, self, k, np.array(order), digits)
        if not self._tail().has_moment(order):
            return math.inf
        with np.errstate(all="ignore"):
            return float(self._moment(order)) if order else 1.0

    def lev(self, d: ArrayLike, *, digits: int | None = None) -> Any:
        """Return the limited expected value E min(X, d)."""
        limits = validation.array("d", d, at_least=0, infinite=True)
        if digits is not None:
            return precise.evaluate(precise.lev, self, d, limits, digits)
        low, high = self.support()
        values = np.array(limits)
        if (beyond := limits >= high).any():
            values[beyond] = self.mean()
        return _fill(values, (limits > low) & ~beyond, self._lev, limits)

    def stop_loss(self, d: ArrayLike, *, digits: int | None = None) -> Any:
        """Return the stop-loss premium E max(X − d, 0)."""
        limits = validation.array("d", d, at_least=0, infinite=True)
        if digits is not None:
            return precise.evaluate(precise.stop_loss, self, d, limits, digits)
        low, high = self.support()
        if not self._tail().has_moment(1):
            return _result(np.where(limits < math.inf, math.inf, 0.0))
        values = np.zeros(limits.shape)
        if (under := limits <= low).any():
            values[under] = self.mean() - limits[under]
        return _fill(values, ~under & (limits < high), self._stop_loss, limits)

    def tvar(self, p: ArrayLike, *, digits: int | None = None) -> Any:
        """Return the tail value at risk: the mean of the quantiles above level p."""
        if digits is not None:
            floats = validation.array("p", p, at_least=0, at_most=1)
            return precise.evaluate(precise.tvar, self, p, floats, digits)
        levels = validation.array("p", p, at_least=0, below=1)
        quantile = self.ppf(levels)
        return _result(quantile + self.stop_loss(quantile) / (1 - levels))

    def mgf(self, t: ArrayLike, *, digits: int | None = None) -> Any:
        """Return E exp(tX), which is ``inf`` where it diverges."""
        points = validation.array("t", t)
        if digits is not None:
            return precise.evaluate(precise.mgf, self, t, points, digits)
        exists = self._tail().has_mgf(points)
        values = np.where(points == 0, 1.0, math.inf)
        return _fill(values, exists & (points != 0), self._mgf, points)

    def rvs(
        self,
        size: int | tuple[int, ...] | None = None,
        seed: Any = None,
        *,
        rng: Any = None,
        random_state: Any = None,
    ) -> Any:
        """Draw amounts with the compiled sampler; one seed always gives the same ones.

        `rng` and `random_state` are SciPy's names for `seed`.
        """
        from ruinx.sampling import draw

        return draw(self, size, seed, rng=rng, random_state=random_state)

    @abstractmethod
    def _logpdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _cdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _sf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _ppf(self, p: Floats) -> Floats: ...

    @abstractmethod
    def _isf(self, p: Floats) -> Floats: ...

    @abstractmethod
    def _tail(self) -> Tail: ...

    def _logcdf(self, x: Floats) -> Floats:
        return _log_of_tail(self._cdf, self._sf, x)

    def _logsf(self, x: Floats) -> Floats:
        return _log_of_tail(self._sf, self._cdf, x)

    def _log_odds(self, x: Floats) -> Floats:
        """Return log(F/S), which keeps the relative accuracy of both tails, at any amounts."""
        above = self.logsf(x)
        below = log1mexp(above)
        if (unsure := above > -0.01).any():
            below[unsure] = self.logcdf(x[unsure])
        return below - above

    def _from_log_odds(self, t: Floats) -> Floats:
        """Return the least amount at which log(F/S) reaches t, also beyond underflow."""
        x, lower = np.empty(t.shape), t < 0
        x[lower], x[~lower] = self.ppf(expit(t[lower])), self.isf(expit(-t[~lower]))
        if (far := np.abs(t) > _UNDERFLOW).any():
            # Past the log-odds at an end of the support, the amount is that end.
            low, high = self.support()
            first, last = self._log_odds(np.array([low, np.nextafter(high, 0)]))
            x[far] = np.where(lower[far], low, high)
            if (far := far & (t > first) & (t < last)).any():
                x[far] = np.clip(self._search(t[far], self.ppf(0.5) or 1.0), low, high)
        return x

    def _search(self, t: Floats, typical: float) -> Floats:
        """Solve for the amounts at the log-odds t, given one in the body of the law."""
        return np.exp(invert_log_odds(_odds_curve, (self,), t, centre=float(np.log(typical))))

    def _moment(self, k: float) -> float:
        return quadrature.moment(self, k) if self.support()[1] else 0.0

    def _var(self) -> float:
        mean, second = np.float64(self.mean()), self.moment(2)
        if second in (0, math.inf):
            return second
        # The difference of the moments cancels for a law that is narrow beside its mean.
        return second - mean**2 if second > 1.01 * mean**2 else quadrature.variance(self)

    def _lev(self, d: Floats) -> Floats:
        return layers.lev(self, d)

    def _stop_loss(self, d: Floats) -> Floats:
        return layers.stop_loss(self, d)

    def _mgf(self, t: Floats) -> Floats:
        return quadrature.mgf(self, t)

    def _breakpoints(self) -> Floats:
        """Return the amounts, in order, at which the survival function is not smooth."""
        ends = [end for end in self.support() if 0 < end < math.inf]
        return np.union1d(self.atoms()[0], ends)

    def _starts_with_atom(self) -> bool:
        return self.support()[0] in self.atoms()[0][:1]

    def _precise_breakpoints(self, ctx: Any) -> list[Any]:
        """Return the ends of the support and the breakpoints between them, without rounding."""
        low, high = self.support()
        inner = [x for x in self._breakpoints().tolist() if low < x < high]
        return [precision.to_mpf(ctx, x) for x in (low, *inner, high)]

    def _precise_sf(self, ctx: Any, x: Any) -> Any:
        """Return `sf` to the relative precision of `ctx`, as all these hooks do."""
        raise MethodError(f"{self!r} has no formulas in arbitrary precision")

    def _precise_pdf(self, ctx: Any, x: Any) -> Any:
        raise MethodError(f"{self!r} has no density in arbitrary precision")

    def _precise_cdf(self, ctx: Any, x: Any) -> Any:
        return accurate(ctx, lambda: 1 - self._precise_sf(ctx, x))

    def _precise_ppf(self, ctx: Any, p: Any) -> Any:
        return precise.invert(self, ctx, p)

    def _precise_moment(self, ctx: Any, k: Any) -> Any:
        return precise.integral(
            self, ctx, ctx.zero, ctx.inf, lambda x: x**k, lambda x: k * x ** (k - 1)
        )

    def _precise_lev(self, ctx: Any, d: Any) -> Any:
        return precise.integral(self, ctx, ctx.zero, d)

    def _precise_stop_loss(self, ctx: Any, d: Any) -> Any:
        return precise.integral(self, ctx, d, ctx.inf)

    def _precise_mgf(self, ctx: Any, t: Any) -> Any:
        # For a negative t the integral is of F, where that of S would cancel.
        tail, rise = (precise.sf, ctx.expm1) if t > 0 else (precise.cdf, ctx.exp)

        def g(x: Any) -> Any:
            return rise(t * x) / t

        area = precise.integral(self, ctx, ctx.zero, ctx.inf, g, lambda x: ctx.exp(t * x), tail)
        return (t > 0) + abs(t) * area

    def _phase_type(self) -> tuple[Floats, Floats] | None:
        """Return the initial vector and the generator, if the law is of phase type."""
        return None

    def _logpdf_or_limit(self, x: Floats) -> Floats:
        """Return `_logpdf`, with its limit where the formula comes to 0·∞ or ∞ − ∞."""
        values = self._logpdf(x)
        if not np.any(undefined := np.isnan(values)):
            return values
        # Inside the support, that takes a hazard that has overflowed.
        values[undefined & np.isinf(self._log_odds(x))] = -math.inf
        for end, inward in zip(self.support(), (1, -1), strict=True):
            if (at_end := undefined & (x == end)).any():
                steps = end * np.array([1e-15, 1e-13]) if end else np.array([1e-280, 1e-200])
                nearer, near = self._logpdf(end + inward * steps)
                trend = nearer - near if math.isfinite(nearer) else -1.0
                values[at_end] = nearer if abs(trend) < 1e-9 else math.copysign(math.inf, trend)
        return values

    def _probability(self, hook: Hook, x: ArrayLike, under: float, over: float) -> Any:
        low, high = self.support()
        if (
            type(x) is np.ndarray
            and x.dtype == float
            and x.size
            and low < x.min() <= x.max() < high
        ):
            return _fill(np.empty(x.shape), np.True_, hook, x)  # as solvers ask, many times
        points = validation.array("x", x, infinite=True)
        inside = (points > low) & (points < high)
        if low < high and (at_low := points == low).any() and self._starts_with_atom():
            inside |= at_low
        return _fill(np.where(points >= high, over, under), inside, hook, points)

    def _quantile(self, hook: Hook, p: ArrayLike, at_zero: float, at_one: float) -> Any:
        levels = validation.array("p", p, at_least=0, at_most=1)
        inside = (levels > 0) & (levels < 1)
        return _fill(np.where(levels == 0, at_zero, at_one), inside, hook, levels)


def require_distribution(name: str, value: object) -> Distribution:
    """Return an argument that must be a distribution, or say what it is instead."""
    if isinstance(value, Distribution):
        return value
    if isinstance(value, type) and issubclass(value, Distribution):
        raise ArgumentError(f"{name} must be a distribution: give {value.__name__} its parameters")
    raise ArgumentError(
        f"{name} must be a ruinx distribution, not {type(value).__name__}: "
        "use Empirical for amounts, from_scipy for a SciPy law, or the .distribution of a fit"
    )


def _log_of_tail(tail: Hook, other: Hook, x: Floats) -> Floats:
    result = np.log(tail(x))
    if (large := result > -0.5).any():
        result[large] = np.log1p(-other(x[large]))
    return result


def _odds_curve(y: Floats, law: Distribution) -> tuple[Floats, Floats]:
    """Return the log-odds at the amount exp(y), and the logarithm of their slope in y."""
    held = np.clip(y, -708.0, 709.0)
    x = np.exp(held)
    odds = law._log_odds(x)
    log_slope = law.logpdf(x) + held + softplus(odds) + softplus(-odds)
    # Beyond the range of floats go on in a straight line, so that the root under- or overflows.
    return np.where(held == y, odds, odds + (y - held) * np.exp(log_slope)), log_slope


def _fill(values: Floats, where: Any, hook: Hook, points: Floats) -> Any:
    """Put the hook's results into `values` where it applies."""
    if where.any():
        # Stable forms pass through 0 and infinity on purpose.
        with np.errstate(all="ignore"):
            if where.all():
                found = np.asarray(hook(points.ravel()))
                values[...] = found.reshape(points.shape if found.size > 1 else ())
            else:
                values[where] = hook(points[where])
    return _result(values)


def _result(values: Any) -> Any:
    return values if np.ndim(values) else float(values)
