"""What a study is asked for, and how a claim distribution becomes a model in years."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ruinx import validation
from ruinx.distributions import Distribution, Limited
from ruinx.errors import ArgumentError
from ruinx.io.claims import Claims
from ruinx.io.wording import option
from ruinx.models import CramerLundberg, DiscreteTime, PremiumModel, SeparatedClaims

LOADINGS = (0.1, 0.2, 0.3)
HORIZONS = (1.0, 5.0, None)
ALPHAS = (0.005, 0.01, 0.05)
MODELS = ("continuous", "discrete", "separated")
RTOL = 1e-4


@dataclass(frozen=True)
class Plan:
    """The options of `analyze`, checked; `per_year` is the claim rate, given or found."""

    loading: tuple[float, ...]
    horizon: tuple[float | None, ...]
    alpha: tuple[float, ...]
    model: str
    interest: float
    claims_per_year: float | None
    family: tuple[Any, ...] | None
    limit: float | None
    truncated_at: float | None
    censored_at: float | None
    rtol: float
    seed: int
    per_year: float

    @classmethod
    def checked(cls, claims: Claims, **given: Any) -> "Plan":
        """Return the plan for `analyze`'s keyword arguments."""
        model = given["model"]
        if not isinstance(model, str) or model not in MODELS:
            raise ArgumentError(f"model must be one of {', '.join(MODELS)}, not {model!r}")
        interest = float(validation.number("interest", given["interest"], at_least=0))
        if interest >= 1:
            raise ArgumentError(f"interest must be below 1: {interest:g}% is {interest / 100:g}")
        if interest and model == "continuous":
            raise ArgumentError(f"interest needs periods: add {option('model', 'discrete')}")
        amounts = {
            name: None if given[name] is None else float(validation.positive(name, given[name]))
            for name in ("claims_per_year", "limit", "truncated_at", "censored_at")
        }
        family = given["family"]
        return cls(
            loading=_several("loading", given["loading"], above=-1),
            horizon=_horizons(given["horizon"], model),
            alpha=_several("alpha", given["alpha"], above=0, below=1),
            model=model,
            interest=interest,
            family=tuple(family) if isinstance(family, list | tuple) else family and (family,),
            rtol=float(validation.number("rtol", given["rtol"], at_least=1e-12, below=1)),
            seed=validation.whole("seed", given["seed"]),
            per_year=amounts["claims_per_year"] or len(claims) / (observed_years(claims) or 1),
            **amounts,
        )

    @property
    def headline(self) -> tuple[float, float | None, float]:
        """The loading, horizon and risk of the figure that leads the results: each list's first."""
        return self.loading[0], self.horizon[0], self.alpha[0]

    @property
    def units_a_year(self) -> float:
        """The model's units of time in a year. Where it has periods, each holds one claim."""
        return 1.0 if self.model == "continuous" else self.per_year

    def steps(self, horizon: float | None) -> float:
        """Return a horizon in the model's unit of time."""
        if horizon is None:
            return math.inf
        if self.model == "continuous":
            return horizon
        return max(round(horizon * self.per_year), 1)

    def paid(self, law: Distribution) -> Distribution:
        """Return the law of what is paid for a claim."""
        return law if self.limit is None else Limited(law, self.limit)

    def build(self, law: Distribution, loading: float) -> PremiumModel:
        """Return the model in which all claims follow one law."""
        if self.model == "continuous":
            return CramerLundberg(self.paid(law), self.per_year, loading=loading)
        return DiscreteTime(self.paid(law), self._period_interest, loading=loading)

    def build_separated(
        self, standard: Distribution, large: Distribution, mean_gap: float, loading: float
    ) -> PremiumModel:
        """Return the model in which large claims have a law of their own."""
        laws = self.paid(standard), self.paid(large)
        return SeparatedClaims(*laws, mean_gap, self._period_interest, loading=loading)

    @property
    def _period_interest(self) -> float:
        return math.expm1(math.log1p(self.interest) / self.per_year)


def observed_years(claims: Claims) -> float | None:
    """Return the years that the dates cover. One single day, such as a run date, tells nothing."""
    return claims.years if claims.years and claims.years > 1.5 / 365 else None


def _several(name: str, values: Any, **limits: Any) -> tuple[float, ...]:
    numbers = np.ravel(validation.array(name, values, **limits))
    if not numbers.size:
        raise ArgumentError(f"{name} needs at least one value")
    return tuple(dict.fromkeys(numbers.tolist()))


def _horizons(given: Any, model: str) -> tuple[float | None, ...]:
    listed = [math.inf if h is None else h for h in np.ravel(np.array(given, object))]
    years = _several("horizon", listed, above=0, infinite=True)
    if model == "separated" and math.inf in years:
        if given is not HORIZONS:
            raise ArgumentError("the separated model has no ruin for ever: give finite horizons")
        years = years[:-1]
    return tuple(None if math.isinf(h) else h for h in years)
