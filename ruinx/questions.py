"""The questions that ruinx answers. Each checks its arguments and chooses a method."""

import math
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np

from ruinx import precision, simulation, validation
from ruinx.errors import ArgumentError
from ruinx.estimate import Estimate
from ruinx.models import (
    Model,
    PremiumModel,
    UncertainRate,
    certainty,
)
from ruinx.settings import Method, Settings
from ruinx.solvers import approximations, closed, continuous, discrete, loading, regression
from ruinx.solvers.choice import Request
from ruinx.validation import Floats

_MOST_DIGITS = 10_000


@cache
def _table() -> tuple[Method, ...]:
    """Every method. Among those of one name, the first that can serve is taken."""
    return (
        *closed.METHODS,
        *continuous.METHODS,
        *discrete.METHODS,
        *simulation.METHODS,
        *approximations.METHODS,
        regression.method(ruin_probability, minimum_capital),
    )


def ruin_probability(
    model: Model, u: Any, horizon: Any = None, *, method: str = "auto", **options: Any
) -> Estimate:
    """Return the probability ψ(u) that the surplus falls strictly below 0.

    Parameters
    ----------
    model
        The surplus process.
    u
        The initial capital: a number or an array.
    horizon
        In the model's unit of time; ``None`` or ``inf`` is for ever. An array, which broadcasts
        with `u`, gives the distribution function of the time of ruin.
    method
        ``"auto"`` takes the first of ``"closed_form"``, ``"numerical"`` and ``"simulation"`` that
        can serve. The manual's page on models lists the others.
    **options
        ``rtol`` (1e-6), the relative tolerance of a numerical method. ``digits``, for a closed
        form in mpmath numbers. ``paths``, ``seed``, ``workers`` and ``level`` (0.95), for a
        simulation. Any option of the method named.

    Examples
    --------
    >>> model = rx.CramerLundberg(rx.Pareto(shape=3, scale=2), loading=0.2)
    >>> np.round(rx.ruin_probability(model, [1, 30]).value, 5)
    array([0.72411, 0.07648])
    >>> print(rx.ruin_probability(model, 30, digits=18))
    0.0764809616209692346
    """
    request = _request(model, method, options)
    capitals = validation.array("u", u, at_least=0, infinite=True)
    horizons = model._horizons(horizon)
    given, capitals, horizons = _broadcast(
        ("u", "horizon"), _as_given(request, u, capitals), capitals, horizons
    )
    zero = (horizons == 0) | np.isinf(capitals) | certainty.is_impossible(model)
    one = np.isinf(horizons) & certainty.is_certain(model) & ~zero
    return _clipped(_by_horizon(request, "", given, horizons, [(zero, 0.0), (one, 1.0)]), 1)


def ruin_severity(
    model: Model, u: Any, y: Any, *, method: str = "auto", **options: Any
) -> Estimate:
    """Return G(u, y): the probability that ruin ever comes, with a deficit of at most y.

    Parameters
    ----------
    model
        A `CramerLundberg` or one of the uncertain models.
    u, y
        The initial capital and the bound on the deficit, which broadcast. ``y=inf`` gives ψ(u).
    method, **options
        As for `ruin_probability`.

    Examples
    --------
    >>> model = rx.CramerLundberg(rx.Exponential(1), loading=0.25)
    >>> print(rx.ruin_severity(model, 0, np.log(2)))
    0.4
    """
    request = _request(model, method, options)
    capitals = _as_given(request, u, validation.array("u", u, at_least=0))
    deficits = _as_given(request, y, validation.array("y", y, at_least=0, infinite=True))
    capitals, deficits = _broadcast(("u", "y"), capitals, deficits)
    if not capitals.size:
        return Estimate.exact(np.empty(capitals.shape))
    found = request.ask("severity", capitals.ravel(), deficits.ravel())
    return _clipped(found._map(lambda part: part.reshape(capitals.shape)), 1)


def minimum_capital(
    model: Model, alpha: Any, horizon: Any = None, *, method: str = "auto", **options: Any
) -> Estimate:
    """Return the least capital u ≥ 0 with ψ(u) ≤ alpha; it is ``inf`` if ruin is certain.

    Parameters
    ----------
    model
        The surplus process.
    alpha
        The accepted probability of ruin, between 0 and 1: a number or an array.
    horizon, method, **options
        As for `ruin_probability`. Here ``rtol`` is the tolerance of the capital.

    Examples
    --------
    >>> model = rx.CramerLundberg(rx.Exponential(1), loading=0.25)
    >>> print(rx.minimum_capital(model, [0.9, 0.005]))
    [0, 25.3758690762]
    """
    request = _request(model, method, options)
    risks = _as_given(request, alpha, validation.array("alpha", alpha, above=0, below=1))
    risks, horizons = _broadcast(("alpha", "horizon"), risks, model._horizons(horizon))
    zero = (horizons == 0) | certainty.is_impossible(model)
    endless = np.isinf(horizons) & certainty.is_certain(model)
    known = [(zero, 0.0), (endless, math.inf)]
    return _clipped(_by_horizon(request, "_capital", risks, horizons, known), math.inf)


