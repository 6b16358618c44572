"""A model as SymPy expressions, and the equation that its ψ and G solve."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from ruinx import models
from ruinx.errors import MethodError
from ruinx.symbolic.law import Law

# The initial capital, and the bound on the deficit.
U = sp.Dummy("u", nonnegative=True, dummy_index=5)
Y = sp.Dummy("y", positive=True, dummy_index=6)


@dataclass(frozen=True)
class Process:
    """A model in symbols or in exact numbers.

    `claims` and `prior` are the families or distributions as given, and `laws` has their formulas.
    """

    kind: type
    names: Mapping[str, Any]
    domain: Mapping[Any, Any] = field(default_factory=dict)
    claims: Any = None
    prior: Any = None
    laws: Mapping[str, Law] = field(default_factory=dict)
    certain: bool = False


def equation(process: Process, what: str, candidate: Any) -> Any:
    """Return the right side of the model's renewal equation, with a candidate for ψ or G in it."""
    if process.kind not in (models.CramerLundberg, models.DiscreteTime):
        raise MethodError(
            f"{process.kind.__name__} is an average of models, and has no renewal equation"
        )
    if process.certain:
        raise MethodError("ruin is certain in this model, so its equation does not determine ψ")
    claims, loading = process.laws["claims"], process.names["loading"]
    premium = (1 + loading) * claims.whole_moment(1)
    if process.kind is models.DiscreteTime:
        reach = U * (1 + process.names.get("interest", 0)) + process.names.get("premium", premium)
        beyond = 0 if what == "psi" else claims.total("sf", reach + Y)
        later = claims.expect(lambda z: candidate.xreplace({U: reach - z}), upto=reach)
        return claims.total("sf", reach) - beyond + later
    z = sp.Dummy("z", positive=True)
    heights = claims.total("sf", z)
    at_once = sp.Integral(heights, (z, U, sp.oo if what == "psi" else U + Y))
    later = sp.Integral(candidate.xreplace({U: U - z}) * heights, (z, 0, U))
    return (at_once + later) / premium
