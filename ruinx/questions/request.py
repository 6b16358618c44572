"""A user's request: its options, the choice among methods, and why none will serve."""

import difflib
import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial, singledispatch
from typing import Any

import numpy as np

from ruinx import precision, validation
from ruinx.errors import ArgumentError, MethodError
from ruinx.estimate import Estimate
from ruinx.models.base import Model, require_model
from ruinx.questions.table import METHODS, Question
from ruinx.settings import Answer, Method, Settings
from ruinx.validation import Floats

_AUTOMATIC = ("closed_form", "numerical", "simulation")
_SHARED_OPTIONS: dict[str, Callable[[Any], Any]] = {
    "rtol": lambda v: float(validation.number("rtol", v, at_least=1e-15, below=1)),
    "digits": lambda v: validation.whole("digits", v, at_least=1, at_most=precision.MOST_DIGITS),
    "level": lambda v: float(validation.number("level", v, above=0, below=1)),
    "paths": lambda v: validation.whole("paths", v, at_least=1),
    "workers": lambda v: validation.whole("workers", v, at_least=1),
    "seed": lambda v: v,
}


@dataclass(frozen=True)
class Request:
    """A model, and how the user wants questions about it answered."""

    model: Model
    method: str
    settings: Settings
    options: Mapping[str, Any]
    is_part: bool = False  # of a mixture, whose own refusal says what to try instead

    @classmethod
    def of(cls, model: Model, method: str, options: Mapping[str, Any]) -> "Request":
        """Check the arguments that every question has."""
        shared = {
            name: check(options[name])
            for name, check in _SHARED_OPTIONS.items()
            if options.get(name) is not None
        }
        own = {name: value for name, value in options.items() if name not in _SHARED_OPTIONS}
        request = request_type(require_model(model))(model, method, Settings(**shared), own)
        names = ["auto", *sorted({each.name for each in METHODS})]
        if not isinstance(method, str) or method not in names:
            raise ArgumentError(f"method must be one of {', '.join(names)}, not {method!r}")
        known = {o for each in request._named() for f in each.answers.values() for o in _options(f)}
        for option in own.keys() - known:
            close = difflib.get_close_matches(option, [*known, *_SHARED_OPTIONS, "horizon"], 1)
            hint = f": did you mean {close[0]}?" if close else ""
            raise ArgumentError(f"method {method!r} has no option {option!r}{hint}")
        return request

    def as_given(self, values: Any, floats: Floats) -> Any:
        """Return the checked floats, or with ``digits=`` the exact numbers that they stand for."""
        if not self.settings.digits:
            return floats
        exact = [
            precision.to_fraction(validation.number("each value", v)) if size < math.inf else size
            for v, size in zip(np.asarray(values, dtype=object).flat, floats.flat, strict=True)
        ]
        return np.array(exact, dtype=object).reshape(floats.shape)

    def ask(self, question: Question, *arrays: Any) -> Estimate:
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

    def ask_each(self, question: Question, *arrays: Any) -> Estimate:
        """Answer for arrays of one shape, element by element."""
        if not arrays[0].size:
            return Estimate.exact(np.empty(arrays[0].shape))
        found = self.ask(question, *(array.ravel() for array in arrays))
        return found._map(lambda part: part.reshape(arrays[0].shape))

    def by_horizon(
        self,
        ultimate: Question,
        finite: Question,
        at: Any,
        horizons: Floats,
        *known: tuple[Any, float],
    ) -> Estimate:
        """Answer for each pair of a point and a horizon, but for those whose answer is `known`."""
        digits = self.settings.digits
        pieces, open_ = [], np.ones(at.shape, bool)
        for where, value in known:
            if np.any(where):
                number = precision.export(precision.context(digits).mpf(value)) if digits else value
                pieces.append((where, Estimate.exact(number, digits=digits)))
                open_ &= ~where
        if (ever := open_ & np.isinf(horizons)).any():
            pieces.append((ever, self.ask(ultimate, at[ever])))
        if (within := open_ & ~ever).any():
            points, column = np.unique(at[within], return_inverse=True)
            times, row = np.unique(horizons[within], return_inverse=True)
            pieces.append((within, self.ask(finite, points, times)[row, column]))
        if not pieces:
            return Estimate.exact(np.empty(at.shape))
        return Estimate._gathered(at.shape, pieces)

    def _named(self) -> list[Method]:
        names = _AUTOMATIC if self.method == "auto" else (self.method,)
        return [method for name in names for method in METHODS if method.name == name]

    def _answer(self, method: Method, question: Question) -> Answer | None:
        """Return the method's function for a question, bound to the model and the options."""
        if not isinstance(self.model, method.models):
            return None
        if self.settings.digits and not method.any_precision:
            return None
        if not self.settings.digits and method.any_precision == "only":
            return None
        if own := method.answers.get(question.name):
            options = {name: v for name, v in self.options.items() if name in _options(own)}
            return partial(own, self.model, **options)
        if question.source and question.derive and not self.settings.digits:
            source = self._answer(method, question.source)
            return source and partial(question.derive, source, self.model)
        return None

    def _refusal(self, question: Question, reasons: list[tuple[str, str]]) -> str:
        wanted = f"{question.wording} of {type(self.model).__name__}"
        if self.settings.digits:
            wanted += f" to {self.settings.digits} digits"
        subject = "no method can" if self.method == "auto" else f"method {self.method!r} cannot"
        text = f"{subject} give {wanted}"
        if reasons:
            named = len({name for name, _ in reasons}) > 1
            text += ": " + "; ".join(f"{name}: {why}" if named else why for name, why in reasons)
        tried = {method.name for method in self._named()}
        others = sorted({m.name for m in METHODS if self._answer(m, question)} - tried)
        if self.settings.digits:
            return text + "; leave out digits= for a result in floating point" * (not self.is_part)
        if self.method != "auto" and set(others) & set(_AUTOMATIC):
            return text + "; method='auto' chooses one that can" * (not self.is_part)
        if not reasons and question.advice:
            return f"{text}: {question.advice}"
        return text


@singledispatch
def request_type(model: Model) -> type[Request]:
    """Return the class of requests about a model. One that is made of others has its own."""
    return Request


@cache
def _options(answer: Answer) -> frozenset[str]:
    parameters = inspect.signature(answer).parameters.values()
    return frozenset(p.name for p in parameters if p.kind is p.KEYWORD_ONLY)


def broadcast(names: tuple[str, ...], *arrays: Any) -> tuple[Any, ...]:
    """Broadcast arguments, of which the last ones bear the `names`."""
    try:
        return np.broadcast_arrays(*arrays)
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in arrays[-len(names) :])
        raise ArgumentError(
            f"{' and '.join(names)} have shapes {shapes}, which do not broadcast: "
            "for every combination, give one of them as a column, like [[1], [5]]"
        ) from None


def clipped(estimate: Estimate, most: float) -> Estimate:
    """Keep an estimate between 0 and `most`."""
    return estimate if estimate.digits else estimate._map(lambda part: part.clip(0, most))
