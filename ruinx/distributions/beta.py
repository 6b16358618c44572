"""The beta family: f(x) = x^(a−1) (1 − x)^(b−1)/B(a, b)."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import beta
from ruinx.distributions.parametric import POSITIVE, UnitInterval
from ruinx.validation import Number


@dataclass(frozen=True)
class Beta(UnitInterval):
    """A prior on (0, 1), of mean a/(a + b).

    Parameters
    ----------
    a
        The power at 0, above 0.
    b
        The power at 1, above 0.

    Examples
    --------
    >>> prior = rx.Beta(a=1, b=3)
    >>> prior.mean(), round(prior.sf(0.5), 10)
    (0.25, 0.125)
    """

    a: Number
    b: Number

    _formulas = beta
    _domains: ClassVar = {"a": POSITIVE, "b": POSITIVE}
