"""The Weibull family: S(x) = exp(−(x/scale)^shape)."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import weibull
from ruinx.distributions.parametric import POSITIVE, Parametric
from ruinx.distributions.tail import Tail, weibull_tail
from ruinx.validation import Number


@dataclass(frozen=True)
class Weibull(Parametric):
    """Weibull claims: heavy-tailed for a shape below 1, with all moments finite.

    Parameters
    ----------
    shape
        Above 0.
    scale
        The amount exceeded with probability 1/e, above 0.

    Examples
    --------
    >>> claims = rx.Weibull(shape=0.5, scale=1000)
    >>> round(claims.mean(), 6), claims.mgf(1e-9)
    (2000.0, inf)
    """

    shape: Number
    scale: Number

    _formulas = weibull
    _domains: ClassVar = {"shape": POSITIVE, "scale": POSITIVE}

    def _tail(self) -> Tail:
        return weibull_tail(self.shape, float(1 / self.scale))
