"""Claims with nothing but atoms, for which ψ is a staircase that can be counted out exactly."""

import math
from fractions import Fraction

import numpy as np

from ruinx.precision import EPSILON
from ruinx.solvers.continuous import mesh
from ruinx.solvers.discrete.outline import Outline
from ruinx.solvers.discrete.periods import TIE, Periods
from ruinx.validation import Floats

MOST_OUTCOMES = 2**21  # in all periods together
MOST_OPERATIONS = 3e9
_MOST_CELLS = 2**22
_OVERHEAD = 2500  # operations that a call to NumPy is worth


class Outcomes:
    """The law of the largest discounted loss, for as many of the horizons as it can be listed."""

    def __init__(self, periods: Periods, horizons: Floats) -> None:
        self.periods, self.stairs = periods, {}
        points, masses = periods.laws[0].atoms()
        losses, chances, period, work = np.zeros(1), np.ones(1), 0, 0
        while period < horizons[horizons < math.inf].max(initial=0):
            period, work = period + 1, work + len(losses) * len(points) + _OVERHEAD
            if work > MOST_OUTCOMES:
                break
            losses = np.add.outer(points - periods.premium, losses).ravel()
            order = np.argsort(losses, kind="stable")
            losses = np.maximum(losses[order], 0) / (1 + periods.interest)
            starts = np.flatnonzero(np.diff(losses, prepend=-math.inf) > self._tie(losses, 1))
            losses = losses[starts]
            chances = np.add.reduceat(np.outer(masses, chances).ravel()[order], starts)
            if period in horizons:
                self.stairs[float(period)] = losses, mesh.sums_beyond(chances)

    def __call__(self, u: Floats, horizon: float) -> tuple[Floats, Floats]:
        """Return ψ and its rounding error, for a horizon in `stairs`."""
        losses, tail = self.stairs[horizon]
        value = tail[np.searchsorted(losses, u + self._tie(u, horizon), "right")]
        return value, EPSILON * (8 * horizon + len(losses)) * value

    def _tie(self, amounts: Floats, count: float) -> Floats:
        return TIE * count * (amounts + self.periods.premium)


def on_lattice(outline: Outline, u: Floats, horizons: Floats) -> tuple[Floats, Floats] | None:
    """Return ψ and its error for claims on a lattice and no interest, unless that takes too long.

    The premium need not be on the lattice: ruin depends only on the whole steps earned so far.
    """
    periods, last = outline.periods, horizons[-1]
    least, step = periods.lattice or (math.nan, math.nan)
    level = max(outline.height(u.max(), last), -660) - 40
    top = outline.capital(level, last, 2.1 * periods.highest(u.max(), last))
    top = min(top, periods.safe(last), periods.highest(u.max(), last))
    gain, slack = (periods.premium - least) / step, TIE * (u + periods.premium) / step
    atoms = [law.atoms() for law in periods.laws]

    # On a lattice that also holds the premium, one run serves all capitals and horizons.
    finer = Fraction(gain).limit_denominator(len(u) * len(horizons)).denominator
    if abs(gain * finer - round(gain * finer)) <= TIE * finer * periods.premium / step:
        step, gain, slack = step / finer, round(gain * finer), slack * finer
        starts = np.floor(u / step + slack)
        phases, lengths, runs = np.zeros(1), horizons[-1:], np.zeros((len(horizons), len(u)), int)
    else:
        starts = np.floor(u / step + slack)
        phases, lengths = (a.ravel() for a in np.meshgrid(u / step + slack - starts, horizons))
        (phases, lengths), runs = np.unique([phases, lengths], axis=1, return_inverse=True)
        runs = runs.reshape(len(horizons), len(u))

    cells = math.floor(top / step) + 2
    size = len(periods.hazards) * len(phases) * (cells + abs(gain))
    work = last * (size + _OVERHEAD) * (4 + sum(len(points) for points, _ in atoms))
    if size > _MOST_CELLS or work > MOST_OPERATIONS:
        return None
    drops = [np.rint((points - least) / step).astype(int) for points, _ in atoms]
    rise, rate = math.floor(gain), gain + TIE * periods.premium / step
    pad = max(max(drop[-1] for drop in drops) - rise, 0)

    def period(law: int, rows: Floats) -> Floats:
        padded = np.zeros((*rows.shape[:-1], pad + cells + max(rise, 0) + 1))
        padded[..., :pad], padded[..., pad : pad + cells] = 1, rows
        total = np.zeros((*rows.shape[:-1], cells + 1))
        for start, mass in zip(pad + rise - drops[law], atoms[law][1], strict=True):
            total += mass * padded[..., start : start + cells + 1]
        return np.where(extra[:, None], total[..., 1:], total[..., :-1])

    state = np.zeros((len(periods.hazards), len(phases), cells))
    value, inside, row = np.zeros(runs.shape), starts < cells, 0
    for count in range(1, int(last) + 1):
        before = lengths - count
        extra = np.floor(phases + (before + 1) * rate) - np.floor(phases + before * rate) > rise
        state = periods.advance(state, period)
        if count == horizons[row]:
            value[row, inside] = state[0, runs[row, inside], starts[inside].astype(int)]
            row += 1
    error = 8 * EPSILON * (horizons[:, None] + sum(map(len, drops))) * value
    if top < min(periods.safe(last), periods.highest(u.max(), last)):
        error += np.array([[outline.lost(top, math.inf, n)] for n in horizons])
    return value, error + 1e-300
