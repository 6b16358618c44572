"""The numerical method for the models with periods."""

import math

import numpy as np

from ruinx.estimate import Estimate
from ruinx.settings import Settings
from ruinx.solvers.continuous import windows
from ruinx.solvers.discrete.adaptive import Adaptive
from ruinx.solvers.discrete.periods import Model, Periods
from ruinx.validation import Floats


def finite(model: Model, u: Floats, horizons: Floats, settings: Settings) -> Estimate:
    """Return ψ, one row a horizon."""
    solver = Adaptive(Periods.of(model, horizons[-1]), horizons, settings.rtol, 0)
    value, error = solver(u, np.ones((len(horizons), len(u)), bool), settings.rtol)
    return windows.estimate(value, error, settings.rtol)


def ultimate(model: Model, u: Floats, settings: Settings) -> Estimate:
    """Return ψ for ever."""
    return finite(model, u, np.array([math.inf]), settings)[0]
