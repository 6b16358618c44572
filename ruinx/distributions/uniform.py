"""The uniform law on (0, 1)."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import uniform
from ruinx.distributions.parametric import UnitInterval


@dataclass(frozen=True)
class Uniform(UnitInterval):
    """The flat prior on (0, 1). `Scaled` and `Shifted` move it to another interval.

    Examples
    --------
    >>> rx.Uniform().mean(), rx.Uniform().cdf(0.3)
    (0.5, 0.3)
    """

    _formulas = uniform
    _domains: ClassVar = {}
