"""The adjustment coefficient: the exponential rate at which ruin falls with capital."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq
from scipy.special import factorial

from ruinx.errors import AccuracyWarning, MethodError, warn
from ruinx.estimate import Estimate
from ruinx.models import CramerLundberg, DiscreteTime, Model, SparreAndersen, certainty

_MGF_ERROR = 2e-14  # relative, generous for closed forms and for quadrature alike
_MOMENT_ERROR = 1e-9
_SMALL_LOADING = 1e-3
_DOUBTFUL = 1e-4


def adjustment_coefficient(model: Model) -> Estimate:
    """Return the R > 0 of Lundberg's bound ψ(u) ≤ exp(−Ru).

    It solves E exp(R (claim − premium earned since the last claim)) = 1.

    Parameters
    ----------
    model
        A `CramerLundberg`, a `SparreAndersen`, or a `DiscreteTime` without interest.

    Raises
    ------
    MethodError
        If there is no such R: the tail is too heavy, or the premium too low.

    Examples
    --------
    >>> model = rx.CramerLundberg(rx.Exponential(rate=2), loading=0.25)
    >>> round(float(rx.adjustment_coefficient(model)), 10)
    0.4
    """
    if not isinstance(model, CramerLundberg | SparreAndersen | DiscreteTime) or (
        isinstance(model, DiscreteTime) and model.interest
    ):
        raise MethodError(
            "the adjustment coefficient is defined for CramerLundberg, SparreAndersen and "
            f"DiscreteTime without interest, not for {model!r}"
        )
    tail = model.claims._tail()
    if tail.rate == 0:
        raise MethodError(
            f"{model.claims!r} has no moment generating function, so there is no adjustment "
            "coefficient: cap the claims with Limited, or use method='subexponential'"
        )
    if certainty.is_impossible(model):
        return Estimate.exact(math.inf)
    if certainty.is_certain(model):
        raise MethodError("there is no adjustment coefficient unless the loading is above 0")

    if isinstance(model, CramerLundberg) and (found := _by_moments(model)) is not None:
        return found
    cumulant = _cumulant(model)
    low, high = _bracket(cumulant, min(1 / model.claims.mean(), tail.rate / 2), tail.rate)
    root = brentq(cumulant, low, high, xtol=1e-300, rtol=1e-15)
    # The cumulant is convex, so this chord is flatter than it is at the root.
    slope = -cumulant(root * (1 - 1 / 16)) / (root / 16)
    size = 1 + abs(math.log(model.claims.mgf(root)))
    error = _MGF_ERROR * size / slope if slope > 0 else root
    if error > _DOUBTFUL * root:
        warn(
            f"the adjustment coefficient is known to {min(error / root, 1):.1g} of itself, because "
            "Lundberg's equation cancels at so small a loading",
            AccuracyWarning,
        )
    return Estimate.numerical(root, min(error + 2e-15 * root, root))


def _by_moments(model: CramerLundberg) -> Estimate | None:
    """Solve Lundberg's equation as a series in the moments, if the loading is small enough."""
    if model.loading > _SMALL_LOADING:
        return None
    mean, orders = model.claims.mean(), np.arange(2, 8)
    with np.errstate(all="ignore"):
        moments = np.array([model.claims.moment(int(k)) for k in orders]) / mean**orders
        # In z = R × mean, the loading is this series of positive terms.
        series = np.polynomial.Polynomial([0, *moments / factorial(orders)])
        most = 2 * model.loading / moments[0]
        if not series.coef[-1] * most ** series.degree() < 1e-12 * model.loading:
            return None
    root = brentq(series - model.loading, 0, 1.01 * most, xtol=1e-300, rtol=1e-15) / mean
    rounding = 0 if model._given[0] == "loading" else 1e-14 / model.loading
    return Estimate.numerical(root, min(_MOMENT_ERROR + rounding, 1) * root)


def _cumulant(model: CramerLundberg | SparreAndersen | DiscreteTime) -> Callable[[float], float]:
    """Return r ↦ log E exp(r (claim − premium earned over the wait for it))."""

    def cumulant(r: float) -> float:
        if isinstance(model, CramerLundberg):
            earned = -math.log1p(r * model.premium / float(model.rate))
        elif isinstance(model, SparreAndersen):
            earned = np.log(model.waits.mgf(-r * model.premium))
        else:
            earned = -r * model.premium
        return float(np.log(model.claims.mgf(r)) + earned)

    return np.errstate(all="ignore")(cumulant)


def _bracket(cumulant: Callable[[float], float], r: float, edge: float) -> tuple[float, float]:
    """Return a point on each side of the positive root, both with finite values."""
    low, high = 0.0, math.inf
    for _ in range(400):
        value = cumulant(r)
        if not math.isfinite(value):
            edge = r
        elif value < 0:
            low = r
        else:
            high = edge = r
        if low and math.isfinite(high):
            return low, high
        r = min((low + edge) / 2, 2 * r)
    if not low:
        raise MethodError("the loading is too close to 0 to find the adjustment coefficient")
    raise MethodError(
        "there is no adjustment coefficient: the claims' moment generating function ends, or "
        "overflows, before Lundberg's equation has a root"
    )
