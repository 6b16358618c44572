"""Standard and large claims, with Poisson gaps between the large ones [Klongdee2013]_.

No gap of 0 is seen, so the Poisson mean m solves m/(1 − exp(−m)) = the mean of the gaps.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import chdtrc, exprel

from ruinx import validation
from ruinx.errors import ArgumentError, DataError, held_warnings
from ruinx.estimate import data_frame
from ruinx.fitting.interface import compare
from ruinx.fitting.result import Fit
from ruinx.fitting.terms import checked_amounts, own_terms
from ruinx.models import SeparatedClaims
from ruinx.text import Table, Tabular, significant
from ruinx.validation import Floats

_PAPER = "Exponential Gamma Weibull Weibull3 Lognormal LogLogistic Pareto Burr"
_UNLIKELY = 0.001  # the level of the dispersion test, low so that Poisson gaps seldom get a note


@dataclass(frozen=True, eq=False, repr=False)
class SeparatedFit(Tabular):
    """What `fit_separated` returns.

    Attributes
    ----------
    threshold : float
        Claims above it are large.
    standard, large : Fit
        The fits of the two kinds of claim.
    gaps : ndarray
        The periods from each large claim, or from the start, to the next.
    mean_gap, mean_gap_stderr : float
        The mean of the Poisson law of the gaps, and its standard error.

    Examples
    --------
    >>> amounts = [1, 2, 30, 2, 3, 1, 50, 4, 20, 1, 2, 45]
    >>> split = rx.fit_separated(amounts, standard=rx.Exponential, large=rx.Gamma)
    >>> split.gaps, round(split.model(loading=0.1).large_share, 6)
    (array([3, 4, 2, 3]), 0.333333)
    """

    threshold: float
    standard: Fit
    large: Fit
    gaps: NDArray[np.intp]
    mean_gap: float
    mean_gap_stderr: float

    @property
    def notes(self) -> tuple[str, ...]:
        """The reasons to doubt the two fits or the Poisson gaps, in words."""
        found = [f"{name.capitalize()}: {note}" for name, fit in self._parts for note in fit.notes]
        return (*found, *self._gap_notes())

    def _gap_notes(self) -> tuple[str, ...]:
        # Leaving out the zeros, a Poisson variable of mean m and seen mean s has this variance.
        seen, count = float(self.gaps.mean()), len(self.gaps)
        expected = seen * (1 + _poisson_mean(self.gaps, plain=False)[0] - seen)
        ratio = float(self.gaps.var(ddof=1)) / expected
        if not chdtrc(count - 1, (count - 1) * ratio) < _UNLIKELY:
            return ()
        return (
            f"The gaps have {ratio:.2g} times the variance of Poisson gaps: large claims come "
            "less evenly than in the model, which may therefore understate ruin.",
        )

    def model(
        self,
        *,
        loading: float | None = None,
        premium: float | None = None,
        interest: float = 0,
        paper_premium: bool = False,
    ) -> SeparatedClaims:
        """Return the surplus process with these claims and gaps.

        Parameters
        ----------
        loading, premium, interest
            As for `SeparatedClaims`.
        paper_premium
            Apply the loading by `SeparatedClaims.paper_premium`, which charges more.
        """
        parts = (self.standard.distribution, self.large.distribution, self.mean_gap)
        if paper_premium:
            if loading is None or premium is not None:
                raise ArgumentError("paper_premium=True takes loading= and no premium=")
            premium = SeparatedClaims.paper_premium(*parts, loading)
            loading = None
        return SeparatedClaims(*parts, interest, loading=loading, premium=premium)

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with one row a parameter, the mean gap included."""
        rows = [
            (part, fit.family, name, value, fit.stderr[name])
            for part, fit in self._parts
            for name, value in fit.parameters.items()
        ]
        rows.append(("gaps", "Poisson", "mean_gap", self.mean_gap, self.mean_gap_stderr))
        names = ("part", "family", "parameter", "estimate", "stderr")
        return data_frame([dict(zip(names, row, strict=True)) for row in rows])

    @property
    def _parts(self) -> tuple[tuple[str, Fit], ...]:
        return ("standard", self.standard), ("large", self.large)

    def _table(self) -> Table:
        rows = [
            [name, str(fit.n), fit.family, significant(fit.distribution.mean()), f"{fit.ks:.4f}"]
            for name, fit in self._parts
        ]
        notes = [f"Poisson gaps of mean {self.mean_gap:.4g}, stderr {self.mean_gap_stderr:.2g}"]
        notes += self.notes
        head = ["part", "claims", "family", "mean", "K-S"]
        return Table(f"Claims separated at {self.threshold:g}", head, rows, head[:1], notes)


