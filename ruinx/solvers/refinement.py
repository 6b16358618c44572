"""Error control for the solvers: refinement by doubling, in blocks of capitals and horizons.

A contour or a grid suits one scale. The largest capital and horizon not yet solved set up a solver,
which is refined until its error estimate meets the tolerance. It serves the points near them.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ruinx.errors import AccuracyWarning, warn
from ruinx.estimate import Estimate
from ruinx.validation import Floats, Mask

NEGLIGIBLE = 1e-280  # a probability below it is given to this absolute error
ULTIMATE = np.array([math.inf])  # the horizon of ultimate ruin
SPAN = 4.0  # a block reaches down to this fraction of its largest capital and horizon
_MOST_KEPT = 4  # solvers of one problem, which bounds their memory


@dataclass(frozen=True)
class Tolerance:
    """A relative tolerance. In a search for capitals it holds in full only near their `risks`."""

    rtol: float
    risks: tuple[float, ...] = ()

    @property
    def least(self) -> float:
        """The probability below which relative accuracy is of no use."""
        return max(min(self.risks, default=0), NEGLIGIBLE / self.rtol)

    def __call__(self, value: Floats) -> Floats:
        """Return the error that each value may have."""
        allowed = self.rtol * np.maximum(value, self.least)
        if self.risks:
            distance = np.abs(np.subtract.outer(value, self.risks)).min(-1)
            allowed = np.maximum(allowed, distance / 32)
        return allowed

    def missed(self, lower: Floats, upper: Floats) -> Mask:
        """Say which intervals are too wide."""
        return (upper - lower) / 2 > self((upper + lower) / 2)


class Iterate(NamedTuple):
    """Values by horizon and capital, with the two parts of their error.

    `truncation` has one more axis in front, for each direction that can be refined. No refinement
    lowers `floor`, the error of rounding and aliasing.
    """

    value: Floats
    truncation: Floats
    floor: Floats


class BlockSolver(ABC):
    """A solver tuned to one capital and one horizon, which also serves somewhat lower ones.

    Its values are at most exp(kappa·horizon − decay·u), and off by `aliases` times that.
    """

    kappa = decay = aliases = 0.0

    @abstractmethod
    def solve(self, u: Floats, horizons: Floats) -> Iterate:
        """Return the values at the present resolution."""

    def refine(self, directions: Floats) -> bool:
        """Double the resolution where `directions` is true, unless that passes the cap."""
        return False


_Kept = dict[Hashable, list[tuple[float, BlockSolver]]]
_kept: ContextVar[_Kept | None] = ContextVar("kept", default=None)


@contextmanager
def keeping_solvers() -> Iterator[None]:
    """Keep the solvers that are set up, as a search asks about nearly the same capitals again."""
    token = _kept.set({})
    try:
        yield
    finally:
        _kept.reset(token)


def solve_in_blocks(
    solver_at: Callable[[float, float], BlockSolver],
    u: Floats,
    horizons: Floats,
    rtol: float,
    problem: Hashable = None,
) -> tuple[Floats, Floats]:
    """Return the values and their errors, one row a horizon.

    `problem` names all that the solvers depend on but the tolerance, if they may be kept.
    """
    value, error = np.zeros((2, len(horizons), len(u)))
    pending = np.ones(value.shape, bool)
    store, kept = _kept.get(), []
    if store is not None and problem is not None and len(horizons) == 1:
        kept = store.setdefault((problem, float(horizons[0])), [])
    for capital, solver in reversed(kept):
        if (served := pending[0] & (u <= capital) & (u >= capital / SPAN)).any():
            found, missed, done = _refine(
                solver, u[served], horizons, pending[:, served], rtol, False
            )
            value[:, served], error[:, served], pending[:, served] = found, missed, ~done
    while pending.any():
        horizon = horizons[pending.any(1)].max()
        capital = u[pending[horizons == horizon].any(0)].max()
        rows = (horizons <= horizon) & (horizons >= horizon / SPAN)
        columns = (u <= capital) & (u >= capital / SPAN) & pending[rows].any(0)
        block = np.ix_(rows & pending[:, columns].any(1), columns)
        solver, times = solver_at(float(capital), float(horizon)), horizons[block[0].ravel()]
        found, missed, done = _refine(solver, u[columns], times, pending[block], rtol)
        value[block] = np.where(done, found, value[block])
        error[block] = np.where(done, missed, error[block])
        pending[block] &= ~done
        kept[:] = [*kept[1 - _MOST_KEPT :], (float(capital), solver)]
    return value, error


def estimate(value: Floats, error: Floats, rtol: float) -> Estimate:
    """Wrap probabilities, with a warning if any of them misses the tolerance."""
    warn_if_missed(value, error, rtol)
    return Estimate.numerical(value, error)


def warn_if_missed(value: Floats, error: Floats, rtol: float, what: str = "probability") -> None:
    """Warn if any value misses the tolerance."""
    missed = ~within(value, error, rtol)
    if missed.any():
        worst = np.max(error[missed] / np.maximum(np.abs(value[missed]), error[missed]))
        warn(
            f"the {what} is known to {worst:.1g} of itself, not to rtol={rtol:g}, within the "
            "solver's memory cap and floating point; its interval is that much wider. "
            "A larger rtol accepts this",
            AccuracyWarning,
        )


def within(value: Floats, error: Floats, rtol: float) -> Mask:
    """Say which errors meet the tolerance."""
    return error <= rtol * np.abs(value) + NEGLIGIBLE


def _refine(
    solver: BlockSolver, u: Floats, horizons: Floats, wanted: Mask, rtol: float, new: bool = True
) -> tuple[Floats, Floats, Mask]:
    """Refine a solver for the points that no other would serve much better.

    Return the values, their errors, and which of them are final. A solver that is not `new` was
    set up for other points, so it stays as it is, and only what meets the tolerance is final.
    """
    growth = solver.kappa * np.nan_to_num(horizons[:, None], posinf=0)
    bound = np.exp(np.minimum(growth - solver.decay * u, 600))
    if bound.max() < NEGLIGIBLE:
        return 0 * bound, bound + 1e-300, wanted
    corner = np.argmax(horizons), np.argmax(u)
    near = wanted & np.outer(horizons >= horizons.max() / 2, u >= u.max() / 2)
    while True:
        value, truncation, floor = solver.solve(u, horizons)
        floor = floor + solver.aliases * bound
        error = truncation.sum(0) + floor
        attainable = floor[corner] / max(abs(value[corner]), floor[corner], NEGLIGIBLE)
        own = near & within(value, floor, max(rtol / 2, min(4 * attainable, 0.01)))
        own[corner] = True
        good = within(value, error, rtol)
        if not new:
            return value, error, good
        coarse = own & ~good & (error > 2 * floor)
        worst = (truncation >= truncation.max(0) / 3)[:, coarse].any(1)
        if not coarse.any() or not solver.refine(worst):
            return value, np.where(np.isnan(error), math.inf, error), wanted & (own | good)
