"""Percentile bootstrap intervals for a ruin probability and a capital [Efron1993]_.

The ends are the order statistics of rank ⌊(B + 1)(1 − level)/2⌋ from each side, among B refits.
"""

import copy
import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ruinx import parallel, validation
from ruinx.analysis import screening
from ruinx.distributions import Distribution
from ruinx.errors import (
    AccuracyWarning,
    ArgumentError,
    FitError,
    FitWarning,
    RuinxWarning,
    held_warnings,
    warn,
)
from ruinx.estimate import Estimate
from ruinx.fitting import Fit
from ruinx.fitting.likelihood import roughly
from ruinx.models import Model
from ruinx.questions import minimum_capital, ruin_probability
from ruinx.settings import searching_near
from ruinx.validation import Floats

_RTOL = 1e-4  # far finer than any bootstrap can resolve
_TAILS = np.geomspace(0.5, 1e-7, 12)  # at which refits are compared: all that can bear on a capital


class _Replicate(NamedTuple):
    """The figure under one refit, and what its solver said."""

    value: Floats
    doubts: list[RuinxWarning]
    unpriced: bool = False


def bootstrap_ruin_probability(
    fit: Fit,
    model: Model | Callable[[Fit], Model],
    u: Any,
    horizon: Any = None,
    *,
    resamples: int = 200,
    level: float = 0.95,
    seed: Any = None,
    parametric: bool = False,
    **options: Any,
) -> Estimate:
    """Return a ruin probability with an interval for the uncertainty of the fitted parameters.

    The claims are resampled and fitted again, and the model is solved for each refit. The
    interval is the percentile one. It does not cover the choice of family, or the claim rate.

    Parameters
    ----------
    fit
        The fit of the claims.
    model
        A model built on ``fit.distribution`` or ``fit.recorded``, perhaps inside a cover such as
        `Limited`; or a function that builds the model from a `Fit`. A ``premium=`` stays as it
        is, and a ``loading=`` prices each refit anew.
    u, horizon, **options
        As for `ruin_probability`.
    resamples, seed, parametric
        As for `Fit.bootstrap`.
    level
        The confidence level.

    Returns
    -------
    Estimate
        Its value is the fitted model's own, and ``details["replicates"]`` has the refits'. A
        refit of infinite mean, on which no loading can be set, counts as certain ruin.

    See Also
    --------
    bootstrap_capital : the same for a given risk.
    Fit.bootstrap : the refits themselves.

    References
    ----------
    [Efron1993]_

    Examples
    --------
    >>> fit = rx.fit(rx.Exponential(1).rvs(500, seed=1), rx.Exponential)
    >>> model = rx.CramerLundberg(fit.distribution, premium=1.5)
    >>> psi = rx.bootstrap_ruin_probability(fit, model, 5, seed=1)
    >>> psi.method, psi.lower < psi.value < psi.upper
    ('bootstrap', True)
    """
    question = partial(ruin_probability, u=u, horizon=horizon)
    return _interval(question, fit, model, resamples, level, seed, parametric, options)


def bootstrap_capital(
    fit: Fit,
    model: Model | Callable[[Fit], Model],
    alpha: Any,
    horizon: Any = None,
    *,
    resamples: int = 200,
    level: float = 0.95,
    seed: Any = None,
    parametric: bool = False,
    **options: Any,
) -> Estimate:
    """Return a minimum capital with an interval for the uncertainty of the fitted parameters.

    Parameters
    ----------
    fit, model, resamples, level, seed, parametric
        As for `bootstrap_ruin_probability`. A refit of infinite mean, on which no loading can be
        set, counts as needing infinite capital.
    alpha, horizon, **options
        As for `minimum_capital`.

    Returns
    -------
    Estimate
        Its value is the fitted model's own, and ``details["replicates"]`` has the refits'.

    See Also
    --------
    bootstrap_ruin_probability : the same for a given capital.
    analyze : a forecast, whose capital has this uncertainty within it.

    References
    ----------
    [Efron1993]_

    Examples
    --------
    >>> fit = rx.fit(rx.Exponential(1).rvs(500, seed=1), rx.Exponential)
    >>> model = rx.CramerLundberg(fit.distribution, loading=0.2)
    >>> capital = rx.bootstrap_capital(fit, model, 0.005, seed=1)
    >>> round((capital.upper - capital.lower) / capital.value, 1)
    0.2
    """
    question = partial(minimum_capital, alpha=alpha, horizon=horizon)
    return _interval(question, fit, model, resamples, level, seed, parametric, options)


def capital_interval(
    fit: Fit, model: Any, alpha: float, horizon: Any, resamples: int, seed: Any, rtol: float
) -> Estimate:
    """Return `bootstrap_capital` for one capital, from the refits that may end its interval."""
    question = partial(minimum_capital, alpha=alpha, horizon=horizon)
    return _interval(question, fit, model, resamples, 0.95, seed, False, {"rtol": rtol}, True)


