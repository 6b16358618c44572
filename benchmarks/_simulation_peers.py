"""The simulation benchmark's jobs, as a careful user of NumPy, Numba or SciPy would write them.

All use SFC64, which is NumPy's fastest generator. The array code takes one step of a few thousand
paths at a time, so that it stays in cache. Numba gets ``fastmath``.
"""

import ctypes
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numba
import numpy as np
from numba.extending import get_cython_function_address
from scipy import special
from scipy.stats.sampling import NumericalInversePolynomial

import ruinx as rx
from ruinx.validation import Floats

_PATHS_AT_ONCE = 8192
_compiled = numba.njit(fastmath=True, error_model="numpy")
_ndtri = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)(
    get_cython_function_address("scipy.special.cython_special", "ndtri")
)

Draw = Callable[[np.random.Generator, int], Floats]


@dataclass(frozen=True)
class Claims:
    """One law for each peer: ``arrays(rng, n)`` in NumPy, and ``one(rng)`` in Numba."""

    law: rx.Distribution
    arrays: Draw
    one: Any

    def by_polynomials(self) -> Draw:
        """Return SciPy's numerical inversion, at its default error of 1e-10 in probability."""
        # It cuts the tails off in any case, and this spares it the search for where.
        domain = self.law.ppf(1e-12), self.law.isf(1e-12)
        inverse = NumericalInversePolynomial(self.law, center=self.law.ppf(0.5), domain=domain)
        return lambda rng, n: inverse.rvs(n, random_state=rng)


def generator() -> np.random.Generator:
    return np.random.Generator(np.random.SFC64(1))


def lognormal(mu: float, sigma: float) -> Claims:
    def arrays(rng: np.random.Generator, n: int) -> Floats:
        x = rng.standard_normal(n)
        x *= sigma
        x += mu
        return np.exp(x, out=x)

    one = _compiled(lambda rng: math.exp(mu + sigma * rng.standard_normal()))
    return Claims(rx.Lognormal(mu, sigma), arrays, one)


def weibull(shape: float, scale: float, shift: float = 0) -> Claims:
    def arrays(rng: np.random.Generator, n: int) -> Floats:
        return shift + scale * rng.standard_exponential(n) ** (1 / shape)

    one = _compiled(lambda rng: shift + scale * rng.standard_exponential() ** (1 / shape))
    law = rx.Weibull(shape, scale)
    return Claims(rx.Shifted(law, shift) if shift else law, arrays, one)


def wang_ph_lognormal(mu: float, sigma: float, theta: float, c: float) -> Claims:
    def arrays(rng: np.random.Generator, n: int) -> Floats:
        tail = special.ndtr(rng.standard_normal(n) + theta) ** (1 / c)
        return np.exp(mu - sigma * special.ndtri(tail))

    def one(rng: np.random.Generator) -> float:
        tail = (math.erfc(-(rng.standard_normal() + theta) / math.sqrt(2)) / 2) ** (1 / c)
        return math.exp(mu - sigma * _ndtri(tail))

    return Claims(rx.WangPH(rx.Lognormal(mu, sigma), theta, c), arrays, _compiled(one))


def gcte(alpha: float, theta: float, p: float) -> Claims:
    """For p ≥ 0 the rate is an exponential or, with probability p, the median of three.

    That median is the sum of two exponentials, of a third and a half of the mean.
    """

    def arrays(rng: np.random.Generator, n: int) -> Floats:
        first, second = rng.standard_exponential((2, n))
        rate = np.where(rng.random(n) < p, first / 3 + second / 2, first)
        return theta * rng.standard_gamma(alpha, n) / rate

    def one(rng: np.random.Generator) -> float:
        rate = rng.standard_exponential()
        if rng.random() < p:
            rate = rate / 3 + rng.standard_exponential() / 2
        return theta * rng.standard_gamma(alpha) / rate

    return Claims(rx.GCTE(alpha, theta, p), arrays, _compiled(one))


def agew(delta: float, alpha: float, beta: float, tau: float) -> Claims:
    def amount(z: Any) -> Any:
        return (-np.log1p(-((-np.expm1(-z)) ** (1 / alpha)))) ** (1 / beta) / tau

    compiled = _compiled(amount)
    one = _compiled(lambda rng: compiled(rng.standard_gamma(delta)))
    law = rx.AGEW(delta, alpha, beta, tau)
    return Claims(law, lambda rng, n: amount(rng.standard_gamma(delta, n)), one)


