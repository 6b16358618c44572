"""The inverse Gaussian family: f(x) = √(shape/(2π x³)) exp(−shape (x − mu)²/(2 mu² x))."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import inverse_gaussian
from ruinx.distributions.parametric import POSITIVE, Parametric
from ruinx.distributions.tail import Tail
from ruinx.validation import Number


@dataclass(frozen=True)
class InverseGaussian(Parametric):
    """Claims distributed as the time at which a Brownian motion with drift reaches a level.

    Parameters
    ----------
    mu
        The mean, above 0.
    shape
        Above 0, in the unit of the claims. The variance is mu³/shape.

    Examples
    --------
    >>> claims = rx.InverseGaussian(mu=2, shape=4)
    >>> claims.var(), round(claims.mgf(0.5), 6), claims.mgf(0.51)
    (2.0, 7.389056, inf)
    """

    mu: Number
    shape: Number

    _formulas = inverse_gaussian
    _domains: ClassVar = {"mu": POSITIVE, "shape": POSITIVE}

    def _tail(self) -> Tail:
        mu, shape = self._values
        return Tail(rate=float(shape / mu / mu / 2), closed=True, power=-1.5)
