"""Laws of a number of claims. The three public ones are Panjer's (a, b, 0) class [Panjer1981]_."""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, betaincc

from ruinx import precision, validation
from ruinx._generated.numpy import counts as formulas
from ruinx.distributions import compound_series as series
from ruinx.distributions.base import Distribution
from ruinx.distributions.exponential import Exponential
from ruinx.distributions.gamma import Gamma
from ruinx.distributions.tail import BOUNDED, Tail
from ruinx.errors import MethodError
from ruinx.precision import EPSILON
from ruinx.validation import Floats, Number

RARE = 1e-20  # rarer rates and counts are left out of a sum, which no tail of 1e-10 can show
_LARGEST = 10**12  # of a mean or a number of risks: the total's phase keeps six digits up to here
_UNDERFLOW = -700.0  # the logarithm of the least mass that is listed


class Counts(Distribution):
    """A law on 0, 1, 2, ..., which `Compound` takes for the number of claims.

    A subclass stores its constructor's arguments with `_store`.
    """

    _arguments: dict[str, Any]
    _most_listed = 2**22  # counts; caps the memory

    @property
    def parameters(self) -> dict[str, Any]:
        """The constructor's arguments, by name."""
        return dict(self._arguments)

    def pmf(self, k: ArrayLike) -> Any:
        """Return P(N = k).

        Examples
        --------
        >>> rx.Binomial(2, 0.5).pmf([0, 0.5, 1])
        array([0.25, 0.  , 0.5 ])
        """
        masses = np.exp(self.logpmf(k))
        return masses if masses.ndim else float(masses)

    def logpmf(self, k: ArrayLike) -> Any:
        """Return the logarithm of `pmf`.

        Examples
        --------
        >>> rx.Poisson(1000).logpmf(0)
        -1000.0
        """
        points, (low, high) = validation.array("k", k), self.support()
        possible = (points >= low) & (points <= high) & (points == np.floor(points))
        logs = np.full(points.shape, -math.inf)
        with np.errstate(all="ignore"):
            logs[possible] = self._logpmf(points[possible])
        return logs if logs.ndim else float(logs)

    def pgf(self, z: ArrayLike) -> Any:
        """Return the generating function E zᴺ for z ≥ 0, which is ``inf`` where it diverges.

        Examples
        --------
        >>> rx.NegativeBinomial(mean=1, shape=1).pgf([0, 1, 2])
        array([0.5, 1. , inf])
        """
        with np.errstate(all="ignore"):
            values = np.exp(self._cumulant(validation.array("z", z, at_least=0) - 1))
        return values if values.ndim else float(values)

    def atoms(self) -> tuple[Floats, Floats]:
        return self._atoms

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._arguments == other._arguments

    def __hash__(self) -> int:
        return hash((type(self), *self._arguments.values()))

    def __repr__(self) -> str:
        parts = (f"{name}={value!r}" for name, value in self._arguments.items())
        return f"{type(self).__name__}({', '.join(parts)})"

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return type(self), tuple(self._arguments.values())

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a distribution is immutable: build a new one to change {name}")

    def _store(self, **arguments: Any) -> None:
        # The argument `mean` must not hide the method.
        vars(self).update({k: v for k, v in arguments.items() if k != "mean"}, _arguments=arguments)

    @abstractmethod
    def _logpmf(self, k: Floats) -> Floats: ...

    @abstractmethod
    def _log_pgf(self, w: Any) -> Any:
        """Return log E (1 + w)ᴺ, for real or complex w at which it converges."""

    @abstractmethod
    def _factorial_moments(self, order: int) -> list[float]:
        """Return E N(N − 1)...(N − j + 1) for j = 1, ..., `order`."""

    @abstractmethod
    def _thinned(self, share: float) -> "Counts":
        """Return the number left if each claim is kept with this probability."""

    def _cumulant(self, w: Any) -> Any:
        """Return `_log_pgf` at real w, or infinity."""
        exists = self._tail().has_mgf(np.log1p(np.maximum(w, 0))) & (w < math.inf)
        return np.where(exists, self._log_pgf(np.where(exists, np.maximum(w, -1), 0)), math.inf)

    @cached_property
    def _atoms(self) -> tuple[Floats, Floats]:
        if not self._is_listable():
            raise MethodError(f"{self!r} has too many likely values to list them")
        first, last = self._range()
        masses = self.pmf(points := np.arange(first, last + 1))
        kept = masses > math.exp(_UNDERFLOW)
        points, masses = points[kept], masses[kept] / math.fsum(masses)
        points.flags.writeable = masses.flags.writeable = False
        return points, masses

    def _is_listable(self) -> bool:
        return bool(np.ptp(self._range()) < self._most_listed)

    def _range(self) -> tuple[float, float]:
        """Return counts outside which every mass underflows, by Chernoff's bounds."""
        t, (low, high) = np.geomspace(1e-13, 700, 400), self.support()
        with np.errstate(all="ignore"):
            below, above = ((self._cumulant(np.expm1(s)) - _UNDERFLOW) / s for s in (-t, t))
        below = below[np.isfinite(below)]
        return max(np.floor(below.max()), low), min(np.ceil(above.min()), high)

    def _starts_with_atom(self) -> bool:
        return True

    def _logpdf(self, x: Floats) -> Floats:
        return np.full(x.shape, -math.inf)

    def _cdf(self, x: Floats) -> Floats:
        points, masses = self._atoms
        return np.append(0, np.cumsum(masses))[np.searchsorted(points, x, "right")].clip(0, 1)

    def _sf(self, x: Floats) -> Floats:
        points, masses = self._atoms
        beyond = np.append(np.cumsum(masses[::-1])[::-1], 0)
        return beyond[np.searchsorted(points, x, "right")].clip(0, 1)

    def _ppf(self, p: Floats) -> Floats:
        return self._least(p, 1 - p)

    def _isf(self, p: Floats) -> Floats:
        return self._least(1 - p, p)

    def _least(self, below: Floats, above: Floats) -> Floats:
        """Return the least count with cdf ≥ `below`, by bisection in the smaller tail."""
        # The slack lets a level that is a count's own cumulative probability, rounded, find it.
        above = above * (1 + 256 * EPSILON) + EPSILON * (1 - below == above) * (
            above > 64 * EPSILON
        )
        first, last = self._range()
        low, high = np.full(below.shape, first - 1), np.full(below.shape, last)
        while ((middle := np.ceil((low + high) / 2)) < high).any():
            lower = self.cdf(middle) >= below * (1 - 256 * EPSILON)
            enough = np.where(below < 0.5, lower, self.sf(middle) <= above) | (middle == high)
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return high

    def _moment(self, k: float) -> float:
        if k == int(k) <= series.HIGHEST_MOMENT:
            return series.moment(self._factorial_moments(int(k)), [1.0] * int(k))
        points, masses = self._atoms
        return float(points**k @ masses)

    def _mgf(self, t: Floats) -> Floats:
        return np.exp(self._cumulant(np.expm1(t)))