def fit_separated(
    amounts: Any,
    threshold: float | None = None,
    *,
    standard: Any = None,
    large: Any = None,
    paper_gaps: bool = False,
    **options: Any,
) -> SeparatedFit:
    """Split a sequence of claims at a threshold, and fit both parts and the gaps between the large.

    Parameters
    ----------
    amounts
        One claim a period, in the order of time. `Claims` that have dates are put in that order.
    threshold
        Claims above it are large. The default is the mean.
    standard, large
        A family or several. The fit of least AIC is taken, among those of finite mean if there
        are any. The default is the eight families of the paper.
    paper_gaps
        Take the plain mean of the gaps as the Poisson mean, as the paper does. By default the
        estimate allows for gaps of 0 never being seen, so that the model has as many large
        claims as the data.
    **options
        ``method``, ``search``, ``bins`` and ``seed``, as for `fit`.

    Returns
    -------
    SeparatedFit
        The threshold, both fits and the mean gap. Its ``model`` method builds the model.

    See Also
    --------
    SeparatedClaims : the model that these fits are for.

    References
    ----------
    [Klongdee2013]_

    Examples
    --------
    >>> amounts = rx.Lognormal(11, 1).rvs(365, seed=1)
    >>> split = rx.fit_separated(amounts, standard=rx.Weibull, large=rx.Lognormal)
    >>> split.standard.n + split.large.n, type(split.model(loading=0.1)).__name__
    (365, 'SeparatedClaims')
    """
    for name in options.keys() - {"method", "search", "bins", "seed"}:
        raise ArgumentError(f"fit_separated has no option {name!r}")
    if any(own_terms(amounts, name) is not None for name in ("deductibles", "limits")):
        raise DataError("fit_separated cannot allow for deductibles or limits: give the payments")
    claims = checked_amounts(amounts)
    if not len(claims):
        raise DataError("too few claims: there are none to separate")
    if isinstance(dates := getattr(amounts, "dates", None), np.ndarray):
        claims = claims[np.argsort(dates, kind="stable")]
    cut = float(claims.mean() if threshold is None else validation.positive("threshold", threshold))
    is_large = claims > cut
    small = _best(claims[~is_large], standard, f"up to {cut:g}", options)
    big = _best(claims[is_large], large, f"above {cut:g}", options)
    gaps = np.diff(np.flatnonzero(is_large), prepend=-1)
    if (gaps == 1).all() or (gaps[1:].max() == 1 and len(gaps) > 10):
        raise DataError("all large claims come together: give the amounts in the order of time")
    return SeparatedFit(cut, small, big, gaps, *_poisson_mean(gaps, paper_gaps))


def _best(claims: Floats, families: Any, which: str, options: dict[str, Any]) -> Fit:
    try:
        with held_warnings():
            ranking = compare(claims, _PAPER.split() if families is None else families, **options)
    except DataError as error:
        raise DataError(f"among the claims {which}, {error}") from None
    best = next((fit for fit in ranking if fit.distribution.mean() < math.inf), ranking[0])
    best._warn_if_doubtful()
    return best


def _poisson_mean(gaps: NDArray[np.intp], plain: bool) -> tuple[float, float]:
    """Return the most likely Poisson mean and its standard error."""
    seen = float(gaps.mean())
    if plain:
        return seen, math.sqrt(seen / len(gaps))
    mean = brentq(lambda m: 1 / exprel(-m) - seen, 0, seen + 1, xtol=1e-14)
    return mean, mean / math.sqrt(len(gaps) * seen * (1 + mean - seen))
