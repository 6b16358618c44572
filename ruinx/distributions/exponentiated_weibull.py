"""The exponentiated Weibull family: F(x) = (1 − exp(−(tau x)^beta))^alpha."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import exponentiated_weibull
from ruinx.distributions.parametric import POSITIVE, Parametric
from ruinx.distributions.tail import Tail, weibull_tail
from ruinx.validation import Number


@dataclass(frozen=True)
class ExponentiatedWeibull(Parametric):
    """For a whole alpha, the largest of that many Weibull claims.

    Parameters
    ----------
    alpha
        The power of the Weibull CDF, above 0.
    beta
        The Weibull shape, above 0.
    tau
        The reciprocal of the Weibull scale, above 0.

    Examples
    --------
    >>> round(rx.ExponentiatedWeibull(alpha=2, beta=1, tau=1).mean(), 10)
    1.5
    """

    alpha: Number
    beta: Number
    tau: Number

    _formulas = exponentiated_weibull
    _domains: ClassVar = {"alpha": POSITIVE, "beta": POSITIVE, "tau": POSITIVE}

    def _tail(self) -> Tail:
        return weibull_tail(self.beta, float(self.tau))
