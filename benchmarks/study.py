"""Reading a million rows beside pandas, and ``ruinx analyze`` beside the release.

RUINX_DATA names the folder of the real claims, and RUINX_RELEASE a checkout of commit 7e74fca with
its extensions built in place. Arguments keep only the files of those names, or ``million``.
"""

import compileall
import os
import re
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from subprocess import DEVNULL, Popen

import numpy as np
import pandas as pd

import ruinx as rx
from benchmarks.timing import best_time, show

ROWS = 1_000_000
ROOT = Path(__file__).parent.parent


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


def analyze(tree: Path, *arguments: str | Path, watch: bool = False) -> tuple[float, float]:
    """Run the command of a source tree. Return its seconds and its peak memory in kB.

    With `watch`, that is of all its processes together, looked at 20 times a second.
    """
    command = [sys.executable, "-m", "ruinx", "analyze", *map(str, arguments)]
    environment, start, peak = os.environ | {"PYTHONPATH": str(tree)}, time.perf_counter(), 0
    with Popen(command, cwd=tree, env=environment, stdout=DEVNULL, stderr=DEVNULL) as process:
        while not (ended := os.wait4(process.pid, os.WNOHANG * watch))[0]:
            peak = max(peak, memory(process.pid))
            time.sleep(0.05)
    if ended[1]:
        raise RuntimeError(f"{' '.join(command)} failed in {tree}")
    return time.perf_counter() - start, max(peak, ended[2].ru_maxrss)


def memory(pid: int) -> int:
    """Return the kB of a process and its children on Linux, counting a shared page once."""
    try:
        own = re.search(r"Pss: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text())
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except OSError:
        return 0
    return (int(own[1]) if own else 0) + sum(memory(int(child)) for child in children)


def real_files(folder: Path, data: Path, release: Path | None, only: list[str]) -> None:
    for path in sorted(data.glob("*.csv")):
        if only and path.stem not in only:
            continue
        for extra, repeats, target in ([], 2, 2), (["--report", str(folder / "r.html")], 1, 3):
            trees = [ROOT, release] if release else [ROOT]
            runs = [[analyze(tree, path, *extra)[0] for tree in trees] for _ in range(repeats)]
            seconds, *before = np.min(runs, axis=0)
            show(f"ruinx analyze {' '.join([path.name, *extra[:1]])}: seconds", seconds)
            if release:
                show("  times faster than the release", before[0] / seconds, at_least=target)


def million_claims(folder: Path, release: Path | None) -> None:
    rng, path = np.random.default_rng(1), folder / "million.csv"
    with path.open("w") as file:
        file.write("Year,Paid\n")
        for year in range(2015, 2025):
            file.writelines(f"{year},{x:.2f}\n" for x in rng.lognormal(7, 1, ROWS // 10))
    seconds, peak = analyze(ROOT, path, watch=True)
    show("ruinx analyze, a million claims: seconds", seconds)
    show("  peak memory, MB", peak / 1024)
    if release:
        before = analyze(release, path, watch=True)
        show("  times faster than the release", before[0] / seconds)
        show("  peak memory over the release's", peak / before[1], at_most=1 / 3)


def main(only: list[str] | None = None) -> None:
    data, release = (
        Path(os.environ[name]).resolve() if os.environ.get(name) else None
        for name in ("RUINX_DATA", "RUINX_RELEASE")
    )
    if not (data and release):
        print("set RUINX_DATA for the real claims, and RUINX_RELEASE for the comparison")
    for tree in filter(None, [ROOT, release]):  # as an installation does
        compileall.compile_dir(tree / "ruinx", quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        # This comes first, as a child's peak memory counts that of its parent at the start.
        if not only or "million" in only:
            million_claims(Path(scratch), release)
        if data:
            real_files(Path(scratch), data, release, only or [])
        if not only:
            reading(Path(scratch))


if __name__ == "__main__":
    main(sys.argv[1:])
