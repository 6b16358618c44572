"""The arcsine law: f(x) = 1/(π √(x (1 − x)))."""

from dataclasses import dataclass
from typing import ClassVar

from ruinx._generated.numpy import arcsine
from ruinx.distributions.parametric import UnitInterval


@dataclass(frozen=True)
class Arcsine(UnitInterval):
    """The prior Beta(1/2, 1/2), which favours both ends of (0, 1).

    Examples
    --------
    >>> rx.Arcsine().mean(), rx.Arcsine().var()
    (0.5, 0.125)
    """

    _formulas = arcsine
    _domains: ClassVar = {}
