"""Write the synthetic motor claims that ruinx bundles. No real insurer or person is behind them.

Claims arrive as a Poisson process over four years, and their amounts are lognormal, so an analysis
of the file can be held against the truth. Run as ``python examples/make_synthetic_claims.py``.
"""

import sys
from pathlib import Path

import numpy as np

TARGET = Path(__file__).parent.parent / "ruinx" / "data" / "synthetic_motor_claims.csv"
FIRST_DAY, DAYS = np.datetime64("2021-01-01"), 1461
CLAIMS_PER_YEAR = 325
MU, SIGMA = 7.4, 1.05


def claims_text() -> str:
    """Return the content of the file."""
    rng = np.random.default_rng(2021)
    count = rng.poisson(CLAIMS_PER_YEAR * DAYS / 365.25)
    dates = FIRST_DAY + np.sort(rng.integers(DAYS, size=count)).astype("timedelta64[D]")
    amounts = rng.lognormal(MU, SIGMA, count)
    rows = [
        f"SYNTHETIC-{number:04},{date},{amount:.2f}\n"
        for number, (date, amount) in enumerate(zip(dates, amounts, strict=True), 1)
    ]
    return "".join(["Reference,Date,Amount\n", *rows])


if __name__ == "__main__":
    Path(sys.argv[1] if sys.argv[1:] else TARGET).write_text(claims_text(), newline="\n")