def required_loading(
    model: Model, u: Any, alpha: Any, horizon: Any = None, *, method: str = "auto", **options: Any
) -> Estimate:
    """Return the least loading that makes the capital `u` enough for the risk `alpha`.

    The model's own premium is set aside. Over a finite horizon, or with interest, a large capital
    may allow a negative loading; −1 means that it needs no premium at all.

    Parameters
    ----------
    model
        Any model with a fixed loading or premium.
    u, alpha, horizon
        The capital, the accepted probability of ruin and the horizon, which broadcast.
    method, **options
        As for `ruin_probability`, but for ``digits``.

    Examples
    --------
    >>> model = rx.CramerLundberg(rx.Exponential(1), loading=0.1)
    >>> print(rx.required_loading(model, 10, 0.8 * np.exp(-2)))
    0.25
    """
    request = _request(model, method, options)
    if not isinstance(model, PremiumModel | UncertainRate):
        raise ArgumentError(f"the loading of {type(model).__name__} is random, and cannot be set")
    if request.settings.digits:
        raise ArgumentError("required_loading works in floating point: leave out digits=")
    # A simulated probability falls with the loading only if every trial sees the same claims.
    seed = request.settings.seed
    if seed is None or isinstance(seed, np.random.Generator):
        options["seed"] = int(np.random.default_rng(seed).integers(2**63))

    def solve(u: float, alpha: float, horizon: float) -> Estimate:
        def ruin(trial: float) -> Estimate:
            return ruin_probability(model.with_loading(trial), u, horizon, method=method, **options)

        floor = 0 if math.isinf(horizon) and not getattr(model, "interest", 0) else -1
        return loading.solve(ruin, alpha, floor, request.settings.rtol)

    cases = _broadcast(
        ("u", "alpha", "horizon"),
        validation.array("u", u, at_least=0),
        validation.array("alpha", alpha, above=0, below=1),
        model._horizons(horizon),
    )
    shape = cases[0].shape
    pieces = [(i, solve(*(float(a[i]) for a in cases))) for i in np.ndindex(shape)]
    return Estimate._gathered(shape, pieces) if pieces else Estimate.exact(np.empty(shape))


def capital_curve(
    models: Iterable[PremiumModel], alpha: float, horizon: float | None = None, **options: Any
) -> regression.ExponentialCurve:
    """Fit minimum capital as an exponential of the premium (Klongdee and others 2013).

    Parameters
    ----------
    models
        One model at several premiums.
    alpha, horizon, **options
        As for `minimum_capital`. The paper's own capitals are ``method="regression"``.

    Examples
    --------
    >>> def curve(claims):
    ...     models = [rx.CramerLundberg(claims, premium=c) for c in (2.2, 2.4, 2.6, 2.8)]
    ...     return rx.capital_curve(models, 0.01)
    >>> premium, capital = curve(rx.Exponential(0.5)).crossing(curve(rx.Exponential(1)))
    >>> round(premium, 1)
    3.8
    """
    listed = list(models) if isinstance(models, Iterable) else [None]
    priced = [model for model in listed if isinstance(model, PremiumModel)]
    if len(priced) < len(listed):
        raise ArgumentError("models must be a list of models, each with a fixed premium")
    risk = validation.number("alpha", alpha)
    capitals = [float(minimum_capital(model, risk, horizon, **options)) for model in priced]
    if math.inf in capitals:
        raise ArgumentError("ruin is certain under one of the premiums: give a horizon, or drop it")
    return regression.ExponentialCurve.fit([model.premium for model in priced], capitals)


def _request(model: Model, method: str, options: dict[str, Any]) -> Request:
    checks = {
        "rtol": lambda v: float(validation.number("rtol", v, at_least=1e-15, below=1)),
        "digits": lambda v: validation.whole("digits", v, at_least=1, at_most=_MOST_DIGITS),
        "level": lambda v: float(validation.number("level", v, above=0, below=1)),
        "paths": lambda v: validation.whole("paths", v, at_least=1),
        "workers": lambda v: validation.whole("workers", v, at_least=1),
        "seed": lambda v: v,
        "_near": lambda v: float(v) if 0 < v < math.inf else None,
    }
    common = {n: check(options[n]) for n, check in checks.items() if options.get(n) is not None}
    own = {name: value for name, value in options.items() if name not in checks}
    return Request(model, method, Settings(**common), own, _table())


def _as_given(request: Request, values: Any, floats: Floats) -> Any:
    """Return the checked floats, or with ``digits=`` the exact numbers that they stand for."""
    if not request.settings.digits:
        return floats
    exact = [
        precision.to_fraction(validation.number("each value", value)) if size < math.inf else size
        for value, size in zip(np.asarray(values, dtype=object).flat, floats.flat, strict=True)
    ]
    return np.array(exact, dtype=object).reshape(floats.shape)


def _broadcast(names: tuple[str, ...], *arrays: Any) -> tuple[Any, ...]:
    try:
        return np.broadcast_arrays(*arrays)
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in arrays[-len(names) :])
        raise ArgumentError(
            f"{' and '.join(names)} have shapes {shapes}, which do not broadcast: "
            "for every combination, give one of them as a column, like [[1], [5]]"
        ) from None


def _by_horizon(
    request: Request, suffix: str, at: Any, horizons: Floats, known: list[tuple[Any, float]]
) -> Estimate:
    """Answer for each pair of a point and a horizon, but for those whose answer is `known`."""
    digits = request.settings.digits
    pieces, open_ = [], np.ones(at.shape, bool)
    for where, value in known:
        if np.any(where):
            number = precision.export(precision.context(digits).mpf(value)) if digits else value
            pieces.append((where, Estimate.exact(number, digits=digits)))
            open_ &= ~where
    if (ever := open_ & np.isinf(horizons)).any():
        pieces.append((ever, request.ask("ultimate" + suffix, at[ever])))
    if (finite := open_ & ~ever).any():
        points, column = np.unique(at[finite], return_inverse=True)
        times, row = np.unique(horizons[finite], return_inverse=True)
        pieces.append((finite, request.ask("finite" + suffix, points, times)[row, column]))
    return Estimate._gathered(at.shape, pieces) if pieces else Estimate.exact(np.empty(at.shape))


def _clipped(estimate: Estimate, most: float) -> Estimate:
    return estimate if estimate.digits else estimate._map(lambda part: part.clip(0, most))
