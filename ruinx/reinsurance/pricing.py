"""A programme of treaties: what each is expected to pay, its price, and the net model."""

import math
from dataclasses import dataclass
from typing import Any

from ruinx.errors import ArgumentError
from ruinx.estimate import Estimate
from ruinx.models.base import Model, require_model
from ruinx.reinsurance.expectation import expected_recoveries
from ruinx.reinsurance.net import Reinsured
from ruinx.reinsurance.treaties import Treaty


@dataclass(frozen=True)
class Cession:
    """What one treaty pays and costs in one unit of time.

    Attributes
    ----------
    treaty
        As it was given.
    expected_claims
        The expected recoveries.
    price
        The premium, which is taken off the insurer's own.
    reinstatement_premium
        What restoring the limit is expected to cost besides.

    Examples
    --------
    >>> model = rx.CramerLundberg(rx.Exponential(0.01), rate=10, loading=0.2)
    >>> round(rx.cessions(model, rx.QuotaShare(0.25, loading=0.1))[0].price, 6)
    275.0
    """

    treaty: Treaty
    expected_claims: Estimate
    price: float
    reinstatement_premium: float


def reinsure(model: Model, *treaties: Treaty | None) -> Any:
    """Return the net model: the claims that the insurer keeps, and its premium less the prices.

    Parameters
    ----------
    model
        Any model with a fixed premium.
    *treaties
        Each applies to what those before it leave. ``None`` is no cover.

    Returns
    -------
    Model
        Under terms on each claim alone, one of the same class, for all its questions and methods.
        Under terms on a year as a whole, a `Reinsured`, which is simulated within a horizon.

    See Also
    --------
    cessions : each treaty's expected claims and price.
    optimal_retention : the retention that needs the least capital.

    Examples
    --------
    >>> gross = rx.CramerLundberg(rx.Pareto(2.5, 1500), rate=100, loading=0.2)
    >>> net = rx.reinsure(gross, rx.ExcessOfLoss(10_000, loading=0.5))
    >>> [round(float(rx.minimum_capital(m, 0.005, horizon=1)), -3) for m in (gross, net)]
    [81000.0, 39000.0]
    """
    return _programme(model, treaties, expected=False)[0]


def cessions(model: Model, *treaties: Treaty | None) -> tuple[Cession, ...]:
    """Return the expected claims and the price of each treaty, for the arguments of `reinsure`.

    Returns
    -------
    tuple of Cession
        One for each treaty, in order.

    See Also
    --------
    reinsure : the model net of these treaties.

    Examples
    --------
    >>> model = rx.CramerLundberg(rx.Pareto(3, 2), rate=100, loading=0.2)
    >>> layer = rx.cessions(model, rx.ExcessOfLoss(8, loading=0.5))[0]
    >>> round(float(layer.expected_claims), 6), round(layer.price, 6)
    (4.0, 6.0)
    """
    return _programme(model, treaties, expected=True)[1]


def _programme(model: Any, treaties: Any, expected: bool) -> tuple[Any, tuple[Cession, ...]]:
    """Apply the treaties in turn. A quote needs no expectation, unless that is asked for."""
    yearly, found = [], []
    if isinstance(require_model(model), Reinsured):
        model, yearly = model.model, list(model.treaties)
    model._claim_laws()
    for treaty in (each for each in treaties if each is not None):
        if not isinstance(treaty, Treaty):
            raise ArgumentError(
                "a treaty must be a QuotaShare, an ExcessOfLoss or a StopLoss with its terms, "
                f"not {getattr(treaty, '__name__', type(treaty).__name__)}"
            )
        if expected or treaty.premium is None:
            found.append(_cession(model, yearly, treaty))
        price = found[-1].price if treaty.premium is None else float(treaty.premium)
        if yearly or treaty._terms().is_yearly:
            yearly.append(treaty._quoted(price))
        change = (lambda law: law) if yearly else treaty._terms().retained
        model = model._net(change, 0 if expected else price)
    return Reinsured(model, yearly) if yearly else model, tuple(found)


def _cession(model: Model, earlier: list[Treaty], treaty: Treaty) -> Cession:
    claims, reinstated = expected_recoveries(model, [t._terms() for t in (*earlier, treaty)])
    # The expected reinstatement premiums, over the premium.
    extra = reinstated * treaty._quoted(1)._terms().reinstatement_price
    if treaty.loading is None:
        price = float(treaty.premium or 0)
    elif math.isinf(claims.value):
        raise ArgumentError(
            f"{treaty!r} has infinite expected claims, as the claims' mean is infinite: "
            "give its quote with premium=, or a limit"
        )
    else:
        price = float(1 + treaty.loading) * claims.value / (1 + extra)
    return Cession(treaty, claims, price, price * extra)
