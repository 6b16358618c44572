"""The log-logistic family: S(x) = 1/(1 + (x/scale)^shape)."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import log_logistic
from ruinx.distributions.parametric import POSITIVE, Parametric
from ruinx.distributions.tail import Tail
from ruinx.validation import Number


@dataclass(frozen=True)
class LogLogistic(Parametric):
    """Claims whose logarithm is logistic.

    Parameters
    ----------
    shape
        Above 0. Only the moments of lower order are finite.
    scale
        The median, above 0.

    Examples
    --------
    >>> claims = rx.LogLogistic(shape=2, scale=10)
    >>> claims.ppf(0.5), round(claims.mean(), 4), claims.var()
    (10.0, 15.708, inf)
    """

    shape: Number
    scale: Number

    _formulas = log_logistic
    _domains: ClassVar = {"shape": POSITIVE, "scale": POSITIVE}

    def _tail(self) -> Tail:
        return Tail(index=float(self.shape))
