"""Simulation as methods of `ruin_probability`, `ruin_severity` and `minimum_capital`."""

from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ruinx import validation
from ruinx.distributions.base import Distribution
from ruinx.errors import AccuracyWarning, warn
from ruinx.estimate import Estimate
from ruinx.models import (
    CramerLundberg,
    DiscreteTime,
    Model,
    SeparatedClaims,
    SparreAndersen,
)
from ruinx.settings import Method, Settings
from ruinx.simulation import estimators, importance, jobs
from ruinx.simulation.outcomes import EveryLoss
from ruinx.simulation.result import Simulation
from ruinx.simulation.run import PATHS, simulate
from ruinx.simulation.workers import MOST_CLAIMS
from ruinx.validation import Floats

_LADDER_MODELS = (CramerLundberg, *jobs.UNCERTAIN)


def _finite(
    model: Model,
    u: Floats,
    horizons: Floats,
    settings: Settings,
    *,
    target_error: float | None = None,
    executor: Executor | None = None,
    sampler: str = "inversion",
    proposal: Distribution | None = None,
    max_claims: float = MOST_CLAIMS,
) -> Estimate:
    options = {"executor": executor, "max_claims": max_claims, "target_error": target_error}
    run = _run(model, horizons, settings, capitals=u, sampler=sampler, proposal=proposal, **options)
    return run.ruin_probability(u)


def _finite_capital(
    model: Model,
    alpha: Floats,
    horizons: Floats,
    settings: Settings,
    *,
    executor: Executor | None = None,
    sampler: str = "inversion",
    proposal: Distribution | None = None,
    max_claims: float = MOST_CLAIMS,
) -> Estimate:
    options = {"executor": executor, "max_claims": max_claims}
    run = _run(model, horizons, settings, sampler=sampler, proposal=proposal, **options)
    return run.minimum_capital(alpha)


def _ultimate(
    method: str,
    model: Model,
    u: Floats,
    settings: Settings,
    *,
    target_error: float | None = None,
    executor: Executor | None = None,
    max_claims: float = MOST_CLAIMS,
) -> Estimate:
    options = {"executor": executor, "max_claims": max_claims, "target_error": target_error}
    return _run(model, None, settings, method=method, capitals=u, **options).ruin_probability(u)


def _ultimate_capital(
    method: str,
    model: Model,
    alpha: Floats,
    settings: Settings,
    *,
    ceiling: float | None = None,
    executor: Executor | None = None,
    max_claims: float = MOST_CLAIMS,
) -> Estimate:
    options = {"ceiling": ceiling, "executor": executor, "max_claims": max_claims}
    return _run(model, None, settings, method=method, **options).minimum_capital(alpha)


def _severity(
    method: str,
    model: Model,
    u: Floats,
    y: Floats,
    settings: Settings,
    *,
    max_claims: float = MOST_CLAIMS,
) -> Estimate:
    capitals, counts = np.unique(u), np.zeros(len(u), int)
    run = _run(model, None, settings, method=method, capitals=capitals, max_claims=max_claims)
    for capital in capitals:
        deficits = np.sort(run.ruin_events(capital).deficit)
        counts[u == capital] = np.searchsorted(deficits, y[u == capital], side="right")
    value, lower, upper = estimators.proportion(counts, run.paths, run.level)
    return replace(run.ruin_probability(u), value=value, lower=lower, upper=upper)


def _record_highs(
    model: Model,
    u: Floats,
    settings: Settings,
    *,
    claim_limit: int | None = None,
    executor: Executor | None = None,
    max_claims: float = MOST_CLAIMS,
) -> Estimate:
    options = {"claim_limit": claim_limit, "executor": executor, "max_claims": max_claims}
    run = _run(model, None, settings, method="record_highs", capitals=u, **options)
    return run.ruin_probability(u)


def _averaged_quantile(
    model: Model,
    alpha: Floats,
    settings: Settings,
    *,
    claim_limit: int | None = None,
    batches: int = 10,
    executor: Executor | None = None,
    max_claims: float = MOST_CLAIMS,
) -> Estimate:
    """Return Paksaranuwat's capital: the mean of the quantiles of equal batches of the paths.

    Small batches bias that mean, so the interval is that of all paths together, widened to hold it.
    """
    batches = validation.whole("batches", batches, at_least=1, at_most=settings.paths or PATHS)
    options = {"claim_limit": claim_limit, "executor": executor, "max_claims": max_claims}
    run = _run(model, None, settings, method="record_highs", **options)
    pooled, size = run.minimum_capital(alpha), run.paths // batches
    if size * alpha.min() < 1:
        warn(
            f"a batch of {size:,} paths is too small to have a quantile at alpha={alpha.min():g}, "
            "so the capital is understated: use more paths= or fewer batches=",
            AccuracyWarning,
        )
    allowed = np.array([estimators.allowed_ruins(risk, size, run.level) for risk in alpha])
    split = EveryLoss(run.max_loss[: batches * size].reshape(batches, size), slack=0)
    value = split.capitals(allowed)[0].mean(axis=0)
    lower, upper = np.minimum(pooled.lower, value), np.maximum(pooled.upper, value)
    details = {**pooled.details, "batches": batches}
    return replace(pooled, value=value, lower=lower, upper=upper, details=details)


def _run(model: Model, horizons: Floats | None, settings: Settings, **options: Any) -> Simulation:
    common = {"seed": settings.seed, "workers": settings.workers, "level": settings.level}
    return simulate(model, horizons, settings.paths, **common, **options)


def _for_ever(name: str) -> Method:
    return Method(
        name,
        _LADDER_MODELS,
        ultimate=partial(_ultimate, name),
        ultimate_capital=partial(_ultimate_capital, name),
        severity=partial(_severity, name),
    )


METHODS = (
    Method(
        "simulation",
        (*_LADDER_MODELS, SparreAndersen, DiscreteTime, SeparatedClaims),
        finite=_finite,
        finite_capital=_finite_capital,
    ),
    _for_ever("simulation"),
    _for_ever("pollaczek_khinchine"),
    Method(
        "record_highs",
        (CramerLundberg,),
        ultimate=_record_highs,
        ultimate_capital=_averaged_quantile,
    ),
    Method(
        "importance",
        (CramerLundberg,),
        ultimate=importance.ruin,
        ultimate_capital=importance.capital,
    ),
)
