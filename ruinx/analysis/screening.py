"""The extreme order statistics of many costly values, by screening with a regression.

The logarithm of the values computed so far is regressed on the principal components of some cheap
features. A value is computed only if its prediction, give or take the regression's leave-one-out
error several times over, could lie among the extremes. A poor regression thus costs only time.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ruinx.validation import Floats

_COMPONENTS = 5  # as many as the largest default family has parameters
_PILOT = 20  # values computed first: about three for each coefficient
_MARGIN = 4.0  # leave-one-out errors, which a normal residual exceeds once in 30,000


def extremes(values: Callable[[list[int]], Any], features: Floats, rank: int) -> Floats:
    """Return each value that may be among the `rank` least or greatest, and NaN for the others.

    `values` computes those of some indices.
    """
    count = len(features)
    found = np.full(count, np.nan)
    if count <= 2 * _PILOT or not np.isfinite(features).all():
        return np.array(values([*range(count)]))
    scores = np.linalg.svd(features - features.mean(axis=0), full_matrices=False)[0]
    design = np.column_stack([np.ones(count), scores[:, :_COMPONENTS], scores[:, 0] ** 2])
    # The ends of the first component are the likeliest extremes, and the best to regress on.
    order, ends = np.argsort(scores[:, 0]), max(_PILOT // 3, rank)
    between = order[np.linspace(ends, count - ends - 1, max(_PILOT - 2 * ends, 3)).astype(int)]
    wanted = np.unique([*order[:ends], *between, *order[-ends:]])
    while len(wanted):
        found[wanted] = values(wanted.tolist())
        wanted = _candidates(found, design, rank)
    return found


def _candidates(found: Floats, design: Floats, rank: int) -> np.ndarray:
    """Return the next few values to compute: the most extreme of those that may matter."""
    known, rest = ~np.isnan(found), np.flatnonzero(np.isnan(found))
    if not (found[known].min() > 0 and found[known].max() < np.inf):
        return rest
    logs, inverse = np.log(found[known]), np.linalg.pinv(design[known])
    leverage = (design[known] * inverse.T).sum(axis=1)
    left_out = (logs - design[known] @ inverse @ logs) / np.maximum(1 - leverage, 1e-9)
    weights = design[rest] @ inverse
    predicted = weights @ logs
    margin = _MARGIN * np.sqrt(np.mean(left_out**2) * (1 + (weights**2).sum(axis=1)))
    low, high = np.sort(logs)[[rank - 1, -rank]]
    sides = (low - predicted + margin, predicted + margin - high)
    chosen = [np.argsort(-reach)[: min(rank, np.count_nonzero(reach >= 0))] for reach in sides]
    return rest[np.union1d(*chosen)]
