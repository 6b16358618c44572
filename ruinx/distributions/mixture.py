"""Finite mixtures: a claim comes from one of several laws, picked at random."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag

from ruinx import validation
from ruinx.distributions.base import Distribution, Tail, require_distribution
from ruinx.distributions.inverse import invert
from ruinx.errors import ArgumentError
from ruinx.validation import Floats, Number


class Blend(Distribution):
    """What follows from being a weighted sum of other laws."""

    @property
    @abstractmethod
    def _parts(self) -> list[tuple[float, Distribution]]:
        """The weights, all above 0, each with its law."""

    def support(self) -> tuple[float, float]:
        lows, highs = zip(*(law.support() for _, law in self._parts), strict=True)
        return min(lows), max(highs)

    def atoms(self) -> tuple[Floats, Floats]:
        each = [(weight, *law.atoms()) for weight, law in self._parts]
        points, index = np.unique(np.concatenate([p for _, p, _ in each]), return_inverse=True)
        return points, np.bincount(index, np.concatenate([w * m for w, _, m in each])).astype(float)

    def _breakpoints(self) -> Floats:
        return np.unique(np.concatenate([law._breakpoints() for _, law in self._parts]))

    def _tail(self) -> Tail:
        tails = [law._tail() for _, law in self._parts]
        return min(tails, key=lambda t: (t.index, t.rate, t.closed, -t.root, -t.power))

    def _sum(self, part: Callable[[Distribution], Floats | float]) -> Floats:
        return np.asarray(sum(weight * part(law) for weight, law in self._parts))

    def _log_sum(self, part: Callable[[Distribution], Floats]) -> Floats:
        terms = np.array([math.log(weight) + part(law) for weight, law in self._parts])
        largest = np.nan_to_num(terms.max(axis=0), posinf=0, neginf=0)
        return largest + np.log(np.exp(terms - largest).sum(axis=0))

    def _logpdf(self, x: Floats) -> Floats:
        return self._log_sum(lambda law: law.logpdf(x))

    def _cdf(self, x: Floats) -> Floats:
        return np.minimum(self._sum(lambda law: law.cdf(x)), 1)

    def _sf(self, x: Floats) -> Floats:
        return np.minimum(self._sum(lambda law: law.sf(x)), 1)

    def _logcdf(self, x: Floats) -> Floats:
        result = self._log_sum(lambda law: law.logcdf(x))
        if (near_one := result > -0.01).any():
            result[near_one] = np.log1p(-self._sf(x[near_one]))
        return result

    def _logsf(self, x: Floats) -> Floats:
        result = self._log_sum(lambda law: law.logsf(x))
        if (near_one := result > -0.01).any():
            result[near_one] = np.log1p(-self._cdf(x[near_one]))
        return result

    def _ppf(self, p: Floats) -> Floats:
        return invert(self, p, upper=False)

    def _isf(self, p: Floats) -> Floats:
        return invert(self, p, upper=True)

    def _moment(self, k: float) -> float:
        return float(self._sum(lambda law: law.moment(k)))

    def _var(self) -> float:
        mean = self.mean()
        return float(self._sum(lambda law: law.var() + (law.mean() - mean) ** 2))

    def _lev(self, d: Floats) -> Floats:
        return self._sum(lambda law: law.lev(d))

    def _stop_loss(self, d: Floats) -> Floats:
        return self._sum(lambda law: law.stop_loss(d))

    def _mgf(self, t: Floats) -> Floats:
        return self._sum(lambda law: law.mgf(t))


@dataclass(frozen=True, init=False, repr=False)
class Mixture(Blend):
    """A claim from one of several distributions, each with its probability.

    Parameters
    ----------
    components
        The distributions.
    weights
        Their probabilities, which add up to 1.

    Examples
    --------
    >>> rx.Mixture([rx.Exponential(1), rx.Exponential(0.1)], [0.75, 0.25]).mean()
    3.25
    """

    components: tuple[Distribution, ...]
    weights: tuple[Number, ...]

    def __init__(self, components: Iterable[Distribution], weights: Iterable[Number]) -> None:
        if not isinstance(components, Iterable) or not isinstance(weights, Iterable):
            raise ArgumentError("components and weights must each be a list")
        laws = tuple(require_distribution("each of components", law) for law in components)
        shares = tuple(validation.number("each of weights", w, at_least=0) for w in weights)
        if len(laws) != len(shares):
            raise ArgumentError(f"there are {len(laws)} components but {len(shares)} weights")
        if abs(math.fsum(shares) - 1) > 1e-9:
            raise ArgumentError(f"weights must add up to 1, not {math.fsum(shares):.12g}")
        object.__setattr__(self, "components", laws)
        object.__setattr__(self, "weights", shares)

    def __repr__(self) -> str:
        return f"Mixture({list(self.components)}, weights={list(self.weights)})"

    @cached_property
    def _parts(self) -> list[tuple[float, Distribution]]:
        total = math.fsum(self.weights)
        pairs = zip(self.weights, self.components, strict=True)
        return [(float(weight) / total, law) for weight, law in pairs if weight]

    def _phase_type(self) -> tuple[Floats, Floats] | None:
        initials, generators = [], []
        for weight, law in self._parts:
            if (form := law._phase_type()) is None:
                return None
            initials.append(weight * form[0])
            generators.append(form[1])
        return np.concatenate(initials), block_diag(*generators)
