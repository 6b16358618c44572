"""Plots of a model: ruin, capital and sample paths."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter
from numpy.typing import ArrayLike

from ruinx import questions, validation
from ruinx.errors import ArgumentError
from ruinx.estimate import Estimate
from ruinx.models import Model, PremiumModel
from ruinx.plot.axes import DATA, POINTS, curve, finished, or_new, percentages
from ruinx.simulation import simulate
from ruinx.validation import Floats

_RUINED = "#b3261e"
_RTOL = 1e-3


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

    Returns
    -------
    matplotlib.axes.Axes
        Those given as `ax`, or new ones.

    See Also
    --------
    ruinx.ruin_probability : the figures.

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
    ax = curve(ax, capitals, questions.ruin_probability(model, capitals, horizon, **options), label)
    ax.set_yscale("log")
    ax.yaxis.set_major_formatter(percentages())
    ax.yaxis.set_minor_formatter(NullFormatter())
    return finished(ax, "Initial capital", "Probability of ruin", money="x")


def capital(
    model: PremiumModel,
    loadings: ArrayLike | None = None,
    alpha: float = 0.005,
    horizon: float | None = None,
    *,
    loading: ArrayLike | None = None,
    label: str | None = None,
    ax: Axes | None = None,
    **options: Any,
) -> Axes:
    """Draw the minimum capital against each `loading`, which replaces the model's own.

    `loadings` is the same argument.

    Returns
    -------
    matplotlib.axes.Axes
        Those given as `ax`, or new ones.

    See Also
    --------
    ruinx.minimum_capital : the figures.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> model = rx.CramerLundberg(rx.Exponential(1), loading=0.1)
    >>> ax = rx.plot.capital(model, loading=[0.25, 0.5], ax=Figure().subplots())
    >>> ax.lines[0].get_ydata().round(2).tolist()
    [25.38, 14.68]
    """
    if not hasattr(model, "with_loading"):
        raise ArgumentError(f"model must have a loading to set, unlike {type(model).__name__}")
    given = validation.either(loading=loading, loadings=loadings)
    grid = np.sort(validation.array("loading", [] if given is None else given, above=-1), axis=None)
    if not grid.size:
        raise ArgumentError("loading needs at least one value")
    options = {"rtol": _RTOL, **options}
    cells = [
        questions.minimum_capital(model.with_loading(x), alpha, horizon, **options) for x in grid
    ]
    ax = curve(ax, grid, Estimate._gathered(grid.shape, list(enumerate(cells))), label, "o")
    ax.xaxis.set_major_formatter(percentages())
    return finished(ax, "Loading", "Minimum capital", money="y")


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

    Returns
    -------
    matplotlib.axes.Axes
        Those given as `ax`, or new ones.

    See Also
    --------
    ruinx.simulate : the paths as numbers.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> model = rx.DiscreteTime(rx.Exponential(1), loading=0.1)
    >>> rx.plot.surplus(model, 5, 100, seed=1, ax=Figure().subplots()).get_ylabel()
    'Surplus'
    """
    drawn, ax = simulate(model, horizon, paths, seed=seed).sample_paths(u, paths), or_new(ax)
    for times, levels in drawn:
        colour = _RUINED if levels.min() < 0 else "C0"
        kept = _extremes(levels)
        ax.plot(times[kept], levels[kept], color=colour, linewidth=0.6, alpha=0.7)
    ax.axhline(0, color=DATA, linewidth=0.8)
    return finished(ax, "Time", "Surplus", money="y")


def _extremes(levels: Floats) -> Any:
    """Return the lowest and highest point of each stretch, which is all that a pixel shows."""
    stretches = np.array_split(np.arange(len(levels)), min(len(levels), 2 * POINTS))
    found = [part[pick(levels[part])] for part in stretches for pick in (np.argmin, np.argmax)]
    return np.unique([0, *found, len(levels) - 1])
