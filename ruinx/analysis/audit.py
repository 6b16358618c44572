"""Second opinions on a study's capital: other fits, a simulation, the papers' method."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ruinx import parallel
from ruinx.analysis.results import Results
from ruinx.analysis.uncertainty import capital_interval
from ruinx.estimate import Estimate
from ruinx.questions import minimum_capital
from ruinx.settings import searching_near
from ruinx.simulation import simulate

RESAMPLES = 200
CHECK_LEVEL = 0.999  # so that a sound solver is seldom accused
_FEWEST_RIVALS = 4
_ROUGH_RTOL = 1e-3
_CHECK_CLAIMS = 1e9
_CHECK_WIDENING = 3.29 / 1.96  # from a 95% interval to one at CHECK_LEVEL
_CHECK_PATHS = (2_000, 1_000_000)


@dataclass(frozen=True)
class Check:
    """The share of simulated paths ruined from each solved capital, beside the risk it is for."""

    horizon: float
    paths: int
    rows: tuple[tuple[float, Estimate, Estimate], ...]

    @property
    def passed(self) -> bool:
        """Whether every row agrees."""
        return all(self.agrees(*row) for row in self.rows)

    @staticmethod
    def agrees(alpha: float, capital: Estimate, ruined: Estimate) -> bool:
        """Tell whether the share ruined is what the capital promises."""
        # Where no capital is needed, ruin may be less likely than the risk accepted.
        return ruined.lower <= alpha and (alpha <= ruined.upper or capital.value == 0)


def rival_capitals(results: Results) -> dict[str, Estimate]:
    """Return the headline capital under each fit about as good as the chosen, and the next."""
    severity = results.severity
    return {fit.family: severity.rival_capital(fit) for fit in severity.rivals(_FEWEST_RIVALS)}


def parameter_uncertainty(results: Results) -> Estimate:
    """Return the headline capital with an interval from refits to resampled claims."""
    plan, severity = results.plan, results.severity
    loading, horizon, alpha = plan.headline
    fit, steps = severity.groups[-1].fit, plan.steps(horizon)
    model = partial(severity.model, loading)
    with searching_near(results.capital[plan.headline].value):
        return capital_interval(fit, model, alpha, steps, RESAMPLES, plan.seed, _ROUGH_RTOL)


def finite_horizon(results: Results) -> float:
    """Return the years to simulate: the first finite horizon, or else one."""
    return next((h for h in results.plan.horizon if h is not None), 1.0)


def simulation_check(results: Results) -> Check:
    """Simulate every claim of the model that leads the study, net, from its solved capitals."""
    plan, horizon = results.plan, finite_horizon(results)
    loading, rate, claims, most = plan.loading[0], plan.per_year, _CHECK_CLAIMS, _CHECK_PATHS[1]
    net, steps = results.net, plan.steps(horizon)
    model = net.model if net else results.leader.model(loading)
    if (net or plan.forecast_leads) and horizon in plan.horizon:
        capitals = [(net or results.forecast).capital[loading, horizon, a] for a in plan.alpha]
    else:
        capitals = list(minimum_capital(model, plan.alpha, steps, rtol=plan.rtol, seed=plan.seed))
    if plan.forecast_leads:
        # The forecast's claims cost twice as much, and its own error soon exceeds the check's.
        rate, claims, most = results.forecast.expected_count, claims / 2, most // 5
    seed = plan.seed + bool(net)  # a capital under yearly terms comes from the study's own paths
    paths = int(np.clip(float(f"{claims / (horizon * rate):.1g}"), _CHECK_PATHS[0], most))
    run = simulate(model, steps, paths, seed=seed, level=CHECK_LEVEL, workers=parallel.workers())
    rows = []
    for alpha, capital in zip(plan.alpha, capitals, strict=True):
        ruined = run.ruin_probability(capital.value)
        if capital.kind == "simulation":  # its own error widens the interval
            margin = _CHECK_WIDENING * (capital.upper - capital.lower) / 2
            ends = run.ruin_probability([capital.value + margin, max(capital.value - margin, 0)])
            ruined = replace(ruined, lower=ends.lower[0], upper=ends.upper[1])
        rows.append((alpha, capital, ruined))
    return Check(horizon, paths, tuple(rows))


def regression_capitals(results: Results) -> dict[float | None, Estimate]:
    """Return, for each horizon, the capitals that the papers' exponential regression gives."""
    plan = results.plan
    model, found = results.severity.model(plan.loading[0]), {}
    for horizon in plan.horizon:
        exact = results.capital.get((plan.loading[0], horizon, min(plan.alpha)))
        if exact is not None and results.is_practical(exact):
            found[horizon] = minimum_capital(
                model,
                plan.alpha,
                plan.steps(horizon),
                method="regression",
                capitals=np.linspace(0, exact.value, 21),
                rtol=plan.rtol,
                seed=plan.seed,
            )
    return found
