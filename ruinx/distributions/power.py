"""The power family: F(x) = x^a on (0, 1)."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import power
from ruinx.distributions.parametric import POSITIVE, UnitInterval
from ruinx.validation import Number


@dataclass(frozen=True)
class Power(UnitInterval):
    """The prior Beta(a, 1).

    Parameters
    ----------
    a
        Above 0.

    Examples
    --------
    >>> prior = rx.Power(a=3)
    >>> prior.mean(), round(prior.cdf(0.5), 10)
    (0.75, 0.125)
    """

    a: Number

    _formulas = power
    _domains: ClassVar = {"a": POSITIVE}
