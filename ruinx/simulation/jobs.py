"""From a model to the compiled loop that simulates it, in a form that can be sent to a worker."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from ruinx._ext import replay
from ruinx._ext.generator import BLOCK_SIZE, Streams
from ruinx._ext.ladders import LONG_PATH, Ladder, RecordHighs
from ruinx._ext.samplers import Quarters, Sampler, Urn
from ruinx._ext.surplus import Arrivals, Periods, PoissonArrivals, Process, Separated, Uncertainty
from ruinx.distributions import Beta, Distribution, Exponential, Gamma
from ruinx.errors import ArgumentError, MethodError
from ruinx.models import (
    CramerLundberg,
    DiscreteTime,
    Model,
    SeparatedClaims,
    SparreAndersen,
    UncertainLoading,
    UncertainRate,
    UncertainRateAndLoading,
)
from ruinx.sampling import draws, sampler_for
from ruinx.sampling.atoms import lottery
from ruinx.simulation.heights import height_sampler
from ruinx.simulation.samplers import Source
from ruinx.validation import Floats, Number

UNCERTAIN = (UncertainRate, UncertainLoading, UncertainRateAndLoading)

_UNIT = Exponential(1)
# A loss that equals a capital on paper may exceed it by rounding, which this much of a premium
# covers. It matters only where amounts have atoms.
_ROUNDING = 1e-9
_MOST_MEAN_GAP = 1e9
_CLAIMS_FOR_A_RECORD = 4 * 10**9
_DEFAULT_CEILING = 1e4  # typical ladder heights

Choose = Callable[[Distribution], Source]


class Losses(NamedTuple):
    """The largest losses by premium, horizon and path, and the counts of any searches for them."""

    values: Floats
    tried: int = 0
    accepted: int = 0


@dataclass(frozen=True)
class Walks:
    """Paths followed claim by claim, under each premium and up to each of the rising horizons.

    `cost` is the work for one path, in claims drawn from a table. A loss must exceed a capital
    by more than `slack` to ruin it.
    """

    process: Process
    premiums: Floats
    horizons: Floats
    claims_per_path: float
    cost: float
    slack: float
    ceiling = math.inf

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.premiums), len(self.horizons)

    def losses(self, streams: Streams, start: int, stop: int) -> Losses:
        found = self.process.max_loss(streams, *blocks(start, stop), self.premiums, self.horizons)
        return Losses(found[..., : stop - start])

    def ruins(self, which: int, capital: float, streams: Streams, start: int, stop: int) -> Floats:
        """Return the time of ruin, the deficit and the surplus before, or NaN, for each path."""
        question = self.premiums[which], self.horizons[-1], capital, capital + self.slack
        return replay.ruins(self.process, streams, *blocks(start, stop), *question)[
            :, : stop - start
        ]


@dataclass(frozen=True)
class Climbs:
    """Paths that go on for ever, as sums of ladder heights, for each v = loading/(1 + loading)."""

    ladder: Ladder
    margins: Floats
    cost: float
    slack = 0.0

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.margins), 1

    @property
    def ceiling(self) -> float:
        """A loss of inf stands for any loss above this."""
        return self.ladder.ceiling

    def losses(self, streams: Streams, start: int, stop: int, barrier: float = math.inf) -> Losses:
        falling = np.argsort(-self.margins)
        found, tried, accepted = self.ladder.max_loss(
            streams, *blocks(start, stop), self.margins[falling], barrier
        )
        if streams.halted:
            raise MethodError(
                f"record highs are too rare here: {_CLAIMS_FOR_A_RECORD:.0e} claims gave none; "
                "use method='pollaczek_khinchine', which needs no search"
            )
        return Losses(found[np.argsort(falling), None, : stop - start], tried, accepted)

    def ruins(self, which: int, capital: float, streams: Streams, start: int, stop: int) -> Floats:
        """As for `Walks`, but ladder heights tell only the deficit."""
        first = self.losses(streams, start, stop, capital).values[which, 0]
        found = np.full((3, len(first)), np.nan)
        found[1] = np.where(first > capital, first - capital, np.nan)
        return found


Job = Walks | Climbs


def blocks(start: int, stop: int) -> tuple[int, int]:
    """Return the first block and the number of blocks, for paths that start with a block."""
    return start // BLOCK_SIZE, -((start - stop) // BLOCK_SIZE)


def walks(models: list[Model], horizons: Floats, choose: Choose) -> Walks:
    """Return the job for one model at several premiums."""
    model, horizon = models[0], float(horizons[-1])
    premiums = np.array([_premium(priced) for priced in models])
    if isinstance(model, DiscreteTime):
        laws, source = [model.claims], choose(model.claims)
        process: Process = Periods(source.sampler, float(model.interest))
        count, cost, slack = horizon, source.cost, _ROUNDING
    elif isinstance(model, SeparatedClaims):
        laws = [model.standard, model.large]
        standard, large = map(choose, laws)
        gaps = _gaps(float(model.mean_gap))
        process = Separated(standard.sampler, large.sampler, gaps, float(model.interest))
        count, cost, slack = horizon, standard.cost + large.cost, _ROUNDING
    else:
        claims, uncertainty = _claims(model)
        laws, source, waits = [claims], choose(claims), _waits(model)
        if isinstance(waits, Exponential):
            process = PoissonArrivals(source.sampler, _four_waits(waits.rate), uncertainty)
        else:
            process = Arrivals(source.sampler, sampler_for(waits), uncertainty)
        # Waits are cut at the horizon: rare long ones must not hide a crowd of short ones.
        count = horizon / waits.lev(horizon) if horizon else 0
        cost, slack = source.cost + 1, _ROUNDING * waits.mean() * (len(waits.atoms()[0]) > 0)
    slack *= premiums.max() * any(len(law.atoms()[0]) for law in laws)
    cost = (count + 1) * (cost + (len(premiums) - 1) / 4) + len(premiums) * len(horizons)
    return Walks(process, premiums, horizons, count + 1, cost, slack)


def climbs(models: list[Model], ceiling: float | None) -> Climbs:
    """Return the Pollaczek–Khinchine job. `ceiling` is the largest capital of interest."""
    model, margins = models[0], np.array([_margin(priced) for priced in models])
    claims, uncertainty = _claims(model)
    exponential = claims == _UNIT and isinstance(model, UNCERTAIN)
    heights = sampler_for(claims) if isinstance(claims, Exponential) else height_sampler(claims)
    if exponential:
        return Climbs(Ladder(heights, uncertainty, True), margins, 256)
    if not isinstance(model, UncertainLoading):
        return Climbs(Ladder(heights, uncertainty), margins, 20 + 3 / margins.min())
    pilot = pilot_draws(heights)
    ceiling = _DEFAULT_CEILING * float(np.median(pilot)) if ceiling is None else ceiling
    longest = LONG_PATH + (ceiling and ceiling / np.minimum(pilot, ceiling).mean())
    levels = np.geomspace(1e-12, 1, 400)
    records = 1 / np.maximum(model.prior.ppf(levels[:-1]), 1 / longest) @ np.diff(levels)
    return Climbs(Ladder(heights, uncertainty, False, ceiling), margins, 20 + 3 * records)


def record_highs(model: CramerLundberg, limit: int, choose: Choose) -> Climbs:
    """Return the job of Paksaranuwat's method, with at most `limit` claims in one search."""
    margins, source = np.array([_margin(model)]), choose(model.claims)
    incomes = Quarters(_four_waits(float(model.rate) / model.premium))
    heights = RecordHighs(source.sampler, incomes, limit, _CLAIMS_FOR_A_RECORD)
    # A path has 1/loading records, and `loading` searches fail for each that succeeds.
    claims = limit + min(limit, 1 / margins[0]) / margins[0]
    return Climbs(Ladder(heights, Uncertainty()), margins, 20 + claims * (source.cost + 2))


