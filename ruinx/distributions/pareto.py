"""The Pareto family of the second kind (Lomax): S(x) = (1 + x/scale)^(−shape)."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import pareto
from ruinx.distributions.parametric import POSITIVE, Parametric
from ruinx.distributions.tail import Tail
from ruinx.validation import Floats, Number


@dataclass(frozen=True)
class Pareto(Parametric):
    """Claims from 0 with a power tail.

    Parameters
    ----------
    shape
        Above 0. Only the moments of lower order are finite.
    scale
        Above 0. The mean is scale/(shape − 1).

    Examples
    --------
    >>> claims = rx.Pareto(shape=2, scale=1)
    >>> claims.mean(), claims.var(), round(claims.lev(3), 6)
    (1.0, inf, 0.75)
    """

    shape: Number
    scale: Number

    _formulas = pareto
    _domains: ClassVar = {"shape": POSITIVE, "scale": POSITIVE}

    def _tail(self) -> Tail:
        return Tail(index=float(self.shape))

    def _lev(self, d: Floats) -> Floats:
        return self._call("lev", d)  # it holds where the mean is infinite, too
