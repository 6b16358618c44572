"""A damped Newton search in a box, made for likelihoods that rise along a narrow, bent ridge.

Such a ridge leads to a limit of the family, and its curvatures differ by 1e16. Quasi-Newton
methods stop short on it, and have no measure of how much is left to gain.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ruinx.validation import Floats

_LONGEST_STEP = 3.0
_TRIALS = 14
_PLAIN_STEPS = 5


class Point(NamedTuple):
    """A log-likelihood with its gradient; `spread` is each coordinate's root mean square score."""

    z: Floats
    value: float
    gradient: Floats
    spread: Floats


class Summit(NamedTuple):
    """Where a search ended, and how much more the quadratic model there promises."""

    point: Point
    promise: float


Surface: TypeAlias = Callable[[Floats], Point]
Box: TypeAlias = tuple[Floats, Floats]


def information(surface: Surface, point: Point, box: Box, central: bool = True) -> Floats:
    """Return minus the Hessian, from differences of the gradient that stay in the box."""
    steps = (1e-5 if central else 1e-7) / np.maximum(point.spread, 0.1)
    columns = []
    for i, move in enumerate(np.diag(np.maximum(steps, 4 * np.spacing(np.abs(point.z))))):
        ahead = surface(np.minimum(point.z + move, box[1]))
        behind = point
        if central or ahead.z[i] == point.z[i] or ahead.value == -math.inf:
            behind = surface(np.maximum(point.z - move, box[0]))
        ahead, behind = (p if p.value > -math.inf else point for p in (ahead, behind))
        columns.append((behind.gradient - ahead.gradient) / (ahead.z[i] - behind.z[i] or 1.0))
    matrix = np.reshape(columns, (len(steps), len(steps)))
    return (matrix + matrix.T) / 2


def climb(
    surface: Surface,
    start: Point,
    box: Box,
    curvature: Callable[[Point], Floats],
    tolerance: float,
    steps: int,
) -> Summit:
    """Go uphill until less than `tolerance` is left to gain, or the steps run out."""
    point, earlier, damping, promise = start, start, 0.0, math.inf
    for count in range(steps):
        model = _Quadratic(point, curvature(point), box)
        promise = float(model.step(point.gradient, 0.0) @ point.gradient / 2)
        if promise < tolerance:
            last = surface(_advanced(point.z, model.step(point.gradient, 0.0), box))
            return Summit(last if last.value > point.value - tolerance else point, promise)
        for _ in range(_TRIALS):
            trial = _attempt(surface, point, model.step(point.gradient, damping), model, box)
            if trial.value > point.value:
                break
            damping = model.stiffened(point.gradient, damping)
        else:
            break
        # On a bent ridge Newton's steps are short, so try the last two together once more.
        if count >= _PLAIN_STEPS:
            onward = _attempt(surface, trial, trial.z - earlier.z, model, box)
            trial = onward if onward.value > trial.value else trial
        earlier, point = point, trial
        damping = damping / 5 if damping > model.flattest / 10 else 0.0
    return Summit(point, promise)


class _Quadratic:
    """The local model over the coordinates that are not pressed against the box."""

    def __init__(self, point: Point, matrix: Floats, box: Box) -> None:
        at_low, at_high = point.z <= box[0], point.z >= box[1]
        self.free = ~((at_low & (point.gradient <= 0)) | (at_high & (point.gradient >= 0)))
        while True:
            self._factor(matrix[np.ix_(self.free, self.free)], point.spread[self.free])
            step = self.step(point.gradient, 0.0)
            if not (outward := (at_low & (step < 0)) | (at_high & (step > 0))).any():
                break
            self.free &= ~outward

    def _factor(self, matrix: Floats, spread: Floats) -> None:
        sizes = np.maximum(np.sqrt(np.abs(np.diag(matrix))), np.maximum(spread, 1e-4))
        curvatures, directions = np.linalg.eigh(matrix / sizes / sizes[:, None])
        # Taking sizes turns a saddle into a hill, so that every step goes up.
        self.curvatures = np.maximum(np.abs(curvatures), 1e-11)
        self.directions = directions / sizes[:, None]
        self.flattest = float(self.curvatures.min(initial=1.0))

    def step(self, gradient: Floats, damping: float) -> Floats:
        step = np.zeros(len(gradient))
        along = gradient[self.free] @ self.directions
        step[self.free] = self.directions @ (along / (self.curvatures + damping))
        return step

    def stiffened(self, gradient: Floats, damping: float) -> float:
        """Return a damping that shortens the step, however flat the model is along it."""
        failed = min(np.abs(self.step(gradient, damping)).max(initial=0), _LONGEST_STEP)
        damping = max(5 * damping, self.flattest)
        while np.abs(self.step(gradient, damping)).max(initial=0) > 0.7 * failed:
            damping *= 5
        return damping


def _attempt(surface: Surface, point: Point, step: Floats, model: _Quadratic, box: Box) -> Point:
    """Take a step and, if it left the ridge, come back across in the steep directions."""
    trial = surface(_advanced(point.z, step, box))
    for _ in range(3):
        if trial.value > point.value or trial.value == -math.inf:
            break
        across = model.step(trial.gradient, max(100 * model.flattest, 1e-5))
        corrected = surface(np.clip(trial.z + across.clip(-1, 1), *box))
        if corrected.value <= trial.value:
            break
        trial = corrected
    return trial


def _advanced(z: Floats, step: Floats, box: Box) -> Floats:
    """Shorten a step to the first wall that it meets, keeping its direction."""
    wall = np.where(step > 0, box[1], box[0])
    room = np.where((step != 0) & (wall != z), (wall - z) / step, math.inf)
    share = min(room.min(initial=1.0), _LONGEST_STEP / np.abs(step).max(initial=_LONGEST_STEP))
    return np.where(room <= share, wall, np.clip(z + share * step, *box))
