"""Which dividend barrier is worth the most to the owners, and what is the risk without one?"""

from functools import partial
from typing import Any

import barrier
import numpy as np
from numpy.typing import NDArray

import ruinx as rx
from ruinx import capi

PATHS = 100_000


def dividends(
    model: rx.CramerLundberg, capital: float, level: float, interest: float, **options: Any
) -> NDArray[np.float64]:
    """Return the present value of the dividends of each path, under a barrier at `level`."""
    claims, waits = capi.sampler(model.claims), capi.sampler(rx.Exponential(model.rate))
    task = partial(barrier.dividends, claims, waits, model.premium, capital, level, interest)
    return np.concatenate(capi.run(task, PATHS, **options))


def losses(model: rx.CramerLundberg, horizon: float, **options: Any) -> NDArray[np.float64]:
    """Return the largest loss of each path, when no dividends are paid."""
    task = partial(barrier.losses, capi.process(model), model.premium, horizon)
    return np.concatenate(capi.run(task, PATHS, **options))


if __name__ == "__main__":
    model = rx.CramerLundberg(rx.Lognormal(-0.5, 1), loading=0.3)
    print(
        f"Without dividends, {np.mean(losses(model, 100, seed=1) > 5):.1%} are ruined by t = 100."
    )
    for level in (5, 10, 15, 20, 30):
        values = dividends(model, capital=5, level=level, interest=0.01, seed=1)
        error = 1.96 * values.std() / np.sqrt(PATHS)
        print(f"A barrier at {level:2} pays {values.mean():5.2f} ± {error:.2f}.")
