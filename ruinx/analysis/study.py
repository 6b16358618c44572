"""The whole study: from claims to a forecast and ranked fits, to ruin, to capital."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ruinx import parallel
from ruinx.analysis import export, printout, selection, summary
from ruinx.analysis.net import Net
from ruinx.analysis.plan import ALPHAS, HORIZONS, LOADINGS, RTOL, Plan
from ruinx.analysis.results import Figures, Results
from ruinx.analysis.solving import solve
from ruinx.distributions import Distribution
from ruinx.errors import ArgumentError, RuinxWarning, held_warnings, warn
from ruinx.estimate import data_frame
from ruinx.fitting import Fit, Ranking
from ruinx.forecast import Forecast
from ruinx.io.claims import Claims, read_claims
from ruinx.models import Model

_READING = (
    *("column", "date_column", "decimal", "date_order", "sheet", "encoding"),
    *("where", "sum_by", "count_column", "amount_is", "duplicates"),
    *("deductible_column", "deductible_basis", "limit_column"),
)


class Analysis:
    """What `analyze` found. It prints as text, and displays as tables in Jupyter.

    `forecast` has the figures for the coming years. The other members are those of the fitted
    model, in which all years are alike and the estimates are taken for the truth.

    Examples
    --------
    >>> amounts = np.random.default_rng(1).exponential(100, 500)
    >>> study = rx.analyze(amounts, claims_per_year=50, family="exponential", loading=0.25)
    >>> print(f"{study.capital[0.25, None, 0.005].value / study.distribution.mean():.2f}")
    25.38
    >>> list(study.to_frame("capital").columns)[:4]
    ['loading', 'horizon', 'alpha', 'value']
    """

    def __init__(self, results: Results) -> None:
        self._results = results

    @property
    def answer(self) -> str:
        """The headline in plain words."""
        return summary.answer(self._results)

    @property
    def forecast(self) -> Forecast:
        """Capital and ruin with trends, uneven years, a fitted tail and their uncertainty."""
        return self._results.forecast

    @property
    def net(self) -> Net | None:
        """The headline's model and capitals net of any reinsurance. All other members are gross."""
        return self._results.net

    @property
    def claims(self) -> Claims:
        """The claims as read, less those outside the period or below the threshold."""
        return self._results.claims

    @property
    def claims_per_year(self) -> float:
        """The claim rate of the fitted model."""
        return self._results.plan.per_year

    @property
    def fits(self) -> Ranking:
        """Every fit, best AIC first; in the separated model, those of the large claims."""
        return self._results.severity.groups[-1].ranking

    @property
    def fit(self) -> Fit:
        """The best of `fits` that passes the checks of mean, tail and spikes, or the nearest."""
        return self._results.severity.groups[-1].fit

    @property
    def distribution(self) -> Distribution:
        """The law of what is paid for a claim: the fit, under any truncation and limit."""
        return self._results.distribution

    @property
    def capital(self) -> Figures:
        """The fitted minimum capital: an `Estimate` for each ``(loading, horizon, alpha)``."""
        return self._results.capital

    @property
    def empirical_capital(self) -> Figures:
        """The same, if the claims are drawn from the data and not from the fit."""
        return self._results.empirical_capital

    @property
    def ruin(self) -> Figures:
        """The fitted probability of ruin: an `Estimate` for each ``(loading, horizon, u)``."""
        return self._results.ruin

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of the figures must be told."""
        return self._results.warnings

    def model(self, loading: float) -> Model:
        """Return the fitted model. Its unit of time is a year, or the period of one claim."""
        return self._results.severity.model(loading)

    def to_dict(self) -> dict[str, Any]:
        """Return what ``ruinx analyze --json`` prints."""
        return export.document(self._results)

    def to_frame(self, table: str = "capital") -> Any:
        """Return a table as a DataFrame, such as forecast_capital, steps, fits or capital."""
        return data_frame(export.table(self._results, table))

    def to_csv(self, folder: str | os.PathLike[str]) -> None:
        """Write each table to a CSV file in a folder, which is made if need be."""
        export.write_csv(self._results, folder)

    def __repr__(self) -> str:
        return f"<Analysis: {self.answer}>"

    def __str__(self) -> str:
        return "\n\n".join(printout.text(self._results))

    def _repr_html_(self) -> str:
        return printout.html(self._results)


def analyze(
    claims: Any,
    *,
    loading: float | Sequence[float] = LOADINGS,
    horizon: float | Sequence[float | None] | None = HORIZONS,
    alpha: float | Sequence[float] = ALPHAS,
    claims_per_year: float | None = None,
    family: Any = None,
    limit: float | None = None,
    truncated_at: float | None = None,
    censored_at: float | None = None,
    model: str = "continuous",
    interest: float = 0,
    rtol: float = RTOL,
    seed: int = 0,
    progress: Callable[[str], None] | None = None,
    premium: float | None = None,
    expenses: float = 0,
    capital: float | None = None,
    exposure: Mapping[int, float] | Sequence[float] | None = None,
    inflation: float | Mapping[int, float] | Sequence[float] | None = None,
    variation: float | None = None,
    complete_years: bool = False,
    unsettled_years: int | None = None,
    start: Any = None,
    end: Any = None,
    drop_below: bool = False,
    unit: str | None = None,
    reinsurance: Any = None,
    column: str | int | None = None,
    date_column: str | int | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    where: Any = None,
    sum_by: Any = None,
    count_column: str | int | None = None,
    amount_is: str | None = None,
    deductible_column: str | int | None = None,
    deductible_basis: str | None = None,
    limit_column: str | int | None = None,
    duplicates: str | None = None,
    workers: int | None = None,
) -> Analysis:
    """Forecast the claims, and find the ruin probability and the minimum capital.

    The forecast gives the headline, unless a `family` or a model with periods is named. Beside it
    stand the capitals under the best sound fit and under the empirical distribution. Each doubt
    gives a `RuinxWarning`, and is kept in ``.warnings``.

    Parameters
    ----------
    claims
        `Claims`, or anything that `read_claims` reads.
    loading, horizon, alpha
        Each a number or a list. Horizons are in years, and ``None`` is for ever. The first of
        each gives the headline figure.
    claims_per_year
        Next year's. By default it comes from the dates; with none, the claims are one year's.
    family
        A family or its name, or a list of them. By default, those of `compare`.
    limit
        The most that will be paid for one claim.
    truncated_at, censored_at
        The data hold no claim below the first, and claims were cut down to the second.
    model
        ``"continuous"`` is `CramerLundberg`. ``"discrete"`` is `DiscreteTime` and
        ``"separated"`` is `SeparatedClaims`, each with as many periods a year as claims.
    interest
        The yearly rate earned on the surplus, in the two models with periods.
    rtol
        The relative tolerance of the solvers.
    seed
        For the forecast, and the simulation and the bootstrap of a report.
    progress
        Called with a few words before each step.
    premium, expenses
        Next year's premium, and what is spent of it: below 1 a share, or else an amount. A premium
        replaces the loading, whose first value remains as the key of the tables.
    capital
        The capital held. The answer is then its risk of ruin and its solvency ratio.
    exposure
        By year, with next year's, as in ``{2023: 950, 2024: 1000, 2025: 1100}``. It replaces the
        forecast's trend in the number of claims.
    inflation
        A yearly rate, or an index by year. It replaces the forecast's trend in their size.
    variation
        The coefficient of variation of good and bad years. By default it is estimated, or 0.1 if
        the years are too few.
    complete_years, unsettled_years
        Take every year as complete and settled; or leave so many last years out of the trend.
    start, end
        The first and the last year, month or day whose claims are kept: 2020, ``"2020-07"``.
    drop_below
        Leave out and count the claims below `truncated_at`, which are otherwise refused.
    unit
        A label for amounts, such as ``"EUR"``.
    reinsurance
        A treaty or its text, or a list of them. The headline is then net of it: see `Analysis.net`.
    column, date_column, decimal, date_order, sheet, encoding
        As for `read_claims`.
    where, sum_by, count_column, amount_is, duplicates
        Likewise.
    deductible_column, deductible_basis, limit_column
        Likewise. Future claims have the same mix of terms, and are paid net of deductibles.
    workers
        The processes that share the work, on Linux: by default one for each core, up to four. A
        program with other threads, such as Jupyter, uses one. The results do not depend on it.

    Returns
    -------
    Analysis
        The forecast, the fits and the tables, which print as the command shows them.

    See Also
    --------
    write_report : the study as one page, with further checks.
    read_claims : the files that are read, and the options for them.
    minimum_capital : the capital of a model that you build.

    Examples
    --------
    >>> amounts = np.random.default_rng(1).lognormal(7, 1, 600)
    >>> study = rx.analyze(amounts, claims_per_year=200, family=["lognormal", "gamma"], horizon=1)
    >>> study.fit.family, study.capital[0.1, 1, 0.005].kind
    ('Lognormal', 'numerical')
    """
    given = dict(locals())
    plan = Plan.checked(**given)
    reading = {name: given[name] for name in _READING if given[name] is not None}
    if not isinstance(claims, Claims):
        with held_warnings():  # they are in the notes
            claims = read_claims(claims, **reading)
    elif reading:
        raise ArgumentError(f"these claims are read already: give {min(reading)}= to read_claims")
    claims, years = selection.within(claims, plan.start, plan.end, plan.complete_years)
    claims = selection.reaching(claims, plan.truncated_at, plan.drop_below)
    plan = replace(plan, per_year=plan.claims_per_year or len(claims) / (years or 1))
    with parallel.using(workers):
        results = solve(claims, plan, progress or (lambda step: None))
    for text in results.warnings:
        warn(text, RuinxWarning)
    return Analysis(results)
