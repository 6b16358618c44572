"""The Laplace transform of the Gerber–Shiu renewal equation [Gerber1998]_, with capped claims.

With claims at rate λ, premium c, and ρ the root of Lundberg's equation for a force of interest q,
φ(u) = E exp(−q·time of ruin) has the transform G/(drift + sG). Here G is the transform of the
forcing term x ↦ ∫ exp(−ρy) S(x + y) dy, and drift = c/λ − Ŝ(ρ) = q/(λρ).

A ladder height above the capital ruins whatever its size, so the forcing may be cut off at any cap
above the capital. Then G exists for every s however heavy the tail, φ falls exponentially past
the cap, and inverting along a line close to that rate keeps a small φ accurate.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

from ruinx.distributions.base import Distribution
from ruinx.distributions.laplace import bromwich
from ruinx.distributions.laplace.bromwich import ALIASING, DECAYED, LARGEST_EXPONENT, Line
from ruinx.distributions.laplace.quadrature import (
    GaussRule,
    cached_stop_loss,
    effective_end,
    gauss_rule,
)
from ruinx.precision import EPSILON
from ruinx.solvers.refinement import Iterate

_RESOLUTION = 850.0  # frequency times cap at the start, which is enough for a smooth law


@dataclass(frozen=True)
class Ladder:
    """The forcing for x below `cap`, of the survival function shifted left by `start`."""

    law: Distribution
    cap: float
    start: float = 0.0

    @classmethod
    def above(cls, law: Distribution, capital: float) -> "Ladder":
        """Cap above a capital: the closer the rarer such claims, as the tilt favours the cap."""
        rarity = -law.logsf(capital) if capital < effective_end(law) else 0.0
        return cls(law, capital * (1 + 8 / max(rarity, 24)))

    def nodes(self, frequency: float = 0.0) -> GaussRule:
        """Return a rule up to the cap that serves every tilt, and this frequency."""
        steepest = LARGEST_EXPONENT / (min(self.cap, effective_end(self.law)) or self.cap)
        return gauss_rule(self.law, self.start, self.cap, max(frequency, steepest))

    def layer(self, line: Line) -> bromwich.Complexes:
        """Return the transform of x ↦ the integral of S from x to the cap."""
        return _layer(self, line)

    def discounted(self, rho: float) -> tuple[float, float]:
        """Return `head` and `beyond` for a real ρ ≥ 0; see `forcing`."""
        if not rho:
            beyond = cached_stop_loss(self.law, self.start + self.cap)
            return -beyond, beyond
        far = gauss_rule(self.law, self.start + self.cap, DECAYED / rho)
        beyond = float(far.weights * far.survival @ np.exp(-rho * far.x))
        near = gauss_rule(self.law, self.start, self.cap)
        head = near.weights * near.survival @ -np.expm1(-rho * near.x)
        return float(head) - beyond * math.exp(-rho * self.cap), beyond

    def forcing(self, s: Any, layer: Any, rho: Any, head: Any, beyond: Any) -> Any:
        """Return G(s), from `layer` at s and two functions of ρ.

        `head` is the integral of S up to the cap less Ŝ(ρ), and `beyond` the forcing at the cap.
        """
        return (head - s * layer + beyond * self.shift(s)) / (rho - s)

    def shift(self, s: Any) -> Any:
        """Return exp(−s·cap), or 0 if no claim passes the cap, where it might overflow."""
        return np.exp(-s * self.cap) if self.start + self.cap < effective_end(self.law) else 0 * s

    def decay(self, rho: float, drift: float, diffusion: float = 0.0) -> float:
        """Return the R of Lundberg's bound φ(u) ≤ exp(−Ru), or less if that would overflow."""
        nodes, discounted = self.nodes(), self.discounted(rho)

        def odds(s: float) -> float:
            layer = nodes.layer @ np.exp(-s * nodes.x)
            return (self.forcing(s, layer, rho, *discounted) + diffusion) / drift

        return decay_rate(odds, self.cap, nodes.edges[-1]) if drift > 0 else 0.0


@lru_cache(maxsize=4)
def _layer(ladder: Ladder, line: Line) -> bromwich.Complexes:
    nodes = ladder.nodes(line.frequency)
    found = line.transform(nodes.x, nodes.layer)
    found.flags.writeable = False
    return found


def lundberg_root(
    law: Distribution, earned: float, discount: float = 0.0, diffusion: float = 0.0
) -> float:
    """Return the ρ ≥ 0 with Ŝ(ρ) = earned + diffusion·ρ − discount/ρ, all for one mean wait.

    It is above 0 if there is a discount, or if the premium is below the claims.
    """
    if not discount and earned >= law.mean():
        return 0.0

    def excess(log_rho: float) -> float:
        nodes = gauss_rule(law, 0.0, DECAYED / (rho := math.exp(log_rho)))
        transform = float(nodes.weights * nodes.survival @ np.exp(-rho * nodes.x))
        return transform - earned - diffusion * rho + discount / rho

    low = high = math.log(2 * (1 + discount) / max(earned, math.sqrt(diffusion)))
    while excess(low) <= 0:
        low -= 8
        if low < high - 400:
            return 0.0  # the premium equals the claims but for rounding
    return math.exp(brentq(excess, low, high, xtol=1e-15))


def line_for(cap: float, decay: float, rtol: float, avoid: float = math.inf) -> Line:
    """Return a line to invert along below `cap`, clear of the removable poles at 0 and `avoid`."""
    # A line nearer to the pole at −R loses fewer digits, and needs more points.
    margin = 5.0 if rtol > 1e-9 else 2.0
    abscissa = margin / cap - decay
    while min(abs(abscissa - avoid), abs(abscissa)) * cap < 0.4:
        abscissa += 0.4 / cap
    count = math.ceil(_RESOLUTION * ALIASING / (2 * math.pi * margin))
    return Line(abscissa, ALIASING / margin * cap, count)


def invert(line: Line, spectrum: Any, sizes: Any, u: Any, exponent: float) -> Iterate:
    """Invert a transform whose terms have these sizes, and are tilted by up to exp(exponent)."""
    values = line.invert(spectrum * line.filters, u)
    floor = EPSILON * (16 + 4 * exponent) * line.magnitude(sizes, u)
    return Iterate(values[:1], bromwich.truncation_error(values)[None, None], floor[None])


def decay_rate(odds: Callable[[float], float], cap: float, end: float) -> float:
    """Return the R with R·odds(−R) = 1, for the transform of a function that is 0 past `end`."""

    def excess(log_rate: float) -> float:
        rate = math.exp(log_rate)
        with np.errstate(over="ignore", invalid="ignore"):
            gain = rate * odds(-rate)
        return math.log(max(gain, 1e-300) if gain < 1e300 else 1e300)

    low, high = math.log(0.01 / cap), math.log(LARGEST_EXPONENT / end)
    if excess(low) >= 0:
        return 0.0
    return math.exp(high if excess(high) <= 0 else brentq(excess, low, high, xtol=1e-6))
