"""The Gerber–Shiu function, and the means of the time of ruin and of the deficit."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ruinx import precision, validation
from ruinx.errors import ArgumentError
from ruinx.estimate import Estimate
from ruinx.models import Model
from ruinx.questions.probability import ruin_probability
from ruinx.questions.request import Request, broadcast, clipped
from ruinx.questions.table import Question

_GUARD_DIGITS = 5
_LEAST_RUIN = 1e-270  # below it, the solvers give a probability to an absolute error only

# (model, u, discount, penalty, settings): for each pair of u and discount.
GERBER_SHIU = Question("gerber_shiu", "the Gerber–Shiu function", linear=True)
# (model, u, settings): E[τ; τ < ∞] and E[deficit; τ < ∞].
TIME_MOMENT = Question("time_moment", "the mean time to ruin", linear=True)
DEFICIT_MOMENT = Question("deficit_moment", "the mean deficit", linear=True)


def gerber_shiu(
    model: Model,
    u: Any,
    discount: Any,
    penalty: Callable[[Any, Any], Any] | None = None,
    *,
    method: str = "auto",
    **options: Any,
) -> Estimate:
    """Return E[exp(−discount·τ) penalty(before, deficit); τ < ∞], with τ the time of ruin.

    Parameters
    ----------
    model
        A `CramerLundberg`, with any claims.
    u, discount
        The initial capital and the force of interest, which broadcast.
    penalty
        A function of the surplus just before ruin and of the deficit. It is given arrays, or single
        numbers if it takes no arrays. By default it is 1, which gives the Laplace transform of the
        time of ruin, and with no discount ψ(u).
    method, **options
        As for `ruin_probability`.

    Returns
    -------
    Estimate
        It is ``inf`` where the expectation diverges.

    See Also
    --------
    mean_time_to_ruin, mean_deficit, ruin_severity

    References
    ----------
    [Gerber1998]_

    Examples
    --------
    >>> model = rx.CramerLundberg(rx.Exponential(1), loading=0.25)
    >>> np.round(rx.gerber_shiu(model, 5, [0, 0.1]).value, 5)
    array([0.2943 , 0.11359])
    >>> round(float(rx.gerber_shiu(model, 0, 0, lambda before, deficit: deficit > np.log(2))), 6)
    0.4
    """
    request = Request.of(model, method, options)
    if penalty is not None and not callable(penalty):
        raise ArgumentError("penalty must be a function of the surplus before ruin and the deficit")
    capitals, discounts = broadcast(
        ("u", "discount"),
        request.as_given(u, validation.array("u", u, at_least=0)),
        request.as_given(discount, validation.array("discount", discount, at_least=0)),
    )
    if penalty is None and not discounts.any():
        return ruin_probability(model, capitals, method=method, **options)
    found = request.ask(GERBER_SHIU, capitals.ravel(), discounts.ravel(), penalty)
    found = found._map(lambda part: part.reshape(capitals.shape))
    return found if penalty else clipped(found, 1)


def mean_time_to_ruin(model: Model, u: Any, *, method: str = "auto", **options: Any) -> Estimate:
    """Return the mean of the time of ruin, given that ruin comes.

    It is ``inf`` at a loading of 0, and above that for claims of infinite variance.

    Parameters
    ----------
    model, u, method, **options
        As for `gerber_shiu`.

    Returns
    -------
    Estimate
        In the model's unit of time.

    See Also
    --------
    ruin_probability : with an array of horizons, the distribution of that time.

    Examples
    --------
    >>> model = rx.CramerLundberg(rx.Exponential(1), loading=0.25)
    >>> print(rx.mean_time_to_ruin(model, [0, 10]))
    [4, 36]
    """
    return _given_ruin(TIME_MOMENT, model, u, method, options)


def mean_deficit(model: Model, u: Any, *, method: str = "auto", **options: Any) -> Estimate:
    """Return the mean of the deficit at ruin, given that ruin comes.

    It is ``inf`` for claims of infinite variance, or at a negative loading of infinite mean.

    Parameters
    ----------
    model, u, method, **options
        As for `gerber_shiu`.

    Returns
    -------
    Estimate
        In the shape of `u`.

    See Also
    --------
    ruin_severity : the distribution of the deficit.

    Examples
    --------
    >>> round(float(rx.mean_deficit(rx.CramerLundberg(rx.Pareto(3, 2), loading=0.25), 0)), 5)
    2.0
    """
    return _given_ruin(DEFICIT_MOMENT, model, u, method, options)


def _given_ruin(question: Question, model: Model, u: Any, method: str, options: Any) -> Estimate:
    """Divide an expectation on the event of ruin by the probability of ruin."""
    settings = Request.of(model, method, options).settings
    if model._ruin_is_impossible():
        raise ArgumentError(f"ruin is impossible in this model, so {question.wording} is undefined")
    if digits := settings.digits:
        options = {**options, "digits": digits + _GUARD_DIGITS}
    options = {**options, "rtol": max(settings.rtol / 2, 1e-15)}
    request = Request.of(model, method, options)
    moment = request.ask_each(question, request.as_given(u, validation.array("u", u, at_least=0)))
    psi = ruin_probability(model, u, method=method, **options)
    if digits:
        ctx = precision.context(options["digits"])
        divide = np.frompyfunc(lambda a, b: precision.export(ctx.mpf(a) / ctx.mpf(b)), 2, 1)
    elif np.any(psi.value < _LEAST_RUIN):
        raise ArgumentError("ruin from this capital is too rare for floating point to condition on")
    else:
        divide = np.divide
    pairs = (moment.value, psi.value), (moment.lower, psi.upper), (moment.upper, psi.lower)
    with np.errstate(divide="ignore"):
        value, lower, upper = (divide(*pair) for pair in pairs)
    weaker = psi if moment.kind == "exact" else moment
    return replace(weaker, value=value, lower=lower, upper=upper, digits=digits)
