"""SciPy's distributions as ruinx ones."""

import math
import warnings
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from ruinx import validation
from ruinx.distributions.base import BOUNDED, Distribution, Tail
from ruinx.distributions.density_tail import DensityTail
from ruinx.distributions.inverse import invert
from ruinx.errors import ArgumentError
from ruinx.validation import Floats

_MOST_ATOMS = 1_000_000
_UNDERFLOW = -700.0
_FAR = 1e-3  # where a survival function that is really 1 − cdf starts to lose digits that matter


def from_scipy(distribution: Any, /, **parameters: float) -> Distribution:
    """Wrap a SciPy distribution on [0, ∞) for use in any model.

    Which moments exist is read from the slope of the density far out. Where SciPy computes the
    tail as ``1 - cdf``, the density is integrated instead.

    Parameters
    ----------
    distribution
        A frozen distribution of ``scipy.stats``, continuous or discrete, or one of its newer
        random variables, or the name of a family there.
    **parameters
        With a name: the family's parameters, as SciPy calls them.

    Returns
    -------
    Distribution
        The same law. It has no ``digits=``, since SciPy computes in floating point.

    See Also
    --------
    ruinx.symbolic.family : a family from its formula, which can also be fitted.

    Examples
    --------
    >>> from scipy import stats
    >>> claims = rx.from_scipy(stats.lomax(1.5, scale=2))
    >>> claims
    from_scipy('lomax', c=1.5, scale=2)
    >>> round(claims.mean(), 9), claims.var()
    (4.0, inf)
    """
    from scipy import stats

    families = stats.rv_continuous | stats.rv_discrete
    if isinstance(distribution, str):
        name, distribution = distribution, vars(stats).get(distribution)
        if not isinstance(distribution, families):
            raise ArgumentError(f"scipy.stats has no distribution named {name!r}")
    if isinstance(distribution, families):
        try:
            distribution = distribution(**parameters)
        except TypeError:
            raise ArgumentError(
                f"scipy.stats.{distribution.name} needs its parameters, by name: "
                f"{distribution.shapes or 'none but loc and scale'}"
            ) from None
    elif parameters:
        raise ArgumentError("parameters go with the name of a family, not with a distribution")
    if not (hasattr(distribution, "dist") or hasattr(distribution, "iccdf")):
        raise ArgumentError(f"from_scipy needs a SciPy distribution, not {type(distribution)}")
    return SciPyLaw(distribution)


