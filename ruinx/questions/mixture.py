"""Questions about a `ModelMixture`, by the law of total probability: ψ = Σ wₖ ψₖ.

Each model is asked on its own, by its own best method. A capital is read off the mean curve.
"""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ruinx import precision
from ruinx.errors import MethodError
from ruinx.estimate import Estimate
from ruinx.models import ModelMixture
from ruinx.multiprecision.roots import root
from ruinx.questions.probability import FINITE, ULTIMATE
from ruinx.questions.request import Request, request_type
from ruinx.questions.table import Question
from ruinx.sampling.seeds import fixed
from ruinx.settings import Answer, Method, Settings
from ruinx.solvers.mixture import weighted_mean

_DETERMINISTIC = ("closed_form", "numerical")
_GUARD_DIGITS = 15  # of a probability, so that the capital read off it keeps its own


class _ByParts(Method):
    """Stands for asking each model by the method of this name."""


class MixtureRequest(Request):
    """Adds the models' own methods to those that serve the mixture as a whole."""

    model: ModelMixture

    def _named(self) -> list[Method]:
        named = super()._named()
        if self.method != "auto":
            return [*named, _ByParts(self.method, (ModelMixture,), any_precision=True)]
        # One run of the whole mixture is cheaper than a run for each model, so it comes before.
        first = [method for method in named if method.name in _DETERMINISTIC]
        solved, anyhow = (
            _ByParts(name, (ModelMixture,), any_precision=True) for name in ("numerical", "any")
        )
        return [*first, solved, *named[len(first) :], anyhow]

    def _answer(self, method: Method, question: Question) -> Answer | None:
        if not isinstance(method, _ByParts):
            return super()._answer(method, question)
        if question.linear:
            # A search for a capital needs the same paths at each of its steps.
            return partial(self._mean, method.name, question, fixed(self.settings.seed))
        if self.settings.digits and question.source in (ULTIMATE, FINITE):
            return partial(self._precise_capital, question, self._answer(method, question.source))
        return super()._answer(method, question)

    def _refusal(self, question: Question, reasons: list[tuple[str, str]]) -> str:
        return super()._refusal(question, reasons[-1:])  # the last names the model at fault

    def _mean(self, name: str, question: Question, seed: Any, *arguments: Any) -> Estimate:
        *arrays, settings = arguments
        weights, models = zip(*self.model._parts, strict=True)
        names = _DETERMINISTIC if self.method == "auto" else (name,)
        # By Bonferroni's inequality, all the simulated intervals hold together at the level asked.
        own = replace(settings, seed=seed, level=1 - (1 - settings.level) / len(models))
        found = [
            self._ask(model, ("auto",) if name == "any" else names, own, question, arrays)
            for model in models
        ]
        mean = weighted_mean(weights, found)
        return replace(mean, level=settings.level) if mean.level else mean

    def _ask(
        self, model: Any, names: tuple[str, ...], settings: Settings, question: Question, at: list
    ) -> Estimate:
        certain = question is ULTIMATE and model._ruin_is_certain()
        if certain or (question in (ULTIMATE, FINITE) and model._ruin_is_impossible()):
            digits = settings.digits
            value = precision.export(precision.context(digits).mpf(certain)) if digits else certain
            return Estimate.exact(np.full(len(at[0]), value), digits=digits)
        for name in names:
            request = request_type(model)(model, name, settings, self.options, is_part=True)
            try:
                return request.ask(question, *at)
            except MethodError as error:
                refusal = str(error)
        raise MethodError(refusal)

    def _precise_capital(self, question: Question, ruin: Any, *arguments: Any) -> Estimate:
        """Refine the capitals in floating point by regula falsi on log ψ."""
        alpha, *horizons, settings = arguments
        rough = replace(self, settings=Settings(rtol=1e-9), method="auto")
        ctx = precision.context(settings.digits + _GUARD_DIGITS)
        guarded = replace(settings, digits=ctx.dps)
        last = ruin(np.array([Fraction(0)]), *horizons, guarded)  # a model that cannot says so
        starts = rough.ask(question, alpha.astype(float), *horizons).value
        found = np.empty(starts.shape, object)
        for index, start in np.ndenumerate(starts):
            own, risk = (
                [h[index[0], None] for h in horizons],
                precision.to_mpf(ctx, alpha[index[-1]]),
            )

            def excess(u: Any, own: list = own, risk: Any = risk) -> Any:
                exact = Fraction(int(u.man)) * Fraction(2) ** int(u.exp) * (u > 0)
                return ctx.log(risk / ruin(np.array([exact]), *own, guarded).value.flat[0])

            u, tolerance = ctx.mpf(start), start * ctx.mpf(10) ** (-settings.digits - 2)
            found[index] = precision.export(u and root(ctx, excess, u, u / 10**7, tolerance))
        return replace(last, value=found, lower=found, upper=found, digits=settings.digits)


request_type.register(ModelMixture, lambda _: MixtureRequest)
