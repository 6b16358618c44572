"""GEW: F(x) = 1 − P(delta, −log W(x)), with W the exponentiated Weibull CDF."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import gew
from ruinx.distributions.parametric import POSITIVE, Parametric
from ruinx.distributions.tail import Tail, product, weibull_tail
from ruinx.validation import Number


@dataclass(frozen=True)
class GEW(Parametric):
    """The gamma generator of Ristić and Balakrishnan on an exponentiated Weibull law.

    Parameters
    ----------
    delta
        The shape of the generator, above 0. At 1 the law is the exponentiated Weibull.
    alpha
        The power of the Weibull CDF, above 0.
    beta
        The Weibull shape, above 0.
    tau
        The reciprocal of the Weibull scale, above 0.

    Examples
    --------
    >>> claims = rx.GEW(delta=1, alpha=1, beta=1, tau=0.5)
    >>> round(claims.mean(), 10)
    2.0
    """

    delta: Number
    alpha: Number
    beta: Number
    tau: Number

    _formulas = gew
    _domains: ClassVar = {"delta": POSITIVE, "alpha": POSITIVE, "beta": POSITIVE, "tau": POSITIVE}

    def _tail(self) -> Tail:
        return weibull_tail(self.beta, product(self.delta, self.tau))