@dataclass(frozen=True, eq=False, repr=False)
class SciPyLaw(Distribution):
    """What `from_scipy` returns."""

    distribution: Any

    def __post_init__(self) -> None:
        if np.ndim(self.distribution.support()[0]) or math.isnan(self.support()[0]):
            raise ArgumentError("the SciPy distribution needs one valid value for each parameter")
        if self.support()[0] < 0:
            raise ArgumentError(f"claims cannot be negative, and those of {self!r} can")
        self.atoms()

    @cached_property
    def _key(self) -> tuple[Any, ...]:
        """The family's name and parameters; a law of the user's own is known by its identity."""
        from scipy import stats

        family = getattr(self.distribution, "dist", None)
        if family is None or type(vars(stats).get(family.name)) is not type(family):
            return (self.distribution,)
        names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
        given = dict(zip(names, self.distribution.args, strict=False)) | self.distribution.kwds
        number = partial(validation.number, infinite=True)  # as the end of `truncnorm` may be
        return family.name, *((n, number(n, given[n])) for n in names if n in given)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SciPyLaw) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        family, *given = self._key
        return f"from_scipy({', '.join([repr(family), *(f'{n}={v!r}' for n, v in given)])})"

    def support(self) -> tuple[float, float]:
        low, high = self.distribution.support()
        return float(low), float(high)

    def atoms(self) -> tuple[Floats, Floats]:
        return self._atoms if self._discrete else super().atoms()

    def _call(self, names: str, x: Any) -> Floats:
        """Call the method that goes by one of these names, in SciPy's old or new interface."""
        name = next(n for n in names.split() if hasattr(self.distribution, n))
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)
            return np.array(getattr(self.distribution, name)(x), dtype=float)

    @cached_property
    def _discrete(self) -> bool:
        # A newer variable that is continuous has a pmf too, which may recurse without end.
        if self._kinds & {"ContinuousDistribution", "Mixture"}:
            return False
        return hasattr(self.distribution, "pmf") and bool(self._call("pmf", self._median) > 0)

    @property
    def _kinds(self) -> set[str]:
        return {kind.__name__ for kind in type(self.distribution).__mro__}

    @cached_property
    def _median(self) -> float:
        return float(self._call("ppf icdf", 0.5))

    @cached_property
    def _atoms(self) -> tuple[Floats, Floats]:
        family = getattr(self.distribution, "dist", None)
        low, high = self.support()
        if family is not None and hasattr(family, "xk"):
            points = family.xk - family.xk[0] + low
        else:
            points = low + np.arange(min(high - low + 1, _MOST_ATOMS))
        masses = self._call("pmf", points)
        if points[-1] < high and (masses[-1] > 0 or points[-1] < self._median):
            raise ArgumentError(
                f"{self!r} has more than {_MOST_ATOMS:,} possible amounts: use a continuous law"
            )
        return points[masses > 0], masses[masses > 0]

    def _logpdf(self, x: Floats) -> Floats:
        if self._discrete:
            return np.full(x.shape, -math.inf)
        logs = self._call("logpdf", x)
        # SciPy's formulas overflow at the ends of floating point, where the density has vanished.
        return np.where(np.isnan(logs) | ((logs == math.inf) & (x > 1e20)), -math.inf, logs)

    def _cdf(self, x: Floats) -> Floats:
        if self._discrete:
            points, masses = self._atoms
            return np.append(0, np.cumsum(masses))[np.searchsorted(points, x, "right")].clip(0, 1)
        below = self._call("cdf", x)
        return np.where(np.isnan(below), x > self._median, below)

    def _sf(self, x: Floats) -> Floats:
        if self._discrete:
            points, masses = self._atoms
            above = np.append(np.cumsum(masses[::-1])[::-1], 0)
            return above[np.searchsorted(points, x, "right")].clip(0, 1)
        above, far = np.empty(x.shape), x > self._last_own
        if not far.all():
            above[~far] = self._call("sf ccdf", x[~far])
        if far.any():
            above[far] = self._far.beyond(x[far])
        return np.where(np.isnan(above), x < self._median, above)

    def _logsf(self, x: Floats) -> Floats:
        result = super()._logsf(x)
        endless = not self._discrete and self.support()[1] == math.inf
        if endless and (far := result < _UNDERFLOW).any():
            result[far] = self._far.log_beyond(x[far])
        return result

    @cached_property
    def _far(self) -> DensityTail:
        log_density = partial(self._call, "logpmf") if self._discrete else self.logpdf
        return DensityTail(log_density, self.support()[0], self._median, whole=self._discrete)

    @cached_property
    def _last_own(self) -> float:
        """The amount up to which SciPy's survival function is taken, and not the density's."""
        if math.isfinite(self.support()[1]):
            return math.inf
        probe = self._far.probe()
        sound = np.allclose(self._call("sf ccdf", probe), self._far.beyond(probe), 1e-9, 0)
        if sound and not self._lacks_formula:
            return math.inf
        last = float(self._call("isf iccdf", _FAR))
        return last if self._median < last < math.inf else self._median

    @property
    def _lacks_formula(self) -> bool:
        """Whether a newer variable integrates its density, which far out takes SciPy very long."""
        if "ContinuousDistribution" not in self._kinds:
            return False
        try:
            self.distribution.ccdf(self._median, method="formula")
        except NotImplementedError:
            return True
        return False

    def _ppf(self, p: Floats) -> Floats:
        return invert(self, p, upper=False)

    def _isf(self, p: Floats) -> Floats:
        return invert(self, p, upper=True)

    def _tail(self) -> Tail:
        return self._far.tail if math.isinf(self.support()[1]) else BOUNDED
