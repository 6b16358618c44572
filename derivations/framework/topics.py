"""What each derivation has established and asked to be generated."""

import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from types import FrameType
from typing import Any

from ruinx.symbolic.printers.nodes import Formula

TARGETS = ("numpy", "mpmath", "cython", "sympy")


@dataclass
class Topic:
    """The outcome of one derivation file."""

    title: str = ""
    # The runner turns this off for a topic that is only imported, since it has a run of its own.
    checked: bool = True
    record: list[tuple[str, str]] = field(default_factory=list)
    formulas: dict[str, list[Formula]] = field(default_factory=lambda: defaultdict(list))
    expressions: dict[str, Any] = field(default_factory=dict)


TOPICS: defaultdict[str, Topic] = defaultdict(Topic)


def current() -> Topic:
    """Return the topic whose file is running, which is not the one that imported it."""
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    names = frame.f_globals if frame else {}
    topic = TOPICS[names.get("__name__", "").removeprefix("derivations.")]
    topic.title = (names.get("__doc__") or "").partition("\n")[0]
    return topic


def generate(*formulas: Formula, targets: Sequence[str] = ("numpy", "mpmath")) -> None:
    """Add functions to this topic's module for each target; for SymPy, their expressions."""
    for target in targets:
        if target not in TARGETS:
            raise ValueError(f"the targets are {', '.join(TARGETS)}; {target!r} is not one")
        if target == "sympy":
            publish(**{formula.name: formula.value for formula in formulas})
        else:
            current().formulas[target].extend(formulas)


def publish(**expressions: Any) -> None:
    """Add expressions, or tuples or dicts of them, to this topic's SymPy module."""
    current().expressions.update(expressions)
