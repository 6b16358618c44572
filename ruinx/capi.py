"""The compiled samplers and loops, for your own code in Cython, Numba, ctypes or NumPy.

For Cython, compile with `ruinx.get_include` on both include paths, and ``cimport`` from
``ruinx.capi``. For Numba and ctypes, ``capi.ctypes`` has ``open_stream``, ``draw``, ``uniform`` and
``stopped``, which take addresses. The manual's page on simulation has examples of both.
"""

from collections.abc import Callable
from concurrent.futures import Executor
from ctypes import CFUNCTYPE, c_double, c_int, c_ssize_t, c_uint64, c_void_p
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, TypeVar

import numpy as np

from ruinx import validation
from ruinx._ext.foreign import FUNCTIONS, Stream
from ruinx._ext.generator import BLOCK_SIZE, Streams
from ruinx._ext.samplers import Sampler
from ruinx._ext.surplus import Process
from ruinx.distributions.base import Distribution, require_distribution
from ruinx.errors import ArgumentError, MethodError
from ruinx.models.base import PremiumModel, require_model
from ruinx.sampling.seeds import Seed, streams_for
from ruinx.simulation.jobs import Job, Losses, PathJob
from ruinx.simulation.outcomes import EveryLoss
from ruinx.simulation.registry import Plan, build
from ruinx.simulation.result import Simulation
from ruinx.simulation.samplers import choose
from ruinx.simulation.workers import WorkerPool

__all__ = ["BLOCK", "address", "ctypes", "process", "result", "run", "sampler", "stream", "streams"]

#: The number of paths in a block. Each share of `run` starts at a multiple of it.
BLOCK = BLOCK_SIZE
ctypes = SimpleNamespace(
    open_stream=CFUNCTYPE(None, c_void_p, c_void_p, c_uint64)(FUNCTIONS["open_stream"]),
    draw=CFUNCTYPE(None, c_void_p, c_void_p, c_void_p, c_ssize_t)(FUNCTIONS["draw"]),
    uniform=CFUNCTYPE(c_double, c_void_p)(FUNCTIONS["uniform"]),
    stopped=CFUNCTYPE(c_int, c_void_p)(FUNCTIONS["stopped"]),
)
ctypes.__doc__ = """``open_stream``, ``draw``, ``uniform`` and ``stopped``, for Numba and ctypes.

They are as in capi.pxd, with an `address` for each object. A call releases the GIL, and checks
nothing.

Examples
--------
>>> stream = rx.capi.stream(rx.capi.streams(1))
>>> 0 < rx.capi.ctypes.uniform(rx.capi.address(stream)) < 1
True
"""

_T = TypeVar("_T")


def sampler(
    distribution: Distribution, method: str = "inversion", proposal: Distribution | None = None
) -> Sampler:
    """Return the ``Sampler`` of any distribution, for ``draw``.

    Parameters
    ----------
    distribution, method, proposal
        As for `ruinx.sample`.

    Examples
    --------
    >>> rx.capi.sampler(rx.Limited(rx.Lognormal(0, 1), 50))
    <ruinx._ext.tables.InversionTable object at ...>
    """
    return choose(require_distribution("distribution", distribution), method, proposal).sampler


def process(model: PremiumModel) -> Process:
    """Return the ``Process`` of a model with a fixed premium, for ``max_loss``.

    The premium is an argument of ``max_loss``: the model's own is ``model.premium``.

    Examples
    --------
    >>> rx.capi.process(rx.DiscreteTime(rx.Exponential(1), loading=0.1))
    <ruinx._ext.surplus.DiscreteTimeProcess object at ...>
    """
    if not hasattr(require_model(model), "premium"):
        raise ArgumentError(f"model must have a fixed premium, and {type(model).__name__} has none")
    if not isinstance(job := build("finite", Plan([model], np.ones(1))), PathJob):
        raise MethodError(f"{type(model).__name__} is not simulated by one compiled process")
    return job.process


def streams(seed: Seed = None) -> Streams:
    """Return the ``Streams`` of a seed, for ``open_stream``. `run` makes its own.

    Examples
    --------
    >>> rx.capi.streams(np.random.SeedSequence(1))
    <ruinx._ext.generator.Streams object at ...>
    """
    return streams_for(seed)


def stream(streams: Streams, number: int = 0) -> Stream:
    """Open the stream of a given number. As the ``seed`` of `rvs`, it goes on from call to call.

    Examples
    --------
    >>> def task(streams, start, stop):
    ...     own = (rx.capi.stream(streams, path) for path in range(start, stop))
    ...     return [rx.Exponential(1).rvs(10, seed=each).sum() for each in own]
    >>> round(float(np.mean(np.concatenate(rx.capi.run(task, 2000, seed=1)))))
    10
    """
    if not isinstance(streams, Streams):
        raise ArgumentError(
            "streams must be those that capi.run gives a task, or capi.streams(seed)"
        )
    return Stream(streams, validation.whole("number", number, at_most=2**63))


