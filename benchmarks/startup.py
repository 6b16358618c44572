"""The time to import ruinx, beside that for the parts of SciPy that it cannot do without."""

import compileall
import subprocess
import sys
from pathlib import Path

from benchmarks.timing import show

PEER = "import scipy.special, scipy.optimize"
JOBS = {
    "import ruinx": "import ruinx",
    "  with the distributions, solvers and simulation that it loads on first use": (
        "from ruinx import CramerLundberg, Lognormal, ruin_probability, simulate"
    ),
}


def seconds(statement: str) -> float:
    program = f"from time import perf_counter as now; t = now(); {statement}; print(now() - t)"
    return min(float(subprocess.check_output([sys.executable, "-c", program])) for _ in range(7))


def main() -> None:
    # As an installation does, and as SciPy's has.
    compileall.compile_dir(Path(__file__).parent.parent / "ruinx", quiet=1)
    peer = seconds(PEER)
    show(f"{PEER}: seconds", peer)
    for label, statement in JOBS.items():
        show(label, seconds(statement) / peer, at_most=1.5)


if __name__ == "__main__":
    main()
