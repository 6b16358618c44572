"""What an auditor would question in the claims and in a fit, each as a sentence."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import bdtr, bdtrc

from ruinx.analysis.formats import money
from ruinx.distributions import Distribution
from ruinx.io.claims import Claims
from ruinx.io.wording import counted, option
from ruinx.validation import Floats

_FEW_CLAIMS = 100
_MEAN_TOLERANCE = 0.05
_UNLIKELY = 0.005
_FAR_APART = 1.5


def about_amounts(
    amounts: Floats, truncated_at: float | None, censored_at: float | None
) -> Iterator[str]:
    """Point out a deductible, a limit, a flat rate or a giant claim."""
    x, n = np.sort(amounts), len(amounts)
    points, counts = np.unique(x, return_counts=True)
    if n < _FEW_CLAIMS:
        yield f"There are only {n} claims, which say little about how large a claim can be."
    if truncated_at is None and _starts_abruptly(x):
        yield (
            f"The claims look truncated: they start abruptly at {money(x[0])}. If smaller ones "
            f"were not recorded, give that threshold with {option('truncated_at')}, or the fits "
            "bend to explain their absence."
        )
    capped = counts[-1] >= max(3, n / 1000) and counts[-1] > 2 * np.median(counts)
    if capped and censored_at is None:
        yield (
            f"The claims look censored: {counts[-1]:,} equal the largest, {money(x[-1])}. If that "
            f"is a policy limit, give it with {option('censored_at')}."
        )
    top = int(np.argmax(counts[: len(counts) - int(capped)]))
    if counts[top] >= max(10, 0.05 * n):
        yield (
            f"{counts[top]:,} claims ({counts[top] / n:.0%}) are exactly {money(points[top], 8)}, "
            "which no smooth distribution can follow. The empirical capital allows for them."
        )
    if n >= _FEW_CLAIMS and (share := x[-1] / x.sum()) > max(0.05, 20 / n):
        yield (
            f"The largest claim, {money(x[-1])}, is {share:.0%} of the total, so the results "
            "lean on that one claim: check it."
        )


def about_dates(claims: Claims) -> Iterator[str]:
    """Point out dates that make the average claim rate a poor guide to next year's."""
    if claims.dates is None or claims.years is None:
        return
    days = np.sort(claims.dates[~np.isnat(claims.dates)])
    way_out = f"the rate can be set with {option('claims_per_year')}"
    gaps = np.diff(days).astype(np.int64)
    if len(days) >= 30 and gaps.max() - 1 > gaps.sum() / 4:
        at = int(np.argmax(gaps))
        yield (
            f"There are no claims between {days[at]} and {days[at + 1]}, and that gap lowers the "
            f"claim rate: check those dates; {way_out}."
        )
    elif claims.years < 0.9:
        yield f"The dates cover only {claims.years:.2g} of a year, which is scaled up; {way_out}."
    elif claims.years >= 2:
        ticks = days.astype(np.int64)
        year = (ticks[-1] - ticks[0] + 1) / claims.years
        latest, average = int((ticks > ticks[-1] - year + 0.5).sum()), len(days) / claims.years
        if abs(latest - average) > max(0.2 * average, 3 * math.sqrt(average)):
            yield (
                f"The last year has {counted(latest, 'claim')}, against {money(average, 3)} on "
                f"average, which is the rate used; {way_out}."
            )


def about_fit(law: Distribution, amounts: Floats, loading: float) -> Iterator[str]:
    """Say where the fitted mean or tail is far from the data's."""
    fitted, seen = law.mean(), float(amounts.mean())
    if abs(fitted / seen - 1) > _MEAN_TOLERANCE:
        short = fitted * (1 + loading) < seen
        yield (
            f"The fitted mean claim, {money(fitted)}, is {abs(fitted / seen - 1):.0%} "
            f"{'above' if fitted > seen else 'below'} the data's, {money(seen)}. The premium is "
            f"set from the fitted mean, so it {'would not even cover' if short else 'misprices'} "
            "claims like those in the data."
        )
    if tail := _tail_fault(law, np.sort(amounts)):
        yield tail
    if math.isinf(law.var()):
        yield (
            "The fitted claims have an infinite variance, so the capital for small risks and long "
            f"horizons rests on claims larger than any seen; {option('limit')} caps each claim."
        )


def far_apart(fitted: float, seen: float) -> bool:
    """Tell whether the fitted and the empirical capital are too unlike to quote either alone."""
    return max(fitted, seen) > _FAR_APART * min(fitted, seen)


def _starts_abruptly(x: Floats) -> bool:
    """Tell whether the smallest claims lie about as densely as the next, and do not thin out."""
    k = max(len(x) // 20, 25)
    return len(x) >= 8 * k and np.log(x[k] / x[0]) < 1.4 * np.log(x[2 * k] / x[k])


def _tail_fault(law: Distribution, x: Floats) -> str | None:
    """Count the claims past a few high amounts, and name the count least like the fit's."""
    n = len(x)
    ranks = np.unique(np.clip([1, 3, 10, 30, n // 100], 1, max(n // 10, 1)))
    levels = np.unique(x[-ranks])
    reached, passed = n - np.searchsorted(x, levels), n - np.searchsorted(x, levels, "right")
    reach, surpass = law.sf(np.nextafter(levels, 0)), law.sf(levels)
    light = np.where(reached > 1.5 * n * reach, bdtrc(reached - 1, n, reach), 1)
    heavy = np.where(1.5 * passed < n * surpass, bdtr(passed, n, surpass), 1)
    if light.min() < _UNLIKELY:
        at = int(np.argmin(light))
        return (
            f"The fitted tail is too light: the data have {counted(reached[at], 'claim')} of "
            f"{money(levels[at])} or more, where the fit expects {money(n * reach[at], 2)}. "
            "The capital may be understated."
        )
    if heavy.min() < _UNLIKELY:
        at = int(np.argmin(heavy))
        return (
            f"The fitted tail is too heavy: the data have {counted(passed[at], 'claim')} above "
            f"{money(levels[at])}, where the fit expects {money(n * surpass[at], 2)}. "
            "The capital may be overstated."
        )
    return None
