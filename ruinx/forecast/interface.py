"""From arrays of claims and what the actuary knows to a forecast."""

import math
import numbers
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ruinx import validation
from ruinx.errors import ArgumentError
from ruinx.estimate import Estimate
from ruinx.forecast.completeness import set_aside
from ruinx.forecast.history import read_history
from ruinx.forecast.messages import money
from ruinx.forecast.options import Known, optional
from ruinx.forecast.posterior import Posterior, fit_posterior
from ruinx.forecast.pricing import Pricing
from ruinx.forecast.records import LargeClaim
from ruinx.forecast.result import Forecast, Request
from ruinx.validation import Floats


def forecast(
    amounts: ArrayLike,
    dates: ArrayLike | None = None,
    *,
    loading: float | Sequence[float] = 0.1,
    horizon: float | Sequence[float | None] | None = 1,
    alpha: float | Sequence[float] = 0.005,
    claims_per_year: float | None = None,
    exposure: Mapping[int, float] | Sequence[float] | None = None,
    inflation: float | Mapping[int, float] | Sequence[float] | None = None,
    premium: float | None = None,
    expenses: float = 0,
    capital: float | None = None,
    variation: float | None = None,
    complete_years: bool = False,
    unsettled_years: int | None = None,
    start: Any = None,
    end: Any = None,
    limit: float | None = None,
    truncated_at: float | None = None,
    censored_at: float | None = None,
    deductibles: ArrayLike | None = None,
    limits: ArrayLike | None = None,
    u: Sequence[float] | None = None,
    textbook: Estimate | None = None,
    seed: int = 0,
) -> Forecast:
    """Forecast the coming years' claims, and the capital that they need.

    This is ``analyze(...).forecast`` without the fits. It gives no warnings, but keeps them in
    ``.warnings``.

    Parameters
    ----------
    amounts, dates
        The whole losses, and for each a ``datetime64`` or a year.
    loading, horizon, alpha
        Each a number or a list. The first of each gives the headline.
    claims_per_year
        Next year's expected number of claims.
    exposure
        By year, with next year's. It replaces the trend in the number of claims.
    inflation
        A yearly rate, or an index by year. It replaces the trend in their size.
    premium, expenses
        A year's premium, which replaces the loading, and what is spent of it: below 1 a share,
        or else an amount.
    capital
        The capital held, for `Forecast.solvency`.
    variation
        The coefficient of variation of a year's claims about their level, beyond the chance of
        single claims. By default it is estimated, or 0.1 with fewer than four years.
    complete_years, unsettled_years
        Take every year as complete and settled; or leave so many last years out of the trend.
    start, end
        The years or dates between which claims were observed, if the dates do not show it.
    limit
        The most that will be paid for one claim.
    truncated_at, censored_at
        The data hold no claim below the first, and claims were cut down to the second.
    deductibles, limits
        One for each claim, on the scale of the whole loss. The forecast is of the payments.
    u
        The capitals for `Forecast.ruin`; by default, round amounts about the headline.
    textbook
        The capital from which `Forecast.steps` start; by default, that of the claims as they are.
    seed
        For the simulation.

    Returns
    -------
    Forecast
        Its tables are computed when they are first asked for.

    See Also
    --------
    ruinx.analyze : the same from a file, beside the fitted figures.

    Examples
    --------
    >>> from ruinx.forecast import forecast
    >>> amounts = np.random.default_rng(1).gamma(2, 500, 5000)
    >>> found = forecast(amounts, premium=5.5e6, capital=2e6)
    >>> round(found.implied_loading, 1), round(found.solvency.ratio.value, 1)
    (0.1, 1.3)
    """
    losses = validation.array("amounts", amounts, at_least=0)
    if losses.ndim != 1:
        raise ArgumentError(f"amounts must be one column, not of shape {losses.shape}")
    request = Request(
        validation.several("loading", loading, above=-1),
        validation.horizons(horizon),
        validation.several("alpha", alpha, above=0, below=1),
        None if u is None else validation.several("u", u, at_least=0),
        optional("capital", capital, at_least=0),
        textbook,
        validation.whole("seed", seed),
    )
    pricing, cap = Pricing.checked(premium, expenses), optional("censored_at", censored_at, above=0)
    if not isinstance(complete_years, bool | np.bool_):
        raise ArgumentError(f"complete_years must be True or False, not {complete_years!r}")
    retained = _for_each("deductibles", deductibles, losses, 0)
    caps = np.minimum(_for_each("limits", limits, losses, math.inf), cap or math.inf) - retained
    payments, when = np.minimum(losses - retained, caps), _dates(dates, len(losses))
    if not (paid := payments > 0).any():
        raise ArgumentError("a forecast needs a claim on which something is paid")
    if not paid.all():
        payments, caps, when = payments[paid], caps[paid], None if when is None else when[paid]
    bounds = _bound("start", start), _bound("end", end)
    history = read_history(payments, caps, when, *bounds, bool(complete_years))
    known = Known.checked(
        history,
        claims_per_year=claims_per_year,
        exposure=exposure,
        inflation=inflation,
        variation=variation,
        limit=limit,
        truncated_at=truncated_at if deductibles is None else None,
    )
    if unsettled_years is not None:
        unsettled_years = validation.whole("unsettled_years", unsettled_years)
        history = replace(history, stated_unsettled=True)
    history = set_aside(history, known, history.dated and not complete_years, unsettled_years)
    known.require_years(history)
    posterior = fit_posterior(history, known, known.target(history))
    terms = tuple(_terms(known, cap, deductibles is not None, limits is not None))
    largest = tuple(_largest(payments, caps, when, posterior))
    return Forecast(history, posterior, pricing, request, terms, largest)


