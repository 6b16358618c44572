"""ψ on a mesh that is refined until polynomials of three orders agree."""

import math

import numpy as np

from ruinx.solvers.continuous.windows import EPSILON, NEGLIGIBLE
from ruinx.solvers.discrete import galerkin, layout, outline
from ruinx.solvers.discrete.galerkin import Step
from ruinx.solvers.discrete.march import march
from ruinx.solvers.discrete.moments import FARTHEST, tails
from ruinx.solvers.discrete.periods import TIE, Periods
from ruinx.validation import Floats

MOST_UNKNOWNS = 2000
_MOST_ROUNDS = 14
_ENTRIES_AT_ONCE = 2**21


class Adaptive:
    """The solution for some horizons, kept from one question to the next.

    A probability below `least` needs only the absolute accuracy of one of that size.
    """

    def __init__(self, periods: Periods, horizons: Floats, rtol: float, least: float) -> None:
        self.periods, self.horizons, self.rtol = periods, horizons, rtol
        self.least = max(least, NEGLIGIBLE / rtol)
        self.order = 8 if rtol >= 1e-5 else 10 if rtol >= 1e-8 else 12
        self.orders = (self.order, self.order - 2, self.order - 3)
        self.trees = [tails(law, periods.premium, 2 * self.order - 1) for law in periods.laws]
        self.rough = any(len(law._breakpoints()) for law in periods.laws)
        self.most = MOST_UNKNOWNS // len(periods.laws) // self.order
        self.served = -1.0

    def __call__(self, u: Floats, wanted: Floats, rtol: float) -> tuple[Floats, Floats]:
        """Return ψ and its error by horizon and capital, refined for the `wanted` among them."""
        if u.max() > self.served:
            self._lay_out(u.max())
        worst = math.inf
        for round_ in range(_MOST_ROUNDS + 1):
            value, blur, floor = self._read(u)
            size = np.maximum(value, self.least)
            excess = np.where(wanted & (blur > floor), (blur + floor) / (rtol * size), 0)
            # The outline is from above, so ψ may turn out too small for the end of the mesh.
            short = wanted & (self.beyond[:, None] > np.maximum(rtol * size / 10, blur))
            if round_ == _MOST_ROUNDS:
                break
            if short.any() and self._extend(size[short].min()):
                continue
            if excess.max() <= 1 or not self._split(u, size, excess, excess.max() > 0.7 * worst):
                break
            worst = excess.max()
        return value, blur + floor

    def _lay_out(self, capital: float) -> None:
        periods, horizons = self.periods, self.horizons
        self.served = capital
        self.highest = min(4 * periods.highest(capital, horizons[-1]), FARTHEST)
        start = min(max(4096 * periods.typical, 64 * capital), self.highest)
        self.outline = outline.Outline(periods, start, self.trees[0].count)
        picked = horizons[np.unique(np.geomspace(1, len(horizons), 8).astype(int)) - 1]
        picked = np.union1d(picked, horizons[-1])
        lowest = math.log(self.least) - 3
        ends = np.array([min(capital, self.outline.capital(lowest, n)) for n in picked])
        logs = [self.outline(end[None], n)[0][0] for end, n in zip(ends, picked, strict=True)]
        top = self._top(max(math.exp(logs[-1]) / 100, self.least))
        # The first period is not projected, so a horizon of 1 asks nothing of the mesh.
        edges = layout.graded(self.outline, ends * (picked > 1), picked, top, self.most * 4 // 5)
        corners, self.all_corners = layout.corners(self.outline, horizons[-1], top, self.rtol / 10)
        self._solve(layout.with_corners(edges, corners[: self.most - len(edges)]))

    def _top(self, size: float) -> float:
        """Return where the mesh may end, for probabilities of this size."""
        level, horizon = math.log(size * self.rtol / 1000), self.horizons[-1]
        if self.outline.end <= min(self.outline.capital(level, horizon), self.highest / 2):
            count = self.trees[0].count
            self.outline = outline.covering(self.periods, level, horizon, self.highest, count)
        return max(self.outline.capital(level, horizon), self.periods.premium)

    def _extend(self, size: float) -> bool:
        top, edges = self._top(size), list(self.edges)
        while edges[-1] < top and len(edges) < self.most + 8:
            edges.append(min(edges[-1] + 3 * (edges[-1] - edges[-2]), top))
        if longer := len(edges) > len(self.edges):
            self._solve(np.array(edges))
        return longer

    def _solve(self, edges: Floats) -> None:
        periods, counts = self.periods, self.horizons - 1
        self.edges = edges
        steps = [Step.build(tree, edges, periods.interest, self.order) for tree in self.trees]
        self.states = []
        for order in self.orders:
            rough = order < self.order
            own = [step.check(order, periods.interest) for step in steps] if rough else steps
            states = march(periods, own, counts, rough)
            self.states.append(states.reshape(*states.shape[:2], -1, order))
        top = np.minimum(edges[-1:], self.outline.end)
        self.beyond = np.array(
            [
                10 * math.exp(self.outline(top, n)[0][0])
                if periods.highest(self.served, n) > edges[-1] / 2
                else 0.0
                for n in self.horizons
            ]
        )

    def _read(self, u: Floats) -> tuple[Floats, Floats, Floats]:
        """Return ψ, the error that a finer mesh lowers, and the error that it does not."""
        periods = self.periods
        z = u * (1 + periods.interest)
        if self.rough:
            z = z + TIE * (z + periods.premium)
        values = np.zeros((len(self.orders), len(self.horizons), len(u)))
        for some in np.array_split(
            np.arange(len(u)), 1 + len(u) * len(self.edges) * 2 * self.order // _ENTRIES_AT_ONCE
        ):
            for age, (tree, share) in enumerate(zip(self.trees, periods.first_shares, strict=True)):
                at_once, rows = galerkin.first_period(tree, self.edges, z[some], self.order)
                for total, states in zip(values, self.states, strict=True):
                    later = np.tensordot(
                        states[:, age], rows[..., : states.shape[-1]], ((1, 2),) * 2
                    )
                    total[:, some] += share * (at_once + later)
        value, (near, far) = values[0], np.abs(values[1:] - values[0])
        blur = 4 * np.maximum(near, far) if self.rough else np.maximum(2 * near, far / 2)
        size = np.abs(value)
        floor = EPSILON * size * (256 - 16 * np.log(np.clip(size, 1e-300, 1)))
        return value, blur, floor + self.beyond[:, None]

    def _split(self, u: Floats, size: Floats, excess: Floats, stalled: bool) -> bool:
        """Halve the panels in which the polynomials converge worst, if the cap allows."""
        edges, scores = self.edges, np.zeros(len(self.edges) - 1)
        rows = np.flatnonzero(excess.max(1) > 1)
        for row in rows[:: 1 + len(rows) // 16]:
            missed = excess[row] > 1
            state = np.abs(self.states[0][row]).max(0)
            smallest = size[row, missed].min()
            relative = state[:, -3:].sum(1) / np.maximum(state[:, 0], smallest)
            # Away from the capitals, errors of either sign average out.
            weights = np.full(len(scores), 0.1)
            weights[np.searchsorted(edges[1:-1], u[missed], "right")] = 1
            own = relative * weights
            if stalled:
                # The fault may lie in earlier periods, which the last one does not show.
                own += own.max() * np.minimum(state[:, 0] / smallest, 1) / 4
            scores = np.maximum(scores, own / max(own.max(), 1e-300) * excess[row].max() ** 0.25)
        ranked = np.argsort(-scores)[: max(self.most - len(scores), 0)]
        chosen = ranked[scores[ranked] > scores.max() / min(10 * excess.max(), 100)]
        if len(chosen):
            left, right = edges[chosen], edges[chosen + 1]
            wide = (right > 4 * left) & (left > 0)
            middles = np.where(wide, np.sqrt(left) * np.sqrt(right), (left + right) / 2)
            self._solve(np.union1d(edges, middles))
        return bool(len(chosen))
