"""The gamma generator of Zografos and Balakrishnan: F*(x) = P(delta, −log S(x))."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import gamma_generated
from ruinx.distributions.base import Distribution
from ruinx.distributions.parametric import POSITIVE
from ruinx.distributions.tail import Tail
from ruinx.distributions.transform import Transform
from ruinx.validation import Number


@dataclass(frozen=True)
class GammaGenerated(Transform):
    """The law under which the base's cumulative hazard is gamma with shape delta.

    Parameters
    ----------
    base
        Any distribution, atoms included.
    delta
        Above 0. At 1 the law is the base.

    Examples
    --------
    >>> round(rx.GammaGenerated(rx.Exponential(1), delta=3).mean(), 10)
    3.0
    """

    base: Distribution
    delta: Number

    _formulas = gamma_generated
    _domains: ClassVar = {"delta": POSITIVE}

    def _tail(self) -> Tail:
        return self.base._tail().transformed(1, power=float(self.delta) - 1)
