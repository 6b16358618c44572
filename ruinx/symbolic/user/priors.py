"""The Laplace transform of a user's prior, which gives ψ and G for exponential claims."""

from functools import lru_cache
from typing import Any

import sympy as sp

from ruinx.errors import MethodError
from ruinx.solvers.closed.user_prior import Transform
from ruinx.symbolic import tasks, worker
from ruinx.symbolic.evaluation import evaluator
from ruinx.symbolic.integration import NoValue
from ruinx.symbolic.literals import rational
from ruinx.symbolic.process import S
from ruinx.symbolic.user.definition import Definition

_SECONDS = 10.0


@lru_cache(maxsize=64)
def laplace_transform(prior: Any, weighted: bool) -> Transform | None:
    """Return E exp(−sX), or E (1 − X) exp(−sX), if SymPy's form holds for these parameters."""
    if (closed := _closed_form(prior._definition, weighted)) is None:
        return None
    law = prior._definition.law
    point = {law.names[name]: rational(value) for name, value in prior.parameters.items()}
    integral = _integral(prior._definition, weighted)
    evaluate = evaluator()
    try:
        for s in (0.07, 0.9, 13.0):
            at = point | {S: s / prior.ppf(0.5)}
            if abs(evaluate.to_digits(closed, at, 20) / evaluate(integral, at, 25) - 1) > 1e-15:
                return None
    except NoValue:
        return None

    def transform(ctx: Any, s: Any) -> Any:
        try:
            return ctx.convert(evaluator().to_digits(closed, point | {S: s}, ctx.dps))
        except NoValue:
            raise MethodError(f"the prior's transform has no value at {float(s):g}") from None

    return transform


@lru_cache(maxsize=64)
def _closed_form(definition: Definition, weighted: bool) -> Any:
    integral = _integral(definition, weighted)
    found, _ = worker.latest(tasks.without_integrals, integral, seconds=_SECONDS)
    return sp.Piecewise(found.args[0]) if isinstance(found, sp.Piecewise) else found


def _integral(definition: Definition, weighted: bool) -> Any:
    return definition.law.expect(lambda x: (1 - x if weighted else 1) * sp.exp(-S * x))
