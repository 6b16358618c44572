"""Lundberg's upper bound averaged over a random rate: E exp(−vu rate), or (1 + loading) ψ(u)."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from ruinx import precision
from ruinx.errors import MethodError
from ruinx.estimate import Estimate
from ruinx.models import UncertainRate
from ruinx.settings import Method, Settings
from ruinx.solvers import inversion
from ruinx.solvers.closed import averaging, exact


def ultimate(model: UncertainRate, u: Any, settings: Settings) -> Estimate:
    try:
        psi = exact.ultimate(model, u, settings).value
    except MethodError:
        if settings.digits:
            raise
        psi = averaging.ultimate(model, u, settings).value
    if not settings.digits:
        return _bound(psi * (1 + model.loading), settings)
    ctx = precision.context(settings.digits + 10)
    factor = precision.to_mpf(ctx, _factor(model))
    return _bound(np.array([precision.export(factor * value) for value in psi]), settings)


def ultimate_capital(model: UncertainRate, alpha: Any, settings: Settings) -> Estimate:
    risks = alpha / (_factor(model) if settings.digits else 1 + model.loading)
    try:
        return _bound(exact.ultimate_capital(model, risks, settings).value, settings)
    except MethodError:
        if settings.digits:
            raise
    scale = 1 / model.prior.ppf(0.5)
    return inversion.capital(lambda u, s: ultimate(model, u, s), alpha, scale, settings)


def _factor(model: UncertainRate) -> Fraction:
    return 1 + precision.to_fraction(model._given[1])


def _bound(values: Any, settings: Settings) -> Estimate:
    return replace(Estimate.approximation(values, "lundberg"), digits=settings.digits)


METHOD = Method(
    "lundberg",
    (UncertainRate,),
    ultimate=ultimate,
    ultimate_capital=ultimate_capital,
    any_precision=True,
)
