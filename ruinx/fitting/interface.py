"""`fit` and `compare`."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from ruinx import parallel, validation
from ruinx.errors import ArgumentError, DataError, FitError, FitWarning, RuinxError, warn
from ruinx.fitting import names, statistics
from ruinx.fitting.estimator import Estimator, checked_fixed
from ruinx.fitting.family import Family
from ruinx.fitting.ranking import Ranking
from ruinx.fitting.result import Fit
from ruinx.fitting.sample import Sample
from ruinx.fitting.space import Values


def fit(
    amounts: Any,
    family: Any,
    *,
    fixed: Mapping[str, float] | None = None,
    truncated_at: Any = None,
    censored_at: Any = None,
    weights: Any = None,
    method: str = "mle",
    search: str = "default",
    bins: Any = None,
    seed: Any = None,
    time_limit: float | None = None,
) -> Fit:
    """Fit a family to claims. No starting values are needed, and the currency does not matter.

    Parameters
    ----------
    amounts
        Claims above 0: an array, a list, a Series, a DataFrame of one column, or `Claims`,
        whose deductibles and limits are the default terms.
    family
        A class such as `Lognormal` or one from ``symbolic.family``; a transform of one, as in
        ``WangPH.of(Lognormal)``; a `SplicedFamily`, `ShiftedFamily` or `LognormalMixture`; or a
        name such as ``"WangPH(Lognormal)"``.
    fixed
        Parameters to hold, by name.
    truncated_at
        Claims below this went unrecorded. The amounts are whole losses, with no deductible
        taken off. Give one number, or one for each claim with 0 for no deductible.
    censored_at
        An amount of this or more means only that the claim was at least this. Give one
        number, or one for each claim with ``inf`` for no limit.
    weights
        How many claims each amount stands for. They need not be whole.
    method
        ``"mle"`` for maximum likelihood, ``"ks"`` for the least Kolmogorov–Smirnov distance, or
        ``"chi2"`` for the least chi-squared.
    search
        ``"random"`` replaces the optimizer of the last two by the papers' random neighbourhood
        search, whose steps are kept in `Fit.trace`.
    bins
        The number of cells for chi-squared, or their edges.
    seed
        For the random search.
    time_limit
        The seconds of processor time after which the fit is given up with a `FitError`. The
        default is 60, and one more for every 2,000 distinct amounts.

    Warns
    -----
    FitWarning
        If the fit did not converge, is at a boundary or is not identified.

    Returns
    -------
    Fit
        The fitted law as ``distribution``, with its standard errors and its statistics.

    See Also
    --------
    compare : several families, ranked.
    fit_grouped : claims counted in bands.
    fit_counts : the numbers of claims.

    References
    ----------
    [Klugman1998]_

    Examples
    --------
    >>> amounts = rx.Lognormal(7, 1.5).ppf((np.arange(1000) + 0.5) / 1000)
    >>> fit = rx.fit(amounts, rx.Lognormal)
    >>> round(fit.distribution.mu, 2), round(fit.distribution.sigma, 2), fit.status
    (7.0, 1.5, 'ok')
    >>> seen = rx.fit(amounts[amounts >= 500], rx.Lognormal, truncated_at=500)
    >>> round(seen.distribution.mu, 1), seen.recorded.support()
    (7.0, (500.0, inf))
    >>> deductibles = np.resize([0, 500, 2000], 1000)
    >>> kept = amounts >= deductibles
    >>> mixed = rx.fit(amounts[kept], rx.Lognormal, truncated_at=deductibles[kept])
    >>> round(mixed.distribution.mu, 1)
    7.0
    """
    chosen, held = names.resolve(family), checked_fixed(fixed)
    estimator = Estimator(method, search, bins, seed, time_limit)
    sample = _sample(amounts, truncated_at, censored_at, weights, bins)
    found = fitted(chosen, sample, held, estimator)
    found._warn_if_doubtful()
    return found


def compare(
    amounts: Any,
    families: Any = None,
    *,
    truncated_at: Any = None,
    censored_at: Any = None,
    weights: Any = None,
    method: str = "mle",
    search: str = "default",
    bins: Any = None,
    seed: Any = None,
    time_limit: float | None = None,
    progress: Callable[..., object] | None = None,
) -> Ranking:
    """Fit several families to the same claims, and return the fits with the least AIC first.

    A family that cannot be fitted goes into the result's ``failures``, with the reason. So does
    one that collapses into a spike on some amount, whose AIC would beat that of any honest fit.

    Parameters
    ----------
    amounts, truncated_at, censored_at, weights, method, search, bins, seed, time_limit
        As for `fit`. The time limit is for each family.
    families
        Each as for `fit`. The default is nine classical families, those of the papers, Wang-PH
        over six bases and a spliced lognormal. It leaves out `Lindley` and `GeneralizedPareto`.
    progress
        Called before each family with a sentence or, if it takes three arguments, with the
        family's name, the number done and the number in all.

    Warns
    -----
    FitWarning
        If the first fit is in doubt, has an infinite mean or is far from the claims. The others
        have their ``status`` and ``notes``.

    Returns
    -------
    Ranking
        The fits, and apart from them the families that failed.

    See Also
    --------
    fit : one family.
    analyze : the ranking, and the capital that follows.

    Examples
    --------
    >>> amounts = rx.Lognormal(7, 1.5).ppf((np.arange(1000) + 0.5) / 1000)
    >>> [fit.family for fit in rx.compare(amounts, [rx.Gamma, rx.Lognormal, "pareto"])]
    ['Lognormal', 'Pareto', 'Gamma']
    """
    if families is None:
        families = names.DEFAULT
    elif isinstance(families, str) or not isinstance(families, Iterable):
        families = [families]
    chosen = list(dict.fromkeys(map(names.resolve, families)))
    if not chosen:
        raise ArgumentError("families must name at least one family")
    estimator = Estimator(method, search, bins, seed, time_limit)
    sample = _sample(amounts, truncated_at, censored_at, weights, bins)
    progress = validation.reporter(progress, "Fitting {0} ({1} of {2} done)", 3)

    def announce(done: int) -> None:
        if progress is not None:
            progress(chosen[done].name, done, len(chosen))

    def attempt(family: Family) -> dict[str, Any] | Exception:
        """Return what a fit has found. Its claims are here already, and need not be sent."""
        try:
            found = fitted(family, sample, {}, estimator)
        except Exception as error:  # a user's family may raise anything
            return error
        return {"_solution": found._solution, "loglik": found.loglik}

    fits, failures = [], {}
    outcomes = parallel.results([partial(attempt, family) for family in chosen], announce)
    for family, outcome in zip(chosen, outcomes, strict=True):
        if isinstance(outcome, Exception):
            failures[family.name] = outcome
        else:
            fits.append(Fit(family, sample, {}, estimator, outcome["_solution"]))
            vars(fits[-1]).update(outcome)
    if not fits:
        name, first = next(iter(failures.items()))
        kind = DataError if isinstance(first, DataError) else FitError
        raise kind(f"no family could be fitted. {name}: {_reason(first)}") from first
    reasons = {name: _reason(error) for name, error in failures.items()}
    if smooth := [found for found in fits if not found._spike]:
        reasons |= {found.family: found._spike for found in fits if found._spike}
        fits = smooth
    ranking = Ranking(fits, reasons)
    if ranking.notes:
        warn(ranking._caution(), FitWarning)
    return ranking


def _sample(amounts: Any, truncated_at: Any, censored_at: Any, weights: Any, bins: Any) -> Sample:
    sample = Sample.of(amounts, truncated_at, censored_at, weights)
    if bins is not None:
        statistics.cell_edges(sample.empirical, bins)  # refuse bad cells now, not at the first use
    return sample


def fitted(family: Family, sample: Sample, fixed: Values, estimator: Estimator) -> Fit:
    found = Fit(family, sample, fixed, estimator, estimator.solve(family, sample, fixed))
    if found.method == "mle" and found.loglik == -math.inf:
        raise FitError(f"the likelihood of {family.name} cannot be computed at these claims")
    return found


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, RuinxError) else f"{type(error).__name__}: {error}"
