"""Maximum likelihood for truncated and censored claims [Klugman1998]_, by multistart Newton.

    ℓ = Σ{exact} w log f(x) + Σ{censored} w log S(limit) − Σ w log S(deductible),

with the probability of its band for f(x) if a claim is known only that far. The starts are compared
on the compressed sample, and the best is refined on all the claims.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from operator import attrgetter
from typing import Any, TypeAlias

import numpy as np

from ruinx.errors import ArgumentError, FitError
from ruinx.fitting import deadline, diagnosis, newton
from ruinx.fitting.diagnosis import NEGLIGIBLE
from ruinx.fitting.family import Solution
from ruinx.fitting.newton import Box, Optimum, Point
from ruinx.fitting.paths import Paths
from ruinx.fitting.sample import Sample
from ruinx.fitting.space import Space, Values
from ruinx.validation import Floats

# The logarithm of a law's density or survival function at some amounts, and its gradient.
LogAndScore: TypeAlias = Callable[[Any, Floats], tuple[Floats, Floats]]

_SHORT, _LONG = 25, 150  # Newton steps from each start, and then from the best
_REGULAR = 5  # steps within which a search converges unless it is on a ridge
_ROUGH = 1e-4  # of log-likelihood; the compressed sample is no more accurate than this
_UNMOVED = 1e-6  # a move that changes the information by about this share of itself
_GRID = 2.0**-26  # starts are rounded to it, which removes the traces of the currency
_HASTY = 8, 0.03  # steps and log-likelihood, which bring the law near its best
_value = attrgetter("value")
_hasty: ContextVar[bool] = ContextVar("hasty", default=False)


@contextmanager
def roughly() -> Iterator[None]:
    """Stop each search after a few steps on the compressed sample, with no standard errors."""
    token = _hasty.set(True)
    try:
        yield
    finally:
        _hasty.reset(token)


@dataclass(frozen=True)
class Likelihood:
    """The log-likelihood of a sample as a function of the search coordinates.

    `unitless` has the same coordinates, for claims in units of their median. With it, a search
    does the same arithmetic in every currency, so rounding cannot send it to another maximum.
    `score` is a quicker `density` whose logarithms are left at 0, for differences of the gradient.
    """

    space: Space
    sample: Sample
    density: LogAndScore
    survival: LogAndScore
    unitless: Space | None = None
    score: LogAndScore | None = None
    _last: list[tuple[Floats, Floats]] = field(default_factory=list, init=False)

    def __call__(self, z: Floats) -> Point:
        try:
            value, gradient, squares = self._sums(self.space.law(z))
        except (ArgumentError, ArithmeticError):
            value = -math.inf
        if math.isfinite(value):
            slopes = self.space.slopes(z)
            gradient = gradient[self._rows] * slopes
            rms_score = np.sqrt(squares[self._rows] / self.sample.size) * np.abs(slopes)
            if math.isfinite(gradient.sum() + rms_score.sum()):
                return Point(z, value, gradient, rms_score)
        return Point(z, -math.inf, np.zeros(len(z)), np.ones(len(z)))

    @cached_property
    def coarse(self) -> "Likelihood":
        if self.unitless is None:
            return replace(self, sample=self.sample.coarse)
        return replace(self, space=self.unitless, sample=self.sample.unitless, unitless=None)

    @cached_property
    def _gradient(self) -> "Likelihood":
        return replace(self, density=self.score or self.density)

    def information(self, point: Point, box: Box, central: bool = True) -> Floats:
        if not central or self.space.extreme(point.z).any():
            return newton.information(self._gradient, point, box, central)
        # The last step of a search hardly moves, and the standard errors need the same matrix.
        if (
            not self._last
            or (np.abs(point.z - self._last[0][0]) * point.rms_score > _UNMOVED).any()
        ):
            self._last[:] = [(point.z, newton.information(self._gradient, point, box))]
        return self._last[0][1]

    @cached_property
    def _rows(self) -> Any:
        return np.array([name in self.space.free for name in self.space.axes])

    def _sums(self, law: Any) -> tuple[float, Floats, Floats]:
        log_mass, mass_score = self._recorded_mass(law)
        value, gradient, squares = 0.0, np.zeros(len(self._rows)), np.zeros(len(self._rows))
        for logs, scores, counts in self._parts(law):
            scores = scores - mass_score
            value += (logs - log_mass) @ counts
            gradient += scores @ counts
            squares += (scores * scores) @ counts
        return value, gradient, squares

    def _parts(self, law: Any) -> Iterator[tuple[Floats, Floats, Floats]]:
        """Yield the log-probabilities of some of the claims, their gradients and their counts."""
        sample = self.sample
        for at in sample.blocks():
            deadline.check()
            if sample.edges is None:
                yield *self.density(law, sample.values[at]), sample.counts[at]
            else:
                ends = (self.survival(law, x[at]) for x in (sample.floors, sample.values))
                yield *between(*ends), sample.counts[at]
        if len(sample.censoring.values):
            yield *self.survival(law, sample.censoring.values), sample.censoring.counts

    def _recorded_mass(self, law: Any) -> tuple[Any, Any]:
        """Return the mean over the claims of log P(lower < X ≤ upper), and its gradient."""
        sample = self.sample
        if sample.upper < math.inf:
            logs, scores = self.survival(law, np.array([sample.lower, sample.upper]))
            return between((logs[:1], scores[:, :1]), (logs[1:], scores[:, 1:]))
        if not len(sample.truncation.values):
            return 0.0, 0.0
        logs, scores = self.survival(law, sample.truncation.values)
        shares = sample.truncation.counts / sample.size
        return logs @ shares, scores @ shares[:, None]


def between(start: tuple[Floats, Floats], end: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """Return log(S(a) − S(b)) and its gradient, from log S and its gradient at a and at b."""
    (log_start, start_score), (log_end, end_score) = start, end
    beyond, kept = np.exp(log_end - log_start), -np.expm1(log_end - log_start)
    score = (start_score - np.where(beyond > 0, beyond * end_score, 0.0)) / kept
    return log_start + np.log(kept), score


def maximize(
    likelihood: Likelihood,
    name: str,
    nested: Sequence[Values],
    guesses: Iterable[Values],
    searches: int,
) -> Solution:
    """Search from the nested fits and from the best few guesses.

    The result is never less likely than a nested fit.
    """
    space, coarse = likelihood.space, likelihood.coarse

    def placed(values: Values) -> Point:
        return coarse(np.clip(np.round(space.coordinates(values) / _GRID) * _GRID, *space.box))

    inner, tried = (sorted(map(placed, laws), key=_value)[::-1] for laws in (nested, guesses))
    # Starts of different kinds come first, since their agreement says the most.
    starts = [p for p in (*inner[:1], *tried[:searches], *inner[1:]) if p.value > -math.inf]
    if not starts:
        raise FitError(
            f"no {name} law was found under which every claim is possible: "
            "check the family's support and the fixed parameters"
        )
    if _hasty.get():
        steps, tolerance = _HASTY
        curvature = partial(coarse.information, box=space.box, central=False)
        z = newton.maximize(coarse, starts[0], space.box, curvature, tolerance, steps).point.z
        return diagnosis.described(space, z, False, np.zeros(len(z), bool))
    best, regular = _best_start(coarse, starts)
    best = best if regular else _search(coarse, best, _LONG)
    optimum = _refine(likelihood, likelihood(best.z))
    for z in map(space.coordinates, nested):
        # Compression may have put two nearly equal maxima in the wrong order.
        if (
            coarse(z).value > best.value - 1
            and (rival := likelihood(z)).value > optimum.point.value
        ):
            optimum = _refine(likelihood, rival)
    if optimum.point.value == -math.inf:
        raise FitError(f"the likelihood of {name} cannot be computed at some of these claims")
    # Near a limit of the family the last steps depend on rounding, and the status must not.
    stays = space.extreme(best.z).any() and np.abs(optimum.point.z - best.z).max() < 1
    top = best if stays else coarse(optimum.point.z)
    matrix = coarse.information(top, space.box)
    return diagnosis.at_maximum(space, optimum, matrix, partial(_flat_profile, coarse, top))


def _best_start(coarse: Likelihood, starts: list[Point]) -> tuple[Point, bool]:
    """Take a few steps from each start in turn, until two agree on the highest point.

    Also say whether a lone start has reached a maximum far from any limit of the family.
    """
    box, paths = coarse.space.box, Paths()
    curvature = partial(coarse.information, box=box, central=False)
    if len(starts) == 1:
        if coarse.space.extreme(starts[0].z).any():
            return starts[0], False
        end, gain = newton.maximize(coarse, starts[0], box, curvature, _ROUGH, _REGULAR)
        return end, gain < _ROUGH and not coarse.space.extreme(end.z).any()
    ends: list[Point] = []
    for start in starts:
        end = newton.maximize(coarse, start, box, curvature, _ROUGH, _SHORT, paths.joins).point
        end = paths.close(end)
        agreed = abs(end.value - max(map(_value, ends), default=-math.inf)) < NEGLIGIBLE
        ends.append(end)
        # A limit of the family draws searches from far around, even past a higher maximum.
        if agreed and not coarse.space.extreme(max(ends, key=_value).z).any():
            break
    return max(ends, key=_value), False


def _search(coarse: Likelihood, start: Point, steps: int, box: Box | None = None) -> Point:
    box = box or coarse.space.box
    curvature = partial(coarse.information, box=box, central=steps > _SHORT)
    return newton.maximize(coarse, start, box, curvature, _ROUGH, steps).point


def _flat_profile(coarse: Likelihood, top: Point, index: int) -> bool:
    """Say whether the profile likelihood of one coordinate is as high a unit further out.

    Near a limit of the family the curvature is lost in rounding, so only this shows a ridge.
    """
    low, high = (end.copy() for end in coarse.space.box)
    z = top.z.copy()
    low[index] = high[index] = z[index] = (z + np.sign(z)).clip(low, high)[index]
    if (start := coarse(z)).value == -math.inf:
        return False
    return _search(coarse, start, _SHORT, (low, high)).value > top.value - NEGLIGIBLE


def _refine(likelihood: Likelihood, start: Point) -> Optimum:
    """Iterate with the gradient of all the claims, and the curvature of the compressed ones."""
    box, coarse = likelihood.space.box, likelihood.coarse
    tolerance = 1e-12 * max(likelihood.sample.size, 1000)

    def curvature(point: Point) -> Floats:
        return coarse.information(coarse(point.z), box)

    if start.value == -math.inf:
        return Optimum(start, math.inf)
    # Near a limit of the family, further steps gain next to nothing.
    steps = 3 if likelihood.space.extreme(start.z).any() else 12
    return newton.maximize(likelihood, start, box, curvature, tolerance, steps)
