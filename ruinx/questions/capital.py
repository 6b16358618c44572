"""The minimum capital, which any method that has the probability of ruin gives by inversion."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ruinx import validation
from ruinx.errors import ArgumentError, RuinxWarning, warn
from ruinx.estimate import Estimate
from ruinx.models import Model
from ruinx.questions.probability import FINITE, ULTIMATE
from ruinx.questions.request import Request, broadcast, clipped
from ruinx.questions.table import Question
from ruinx.settings import Answer, Settings
from ruinx.solvers import inversion, regression
from ruinx.validation import Floats


def _invert(ruin: Answer, model: Model, alpha: Floats, settings: Settings) -> Estimate:
    return inversion.capital(ruin, alpha, model._typical_claim(), settings)


def _invert_rows(
    ruin: Answer, model: Model, alpha: Floats, horizons: Floats, settings: Settings
) -> Estimate:
    def curve(horizon: float, u: Floats, settings: Settings) -> Estimate:
        return ruin(u, np.array([horizon]), settings)[0]

    def row(horizon: float) -> Estimate:
        rough = model._rough_capital(alpha.min(), horizon)
        start = replace(settings, _near=rough / 2) if rough else settings
        return _invert(partial(curve, horizon), model, alpha, start)

    return Estimate._gathered((len(horizons), len(alpha)), list(enumerate(map(row, horizons))))


# As their sources, with alpha for u.
ULTIMATE_CAPITAL = Question(
    "ultimate_capital", "the capital for ever", ULTIMATE.advice, ULTIMATE, _invert
)
FINITE_CAPITAL = Question("finite_capital", "the capital for a horizon", "", FINITE, _invert_rows)


def minimum_capital(
    model: Model, alpha: Any, horizon: Any = None, *, method: str = "auto", **options: Any
) -> Estimate:
    """Return the least capital u ≥ 0 with ψ(u) ≤ alpha; it is ``inf`` if ruin is certain.

    It is also ``inf``, with a warning, for a risk below the floor of ultimate ruin that a
    `MixedPoisson` or a `ModelMixture` may have.

    Parameters
    ----------
    model
        The surplus process.
    alpha
        The accepted probability of ruin, between 0 and 1: a number or an array.
    horizon, method, **options
        As for `ruin_probability`. Here ``rtol`` is the tolerance of the capital.

    Returns
    -------
    Estimate
        In the shape to which `alpha` and `horizon` broadcast. Its interval runs from where ψ is
        surely above the risk to where it is surely not.

    See Also
    --------
    required_loading : the loading for a given capital.
    analyze : the capital for a file of claims.

    Examples
    --------
    >>> model = rx.CramerLundberg(rx.Exponential(1), loading=0.25)
    >>> print(rx.minimum_capital(model, [0.9, 0.005]))
    [0, 25.3758690762]
    """
    request = Request.of(model, method, options)
    risks = request.as_given(alpha, validation.array("alpha", alpha, above=0, below=1))
    risks, horizons = broadcast(("alpha", "horizon"), risks, model._horizons(horizon))
    zero = (horizons == 0) | model._ruin_is_impossible()
    floor = model._ruin_floor() if np.isinf(horizons).any() else 0.0
    endless = np.isinf(horizons) & (risks.astype(float) <= floor)
    if endless.any() and not model._ruin_is_certain():
        warn(
            f"the capital is infinite for alpha={float(risks[endless].max()):g}: with probability "
            f"{floor:.3g} the premium does not exceed the expected claims, and ruin then comes "
            "whatever the capital. Give a horizon, or a higher premium",
            RuinxWarning,
        )
    known = [(zero, 0.0), (endless, math.inf)]
    return clipped(
        request.by_horizon(ULTIMATE_CAPITAL, FINITE_CAPITAL, risks, horizons, *known), math.inf
    )


def capital_curve(
    models: Iterable[Model], alpha: float, horizon: float | None = None, **options: Any
) -> regression.ExponentialCurve:
    """Fit minimum capital as an exponential of the premium [Klongdee2013]_.

    Parameters
    ----------
    models
        One model at several premiums.
    alpha, horizon, **options
        As for `minimum_capital`. The paper's own capitals are ``method="regression"``.

    Returns
    -------
    ExponentialCurve
        Its ``crossing`` gives the premium and the capital at which two curves meet.

    See Also
    --------
    minimum_capital : the capital at one premium.

    Examples
    --------
    >>> def curve(claims):
    ...     models = [rx.CramerLundberg(claims, premium=c) for c in (2.2, 2.4, 2.6, 2.8)]
    ...     return rx.capital_curve(models, 0.01)
    >>> premium, capital = curve(rx.Exponential(0.5)).crossing(curve(rx.Exponential(1)))
    >>> round(premium, 1)
    3.8
    """
    listed = list(models) if isinstance(models, Iterable) else [None]
    priced: list[Any] = [model for model in listed if hasattr(model, "premium")]
    if len(priced) < len(listed):
        raise ArgumentError("models must be a list of models, each with a fixed premium")
    risk = validation.number("alpha", alpha)
    capitals = [float(minimum_capital(model, risk, horizon, **options)) for model in priced]
    if math.inf in capitals:
        raise ArgumentError("ruin is certain under one of the premiums: give a horizon, or drop it")
    return regression.ExponentialCurve.fit([model.premium for model in priced], capitals)