class _Panjer(Counts):
    """A law whose formulas are those of ``derivations/counts.py`` that start with `_name`."""

    _name: ClassVar[str]

    def _call(self, formula: str, *variables: Any) -> Any:
        values = map(np.float64, self._arguments.values())
        return getattr(formulas, f"{self._name}_{formula}")(*variables, *values)

    def _logpmf(self, k: Floats) -> Floats:
        return self._call("logpmf", k)

    def _log_pgf(self, w: Any) -> Any:
        return self._call("log_pgf", w)

    def _factorial_moments(self, order: int) -> list[float]:
        return np.cumprod([self._call("moment_ratio", k) for k in range(order)]).tolist()

    def _var(self) -> float:
        return self._call("var")

    def _excess(self, d: Floats) -> Floats:
        """Return E[N − E N; N > d]."""
        return (np.floor(d) + 1) * self.pmf(np.floor(d) + 1) * self.var() / self.mean()

    def _lev(self, d: Floats) -> Floats:
        return self.mean() * self._cdf(d) + d * self._sf(d) - self._excess(d)

    def _stop_loss(self, d: Floats) -> Floats:
        return np.maximum((self.mean() - d) * self._sf(d) + self._excess(d), 0)

    def _precise(self, ctx: Any, formula: str, *variables: Any) -> Any:
        from ruinx._generated.mpmath import counts

        values = (precision.to_mpf(ctx, value) for value in self._arguments.values())
        return getattr(counts, f"{self._name}_{formula}")(ctx, *variables, *values)

    def _precise_mean_of(self, ctx: Any, g: Callable[[int], Any], low: int, high: float) -> Any:
        """Return E[g(N); low ≤ N ≤ high], for a g that leaves the terms one peak."""
        low, high = max(low, int(self.support()[0])), min(high, self.support()[1])
        start = int(min(max(self.mean(), low), high))
        return series.sum_outward(
            ctx, lambda k: self._precise(ctx, "pmf", ctx.mpf(k)) * g(k), low, start, high
        )

    def _precise_factorial_moments(self, ctx: Any, order: int) -> list[Any]:
        return np.cumprod([self._precise(ctx, "moment_ratio", k) for k in range(order)]).tolist()

    def _precise_sf(self, ctx: Any, x: Any) -> Any:
        return self._precise_mean_of(ctx, lambda k: 1, int(x) + 1, math.inf)

    def _precise_cdf(self, ctx: Any, x: Any) -> Any:
        return self._precise_mean_of(ctx, lambda k: 1, 0, int(x))

    def _precise_pdf(self, ctx: Any, x: Any) -> Any:
        return ctx.zero

    def _precise_ppf(self, ctx: Any, p: Any) -> Any:
        def enough(k: int) -> bool:
            return k >= 0 and self._precise_cdf(ctx, k) >= p * (1 - 1024 * ctx.eps)

        k = int(self.ppf(float(p)) if p < 0.5 else self.isf(max(float(1 - p), 1e-300)))
        while not enough(k):
            k += 1
        while enough(k - 1):
            k -= 1
        return ctx.mpf(k)

    def _precise_moment(self, ctx: Any, k: Any) -> Any:
        return self._precise_mean_of(ctx, lambda n: n**k, 1, math.inf)

    def _precise_mgf(self, ctx: Any, t: Any) -> Any:
        return ctx.exp(self._precise(ctx, "log_pgf", ctx.expm1(t)))

    def _precise_lev(self, ctx: Any, d: Any) -> Any:
        return self._precise_mean_of(ctx, lambda k: min(k, d), 1, math.inf)

    def _precise_stop_loss(self, ctx: Any, d: Any) -> Any:
        return self._precise_mean_of(ctx, lambda k: k - d, int(d) + 1, math.inf)


