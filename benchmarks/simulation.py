"""The compiled simulation beside the fastest of NumPy, Numba and SciPy's polynomial inversion.

ruinx is timed from the model to the largest losses, with its tables built anew each time. The peers
are given their compilation and their set-up for nothing. Times are processor times on one thread,
but for the gain of two threads. Needs Numba.
"""

import os
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

import ruinx as rx
from benchmarks import _simulation_peers as peers
from benchmarks.timing import best_time, show
from ruinx.sampling import sampler_for
from ruinx.sampling.seeds import streams_for
from ruinx.sampling.table import build_table
from ruinx.validation import Floats

HORIZON = 365
PATHS, PEER_PATHS = 1_000_000, 16_384
ROUNDS, FINAL_ROUNDS = 5, 15

# The fitted models of the papers.
LOGNORMAL = peers.lognormal(11.0579, 0.9506)
WANG_PH = peers.wang_ph_lognormal(7.8413, 0.685, 0.0289, 0.2451)
GCTE = peers.gcte(2.913, 1956.7662, 0.5957)
AGEW = peers.agew(0.6242355, 33.4948214, 0.2966394, 5.5116698)
STANDARD, LARGE = peers.weibull(1.7548, 55178.61), peers.weibull(0.8803, 101131.8, 105163.86)

DAILY = rx.DiscreteTime(LOGNORMAL.law, loading=0.2)
SEPARATED = rx.SeparatedClaims(STANDARD.law, LARGE.law, 3.4187, loading=0.2)
JOBS = [
    ("DiscreteTime, lognormal", 15, DAILY, [LOGNORMAL]),
    ("DiscreteTime, Wang-PH lognormal", 15, rx.DiscreteTime(WANG_PH.law, loading=0.2), [WANG_PH]),
    ("DiscreteTime, GCTE", 15, rx.DiscreteTime(GCTE.law, premium=21_194), [GCTE]),
    ("DiscreteTime, AGEW", 15, rx.DiscreteTime(AGEW.law, loading=0.2), [AGEW]),
    ("With interest", 10, rx.DiscreteTime(LOGNORMAL.law, 5.4e-5, loading=0.2), [LOGNORMAL]),
    ("SeparatedClaims", 10, SEPARATED, [STANDARD, LARGE]),
    ("CramerLundberg", 10, rx.CramerLundberg(LOGNORMAL.law, loading=0.2), [LOGNORMAL]),
]
FAMILIES = [
    *(claims.law for claims in (LOGNORMAL, WANG_PH, GCTE, AGEW, STANDARD)),
    rx.Exponential(1),
    rx.Gamma(0.7, 2),
    rx.LogLogistic(2.5, 3),
    rx.InverseWeibull(3.2, 40),
    rx.InverseGaussian(2, 3),
    rx.Pareto(2.5, 1),
    rx.Burr(2, 1.5, 10),
    rx.Lindley(1.5),
    rx.GeneralizedPareto(0.4, 2),
    rx.CTE(2, 0.6),
    rx.ExponentiatedWeibull(22.6383, 0.3014, 6.2811),
    rx.GEW(2.5, 3, 0.7, 0.1),
]
PRIORS = [rx.Uniform(), rx.Arcsine(), rx.Power(2.5), rx.Beta(2.5, 9)]

processor_time = partial(best_time, clock=time.process_time)


def ours(model: Any, paths: int = PATHS, workers: int = 1) -> Any:
    sampler_for.cache_clear()
    return rx.simulate(model, HORIZON, paths, seed=1, workers=workers).max_loss


def in_turns(jobs: list[Callable[[], Any]], rounds: int, timer: Any = processor_time) -> Floats:
    """Return each job's best time. Taking turns spreads a slow spell of the host over them all."""
    return np.min([[timer(job, 1) for job in jobs] for _ in range(rounds)], axis=0)


def race(label: str, target: float, jobs: dict[str, tuple[Callable[[], Any], int]]) -> float:
    """Time jobs of so many claims in turns, once they agree, and return our nanoseconds a claim."""
    results = {name: job() for name, (job, _) in jobs.items()}
    marks = np.quantile(results["ruinx"], [0.6, 0.9])
    for name, result in results.items():
        shares = np.mean(result[:, None] <= marks, axis=0)
        if np.abs(shares - [0.6, 0.9]).max() > 3 / len(result) ** 0.5:
            raise AssertionError(f"{name} does not do the same job for {label}")
    seconds = dict(zip(jobs, in_turns([job for job, _ in jobs.values()], 3), strict=True))
    peer = min(jobs.keys() - {"ruinx"}, key=lambda name: seconds[name] / jobs[name][1])
    # On a busy host a short job finds a quiet moment more often, so the final is over equal spans.
    repeats = max(round(seconds["ruinx"] / seconds[peer]), 1)
    final = [jobs["ruinx"][0], lambda: [jobs[peer][0]() for _ in range(repeats)]]
    seconds["ruinx"], seconds[peer] = in_turns(final, FINAL_ROUNDS) / [1, repeats]
    times = {name: 1e9 * seconds[name] / claims for name, (_, claims) in jobs.items()}
    own = times.pop("ruinx")
    show(f"{label}: ns a claim", own)
    listed = ", ".join(f"{name} {ns:.1f}" for name, ns in times.items())
    show(f"  times faster than the best of {listed} ns", min(times.values()) / own, at_least=target)
    return own


