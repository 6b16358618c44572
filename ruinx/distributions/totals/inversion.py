"""One tail of a random sum over an interval, by Fourier inversion through the saddle point.

With P the counts' generating function and Ŝ the transform of the claims' survival function, the
total has the transform L(s) = P(1 − sŜ(s)). Inverting L(s)/s gives the cdf on a line to the right
of 0, and −sf on one to the left [Abate1995]_. Claims above x make the total exceed x whatever their
size, so they are capped, and L exists on the left however heavy the tail. A line through the
saddle point keeps a small tail's relative accuracy [Grubel1999]_. Chernoff's bound sets the period,
which spans the spread of the total and not its mean, so that the mean count does not set the cost.

On a lattice of step h, (1 − exp(−sh))/h takes the place of the divisor s. The series is then exact
once it reaches the frequency π/h [Abate1992]_.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import scipy  # loads ndimage on first use
from scipy import fft

from ruinx.distributions.laplace.bromwich import Line, truncation_error
from ruinx.distributions.laplace.quadrature import effective_end, gauss_rule
from ruinx.distributions.totals.few_claims import FewClaims, Quantity
from ruinx.distributions.totals.random_sum import RandomSum
from ruinx.precision import EPSILON
from ruinx.validation import Floats

_FIRST_COUNT = 1536  # points on the line, which is enough for a smooth law
_LENGTHS = 5  # of the line, each 4 times the last; caps the time at a second or two
_MOST_PHASE = 2**21  # radians across the claims; caps the quadrature's memory
_ALIASING = 37.0  # aliases are exp(−37) of Chernoff's bound, which is its rounding error
_DECAYED = 60.0  # exp(−sx) is below rounding error past this, even times the mean count
_STEEPEST = 1500.0  # tilt times the largest claim, which outweighs any mass that a float can hold
_DETOUR = 2.0  # the line may lose exp(2) in accuracy, to gain a shorter period
_MARGIN = 40  # grid points beside the interval, over which a spline forgets its ends
_SPLINE = 5  # its order, on a grid of twice the Nyquist rate


class Contour(NamedTuple):
    """The line for an interval, with the claims' cap and the logarithm of L on the real axis."""

    line: Line
    cap: float
    cumulant: float
    bound: float  # the logarithm of Chernoff's bound on the whole interval
    loss: float  # the most that an end's own saddle point would gain, as a logarithm

    @classmethod
    def over(cls, total: RandomSum, low: float, high: float, upper: bool = False) -> Self:
        """Take the upper tail if it is asked for or clearly the smaller, and else the lower."""
        # The other claims add up to at least `total.least`, which lowers the cap that is needed.
        span = min(high, max(high - total.least, total.largest))
        # The tilt favours the cap, so it lies the closer the rarer such claims are.
        rarity = -math.log(total.rate) - total.claims.logsf(span)
        cap = total.rounded_up(span * (1 + 5 / min(max(rarity, 15), 1000)))
        middle = (low + high) / 2
        if upper or middle > total.rate * gauss_rule(total.claims, 0.0, cap).area:
            found = cls._through_saddle(total, low, high, cap, -1)
            if upper or found.cumulant + found.line.abscissa * middle < -3:
                return found
        lower = cls._through_saddle(total, low, high, total.rounded_up(4 / 3 * high), 1)
        return lower._replace(cap=min(lower.cap, total.rounded_up(_DECAYED / lower.line.abscissa)))

    @classmethod
    def _through_saddle(
        cls, total: RandomSum, low: float, high: float, cap: float, sign: int
    ) -> Self:
        steepest = _STEEPEST / min(cap, effective_end(total.claims))
        cumulant = total.cumulant(cap, steepest if sign < 0 else 0.0)
        # A term of the series is about exp(objective), at the abscissa sign·t.
        first = 1e-3 / high
        t = first * 4.0 ** np.arange(math.log((steepest if sign < 0 else 1e12 / high) / first, 4))
        t = np.append(t, steepest) if sign < 0 else t
        logs = cumulant(sign * t)
        for _ in range(12):
            objective = logs + sign * t * (low + high) / 2 - np.log(t)
            best = int(objective.argmin())
            near = slice(max(best - 1, 0), best + 2)
            if (
                np.ptp(objective[near]) < 0.5
                and np.count_nonzero(objective < objective[best] + 9) > 9
            ):
                break
            more = np.geomspace(t[near][0] / (4 if not best else 1), t[near][-1], 9)[1:-1]
            t, order = np.unique(np.append(t, more), return_index=True)
            logs = np.append(logs, cumulant(sign * more))[order]
        t, logs = t[np.isfinite(logs)], logs[np.isfinite(logs)]
        ends = logs + sign * np.outer([low, high], t)
        objective = ends.mean(0) - np.log(t)
        chosen = np.flatnonzero(objective < objective.min() + _DETOUR)

        # The aliases on one side are bounded through a steeper tilt, on the other a gentler one.
        gaps = np.append(t, 0) - t[chosen, None]
        rises = (np.pad(ends, ((0, 0), (0, 1)))[:, None] - ends[:, chosen, None]).max(0)
        periods = (rises + _ALIASING) / np.abs(gaps)
        steeper, gentler = (np.where(side * gaps > 0, periods, math.inf).min(1) for side in (1, -1))
        # Nothing lies below 0, or beyond the greatest total.
        steeper = np.minimum(steeper, 1.01 * (high if sign > 0 else total.greatest - low))
        periods = np.maximum(steeper, gentler)
        best = chosen[periods.argmin()]
        line = Line(sign * t[best], float(periods.min()), _FIRST_COUNT)
        loss = ends[:, best] - math.log(t[best]) - (ends - np.log(t)).min(1)
        return cls(line, cap, logs[best], ends.max(0).min(), loss.max())


