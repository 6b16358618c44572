"""The solvers in continuous time: beside actuar, and by horizon and accuracy."""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np

import ruinx as rx
from benchmarks.timing import best_time, rscript, show

CAPITALS = np.arange(1.0, 101)
PARETO = rx.CramerLundberg(rx.Pareto(2, 1), loading=0.1)
# The ladder heights are Pareto(1, 1), and their number is geometric.
PANJER = """
suppressPackageStartupMessages(library(actuar))
step <- 0.002
start <- Sys.time()
heights <- discretize(ppareto(x, 1, 1), from = 0, to = 100 + 2 * step, step = step,
                      method = "rounding")
maximum <- suppressWarnings(aggregateDist("recursive", model.freq = "geometric",
    model.sev = heights, prob = 0.1 / 1.1, x.scale = step, maxit = length(heights)))
psi <- 1 - maximum(1:100 + step / 4)
cat(format(c(as.numeric(Sys.time() - start, units = "secs"), psi), digits = 15))
"""


def cold_time(job: Callable[[], object], repeats: int = 5) -> float:
    """Return the seconds of a first call, which finds nothing in the solvers' caches."""
    seconds = []
    for _ in range(repeats):
        for name, module in list(sys.modules.items()):
            if name.startswith(("ruinx.solvers", "ruinx.distributions")):
                for member in vars(module).values():
                    if hasattr(member, "cache_clear"):
                        member.cache_clear()
        seconds.append(best_time(job, 1))
    return min(seconds)


def beside_actuar() -> None:
    truth = rx.ruin_probability(PARETO, CAPITALS, digits=16).value.astype(float)
    solve = partial(rx.ruin_probability, PARETO, CAPITALS, method="numerical", rtol=1e-9)
    ours = cold_time(solve)
    show("Pareto(2, 1), loading 0.1, 100 capitals: milliseconds", 1e3 * ours)
    show("  largest relative error", np.abs(solve().value / truth - 1).max(), at_most=1e-9)

    if not (printed := rscript(PANJER)):
        return
    seconds, *psi = printed
    show("actuar, Panjer's recursion at step 0.002: milliseconds", 1e3 * seconds)
    show("  absolute error at u = 10", abs(psi[9] - truth[9]))
    show("  largest relative error", np.abs(psi / truth - 1).max())
    show("  its time as a multiple of ours", seconds / ours, at_least=100)


def by_horizon_and_accuracy() -> None:
    tolerances = 1e-3, 1e-6, 1e-9
    u = np.linspace(0, 30, 21)
    laws = {
        "Lognormal(-0.5, 1)": rx.Lognormal(-0.5, 1),
        "Pareto(2, 1)": rx.Pareto(2, 1),
        "Empirical([0, 0, 1, 1, 3])": rx.Empirical([0, 0, 1, 1, 3]),
    }
    print("\nMilliseconds for 21 capitals up to 30 mean claims, at a loading of 0.1")
    print(f"{'claims':<30}{'expected claims':>16}", *(f"{f'rtol={r:g}':>12}" for r in tolerances))
    for name, law in laws.items():
        model = rx.CramerLundberg(law, loading=0.1)
        for horizon in (1, 10, 100, 1000, 10_000, 100_000, None):
            solve = partial(rx.ruin_probability, model, u, horizon, method="numerical")
            cells = [1e3 * cold_time(partial(solve, rtol=rtol), 2) for rtol in tolerances]
            label = f"{horizon:,}" if horizon else "for ever"
            print(f"{name:<30}{label:>16}", *(f"{cell:>12.0f}" for cell in cells), flush=True)


def main() -> None:
    beside_actuar()
    by_horizon_and_accuracy()


if __name__ == "__main__":
    main()