def race_paths(label: str, target: float, model: Any, kinds: list[peers.Claims]) -> float:
    in_arrays = partial(peers.array_losses, model, HORIZON, PEER_PATHS)
    others = {
        "NumPy": partial(in_arrays, *(kind.arrays for kind in kinds)),
        "Numba": peers.numba_losses(model, HORIZON, PEER_PATHS, *kinds),
        "SciPy": partial(in_arrays, *(kind.by_polynomials() for kind in kinds)),
    }
    jobs = {name: (job, HORIZON * PEER_PATHS) for name, job in others.items()}
    return race(label, target, {"ruinx": (partial(ours, model), HORIZON * PATHS), **jobs})


def race_draws() -> None:
    size = 10_000_000

    def rvs() -> Any:
        sampler_for.cache_clear()
        return LOGNORMAL.law.rvs(size, seed=1)

    jobs = {
        "ruinx": rvs,
        "NumPy": partial(LOGNORMAL.arrays, peers.generator(), size),
        "Numba": peers.numba_sample(LOGNORMAL, size),
        "SciPy": partial(LOGNORMAL.by_polynomials(), peers.generator(), size),
    }
    race("rvs of 10 million, lognormal", 5, {name: (job, size) for name, job in jobs.items()})


def claim_time(model: Any) -> float:
    """Return the nanoseconds a claim of a shorter run, with the tables at hand."""
    job = partial(rx.simulate, model, HORIZON, 100_000, seed=1, workers=1)
    return 1e9 * processor_time(job, ROUNDS) / (HORIZON * 100_000)


def word_time() -> float:
    """Return the nanoseconds of one random word, written to memory that stays in cache."""
    streams, out = streams_for(1), np.empty((8192, 4), np.uint64)
    return (
        1e9 * processor_time(lambda: [streams.raw(0, out) for _ in range(1000)]) / 1000 / out.size
    )


def peak_memory(paths: int) -> int:
    tracemalloc.start()
    rx.simulate(DAILY, 10, paths, seed=1, workers=1, capitals=np.linspace(0, 1e6, 100))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def set_up(label: str, laws: list[rx.Distribution]) -> None:
    times = 1e3 * in_turns([partial(build_table, law) for law in laws], 2 * FINAL_ROUNDS)
    slowest = type(laws[times.argmax()]).__name__
    show(f"Set-up of {label}, the slowest being {slowest}: ms", times.max(), at_most=20)


def main() -> None:
    print(
        "The vector kernels are in use." if streams_for(1).vector else "No AVX2: all is portable."
    )
    daily, *_ = [race_paths(*job) for job in JOBS]
    race_draws()
    show("A lognormal claim, in words of the bare generator", daily / word_time())

    one, two = in_turns(
        [partial(ours, DAILY, 2 * PATHS, n) for n in (1, 2)], FINAL_ROUNDS, best_time
    )
    show("Two threads: times faster than one", one / two, at_least=1.7)
    with patch.dict(os.environ, RUINX_PORTABLE="1"):
        show("The portable path, lognormal: ns a claim", claim_time(DAILY))

    amounts = rx.Empirical(LOGNORMAL.law.rvs(2000, seed=1))
    for name, claims in {
        "Limited lognormal": rx.Limited(LOGNORMAL.law, 200_000),
        "Empirical, of 2,000 amounts": amounts,
        "Wang-PH of those amounts": rx.WangPH(amounts, 0.1, 0.5),
        "Those amounts mixed with a lognormal": rx.Mixture([amounts, LOGNORMAL.law], [0.5, 0.5]),
        "40 narrow lognormals": rx.Mixture(
            [rx.Lognormal(k / 4, 0.01) for k in range(40)], [0.025] * 40
        ),
    }.items():
        show(f"{name}: ns a claim", claim_time(rx.DiscreteTime(claims, loading=0.2)))

    set_up(f"{len(FAMILIES)} claim families", FAMILIES)
    set_up(f"{len(PRIORS) + 1} priors", [*PRIORS, rx.ConfluentHypergeometric(2.5, 9, 4)])
    growth = peak_memory(30 * PATHS) / peak_memory(3 * PATHS)
    show("Peak memory on a grid of capitals, for ten times the paths", growth, at_most=1.5)


if __name__ == "__main__":
    main()
