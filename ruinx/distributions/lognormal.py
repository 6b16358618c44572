"""The lognormal family: F(x) = Φ((log x − mu)/sigma)."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import lognormal
from ruinx.distributions.parametric import POSITIVE, REAL, Parametric
from ruinx.distributions.tail import Tail
from ruinx.validation import Number


@dataclass(frozen=True)
class Lognormal(Parametric):
    """Claims whose logarithm is normal.

    Parameters
    ----------
    mu
        The mean of the logarithm.
    sigma
        Its standard deviation, above 0.

    Examples
    --------
    >>> claims = rx.Lognormal(mu=0, sigma=1)
    >>> claims.ppf(0.5), round(claims.tvar(0.99), 4)
    (1.0, 15.228)
    """

    mu: Number
    sigma: Number

    _formulas = lognormal
    _domains: ClassVar = {"mu": REAL, "sigma": POSITIVE}

    def _tail(self) -> Tail:
        return Tail()
