"""The marginal law of the rate under the bivariate prior of Gómez-Déniz and others (2019)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit

from ruinx import validation
from ruinx._generated.numpy import ruin_bivariate
from ruinx._special.beta_mixing import beta_rule, by_blocks
from ruinx._special.gamma import gamma_log_odds
from ruinx.distributions.base import Distribution
from ruinx.distributions.inverse import invert
from ruinx.distributions.tail import Tail
from ruinx.errors import ArgumentError
from ruinx.precision import to_fraction
from ruinx.validation import Floats, Number


@dataclass(frozen=True)
class MarginalRate(Distribution):
    """The law of the claims' rate in `UncertainRateAndLoading`, whatever the loading.

    It is a Gamma(gamma, sigma) variable over an independent Beta(alpha − gamma, beta) one, so its
    moments below the order alpha − gamma are finite.

    Parameters
    ----------
    alpha, beta, gamma, sigma
        All positive, and ``alpha > gamma``.

    Examples
    --------
    >>> round(rx.MarginalRate(alpha=4, beta=2, gamma=1, sigma=2).mean(), 6)
    1.0
    """

    alpha: Number
    beta: Number
    gamma: Number
    sigma: Number

    def __post_init__(self) -> None:
        for name, value in self.parameters.items():
            object.__setattr__(self, name, validation.positive(name, value))
        if self.alpha <= self.gamma:
            raise ArgumentError(
                f"alpha must be above gamma, and {self.alpha} is not above {self.gamma}"
            )

    @cached_property
    def _floats(self) -> tuple[float, float, float, float]:
        """The arguments of the generated formulas, which take alpha − gamma for alpha."""
        excess = to_fraction(self.alpha) - to_fraction(self.gamma)
        return float(excess), float(self.beta), float(self.gamma), float(self.sigma)

    def _tail(self) -> Tail:
        return Tail(index=self._floats[0])

    def _logpdf(self, x: Floats) -> Floats:
        near, beyond = self._split(x)
        return ruin_bivariate.rate_logpdf(near, *self._floats) - (self._floats[0] + 1) * beyond

    def _cdf(self, x: Floats) -> Floats:
        near, beyond = self._split(x)
        result = self._averaged(near, 1)
        if (far := beyond > 0).any():
            result[far] = -np.expm1(self._logsf(x[far]))
        return result

    def _sf(self, x: Floats) -> Floats:
        near, beyond = self._split(x)
        return self._averaged(near, -1) * np.exp(-self._floats[0] * beyond)

    def _logsf(self, x: Floats) -> Floats:
        near, beyond = self._split(x)
        result = np.log(self._averaged(near, -1))
        if (close := result > -0.01).any():
            result[close] = np.log1p(-self._averaged(near[close], 1))
        return result - self._floats[0] * beyond

    def _ppf(self, p: Floats) -> Floats:
        return invert(self, p, upper=False)

    def _isf(self, p: Floats) -> Floats:
        return invert(self, p, upper=True)

    def _moment(self, k: float) -> float:
        return np.exp(ruin_bivariate.rate_log_moment(k, *self._floats))

    def _split(self, x: Floats) -> tuple[Floats, Floats]:
        """Return x, held at where the tail becomes a pure power, and the log of what is left."""
        excess, beta, gamma, sigma = self._floats
        near = np.minimum(x, 1e17 * (1 + excess + gamma) * (1 + beta) / sigma)
        return near, np.where(x > near, np.log(x) - np.log(near), 0.0)

    def _averaged(self, x: Floats, sign: int) -> Floats:
        """Average the gamma CDF (sign 1) or survival function (−1) over the beta variable."""
        excess, beta, gamma, sigma = self._floats
        logs, index = np.unique(np.log(x) + math.log(sigma), return_inverse=True)
        log_v, log_weight = beta_rule(excess, beta, logs[-1], excess + gamma)

        def mean(column: Floats) -> Floats:
            log_z = column + log_v
            return expit(sign * gamma_log_odds(gamma, np.exp(log_z), log_z)) @ np.exp(log_weight)

        return np.minimum(by_blocks(mean, logs, len(log_v)), 1)[index]
