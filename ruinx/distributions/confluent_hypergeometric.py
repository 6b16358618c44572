"""The confluent hypergeometric family: f(x) ∝ x^(a−1) (1 − x)^(b−1) exp(−sigma x) on (0, 1)."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import confluent_hypergeometric
from ruinx._special.tilted_beta import LARGEST_TILT
from ruinx.distributions.parametric import POSITIVE, Domain, UnitInterval
from ruinx.validation import Number


@dataclass(frozen=True)
class ConfluentHypergeometric(UnitInterval):
    """A beta prior tilted by exp(−sigma x) (Gómez-Déniz, Sarabia and Calderín-Ojeda 2019).

    Parameters
    ----------
    a
        The power at 0, above 0.
    b
        The power at 1, above 0.
    sigma
        The tilt, from −10,000 to 10,000. At 0 the law is Beta(a, b).

    Examples
    --------
    >>> round(rx.ConfluentHypergeometric(a=1, b=1, sigma=1).mean(), 6)
    0.418023
    """

    a: Number
    b: Number
    sigma: Number

    _formulas = confluent_hypergeometric
    _domains: ClassVar = {
        "a": POSITIVE,
        "b": POSITIVE,
        "sigma": Domain(-LARGEST_TILT, LARGEST_TILT, closed=True),
    }
