"""The quadratic transmutation of a CDF G: (1 + lam) G − lam G²."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import quadratic_transmuted
from ruinx.distributions.base import Distribution
from ruinx.distributions.parametric import SIGNED_UNIT
from ruinx.distributions.tail import Tail
from ruinx.distributions.transform import Transform
from ruinx.validation import Number


@dataclass(frozen=True)
class QuadraticTransmuted(Transform):
    """A base law drawn towards small claims (lam > 0) or large ones (lam < 0).

    Parameters
    ----------
    base
        Any distribution, atoms included.
    lam
        From −1, the larger of two claims, to 1, the smaller.

    Examples
    --------
    >>> round(rx.QuadraticTransmuted(rx.Exponential(1), lam=1).mean(), 10)
    0.5
    """

    base: Distribution
    lam: Number

    _formulas = quadratic_transmuted
    _domains: ClassVar = {"lam": SIGNED_UNIT}

    def _tail(self) -> Tail:
        return self.base._tail().transformed(2) if self.lam == 1 else self.base._tail()
