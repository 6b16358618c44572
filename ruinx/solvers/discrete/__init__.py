"""Numerical solvers for the models with one claim a period."""

from ruinx.models import DiscreteTime, SeparatedClaims
from ruinx.settings import Method
from ruinx.solvers.discrete import numerical

METHODS = (
    Method("numerical", (DiscreteTime,), ultimate=numerical.ultimate, finite=numerical.finite),
    Method("numerical", (SeparatedClaims,), finite=numerical.finite),
)
