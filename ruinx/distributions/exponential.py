"""The exponential family: S(x) = exp(−rate x)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ruinx._generated.numpy import exponential
from ruinx.distributions.parametric import POSITIVE, Parametric
from ruinx.distributions.tail import Tail
from ruinx.validation import Floats, Number


@dataclass(frozen=True)
class Exponential(Parametric):
    """Claims without memory, of mean 1/rate.

    Parameters
    ----------
    rate
        The reciprocal of the mean, above 0.

    Examples
    --------
    >>> claims = rx.Exponential(rate=0.5)
    >>> claims.mean(), claims.logsf(10_000)
    (2.0, -5000.0)
    """

    rate: Number

    _formulas = exponential
    _domains: ClassVar = {"rate": POSITIVE}

    def _tail(self) -> Tail:
        return Tail(rate=float(self.rate))

    def _phase_type(self) -> tuple[Floats, Floats] | None:
        return np.ones(1), np.array([[-float(self.rate)]])
