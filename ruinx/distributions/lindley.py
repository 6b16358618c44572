"""The Lindley family: f(x) = beta² (1 + x) exp(−beta x)/(1 + beta)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ruinx._generated.numpy import lindley
from ruinx.distributions.parametric import POSITIVE, Parametric
from ruinx.distributions.tail import Tail
from ruinx.validation import Floats, Number


@dataclass(frozen=True)
class Lindley(Parametric):
    """A mixture of an exponential and a gamma of shape 2, both of rate beta.

    Parameters
    ----------
    beta
        Above 0. It is not a scale: a change of unit leaves the family.

    Examples
    --------
    >>> rx.Lindley(beta=1).mean()
    1.5
    """

    beta: Number

    _formulas = lindley
    _domains: ClassVar = {"beta": POSITIVE}

    def _tail(self) -> Tail:
        return Tail(rate=float(self.beta), power=1.0)

    def _phase_type(self) -> tuple[Floats, Floats] | None:
        beta = float(self.beta)
        return np.array([1, beta]) / (1 + beta), np.array([[-beta, beta], [0.0, -beta]])
