"""Ultimate ruin by its cause: a claim, or the oscillation of a Brownian part."""

from typing import Any, NamedTuple

from ruinx import validation
from ruinx.estimate import Estimate
from ruinx.models import Model
from ruinx.questions.request import Request, clipped
from ruinx.questions.table import Question

# (model, u, settings)
BY_CLAIM = Question("by_claim", "ruin by a claim or by oscillation", linear=True)
BY_OSCILLATION = Question("by_oscillation", BY_CLAIM.wording, linear=True)


class RuinByCause(NamedTuple):
    """The two parts of ψ(u): the surplus jumps below 0, or it drifts down to 0.

    Examples
    --------
    >>> model = rx.PerturbedCramerLundberg(rx.Exponential(1), volatility=1, premium=2)
    >>> float(rx.ruin_by_cause(model, 0).oscillation)
    1.0
    """

    claim: Estimate
    oscillation: Estimate


def ruin_by_cause(model: Model, u: Any, *, method: str = "auto", **options: Any) -> RuinByCause:
    """Split the probability of ultimate ruin of a `PerturbedCramerLundberg` by its cause.

    Parameters
    ----------
    model, u, method, **options
        As for `ruin_probability`. Within a horizon, ruin by oscillation is that with a deficit of 0
        in `Simulation.ruin_events`.

    Returns
    -------
    RuinByCause
        Two estimates, which add up to ψ(u).

    See Also
    --------
    ruin_probability : their sum.

    References
    ----------
    [Dufresne1991]_

    Examples
    --------
    >>> model = rx.PerturbedCramerLundberg(rx.Exponential(1), volatility=1, premium=2)
    >>> [round(float(part), 4) for part in rx.ruin_by_cause(model, 5)]
    [0.0542, 0.0152]
    """
    request = Request.of(model, method, options)
    capitals = request.as_given(u, validation.array("u", u, at_least=0))
    parts = (request.ask_each(question, capitals) for question in (BY_CLAIM, BY_OSCILLATION))
    return RuinByCause(*(clipped(part, 1) for part in parts))
