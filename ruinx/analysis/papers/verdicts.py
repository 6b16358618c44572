"""Whether a printed figure agrees with the computed one, and if not, why."""

import math
from dataclasses import dataclass
from fnmatch import fnmatchcase

from ruinx.analysis.papers.printed import Cell
from ruinx.estimate import Estimate

UNEXPLAINED = "No cause is known."

_NOISE = "The paper simulated this figure, and the difference is within its sampling error."
_STANDARD_ERRORS = 4
# The dissertation's simulated probabilities. The other papers' are biased, not merely noisy.
_PATHS = 500_000

_FROM_ITS_TABLES = (
    "The paper fits its curve to its own tables of ruin, which differ. The computed figure is the "
    "same regression on the solved probabilities; for the true capital, use minimum_capital."
)
_WRONG_MEAN = (
    "The printed premium is below the mean of the fitted law by more than rounding explains."
)
_ROUNDED_R = "The printed figure follows from R rounded to the four decimals that the paper shows."


@dataclass(frozen=True)
class _Reason:
    """A cause of difference, for the cells that match all the patterns."""

    paper: str
    table: str
    text: str
    quantity: str = "*"
    model: str = "*"
    printed: str = "*"

    def covers(self, cell: Cell) -> bool:
        fields = ("paper", "table", "quantity", "model", "printed")
        return all(fnmatchcase(getattr(cell, name), getattr(self, name)) for name in fields)


# The first that covers a cell is its reason.
_REASONS = (
    _Reason(
        "gomez-deniz",
        "Table 3",
        "The printed block fits sigma = 2, not the stated 3, and its rows are out of step: "
        "rows 1 to 5 hold u = 0 to 4, rows 7 to 10 hold u = 5 to 8, and row 6 repeats Table 2.",
        model="UncertainRateAndLoading*",
    ),
    _Reason(
        "gomez-deniz",
        "Table 3",
        "The printed block does not follow the paper's own formula, which is right.",
        model="*ConfluentHypergeometric*",
    ),
    _Reason(
        "gomez-deniz",
        "Table 4",
        "Ramsay's integral and Laplace inversion agree on the computed value; the printed one "
        "may have lost digits in quadrature.",
    ),
    _Reason(
        "paksaranuwat",
        "Table 5.1",
        "This row prints 0.0000 throughout, where the exact probability is 0.0008.",
        model="*rate=1), loading=0.3)",
        printed="0.0000",
    ),
    _Reason(
        "paksaranuwat",
        "Table 5.2",
        "This estimator is unbiased, yet the printed column is far from the paper's own exact "
        "one. A correct simulation agrees with the exact column.",
        quantity="pollaczek_khinchine",
    ),
    _Reason("paksaranuwat", "Table 5.[23]", _ROUNDED_R, quantity="lundberg*"),
    _Reason(
        "paksaranuwat",
        "Table 5.3",
        "The paper simulated this capital by record highs; the computed one is what it estimates.",
        quantity="record_highs_capital",
    ),
    _Reason(
        "paksaranuwat",
        "Table 5.[45]",
        "The paper simulated with at most 100 claims for each record high, which is biased, and "
        "priced on the sample mean 19.628, where the fitted mean is 18.964.",
    ),
    _Reason("ieosanurak", "Table 1", _WRONG_MEAN, model="WangPH(Log*"),
    _Reason("ieosanurak", "Table 1", "The fitted parameters are printed to a few digits only."),
    _Reason(
        "ieosanurak",
        "Table [234]",
        "The table does not follow from the stated model. Claims cut off near 300,000 give "
        "figures close to the one-year table, so a bounded proposal in the paper's "
        "acceptance-rejection sampler is the likely cause.",
    ),
    _Reason(
        "hengcharoensuk",
        "Table [3456]",
        "The fitted GCTE has an infinite mean, so the premium is taken from the sample mean "
        "17,662. The table then understates ruin by far. The cause is not known.",
    ),
    _Reason("ieosanurak", "*", _FROM_ITS_TABLES),
    _Reason("hengcharoensuk", "*", _FROM_ITS_TABLES),
    _Reason(
        "klongdee",
        "Table 5",
        "The parameters are printed to a few digits. The large claims' shape is misprinted, and "
        "is taken as the 0.8803 that these premiums imply.",
        quantity="*premium",
    ),
    _Reason(
        "klongdee",
        "Table 5",
        "The paper regresses on 10,000 simulated paths, and the computed figure on exact "
        "probabilities. Its 2% interest is taken as yearly.",
        model="DiscreteTime*",
    ),
    _Reason(
        "klongdee",
        "Table 5",
        "The printed capitals do not follow from the stated model under either shape of the "
        "large claims; they hardly fall as the premium doubles. The cause is not known.",
    ),
    _Reason("klongdee", "Figure 6", "It is fitted to the capitals of Table 5, which differ."),
)


def reason(cell: Cell, computed: Estimate) -> str | None:
    """Return why the figures differ, or None if they agree to one unit of the last digit."""
    printed, value = float(cell.printed), float(computed)
    if printed == value or abs(printed - value) <= cell.unit * (1 + 1e-9):
        return None
    if cell.quantity in ("pollaczek_khinchine", "record_highs"):
        spread = math.sqrt(value * (1 - value) / _PATHS)
        if abs(printed - value) <= _STANDARD_ERRORS * spread + cell.unit / 2:
            return _NOISE
    return next((known.text for known in _REASONS if known.covers(cell)), UNEXPLAINED)