def pilot_draws(sampler: Sampler) -> Floats:
    """Return a fixed sample, from which to judge the cost of a job."""
    draws.fill(sampler, values := np.empty(4096), seed=0)
    return values


def _claims(model: Model) -> tuple[Distribution, Uncertainty]:
    """Return the claims of a model in continuous time, and what each path draws for itself."""
    if isinstance(model, CramerLundberg | SparreAndersen):
        return model.claims, Uncertainty()
    if isinstance(model, UncertainRate):
        return _UNIT, Uncertainty(rates=sampler_for(model.prior))
    if isinstance(model, UncertainLoading):
        if isinstance(model.claims, Exponential):
            rate = Urn(np.array([float(model.claims.rate)]))
            return _UNIT, Uncertainty(sampler_for(model.prior), rate)
        return model.claims, Uncertainty(sampler_for(model.prior))
    if isinstance(model, UncertainRateAndLoading):
        margins, rates = (
            Beta(model.alpha - model.gamma, model.beta),
            Gamma(model.gamma, model.sigma),
        )
        return _UNIT, Uncertainty(sampler_for(margins), sampler_for(rates), coupled=True)
    raise MethodError(f"there is no compiled loop for {type(model).__name__}: see ruinx.capi")


def _waits(model: Model) -> Distribution:
    if isinstance(model, SparreAndersen):
        return model.waits
    return Exponential(model.rate) if isinstance(model, CramerLundberg) else _UNIT


def _four_waits(rate: Number) -> Sampler:
    """Return a sampler of the sum of four exponential waits."""
    return sampler_for(Gamma(4, rate))


def _premium(model: Model) -> float:
    """Return the premium, in each path's own unit of money and before its own margin."""
    if isinstance(model, UncertainRate):
        return 1 + model.loading
    if isinstance(model, UncertainLoading | UncertainRateAndLoading):
        exponential = isinstance(getattr(model, "claims", _UNIT), Exponential)
        return 1.0 if exponential else model.parameters["claims"].mean()
    return float(getattr(model, "premium", math.nan))


def _margin(model: Model) -> float:
    """Return the fixed part of v."""
    if isinstance(model, UncertainLoading | UncertainRateAndLoading):
        return 0.0
    if not isinstance(model, CramerLundberg | UncertainRate):
        raise MethodError(f"{type(model).__name__} is simulated up to a horizon only: give one")
    infinite = isinstance(model, CramerLundberg) and math.isinf(model.expected_claims)
    if infinite or model.loading <= 0:
        raise MethodError(
            "ruin for ever is certain, since the premium does not exceed the expected claims: "
            "give a horizon"
        )
    return model.loading / (1 + model.loading)


def _gaps(mean: float) -> Sampler:
    """Return a sampler of a Poisson gap, given that it is not 0. What it omits is below 1e-22."""
    if mean > _MOST_MEAN_GAP:
        raise ArgumentError(f"mean_gap must be at most {_MOST_MEAN_GAP:g} to be simulated")
    reach = 10 * math.sqrt(mean) + 30
    gaps = np.arange(max(math.floor(mean - reach), 1), mean + reach, dtype=float)
    logs = gaps * math.log(mean) - gammaln(gaps + 1)
    kept = logs > logs.max() - 60
    return lottery(gaps[kept], np.exp(logs[kept] - logs.max()))
