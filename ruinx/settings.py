"""What `ruinx.questions` and the methods it chooses from agree on."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ruinx.estimate import Estimate

Answer = Callable[..., Estimate]


@dataclass(frozen=True)
class Settings:
    """The options that every method is handed. Each reads those that concern it."""

    rtol: float = 1e-6
    digits: int | None = None
    level: float = 0.95
    seed: Any = None
    paths: int | None = None
    workers: int | None = None
    _near: float | None = None  # a capital close to the answer, which shortens the search for it


@dataclass(frozen=True)
class Method:
    """One way to answer questions about some models.

    Arrays are one-dimensional and already checked: capitals ``u`` are finite and in any order
    (Fractions, if ``settings.digits`` is set), and ``horizons`` are positive and increasing.
    A function that cannot serve raises `MethodError` with the reason. Its keyword-only arguments
    are the method's own options.

    Attributes
    ----------
    name
        What users pass as ``method=``.
    models
        The model classes served.
    ultimate
        ``(model, u, settings)`` gives ruin for ever, in the shape of ``u``.
    finite
        ``(model, u, horizons, settings)`` gives one row a horizon.
    severity
        ``(model, u, y, settings)`` gives G for each pair.
    ultimate_capital, finite_capital
        As the first two, with ``alpha`` for ``u``. Without them the ruin curve is inverted.
    any_precision
        Whether the functions honour ``settings.digits``.
    """

    name: str
    models: tuple[type, ...]
    ultimate: Answer | None = None
    finite: Answer | None = None
    severity: Answer | None = None
    ultimate_capital: Answer | None = None
    finite_capital: Answer | None = None
    any_precision: bool = False
