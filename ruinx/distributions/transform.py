"""Laws whose CDF is a smooth map of a base's, and the families that they make for fitting.

The map acts on the base's log-odds, so both tails keep their accuracy even where the base's own
probabilities are far too small for a float.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy.special import expit

from ruinx._special.elementary import softplus
from ruinx.distributions import precise
from ruinx.distributions.base import Distribution, require_distribution
from ruinx.distributions.parametric import Domain, Generated, rows
from ruinx.errors import ArgumentError
from ruinx.multiprecision.ziv import accurate, once
from ruinx.validation import Floats

_MOST_REMEMBERED = 8192  # amounts, as in one block of a likelihood


class Transform(Generated):
    """A subclass gives its fields, `base` first, then `_formulas`, `_domains` and `_tail`."""

    base: Distribution

    def __post_init__(self) -> None:
        require_distribution("base", self.base)
        super().__post_init__()

    @classmethod
    def of(cls, base: Any) -> "TransformedFamily":
        """Return the family of this transform over a family of bases, to be fitted.

        Its parameters are the base's and then the transform's. A name that both use gets the
        prefix ``base_`` for the base.

        Examples
        --------
        >>> family = rx.WangPH.of(rx.Lognormal)
        >>> family(mu=0, sigma=1, theta=0.1, c=0.5)
        WangPH(base=Lognormal(mu=0, sigma=1), theta=0.1, c=0.5)
        """
        bare = isinstance(base, type) and issubclass(base, Transform)
        if bare or not callable(base) or not hasattr(base, "_domains"):
            raise ArgumentError(
                f"{cls.__name__}.of needs a family with numeric parameters, such as Lognormal, "
                f"not {getattr(base, '__name__', type(base).__name__ + '(...)')}"
            )
        return TransformedFamily(cls, base)

    def support(self) -> tuple[float, float]:
        """Return the least and the greatest possible amount, which are the base's."""
        return self.base.support()

    def atoms(self) -> tuple[Floats, Floats]:
        """Return the base's atoms, with their new probabilities."""
        points, before, after = self._jumps
        masses = np.where(before < 0, expit(after) - expit(before), expit(-before) - expit(-after))
        return points.copy(), masses

    @cached_property
    def _jumps(self) -> tuple[Floats, Floats, Floats]:
        """The atoms, and the log-odds just before and at each."""
        points = self.base.atoms()[0]
        with np.errstate(all="ignore"):
            return points, self._log_odds(np.nextafter(points, -math.inf)), self._log_odds(points)

    def _breakpoints(self) -> Floats:
        return self.base._breakpoints()

    def _log_odds(self, x: Floats) -> Floats:
        return self._map(self._formulas.log_odds, self.base._log_odds(x))

    def _from_log_odds(self, t: Floats) -> Floats:
        x = self.base._from_log_odds(self._map(self._formulas.inverse, t))
        return self._onto_atoms(x, t, *self._jumps[1:])

    def _ppf(self, p: Floats) -> Floats:
        _, before, after = self._jumps
        return self._onto_atoms(super()._ppf(p), p, expit(before), expit(after))

    def _isf(self, p: Floats) -> Floats:
        _, before, after = self._jumps
        return self._onto_atoms(super()._isf(p), -p, -expit(-before), -expit(-after))

    def _logpdf(self, x: Floats) -> Floats:
        base = self.base.logpdf(x)
        slope = self._formulas.log_slope(self._of_base("_log_odds", x), *self._values)
        # At the ends of the support the factor may be infinite, and the limit has to be taken.
        low, high = self.support()
        return np.where((base == -math.inf) & (x != low) & (x != high), base, base + slope)

    def _cdf(self, x: Floats) -> Floats:
        return expit(self._log_odds(x))

    def _sf(self, x: Floats) -> Floats:
        return expit(-self._log_odds(x))

    def _logsf(self, x: Floats) -> Floats:
        return -softplus(self._log_odds(x))

    def _precise_breakpoints(self, ctx: Any) -> list[Any]:
        return precise.breakpoints(self.base, ctx)

    def _formula(self, ctx: Any, name: str, x: Any) -> Any:
        upper = x >= once(ctx, self, "median", lambda: self.base.ppf(0.5))
        small = (precise.sf if upper else precise.cdf)(self.base, ctx, x)

        def formula() -> Any:
            tails = (1 - small, small) if upper else (small, 1 - small)
            return self._textbook(ctx, name, *tails)

        return accurate(ctx, formula)

    def _precise_pdf(self, ctx: Any, x: Any) -> Any:
        density = precise.pdf(self.base, ctx, x)
        return density and density * self._formula(ctx, "slope", x)

    def _score(self, x: Floats) -> Floats:
        score = self._chain_rule(self._formulas.score, x)
        score[: len(score) - len(self._domains)] += self._of_base("_score", x)
        return score

    def _score_log_odds(self, x: Floats) -> Floats:
        return self._chain_rule(self._formulas.score_log_odds, x)

    def _chain_rule(self, gradient: Any, x: Floats) -> Floats:
        by_odds, *own = gradient(self._of_base("_log_odds", x), *self._values)
        return np.vstack([by_odds * self._of_base("_score_log_odds", x), rows(tuple(own), x)])

    def _of_base(self, method: str, x: Floats) -> Floats:
        """Return a method of the base. A search for a fit asks for the same few many times."""
        if x.ndim != 1 or len(x) > _MOST_REMEMBERED:
            return getattr(self.base, method)(x)
        return _remembered(self.base, method, x.astype(float, copy=False).tobytes())

    def _map(self, formula: Any, t: Floats) -> Floats:
        # Every transform keeps the probabilities 0 and 1.
        return np.where(np.isinf(t), t, formula(t, *self._values))

    def _onto_atoms(self, x: Floats, level: Floats, before: Floats, after: Floats) -> Floats:
        """Return quantiles in which every level within a jump has its atom, despite rounding."""
        points = self._jumps[0]
        if not points.size:
            return x
        index = np.searchsorted(after, level)
        following = np.append(points, math.inf)[index]
        return np.where(
            level > np.append(before, math.inf)[index], following, np.minimum(x, following)
        )


@lru_cache(maxsize=32)
def _remembered(law: Distribution, method: str, amounts: bytes) -> Floats:
    return getattr(law, method)(np.frombuffer(amounts))


@dataclass(frozen=True)
class TransformedFamily:
    """A transform over a family of bases. Calling it with all their parameters gives a law."""

    transform: type[Transform]
    base: Any

    @property
    def __name__(self) -> str:
        return f"{self.transform.__name__}.of({self.base.__name__})"

    @property
    def _domains(self) -> dict[str, Domain]:
        own, inherited = self.transform._domains, {}
        for name, domain in self.base._domains.items():
            if name in own:
                while name in own or name in self.base._domains:
                    name = f"base_{name}"
            inherited[name] = domain
        return inherited | own

    def __call__(self, *values: Any, **named: Any) -> Transform:
        names = list(self._domains)
        if len(values) > len(names) or set(named) != set(names[len(values) :]):
            raise ArgumentError(f"{self!r} takes the parameters {', '.join(names)}")
        values += tuple(named[name] for name in names[len(values) :])
        split = len(self.base._domains)
        build: Any = self.transform
        return build(self.base(*values[:split]), *values[split:])

    def __repr__(self) -> str:
        return self.__name__