def address(thing: Sampler | Streams | Stream) -> int:
    """Return what the functions of ``capi.ctypes`` take for an object. Keep the object meanwhile.

    Examples
    --------
    >>> stream = rx.capi.stream(rx.capi.streams(1))
    >>> 0 < rx.capi.ctypes.uniform(rx.capi.address(stream)) < 1
    True
    """
    if not isinstance(thing, Sampler | Streams | Stream):
        raise ArgumentError(
            f"only a sampler, streams or a stream has an address, not {type(thing).__name__}"
        )
    return thing.address if isinstance(thing, Stream) else id(thing)


def run(
    task: Callable[[Streams, int, int], _T],
    paths: int,
    *,
    seed: Seed = None,
    workers: int | None = None,
    executor: Executor | None = None,
    claims_per_path: float = 1000,
) -> list[_T]:
    """Share paths among workers, and return the results of the shares in their order.

    Parameters
    ----------
    task
        ``task(streams, start, stop)`` simulates the paths from `start`, which is a multiple of
        ``BLOCK``, up to `stop`. If it numbers its streams by the path or by the block, no path
        depends on the workers. After Ctrl-C, ``stopped`` tells it to return.
    paths, seed, workers, executor
        As for `ruinx.simulate`.
    claims_per_path
        Roughly the work in one path, from which the size of a share is chosen.

    Returns
    -------
    list
        What the task returned for each share.

    See Also
    --------
    result : probabilities and capitals from the paths' losses.

    Examples
    --------
    >>> rx.capi.run(lambda streams, start, stop: (start, stop), 10_000, workers=2)
    [(0, 4160), (4160, 8320), (8320, 10000)]
    """
    if not callable(task):
        raise ArgumentError("task must be a function of the streams, a start and a stop")
    count = validation.whole("paths", paths, at_least=1)
    cost = float(validation.number("claims_per_path", claims_per_path, at_least=1))
    return [
        result for _, result in WorkerPool.of(workers, executor).run(task, seed, range(count), cost)
    ]


def result(losses: Any, horizon: Any = None, *, level: float = 0.95) -> Simulation:
    """Return a `Simulation` of your own paths, for its probabilities, capitals and intervals.

    Parameters
    ----------
    losses
        The largest loss of each independent path, or the list of such arrays that `run` returns.
        A path ruins a capital that its loss exceeds. A loss below 0 counts as 0.
    horizon
        What to report as the horizon. With several, in rising order, `losses` has a row for each.
    level
        The confidence level of the intervals.

    Returns
    -------
    Simulation
        It has no model, so it cannot give sample paths or ruin events.

    See Also
    --------
    run : the paths, shared among workers.

    Examples
    --------
    >>> own = rx.capi.result(np.arange(1, 1001))
    >>> own.ruin_probability(990).value, own.minimum_capital(0.05).value
    (0.01, 950.0)
    """
    shares = losses if isinstance(losses, list | tuple) else [losses]
    parts = [np.atleast_1d(validation.array("losses", share, infinite=True)) for share in shares]
    times = None if horizon is None else np.array(validation.array("horizon", horizon, at_least=0))
    rows = () if times is None else times.shape
    if len(rows) > 1 or any(part.shape[:-1] != rows for part in parts):
        raise ArgumentError("losses must have a number for each path, and a row for each horizon")
    if times is not None and (np.diff(times.ravel()) <= 0).any():
        raise ArgumentError("horizon must be in rising order")
    if not sum(part.size for part in parts):
        raise ArgumentError("losses must not be empty")
    values = np.maximum(np.concatenate(parts, axis=-1), 0)
    paths, level = values.shape[-1], float(validation.number("level", level, above=0, below=1))
    given = times if times is None or rows else float(times)
    outcome = EveryLoss(values.reshape(1, -1, paths), slack=0)
    own: dict[str, Any] = {"_job": _Finished(), "_outcome": outcome, "_threads": 1}
    return Simulation(None, given, None, paths, None, "simulation", level, {}, **own)


@dataclass(frozen=True)
class _Finished(Job):
    """Stands for a user's own loop, which cannot be run again."""

    cost = 1

    def losses(self, streams: Streams, start: int, stop: int) -> Losses:
        raise MethodError("your own paths cannot be simulated again")
