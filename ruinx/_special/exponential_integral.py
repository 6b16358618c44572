"""The exponential integral of Ramsay (2003), which SciPy lacks for a negative argument."""

import math

import numpy as np
from scipy.special import digamma

from ruinx._special import Real


def scaled_ei(m: int, x: Real) -> Real:
    """Return exp(−x) Eiₘ(x), for 0 < x < 700 or a complex x close to that.

    The power series becomes an average over Poisson probabilities, so it does not cancel.
    """
    points = np.asarray(x)
    top = float(np.abs(points).max())
    k = np.arange(math.ceil(top + 9 * math.sqrt(top)) + m + 20)
    factors = points[..., None] / np.maximum(k, 1)
    factors[..., 0] = np.exp(-points)
    poisson = np.cumprod(factors, axis=-1)
    shares = np.divide(1, k - m + 1, out=np.zeros(len(k)), where=k != m - 1)
    return poisson @ shares + poisson[..., m - 1] * (np.log(points) - digamma(m))
