"""What a study is asked for, and how a claim distribution becomes a model in years."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ruinx import validation
from ruinx.analysis import selection
from ruinx.analysis.formats import percent
from ruinx.distributions import Distribution, Limited
from ruinx.errors import ArgumentError
from ruinx.io.expressions import parse
from ruinx.io.wording import option
from ruinx.models import CramerLundberg, DiscreteTime, PremiumModel, SeparatedClaims
from ruinx.reinsurance import Treaty
from ruinx.text import printable

LOADINGS = (0.1, 0.2, 0.3)
HORIZONS = (1.0, 5.0, None)
ALPHAS = (0.005, 0.01, 0.05)
RTOL = 1e-4
# The options that the fitted figures cannot use.
FORECAST_OPTIONS = ("exposure", "inflation", "variation", "complete_years", "unsettled_years")

_LONGEST_UNIT = 40


class Kind(NamedTuple):
    """A kind of study: its model, and what sets it apart."""

    process: Callable[..., PremiumModel]
    has_periods: bool = False  # each holds one claim, and the surplus may earn interest
    separates: bool = False  # large claims have their own law, and there is no ultimate ruin


KINDS = {
    "continuous": Kind(CramerLundberg),
    "discrete": Kind(DiscreteTime, has_periods=True),
    "separated": Kind(SeparatedClaims, has_periods=True, separates=True),
}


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
    per_year: float = 1.0
    # A study that was stored without one of these fields takes its default.
    forecast_leads: bool = False
    premium: float | None = None
    expenses: float = 0.0
    capital: float | None = None
    exposure: Any = None
    inflation: Any = None
    variation: float | None = None
    complete_years: bool = False
    unsettled_years: int | None = None
    start: str | None = None
    end: str | None = None
    drop_below: bool = False
    unit: str | None = None
    reinsurance: tuple[Treaty, ...] = ()

    @classmethod
    def checked(cls, **given: Any) -> "Plan":
        """Return the plan for `analyze`'s keyword arguments. The forecast checks its own."""
        model = given["model"]
        if not isinstance(model, str) or model not in KINDS:
            raise ArgumentError(f"model must be one of {', '.join(KINDS)}, not {model!r}")
        interest = float(validation.number("interest", given["interest"], at_least=0))
        if interest >= 1:
            raise ArgumentError(f"interest must be below 1: {interest:g}% is {interest / 100:g}")
        if interest and not KINDS[model].has_periods:
            raise ArgumentError(f"interest needs periods: add {option('model', 'discrete')}")
        amounts: dict[str, Any] = {
            name: None if given[name] is None else float(validation.positive(name, given[name]))
            for name in ("claims_per_year", "limit", "truncated_at", "censored_at", "premium")
        }
        held, expenses = (
            None if given[name] is None else float(validation.number(name, given[name], at_least=0))
            for name in ("capital", "expenses")
        )
        if not isinstance(given["drop_below"], bool | np.bool_):
            raise ArgumentError(f"drop_below must be True or False, not {given['drop_below']!r}")
        if given["drop_below"] and given["truncated_at"] is None:
            raise ArgumentError(f"{option('drop_below')} needs {option('truncated_at')}")
        family, loadings = (
            given["family"],
            validation.several("loading", given["loading"], above=-1),
        )
        return cls(
            loading=loadings if given["premium"] is None else loadings[:1],
            horizon=_horizons(given["horizon"], KINDS[model]),
            alpha=validation.several("alpha", given["alpha"], above=0, below=1),
            model=model,
            interest=interest,
            family=tuple(family) if isinstance(family, list | tuple) else family and (family,),
            rtol=float(validation.number("rtol", given["rtol"], at_least=1e-12, below=1)),
            seed=validation.whole("seed", given["seed"]),
            forecast_leads=family is None and not KINDS[model].has_periods,
            expenses=expenses or 0.0,
            capital=held,
            start=selection.bound("start", given["start"]),
            end=selection.bound("end", given["end"]),
            drop_below=bool(given["drop_below"]),
            unit=_unit(given["unit"]),
            reinsurance=_treaties(given["reinsurance"], KINDS[model]),
            **{name: _copied(given[name]) for name in FORECAST_OPTIONS},
            **amounts,
        )

    @property
    def headline(self) -> tuple[float, float | None, float]:
        """The loading, horizon and risk of the figure that leads the results: each list's first."""
        return self.loading[0], self.horizon[0], self.alpha[0]

    @property
    def kind(self) -> Kind:
        """The entry of `KINDS` that `model` names."""
        return KINDS[self.model]

    @property
    def forecast_options(self) -> list[str]:
        """Those of `FORECAST_OPTIONS` that were given."""
        values = {name: getattr(self, name) for name in FORECAST_OPTIONS}
        return [name for name, value in values.items() if value is not None and value is not False]

    @property
    def shows_forecast(self) -> bool:
        """Whether the forecast's tables are printed."""
        return self.forecast_leads or bool(self.forecast_options)

    @property
    def periods(self) -> float:
        """The fitted model's units of time in a year."""
        return self.per_year if self.kind.has_periods else 1.0

    def label(self, loading: float) -> str:
        """Write a loading for a table. A premium that was given replaces it."""
        return percent(loading) if self.premium is None else "as given"

    def priced(self, loading: float) -> str:
        """Write the same for a sentence."""
        return "at the premium given" if self.premium else f"at a loading of {percent(loading)}"

    def in_units(self, amount: str) -> str:
        """Put the money unit after an amount."""
        return amount if self.unit is None else f"{amount} {self.unit}"

    def steps(self, horizon: float | None) -> float:
        """Return a horizon in the model's unit of time."""
        if horizon is None:
            return math.inf
        return max(round(horizon * self.per_year), 1) if self.kind.has_periods else horizon

    def paid(self, law: Distribution) -> Distribution:
        """Return the law of what is paid for a claim."""
        return law if self.limit is None else Limited(law, self.limit)

    def build(self, laws: Iterable[Distribution], loading: float, *gap: float) -> PremiumModel:
        """Return the model with a law for each group of claims, and any gap between large ones."""
        interest = math.expm1(math.log1p(self.interest) / self.per_year)
        rate = interest if self.kind.has_periods else self.per_year
        process = partial(self.kind.process, *map(self.paid, laws), *gap, rate)
        if self.premium is None and not self.expenses:
            return process(loading=loading)
        gross = self.premium or process(loading=loading).premium * self.periods
        net = gross * (1 - self.expenses) if self.expenses < 1 else gross - self.expenses
        if net <= 0:
            raise ArgumentError(
                f"expenses of {self.expenses:,.12g} leave nothing of the premium of {gross:,.6g}: "
                "a share of the premium is written as 0.25"
            )
        return process(premium=net / self.periods)


