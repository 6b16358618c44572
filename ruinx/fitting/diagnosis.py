"""Standard errors, and the reasons to doubt a maximum of the likelihood."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from ruinx.distributions import Distribution
from ruinx.fitting.family import Solution, Status
from ruinx.fitting.newton import Summit
from ruinx.fitting.sample import Sample
from ruinx.fitting.space import SHAPE_REACH, Space
from ruinx.validation import Floats

_LEFT_TO_GAIN = 0.01  # of log-likelihood
_VAGUE = 5.0  # a standard error of this in a logarithm leaves not even the order of magnitude

UNFINISHED = (
    "The search did not converge: the fit was still improving when it stopped. "
    "Fix a parameter, or use a smaller family."
)


def solution(
    space: Space, summit: Summit, information: Floats, recedes: Callable[[int], bool]
) -> Solution:
    """Describe the end of a search, given the observed information there.

    `recedes` tells whether the likelihood stays as high when a coordinate goes further out.
    """
    z, names = summit.point.z, np.array(list(space.free), dtype=object)
    walled, closed = walls(space, z)
    errors = np.full(len(z), math.nan)
    errors[~walled] = standard_errors(information[np.ix_(~walled, ~walled)])
    vague = ~walled & ~(errors < _VAGUE)

    far = far_out(space, z)
    runaway = (walled & ~closed) | (vague & far)
    # One parameter may be far out because the claims are nearly equal, but not two.
    if not runaway.any() and far.any() and (far.sum() > 1 or recedes(int(far.argmax()))):
        runaway = far

    status: Status = "ok"
    notes = []
    if runaway.any():
        status, errors = "boundary", np.full(len(z), math.nan)
        notes.append(limit_note(space, z, runaway))
    elif summit.promise > _LEFT_TO_GAIN:
        status, errors = "not converged", np.full(len(z), math.nan)
        notes.append(UNFINISHED)
    elif vague.any():
        status = "not identified"
        notes.append(
            f"The fit is not identified: these claims hardly determine {listed(names[vague])}, "
            "as very different values fit about as well. Fix a parameter, or use a smaller family."
        )
    if (walled & closed).any():
        status = "boundary" if status != "not converged" else status
        notes.append(edge_note(space, z, walled & closed))

    found = dict(zip(names, (errors * np.abs(space.slopes(z))).tolist(), strict=True))
    stderr = {name: found.get(name, 0.0) for name in space.axes}
    return Solution(space.law(z), space.values(z), stderr, space.fixed, len(z), status, (*notes,))


def standard_errors(information: Floats) -> Floats:
    """Invert the information; a coordinate that moves along a flat direction gets NaN."""
    sizes = np.sqrt(np.abs(np.diag(information))).clip(1e-8)
    curvatures, directions = np.linalg.eigh(information / sizes / sizes[:, None])
    flat = curvatures < 1e-9
    variances = directions[:, ~flat] ** 2 @ (1 / curvatures[~flat])
    lost = (directions[:, flat] ** 2).sum(axis=1) > 1e-6
    return np.where(lost, math.nan, np.sqrt(variances) / sizes)


def spike(sample: Sample, law: Distribution) -> str | None:
    """Describe where a law has collapsed onto one amount, if it has.

    The density times the gap to the nearest other amount stands for the probability of a rounded
    claim. Above 1, the likelihood is more than any law of rounded claims could earn.
    """
    gaps = np.diff(sample.values, prepend=0.0, append=math.inf)
    log_recorded = law.logsf(sample.lower) if sample.lower else 0.0
    logs = law.logpdf(sample.values) - log_recorded + np.log(np.minimum(gaps[:-1], gaps[1:]))
    if logs[at := logs.argmax()] <= 0:
        return None
    count = round(sample.counts[at])
    claims = "the one claim" if count == 1 else f"the {count} claims"
    return f"the density collapses into a spike on {claims} of exactly {sample.values[at]:g}"


def walls(space: Space, z: Floats) -> tuple[np.ndarray, np.ndarray]:
    """Say which coordinates are at an end of their range, and which have ends that are allowed."""
    low, high = space.box
    closed = np.array([axis.closed for axis in space.free.values()], dtype=bool)
    return (z <= low + 1e-10) | (z >= high - 1e-10), closed


def far_out(space: Space, z: Floats) -> np.ndarray:
    """Say which coordinates have gone over halfway to where the search would give up."""
    reach = space.box[1]
    return (np.abs(z) > reach / 2) & (reach >= SHAPE_REACH)


def limit_note(space: Space, z: Floats, which: np.ndarray) -> str:
    moves = []
    for (name, axis), at, chosen in zip(space.free.items(), z, which, strict=True):
        if chosen:
            rising = (at > (axis.low + axis.high) / 2) == (axis.step > 0)
            moves.append(f"{name} {'rises' if rising else 'falls'}")
    return (
        f"The fit is at a boundary: it keeps improving toward a limit of the family as "
        f"{listed(moves)}. The law may be of use, but its parameters mean little and have no "
        "standard errors. A smaller family may fit as well."
    )


def edge_note(space: Space, z: Floats, which: np.ndarray) -> str:
    values = space.values(z)
    ends = [f"{n} = {values[n]:.6g}" for n, chosen in zip(space.free, which, strict=True) if chosen]
    return (
        f"The fit is at a boundary: {listed(ends)} is as far as the range goes, "
        "and has no standard error there."
    )


def listed(words: Iterable[str]) -> str:
    *most, last = words
    return f"{', '.join(most)} and {last}" if most else last
