"""Which moments and exponential moments exist, decided from the form of the tail."""

import math
from dataclasses import dataclass
from typing import Any

from ruinx.precision import to_fraction
from ruinx.validation import Number


@dataclass(frozen=True)
class Tail:
    """How fast the survival function falls, which decides what integrals exist.

    Where `index` is finite or `rate` is positive and finite, S is of the order of
    exp(−a y + root √y) y^power: with a = `index` and y = log x, or with a = `rate` and y = x.

    Attributes
    ----------
    index
        Moments of lower order are finite, and those of higher order are not.
    rate
        The moment generating function is finite below it, and not above.
    closed
        Whether the moment at a finite `index`, or else the MGF at a positive `rate`, is finite.
    root, power
        The slower factors, from which `closed` follows after a transform.
    """

    index: float = math.inf
    rate: float = 0.0
    closed: bool = False
    root: float = 0.0
    power: float = 0.0

    def has_moment(self, k: float) -> bool:
        return k <= 0 or k < self.index or (k == self.index and self.closed)

    def has_mgf(self, t: Any) -> Any:
        return (t <= 0) | (t < self.rate) | ((t == self.rate) & self.closed)

    def transformed(self, exponent: Number, *, root: float = 0.0, power: float = 0.0) -> "Tail":
        """Return the tail of S^exponent exp(root √H) H^power, where H = −log S."""
        leading = self.index if math.isfinite(self.index) else self.rate
        if not 0 < leading < math.inf:
            return self
        index, rate = product(self.index, exponent), product(self.rate, exponent)
        if index < math.inf and abs(index - round(index)) < 4e-16 * index:
            index = float(round(index))  # the base's index may be a rounded reciprocal
        if self.closed and not (self.root or self.power) and exponent >= 1 and not (root or power):
            return Tail(index, rate, closed=True)  # whatever factor closed it still does
        inherited, own = float(exponent) * self.root, root * math.sqrt(leading)
        root = 0.0 if math.isclose(inherited, -own, rel_tol=1e-14) else inherited + own
        power = float(exponent) * self.power + power
        return Tail(index, rate, root < 0 or (root == 0 and power < -1), root, power)


BOUNDED = Tail(rate=math.inf)


def product(a: Number, b: Number) -> float:
    """Multiply two numbers as the decimals they print as, so that an index of 1 is not missed."""
    rough = float(a) * float(b)
    return float(to_fraction(a) * to_fraction(b)) if rough < 1e300 else rough


def weibull_tail(shape: Number, rate: float, power: float = 0.0) -> Tail:
    """Return the tail of exp(−(rate x)^shape) x^power."""
    if shape == 1:
        return Tail(rate=rate, closed=power < -1, power=power)
    return Tail(rate=math.inf if shape > 1 else 0.0)
