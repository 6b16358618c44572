"""A study as plain data: JSON, DataFrames and CSV files."""

import os
from pathlib import Path
from typing import Any

from ruinx import __version__
from ruinx.analysis import summary
from ruinx.analysis.records import FORMAT, record, strict
from ruinx.analysis.results import Figures, Results
from ruinx.errors import ArgumentError
from ruinx.fitting import Fit
from ruinx.io import saving
from ruinx.io.claims import Claims
from ruinx.io.wording import printable

TABLES = ("claims", "fits", "ruin", "capital", "empirical_capital")


def document(results: Results) -> dict[str, Any]:
    """Return the whole study as strict JSON data."""
    groups = results.severity.groups
    found = {
        "format": FORMAT,
        **_nested(results),
        "failed_fits": {name: why for g in groups for name, why in g.ranking.failures.items()},
        "chosen": repr(results.distribution),
        "model": repr(results.severity.model(results.plan.loading[0])),
        "answer": summary.answer(results),
        "assumptions": summary.assumptions(results),
        "warnings": results.warnings,
        "options": summary.options(results),
        "version": __version__,
    }
    return dict(strict(found))


def records(results: Results) -> dict[str, list[dict[str, Any]]]:
    """Return each table as flat rows."""
    found = _nested(results)
    claims = found["claims"] | {"skipped": sum(results.claims.skipped.values())}
    fits = [
        {key: value for key, value in row.items() if not isinstance(value, dict)}
        | {"notes": " ".join(row["notes"])}
        for row in found["fits"]
    ]
    return found | {"claims": [claims], "fits": fits}


def csv_targets(folder: str | os.PathLike[str], claims: Claims) -> dict[str, Path]:
    """Make the folder, and return the file of each table if all can be written."""
    try:
        Path(folder).expanduser().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        name = printable(str(folder))
        raise ArgumentError(f"cannot make the folder {name}: {error.strerror}") from None
    paths = {name: Path(folder, f"ruinx_{name}.csv") for name in TABLES}
    return {name: saving.check_target(path, claims) for name, path in paths.items()}


def write_csv(results: Results, folder: str | os.PathLike[str]) -> None:
    """Write each table, with the byte-order mark by which Excel knows UTF-8."""
    tables = records(results)
    for name, path in csv_targets(folder, results.claims).items():
        saving.write_whole(path, saving.csv_text(strict(tables[name])), "utf-8-sig")


def claims_record(claims: Claims) -> dict[str, Any]:
    """Describe the claims."""
    return {
        "source": claims.source,
        "column": claims.column,
        "date_column": claims.date_column,
        "sha256": claims.sha256,
        "count": len(claims),
        "mean": float(claims.amounts.mean()),
        "years": claims.years,
        "skipped": dict(claims.skipped),
    }


def fit_record(fit: Fit) -> dict[str, Any]:
    """Describe a fit. Its mean is that of the claims as recorded, to compare with the data's."""
    return {
        "family": fit.family,
        "distribution": repr(fit.distribution),
        **{name: getattr(fit, name) for name in ("loglik", "aic", "bic", "ks", "ad")},
        "mean": fit.recorded.mean(),
        "status": fit.status,
        "notes": list(fit.notes),
        "parameters": dict(fit.parameters),
        "stderr": dict(fit.stderr),
    }


def _nested(results: Results) -> dict[str, Any]:
    return {
        "claims": claims_record(results.claims) | {"per_year": results.plan.per_year},
        "fits": [
            fit_record(fit) | {"of": group.name, "chosen": fit is group.fit}
            for group in results.severity.groups
            for fit in group.ranking
        ],
        "ruin": _rows(results.ruin, "u"),
        "capital": _rows(results.capital, "alpha"),
        "empirical_capital": _rows(results.empirical_capital, "alpha"),
    }


def _rows(figures: Figures, point: str) -> list[dict[str, Any]]:
    return [
        {"loading": loading, "horizon": horizon, point: at, **record(cell)}
        for (loading, horizon, at), cell in figures.items()
    ]
