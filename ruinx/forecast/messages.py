"""What a forecast says beside its figures."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ruinx.estimate import Estimate
from ruinx.forecast import methods
from ruinx.forecast.history import History
from ruinx.forecast.model import ForecastModel
from ruinx.forecast.posterior import Posterior
from ruinx.forecast.pricing import RETURN_PERIOD, Pricing, priced_claims
from ruinx.forecast.records import Backtest
from ruinx.forecast.series import DEFAULT_VARIATION, ENOUGH_YEARS
from ruinx.io.wording import counted, option
from ruinx.text import listed

_FEW_CLAIMS = 30
_UNEXPECTED = 0.1  # claims as large as the largest that a file of this size should hold


def warnings(
    history: History,
    posterior: Posterior,
    pricing: Pricing,
    model: ForecastModel,
    backtest: Backtest,
    headline: Estimate,
) -> Iterator[str]:
    """Yield the doubts, the gravest first."""
    if model.premium < (expected := priced_claims(model)) * (1 - 1e-12):
        net = " after expenses" * bool(pricing.expenses)
        yield (
            f"The premium{net}, {money(model.premium)}, is below the expected claims of "
            f"{money(expected)}: the book loses money in an ordinary year, and "
            "the capital must pay for that too."
        )
    yield from _about_tail(posterior, pricing, model)
    yield from _about_largest(history, posterior, model, headline.value)
    if backtest.passed is False:
        yield (
            f"The forecast fails its backtest on these claims. {backtest.summary} "
            "The book may change in ways that its past does not show."
        )
    yield from _about_years(history)
    yield from _about_given(posterior)
    if posterior.assumptions().variation_source == "default":
        lack = (
            f"The claims cover fewer than {ENOUGH_YEARS} complete years"
            if history.dated
            else "The claims have no usable dates"
        )
        yield (
            f"{lack}, so the forecast takes the yearly variation to be its default of "
            f"{percent(DEFAULT_VARIATION)}; set it with {option('variation')}."
        )
    if (claims := round(history.sample.counts.sum())) < _FEW_CLAIMS:
        yield f"With only {counted(claims, 'claim')}, the forecast rests mostly on its priors."
    error = methods.relative_error(headline)
    if error > 1.25 * methods.TOLERANCE:
        within = f"only to {percent(error)}" if math.isfinite(error) else "only roughly"
        yield f"The forecast's headline could be computed {within}: see its interval."


def notes(
    history: History,
    posterior: Posterior,
    pricing: Pricing,
    floors: Mapping[float, float],
    horizons: Sequence[float | None],
    risks: Sequence[float],
) -> Iterator[str]:
    """Yield the assumptions that a reader may want to know. `floors` is by loading."""
    if None in horizons:
        cases = [
            percent(floor) + (f" at a loading of {percent(at)}" * (pricing.premium is None))
            for at, floor in floors.items()
            if floor >= min(risks)
        ]
        if cases:
            yield (
                "No capital suffices for ever at a risk below the probability that the premium is "
                "too low for the claims in the long run, because ruin is then certain. The level "
                "of claims is uncertain, and that probability is "
                f"{'; '.join(dict.fromkeys(cases))}."
            )
    if any(horizon is None or horizon > 1 for horizon in horizons):
        yield (
            "Later years keep next year's volume, prices and premium. Each has its own good or bad "
            "luck, but an error in the level or the tail lasts, and the premium is never revised."
        )
    if pricing.expenses:
        costs = (
            f"{percent(pricing.expenses)} of the premium"
            if pricing.expenses < 1
            else f"{money(pricing.expenses)} a year"
        )
        yield f"Expenses of {costs} are paid as the premium comes in."
    if history.undated:
        yield (
            f"The forecast spreads {counted(history.undated, 'claim')} with no date over the years "
            "in proportion."
        )
    if posterior.severity.tail is None:
        yield (
            "No tail could be fitted, since the largest claims are all equal or at their limits, "
            f"so no claim of the forecast exceeds {money(posterior.severity.largest)}."
        )


def _about_tail(posterior: Posterior, pricing: Pricing, model: ForecastModel) -> Iterator[str]:
    tail = posterior.severity.tail
    if tail is None or math.isfinite(model.claims[0].support()[1]):
        return
    way_out = f"give the most that is paid for a claim with {option('limit')}"
    if math.isinf(model.expected_claims):
        priced = (
            f", and a loading is on claims cut at the size expected once in {RETURN_PERIOD} years"
        )
        yield (
            f"The tail of the large claims is so heavy (shape {tail.shape:.2g}) that the forecast "
            f"has an infinite mean{priced * (pricing.premium is None)}: {way_out}."
        )
    elif tail.left_out > 0.1:
        yield (
            f"The large claims leave a probability of {percent(tail.left_out)} to tails with an "
            f"infinite mean, or nearly so. The forecast leaves those out, so {way_out}."
        )


def _about_largest(
    history: History, posterior: Posterior, model: ForecastModel, capital: float
) -> Iterator[str]:
    """Say if a recorded claim exceeds the capital, and the forecast takes it for a freak."""
    largest, (shares, law, rate, _) = posterior.severity.largest, model._columns
    beyond = np.array([claims.sf(largest) for claims in model.claims])[law.astype(int)]
    if largest > capital and 0 < shares @ beyond * history.sample.counts.sum() < _UNEXPECTED:
        yield (
            f"The largest claim, {money(largest)} at next year's prices, alone exceeds the "
            f"forecast's capital. The forecast expects one so large once in "
            f"{money(1 / (shares * rate @ beyond), 1)} years, yet the file holds it: check that "
            "claim, and if such claims can recur, hold capital or buy cover for them."
        )


def _about_years(history: History) -> Iterator[str]:
    keep = f"{option('complete_years')} takes every year as it is"
    if history.stray:
        yield (
            f"The forecast finds {counted(history.stray, 'claim')} dated far from the others, "
            f"outside {history.records[0].year} to {history.records[-1].year}, and counts each as "
            f"undated; {keep}."
        )
    aside = [record for record in history.records if not record.counted]
    if late := [str(record.year) for record in aside if record.status == "unsettled"]:
        one = len(late) == 1
        why = (
            f"{'is' if one else 'are'} taken as unsettled"
            if history.stated_unsettled
            else f"{'looks' if one else 'look'} unsettled, with fewer or smaller claims than the "
            "earlier years lead one to expect"
        )
        yield (
            f"{_listed(late)} {why}, so the forecast leaves {'it' if one else 'them'} out of the "
            f"trend; {option('unsettled_years')} sets how many years are, and {keep}."
        )
    if empty := [str(r.year) for r in aside if r.status == "incomplete" and not r.count]:
        yield f"The forecast takes {_listed(empty)}, with no claims, for a gap; {keep}."
    for record in history.records:
        if record.status != "incomplete" or not record.count:
            continue
        done = "scales its count up" if record.counted else "leaves it out of the trend"
        if record.coverage < 1:
            why = f"is incomplete: the dates cover {percent(record.coverage)} of it"
        else:
            why = f"looks incomplete, with only {counted(record.count, 'claim')}"
        if record.coverage < 0.9 or not record.counted:
            yield f"{record.year} {why}, so the forecast {done}; {keep}."


def _about_given(posterior: Posterior) -> Iterator[str]:
    """Say where the claims have a clear trend beyond the exposure or the inflation given."""
    series, known = posterior.series, posterior.known
    seen = series.counts > 0
    if seen.sum() < ENOUGH_YEARS:
        return
    counts = series.counts[seen]
    for name, subject, values in (
        ("exposure", "number of claims", np.log(counts / series.exposure[seen])),
        ("inflation", "size of claims", series.sizes[seen]),
    ):
        if getattr(known, name) is None or (name == "inflation" and known.truncated_at):
            continue
        (slope, _), covariance = np.polyfit(series.years[seen], values, 1, w=counts**0.5, cov=True)
        if abs(slope) > max(3 * math.sqrt(covariance[0, 0]), 0.015):
            yield (
                f"Net of the {name} given, the {subject} {'rose' if slope > 0 else 'fell'} by "
                f"{percent(abs(math.expm1(slope)))} a year. The forecast does not carry that on: "
                f"check the {name}, or leave it out to have the trend estimated."
            )


def money(amount: float, digits: int = 3) -> str:
    return f"{float(f'{amount:.{digits}g}'):,.12g}"


def percent(share: float) -> str:
    return f"{float(f'{100 * share:.2g}'):g}%"


def _listed(items: list[str]) -> str:
    return listed(items if len(items) <= 6 else [*items[:5], f"{len(items) - 5} more years"])
