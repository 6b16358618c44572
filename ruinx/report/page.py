"""Gathering the parts of the report, and filling in its template."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jinja2

from ruinx import parallel
from ruinx.analysis import assumptions, audit, forecast_tables, formats, net_tables, summary
from ruinx.analysis import tables as study_tables
from ruinx.analysis.results import Results
from ruinx.analysis.severity import AS_GOOD, Progress
from ruinx.errors import RuinxError, RuinxWarning, held_warnings, warn
from ruinx.estimate import Estimate
from ruinx.io.wording import printable
from ruinx.report import figures, tables, wording

# By its key, the name of a part, the function that makes it, and further arguments.
_Parts = dict[str, tuple[Any, ...]]


def render(results: Results, progress: Progress) -> str:
    """Return the page."""
    start, shown = _start(results)
    years = audit.finite_horizon(results)
    plots = _plots(results, start, years)
    parts: _Parts = {  # the longest first
        "spread": ("Parameter uncertainty", audit.parameter_uncertainty),
        "check": ("The check by simulation", audit.simulation_check),
        **plots,
        "rivals": ("Capital under other fits", audit.rival_capitals),
        "regression": ("The papers' regression", audit.regression_capitals),
    }
    with figures.styled():
        steps = [(part[0], partial(_made, results, *part)) for part in parts.values()]
        (outcomes,) = parallel.steps(progress, steps)
    content = {key: made for key, (made, _) in zip(parts, outcomes, strict=True)}
    remarks = [remark for _, remark in outcomes if remark]
    if content["check"] and not content["check"].passed:
        remarks.insert(0, "The simulation disagrees with the solver: do not rely on the capital.")
    for remark in remarks:
        warn(remark, RuinxWarning)
    content["images"] = {key: content.pop(key) for key in plots}
    content["rivals"] = content["rivals"] or {}
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ruinx.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["plain"] = wording.plain
    return environment.get_template("page.html.j2").render(
        results=results,
        plan=results.plan,
        name=results.claims._path.name if results.claims._path else results.claims.source,
        warnings=[w for w in (*results.warnings, *remarks) if w not in results.asides],
        as_good=AS_GOOD,
        assumptions=assumptions,
        forecast_tables=forecast_tables,
        net_tables=net_tables,
        wording=wording,
        figures=figures,
        formats=formats,
        summary=summary,
        study_tables=study_tables,
        tables=tables,
        audit=audit,
        start=shown,
        years=years,
        fit_range=_fit_range(results, content["rivals"], content["spread"]),
        **content,
    )


def _made(
    results: Results, name: str, part: Callable[..., Any], *arguments: Any
) -> tuple[Any, str | None]:
    """Return a part and any remark on it. One that no method can serve is left out."""
    try:
        with held_warnings() as held:
            made = part(results, *arguments)
    except RuinxError as error:
        return None, f"{name} is left out: {error}."
    return made, f"{name}: {str(held[0]).rstrip('.')}." if held else None


def _fit_range(results: Results, rivals: dict[str, Estimate], spread: Estimate | None) -> Any:
    group = results.severity.groups[-1]
    close = [fit.family for fit in group.ranking if fit.aic <= group.fit.aic + AS_GOOD]
    values = [results.capital[results.plan.headline], *(rivals[n] for n in close if n in rivals)]
    return wording.fit_range(results, values, len(close), spread)


def _start(results: Results) -> tuple[float, str]:
    """Return the capital from which the sample paths start, and its text."""
    if (held := results.plan.capital) is not None:
        return held, results.plan.in_units(f"{held:,.12g}")
    needed = results.gross.capital
    return (
        (needed.value, summary.quoted(results, needed))
        if results.is_practical(needed)
        else (0, "0")
    )


def _plots(results: Results, start: float, years: float) -> _Parts:
    plots: _Parts = {
        "ruin": ("The plot of ruin", figures.ruin),
        "fits": ("The plot of the fits", figures.fits),
        "capital": ("The plot of capital", figures.capital),
        "paths": ("The plot of paths", figures.paths, start, years),
    }
    if results.plan.shows_forecast:
        plots["tail"] = "The plot of the tail", figures.tail
        if results.forecast.years:
            plots["years"] = "The plot of the years", figures.years
    if results.net is not None:
        plots["retention"] = "The plot of the retention", figures.retention
    return plots
