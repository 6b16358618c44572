"""The cubic transmutation of a CDF G: (1 − p) G + 3p G² − 2p G³."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import cubic_transmuted
from ruinx.distributions.base import Distribution
from ruinx.distributions.parametric import SIGNED_UNIT
from ruinx.distributions.tail import Tail
from ruinx.distributions.transform import Transform
from ruinx.validation import Number


@dataclass(frozen=True)
class CubicTransmuted(Transform):
    """A base law drawn towards its middle (p > 0) or its ends (p < 0).

    Parameters
    ----------
    base
        Any distribution, atoms included.
    p
        From −1 to 1. At 1 the law is that of the median of three claims.

    Examples
    --------
    >>> round(rx.CubicTransmuted(rx.Exponential(1), p=0.6).mean(), 10)
    0.9
    """

    base: Distribution
    p: Number

    _formulas = cubic_transmuted
    _domains: ClassVar = {"p": SIGNED_UNIT}

    def _tail(self) -> Tail:
        return self.base._tail().transformed(2) if self.p == 1 else self.base._tail()