def _interval(
    question: partial[Estimate],
    fit: Fit,
    model: Any,
    resamples: int,
    level: float,
    seed: Any,
    parametric: bool,
    options: dict[str, Any],
    ends_only: bool = False,
) -> Estimate:
    if not isinstance(fit, Fit):
        raise ArgumentError(f"fit must be what rx.fit returns, not {type(fit).__name__}")
    level = float(validation.number("level", level, above=0, below=1))
    if not _rank(validation.whole("resamples", resamples), level):
        needed = math.ceil(2 / (1 - level) - 1 - 1e-9)
        raise ArgumentError(f"resamples must be at least {needed} for a level of {level:g}")
    build = model if callable(model) else partial(_with_refit, model, fit)
    options = {"rtol": _RTOL, "seed": seed, **options}
    worst = math.inf if question.func is minimum_capital else 1.0
    centre = question(build(fit), **options)
    value = np.asarray(centre, dtype=float)

    def solved(refit: Fit) -> _Replicate:
        try:
            rebuilt = build(refit)
        except ArgumentError:
            if refit.distribution.mean() < math.inf:
                raise
            return _Replicate(np.full(centre.shape, worst), [], unpriced=True)
        with held_warnings() as held, searching_near(value.max(initial=0)):
            return _Replicate(np.asarray(question(rebuilt, **options), dtype=float), held)

    if ends_only:
        rows, found = _screened(fit, solved, resamples, seed, level)
    else:
        found = [*map(solved, fit.bootstrap(resamples, seed=seed, parametric=parametric))]
        rows = np.array([each.value for each in found])
    rank, unpriced = max(_rank(len(rows), level), 1), sum(each.unpriced for each in found)
    if doubts := [doubt for each in found for doubt in each.doubts]:
        warn(f"{len(doubts)} warnings came from refits, first: {doubts[0]}", AccuracyWarning)
    if unpriced:
        warn(
            f"{unpriced} of {len(rows)} refits have an infinite mean, and count as the worst "
            "case: cap the claims with Limited, or give premium=",
            FitWarning,
        )
    # Order statistics need no interpolation, which an infinite capital would spoil.
    ordered = np.sort(rows[~np.isnan(rows)] if ends_only else rows, axis=0)
    lower, upper = np.minimum(ordered[rank - 1], value), np.maximum(ordered[-rank], value)
    details = {"replicates": rows, "solver": centre.method}
    return Estimate(value, lower, upper, "bootstrap", "simulation", level, details=details)


def _screened(
    fit: Fit, solved: Callable[[Fit], _Replicate], resamples: int, seed: Any, level: float
) -> tuple[Floats, list[_Replicate]]:
    """Return the figure of each refit that may end the interval, NaN for the others, and those.

    The quantiles of rough refits tell which may, and only they are fitted in full and solved.
    """
    lower, quantiles, seeds = fit._sample.lower, [], []
    with roughly(), np.errstate(divide="ignore"):
        for refit, own in fit._refits(resamples, seed, parametric=False):
            law = refit.distribution
            quantiles.append(np.log(law.isf(_TAILS * law.sf(lower))))
            seeds.append(own)

    def exact(index: int) -> _Replicate:
        try:
            (refit,) = fit.bootstrap(1, seed=copy.deepcopy(seeds[index]))
        except FitError:
            with roughly():
                (refit,) = fit.bootstrap(1, seed=seeds[index])
        return solved(refit)

    def values(indices: list[int]) -> list[Floats]:
        found.extend(parallel.results([partial(exact, index) for index in indices]))
        return [each.value for each in found[-len(indices) :]]

    found: list[_Replicate] = []
    rank = max(_rank(len(seeds), level), 1)
    return screening.extremes(values, np.array(quantiles), rank), found


def _with_refit(model: Any, fit: Fit, refit: Fit) -> Model:
    """Return the model with the refit's law wherever it has the fit's."""
    if not isinstance(model, Model):
        raise ArgumentError("model must be a model, or a function that builds one from a Fit")
    found = []

    def swapped(part: Any) -> Any:
        if isinstance(part, tuple):
            return tuple(map(swapped, part))
        if isinstance(part, Distribution) and part == fit.distribution:
            found.append(part)
            return refit.distribution
        if not isinstance(part, Distribution | Model):
            return part
        before = len(found)
        parameters = {name: swapped(value) for name, value in part.parameters.items()}
        return type(part)(**parameters) if len(found) > before else part

    rebuilt = swapped(model)
    if not found:
        raise ArgumentError(
            "model does not use fit.distribution: build it on that, "
            "or give a function that builds it from a Fit"
        )
    return rebuilt


def _rank(count: int, level: float) -> int:
    return math.floor((count + 1) * (1 - level) / 2 + 1e-9)
