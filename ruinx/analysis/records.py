"""Results as plain data, for JSON and CSV."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ruinx.estimate import Estimate

FORMAT = 1


def record(estimate: Estimate) -> dict[str, Any]:
    """Return one number with its interval and method; digits past a float's go as text."""
    ends = {
        name: estimate._text(name) if estimate.digits else getattr(estimate, name)
        for name in ("value", "lower", "upper")
    }
    level = {} if estimate.level is None else {"level": estimate.level}
    return {**ends, "method": estimate.method, "kind": estimate.kind, **level}


def strict(value: Any) -> Any:
    """Return what strict JSON can hold: NaN becomes None, and infinity the string "inf"."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value if isinstance(value, str | int | float | None) else str(value)
