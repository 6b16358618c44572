"""Plots of claims, fits, ruin and capital.

Each function draws on the Matplotlib axes given as ``ax=``, or on new ones, and returns them.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, FuncFormatter, NullFormatter, PercentFormatter
from numpy.typing import ArrayLike

from ruinx import questions, validation
from ruinx.distributions.base import Distribution, require_distribution
from ruinx.errors import ArgumentError
from ruinx.estimate import Estimate
from ruinx.fitting import Fit
from ruinx.models import Model, PremiumModel
from ruinx.simulation import simulate
from ruinx.validation import Floats

__all__ = ["capital", "histogram", "pp", "qq", "ruin", "surplus", "tail"]

_DATA = "0.25"
_RUINED = "#b3261e"
_STYLES = ("-", "--", ":", "-.")  # so that a print in grey tells the lines apart
_POINTS = 150
_RTOL = 1e-3


def histogram(claims: ArrayLike, fits: Any = (), *, ax: Axes | None = None) -> Axes:
    """Draw the claims on a logarithmic scale, with the densities of some fits.

    Parameters
    ----------
    claims
        `Claims`, or amounts above 0.
    fits
        A `Fit` or a distribution, a list of them, or a dict of them by label.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> law = rx.Lognormal(7, 1)
    >>> ax = rx.plot.histogram(law.rvs(500, seed=1), law, ax=Figure().subplots())
    >>> ax.get_xscale()
    'log'
    """
    x, laws, ax = _amounts(claims), _laws(fits), _axes(ax)
    edges = np.geomspace(x[0] / 1.0001, x[-1] * 1.0001, int(np.clip(len(x) ** 0.5, 8, 60)) + 1)
    shares = np.histogram(x, edges)[0] / len(x)
    ax.stairs(shares, edges, fill=True, color="0.82", label="Claims")
    grid = np.geomspace(x[0], x[-1], 400)
    for i, (label, law) in enumerate(laws.items()):
        # The density of log X, times the width of a bar.
        height = law.pdf(grid) * grid * np.log(edges[1] / edges[0])
        ax.plot(grid, height, _STYLES[i % 4], label=label)
    ax.set(xscale="log", ylim=(0, min(ax.get_ylim()[1], 1.5 * shares.max())))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return _finished(ax, "Claim", "Share of claims", money="x")


def pp(claims: ArrayLike, fits: Any, *, ax: Axes | None = None) -> Axes:
    """Draw the fitted probability of each claim against its rank, which shows the fit of the body.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> rx.plot.pp([1, 2, 4], rx.Exponential(0.5), ax=Figure().subplots()).get_ylabel()
    'Fitted probability'
    """
    x, laws, ax = _amounts(claims), _laws(fits), _axes(ax)
    ranks = _thinned(len(x))
    ax.plot([0, 1], [0, 1], color="0.7", linewidth=0.8)
    for i, (label, law) in enumerate(laws.items()):
        ax.plot((ranks + 0.5) / len(x), law.cdf(x[ranks]), _STYLES[i % 4], label=label)
    return _finished(ax, "Observed probability", "Fitted probability")


def qq(claims: ArrayLike, fits: Any, *, ax: Axes | None = None) -> Axes:
    """Draw the claims against the fitted quantiles; points above the line are underestimated.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> rx.plot.qq([1, 2, 4], rx.Exponential(0.5), ax=Figure().subplots()).get_xlabel()
    'Fitted quantile'
    """
    x, laws, ax = _amounts(claims), _laws(fits), _axes(ax)
    ranks = _thinned(len(x))
    ax.plot(x[[0, -1]], x[[0, -1]], color="0.7", linewidth=0.8)
    for i, (label, law) in enumerate(laws.items()):
        quantiles = law.isf((len(x) - ranks - 0.5) / len(x))
        ax.plot(quantiles, x[ranks], "o+x^"[i % 4], markersize=3, label=label, zorder=9 - i)
    ax.set(xscale="log", yscale="log")
    return _finished(ax, "Fitted quantile", "Claim", money="xy")


def tail(claims: ArrayLike, fits: Any = (), *, ax: Axes | None = None) -> Axes:
    """Draw the probability of a larger claim on log-log axes, where a power tail is straight.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> rx.plot.tail([1, 2, 4], rx.Pareto(2, 3), ax=Figure().subplots()).get_yscale()
    'log'
    """
    x, laws, ax = _amounts(claims), _laws(fits), _axes(ax)
    ranks = _thinned(len(x))
    ranks = ranks[ranks >= len(x) // 10]
    ax.plot(x[ranks], (len(x) - ranks - 0.5) / len(x), ".", color=_DATA, ms=4, label="Claims")
    grid = np.geomspace(x[ranks[0]], 2 * x[-1], 300)
    for i, (label, law) in enumerate(laws.items()):
        ax.plot(grid, law.sf(grid), _STYLES[i % 4], label=label)
    ax.set(xscale="log", yscale="log", ylim=(0.05 / len(x), 1.5))
    return _finished(ax, "Claim", "Probability of a larger claim", money="x")


def ruin(
    model: Model,
    u: ArrayLike | None = None,
    horizon: float | None = None,
    *,
    label: str | None = None,
    ax: Axes | None = None,
    **options: Any,
) -> Axes:
    """Draw the probability of ruin against the capital, with its interval as a band.

    Parameters
    ----------
    model, u, horizon, **options
        As for `ruin_probability`. By default the capitals run to that for a risk of 0.001.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> model = rx.CramerLundberg(rx.Exponential(1), loading=0.25)
    >>> float(rx.plot.ruin(model, ax=Figure().subplots()).lines[0].get_ydata()[0])
    0.8
    """
    options = {"rtol": _RTOL, **options}
    if u is None:
        top = float(questions.minimum_capital(model, 0.001, horizon, **options))
        if not 0 < top < np.inf:
            raise ArgumentError("this model has no capital for a risk of 0.001: give u")
        u = np.linspace(0, top, 61)
    capitals = np.sort(validation.array("u", u, at_least=0), axis=None)
    ax = _curve(
        ax, capitals, questions.ruin_probability(model, capitals, horizon, **options), label
    )
    ax.set_yscale("log")
    ax.yaxis.set_major_formatter(FuncFormatter(lambda p, _: f"{100 * p:g}%"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    return _finished(ax, "Initial capital", "Probability of ruin", money="x")


def capital(
    model: PremiumModel,
    loadings: ArrayLike,
    alpha: float = 0.005,
    horizon: float | None = None,
    *,
    label: str | None = None,
    ax: Axes | None = None,
    **options: Any,
) -> Axes:
    """Draw the minimum capital against the loading, which replaces the model's own.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> model = rx.CramerLundberg(rx.Exponential(1), loading=0.1)
    >>> ax = rx.plot.capital(model, [0.25, 0.5], ax=Figure().subplots())
    >>> ax.lines[0].get_ydata().round(2).tolist()
    [25.38, 14.68]
    """
    if not hasattr(model, "with_loading"):
        raise ArgumentError(f"model must have a loading to set, unlike {type(model).__name__}")
    grid = np.sort(validation.array("loadings", loadings, above=-1), axis=None)
    if not grid.size:
        raise ArgumentError("loadings needs at least one value")
    options = {"rtol": _RTOL, **options}
    cells = [
        questions.minimum_capital(model.with_loading(x), alpha, horizon, **options) for x in grid
    ]
    ax = _curve(ax, grid, Estimate._gathered(grid.shape, list(enumerate(cells))), label, "o")
    ax.xaxis.set_major_formatter(FuncFormatter(lambda p, _: f"{100 * p:g}%"))
    return _finished(ax, "Loading", "Minimum capital", money="y")


def surplus(
    model: Model,
    u: float,
    horizon: float,
    *,
    paths: int = 20,
    seed: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw sample paths of the surplus from the capital `u`. Those that are ruined stand out.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> model = rx.DiscreteTime(rx.Exponential(1), loading=0.1)
    >>> rx.plot.surplus(model, 5, 100, seed=1, ax=Figure().subplots()).get_ylabel()
    'Surplus'
    """
    drawn, ax = simulate(model, horizon, paths, seed=seed).sample_paths(u, paths), _axes(ax)
    for times, levels in drawn:
        colour = _RUINED if levels.min() < 0 else "C0"
        kept = _extremes(levels)
        ax.plot(times[kept], levels[kept], color=colour, linewidth=0.6, alpha=0.7)
    ax.axhline(0, color=_DATA, linewidth=0.8)
    return _finished(ax, "Time", "Surplus", money="y")


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot  # only here, so that a report starts no window system

    return pyplot.subplots(layout="constrained")[1]


