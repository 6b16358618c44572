"""Deterministic methods for the models in continuous time."""

from ruinx.models import CramerLundberg, SparreAndersen
from ruinx.settings import Method
from ruinx.solvers.continuous import bounds, finite, phase_type, renewal, ultimate

METHODS = (
    Method(
        "closed_form",
        (CramerLundberg, SparreAndersen),
        ultimate=phase_type.ruin,
        severity=phase_type.severity,
        any_precision=True,
    ),
    Method(
        "numerical",
        (CramerLundberg,),
        ultimate=ultimate.ruin,
        finite=finite.ruin,
        severity=ultimate.severity,
    ),
    Method("numerical", (SparreAndersen,), ultimate=renewal.ruin),
    Method("bounds", (CramerLundberg,), ultimate=bounds.ruin),
)
