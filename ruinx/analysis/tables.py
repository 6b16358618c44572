"""The tables of a study, as text."""

import numpy as np

from ruinx.analysis import formats
from ruinx.analysis.formats import Table, duration, money, percent
from ruinx.analysis.results import Results
from ruinx.fitting import Fit, Ranking
from ruinx.io.claims import Claims


def main(results: Results) -> list[Table]:
    """Return the tables that the command prints."""
    return [data(results.claims), *rankings(results), ruin(results), capital(results)]


def data(claims: Claims) -> Table:
    """Describe the claims, and count the rows that were not."""
    x = claims.amounts
    rows = [("Source", claims.source + (f", column {claims.column}" if claims.column else ""))]
    rows.append(("Claims", f"{len(x):,}"))
    if claims.dates is not None:
        dates = np.nanmin(claims.dates), np.nanmax(claims.dates)
        rows.append(("Dates", f"{dates[0]} to {dates[1]}, column {claims.date_column}"))
    low, median, high, top = map(money, np.quantile(x, [0, 0.5, 0.99, 1]))
    rows.append(("Mean", f"{money(x.mean())} (standard deviation {money(x.std())})"))
    rows.append(("Range", f"{low} to {top} (median {median}, 99th percentile {high})"))
    skipped = "; ".join(f"{reason}: {count:,}" for reason, count in claims.skipped.items())
    rows.append(("Rows skipped", skipped or "none"))
    return Table("", ["Data", ""], rows, left=["Data", ""])


def rankings(results: Results) -> list[Table]:
    """Rank the fits of each group of claims."""
    return [fits(group.ranking, group.fit, group.name) for group in results.severity.groups]


def fits(ranking: Ranking, chosen: Fit | None = None, name: str = "claims") -> Table:
    """Rank the fits, with the families that failed below them."""
    rows = []
    for fit in ranking:
        notes = ["chosen"] * (fit is chosen) + [fit.status] * (fit.status != "ok")
        figures = [f"{value:z,.1f}" for value in (fit.loglik, fit.aic - ranking[0].aic)]
        distances = [f"{fit.ks:.4f}", money(fit.ad, 3)]
        rows.append(
            [fit.family, *figures, *distances, money(fit.recorded.mean()), ", ".join(notes)]
        )
    rows += [[family, *[""] * 5, "failed"] for family in ranking.failures]
    columns = ["Family", "Log-likelihood", "AIC gap", "K-S", "A-D", "Mean", "Note"]
    title = f"Fits to the {name}, best first (AIC {ranking[0].aic:,.1f})"
    return Table(title, columns, rows, left=["Family", "Note"])


def ruin(results: Results) -> Table:
    """Give the probability of ruin by loading and capital, with a column for each horizon."""
    horizons, rows = results.plan.horizon, []
    for loading, u in dict.fromkeys((loading, u) for loading, _, u in results.ruin):
        cells = [results.ruin.get((loading, horizon, u)) for horizon in horizons]
        shown = ["" if cell is None else formats.with_error(cell) for cell in cells]
        found = (cell for cell in cells if cell is not None)
        rows.append([percent(loading), money(u), *shown, formats.methods(found)])
    spans = [duration(horizon).capitalize() for horizon in horizons]
    return Table(
        "Probability of ruin", ["Loading", "Capital", *spans, "Method"], rows, [*spans, "Method"]
    )


def capital(results: Results) -> Table:
    """Give the minimum capital under the fit, and beside it that under the data."""
    rows = []
    for (loading, horizon, alpha), cell in results.capital.items():
        empirical = results.empirical_capital.get((loading, horizon, alpha))
        rows.append(
            [
                percent(loading),
                duration(horizon),
                percent(alpha),
                formats.figure(cell),
                formats.interval(cell),
                formats.methods([cell]),
                "" if empirical is None else formats.with_error(empirical),
            ]
        )
    columns = ["Loading", "Horizon", "Risk", "Capital", "Interval", "Method", "Empirical capital"]
    return Table("Minimum capital", columns, rows, left=["Horizon", "Method"])
