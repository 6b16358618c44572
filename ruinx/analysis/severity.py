"""Fitting the claims, and choosing the fit that the study rests on."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ruinx.analysis import choice
from ruinx.analysis.plan import Plan
from ruinx.distributions import Distribution, Empirical, Exponential, Mixture
from ruinx.errors import ArgumentError
from ruinx.estimate import Estimate
from ruinx.fitting import Fit, Ranking, compare, fit_separated
from ruinx.io.claims import Claims
from ruinx.io.wording import option
from ruinx.models import PremiumModel
from ruinx.questions import minimum_capital
from ruinx.validation import Floats

Progress = Callable[[str], None]

AS_GOOD = 4  # a smaller gap in AIC is little evidence for the better fit
_MOST_EXACT = 100_000  # claims; beyond, the solvers of the empirical law need gigabytes


@dataclass(frozen=True)
class Group:
    """Claims that share one law: all of them, or the standard or the large ones."""

    name: str
    amounts: Floats  # net of any deductibles, in increasing order
    ranking: Ranking
    fit: Fit  # the one chosen
    reason: str | None  # why better fits were passed over
    faults: Mapping[str, str] | None = None  # by family; None in a study chosen by AIC alone


@dataclass(frozen=True)
class Severity:
    """The claim laws of a study. The last group holds the largest claims."""

    plan: Plan
    groups: tuple[Group, ...]
    threshold: float | None = None
    mean_gap: float | None = None
    gap_notes: tuple[str, ...] = ()
    net: bool = False  # whether each claim has a deductible to take off

    def model(self, loading: float, fit: Fit | None = None) -> PremiumModel:
        """Return the fitted model, or the one with another fit for the last group."""
        *others, last = (group.fit for group in self.groups)
        return self._model([_law(each, self.net) for each in (*others, fit or last)], loading)

    def empirical_model(self, loading: float) -> PremiumModel:
        """Return the model that draws its claims from the data."""
        return self._model(self._empirical, loading)

    @property
    def rival_capitals(self) -> dict[Fit, Estimate]:
        """The results of `rival_capital` so far."""
        return vars(self).setdefault("_rival_capitals", {})

    def rival_capital(self, fit: Fit) -> Estimate:
        """Return the headline capital with another fit for the last group, solving it once."""
        plan, solved = self.plan, self.rival_capitals
        if fit not in solved:
            loading, horizon, alpha = plan.headline
            model, steps = self.model(loading, fit), plan.steps(horizon)
            solved[fit] = minimum_capital(model, alpha, steps, rtol=plan.rtol, seed=plan.seed)
        return solved[fit]

    def overall(self, fit: Fit | None = None) -> Distribution:
        """Return the law of any one claim of the file, before a limit."""
        last = _law(fit or self.groups[-1].fit, self.net)
        if len(self.groups) == 1:
            return last
        counts = np.array([len(group.amounts) for group in self.groups])
        return Mixture([self.groups[0].fit.recorded, last], (counts / counts.sum()).tolist())

    def rivals(self, at_least: int = 0) -> list[Fit]:
        """Return the last group's other fits that can be priced, best first.

        These are all whose AIC is lower than the chosen one's or about as low, and then the next.
        """
        group = self.groups[-1]
        found: list[Fit] = []
        for fit in group.ranking:
            if fit.aic > group.fit.aic + AS_GOOD and len(found) >= at_least:
                break
            law = self.plan.paid(_law(fit, self.net))
            if fit is not group.fit and (self.plan.premium or math.isfinite(law.mean())):
                found.append(fit)
        return found

    def peers(self) -> list[Fit]:
        """Return the `rivals` that fit about as well as the chosen one, and no better."""
        return [fit for fit in self.rivals() if abs(fit.aic - self.groups[-1].fit.aic) <= AS_GOOD]

    @property
    def payments(self) -> Floats:
        """What the study would pay for each claim of the file."""
        return _capped(np.concatenate([group.amounts for group in self.groups]), self.plan)

    @cached_property
    def _empirical(self) -> list[Empirical]:
        cap = self.plan.censored_at or math.inf
        return [Empirical(_pooled(np.minimum(g.amounts, cap), self.plan.rtol)) for g in self.groups]

    def _model(self, laws: Sequence[Distribution], loading: float) -> PremiumModel:
        return self.plan.build(laws, loading, *([] if self.mean_gap is None else [self.mean_gap]))


def fit_severity(claims: Claims, plan: Plan, progress: Progress) -> Severity:
    """Rank the families, and choose one for each group of claims."""
    net = claims.deductibles is not None

    def group(name: str, amounts: Floats, paid: Floats, start: Any, cap: Any) -> Group:
        ranking = compare(
            amounts,
            plan.family,
            truncated_at=start,
            censored_at=cap,
            progress=lambda family, done, total: progress(f"Fitting {family} to the {name}"),
        )
        paid = np.sort(paid)
        fit, faults = choice.choose(
            name,
            ranking,
            _capped(paid, plan),
            lambda f: plan.paid(_law(f, net)),
            bool(plan.premium),
        )
        reason = " ".join(choice.reasons(name, ranking, fit, faults))
        return Group(name, paid, ranking, fit, reason or None, faults)

    x = claims.amounts
    start = _term(claims.deductibles, "deductible_column", plan, "truncated_at")
    cap = _term(claims.limits, "limit_column", plan, "censored_at")
    if not plan.kind.separates:
        paid = claims.payments
        if claims.deductibles is not None and plan.censored_at:
            paid = np.minimum(x, plan.censored_at) - claims.deductibles
        return Severity(plan, (group("claims", x, paid, start, cap),), net=net)
    x = x if claims.dates is None else x[np.argsort(claims.dates, kind="stable")]
    # Only the threshold and the gaps are taken from here: the families are ranked below.
    split = fit_separated(x, standard=Exponential, large=Exponential)
    low, high = x[x <= split.threshold], x[x > split.threshold]
    standard = group("standard claims", low, low, start, None)
    large = group("large claims", high, high, split.threshold, cap)
    return Severity(plan, (standard, large), split.threshold, split.mean_gap, split._gap_notes())


def _term(each: Floats | None, column: str, plan: Plan, name: str) -> Any:
    """Return the threshold or the cap: one for each claim, or the plan's one for all."""
    if each is None:
        return getattr(plan, name)
    if getattr(plan, name) is not None:
        raise ArgumentError(f"give one of {option(column)} and {option(name)}, not both")
    if plan.kind.separates:
        raise ArgumentError(f"the separated model cannot use {option(column)}")
    return each


def _pooled(amounts: Floats, rtol: float) -> Floats:
    """Replace very many sorted amounts by the mean of those within a factor of 1 + √rtol / 10.

    That keeps the mean and any lone large claim, and moves the second moment by under rtol / 400.
    """
    if len(amounts) <= _MOST_EXACT:
        return amounts
    logs = np.log((amounts / amounts[-1]).clip(1e-300))
    cells = np.floor(logs / math.log1p(math.sqrt(rtol) / 10))
    _, starts, counts = np.unique(cells, return_index=True, return_counts=True)
    return np.repeat(np.add.reduceat(amounts, starts) / counts, counts)


def _law(fit: Fit, net: bool) -> Distribution:
    return fit.payment if net else fit.recorded


def _capped(amounts: Floats, plan: Plan) -> Floats:
    return np.minimum(amounts, min(plan.limit or math.inf, plan.censored_at or math.inf))
