"""Deterministic methods for the models in continuous time."""

from ruinx.models import CramerLundberg
from ruinx.settings import Method
from ruinx.solvers.continuous import finite, ultimate

METHODS = (
    Method(
        "numerical",
        (CramerLundberg,),
        ultimate=ultimate.ruin,
        finite=finite.ruin,
        severity=ultimate.severity,
    ),
)
