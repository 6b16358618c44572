"""The inverse Weibull (Fréchet) family: F(x) = exp(−(scale/x)^shape)."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import inverse_weibull
from ruinx.distributions.parametric import POSITIVE, Parametric
from ruinx.distributions.tail import Tail
from ruinx.validation import Number


@dataclass(frozen=True)
class InverseWeibull(Parametric):
    """Claims whose reciprocal is Weibull.

    Parameters
    ----------
    shape
        Above 0. Only the moments of lower order are finite.
    scale
        The quantile at level 1/e, above 0.

    Examples
    --------
    >>> claims = rx.InverseWeibull(shape=1, scale=10)
    >>> round(claims.cdf(10), 6), claims.mean()
    (0.367879, inf)
    """

    shape: Number
    scale: Number

    _formulas = inverse_weibull
    _domains: ClassVar = {"shape": POSITIVE, "scale": POSITIVE}

    def _tail(self) -> Tail:
        return Tail(index=float(self.shape))
