"""Solving a study's tables."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, product
from typing import NamedTuple

from ruinx import parallel
from ruinx.analysis import doubts
from ruinx.analysis.formats import duration
from ruinx.analysis.plan import Plan
from ruinx.analysis.results import Figures, Results, forecast_for
from ruinx.analysis.severity import Progress, Severity, fit_severity
from ruinx.errors import ArgumentError, MethodError, RuinxWarning, held_warnings, warn
from ruinx.estimate import Estimate
from ruinx.fitting import Fit
from ruinx.io.claims import Claims
from ruinx.models import Model
from ruinx.questions import minimum_capital, ruin_probability

_MOST_REACH = 100  # of the table of ruin, in multiples of the first capital


class _Row(NamedTuple):
    """The figures for one loading and horizon, or the reason that there are none."""

    loading: float
    horizon: float | None
    cells: Mapping[float, Estimate]
    remark: str | None


def solve(claims: Claims, plan: Plan, progress: Progress) -> Results:
    """Fit, choose, solve every table, and gather the warnings."""
    if plan.forecast_options:
        forecast_for(claims, plan)  # better to refuse one of them now than after the fits
    with held_warnings():  # about the best fit, which may not be the one chosen
        severity = fit_severity(claims, plan, progress)
    rows = partial(_rows, plan=plan)
    with held_warnings() as held:
        steps = rows("Capital", minimum_capital, severity.model, plan.alpha)
        capital = _table("Capital", plan, *parallel.steps(progress, steps))
        if plan.headline not in capital:
            raise MethodError(str(held[0]))
        results = Results(claims, plan, severity, capital, {}, {})
        fits = [fit for group in severity.groups for fit in group.ranking]
        forecast, seen, ruin, rivals, distances = parallel.steps(
            progress,
            [("The forecast", partial(_forecast, results))] * plan.shows_forecast,
            rows("Empirical capital", minimum_capital, severity.empirical_model, plan.alpha),
            rows("Ruin", ruin_probability, severity.model, _round_capitals(results)),
            [(f"Capital under {f.family}", partial(_rival, severity, f)) for f in severity.peers()],
            [("The distances of the fits", partial(_distances, fit)) for fit in fits],
        )
        results.empirical_capital = _table("Empirical capital", plan, seen)
        results.ruin = _table("Ruin", plan, ruin)
    for fit, found in zip(fits, distances, strict=True):
        vars(fit).update(found)
    solved = zip(severity.peers(), rivals, strict=True)
    severity.rival_capitals.update((fit, found) for fit, found in solved if found is not None)
    with held_warnings():  # about figures that are only quoted roughly
        fitted = [*doubts.about_fitted_figure(results), *map(str, held)]
    if plan.reinsurance:
        progress("The reinsurance")
    with held_warnings() as held:
        leading = [*doubts.about_headline(results), *chain(*forecast), *map(str, held)]
    results.warnings = tuple(dict.fromkeys([*leading, *fitted]))
    results.asides = tuple(dict.fromkeys(fitted)) if plan.forecast_leads else ()
    return results


def _forecast(results: Results) -> list[str]:
    """Compute the parts of the forecast that are printed, and return what their solvers said."""
    with held_warnings() as held:
        for part in ("warnings", "total", "limits", "steps", "unseen_share"):
            getattr(results.forecast, part)
    return list(map(str, held))


def _distances(fit: Fit) -> dict[str, float]:
    """Return the statistics that every table of the fits has, which a fit keeps once known."""
    return {"ks": fit.ks, "ad": fit.ad}


def _rival(severity: Severity, fit: Fit) -> Estimate | None:
    with held_warnings(), suppress(ArgumentError):  # it is only quoted roughly
        return severity.rival_capital(fit)
    return None


def _rows(
    name: str,
    question: Callable[..., Estimate],
    build: Callable[[float], Model],
    points: Sequence[float],
    plan: Plan,
) -> list[parallel.Step[_Row]]:
    """Return the step that asks the question for each loading and horizon."""
    models = {loading: build(loading) for loading in plan.loading}

    def row(loading: float, horizon: float | None) -> _Row:
        model, steps = models[loading], plan.steps(horizon)
        try:
            with held_warnings() as held:
                found = question(model, points, steps, rtol=plan.rtol, seed=plan.seed)
        except ArgumentError as error:
            return _Row(loading, horizon, {}, str(error))
        cells = dict(zip(points, found, strict=True))
        return _Row(loading, horizon, cells, str(held[0]) if held else None)

    cases = product(plan.loading, plan.horizon)
    return [(f"{name} {plan.priced(at)}", partial(row, at, horizon)) for at, horizon in cases]


def _table(name: str, plan: Plan, rows: Sequence[_Row]) -> Figures:
    """Join the rows. One that no method could serve is left out, and said."""
    doubtful: dict[str, str] = {}
    for loading, horizon, cells, remark in rows:
        case = f"{duration(horizon)} {plan.priced(loading)}"
        if not cells:
            warn(f"{name} is missing ({case}): {remark}.", RuinxWarning)
        elif remark:
            doubtful[case] = remark
    if doubtful:
        cases, first = "; ".join(doubtful), next(iter(doubtful.values()))
        warn(f"{name} ({cases}): {first}.", RuinxWarning)
    return {(r.loading, r.horizon, at): cell for r in rows for at, cell in r.cells.items()}


def _round_capitals(results: Results) -> list[float]:
    """Return 0, round amounts about the first capital and toward the largest, and any held."""
    values = [cell.value for cell in results.capital.values() if results.is_practical(cell)]
    values = values or [float(results.claims.payments.mean())]
    reach = min(max(max(values) / values[0], 2), _MOST_REACH)
    shares = 0.1, 0.25, 0.5, 1, min(math.sqrt(reach), 3), reach
    rounded = {float(f"{share * values[0]:.2g}") for share in shares}
    return sorted({0.0, results.plan.capital or 0.0, *rounded})
