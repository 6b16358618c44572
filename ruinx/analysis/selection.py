"""The claims that enter a study: those of its period that reach its threshold."""

import datetime
import numbers
import re
import reprlib
from dataclasses import replace
from typing import Any

import numpy as np

from ruinx.errors import ArgumentError, DataError
from ruinx.forecast.history import without_strays
from ruinx.io.claims import Claims
from ruinx.io.wording import counted, option
from ruinx.validation import Mask

# `from` is a keyword of Python, so the two spellings of these options differ.
FLAGS = {"start": "from", "end": "to"}


def observed_years(claims: Claims) -> float | None:
    """Return the years that the dates cover. One single day, such as a run date, tells nothing."""
    return claims.years if claims.years and claims.years > 1.5 / 365 else None


def bound(name: str, given: Any) -> str | None:
    """Return one end of a period as the ISO text of a year, a month or a day."""
    if given is None:
        return None
    text = str(given).strip()
    if isinstance(given, datetime.date | np.datetime64):
        text = text[:10]
    elif isinstance(given, numbers.Real):
        text = text.removesuffix(".0")
    try:
        if re.fullmatch(r"[0-9]{4}(-[0-9]{2}){0,2}", text):
            return str(np.datetime64(text))
    except ValueError:
        pass
    raise ArgumentError(
        f"{_named(name)} must be a year, a month or a day, such as 2020, 2020-07 or 2020-07-31, "
        f"not {reprlib.repr(given)}"
    )


def well_dated(claims: Claims, complete: bool) -> Claims:
    """Return the claims without the dates that the forecast passes over, unless `complete`."""
    if complete or claims.dates is None:
        return claims
    return replace(claims, dates=without_strays(claims.dates))


def within(
    claims: Claims, start: str | None, end: str | None, complete: bool
) -> tuple[Claims, float | None]:
    """Return the claims of a period, with both its ends, and the years of it that they cover."""
    if start is None and end is None:
        return claims, observed_years(well_dated(claims, complete))
    if (dates := claims.dates) is None:
        raise ArgumentError(f"{_named('start' if start else 'end')} needs claims with dates")
    seen = np.nanmin(dates), np.nanmax(dates)
    first = seen[0] if start is None else _edge("start", np.datetime64(start), dates)
    last = seen[1] if end is None else _edge("end", np.datetime64(end) + 1, dates) - 1
    if start and end and first > last:
        raise ArgumentError(f"the period starts in {start}, after its end in {end}")
    left_out = {f"before {start}": dates < first, f"after {end}": dates > last}
    kept = _without(claims, left_out | {"no date to place it in the period": np.isnat(dates)})
    sound: Any = well_dated(kept, complete).dates
    if np.isnat(sound).any():
        seen = np.nanmin(sound), np.nanmax(sound)
    covered = np.array([max(first, seen[0]), min(last, seen[1])])
    return kept, observed_years(replace(kept, dates=covered))


def reaching(claims: Claims, threshold: float | None, drop: bool) -> Claims:
    """Return the claims that reach a threshold, and refuse the others unless they may go."""
    below = claims.amounts < (threshold or 0)
    if below.any() and not drop:
        raise DataError(
            f"{below.sum():,} of the claims are below truncated_at={threshold:g}, the least being "
            f"{claims.amounts.min():g}: lower it, or leave them out with {option('drop_below')}"
        )
    return _without(claims, {f"below {threshold or 0:,.12g}": below})


def _named(name: str) -> str:
    return f"--{FLAGS[name]} ({name}= in Python)"


def _edge(name: str, instant: Any, dates: Any) -> Any:
    """Return the start of a day, month or year in the unit of the dates."""
    edge = instant.astype(dates.dtype)
    if edge != instant:
        unit = "year" if np.datetime_data(dates.dtype)[0] == "Y" else "month"
        raise ArgumentError(f"the dates give only the {unit}, so {_named(name)} cannot split one")
    return edge


def _without(claims: Claims, left_out: dict[str, Mask]) -> Claims:
    counts = {reason: int(where.sum()) for reason, where in left_out.items() if where.any()}
    if not counts:
        return claims
    account = "; ".join(f"{reason}: {count:,}" for reason, count in counts.items())
    if not (kept := ~np.any(list(left_out.values()), axis=0)).any():
        raise DataError(f"no claims are left ({account})")
    columns: dict[str, Any] = {}
    for name in ("amounts", "dates", "deductibles", "limits"):
        if (column := getattr(claims, name)) is not None:
            columns[name] = column[kept]
            columns[name].flags.writeable = False
    notes = claims.notes
    if claims.dates is not None and not np.isnat(columns["dates"]).any():
        notes = tuple(note for note in notes if "toward the claim rate" not in note)
    notes += (f"Left out {counted(sum(counts.values()), 'claim')}: {account}.",)
    return replace(claims, skipped={**claims.skipped, **counts}, notes=notes, **columns)
