"""Finite-time ruin by Seal's formula [Seal1969]_, for Poisson claims that reach few totals.

With S(t) the total claims, and the sum over the times s = (total − u)/c within (0, t],

    ψ(u, t) = P(S(t) > u + ct) + Σ P(S(s) = u + cs) (1 − ψ(0, t − s)).

The ballot theorem [Takacs1967]_ gives 1 − ψ(0, t) = E(1 − S(t)/ct)⁺. No term is negative.
"""

from typing import Any, Self

import numpy as np
from scipy.special import gammainc, gammaln, xlogy

from ruinx.distributions.laplace.lattice import is_atomic, merge_atoms
from ruinx.models import CramerLundberg
from ruinx.precision import EPSILON
from ruinx.solvers.refinement import BlockSolver, Iterate
from ruinx.validation import Floats

MOST_TERMS = 2**21  # totals times the number of claims; caps the time


class Seal(BlockSolver):
    """The law of the total of 0, 1, 2, ... claims above 0, until every total is out of reach.

    `passed` holds for each number of claims the chance of a total beyond those listed.
    """

    def __init__(
        self, model: CramerLundberg, laws: list[tuple[Floats, Floats]], passed: list[float]
    ) -> None:
        self.rate, self.premium = float(model.rate) * model.claims.sf(0.0), model.premium
        self.laws, self.passed = laws, np.array(passed)
        self.counts = np.repeat(np.arange(len(laws)), [len(totals) for totals, _ in laws])
        self.totals, self.masses = np.hstack(laws)
        self.sums = [np.pad(np.cumsum([p, p * x], axis=1), ((0, 0), (1, 0))) for x, p in laws]

    @classmethod
    def if_suited(cls, model: CramerLundberg, capital: float, horizon: float) -> Self | None:
        """Return a solver, unless the claims reach too many totals."""
        if not is_atomic(model.claims):
            return None
        amounts, chances = model.claims.atoms()
        amounts, chances = amounts[amounts > 0], chances[amounts > 0] / model.claims.sf(0.0)
        top, listed = capital + model.premium * horizon, 1
        laws: list[tuple[Floats, Any]] = [(np.zeros(1), np.ones(1))]
        passed, most = [0.0], MOST_TERMS // max(len(amounts), 1)
        while len(laws[-1][0]):
            if listed * len(laws) > MOST_TERMS or len(laws[-1][0]) > most:
                return None
            # The same claims in another order differ only by rounding.
            tie = 4 * EPSILON * len(laws)
            # A few of the totals mostly show whether the next step would be refused.
            few = np.add.outer(laws[-1][0][: 4 * most // len(amounts) + 1], amounts)
            if few.size > most and len(merge_atoms(few := few[few <= top], few, 2 * tie)[0]) > most:
                return None
            totals = np.add.outer(laws[-1][0], amounts).ravel()
            masses = np.outer(laws[-1][1], chances).ravel()
            passed.append(passed[-1] + masses[totals > top].sum())
            laws.append(merge_atoms(totals[totals <= top], masses[totals <= top], tie))
            listed += len(laws[-1][0])
        return cls(model, laws, passed) if listed * len(laws) <= MOST_TERMS else None

    def solve(self, u: Floats, horizons: Floats) -> Iterate:
        value = np.array([[self._ruin(x, horizon) for x in u] for horizon in horizons])
        # Rounding in a total moves the horizon, and ψ grows at most as a power of that.
        condition = len(self.laws) * (1 + u / (self.premium * horizons[:, None]))
        floor = 4 * EPSILON * (256 + len(self.laws) * condition) * value + 1e-300
        return Iterate(value, np.zeros((1, *value.shape)), floor)

    def _ruin(self, u: float, horizon: float) -> float:
        times = (self.totals - u) / self.premium
        late, back = times > horizon, (times > 0) & (times <= horizon)
        counts = np.arange(len(self.laws))
        below = self.passed + np.bincount(self.counts[late], self.masses[late], len(counts))
        ends_below = below @ self._poisson(counts, horizon)
        ends_below += gammainc(len(counts), self.rate * horizon)
        returns = self.masses[back] * self._poisson(self.counts[back], times[back])
        kept = returns > EPSILON * ends_below / max(len(returns), 1)
        return float(ends_below + returns[kept] @ self._survival(horizon - times[back][kept]))

    def _survival(self, times: Floats) -> Floats:
        """Return the chance of no ruin from a capital of 0: E max(1 − total/earned, 0)."""
        earned = np.maximum(self.premium * times, 1e-300)
        chance = np.zeros(len(times))
        for count, ((totals, _), sums) in enumerate(zip(self.laws, self.sums, strict=True)):
            mass, mean = sums[:, np.searchsorted(totals, earned)]
            term = self._poisson(count, times) * (mass - mean / earned)
            chance += term
            if count > 2 * self.rate * times.max(initial=0) and (term <= EPSILON * chance).all():
                break
        return chance

    def _poisson(self, count: Any, time: Floats | float) -> Floats:
        return np.exp(xlogy(count, self.rate * time) - self.rate * time - gammaln(count + 1))
