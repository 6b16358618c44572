"""How closely a probability is wanted."""

from dataclasses import dataclass

import numpy as np

from ruinx.solvers.continuous.windows import NEGLIGIBLE
from ruinx.validation import Floats, Mask


@dataclass(frozen=True)
class Tolerance:
    """A relative tolerance. In a search for capitals it holds in full only near their `risks`."""

    rtol: float
    risks: tuple[float, ...] = ()

    @property
    def least(self) -> float:
        """The probability below which relative accuracy is of no use."""
        return max(min(self.risks, default=0), NEGLIGIBLE / self.rtol)

    def __call__(self, value: Floats) -> Floats:
        """Return the error that each value may have."""
        allowed = self.rtol * np.maximum(value, self.least)
        if self.risks:
            distance = np.abs(np.subtract.outer(value, self.risks)).min(-1)
            allowed = np.maximum(allowed, distance / 32)
        return allowed

    def missed(self, lower: Floats, upper: Floats) -> Mask:
        """Say which intervals are too wide."""
        return (upper - lower) / 2 > self((upper + lower) / 2)
