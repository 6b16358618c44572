"""The ripple in time that claims on or near a lattice leave in ψ(u, t).

Such a surplus keeps its place between the lattice's points, so the density of the time of ruin
swings each time the premium has earned one step. In the transform this is an island at a high
frequency. A series that stops short of it looks converged, so its size is estimated apart.
"""

import math
from functools import lru_cache

import numpy as np

from ruinx.distributions.base import Distribution
from ruinx.models import CramerLundberg
from ruinx.solvers.continuous import mesh, series
from ruinx.solvers.laplace import Line
from ruinx.validation import Floats

_SCAN_POINTS = 2048
_FINEST = 2**22  # steps in the largest claim, past which a ripple is too small to count
_HARMONICS = 1024


def beyond(model: CramerLundberg, frequency: float, rho: float, horizons: Floats) -> Floats:
    """Return the ripple from higher frequencies, over the density of the time of ruin.

    `rho` is the contour's tilt, under which there are fewer claims to smear the ripple out.
    """
    law = model.claims
    at, smearing = _islands(law)
    at, smearing = at[at > frequency], smearing[at > frequency]
    claims = float(model.rate) * horizons * np.exp(-rho * mesh.typical(law))
    # The density's own swing is that of S between two steps, about 1/(frequency·claim).
    swing = np.minimum(1, 4 * law.sf(0.0) / (at * law.lev(mesh.typical(law))))
    return np.exp(-np.outer(claims, smearing)) @ (2 * swing / (model.premium * at))


@lru_cache(maxsize=16)
def _islands(law: Distribution) -> tuple[Floats, Floats]:
    """Return the frequencies ω at which E(1 − cos ωX) dips toward 0, and how low."""
    line = Line(0.0, 32 * mesh.typical(law), _SCAN_POINTS)
    nodes = mesh.survey(law, 0.0, line.period / 8, line.frequency)
    smearing = (line.points * line.transform(nodes.x, nodes.weights * nodes.survival)).real
    before, here, after = smearing[:-2], smearing[1:-1], smearing[2:]
    dips = (here < before) & (here <= after) & (here < 0.5 * law.sf(0.0))
    before, here, after = before[dips], here[dips], after[dips]
    # The lowest point of a parabola through three, less a share for its misfit.
    bend = before - 2 * here + after
    lowest = here - (after - before) ** 2 / (8 * bend) - bend / 100
    at = line.points.imag[1:-1][dips]
    # A true lattice has islands without end, and a fine one has them all beyond the scan.
    if mesh.is_atomic(law) and (step := series.span(law.atoms()[0], _FINEST)):
        first = math.ceil(line.frequency * step / (2 * math.pi))
        at = np.append(at, 2 * math.pi / step * np.arange(first, first + _HARMONICS))
    return at, np.pad(np.maximum(lowest, 0), (0, len(at) - len(lowest)))
