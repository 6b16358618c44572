"""Minimum capital by root bracketing: the least u with ψ(u) ≤ α, for any ruin curve.

It is a multisection search, since a solver gives many capitals for the price of one. The points of
each round crowd around the regula falsi estimate on log ψ, which is kept within the bracket as in
[Brent1973]_.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ruinx.errors import AccuracyWarning, ArgumentError, held_warnings, warn
from ruinx.estimate import Estimate
from ruinx.settings import Settings
from ruinx.solvers.refinement import keeping_solvers
from ruinx.validation import Floats

Curve = Callable[[Floats, Settings], Estimate]

_COARSE_RTOL = 1e-3  # enough to bracket the capital, and much cheaper
_EXACT_RTOL = 1e-14  # for curves with no error of their own
_LARGEST_CAPITAL = 1e290  # leaves the solvers room below overflow
_MOST_ROUNDS = 16  # ends the search on a curve that is level at α
_BRACKET_POINTS = 33  # place a capital to a few percent


def capital(curve: Curve, alpha: Floats, scale: float, settings: Settings) -> Estimate:
    """Return the least capitals at which the curve is at most each `alpha`.

    The interval runs from the last capital that the curve's own interval shows to be too small,
    to the first that it shows to be enough. `scale` is a rough amount to start the search from.
    """
    # The searches' own warnings are about capitals that the user never asked for.
    with held_warnings(), keeping_solvers():
        rough = replace(settings, rtol=max(settings.rtol, _COARSE_RTOL))
        # Rows: capital, value, lower, upper. Rough values only steer; rough ends still hold.
        known, last = _bracket(curve, alpha, 2 * (settings._near or scale / 2), rough)
        exact = last.kind in ("exact", "approximation")
        rtol = _EXACT_RTOL if exact else settings.rtol
        guesses = np.array([_crossing(known[0], known[1], a) for a in alpha])
        fine = replace(settings, rtol=settings.rtol * _rtol_factor(known[0], known[1], guesses))

        widths = np.full(len(alpha), math.inf)
        pending = np.ones(len(alpha), bool)
        for round_ in range(_MOST_ROUNDS):
            ends = np.array([_ends(known, a) for a in alpha])
            shrinking = (ends[:, 1] - ends[:, 0] < widths / 2) | (round_ < 3)
            widths = ends[:, 1] - ends[:, 0]
            pending &= shrinking & (widths > 2 * rtol * guesses)
            if not pending.any():
                break
            trials = zip(guesses[pending], ends[pending], strict=True)
            u = np.unique(np.concatenate([_trial_points(g, a, b, rtol) for g, (a, b) in trials]))
            last = curve(u, fine)
            guesses[pending] = [_crossing(u, last.value, a) for a in alpha[pending]]
            known = np.hstack([known, _rows(u, last)])

    lower, upper = np.array([_ends(known, a) for a in alpha]).T
    before, after = (known[1, abs(known[0] - u[:, None]).argmin(1)] for u in (lower, upper))
    with np.errstate(all="ignore"):
        jumps = is_jump(before, after, np.log(upper / lower))
    value = np.where(jumps, upper, guesses.clip(lower, upper))
    if last.kind == "approximation":
        return Estimate.approximation(value, last.method)
    if exact:
        return Estimate.exact(value, last.method)
    if last.kind == "numerical" and (upper - lower > 4 * rtol * (value + scale)).any():
        worst = np.argmax((upper - lower) / (value + scale))
        warn(
            f"the capital is not known to rtol={rtol:g}, because the ruin curve could not be "
            f"solved more closely or is level at that risk: it lies between {lower[worst]:.7g} "
            f"and {upper[worst]:.7g}",
            AccuracyWarning,
        )
    return replace(last, value=value, lower=lower, upper=upper, details={})


def is_jump(before: Any, after: Any, width: Any) -> Any:
    """Tell whether ψ falls in one step over a bracket, of which only the far end is then enough.

    `width` is relative. No smooth curve within floating point has an elasticity of 1000.
    """
    return before - after > 1000 * width * before


def _bracket(
    curve: Curve, alpha: Floats, top: float, settings: Settings
) -> tuple[Floats, Estimate]:
    """Return the curve on grids that place each capital to a few percent, and its last piece.

    A solver needs a mesh for each scale that it is asked about, so each grid spans few of them.
    """
    known, growth = np.empty((4, 0)), 4.0
    while True:
        u = np.linspace(top / 4, top, _BRACKET_POINTS)
        psi = curve(u, settings)
        known = np.hstack([known, _rows(u, psi)])
        if psi.value[-1] <= 0.98 * alpha.min():
            break
        # Where an exponential through the last points would get there. Heavier tails fall
        # short of it, and a far overshoot would waste a solver's grid.
        with np.errstate(all="ignore"):
            decay = np.log(psi.value[-5] / psi.value[-1]) / (u[-1] - u[-5])
            reach = 1.3 * (top + np.log(psi.value[-1] / alpha.min()) / decay)
        top = min(max(reach, growth * top / 2), 16 * growth * top) if decay > 0 else growth * top
        growth *= 1.5
        if top > _LARGEST_CAPITAL:
            # Not a MethodError, for a simulation would then answer with its largest loss.
            raise ArgumentError(
                f"no capital in floating point brings the ruin probability to {alpha.min():g}"
            )
    for risk in np.sort(alpha):
        for round_ in range(_MOST_ROUNDS):
            enough = known[0, known[1] <= risk].min()
            short = known[0, known[0] < enough].max(initial=0)
            if short >= 0.7 * enough:
                break
            least = short or enough / 4 * (round_ < 2)  # a grid from 0 spans many scales
            u = np.linspace(least, enough, _BRACKET_POINTS)[:-1]
            known = np.hstack([known, _rows(u, curve(u, settings))])
    return known[:, np.argsort(known[0], kind="stable")], psi


def _rows(u: Floats, psi: Estimate) -> Floats:
    unknown = psi.kind == "approximation"
    return np.array([u, psi.value, *((psi.value,) * 2 if unknown else (psi.lower, psi.upper))])


def _ends(known: Floats, alpha: float) -> tuple[float, float]:
    u, _, lower, upper = known
    enough = u[upper <= alpha].min(initial=math.inf)
    return u[(lower > alpha) & (u < enough)].max(initial=0.0), enough


def _crossing(u: Floats, psi: Floats, alpha: float) -> float:
    """Return where the curve falls to `alpha`, taking its logarithm for linear between points."""
    i = int(np.argmax(np.append(psi <= alpha, True)))
    if i in (0, len(u)) or psi[i] <= 0:
        return float(u[min(i, len(u) - 1)])
    share = math.log(psi[i - 1] / alpha) / math.log(psi[i - 1] / psi[i])
    return float(u[i - 1] + share * (u[i] - u[i - 1]))


def _rtol_factor(u: Floats, psi: Floats, capitals: Floats) -> float:
    """Return the relative error in ψ that moves no capital by more than half a unit of its own."""
    logs = np.log(np.maximum(psi, 1e-300))
    inside = capitals[capitals > 0]
    elasticity = (np.interp(0.9 * inside, u, logs) - np.interp(inside, u, logs)) / 0.1
    return float(np.clip(elasticity.min(initial=2) / 2, 0.02, 1))


def _trial_points(guess: float, lower: float, upper: float, rtol: float) -> Floats:
    """Return capitals across a bracket, crowded toward the guess."""
    upper = upper if math.isfinite(upper) else 2 * max(guess, lower)
    finest = rtol * (guess or upper) / 2
    steps = np.geomspace(finest, max(upper - lower, finest), 14)
    points = np.concatenate([np.linspace(lower, upper, 17), guess - steps, guess + steps, [guess]])
    return points.clip(lower, upper)
