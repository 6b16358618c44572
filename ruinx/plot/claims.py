"""Plots of claims and their fits.

Where deductibles or limits differ from claim to claim, the claims are drawn by the product-limit
estimate of the whole loss, and each law from the same threshold.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter
from numpy.typing import ArrayLike

from ruinx import validation
from ruinx.distributions.base import Distribution, require_distribution
from ruinx.errors import ArgumentError
from ruinx.fitting import Fit, ProductLimit, product_limit
from ruinx.plot.axes import DATA, POINTS, STYLES, finished, or_new
from ruinx.text import printable
from ruinx.validation import Floats

_FEWEST_ABOVE = 3  # claims, for a mean of what lies above a threshold


class _View(NamedTuple):
    """Rising amounts, the probability of each and of a larger one, and the laws by label."""

    amounts: Floats
    masses: Floats
    above: Floats
    laws: dict[str, Distribution]


def histogram(claims: ArrayLike, fits: Any = (), *, ax: Axes | None = None) -> Axes:
    """Draw the claims on a logarithmic scale, with the densities of some fits.

    Parameters
    ----------
    claims
        `Claims`, or amounts above 0.
    fits
        A `Fit` or a distribution, a list of them, or a dict of them by label.

    Returns
    -------
    matplotlib.axes.Axes
        Those given as `ax`, or new ones.

    See Also
    --------
    tail : the large claims, which a histogram hides.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> law = rx.Lognormal(7, 1)
    >>> ax = rx.plot.histogram(law.rvs(500, seed=1), law, ax=Figure().subplots())
    >>> ax.get_xscale()
    'log'
    """
    (x, masses, _, laws), ax = _view(claims, fits), or_new(ax)
    edges = np.geomspace(x[0] / 1.0001, x[-1] * 1.0001, int(np.clip(len(x) ** 0.5, 8, 60)) + 1)
    shares = np.histogram(x, edges, weights=masses)[0]
    ax.stairs(shares, edges, fill=True, color="0.82", label="Claims")
    grid = np.geomspace(x[0], x[-1], 400)
    for i, (label, law) in enumerate(laws.items()):
        # The density of log X, times the width of a bar.
        height = law.pdf(grid) * grid * np.log(edges[1] / edges[0])
        ax.plot(grid, height, STYLES[i % 4], label=label)
    # The legend gets a band of its own above the bars.
    top = min(ax.get_ylim()[1], 1.5 * shares.max()) * (1.1 + 0.1 * ((len(laws) + 2) // 2))
    ax.set(xscale="log", ylim=(0, top))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return finished(ax, "Claim", "Share of claims", money="x", loc="upper right", ncols=2)


def pp(claims: ArrayLike, fits: Any, *, ax: Axes | None = None) -> Axes:
    """Draw the fitted probability of each claim against its rank, which shows the fit of the body.

    Returns
    -------
    matplotlib.axes.Axes
        Those given as `ax`, or new ones.

    See Also
    --------
    qq : the same for the tail.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> rx.plot.pp([1, 2, 4], rx.Exponential(0.5), ax=Figure().subplots()).get_ylabel()
    'Fitted probability'
    """
    (x, _, above, laws), ax = _view(claims, fits), or_new(ax)
    ranks = _thinned(len(x))
    ax.plot([0, 1], [0, 1], color="0.7", linewidth=0.8)
    for i, (label, law) in enumerate(laws.items()):
        ax.plot(1 - above[ranks], law.cdf(x[ranks]), STYLES[i % 4], label=label)
    return finished(ax, "Observed probability", "Fitted probability")


def qq(claims: ArrayLike, fits: Any, *, ax: Axes | None = None) -> Axes:
    """Draw the claims against the fitted quantiles; points above the line are underestimated.

    Returns
    -------
    matplotlib.axes.Axes
        Those given as `ax`, or new ones.

    See Also
    --------
    pp : the same for the body.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> rx.plot.qq([1, 2, 4], rx.Exponential(0.5), ax=Figure().subplots()).get_xlabel()
    'Fitted quantile'
    """
    (x, _, above, laws), ax = _view(claims, fits), or_new(ax)
    ranks = _thinned(len(x))
    ax.plot(x[[0, -1]], x[[0, -1]], color="0.7", linewidth=0.8)
    for i, (label, law) in enumerate(laws.items()):
        quantiles = law.isf(above[ranks])
        ax.plot(quantiles, x[ranks], "o+x^"[i % 4], markersize=3, label=label, zorder=9 - i)
    ax.set(xscale="log", yscale="log")
    return finished(ax, "Fitted quantile", "Claim", money="xy")


def tail(claims: ArrayLike, fits: Any = (), *, ax: Axes | None = None) -> Axes:
    """Draw the probability of a larger claim on log-log axes, where a power tail is straight.

    Returns
    -------
    matplotlib.axes.Axes
        Those given as `ax`, or new ones.

    See Also
    --------
    mean_excess, hill : how heavy the tail is.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> rx.plot.tail([1, 2, 4], rx.Pareto(2, 3), ax=Figure().subplots()).get_yscale()
    'log'
    """
    (x, _, above, laws), ax = _view(claims, fits), or_new(ax)
    ranks = _thinned(len(x))
    ranks = ranks[ranks >= len(x) // 10]
    ax.plot(x[ranks], above[ranks], ".", color=DATA, ms=4, label="Claims")
    grid = np.geomspace(x[ranks[0]], 2 * x[-1], 300)
    for i, (label, law) in enumerate(laws.items()):
        ax.plot(grid, law.sf(grid), STYLES[i % 4], label=label)
    ax.set(xscale="log", yscale="log", ylim=(above[-1] / 10, 1.5))
    ax.yaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_minor_formatter(NullFormatter())
    return finished(ax, "Claim", "Probability of a larger claim", money="x")


def mean_excess(claims: ArrayLike, fits: Any = (), *, ax: Axes | None = None) -> Axes:
    """Draw the mean amount by which claims exceed a threshold, against the threshold.

    It is level for an exponential tail, and rises in a straight line for a generalized Pareto one.
    Of claims that were cut down to a limit, only the part seen counts.

    Returns
    -------
    matplotlib.axes.Axes
        Those given as `ax`, or new ones.

    See Also
    --------
    hill : the shape of a power tail.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = rx.plot.mean_excess([1, 2, 4, 5, 9], ax=Figure().subplots())
    >>> ax.lines[0].get_xydata().round(6).tolist()
    [[1.0, 4.0], [2.0, 4.0]]
    """
    labelled = _labelled(fits)
    estimate, laws, ax = _estimate(claims, labelled), _view(claims, labelled).laws, or_new(ax)
    ranks, x, left = _thresholds(estimate)[0], estimate.amounts, estimate.survival
    layers = left * np.diff(x, append=estimate.end)
    x, excess = x[ranks], np.cumsum(layers[::-1])[::-1][ranks] / left[ranks]
    ax.plot(x, excess, ".", color=DATA, ms=4, label="Claims")
    grid = np.linspace(x[0], x[-1], POINTS // 3)
    for i, (label, law) in enumerate(laws.items()):
        reached = grid[law.sf(grid) > 0]
        ax.plot(reached, law.stop_loss(reached) / law.sf(reached), STYLES[i % 4], label=label)
    ax.set_ylim(0, min(ax.get_ylim()[1], 3 * excess.max()))
    return finished(ax, "Threshold", "Mean excess", money="xy")


def hill(claims: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """Draw Hill's estimate of the tail's shape against the number of largest claims it rests on.

    The estimate is the mean of log(claim / threshold) over the k claims above a threshold, and its
    band is 1.96/√k of it. For a tail like x^(−α) it settles at 1/α: from 0.5 the variance is
    infinite, and from 1 the mean. A claim at its limit adds to the sum but not to k.

    Returns
    -------
    matplotlib.axes.Axes
        Those given as `ax`, or new ones.

    See Also
    --------
    mean_excess : a view that also suits light tails.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = rx.plot.hill(np.exp([0, 1, 2, 3, 4, 5]), ax=Figure().subplots())
    >>> ax.lines[0].get_xydata().round(6).tolist()
    [[5.0, 3.0], [4.0, 2.5], [3.0, 2.0]]
    """
    estimate, ax = _estimate(claims, ()), or_new(ax)
    ranks, k = _thresholds(estimate)
    x, deductibles, limits = _amounts(claims), *_terms(claims)
    tops, starts = np.log(np.minimum(x, limits)), np.maximum(deductibles, x.min())
    spans = (tops - np.log(np.maximum(starts, u)) for u in estimate.amounts[ranks])
    shape = np.array([span.clip(0).sum() for span in spans]) / k
    shown = k <= max(k[0] / 3, min(k[0], 50))  # the rest is the body
    k, shape = k[shown], shape[shown]
    (line,) = ax.plot(k, shape)
    error = 1.96 * shape / np.sqrt(k)
    ax.fill_between(k, shape - error, shape + error, color=line.get_color(), alpha=0.2, lw=0)
    ax.set(xscale="log", ylim=(0, 1.3 * max(shape.max(), (shape + error)[0])))
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    return finished(ax, "Number of largest claims", "Shape of the tail", money="x")


def _amounts(claims: ArrayLike) -> Floats:
    x = np.ravel(validation.array("claims", claims, above=0))
    if not x.size:
        raise ArgumentError("claims needs at least one amount")
    return x


def _terms(claims: ArrayLike) -> tuple[Any, Any]:
    """Return the deductibles and the limits that `Claims` hold, or else none."""
    deductibles, limits = (getattr(claims, name, None) for name in ("deductibles", "limits"))
    return 0.0 if deductibles is None else deductibles, np.inf if limits is None else limits


def _labelled(fits: Any) -> dict[str, Fit | Distribution]:
    if isinstance(fits, Mapping):
        pairs = list(fits.items())
    else:
        listed = fits if isinstance(fits, Iterable) else [fits]
        pairs = [(f.family if isinstance(f, Fit) else type(f).__name__, f) for f in listed]
    found: dict[str, Fit | Distribution] = {}
    for label, fit in pairs:
        name = printable(str(label))
        name += f" {len(found) + 1}" * (name in found)
        found[name] = fit if isinstance(fit, Fit) else require_distribution("fits", fit)
    return found


def _estimate(claims: ArrayLike, fits: Any) -> ProductLimit:
    """Return the product-limit estimate, under the terms of a fit if they differ."""
    for fit in _labelled(fits).values():
        if isinstance(fit, Fit) and fit.terms_differ:
            return fit.product_limit
    return product_limit(_amounts(claims), *_terms(claims))


def _view(claims: ArrayLike, fits: Any) -> _View:
    x, labelled = np.sort(_amounts(claims)), _labelled(fits)
    differ = any(isinstance(fit, Fit) and fit.terms_differ for fit in labelled.values())
    if not differ and all(np.min(terms) == np.max(terms) for terms in _terms(claims)):
        laws = {name: f.recorded if isinstance(f, Fit) else f for name, f in labelled.items()}
        return _View(x, np.full(len(x), 1 / len(x)), (np.arange(len(x))[::-1] + 0.5) / len(x), laws)
    found = _estimate(claims, labelled)
    laws = {
        name: found.conditional(fit.distribution if isinstance(fit, Fit) else fit)
        for name, fit in labelled.items()
    }
    return _View(found.amounts, found.masses, found.survival + found.masses / 2, laws)


def _thresholds(estimate: ProductLimit) -> tuple[Any, Floats]:
    """Return the ranks of some amounts that enough claims exceed, and how many exceed each."""
    beyond = estimate.counts.sum() - np.cumsum(estimate.counts)
    if not (usable := np.count_nonzero(beyond >= _FEWEST_ABOVE)):
        raise ArgumentError(f"claims needs at least {_FEWEST_ABOVE} amounts above the least")
    ranks = _thinned(int(usable))
    return ranks, beyond[ranks]


def _thinned(count: int) -> Any:
    """Return ranks spread over the body, and all of those at either end."""
    ends = np.geomspace(1, count, POINTS // 2).round().astype(int)
    even = np.linspace(0, count - 1, POINTS).astype(int)
    return np.unique(np.concatenate([ends - 1, even, count - ends]))
