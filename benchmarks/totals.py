"""Quantiles of a total: beside aggregate and actuar, and by mean count.

aggregate needs Python 3.12 or later. AGGREGATE_PYTHON may name an interpreter that has it.
"""

import json
import math
import os
import subprocess
import sys
from functools import partial

import ruinx as rx
from benchmarks.continuous import cold_time
from benchmarks.timing import rscript, show

WIDE, NARROW = rx.Lognormal(0, 2), rx.Lognormal(0, 1)
# The quantiles come from a tilted FFT on 2²² points. Then the same total in aggregate's language.
CASES = [
    (rx.Poisson(0.1), WIDE, 0.999, 105.362814, "0.1 claims sev lognorm 2 poisson"),
    (rx.Poisson(10), WIDE, 0.999, 1779.15848, "10 claims sev lognorm 2 poisson"),
    (rx.Poisson(100), WIDE, 0.999, 5853.06012, "100 claims sev lognorm 2 poisson"),
    (rx.Poisson(1000), WIDE, 0.999, 21149.3957, "1000 claims sev lognorm 2 poisson"),
    (rx.Poisson(100_000), WIDE, 0.999, 822_350, "100000 claims sev lognorm 2 poisson"),
    (
        rx.NegativeBinomial(200, 25),
        NARROW,
        0.999,
        612.958511,
        "200 claims sev lognorm 1 mixed gamma 0.2",
    ),
    (rx.Poisson(100), rx.Pareto(1.5, 1), 0.999, 2352.93184, "100 claims sev lomax 1.5 poisson"),
    (rx.Poisson(10), rx.Pareto(0.8, 1), 0.995, 13561.6243, "10 claims sev lomax 0.8 poisson"),
]
AGGREGATE = """
import json, sys, time
from aggregate import build
rows = []
for text, level in json.load(sys.stdin):
    seconds = []
    try:
        for _ in range(3):
            start = time.perf_counter()
            quantile = float(build("agg Total " + text).q(level))
            seconds.append(time.perf_counter() - start)
        rows.append([min(seconds), quantile])
    except Exception:
        rows.append(None)
print(json.dumps(rows))
"""
PANJER = """
suppressPackageStartupMessages(library(actuar))
step <- 0.25
start <- Sys.time()
claim <- discretize(plnorm(x, 0, 2), from = 0, to = 6000, step = step, method = "unbiased",
                    lev = levlnorm(x, 0, 2))
total <- suppressWarnings(aggregateDist("recursive", model.freq = "poisson", lambda = 100,
    model.sev = claim, x.scale = step, maxit = length(claim) - 2))
var <- VaR(total, 0.999)
cat(format(c(as.numeric(Sys.time() - start, units = "secs"), var), digits = 15))
"""


def quantile(counts: rx.Distribution, claims: rx.Distribution, level: float) -> float:
    return rx.Compound(counts, claims).ppf(level)


def beside_aggregate() -> None:
    python = os.environ.get("AGGREGATE_PYTHON", sys.executable)
    asked = json.dumps([[text, level] for _, _, level, _, text in CASES])
    done = subprocess.run([python, "-c", AGGREGATE], input=asked, capture_output=True, text=True)
    if done.returncode:
        print("aggregate is missing (it needs Python 3.12 or later), so its rows are skipped")
    peers = [None] * len(CASES) if done.returncode else json.loads(done.stdout.splitlines()[-1])
    for (counts, claims, level, truth, _), peer in zip(CASES, peers, strict=True):
        solve = partial(quantile, counts, claims, level)
        ours = cold_time(solve, 3)
        show(f"{counts!r}, {claims!r}: ms", 1e3 * ours)
        show("  relative error", abs(solve() / truth - 1), at_most=1e-6)
        if peer and math.isfinite(peer[1]):
            show("  aggregate on its default grid: relative error", abs(peer[1] / truth - 1))
            show("  its time as a multiple of ours", peer[0] / ours, at_least=1)
        elif not done.returncode:
            print("  aggregate gives no answer on its default grid")


def beside_actuar() -> None:
    if not (printed := rscript(PANJER)):
        return
    (counts, claims, level, truth, _), (seconds, found) = CASES[2], printed
    show("actuar, Panjer's recursion at step 0.25, mean count 100: ms", 1e3 * seconds)
    show("  relative error", abs(found / truth - 1))
    ours = cold_time(partial(quantile, counts, claims, level), 3)
    show("  its time as a multiple of ours", seconds / ours, at_least=1)


def by_mean_count() -> None:
    means = 0.01, 1, 100, 10_000, 1_000_000
    seconds = [cold_time(partial(quantile, rx.Poisson(mean), WIDE, 0.999), 3) for mean in means]
    for mean, taken in zip(means, seconds, strict=True):
        show(f"Lognormal(0, 2), mean count {mean:,}: ms", 1e3 * taken)
    show("  a million claims as a multiple of a hundred", seconds[-1] / seconds[2], at_most=3)


def main() -> None:
    beside_aggregate()
    beside_actuar()
    by_mean_count()


if __name__ == "__main__":
    main()
