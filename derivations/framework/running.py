"""Run topics side by side, each with the same outcome on any machine and in any company.

No check reads a clock. What else could sway SymPy is fixed here: every topic gets a fresh process,
so no cache carries over, and the same seeds for hashing and for SymPy's own shuffling.
"""

import importlib
import multiprocessing
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from sympy.core.random import seed

from derivations.framework.checks import DerivationError
from derivations.framework.output import render
from derivations.framework.topics import TOPICS, Topic

_MOST_WORKERS = 8


@dataclass(frozen=True)
class Outcome:
    """One line on how a topic fared, and the text of its files."""

    summary: str
    files: dict[Path, str]
    failed: bool = False


def run_all(names: Sequence[str]) -> Iterator[Outcome]:
    """Yield the outcome of each topic, in the order given."""
    os.environ["PYTHONHASHSEED"] = "0"
    # A fork server imports SymPy once for all its children.
    forks = "forkserver" in multiprocessing.get_all_start_methods()
    context = multiprocessing.get_context("forkserver" if forks else "spawn")
    context.set_forkserver_preload([__name__])
    workers = min(len(names), os.cpu_count() or 1, _MOST_WORKERS)
    with ProcessPoolExecutor(workers, context, max_tasks_per_child=1) as pool:
        yield from pool.map(_run, names)


def _run(name: str) -> Outcome:
    seed(0)
    TOPICS.default_factory = lambda: Topic(checked=False)
    topic = TOPICS[name] = Topic()
    try:
        importlib.import_module(f"derivations.{name}")
    except DerivationError as error:
        return Outcome(f"{name}: {error}", {}, failed=True)
    counts = Counter(status for _, status in topic.record)
    summary = ", ".join(f"{n} {status}" for status, n in sorted(counts.items()))
    return Outcome(f"{name}: {summary}", render(name, topic))