def _largest(
    payments: Floats, caps: Floats, dates: Any, posterior: Posterior
) -> Iterator[LargeClaim]:
    top = np.argpartition(payments, -min(len(payments), 10))[-10:]
    for at in sorted(top, key=lambda at: (-payments[at], at)):
        dated = dates is not None and not np.isnat(dates[at])
        revalued = payments[at]
        if revalued < caps[at]:
            year = dates[at].astype("datetime64[Y]").astype(int) + 1970 if dated else math.nan
            revalued = min(
                revalued * posterior.factors.get(year, posterior.factors[None]), caps[at]
            )
        yield LargeClaim(str(dates[at]) if dated else None, float(payments[at]), float(revalued))


def _terms(known: Known, cap: float | None, deductibles: bool, limits: bool) -> Iterator[str]:
    if deductibles:
        yield (
            "The forecast is of payments net of deductibles. Future claims have the file's mix of "
            "deductibles, which keep pace with the size of claims."
        )
    if limits:
        yield (
            "Future large claims have the same mix of limits as the file's large claims, and the "
            "limits do not rise with prices."
        )
    if known.truncated_at:
        yield f"The forecast leaves out claims below {money(known.truncated_at)}, as the file does."
    if most := min(filter(None, [cap, known.limit]), default=None):
        yield f"The forecast pays no more than {most:,.12g} for a claim."


def _for_each(name: str, given: Any, losses: Floats, default: float) -> Floats:
    values = validation.array(name, default if given is None else given, at_least=0, infinite=True)
    if values.ndim and values.shape != losses.shape:
        raise ArgumentError(f"there are {len(losses):,} amounts but {values.size:,} {name}")
    return np.broadcast_to(values, losses.shape)


def _dates(given: Any, count: int) -> Any:
    if given is None:
        return None
    dates = _as_dates("dates", given)
    if dates.shape != (count,):
        raise ArgumentError(f"there are {count:,} amounts but {dates.size:,} dates")
    return dates


def _bound(name: str, given: Any) -> Any:
    if isinstance(given, numbers.Real):
        given = validation.whole(name, given)
    return None if given is None else _as_dates(name, given)[()]


def _as_dates(name: str, given: Any) -> Any:
    """Return days, months or years as ``datetime64``. Whole numbers are years."""
    dates = np.asarray(given)
    if dates.dtype.kind in "iu":
        validation.array(f"years in {name}", dates, at_least=1, at_most=9999)
        return (dates.astype(np.int64) - 1970).astype("datetime64[Y]")
    try:
        dates = dates if dates.dtype.kind == "M" else dates.astype("datetime64")
    except (TypeError, ValueError):
        raise ArgumentError(f"{name} must be dates, or years as whole numbers") from None
    coarse = np.datetime_data(dates.dtype)[0] in ("Y", "M", "D")
    return dates if coarse else dates.astype("datetime64[D]")
