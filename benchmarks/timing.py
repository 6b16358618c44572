"""The stopwatch, the call to R and the result line that all benchmarks share."""

import shutil
import subprocess
import time
from collections.abc import Callable


def best_time(
    job: Callable[[], object], repeats: int = 3, clock: Callable[[], float] = time.perf_counter
) -> float:
    """Return the seconds of the fastest run, the one least disturbed by other work."""
    seconds = []
    for _ in range(repeats):
        start = clock()
        job()
        seconds.append(clock() - start)
    return min(seconds)


def rscript(program: str) -> list[float]:
    """Return the numbers that a program in R prints, or none if it cannot run."""
    path = shutil.which("Rscript")
    done = path and subprocess.run([path, "-"], input=program, capture_output=True, text=True)
    if not done or done.returncode:
        print("  Rscript with actuar is missing or failed, so that comparison is skipped")
        return []
    return [float(word) for word in done.stdout.split()]


def show(
    label: str, figure: float, *, at_least: float | None = None, at_most: float | None = None
) -> None:
    """Print a measured figure beside its target, if it has one."""
    verdict = ""
    if at_least is not None:
        verdict = f"at least {at_least:g}: {'met' if figure >= at_least else 'MISSED'}"
    if at_most is not None:
        verdict = f"at most {at_most:g}: {'met' if figure <= at_most else 'MISSED'}"
    print(f"{label:<72}{figure:>10.3g}  {verdict}", flush=True)