class Inversion:
    """One series, summed on a grid over the interval and interpolated by splines."""

    def __init__(
        self, total: RandomSum, contour: Contour, low: float, high: float, refinements: int
    ):
        self.total, self.contour, self.low = total, contour, low
        line, step, cap = contour.line, total.step, contour.cap
        length = min(cap, effective_end(total.claims))
        count = min(
            _FIRST_COUNT * 4**refinements, _MOST_PHASE * line.period / (2 * math.pi * length)
        )
        line = replace(line, count=max(int(count), _FIRST_COUNT))
        self.is_last, self.is_exact = (
            refinements + 1 == _LENGTHS or count < _FIRST_COUNT * 4**refinements,
            False,
        )
        size = fft.next_fast_len(4 * line.count, real=True)
        if step and line.period / step < 8 * line.count:
            size = fft.next_fast_len(math.ceil(line.period / step) + 1, real=True)
            line = Line(line.abscissa, size * step, size // 2 + 1)
            self.is_last = self.is_exact = True
        self.line, self.spacing = line, line.period / size
        self.first = math.floor(low / self.spacing) - _MARGIN
        cells = np.arange(self.first, math.ceil(high / self.spacing) + _MARGIN + 1) % size

        s, rule = (
            line.points,
            gauss_rule(total.claims, 0.0, cap, line.frequency + abs(line.abscissa)),
        )
        w = -s * line.transform_logs(rule.x, np.log(rule.weights * rule.survival / total.positive))
        logs = total.counts._log_pgf(w)
        # Rounding in w is amplified by the generating function.
        condition = abs(total.counts._log_pgf(w[0].real * (1 - 1e-9)) - logs[0].real) / 1e-9
        if w[0].real < -0.99 and (fixed := total.counts.support()[0]):
            # 1 + w has cancelled, and is all there is. It is also s times the cdf's transform.
            below = line.transform(rule.x, rule.weights * total.claims.cdf(rule.x))
            logs, condition = fixed * np.log(s * below + np.exp(-s * rule.edges[-1])), fixed
        # The scale is this rule's own, so that the terms start from 1.
        self.cumulant, self.capped_mean = logs[0].real, total.rate * rule.area
        spectrum = np.nan_to_num(np.exp(logs - self.cumulant))
        divisor = -np.expm1(-s * step) / step if step else s
        kernel = math.copysign(1, line.abscissa) / divisor
        filters = np.ones((1, line.count)) if self.is_exact else line.filters

        sizes = np.abs(spectrum * kernel) @ filters[0] * 2 / line.period
        self.floor = EPSILON * (8 + 2 * (condition + abs(line.abscissa) * high)) * sizes

        self.few = None
        if refinements and not self.is_exact and total.few_claims:
            self.few = FewClaims(total.few_claims, total.claims, line, cap, high + cap / 4)
            spectrum -= self.few.transform(line, 1 + w, self.cumulant)
        tails = np.array([line.tabulate(spectrum * kernel * f, size)[cells] for f in filters])
        self.rows = {
            Quantity.DENSITY: line.tabulate(spectrum * filters[0], size)[cells],
            Quantity.TAIL: tails[0],
            Quantity.INTEGRAL: line.tabulate(
                spectrum * filters[0] * np.exp(-s * step) * kernel * kernel * (1 / high), size
            )[cells],
        }
        # Integration divides an error by its frequency, which for rounding may be the least.
        self.lengths = 8 / line.frequency, 1 / abs(line.abscissa)
        self.unit, self.truncation = high, np.zeros(len(cells))
        if not self.is_exact:
            # Beside a jump the filters differ by less than their error, and at it not at all.
            missed = total.oscillation(line, low) * np.abs(self.rows[Quantity.DENSITY])
            self.truncation = scipy.ndimage.maximum_filter1d(
                2 * truncation_error(tails) + missed, 25
            )
            self.rows = {
                k: scipy.ndimage.spline_filter1d(row, _SPLINE) for k, row in self.rows.items()
            }

    def __call__(self, x: Floats, quantity: Quantity) -> Floats:
        """Return a quantity of the contour's side, for the capped claims."""
        row, position = self.rows[quantity], x / self.spacing - self.first
        if self.is_exact:
            value = row[np.rint(position).astype(int)]
        else:
            value = scipy.ndimage.map_coordinates(row, [position], order=_SPLINE, prefilter=False)
        value *= self._scale(x) * (self.unit if quantity is Quantity.INTEGRAL else 1)
        return value + self.few(x, quantity) if self.few else value

    def errors(self, x: Floats) -> tuple[Floats, Floats]:
        """Return the tail's error from truncation, and that from rounding."""
        scale, cells = self._scale(x), np.rint(x / self.spacing - self.first).astype(int)
        return self.truncation[cells] * scale, self.floor * scale

    @cached_property
    def beyond_cap(self) -> float:
        """What the cap takes from the mean of the total."""
        return self.total.rate * self.total.claims.stop_loss(self.contour.cap)

    def _scale(self, x: Floats) -> Floats:
        return np.exp(np.minimum(self.cumulant + self.line.abscissa * x, 300))
