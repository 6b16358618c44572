"""Computing what each printed figure should be, from the paper's own fitted parameters."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ruinx.analysis.papers.printed import Cell, cells
from ruinx.estimate import Estimate
from ruinx.io.expressions import parse
from ruinx.models import SeparatedClaims
from ruinx.models.adjustment import adjustment_coefficient
from ruinx.questions import minimum_capital, ruin_probability, ruin_severity
from ruinx.solvers.regression import ExponentialCurve
from ruinx.validation import Floats

# The capitals that each paper of the daily model regresses on. They include those of its tables.
_GRIDS = {
    "ieosanurak": np.arange(0.0, 1_000_001, 50_000),
    "hengcharoensuk": np.arange(100_000.0, 800_001, 50_000),
    "klongdee": np.arange(0.0, 1_320_001, 20_000),
}
_DAILY_RTOL = 1e-5  # the tables print four decimals
_FIGURE = "Figure 6"


def recompute(paper: str) -> list[tuple[Cell, Estimate]]:
    """Return each printed figure of a paper with the computed one."""
    printed = cells(paper)
    by_model = defaultdict(list)
    for cell in printed:
        if cell.table != _FIGURE:
            by_model[cell.model].append(cell)
    computed: dict[Cell, Estimate] = {}
    for text, own in by_model.items():
        computed.update(_Subject(paper, parse(text), own).results())
    computed.update(_premium_curves([c for c in printed if c.table == _FIGURE], computed))
    return [(cell, computed[cell]) for cell in printed]


@dataclass
class _Subject:
    """One model or distribution, with all the cells that are about it."""

    paper: str
    model: Any
    cells: list[Cell]

    def results(self) -> Iterator[tuple[Cell, Estimate]]:
        together = defaultdict(list)
        for cell in self.cells:
            if cell.at is not None and cell.horizon is None and "premium" not in cell.quantity:
                together[cell.quantity].append(cell)
            else:
                yield cell, self._single(cell)
        for quantity, column in together.items():
            yield from zip(column, self._column(quantity, column), strict=True)

    def _column(self, quantity: str, column: list[Cell]) -> Estimate:
        """Answer for ever. What a paper simulated is set beside the value that it estimates."""
        at = [cell.at for cell in column]
        if quantity == "severity":
            return ruin_severity(self.model, at, [cell.y for cell in column])
        question = minimum_capital if quantity.endswith("capital") else ruin_probability
        method = quantity.removesuffix("_capital")
        approximate = method in ("lundberg", "de_vylder", "bowers")
        return question(self.model, at, method=method if approximate else "auto")

    def _single(self, cell: Cell) -> Estimate:
        model: Any = self.model
        match cell.quantity:
            case "adjustment":
                return adjustment_coefficient(model)
            case "net_premium":
                return Estimate.exact(model.mean(), "mean")
            case "premium":
                return Estimate.exact(model.premium, "mean")
            case "separated_premium":
                parts = model.standard, model.large, model.mean_gap, cell.at or 0
                return Estimate.exact(SeparatedClaims.paper_premium(*parts), "mean")
        psi, grid = self._daily[cell.horizon], _GRIDS[self.paper]
        if cell.quantity == "psi":
            return psi[int(np.flatnonzero(grid == cell.at)[0])]
        curve = ExponentialCurve.fit(grid, psi.value)
        value = getattr(curve, cell.quantity) if cell.at is None else curve.inverse(cell.at)
        return Estimate.approximation(value, "regression")

    @cached_property
    def _daily(self) -> dict[float | None, Estimate]:
        """Ruin on the paper's grid of capitals, for each of its horizons, from one solve."""
        horizons = sorted({cell.horizon for cell in self.cells if cell.horizon})
        column: Floats = np.array(horizons)[:, None]
        psi = ruin_probability(self.model, _GRIDS[self.paper], column, rtol=_DAILY_RTOL)
        return dict(zip(horizons, psi, strict=True))


def _premium_curves(
    figure: list[Cell], computed: dict[Cell, Estimate]
) -> Iterator[tuple[Cell, Estimate]]:
    """Fit capital on premium for each of Klongdee's two models, and cross the curves."""
    curves = {}
    for kind in {cell.model for cell in figure if cell.quantity != "crossing"}:
        points = [
            (getattr(parse(cell.model), "premium", math.nan), float(capital))
            for cell, capital in computed.items()
            if cell.quantity == "regression_capital" and cell.model.startswith(kind)
        ]
        curves[kind] = ExponentialCurve.fit(*zip(*points, strict=True))
    for cell in figure:
        if cell.quantity == "crossing":
            value = ExponentialCurve.crossing(*curves.values())[0]
        else:
            value = getattr(curves[cell.model], cell.quantity.removeprefix("curve_"))
        yield cell, Estimate.approximation(value, "regression")
