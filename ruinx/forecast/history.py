"""Claims by calendar year, and how much of each year the dates cover."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ruinx.forecast.sample import Sample
from ruinx.validation import Floats

_MOST_KEPT = 3000
# With this many claims in a usual year, one with none is a gap in the records.
_NEVER_EMPTY = 15


@dataclass(frozen=True)
class Record:
    """One year's claims. Those of a file with no dates are one record, of the year 0.

    Attributes
    ----------
    log_mean, log_squares
        The mean of the log payments, and the sum of their squared deviations.
    coverage
        The share of a year's claims that falls in the part observed.
    counted, sized
        Whether the year enters the levels, and whether its claims enter the claim law.
    """

    year: int
    count: int
    total: float
    largest: float
    log_mean: float
    log_squares: float
    coverage: float = 1.0
    status: str = "complete"
    counted: bool = True
    sized: bool = True


@dataclass(frozen=True, eq=False)
class History:
    """Yearly records and the payments.

    Attributes
    ----------
    undated, stray
        The claims with no date among dated ones, and those whose date lies far from the rest.
        Both raise the counts of all years in proportion.
    exact_dates
        Whether the dates give more than the year.
    stated_unsettled
        Whether the user said how many years are unsettled.
    """

    records: tuple[Record, ...]
    sample: Sample
    dated: bool
    exact_dates: bool = False
    undated: int = 0
    stray: int = 0
    stated_unsettled: bool = False

    @property
    def counted(self) -> list[Record]:
        return [record for record in self.records if record.counted]

    @property
    def span(self) -> float:
        """The years of claims that enter the levels."""
        return sum(record.coverage for record in self.counted)

    @property
    def uplift(self) -> float:
        """All claims over those that belong to a year."""
        return 1 + (self.undated + self.stray) / sum(record.count for record in self.records)

    def before(self, year: int) -> "History":
        """Return the dated claims of earlier years."""
        records = tuple(record for record in self.records if record.year < year)
        sample = self.sample[self.sample.years < year]
        return replace(self, records=records, sample=sample, undated=0, stray=0)


def read_history(
    payments: Floats, limits: Floats, dates: Any, start: Any, end: Any, complete: bool
) -> History:
    """Group the payments by year. `start` and `end` bound the period observed, if it is known."""
    kept = min(math.ceil(2.5 * math.sqrt(len(payments))) + 200, _MOST_KEPT)
    # One token payment must not move a year's mean logarithm.
    least = float(np.median(payments[:: len(payments) // 10_000 + 1])) / 1000
    known = np.zeros(len(payments), bool) if dates is None else ~np.isnat(dates)
    if not known.any() or _is_run_date(dates[known]):
        sample = Sample.thinned(payments, limits, 0, kept)
        return History((_record(0, payments, least),), sample, dated=False)
    years = _calendar_years(dates[known])
    first, last = _observed_years(years, start, end, complete)
    index = np.full(len(payments), last - first + 1, np.int16)
    inside = (years >= first) & (years <= last)
    index[np.flatnonzero(known)[inside]] = years[inside] - first
    order = np.argsort(index, kind="stable")
    *groups, rest = np.split(order, np.cumsum(np.bincount(index, minlength=last - first + 2))[:-1])
    records = [_record(first + i, payments[group], least) for i, group in enumerate(groups)]
    labelled = [*enumerate(groups, first), (math.nan, rest)]
    sample = Sample.joined([Sample.thinned(payments[g], limits[g], y, kept) for y, g in labelled])
    exact = False
    if not complete:
        records = _without_gaps(records, years)
        records, exact = _with_coverage(records, dates[known][inside], start, end)
    return History(tuple(records), sample, True, exact, int((~known).sum()), int((~inside).sum()))


def without_strays(dates: Any) -> Any:
    """Return the dates with NaT for the few that lie far from the others, as a slip puts them."""
    known = ~np.isnat(dates)
    years = _calendar_years(dates[known])
    first, last = _observed_years(years, None, None, complete=False)
    known[known] = (years >= first) & (years <= last)
    return np.where(known, dates, np.datetime64("NaT"))


def _record(year: int, payments: Floats, least: float) -> Record:
    if not len(payments):
        return Record(year, 0, 0.0, 0.0, math.nan, 0.0)
    logs = np.log(payments.clip(least))
    total, largest, mean, variance = map(
        float, (payments.sum(), payments.max(), logs.mean(), logs.var())
    )
    return Record(year, len(payments), total, largest, mean, variance * len(logs))


def _calendar_years(dates: Any) -> np.ndarray:
    if np.size(dates) > 10_000:  # the calendar is slow, and the days are few
        first = dates.min()
        days = np.arange(first, dates.max() + 1)
        if len(days) < len(dates):
            return _calendar_years_of(days)[(dates - first).astype(np.int64)]
    return _calendar_years_of(dates)


def _calendar_years_of(dates: Any) -> np.ndarray:
    return dates.astype("datetime64[Y]").astype(np.int64) + 1970


def _is_run_date(dates: Any) -> bool:
    return np.datetime_data(dates.dtype)[0] == "D" and dates.min() == dates.max()


def _usual_count(years: np.ndarray) -> float:
    """Return the number of claims in the year of the median claim, with years ranked by it."""
    counts = np.sort(np.bincount(years - years.min()))
    return float(counts[np.searchsorted(np.cumsum(counts), len(years) / 2)])


def _observed_years(years: np.ndarray, start: Any, end: Any, complete: bool) -> tuple[int, int]:
    """Return the first and the last year, passing over a few claims beyond an empty year."""
    first, last = int(years.min()), int(years.max())
    if not complete and _usual_count(years) >= _NEVER_EMPTY:
        counts = np.bincount(years - first)
        share, empty = np.cumsum(counts) / len(years), np.flatnonzero(counts == 0)
        early, late = empty[share[empty] < 0.02], empty[share[empty] > 0.98]
        first, last = first + early.max(initial=-1) + 1, first + late.min(initial=len(counts)) - 1
    elif not complete:
        # Rare events leave years empty, but not for longer than all the others span.
        seen = np.unique(years)
        for _ in range(len(seen) // 10):
            if seen[1] - seen[0] > max(seen[-1] - seen[1], 10):
                seen = seen[1:]
            elif seen[-1] - seen[-2] > max(seen[-2] - seen[0], 10):
                seen = seen[:-1]
        first, last = seen[0], seen[-1]
    if _usual_count(years) < _NEVER_EMPTY or complete:
        first = first if start is None else min(first, int(_calendar_years(start)))
        last = last if end is None else max(last, int(_calendar_years(end)))
    return int(first), int(last)


def _without_gaps(records: list[Record], years: np.ndarray) -> list[Record]:
    if _usual_count(years) < _NEVER_EMPTY:
        return records
    return [r if r.count else replace(r, status="incomplete", counted=False) for r in records]


def _with_coverage(
    records: list[Record], dates: Any, start: Any, end: Any
) -> tuple[list[Record], bool]:
    """Find the parts of the first and the last year that are missing.

    A part counts for the share of claims that it has in the years between, so that a season with
    no claims is not taken for a gap.
    """
    ticks = dates.astype(np.int64)
    days = np.arange(ticks.min(), ticks.max() + 1).astype(dates.dtype)
    claims = np.bincount(ticks - ticks.min())
    days, claims = days[claims > 0], claims[claims > 0]
    opens, closes = _part_of_year(days)
    if np.ptp(opens) < 0.01 and (len(records) > 1 or np.datetime_data(days.dtype)[0] == "Y"):
        return records, False  # only the years are known, whatever day stands for them
    year = _calendar_years(days)
    between = claims * ((year > records[0].year) & (year < records[-1].year))
    missing = []
    for own, bound, side in (records[0], start, 0), (records[-1], end, 1):
        stated = bound is not None and _calendar_years(bound) == own.year
        stated = stated and np.datetime_data(bound.dtype)[0] != "Y"
        if not own.count and not stated:
            missing.append(0.0)
            continue
        edge = float(_part_of_year(bound if stated else days[-side])[side])
        gap, within = (1 - edge, opens >= edge - 1e-3) if side else (edge, closes <= edge + 1e-3)
        share = (between @ within + 10 * gap) / (between.sum() + 10)
        neighbour = records[-2 if side else 1].count if len(records) > 2 else 0
        surprise = max(-own.count * math.log1p(-share), neighbour * share)
        needed = -math.log(0.005 if len(records) > 2 else 0.1)
        missing.append(share if share > 0.02 and (stated or surprise > needed) else 0.0)
    for at, share in zip((0, -1), missing, strict=True):
        if share:
            coverage = float(records[at].coverage - share)
            records[at] = replace(records[at], coverage=coverage, status="incomplete")
    return records, True


def _part_of_year(dates: Any) -> tuple[Floats, Floats]:
    """Return the shares of the year that have gone when each day or month opens and closes."""
    year = dates.astype("datetime64[Y]")
    origin, following = year.astype(dates.dtype), (year + 1).astype(dates.dtype)
    return (dates - origin) / (following - origin), (dates + 1 - origin) / (following - origin)
