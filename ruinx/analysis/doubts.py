"""What must be said beside a study's figures."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ruinx.analysis import diagnostics, summary
from ruinx.analysis.formats import money
from ruinx.analysis.results import Results
from ruinx.analysis.selection import observed_years, well_dated
from ruinx.analysis.severity import AS_GOOD
from ruinx.io.wording import counted, option
from ruinx.text import listed


def about_headline(results: Results) -> Iterator[str]:
    """Yield the doubts about the premium, the data and any forecast shown, the gravest first."""
    claims, plan = results.claims, results.plan
    if shortfall := summary.shortfall(results):
        yield shortfall
    if plan.shows_forecast:
        # If the premium falls short, that is the forecast's first warning too.
        said = bool(shortfall) and plan.forecast_leads and results.forecast.implied_loading < 0
        yield from results.forecast.warnings[said:]
    yield from claims.notes
    if plan.claims_per_year is None and not observed_years(claims):
        lack = "have no dates" if claims.dates is None else "all have the same date"
        yield (
            f"The claims {lack}, so all {len(claims):,} are treated as one year's; give the true "
            f"rate with {option('claims_per_year')}."
        )
    # Terms for each claim explain an abrupt start or a tie at the top, as one threshold does.
    start = plan.truncated_at if claims.deductibles is None else 0
    cap = plan.censored_at if claims.limits is None else math.inf
    yield from diagnostics.about_amounts(claims.amounts, start, cap, claims.dates)
    if plan.limit and plan.censored_at and plan.limit > plan.censored_at:
        yield (
            f"Claims are capped at {money(plan.censored_at)}, as in the data, so the higher limit "
            f"of {money(plan.limit)} changes nothing."
        )
    if 1 <= plan.expenses < min(100, results.gross.premium / 1000):
        yield (
            f"The expenses are taken as an amount of {plan.expenses:g} a year, which is next to "
            f"nothing. For {plan.expenses:g}% of the premium, give {plan.expenses / 100:g}."
        )
    if plan.forecast_options and not plan.forecast_leads:
        yield (
            f"Only the forecast allows for {listed(map(option, plan.forecast_options))}. The "
            "headline is the fitted figure, which takes the claims as recorded."
        )


def about_fitted_figure(results: Results) -> Iterator[str]:
    """Yield the doubts about the average claim rate, the chosen fit and its capital."""
    plan, severity = results.plan, results.severity
    if plan.claims_per_year is None and observed_years(results.claims):
        dated = well_dated(results.claims, plan.complete_years)
        yield from _about_strays(results.claims.dates, dated.dates)
        yield from diagnostics.about_dates(dated, plan.per_year)
    for group in severity.groups:
        if group.reason:
            yield group.reason
        if group.fit.status != "ok":
            yield f"{group.fit.family} is chosen for the {group.name}. {' '.join(group.fit.notes)}"
    loading = min(plan.loading) if plan.premium is None else None
    yield from diagnostics.about_fit(results.distribution, severity.payments, loading)
    yield from severity.gap_notes
    yield from _about_capital(results)
    yield from _about_rivals(results)


def _about_strays(given: Any, kept: Any) -> Iterator[str]:
    if stray := int(np.count_nonzero(np.isnat(kept) & ~np.isnat(given))):
        yield (
            f"The average claim rate is over {np.nanmin(kept)} to {np.nanmax(kept)}, and counts "
            f"{counted(stray, 'claim')} dated far outside that as undated; the rate can be set "
            f"with {option('claims_per_year')}."
        )


def _about_capital(results: Results) -> Iterator[str]:
    values = [cell.value for cell in results.capital.values()]
    if math.inf in values:
        yield (
            "Unless the premium after expenses is above the fitted model's expected claims, ruin "
            "is certain in the end and no capital is enough."
        )
    if any(results.greatest_capital < value < math.inf for value in values):
        yield (
            "Some fitted capitals exceed a million years' claims, and are not printed: under this "
            f"fit no capital of a practical size suffices there; {option('limit')} caps each claim."
        )
    fitted = results.capital[results.plan.headline]
    seen = results.empirical_capital.get(results.plan.headline)
    if seen is not None and diagnostics.far_apart(fitted.value, seen.value):
        yield (
            f"The capital is {summary.quoted(results, fitted)} under the fit and "
            f"{summary.quoted(results, seen)} under the claims themselves: it depends heavily on "
            "what is assumed about the largest claims."
        )


def _about_rivals(results: Results) -> Iterator[str]:
    """Say if a fit that is about as good as the chosen one needs a very different capital."""
    severity, capital = results.severity, results.capital[results.plan.headline]
    chosen, solved = severity.groups[-1].fit, severity.rival_capitals
    unlike = [
        f"{summary.quoted(results, solved[fit])} under {fit.family}"
        for fit in severity.peers()
        if fit in solved and diagnostics.far_apart(capital.value, solved[fit].value)
    ]
    if unlike:
        yield (
            f"The claims do not settle the choice of family. The fitted capital is "
            f"{summary.quoted(results, capital)} under {chosen.family}, but {listed(unlike)}, "
            f"which fit{'s' * (len(unlike) == 1)} about as well (within {AS_GOOD} in AIC)."
        )
