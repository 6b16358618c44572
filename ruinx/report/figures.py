"""The report's figures, each as an image that the page holds within itself."""

import base64
import io
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, NullLocator

from ruinx import plot
from ruinx.analysis.formats import duration, percent
from ruinx.analysis.net import by_retention
from ruinx.analysis.results import Results
from ruinx.errors import held_warnings
from ruinx.estimate import Estimate
from ruinx.plot.axes import DATA, curve, finished, percentages
from ruinx.questions import minimum_capital

_WIDTH = 8.6
_ROW_HEIGHT = 2.9
_FITS_DRAWN = 3
PATHS_DRAWN = 30
YEARS_DRAWN = 30
_FAN = ((0.005, 0.995), (0.05, 0.95), (0.25, 0.75))
_FORECAST_PATHS = 4000  # enough for a curve that the eye reads
_STYLE: Mapping[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": "cycler(color=['#0b5394', '#d9730d', '#1b8a5a', '#8e44ad', '#7f7f7f'])",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": "medium",
    "axes.titleweight": "bold",
    "font.size": 9,
    "grid.color": "0.92",
    "svg.hashsalt": "ruinx",  # the same study gives the same bytes
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw in the report's own style, whatever the user's settings are."""
    with style.context(["default", dict(_STYLE)]):
        yield


def fits(results: Results) -> str:
    """Draw the four views of the chosen fit and the best of the others."""
    severity, claims = results.severity, results.claims
    shown = [severity.groups[-1].fit, *severity.rivals(_FITS_DRAWN)][:_FITS_DRAWN]
    laws = {f.family: f if len(severity.groups) == 1 else severity.overall(f) for f in shown}
    figure, axes = _panels(4, 2)
    views = {"Histogram": plot.histogram, "P-P": plot.pp, "Q-Q": plot.qq, "Tail": plot.tail}
    for ax, (title, view) in zip(axes, views.items(), strict=True):
        view(claims, laws, ax=ax).set_title(title)
    axes[0].set_ylim(top=axes[0].get_ylim()[1] / 1.2)  # the legend leaves it
    return _embedded(_with_one_legend(figure))


def years(results: Results) -> str:
    """Draw the number, the mean and the total of each year's claims, and the forecast as a fan."""
    forecast = results.forecast
    past, ahead = forecast.years[-YEARS_DRAWN:], [outlook.year or 0 for outlook in forecast.fan]
    x, used = np.array([year.year for year in past]), np.array([year.used for year in past])
    edges = np.append(ahead, ahead[-1] + 1) - 0.5
    figure, axes = _panels(3, 3)
    titles = {"count": "Number of claims", "mean": "Mean claim", "total": "Total"}
    for ax, (name, title) in zip(axes, titles.items(), strict=True):
        y = np.array([getattr(year, name) for year in past], float)
        ax.plot(x[used], y[used], "o", color=DATA, ms=3.5, label="Observed")
        if not used.all():
            ax.plot(x[~used], y[~used], "o", color=DATA, mfc="white", ms=3.5, label="Left out")
        level = [(t.fitted_count, t.fitted_mean, t.fitted_count * t.fitted_mean) for t in past]
        ax.plot(x, np.array(level)[:, list(titles).index(name)], "C1--", lw=1, label="Level")
        fan = {at: [getattr(t, name)[at] for t in forecast.fan] for at in forecast.fan[0].total}
        for (low, high), shade in zip(_FAN, ("#dbe7f2", "#a9c6e1", "#6f9fcb"), strict=True):
            band = {"baseline": fan[low], "fill": True, "color": shade, "lw": 0}
            ax.stairs(fan[high], edges, label=f"{percent(high - low)} range", **band)
        ax.stairs(fan[0.5], edges, baseline=None, color="C0", label="Median")
        _scale_for_fan(ax, y, fan)
        ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        finished(ax, "", "", money="y").set_title(title)
    return _embedded(_with_one_legend(figure))


def tail(results: Results) -> str:
    """Draw the mean-excess and the Hill plot, with the threshold and the shape of the forecast."""
    claims, found = results.claims, results.forecast.assumptions
    if cap := results.plan.censored_at:
        claims = replace(claims, limits=np.full(len(claims), cap))
    figure, (left, right) = _panels(2, 2)
    plot.mean_excess(claims, ax=left).set_title("Mean excess")
    left.get_legend().remove()
    plot.hill(claims, ax=right).set_title("Hill plot")
    if found.tail_shape is not None and found.tail_shape_interval is not None:
        low, high = found.tail_shape_interval
        errors = [[max(found.tail_shape - low, 0)], [max(high - found.tail_shape, 0)]]
        bottom, top = right.get_ylim()
        right.errorbar(found.tail_claims, found.tail_shape, errors, fmt="C1o", ms=4, capsize=3)
        right.set_ylim(min(bottom, low - 0.05), max(top, high + 0.05))
    return _embedded(figure)


def ruin(results: Results) -> str:
    """Draw ruin against capital, a panel for each horizon and a line for each loading."""
    plan, leader = results.plan, results.leader
    horizons = dict.fromkeys(key[1] for key in leader.capital)
    figure, axes = _panels(len(horizons), 3)
    for ax, horizon in zip(axes, horizons, strict=True):
        solved = {key: cell for key, cell in leader.capital.items() if key[1] == horizon}
        top = max((u.value for u in solved.values() if results.is_practical(u)), default=None)
        grid = np.linspace(0, 1.1 * (top or max(u for _, _, u in leader.ruin)), 61)
        for loading in dict.fromkeys(key[0] for key in solved):
            model, label = leader.model(loading), f"Loading {plan.label(loading)}"
            plot.ruin(model, grid, plan.steps(horizon), label=label, ax=ax, **_options(results))
        ax.axhline(plan.alpha[0], color="0.4", linewidth=0.7)
        ax.set(title=duration(horizon).capitalize(), ylim=(min(plan.alpha) / 10, 1.1))
        ax.locator_params("x", nbins=5)
    return _embedded(_with_one_legend(figure))


def capital(results: Results) -> str:
    """Draw capital against loading, a panel for each horizon and a line for each risk."""
    plan, leader, headline = results.plan, results.leader, results.headline
    if not 0 < headline.expected < math.inf:
        return ""
    # The axis is the loading that is left after expenses, so that a given premium has its place.
    models = {at: leader.model(at) for at in plan.loading}
    own = {model.premium * plan.periods / headline.expected - 1: at for at, model in models.items()}
    grid = np.linspace(min(0, *own), max(0.5, 1.25 * max(own)), 6)
    loadings = sorted([*own, *(x for x in grid if min(abs(x - at) for at in own) > 0.01)])
    model = models[plan.loading[0]]
    scale = headline.expected / plan.periods

    def row(x: float, horizon: float | None) -> list[Estimate]:
        if x in own and (own[x], horizon, plan.alpha[0]) in leader.capital:
            return [leader.capital[own[x], horizon, alpha] for alpha in plan.alpha]
        arguments = {name: v for name, v in model.parameters.items() if name != "loading"}
        priced = type(model)(**arguments | {"premium": (1 + x) * scale})
        with held_warnings():  # the band and the end of a curve say as much
            found = minimum_capital(priced, plan.alpha, plan.steps(horizon), **_options(results))
        return list(found)

    solved = [
        horizon
        for (at, horizon, _), cell in leader.capital.items()
        if at == plan.loading[0] and cell.value <= results.greatest_capital
    ]
    if not (horizons := dict.fromkeys(solved)):
        return ""
    figure, axes = _panels(len(horizons), 3)
    for ax, horizon in zip(axes, horizons, strict=True):
        rows = [row(x, horizon) for x in loadings]
        for alpha, cells in zip(plan.alpha, zip(*rows, strict=True), strict=True):
            line = Estimate._gathered((len(cells),), list(enumerate(cells)))
            line = line._map(lambda u: np.where(u <= results.greatest_capital, u, np.nan))
            curve(ax, np.array(loadings), line, f"Risk {percent(alpha)}", "o")
        ax.axvline(next(iter(own)), color="0.4", linewidth=0.7)
        drawn = np.concatenate([line.get_ydata() for line in ax.lines[:-1]])
        if 0 < 100 * np.nanmin(drawn) < np.nanmax(drawn):
            ax.set_yscale("log")
        ax.margins(y=0.1)
        ax.set_ylim(bottom=max(ax.get_ylim()[0], 0))
        ax.xaxis.set_major_formatter(percentages())
        label = "Loading" + " after expenses" * bool(plan.expenses)
        finished(ax, label, "Minimum capital", money="y").set_title(duration(horizon).capitalize())
    return _embedded(_with_one_legend(figure))


def retention(results: Results) -> str:
    """Draw the net capital and the cost of the cover against the first treaty's retention."""
    if (net := results.net) is None:
        return ""
    points = by_retention(results.leader.model(results.plan.loading[0]), results.plan, net)
    points = [point for point in points if point[1].value <= results.greatest_capital]
    if len(points) < 2:
        return ""
    x, cells, costs = zip(*points, strict=True)
    figure, (left, right) = _panels(2, 2)
    curve(left, np.array(x), Estimate._gathered((len(x),), list(enumerate(cells))), "Net", "o")
    if results.is_practical(results.gross.capital):
        left.axhline(results.gross.capital.value, color="C1", linestyle="--", label="Gross")
    right.plot(x, costs, "o-", markersize=3)
    treaty: Any = net.cessions[0].treaty
    for ax, name in ((left, "Minimum capital"), (right, "Price less expected recoveries")):
        ax.axvline(float(treaty.retention), color="0.4", linewidth=0.7)
        finished(ax, "Retention", name, money="xy")
    return _embedded(_with_one_legend(figure))


def paths(results: Results, start: float, years: float) -> str:
    """Draw sample paths of the surplus."""
    plan = results.plan
    figure, (ax,) = _panels(1, 1)
    model, steps = results.leader.model(plan.loading[0]), plan.steps(years)
    plot.surplus(model, start, steps, paths=PATHS_DRAWN, seed=plan.seed, ax=ax)
    ax.set(xlabel="Periods" if plan.kind.has_periods else "Years", xlim=(0, steps))
    return _embedded(figure)


def _options(results: Results) -> dict[str, Any]:
    paths = _FORECAST_PATHS if results.plan.forecast_leads else None
    return {"seed": results.plan.seed, "rtol": 1e-3, "paths": paths}


def _scale_for_fan(ax: Any, seen: Any, fan: Mapping[float, list[float]]) -> None:
    """Start at 0, or go logarithmic if the worst year would flatten all the others."""
    top, usual = max(np.nanmax(seen), *fan[0.995]), fan[0.5][0]
    if 0 < 10 * usual < top:
        ax.set_yscale("log", nonpositive="clip")
        ax.set_ylim(min(seen[seen > 0].min(initial=usual), usual) / 2, 2 * top)
    else:
        ax.set_ylim(0, 1.06 * top)


def _with_one_legend(figure: Figure) -> Figure:
    """Replace the panels' legends by one below them, where it covers nothing."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        entries = dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True)) | entries
        if (legend := ax.get_legend()) is not None:
            legend.remove()
    shared = figure.legend(
        entries.values(), entries, loc="outside lower center", ncols=7, frameon=False
    )
    for text in shared.get_texts():
        text.set_parse_math(False)
    return figure


def _panels(count: int, most_across: int) -> tuple[Figure, list[Any]]:
    across = min(count, most_across)
    down = math.ceil(count / across)
    figure = Figure((_WIDTH, _ROW_HEIGHT * down), layout="constrained")
    return figure, [figure.add_subplot(down, across, i + 1) for i in range(count)]


def _embedded(figure: Figure) -> str:
    for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
        if isinstance(axis.get_minor_formatter(), NullFormatter):
            axis.set_minor_locator(NullLocator())  # these ticks cost more than all else
    figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
    figure.set_layout_engine(None)  # or saving would draw the figure twice
    file = io.BytesIO()
    figure.savefig(file, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(file.getvalue()).decode()
