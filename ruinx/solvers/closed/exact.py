"""The method "closed_form"."""

from typing import Any

from ruinx.estimate import Estimate
from ruinx.models import (
    CramerLundberg,
    DiscreteTime,
    Model,
    UncertainLoading,
    UncertainRate,
    UncertainRateAndLoading,
)
from ruinx.settings import Method, Settings
from ruinx.solvers.closed.catalogue import for_ever, within
from ruinx.validation import Floats

Timed = CramerLundberg | DiscreteTime


def ultimate(model: Model, u: Any, settings: Settings) -> Estimate:
    return _exact(for_ever(model).psi(u, settings.digits), settings)


def severity(model: Model, u: Any, y: Any, settings: Settings) -> Estimate:
    return _exact(for_ever(model).severity(u, y, settings.digits), settings)


def ultimate_capital(model: Model, alpha: Any, settings: Settings) -> Estimate:
    return _exact(for_ever(model).capital(alpha, settings.digits), settings)


def finite(model: Timed, u: Any, horizons: Floats, settings: Settings) -> Estimate:
    if settings.digits:
        return _exact([within(model, h).psi(u, settings.digits) for h in horizons], settings)
    return _exact(within(model, horizons[-1]).table(u, horizons), settings)


def finite_capital(model: Timed, alpha: Any, horizons: Floats, settings: Settings) -> Estimate:
    return _exact([within(model, h).capital(alpha, settings.digits) for h in horizons], settings)


def _exact(values: Any, settings: Settings) -> Estimate:
    return Estimate.exact(values, digits=settings.digits)


METHODS = (
    Method(
        "closed_form",
        (CramerLundberg, UncertainRate, UncertainLoading, UncertainRateAndLoading),
        ultimate=ultimate,
        severity=severity,
        ultimate_capital=ultimate_capital,
        any_precision=True,
    ),
    Method(
        "closed_form",
        (DiscreteTime,),
        ultimate=ultimate,
        ultimate_capital=ultimate_capital,
        any_precision=True,
    ),
    Method(
        "closed_form",
        (CramerLundberg, DiscreteTime),
        finite=finite,
        finite_capital=finite_capital,
        any_precision=True,
    ),
)
