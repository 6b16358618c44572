"""Ruin and capital in the models with periods, as estimates of either kind."""

import math
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from ruinx.estimate import Estimate
from ruinx.settings import Settings
from ruinx.solvers import inversion
from ruinx.solvers.continuous import windows
from ruinx.solvers.discrete.curves import Curves
from ruinx.solvers.discrete.periods import Model, Periods
from ruinx.solvers.discrete.tolerance import Tolerance
from ruinx.validation import Floats

Kind = Literal["numerical", "bounds"]

_FOR_EVER = np.array([math.inf])
_HORIZONS_AT_ONCE = 2048


def finite(kind: Kind, model: Model, u: Floats, horizons: Floats, settings: Settings) -> Estimate:
    """Return ψ, one row a horizon."""
    periods, tolerance, parts = Periods.of(model, horizons[-1]), Tolerance(settings.rtol), []
    for some in np.array_split(horizons, math.ceil(len(horizons) / _HORIZONS_AT_ONCE)):
        solve = getattr(Curves(periods, some, tolerance), kind)
        parts.append(solve(u, np.ones((len(some), len(u)), bool), tolerance))
    found = _estimate(kind, np.concatenate(parts, 1))
    windows.warn_if_missed(found.value, found.upper - found.value, settings.rtol)
    return found


def ultimate(model: Model, u: Floats, settings: Settings) -> Estimate:
    """Return ψ for ever."""
    return finite("numerical", model, u, _FOR_EVER, settings)[0]


def finite_capital(
    kind: Kind, model: Model, alpha: Floats, horizons: Floats, settings: Settings
) -> Estimate:
    """Return the minimum capitals, one row a horizon. All the searches share one solution."""
    periods, risks, rows = Periods.of(model, horizons[-1]), tuple(alpha), []

    def curve(curves: Curves, row: int, u: Floats, asked: Settings) -> Estimate:
        wanted = np.zeros((len(curves.horizons), len(u)), bool)
        wanted[row] = True
        return _estimate(
            kind, getattr(curves, kind)(u, wanted, Tolerance(asked.rtol, risks))[:, row]
        )

    for some in np.array_split(horizons, math.ceil(len(horizons) / _HORIZONS_AT_ONCE)):
        curves, found = Curves(periods, some, Tolerance(settings.rtol, risks)), []
        # The longest horizon needs the longest mesh, which then serves the others.
        for row in reversed(range(len(some))):
            above = curves.outline.capital(math.log(alpha.min() / 2), some[row]) or periods.premium
            start = replace(settings, _near=settings._near or above / 2)
            own = partial(curve, curves, row)
            found.append(inversion.capital(own, alpha, periods.typical, start))
        rows += found[::-1]
    return Estimate._gathered((len(horizons), len(alpha)), list(enumerate(rows)))


def ultimate_capital(model: Model, alpha: Floats, settings: Settings) -> Estimate:
    """Return the minimum capitals for ever."""
    return finite_capital("numerical", model, alpha, _FOR_EVER, settings)[0]


def _estimate(kind: Kind, ends: Floats) -> Estimate:
    lower, upper = ends
    value = np.where((lower <= 0) & (upper <= windows.NEGLIGIBLE), 0, (lower + upper) / 2)
    return Estimate(value, lower, upper, kind, kind)
