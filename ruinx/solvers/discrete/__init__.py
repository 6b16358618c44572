"""Deterministic methods for the models with one claim a period."""

from functools import partial

from ruinx.models import DiscreteTime, SeparatedClaims
from ruinx.settings import Method
from ruinx.solvers.discrete import answers

METHODS = (
    Method(
        "numerical",
        (DiscreteTime, SeparatedClaims),
        finite=partial(answers.finite, "numerical"),
        finite_capital=partial(answers.finite_capital, "numerical"),
    ),
    Method(
        "numerical",
        (DiscreteTime,),
        ultimate=answers.ultimate,
        ultimate_capital=answers.ultimate_capital,
    ),
    Method(
        "bounds",
        (DiscreteTime,),
        finite=partial(answers.finite, "bounds"),
        finite_capital=partial(answers.finite_capital, "bounds"),
    ),
)
