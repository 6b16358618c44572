"""Reading a million rows beside pandas, and the default study of the French claims."""

import os
import sys
import tempfile
from functools import partial
from pathlib import Path
from subprocess import run

import numpy as np
import pandas as pd

import ruinx as rx
from benchmarks.timing import best_time, show

ROWS = 1_000_000


def reading(folder: Path) -> None:
    rng = np.random.default_rng(1)
    amounts = (rng.lognormal(7, 1, ROWS) + 1).round(2)
    days = pd.Series(np.datetime64("2015-01-01") + rng.integers(3650, size=ROWS).astype("m8[D]"))
    swapped = str.maketrans(",.", ".,")
    files = {
        "plain CSV": (days, amounts, {}, {}),
        "semicolons, 1.234,50 and 31.01.2024": (
            days.dt.strftime("%d.%m.%Y"),
            [f"{amount:,.2f}".translate(swapped) for amount in amounts],
            {"sep": ";"},
            {"decimal": ",", "thousands": ".", "date_format": "%d.%m.%Y", "dtype": {"Date": str}},
        ),
    }
    for name, (dates, cells, dialect, hints) in files.items():
        path = folder / "claims.csv"
        pd.DataFrame({"Date": dates, "Paid": cells}).to_csv(path, index_label="ID", **dialect)
        assert np.array_equal(rx.read_claims(path).amounts, amounts)
        ours = best_time(partial(rx.read_claims, path), 2)
        peer = best_time(partial(pd.read_csv, path, parse_dates=["Date"], **dialect, **hints), 2)
        show(f"a million rows, {name}: seconds", ours, at_most=5)
        show("  as a multiple of pandas, which is told the format", ours / peer)


def french_study(folder: Path) -> None:
    if not (data := os.environ.get("RUINX_DATA")):
        print("set RUINX_DATA to the folder of the real claims to time the study")
        return
    command = [sys.executable, "-m", "ruinx", "analyze", Path(data, "french_motor.csv")]
    for name, extra, target in (("", [], 15), (" --report", ["--report", folder / "r.html"], None)):
        seconds = best_time(partial(run, command + extra, check=True, capture_output=True), 1)
        show(f"ruinx analyze french_motor.csv{name}: seconds", seconds, at_most=target)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        reading(Path(scratch))
        french_study(Path(scratch))


if __name__ == "__main__":
    main()
