"""The ladder height of the walk with steps claim − premium·wait, on a grid.

Whatever the waits, the tail of the ladder height is an average of the claims' stop-loss premium Π:

    P(ladder height > x)/P(no ladder height) = Σⱼ νⱼ Π(x + zⱼ)/(premium·mean wait − mean claim).

The weights ν add up to 1, may be negative, and die out a few waits from 0; Poisson arrivals put
them all at 0. They come from the Wiener–Hopf factor of the falls, and only they need the grid.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from ruinx.distributions.base import Distribution
from ruinx.models import SparreAndersen
from ruinx.solvers.continuous import mesh, series
from ruinx.validation import Floats

_PERIODS = 16


@dataclass(frozen=True)
class Walk:
    """Claims and earned premiums, each shared between its two nearest multiples of `step`.

    That keeps their means, so that errors are of the order of the step's square. Index k of a
    tail stands for the amount (k + ½)·step.
    """

    model: SparreAndersen
    step: float
    cells: int

    @property
    def length(self) -> float:
        """The distance within which the weights are taken to lie."""
        return self.step * self.cells

    @cached_property
    def slack(self) -> float:
        """The premium for a mean wait, less the mean claim."""
        return self.model.loading * self.model.claims.mean()

    def stop_losses(self, count: int) -> Floats:
        """Return the claims' Π at the first multiples of the step."""
        return _stop_losses(self.model.claims, self.step, count)

    def odds(self, count: int) -> Floats:
        """Return P(ladder height > k)/P(no ladder height) for k below `count`."""
        ahead = series.average_ahead(self.weights, self.stop_losses(count + self.cells), count)
        return np.maximum(ahead, 0) / self.slack

    def one_step(self, count: int) -> Floats:
        """Return P(claim − earned premium > k) for k below `count`."""
        above = -np.diff(self.stop_losses(count + self.cells + 1)) / self.step
        masses = -np.diff(self._earned[:-1] / self.step, prepend=1)
        masses[: self._least] = 0
        return series.average_ahead(masses, above, count)

    @cached_property
    def weights(self) -> Floats:
        """ν, at the first `cells` + 1 multiples of the step."""
        size = _PERIODS * self.cells
        index = np.arange(self.cells + 1)
        claimed = _layers(self.stop_losses(self.cells + 1))
        # The circle must pass outside the rises' zeros, which may all but touch the unit circle,
        # and inside the falls'. Those come closer, the more of the waits lies beyond the grid.
        remote = max(self._earned[-1] / self._earned.sum(), 1e-9)
        margin = min(4.0, 0.1 - math.log(remote) / 2)
        while True:
            tilt = np.exp(margin / self.cells * index)
            back = margin / self.cells + 2j * math.pi / size * np.arange(size // 2 + 1)
            falls = fft.rfft(self._earned * tilt, size).conj()
            wait = 1 + np.expm1(back) * falls / self.step
            whole = falls - np.exp(-back) * fft.rfft(claimed / tilt, size) * wait
            phase = np.unwrap(np.angle(whole))
            if abs(phase[-1]) + abs(phase[0]) < 1 or margin < 1e-3:
                break
            margin /= 4

        # Conjugation turns the powers of 1/z, which make the falls' factor, into powers of z.
        logs = fft.irfft(np.log(np.abs(whole) / self.step) - 1j * phase, size)[: size // 2]
        logs[0] -= logs @ np.exp(-margin / self.cells * np.arange(size // 2))
        weights = fft.irfft(np.exp(-fft.rfft(logs, size)) * wait.conj(), size)[index] / tilt
        weights[: self._least] = 0
        weights[-1] += 1 - weights.sum()
        return weights

    @cached_property
    def _earned(self) -> Floats:
        """The layers of the premium earned over one wait."""
        premium = self.model.premium
        return premium * _layers(
            _stop_losses(self.model.waits, self.step / premium, self.cells + 1)
        )

    @property
    def _least(self) -> int:
        """The index below which there are no waits, and any weight is rounding error."""
        return int(self.model.premium * self.model.waits.support()[0] / self.step)


def _stop_losses(law: Distribution, step: float, count: int) -> Floats:
    x = step * np.arange(count)
    return mesh.layers(law, x, x[-1]) + mesh.stop_loss(law, float(x[-1]))


def _layers(stop_losses: Floats) -> Floats:
    """Return the expected amount in each cell; the last one has all that lies beyond."""
    return -np.diff(stop_losses, append=0)
