"""The tables that only the report has."""

import platform
import re
from collections.abc import Iterator, Mapping

import numpy as np
import scipy

from ruinx import __version__
from ruinx.analysis import command, formats, rounding
from ruinx.analysis.audit import Check
from ruinx.analysis.formats import Table, duration, money, percent
from ruinx.analysis.results import Results
from ruinx.analysis.tables import capital_cell
from ruinx.estimate import Estimate
from ruinx.fitting import Fit
from ruinx.text import listed


def parameters(fit: Fit) -> Table:
    """List a fit's parameters with their standard errors."""
    errors = {name: f"{e:.2g}" for name, e in fit.stderr.items() if np.isfinite(e)}
    rows = [
        (name.replace("_", " "), f"{x:.6g}", errors.get(name, "none"))
        for name, x in fit.parameters.items()
    ]
    columns = ["Parameter", "Estimate", "Standard error"]
    return Table(f"The chosen fit: {fit.family}", columns, rows, left=["Parameter"])


def sensitivity(results: Results, rivals: Mapping[str, Estimate], spread: Estimate | None) -> Table:
    """Set the headline capital beside what other assumptions give."""
    chosen, base = results.severity.groups[-1].fit, results.capital[results.plan.headline].value
    gaps = {fit.family: fit.aic - chosen.aic for fit in results.severity.groups[-1].ranking}
    values = {f"{chosen.family} (chosen)": base}
    faults = results.severity.groups[-1].faults or {}
    for name, cell in rivals.items():
        fault = f"; {faults[name]}" if name in faults else ""
        values[f"{name} (AIC {gaps[name]:+z,.1f}{fault})"] = cell.value
    if (empirical := results.empirical_capital.get(results.plan.headline)) is not None:
        values["The claims themselves (empirical)"] = empirical.value
    if spread is not None:
        span = f"Parameter uncertainty, {percent(spread.level or 0)} interval"
        values |= {f"{span}: from": spread.lower, f"{span}: to": spread.upper}
    rows = [
        (name, formats.round_capital(u, down=name.endswith(": from")), formats.change(u, base))
        if u <= results.greatest_capital
        else (name, "none practical", "")
        for name, u in values.items()
    ]
    return Table("", ["Claims follow", "Capital", "Against the chosen"], rows, ["Claims follow"])


def simulation(check: Check) -> Table:
    """Set each risk beside the share of simulated paths that were ruined."""
    rows = [
        (
            rounding.capital(capital) if capital.kind == "simulation" else formats.figure(capital),
            f"{alpha:g}",
            f"{ruined.value:.3g}",
            f"{ruined.lower:.3g} to {ruined.upper:.3g}",
            "yes" if check.agrees(alpha, capital, ruined) else "NO",
        )
        for alpha, capital, ruined in check.rows
    ]
    return Table("", ["Solved capital", "Risk", "Share ruined", "Interval", "Agrees"], rows)


def regression(results: Results, found: Mapping[float | None, Estimate]) -> Table:
    """Set the regression capital beside the solved one."""
    rows = []
    for horizon, row in found.items():
        curve = [f"{row.details[name]:.4g}" for name in ("gamma", "delta", "r_squared")]
        for alpha, fitted in zip(results.plan.alpha, row.value, strict=True):
            exact = results.capital[results.plan.loading[0], horizon, alpha]
            figures = (
                capital_cell(results, exact, formats.figure),
                money(fitted, 4),
                formats.change(fitted, exact.value),
            )
            rows.append([duration(horizon), percent(alpha), *figures, *curve])
            curve = [""] * 3
    columns = ["Horizon", "Risk", "Solved", "Regression", "Error", "γ", "δ", "R²"]
    return Table("", columns, rows, left=["Horizon"])


def record(results: Results) -> dict[str, str]:
    """Return what is needed to repeat the study."""
    libraries = f"Python {platform.python_version()}, NumPy {np.__version__}"
    of = "the input" if results.claims._options else "the amounts"
    return {
        "Version": f"ruinx {__version__} ({libraries}, SciPy {scipy.__version__})",
        f"SHA-256 of {of}": results.claims.sha256,
        "Seed": str(results.plan.seed),
        "Command": command.command(results),
        **dict(_own_families(results)),
        "Fitted model": repr(results.severity.model(results.plan.loading[0])),
    }


def _own_families(results: Results) -> Iterator[tuple[str, str]]:
    """Yield the formula of each family that the user made, which the command does not know."""
    for kind in results.plan.family or ():
        while inner := getattr(kind, "base", None) or getattr(kind, "body", None):
            kind = inner
        if definition := getattr(kind, "_definition", None):
            law, ranges = definition.law, definition.law.domain.items()
            name, formula = ("quantile", law.quantile) if law.by_quantile else ("pdf", law.pdf)
            plain = re.sub(r"\b_", "", str(formula))  # SymPy marks its dummy variables so
            yield (
                f"Family {definition.name}",
                f"{name} {plain}, from x = {law.low} to {law.high}, with "
                f"{listed(f'{parameter} in {within}' for parameter, within in ranges)}. Make it "
                "with symbolic.family, and give the command's options to analyze in Python.",
            )
