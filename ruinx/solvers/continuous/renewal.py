"""Ruin for ever in the Sparre Andersen model, with any claims and any waits.

The ladder height comes from `wiener_hopf`, on grids that are halved and extrapolated. Capitals
within the grid are solved on it, and those beyond by the transform that `ladder` describes.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ruinx.estimate import Estimate
from ruinx.models import SparreAndersen
from ruinx.precision import EPSILON
from ruinx.settings import Settings
from ruinx.solvers import laplace
from ruinx.solvers.continuous import mesh, series, staircase, ultimate, windows
from ruinx.solvers.continuous.ladder import ALIASING, Ladder, decay_rate, line_for
from ruinx.solvers.continuous.wiener_hopf import Walk
from ruinx.solvers.continuous.windows import NEGLIGIBLE, Trial
from ruinx.validation import Floats, Mask

MOST_CELLS = 2**18
MOST_POINTS = 2**22  # of one Fourier transform
_LEAST_CELLS = 2**9
_LEVELS = 5  # grids needed for three values extrapolated twice
_SPARE = 16  # cells past the last capital, for interpolation


def ruin(model: SparreAndersen, u: Floats, settings: Settings) -> Estimate:
    """Return ψ(u)."""
    if staircase.lattice_step(model):
        value, error = staircase.on_lattice(model, u)
    elif staircase.has_few_atoms(model):
        value, error = staircase.enclosed(model, u)
    else:
        value, error = _extrapolated(model, u, settings.rtol)
    return windows.estimate(value, error + ultimate.error_from_mean(model, value), settings.rtol)


def _extent(model: SparreAndersen) -> float:
    """Return a distance that few steps of the walk exceed."""
    return mesh.typical(model.claims) + model.premium * mesh.typical(model.waits)


def _extrapolated(model: SparreAndersen, u: Floats, rtol: float) -> tuple[Floats, Floats]:
    """Lengthen the grid until that changes nothing, then halve its step until that does not."""
    step = _first_step(model)
    cells = max(2 ** math.ceil(math.log2(6 * _extent(model) / step)), _LEAST_CELLS)
    while cells << _LEVELS > MOST_CELLS:
        step, cells = 2 * step, cells // 2
    first = _first_claim(model, u, step * cells * 64)

    walk = Walk(model, step, cells)
    while True:
        level = partial(_level, u=u, near=u <= walk.length, first=first, rtol=rtol)
        coarsest, by_length, by_period = _ends(level, walk)
        cut, shift = by_length + by_period, np.zeros(len(u))
        if (cut <= rtol / 2).all():
            break
        if _is_largest(walk, _LEVELS):
            shift, cut = _lengthened(level, walk, coarsest)
            break
        if by_length.max() > by_period.max():
            walk = replace(walk, cells=2 * walk.cells)
        else:
            walk = replace(walk, periods=2 * walk.periods)

    # Errors in the rate of decay add up in the logarithm, so that is what is extrapolated.
    smooth = not len(model.claims._breakpoints()) and not len(model.waits._breakpoints())
    logs = [coarsest]
    while True:
        walk = replace(walk, step=walk.step / 2, cells=2 * walk.cells)
        finest, noise = level(walk)
        logs.append(_logs(finest))
        if len(logs) < _LEVELS:
            continue
        table = np.array(logs[-_LEVELS:])
        for gain in (4, 16):
            table = table[1:] + np.diff(table, axis=0) / (gain - 1)
        older, newer = np.abs(np.diff(table, axis=0))
        blur = np.maximum(4 * newer, older / (16 if smooth else 0.5 if _jumps(model) else 2))
        value = np.exp(np.minimum(table[-1] + shift, 0))
        floor = value * np.expm1(np.minimum(cut, 50)) + 2 * noise
        error = np.minimum(value * np.expm1(np.minimum(blur, 50)) + floor, 1)
        settled = windows.within(value, error, rtol) | (error < 1.2 * floor) & ~_jumps(model)
        if settled.all() or _is_largest(walk, 1):
            return value, error


def _ends(level: Callable[[Walk], Floats], walk: Walk) -> tuple[Floats, Floats, Floats]:
    """Return log ψ from one grid, and its errors from the grid's length and from the period."""
    logs = _logs(level(walk)[0])
    longer, wider = replace(walk, cells=2 * walk.cells), replace(walk, periods=2 * walk.periods)
    by_length, by_period = (
        np.abs(_logs(level(other)[0]) - logs) * (logs > math.log(NEGLIGIBLE))
        for other in (longer, wider)
    )
    return logs, by_length * 2 / (1 - _shrinkage(walk)), 4 * by_period