class Poisson(_Panjer):
    """A number of claims whose variance is its mean.

    Parameters
    ----------
    mean
        The expected number, above 0.

    Examples
    --------
    >>> counts = rx.Poisson(mean=200)
    >>> counts.mean(), counts.var(), counts.ppf(0.995)
    (200.0, 200.0, 237.0)
    """

    _name = "poisson"

    def __init__(self, mean: Number) -> None:
        self._store(mean=validation.number("mean", mean, above=0, at_most=_LARGEST))

    def _thinned(self, share: float) -> Counts:
        return Poisson(share * self.mean())

    def _tail(self) -> Tail:
        return Tail(rate=math.inf)


class NegativeBinomial(_Panjer):
    """A Poisson number whose rate has a gamma law. Its variance is mean + mean²/shape.

    Parameters
    ----------
    mean
        The expected number, above 0.
    shape
        That of the gamma law, above 0. The rate varies by 1/√shape of its mean.

    Examples
    --------
    >>> counts = rx.NegativeBinomial(mean=200, shape=25)
    >>> counts.mean(), counts.var(), counts.ppf(0.995)
    (200.0, 1800.0, 325.0)
    """

    shape: Number
    _name = "negative_binomial"

    def __init__(self, mean: Number, shape: Number) -> None:
        self._store(
            mean=validation.number("mean", mean, above=0, at_most=_LARGEST),
            shape=validation.positive("shape", shape),
        )

    def rvs(self, size: int | tuple[int, ...] | None = None, seed: Any = None, **names: Any) -> Any:
        """Draw counts; one seed always gives the same ones."""
        if self._is_listable():
            return super().rvs(size, seed, **names)
        rates = Gamma(self.shape, self.shape / self.mean()).rvs(size, seed, **names)
        bits = Exponential(1).rvs(2, seed, **names).view(np.uint64)
        return np.random.default_rng(bits).poisson(rates) * 1.0

    def _thinned(self, share: float) -> Counts:
        return NegativeBinomial(share * self.mean(), self.shape)

    def _tail(self) -> Tail:
        return Tail(rate=math.log1p(self.shape / self._arguments["mean"]), power=self.shape - 1.0)

    def _cdf(self, x: Floats) -> Floats:
        return _beta_tail(float(self.shape), np.floor(x) + 1, float(self.shape), self.mean())

    def _sf(self, x: Floats) -> Floats:
        return _beta_tail(np.floor(x) + 1, float(self.shape), self.mean(), float(self.shape))


class Binomial(_Panjer):
    """The number of claims from n risks, each of which claims at most once.

    Parameters
    ----------
    n
        The number of risks, a whole number from 1.
    p
        The probability that one claims, above 0 and at most 1.

    Examples
    --------
    >>> counts = rx.Binomial(n=1000, p=0.2)
    >>> counts.mean(), counts.var(), counts.ppf(0.995)
    (200.0, 160.0, 233.0)
    """

    n: int
    p: Number
    _name = "binomial"

    def __init__(self, n: int, p: Number) -> None:
        self._store(
            n=validation.whole("n", n, at_least=1, at_most=_LARGEST),
            p=validation.number("p", p, above=0, at_most=1),
        )

    def support(self) -> tuple[float, float]:
        return float(self.n if self.p == 1 else 0), float(self.n)

    def _thinned(self, share: float) -> Counts:
        return Binomial(self.n, share * float(self.p))

    def _tail(self) -> Tail:
        return BOUNDED

    def _cdf(self, x: Floats) -> Floats:
        return _beta_tail(self.n - np.floor(x), np.floor(x) + 1, float(1 - self.p), float(self.p))

    def _sf(self, x: Floats) -> Floats:
        return _beta_tail(np.floor(x) + 1, self.n - np.floor(x), float(self.p), float(1 - self.p))


def _beta_tail(a: Any, b: Any, x: float, y: float) -> Floats:
    """Return the incomplete beta function at x/(x + y), by the share that is not close to 1."""
    return betainc(a, b, x / (x + y)) if x < y else betaincc(b, a, y / (x + y))