def _amounts(claims: ArrayLike) -> Floats:
    x = np.sort(validation.array("claims", claims, above=0), axis=None)
    if not x.size:
        raise ArgumentError("claims needs at least one amount")
    return x


def _laws(fits: Any) -> dict[str, Distribution]:
    if isinstance(fits, Mapping):
        labelled = list(fits.items())
    else:
        listed = fits if isinstance(fits, Iterable) else [fits]
        labelled = [(f.family if isinstance(f, Fit) else type(f).__name__, f) for f in listed]
    laws: dict[str, Distribution] = {}
    for label, fit in labelled:
        name = f"{label} {len(laws) + 1}" if label in laws else label
        laws[name] = fit.recorded if isinstance(fit, Fit) else require_distribution("fits", fit)
    return laws


def _thinned(count: int) -> Any:
    """Return ranks spread over the body, and all of those at either end."""
    ends = np.geomspace(1, count, _POINTS // 2).round().astype(int)
    even = np.linspace(0, count - 1, _POINTS).astype(int)
    return np.unique(np.concatenate([ends - 1, even, count - ends]))


def _extremes(levels: Floats) -> Any:
    """Return the lowest and highest point of each stretch, which is all that a pixel shows."""
    stretches = np.array_split(np.arange(len(levels)), min(len(levels), 2 * _POINTS))
    found = [part[pick(levels[part])] for part in stretches for pick in (np.argmin, np.argmax)]
    return np.unique([0, *found, len(levels) - 1])


def _curve(ax: Axes | None, x: Floats, y: Estimate, label: str | None, marker: str = "") -> Axes:
    ax = _axes(ax)
    style = _STYLES[len(ax.lines) % 4]
    value, lower, upper = (np.array(part, float) for part in (y.value, y.lower, y.upper))
    (line,) = ax.plot(x, value, linestyle=style, marker=marker, markersize=3, label=label)
    ax.fill_between(x, lower, upper, color=line.get_color(), alpha=0.2, linewidth=0)
    return ax


def _finished(ax: Axes, across: str, up: str, money: str = "") -> Axes:
    ax.set(xlabel=across, ylabel=up)
    for name in money:
        axis = getattr(ax, f"{name}axis")
        axis.set_major_formatter(FuncFormatter(_short_amount))
        low, high = axis.get_view_interval()
        narrow = axis.get_scale() == "log" and high < 8 * low
        axis.set_minor_formatter(FuncFormatter(_short_amount) if narrow else NullFormatter())
    if ax.get_legend_handles_labels()[1]:
        for text in ax.legend(frameon=False, fontsize="small").get_texts():
            text.set_parse_math(False)
    return ax


def _short_amount(value: float, _position: int | None) -> str:
    if not 1000 <= abs(value) < 1e12:
        return f"{value:g}"
    return EngFormatter(sep="")(value).replace("G", "bn")