def _treaties(given: Any, kind: Kind) -> tuple[Treaty, ...]:
    listed = given if isinstance(given, list | tuple) else [] if given is None else [given]
    treaties = tuple(parse(each) if isinstance(each, str) else each for each in listed)
    if not all(isinstance(treaty, Treaty) for treaty in treaties):
        raise ArgumentError("reinsurance must be treaties, such as ExcessOfLoss(5e5, loading=0.3)")
    if treaties and kind.has_periods:  # a treaty's year would be a single claim's period
        raise ArgumentError(f"{option('reinsurance')} needs the continuous model")
    return treaties


def _unit(given: Any) -> str | None:
    if given is None:
        return None
    if not isinstance(given, str) or not 0 < len(given.strip()) <= _LONGEST_UNIT:
        raise ArgumentError(f"unit must be a label of 1 to {_LONGEST_UNIT} characters, such as EUR")
    return printable(given.strip())


def _copied(given: Any) -> Any:
    """Return a number, or values by year, as plain data that the caller cannot change."""
    if isinstance(given, np.ndarray | np.generic):
        given = given.tolist()
    if hasattr(given, "items"):
        return {_copied(year): _copied(value) for year, value in given.items()}
    if isinstance(given, list | tuple | range):
        return tuple(map(_copied, given))
    return float(given) if isinstance(given, Decimal | Fraction) else given


def _horizons(given: Any, kind: Kind) -> tuple[float | None, ...]:
    years = validation.horizons(given)
    if kind.separates and None in years:
        if given is not HORIZONS:
            raise ArgumentError("the separated model has no ruin for ever: give finite horizons")
        return years[:-1]
    return years
