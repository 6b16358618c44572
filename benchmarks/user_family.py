"""A family from `symbolic.family`, beside the built-in one that has the same formula."""

import itertools
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import ruinx as rx
from benchmarks.timing import best_time, show

CLAIMS = rx.Burr(2, 1.5, 1000).rvs(20_000, seed=1)
FORMS = {
    "CDF": {"cdf": "1 - (1 + (x/s)^b)^-a"},
    "density": {"pdf": "a*b*(x/s)^b/x*(1 + (x/s)^b)^(-a - 1)"},
}
_scales = itertools.count(1000)


def member(family: Any) -> rx.Distribution:
    """Return a law that has not been seen before, so that its tables are part of the time."""
    return family(2, 1.5, next(_scales))


JOBS: dict[str, Callable[[Any], object]] = {
    "fit of 20,000 claims": lambda family: rx.fit(CLAIMS, family),
    "truncated fit": lambda family: rx.fit(CLAIMS[CLAIMS > 200], family, truncated_at=200),
    "ruin within 1,000 claims": lambda family: rx.ruin_probability(
        rx.CramerLundberg(member(family), loading=0.2), 20_000, horizon=1000
    ),
    "simulation of 73 million claims": lambda family: rx.simulate(
        rx.DiscreteTime(member(family), loading=0.2), horizon=365, paths=200_000, seed=1, workers=1
    ),
}


def main() -> None:
    timed = partial(best_time, clock=time.process_time)
    built_in = {label: timed(partial(job, rx.Burr)) for label, job in JOBS.items()}
    for form, formula in FORMS.items():
        family = rx.symbolic.family("MyBurr", **formula, positive="a b s")
        for label, job in JOBS.items():
            ratio = timed(partial(job, family)) / built_in[label]
            show(f"Burr from its {form}, {label}: times the built-in", ratio)


if __name__ == "__main__":
    main()