def array_losses(model: Any, horizon: int, paths: int, *draws: Draw) -> Floats:
    """Return the largest loss of each path, given a function that draws each kind of claim."""
    rng, peaks = generator(), np.zeros(paths)
    for start in range(0, paths, _PATHS_AT_ONCE):
        peak = peaks[start : start + _PATHS_AT_ONCE]
        if isinstance(model, rx.CramerLundberg):
            _poisson_arrays(rng, model, horizon, peak, *draws)
        else:
            _period_arrays(rng, model, horizon, peak, *draws)
    return peaks


def _period_arrays(
    rng: np.random.Generator,
    model: Any,
    horizon: int,
    peak: Floats,
    draw: Draw,
    large: Draw | None = None,
) -> None:
    n, loss = len(peak), np.zeros_like(peak)
    if large:
        # Gaps come from a list, which is quicker than NumPy's Poisson sampler.
        gaps = _gap_list(model.mean_gap)
        due = gaps[rng.integers(len(gaps), size=n)]
    for period in range(1, horizon + 1):
        net = draw(rng, n)
        if large:
            today = np.flatnonzero(due == period)
            net[today] = large(rng, len(today))
            due[today] += gaps[rng.integers(len(gaps), size=len(today))]
        net -= model.premium
        if model.interest:
            net *= (1 + model.interest) ** -period
        loss += net
        np.maximum(peak, loss, out=peak)


def _poisson_arrays(
    rng: np.random.Generator, model: Any, horizon: int, peak: Floats, draw: Draw
) -> None:
    """Time is counted in mean waits. Paths are dropped once a tenth of them have ended."""
    end, premium = horizon * model.rate, model.premium / model.rate
    paths = np.arange(len(peak))
    clock, paid, most = np.zeros((3, len(peak)))
    while len(paths):
        clock += rng.standard_exponential(len(paths))
        paid += draw(rng, len(paths))
        going = clock <= end
        np.maximum(most, paid - premium * clock, out=most, where=going)
        if np.count_nonzero(going) < 0.9 * len(paths):
            peak[paths] = most
            paths, clock, paid, most = paths[going], clock[going], paid[going], most[going]


def numba_losses(model: Any, horizon: int, paths: int, *kinds: Claims) -> Callable[[], Floats]:
    """Return the job as a function, which is compiled at its first call."""
    claim, large = kinds[0].one, kinds[-1].one
    premium, rate = model.premium, getattr(model, "rate", 1)
    discounts = (1.0 + getattr(model, "interest", 0)) ** -np.arange(1, horizon + 1)
    gaps = _gap_list(getattr(model, "mean_gap", 1))

    def periods(rng: np.random.Generator, peaks: Floats) -> Floats:
        for path in range(paths):
            loss = peak = 0.0
            for discount in discounts:
                loss += (claim(rng) - premium) * discount
                peak = max(peak, loss)
            peaks[path] = peak
        return peaks

    def separated(rng: np.random.Generator, peaks: Floats) -> Floats:
        for path in range(paths):
            loss = peak = 0.0
            wait = gaps[int(rng.random() * len(gaps))]
            for discount in discounts:
                wait -= 1
                if wait:
                    loss += (claim(rng) - premium) * discount
                else:
                    loss += (large(rng) - premium) * discount
                    wait = gaps[int(rng.random() * len(gaps))]
                peak = max(peak, loss)
            peaks[path] = peak
        return peaks

    def poisson(rng: np.random.Generator, peaks: Floats) -> Floats:
        for path in range(paths):
            paid = peak = 0.0
            clock = rng.standard_exponential() / rate
            while clock <= horizon:
                paid += claim(rng)
                peak = max(peak, paid - premium * clock)
                clock += rng.standard_exponential() / rate
            peaks[path] = peak
        return peaks

    loops = {rx.DiscreteTime: periods, rx.SeparatedClaims: separated, rx.CramerLundberg: poisson}
    loop = _compiled(loops[type(model)])
    return lambda: loop(generator(), np.empty(paths))


def numba_sample(claims: Claims, size: int) -> Callable[[], Floats]:
    claim = claims.one

    @_compiled
    def fill(rng: np.random.Generator, out: Floats) -> Floats:
        for i in range(len(out)):
            out[i] = claim(rng)
        return out

    return lambda: fill(generator(), np.empty(size))


def _gap_list(mean: float) -> Floats:
    """Return the Poisson gaps above 0, each listed in proportion to its probability, to 1e-5."""
    gaps = np.arange(1, 10 * mean + 30)
    masses = np.exp(gaps * math.log(mean) - special.gammaln(gaps + 1))
    return np.repeat(gaps, np.rint(2**16 * masses / masses.sum()).astype(int)).astype(np.int16)
