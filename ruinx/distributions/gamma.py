"""The gamma family: F(x) = P(shape, rate x), the regularized incomplete gamma function."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ruinx._generated.numpy import gamma
from ruinx.distributions.parametric import POSITIVE, Parametric
from ruinx.distributions.tail import Tail
from ruinx.validation import Floats, Number

# Beyond this, methods on matrices cost more than those on a grid.
_MOST_PHASES = 200


@dataclass(frozen=True)
class Gamma(Parametric):
    """Gamma claims, of mean shape/rate; Erlang claims for a whole shape.

    Parameters
    ----------
    shape
        Above 0.
    rate
        The reciprocal of the scale, above 0.

    Examples
    --------
    >>> claims = rx.Gamma(shape=2, rate=0.5)
    >>> claims.mean(), claims.var(), round(claims.isf(1e-300), 6)
    (4.0, 8.0, 1394.648423)
    """

    shape: Number
    rate: Number

    _formulas = gamma
    _domains: ClassVar = {"shape": POSITIVE, "rate": POSITIVE}

    def _tail(self) -> Tail:
        return Tail(rate=float(self.rate), power=float(self.shape) - 1)

    def _phase_type(self) -> tuple[Floats, Floats] | None:
        phases = int(self.shape)
        if phases != self.shape or phases > _MOST_PHASES:
            return None
        return np.eye(1, phases)[0], float(self.rate) * (np.eye(phases, k=1) - np.eye(phases))
