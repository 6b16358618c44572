"""``ruinx fit``: ranked fits of a claims file."""

from typing import Annotated

import ruinx as rx
from ruinx import validation
from ruinx.cli import options
from ruinx.cli.options import given, option
from ruinx.cli.output import Json, print_json, print_table, print_text, progress
from ruinx.errors import DataWarning, warn


def fit(
    file: options.File,
    column: options.Column = None,
    family: options.Families = None,
    truncated_at: options.TruncatedAt = None,
    censored_at: options.CensoredAt = None,
    method: Annotated[str | None, option("mle (the default), ks or chi2.", "NAME")] = None,
    search: Annotated[str | None, option("random: the papers' search.", "NAME")] = None,
    bins: Annotated[int | None, option("The number of cells for chi-squared.", "COUNT")] = None,
    bootstrap: Annotated[int, option("Resamples for the best fit's p-values.", "COUNT")] = 0,
    seed: options.Seed = None,
    decimal: options.DecimalMark = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    as_json: Json = False,
) -> None:
    """Fit distributions to a file of claims, and rank them by AIC."""
    from ruinx.analysis import diagnostics, export, tables

    reading = given(decimal=decimal, sheet=sheet, encoding=encoding)
    recording = given(truncated_at=truncated_at, censored_at=censored_at)
    estimator = given(method=method, search=search, bins=bins, seed=seed)
    validation.whole("bootstrap", bootstrap)
    with progress() as step:
        claims = rx.read_claims(file, column, date_column="none", **reading)
        ranking = rx.compare(
            claims.amounts,
            options.families(family),
            progress=lambda name, done, total: step(f"Fitting {name} ({done + 1} of {total})"),
            **recording,
            **estimator,
        )
        best = ranking[0]
        step(f"Testing {best.family}")
        tests = best.goodness_of_fit(resamples=bootstrap, seed=seed)
    doubts = list(diagnostics.about_amounts(claims.amounts, truncated_at, censored_at))
    for doubt in doubts:
        warn(doubt, DataWarning)
    if as_json:
        print_json(
            {
                "claims": export.claims_record(claims),
                "method": best.method,
                "fits": [export.fit_record(each) for each in ranking],
                "failed_fits": ranking.failures,
                "goodness_of_fit": {
                    name: getattr(tests, name)
                    for name in ("statistics", "textbook_p", "bootstrap_p", "resamples", "note")
                },
                "trace": best.trace,
                "warnings": [*claims.notes, *doubts, *ranking.notes],
            }
        )
        return
    for table in (tables.data(claims), tables.fits(ranking)):
        print_table(table.title, table.columns, table.rows, left=table.left)
    print_text(*(f"{name} failed: {why}" for name, why in ranking.failures.items()))
    print_text(*str(best).splitlines(), "", *str(tests).splitlines())
