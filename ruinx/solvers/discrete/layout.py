"""Where the edges of the first mesh go."""

import heapq
import math

import numpy as np

from ruinx.solvers.discrete.outline import Outline
from ruinx.solvers.discrete.periods import Periods
from ruinx.validation import Floats

_FALL = 4.0  # of log ψ within one panel
_MOST_SOURCES = 24
_MOST_CORNERS = 80


def graded(
    outline: Outline, u: Floats, horizons: Floats, top: float, most: int, ripple: float
) -> Floats:
    """Return at most `most` panels up to `top`, for each horizon up to its own capital in `u`.

    `ripple` is the wavelength of a ripple that must be followed, or 0.
    """
    periods = outline.periods
    spreads = [law.isf(0.1 * law.sf(0.0)) - law.support()[0] for law in periods.laws]
    first = float(np.clip(min(spreads) / 2, periods.premium / 16, periods.premium))
    # Each row is a stretch of capitals and the width wanted there; widths grow away from it.
    stretches = [(0.0, 0.0, first)]
    if ripple:
        stretches.append((0.0, min(u.max() + periods.typical, most * ripple / 2), ripple))
    for capital, horizon in zip(u, horizons, strict=True):
        # A front, where ψ drops from 1, may be steep before log ψ shows it.
        front = outline.capital(-4, horizon, 2 * capital)
        ends = np.append(np.linspace(0, capital, 33), front)
        slopes = outline(ends, horizon)[1]
        for end, before, slope in zip(ends, ends - capital / 32, slopes, strict=True):
            # Within a horizon, the way to ruin has the same slope all the way down.
            if slope and end >= min(front, capital):
                stretches.append((before if math.isinf(horizon) else 0, end, _FALL / slope))
    starts, stops, widths = np.array(stretches).T
    far = 4 * max(u.max(), periods.typical)
    while True:
        edges = [0.0]
        while (x := edges[-1]) < top and len(edges) <= most:
            width = (widths + np.maximum(starts - x, 0) / 2 + np.maximum(x - stops, 0) * 0.8).min()
            edges.append(x + width * float(np.clip(x / far, 1, 1e12)) ** 0.3)
        if edges[-1] >= top:
            return np.array(edges)
        widths, far = widths * 1.25, far / 1.25


def with_corners(edges: Floats, corners: Floats) -> Floats:
    """Return the mesh with the corners as edges, and without the edges that these crowd."""
    corners = np.sort(corners[corners < edges[-1]])
    if not len(corners):
        return edges
    distance = np.abs(np.subtract.outer(edges[1:-1], corners)).min(1)
    kept = edges[1:-1][distance > np.diff(edges)[:-1] / 4]
    return np.unique([0, *kept, *corners, edges[-1]])


def corners(outline: Outline, horizon: float, top: float, least: float) -> tuple[Floats, bool]:
    """Return the capitals at which ψ has its largest jumps and kinks, and whether that is all.

    A corner at x, or the barrier at 0, makes another wherever a claim at a corner of its law leads
    to x. Those that are less than `least` of ψ are left out.
    """
    periods = outline.periods
    losses, sizes, complete = _sources(periods)
    if not (losses > 0).any():
        return np.empty(0), complete
    grid = np.append(0, np.geomspace(min(periods.premium, top) / 16, top, 100))
    logs = np.maximum(outline(grid, horizon)[0], -700)
    found: list[float] = []
    queue = [(0.0, 0.0, 0.0, 0)]
    while queue and len(found) <= _MOST_CORNERS:
        _, x, size, depth = heapq.heappop(queue)
        if any(abs(x - other) <= 1e-11 * (x + periods.premium) for other in found):
            continue
        found.append(x)
        places = (x + losses) / (1 + periods.interest)
        relative = size + sizes - np.interp(places, grid, logs)
        wanted = (places > 0) & (places < top) & (relative > math.log(least)) & (depth < horizon)
        for i in np.flatnonzero(wanted):
            heapq.heappush(queue, (-relative[i], places[i], size + sizes[i], depth + 1))
    return np.array(found[1:]), complete and len(found) <= _MOST_CORNERS


def _sources(periods: Periods) -> tuple[Floats, Floats, bool]:
    """Return the net losses at the laws' corners, the logs of their sizes, and if that is all."""
    losses, sizes, complete = [], [], True
    for law in periods.laws:
        points, (atoms, masses) = np.union1d(law._breakpoints(), 0), law.atoms()
        if len(points) > _MOST_SOURCES:
            # Of many atoms, only those that are a good part of the tail stand out.
            shares = masses / (masses + law.sf(atoms))
            chosen = np.argsort(-shares)[: min(np.count_nonzero(shares > 0.15), _MOST_SOURCES)]
            losses.append(atoms[chosen] - periods.premium)
            sizes.append(np.log(masses[chosen]))
            complete = False
            continue
        # A kink counts for a part of the probability around it.
        size = np.zeros(len(points))
        size[np.searchsorted(points, atoms)] = masses
        reach = np.maximum(periods.premium, points / 4) / 2
        near = law.sf(points - reach) - law.sf(points + reach)
        near -= (np.abs(np.subtract.outer(points, atoms)) < reach[:, None]) @ masses
        size += np.maximum(near, 0) / 8
        losses.append(points[size > 0] - periods.premium)
        sizes.append(np.log(size[size > 0]))
    return np.concatenate([[], *losses]), np.concatenate([[], *sizes]), complete
