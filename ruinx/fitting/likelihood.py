"""Maximum likelihood: explore on the compressed sample, finish on all the claims."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ruinx.errors import ArgumentError, FitError
from ruinx.fitting import diagnosis, newton
from ruinx.fitting.family import Solution
from ruinx.fitting.newton import Box, Point, Summit
from ruinx.fitting.sample import Sample
from ruinx.fitting.space import Space, Values
from ruinx.validation import Floats

# The logarithm of a law's density or survival function at some amounts, and its gradient.
Terms: TypeAlias = Callable[[Any, Floats], tuple[Floats, Floats]]

_SHORT, _LONG = 25, 150  # Newton steps from each start, and then from the best
_ROUGH = 1e-4  # of log-likelihood, on the compressed sample
_NO_COST = 0.01
_GRID = 2.0**-26  # starts are rounded to it, which removes the traces of the currency


@dataclass(frozen=True)
class Likelihood:
    """The log-likelihood of a sample as a function of the search coordinates.

    `unitless` has the same coordinates, for claims in units of their median. With it, a search
    does the same arithmetic in every currency, so rounding cannot send it to another summit.
    """

    space: Space
    sample: Sample
    density: Terms
    survival: Terms
    unitless: Space | None = None

    def __call__(self, z: Floats) -> Point:
        try:
            value, gradient, squares = self._sums(self.space.law(z))
        except (ArgumentError, ArithmeticError):
            value = -math.inf
        if math.isfinite(value):
            slopes = self.space.slopes(z)
            gradient = gradient[self._rows] * slopes
            spread = np.sqrt(squares[self._rows] / self.sample.size) * np.abs(slopes)
            if math.isfinite(gradient.sum() + spread.sum()):
                return Point(z, value, gradient, spread)
        return Point(z, -math.inf, np.zeros(len(z)), np.ones(len(z)))

    @cached_property
    def coarse(self) -> "Likelihood":
        if self.unitless is None:
            return Likelihood(self.space, self.sample.coarse, self.density, self.survival)
        return Likelihood(self.unitless, self.sample.unitless, self.density, self.survival)

    @cached_property
    def _rows(self) -> Any:
        return np.array([name in self.space.free for name in self.space.axes])

    def _sums(self, law: Any) -> tuple[float, Floats, Floats]:
        sample = self.sample
        log_mass, mass_score = self._recorded_mass(law)
        parts = [(self.density, *block) for block in sample.blocks()]
        if sample.censored:
            parts.append((self.survival, np.array([sample.limit]), np.array([sample.censored])))
        value, gradient, squares = 0.0, np.zeros(len(self._rows)), np.zeros(len(self._rows))
        for terms, amounts, counts in parts:
            logs, scores = terms(law, amounts)
            scores = scores - mass_score
            value += (logs - log_mass) @ counts
            gradient += scores @ counts
            squares += (scores * scores) @ counts
        return value, gradient, squares

    def _recorded_mass(self, law: Any) -> tuple[Any, Any]:
        """Return log P(lower < X ≤ upper) and its gradient."""
        log_mass: Any = 0.0
        score: Any = 0.0
        if self.sample.lower > law.support()[0]:
            log_mass, score = self.survival(law, np.array([self.sample.lower]))
        if self.sample.upper < law.support()[1]:
            log_rest, rest_score = self.survival(law, np.array([self.sample.upper]))
            beyond, kept = np.exp(log_rest - log_mass), -np.expm1(log_rest - log_mass)
            score = (score - np.where(beyond > 0, beyond * rest_score, 0.0)) / kept
            log_mass = log_mass + np.log(kept)
        return log_mass, score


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

    anchors, tried = (sorted(map(placed, laws), key=_height)[::-1] for laws in (nested, guesses))
    # Starts of different kinds come first, since their agreement says the most.
    starts = [p for p in (*anchors[:1], *tried[:searches], *anchors[1:]) if p.value > -math.inf]
    if not starts:
        raise FitError(
            f"no {name} law was found under which every claim is possible: "
            "check the family's support and the fixed parameters"
        )
    best = _explore(coarse, _most_promising(coarse, starts), _LONG)
    summit = _finish(likelihood, likelihood(best.z))
    for z in map(space.coordinates, nested):
        # Compression may have misjudged a close contest.
        if coarse(z).value > best.value - 1 and (rival := likelihood(z)).value > summit.point.value:
            summit = _finish(likelihood, rival)
    if summit.point.value == -math.inf:
        raise FitError(f"the likelihood of {name} cannot be computed at some of these claims")
    # Far out, the last steps wander with the rounding, and the verdict must not follow them.
    stays = diagnosis.far_out(space, best.z).any() and np.abs(summit.point.z - best.z).max() < 1
    top = best if stays else coarse(summit.point.z)
    matrix = newton.information(coarse, top, space.box)

    def recedes(index: int) -> bool:
        return _further(coarse, top, index).value > top.value - _NO_COST

    return diagnosis.solution(space, summit, matrix, recedes)


def _height(point: Point) -> float:
    return point.value


def _most_promising(coarse: Likelihood, starts: list[Point]) -> Point:
    """Climb a short way from each start in turn, until two agree on the highest point."""
    if len(starts) == 1:
        return starts[0]
    best = _explore(coarse, starts[0], _SHORT)
    for start in starts[1:]:
        end = _explore(coarse, start, _SHORT)
        agreed, best = abs(end.value - best.value) < _NO_COST, max(best, end, key=_height)
        # A limit of the family draws searches from far around, even past a higher summit.
        if agreed and not diagnosis.far_out(coarse.space, best.z).any():
            break
    return best


def _explore(coarse: Likelihood, start: Point, steps: int, box: Box | None = None) -> Point:
    walls = box or coarse.space.box

    def curvature(point: Point) -> Floats:
        return newton.information(coarse, point, walls, central=steps > _SHORT)

    return newton.climb(coarse, start, walls, curvature, _ROUGH, steps).point


def _further(coarse: Likelihood, top: Point, index: int) -> Point:
    """Move one coordinate a unit further out, and let the others follow.

    Far out on a ridge the curvature is lost in rounding, so only this shows that it goes on.
    """
    low, high = (end.copy() for end in coarse.space.box)
    z = top.z.copy()
    z[index] = np.clip(z[index] + np.sign(z[index]), low[index], high[index])
    low[index] = high[index] = z[index]
    start = coarse(z)
    return _explore(coarse, start, _SHORT, (low, high)) if start.value > -math.inf else start


def _finish(likelihood: Likelihood, start: Point) -> Summit:
    """Climb with the gradient of all the claims, and the curvature of the compressed ones."""
    box, coarse = likelihood.space.box, likelihood.coarse
    tolerance = 1e-12 * max(likelihood.sample.size, 1000)

    def curvature(point: Point) -> Floats:
        return newton.information(coarse, coarse(point.z), box)

    if start.value == -math.inf:
        return Summit(start, math.inf)
    # Far out on a ridge, further steps only creep along it.
    steps = 3 if diagnosis.far_out(likelihood.space, start.z).any() else 12
    return newton.climb(likelihood, start, box, curvature, tolerance, steps)
