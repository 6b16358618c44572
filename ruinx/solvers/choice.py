"""Choosing among methods, and saying why none will serve."""

import difflib
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from ruinx.errors import ArgumentError, MethodError
from ruinx.estimate import Estimate
from ruinx.models import Model, SeparatedClaims, UncertainRate
from ruinx.settings import Answer, Method, Settings
from ruinx.solvers import inversion
from ruinx.validation import Floats

_AUTOMATIC = ("closed_form", "numerical", "simulation")
_QUESTIONS = {
    "ultimate": "ruin for ever",
    "finite": "ruin within a horizon",
    "severity": "the severity of ruin",
    "ultimate_capital": "the capital for ever",
    "finite_capital": "the capital for a horizon",
}


@dataclass(frozen=True)
class Request:
    """A model, and how the user wants questions about it answered."""

    model: Model
    method: str
    settings: Settings
    options: Mapping[str, Any]
    table: Sequence[Method]

    def __post_init__(self) -> None:
        if not isinstance(self.model, Model):
            raise ArgumentError(
                "model must be a ruinx model, such as CramerLundberg(claims, loading=0.1), "
                f"not {type(self.model).__name__}"
            )
        names = ["auto", *sorted({method.name for method in self.table})]
        if not isinstance(self.method, str) or self.method not in names:
            raise ArgumentError(f"method must be one of {', '.join(names)}, not {self.method!r}")
        known = {
            option
            for method in self._named()
            for question in _QUESTIONS
            for option in _options(getattr(method, question))
        }
        for option in self.options.keys() - known:
            common = (name for name in vars(self.settings) if not name.startswith("_"))
            close = difflib.get_close_matches(option, [*known, *common, "horizon"], 1)
            hint = f": did you mean {close[0]}?" if close else ""
            raise ArgumentError(f"method {self.method!r} has no option {option!r}{hint}")

    def ask(self, question: str, *arrays: Any) -> Estimate:
        """Return the answer of the first method that can give one."""
        reasons = []
        for method in self._named():
            if (answer := self._answer(method, question)) is None:
                continue
            try:
                return answer(*arrays, self.settings)
            except MethodError as refusal:
                reasons.append((method.name, str(refusal)))
        raise MethodError(self._refusal(question, list(dict.fromkeys(reasons))))

    def _named(self) -> list[Method]:
        names = _AUTOMATIC if self.method == "auto" else (self.method,)
        return [method for name in names for method in self.table if method.name == name]

    def _answer(self, method: Method, question: str) -> Answer | None:
        """Return the method's function for a question, bound to the model and the options."""
        if not isinstance(self.model, method.models):
            return None
        if self.settings.digits and not method.any_precision:
            return None
        if own := getattr(method, question):
            options = {name: v for name, v in self.options.items() if name in _options(own)}
            return partial(own, self.model, **options)
        if question.endswith("_capital") and not self.settings.digits:
            ruin = self._answer(method, question.removesuffix("_capital"))
            inverse = _ultimate_capital if question == "ultimate_capital" else _finite_capital
            return ruin and partial(inverse, ruin, _typical_claim(self.model))
        return None

    def _refusal(self, question: str, reasons: list[tuple[str, str]]) -> str:
        wanted = f"{_QUESTIONS[question]} of {type(self.model).__name__}"
        if self.settings.digits:
            wanted += f" to {self.settings.digits} digits"
        subject = "no method can" if self.method == "auto" else f"method {self.method!r} cannot"
        text = f"{subject} give {wanted}"
        if reasons:
            named = len({name for name, _ in reasons}) > 1
            text += ": " + "; ".join(f"{name}: {why}" if named else why for name, why in reasons)
        tried = {method.name for method in self._named()}
        others = sorted({m.name for m in self.table if self._answer(m, question)} - tried)
        if self.settings.digits:
            return f"{text}; leave out digits= for a result in floating point"
        if self.method != "auto" and set(others) & set(_AUTOMATIC):
            return f"{text}; method='auto' chooses one that can"
        if not reasons and question.startswith("ultimate"):
            return f"{text}: give a horizon"
        return text


@cache
def _options(answer: Callable[..., Any] | None) -> frozenset[str]:
    parameters = inspect.signature(answer).parameters.values() if answer else ()
    return frozenset(p.name for p in parameters if p.kind is p.KEYWORD_ONLY)


def _typical_claim(model: Model) -> float:
    """Return an amount of the order of a large claim."""
    if isinstance(model, UncertainRate):
        return 1 / model.prior.ppf(0.5)
    claims = model.large if isinstance(model, SeparatedClaims) else getattr(model, "claims", None)
    return (claims and (claims.isf(0.01) or claims.isf(1e-9))) or 1.0


def _ultimate_capital(ruin: Answer, scale: float, alpha: Floats, settings: Settings) -> Estimate:
    return inversion.capital(ruin, alpha, scale, settings)


def _finite_capital(
    ruin: Answer, scale: float, alpha: Floats, horizons: Floats, settings: Settings
) -> Estimate:
    def curve(horizon: float, u: Floats, settings: Settings) -> Estimate:
        return ruin(u, np.array([horizon]), settings)[0]

    rows = [inversion.capital(partial(curve, h), alpha, scale, settings) for h in horizons]
    return Estimate._gathered((len(horizons), len(alpha)), list(enumerate(rows)))
