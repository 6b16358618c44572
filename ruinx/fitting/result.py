"""A fitted law, with how well it fits and how far to trust it."""

import copy
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ruinx import validation
from ruinx.distributions import Distribution
from ruinx.errors import DataError, FitError, FitWarning, warn
from ruinx.estimate import data_frame
from ruinx.fitting import deadline, diagnosis, goodness, statistics, terms
from ruinx.fitting.estimator import Estimator, generator
from ruinx.fitting.family import Family, Solution
from ruinx.fitting.goodness import GoodnessOfFit
from ruinx.fitting.kaplan_meier import ProductLimit
from ruinx.fitting.sample import Sample
from ruinx.fitting.space import Values
from ruinx.text import Table, Tabular, significant

_STATISTICS = ("ks", "ad", "cvm", "chi2", "mse")
METHOD_TITLES = {
    "mle": "maximum likelihood",
    "ks": "minimum K-S distance",
    "chi2": "minimum chi-squared",
}


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Tabular):
    """What `fit` returns, and what `compare` ranks.

    Examples
    --------
    >>> fit = rx.fit([1, 2, 3, 6], rx.Exponential)
    >>> round(fit.distribution.mean(), 6), round(fit.stderr["rate"], 4), round(fit.aic, 2)
    (3.0, 0.1667, 18.79)
    """

    _family: Family
    _sample: Sample
    _fixed: Values
    _estimator: Estimator
    _solution: Solution

    @property
    def family(self) -> str:
        """The name of the family."""
        return self._family.name

    @property
    def distribution(self) -> Distribution:
        """The fitted law of a claim from the ground up, before truncation and censoring."""
        return self._solution.law

    @cached_property
    def recorded(self) -> Distribution:
        """The fitted law of the amounts as recorded. It goes with the rate of recorded claims.

        Where the terms differ, it is the mixture over the terms of the claims that were fitted.
        """
        return terms.under_terms(self.distribution, *self._sample.terms)

    @cached_property
    def payment(self) -> Distribution:
        """The fitted law of a recorded amount less its ``truncated_at``: what the insurer pays."""
        return terms.payment(self.distribution, *self._sample.terms)

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters by name, the fixed ones included."""
        return {name: float(value) for name, value in self._solution.parameters.items()}

    @property
    def stderr(self) -> dict[str, float]:
        """Standard errors from the observed information: 0 if fixed, NaN where none holds."""
        return dict(self._solution.stderr)

    @property
    def status(self) -> str:
        """One of "ok", "boundary", "not identified" and "not converged"."""
        return self._solution.status

    @property
    def notes(self) -> tuple[str, ...]:
        """The reasons to doubt the fit, in words."""
        if self._spike:
            return (*self._solution.notes, f"Do not rank it by AIC: {self._spike}.")
        return self._solution.notes

    @property
    def trace(self) -> tuple[Mapping[str, float], ...]:
        """The trial, statistic and parameters of each step that a random search accepted."""
        return tuple(map(dict, self._solution.trace))

    @property
    def method(self) -> str:
        """One of "mle", "ks" and "chi2"."""
        return self._estimator.method

    @property
    def n(self) -> int:
        """The number of claims, the censored ones included, or the sum of their weights."""
        return round(self._sample.size)

    @property
    def n_parameters(self) -> int:
        """The number of parameters that were estimated."""
        return self._solution.size

    @property
    def truncated_at(self) -> Any:
        """The amount below which claims went unrecorded, if any; an array if it differs."""
        rows = self._sample.rows
        if rows is not None and (rows.counted.lower != self._sample.lower).any():
            return rows.lower
        return self._sample.lower or None

    @property
    def censored_at(self) -> Any:
        """The amount at which claims were capped, if any; an array if it differs."""
        rows, limit = self._sample.rows, self._sample.limit
        if rows is not None and (rows.counted.limit != limit).any():
            return rows.limit
        return limit if limit < math.inf and self._sample.edges is None else None

    @property
    def terms_differ(self) -> bool:
        """Whether the claims have different deductibles or limits."""
        return self._sample.rows is not None

    @property
    def product_limit(self) -> ProductLimit:
        """The claims' own survival function, with which the statistics compare the fitted one."""
        return self._sample.product_limit

    @cached_property
    def loglik(self) -> float:
        """The log-likelihood of all the claims."""
        return self._sample.loglik(self.distribution)

    @property
    def aic(self) -> float:
        """Akaike's information criterion; less is better."""
        return 2 * self.n_parameters - 2 * self.loglik

    @property
    def bic(self) -> float:
        """The Bayesian information criterion; less is better."""
        return math.log(self._sample.size) * self.n_parameters - 2 * self.loglik

    @cached_property
    def ks(self) -> float:
        """The Kolmogorov–Smirnov distance."""
        return statistics.ks(self._sample.empirical, self.distribution)

    @cached_property
    def ad(self) -> float:
        """The Anderson–Darling statistic A²."""
        return statistics.ad(self._sample.empirical, self.distribution)

    @cached_property
    def cvm(self) -> float:
        """The Cramér–von Mises statistic W²."""
        return statistics.cvm(self._sample.empirical, self.distribution)

    @cached_property
    def chi2(self) -> float:
        """Pearson's chi-squared statistic, over the cells that ``bins`` set."""
        edges = statistics.cell_edges(self._sample.empirical, self._estimator.bins)
        return statistics.chi2(self._sample.empirical, self.distribution, edges)

    @cached_property
    def mse(self) -> float:
        """The mean squared difference of the fitted and the empirical CDF at the claims."""
        return statistics.mse(self._sample.empirical, self.distribution)

    def goodness_of_fit(self, *, resamples: int = 0, seed: Any = None) -> GoodnessOfFit:
        """Return the statistics with their p-values.

        Parameters
        ----------
        resamples
            The number of samples to draw from the fitted law and fit again, for p-values that
            allow for the fitting. Use 999 or so.
        seed
            One seed always gives the same p-values.
        """
        found = {name: getattr(self, name) for name in _STATISTICS}
        cells = len(statistics.cell_edges(self._sample.empirical, self._estimator.bins)) + 1
        freedom = cells - 1 - self.n_parameters
        textbook = goodness.textbook_p(found, self._sample, freedom)
        # A claim on an end of the support makes Anderson–Darling infinite, however good the fit.
        at_an_end = (self._sample.values[[0, -1]] == self.distribution.support()).any()
        void = {"ad": math.nan} if self.ad == math.inf and at_an_end else {}
        textbook |= void
        if not validation.whole("resamples", resamples):
            return GoodnessOfFit(found, textbook, dict.fromkeys(found, math.nan), 0)
        farther = [
            {name: getattr(refit, name) >= found[name] for name in found}
            for refit, _ in self._refits(resamples, seed, parametric=True)
        ]
        p = {name: (1 + sum(row[name] for row in farther)) / (1 + len(farther)) for name in found}
        return GoodnessOfFit(found, textbook, p | void, len(farther))

    def bootstrap(
        self, resamples: int = 200, *, seed: Any = None, parametric: bool = False
    ) -> tuple["Fit", ...]:
        """Fit the family again, in the same way, to resampled claims.

        Parameters
        ----------
        resamples
            The number of refits.
        seed
            One seed always gives the same refits.
        parametric
            Draw from the fitted law. By default the draws are from the claims themselves, which
            stays valid when the family is not the true one. Either way a claim keeps its terms.
        """
        return tuple(refit for refit, _ in self._refits(resamples, seed, parametric))

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with one row a parameter."""
        rows = [(name, value, self.stderr[name]) for name, value in self.parameters.items()]
        return data_frame([{"parameter": n, "estimate": x, "stderr": e} for n, x, e in rows])

    @cached_property
    def _spike(self) -> str | None:
        return diagnosis.spike(self._sample, self.distribution, self.status != "ok")

    def _refits(self, resamples: int, seed: Any, parametric: bool) -> Iterator[tuple["Fit", Any]]:
        """Yield each refit, and the seed with which it would be the first."""
        count, rng = validation.whole("resamples", resamples, at_least=1), generator(seed)
        estimator, failures = replace(self._estimator, seed=rng), []
        for _ in range(count):
            before = copy.deepcopy(rng)
            try:
                sample = self._sample.resampled(rng, self.distribution if parametric else None)
                sample.require(1, self.family)
                # The random search depends on where it starts, so it is repeated in full.
                near = self._solution if estimator.search == "default" else None
                solution = estimator.solve(self._family, sample, self._fixed, near)
            except (DataError, FitError) as error:
                if isinstance(error.__cause__, deadline.Expired):
                    raise  # or each resample would take as long
                failures.append(error)
                continue
            yield Fit(self._family, sample, self._fixed, estimator, solution), before
        if failures:
            message = f"{len(failures)} of {count} resamples could not be fitted ({failures[0]})"
            if len(failures) > count / 2:
                raise FitError(message)
            warn(f"{message}, and are left out", FitWarning)

    def _warn_if_doubtful(self) -> None:
        if self.status != "ok" or self._spike:
            warn(f"{self.family}: {' '.join(self.notes)}", FitWarning)

    def _table(self) -> Table:
        caption = f"{self.family} by {METHOD_TITLES[self.method]}, {self.n} claims"
        if self._sample.edges is not None:
            caption += " in bands"
        for word, at in (("truncated", self.truncated_at), ("censored", self.censored_at)):
            if at is not None:
                caption += f", {word} " + ("claim by claim" if np.ndim(at) else f"at {at:g}")
        errors = {name: significant(e, 3) if e else "fixed" for name, e in self.stderr.items()}
        rows = [[name, significant(x), errors[name]] for name, x in self.parameters.items()]
        summary = (
            f"loglik {self.loglik:.2f}, AIC {self.aic:.2f}, BIC {self.bic:.2f}, "
            f"K-S {self.ks:.4f}, A-D {self.ad:.4g}"
        )
        head = ["parameter", "estimate", "stderr"]
        return Table(caption, head, rows, head[:1], [summary, *self.notes])

    def __repr__(self) -> str:
        return f"<Fit {self.distribution!r}, aic={self.aic:.2f}, status={self.status!r}>"