def _lengthened(level: Callable[[Walk], Floats], walk: Walk, logs: Floats) -> tuple[Floats, Floats]:
    """Return what a far longer grid adds to log ψ, and the error of that.

    It hardly depends on the step, so coarse grids can find it where fine ones would not fit.
    """
    times = 2 ** (_LEVELS - 1)
    shift = _logs(level(replace(walk, cells=times * walk.cells))[0]) - logs
    coarse = replace(walk, step=2 * walk.step, cells=walk.cells // 2)
    long, by_length, by_period = _ends(level, replace(coarse, cells=times * coarse.cells))
    by_step = 2 * np.abs(long - _logs(level(coarse)[0]) - shift) * (logs > math.log(NEGLIGIBLE))
    return shift, by_length + by_period + by_step


def _is_largest(walk: Walk, doublings: int) -> bool:
    """Say whether so many more doublings would pass a cap."""
    cells = walk.cells << doublings
    return cells > MOST_CELLS or cells * walk.periods > MOST_POINTS


def _shrinkage(walk: Walk) -> float:
    """Return what doubling the grid's length leaves of the error from its end, at least a half.

    That error goes with the product of both means' parts beyond the grid.
    """
    model, share = walk.model, 1.0
    for law, end in (model.claims, walk.length), (model.waits, walk.length / model.premium):
        share *= mesh.stop_loss(law, 2 * end) / max(mesh.stop_loss(law, end), 1e-300)
    return min(max(share, 0.5), 0.999)


def _logs(values: Floats) -> Floats:
    return np.log(np.maximum(values, 1e-300))


def _jumps(model: SparreAndersen) -> np.bool_:
    """Say whether ψ has jumps, which takes atoms in both the claims and the waits."""
    return np.bool_(len(model.claims.atoms()[0]) and len(model.waits.atoms()[0]))


def _first_step(model: SparreAndersen) -> float:
    """Return a step that resolves both laws, and has their heaviest atom on the grid."""
    laws = ((model.claims, 1.0), (model.waits, model.premium))
    spreads = [scale * mesh.stop_loss(law, law.mean()) for law, scale in laws]
    step = max(min(spreads), max(spreads) / 8) / 2
    atoms = [
        (mass, scale * point)
        for law, scale in laws
        for point, mass in zip(*law.atoms(), strict=True)
        if scale * point > step / 4
    ]
    return max(atoms)[1] / math.ceil(max(atoms)[1] / step) if atoms else step


def _first_claim(model: SparreAndersen, u: Floats, most: float) -> Floats:
    """Return the chance of ruin at the first claim, for the capitals that a grid may hold."""
    chance = np.zeros(len(u))
    for i in np.flatnonzero(u <= most):
        chance[i] = mesh.exceedance(model.claims, float(u[i]), model.waits, model.premium)
    return chance


def _level(walk: Walk, u: Floats, near: Mask, first: Floats, rtol: float) -> Floats:
    """Return ψ from one grid, and the part of its error that extrapolation cannot show."""
    found = np.zeros((2, len(u)))
    if near.any():
        found[:, near] = _within_grid(walk, u[near], first[near])
    if not near.all():
        far = windows.cover(partial(_Far, walk, rtol), u[~near], ultimate.FOR_EVER, rtol / 16)
        found[:, ~near] = np.vstack(far)
    return found


def _within_grid(walk: Walk, u: Floats, first: Floats) -> tuple[Floats, Floats]:
    """Interpolate ψ but for ruin at the first claim, which has its kinks and is known exactly."""
    position = u / walk.step - 0.5
    count = int(position.max()) + _SPARE
    odds = walk.odds(count)
    tail, noise = series.maximum_tail(odds)
    # P(maximum = 0): the grid's own value also holds the first half cell.
    escape = 1 - (1.5 * tail[0] - 0.5 * tail[1])
    rest = tail - escape * walk.one_step(count)
    cell = np.rint(position).clip(0).astype(int)
    value = _interpolate(rest, tail + noise, position) + escape * first
    error = noise[cell] + 1e-13 * tail[cell]
    if _jumps(walk.model):
        around = rest[(cell - 6).clip(0)[:, None] + np.arange(0, 13, 3)]
        error += np.abs(np.diff(around, 3)).max(1)
    return value, error


def _interpolate(values: Floats, sizes: Floats, position: Floats) -> Floats:
    """Interpolate by a polynomial through six points, with the trend of `sizes` taken out."""
    offsets = np.arange(6)
    start = (np.floor(position) - 2).clip(0).astype(int)
    slope = (_logs(sizes[start + 5]) - _logs(sizes[start])) / 5
    distance = (position - start)[:, None] - offsets
    total = np.zeros(len(position))
    for i in offsets:
        others = np.delete(offsets, i)
        weight = np.prod(distance[:, others] / (i - others), 1)
        total += weight * values[start + i] * np.exp(slope.clip(-2, 0) * distance[:, i])
    return total


class _Far:
    """The transform of ψ for capitals beyond the grid, where the claims' own tail is used."""

    def __init__(self, walk: Walk, rtol: float, capital: float, _horizon: float) -> None:
        law, step, cells = walk.model.claims, walk.step, walk.cells
        self.walk, self.cap = walk, Ladder.above(law, capital).cap
        self.ladder = Ladder(law, self.cap, walk.length)
        # Π is split at the end of the grid. The part before it is summed by the trapezium rule.
        before = walk.stop_losses(cells + 1)
        before[-1] /= 2
        self.inner = step * series.average_ahead(walk.weights, before, cells + 1)
        self.x: Floats = np.arange(0.5, cells + 1, dtype=float) * step
        self.outer = walk.weights[::-1] * (walk.length < mesh.reach(law))
        nodes = self.ladder.nodes()

        def odds(s: float) -> float:
            shifts = [series.tilt(part, -s * step).sum() for part in (self.inner, self.outer)]
            layer = nodes.layer @ np.exp(-s * nodes.x) if shifts[1] else 0.0
            return self._odds(s, shifts[0], shifts[1], layer) * math.exp(-s * step / 2)

        end = min(walk.length + self.cap, mesh.reach(law))
        self.decay = decay_rate(odds, self.cap, end)
        self.line = line_for(self.cap, self.decay, rtol)

    def refine(self, directions: Floats) -> bool:
        # A longer line would see the grid's points one by one.
        self.line = self.line.doubled(1)
        return self.line.frequency * self.walk.step < 4 and self.line.count <= MOST_CELLS

    def solve(self, u: Floats, horizons: Floats) -> Trial:
        line, bound = self.line, np.exp(-self.decay * u)
        if bound.max() < NEGLIGIBLE:
            return windows.nothing(bound[None], directions=1)
        inner, outer = (line.transform(self.x, part) for part in (self.inner, self.outer))
        layer = self.ladder.layer(line) if self.outer.any() else 0.0
        odds = self._odds(line.points, inner, outer, layer)
        spectrum = odds / (1 + line.points * odds)
        values = line.invert(spectrum * line.filters, u)
        floor = EPSILON * (16 + 4 * self.decay * self.cap) * line.magnitude(np.abs(spectrum), u)
        floor += 2 * math.exp(-ALIASING) * bound
        return Trial(values[:1], laplace.blur(values)[None, None], floor[None])

    def _odds(self, s: Any, inner: Any, outer: Any, layer: Any) -> Any:
        beyond = self.ladder.forcing(s, layer, 0.0, *self.ladder.discounted(0.0))
        return (inner + outer * beyond) / self.walk.slack
