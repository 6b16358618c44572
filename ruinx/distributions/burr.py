"""The Burr family (type XII): S(x) = (1 + (x/scale)^shape2)^(−shape1)."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import burr
from ruinx.distributions.parametric import POSITIVE, Parametric
from ruinx.distributions.tail import Tail, product
from ruinx.validation import Number


@dataclass(frozen=True)
class Burr(Parametric):
    """Claims with a power tail of index shape1 · shape2.

    Parameters
    ----------
    shape1
        Above 0. At 1 the law is log-logistic.
    shape2
        Above 0. At 1 the law is Pareto.
    scale
        Above 0.

    Examples
    --------
    >>> claims = rx.Burr(shape1=2, shape2=1.5, scale=10)
    >>> claims.sf(10), claims.moment(3)
    (0.25, inf)
    """

    shape1: Number
    shape2: Number
    scale: Number

    _formulas = burr
    _domains: ClassVar = {"shape1": POSITIVE, "shape2": POSITIVE, "scale": POSITIVE}

    def _tail(self) -> Tail:
        return Tail(index=product(self.shape1, self.shape2))
