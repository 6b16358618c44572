"""What all models share: being values, the facts that each states, and the premium."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, Self

import numpy as np

from ruinx import precision, validation
from ruinx.distributions.base import Distribution
from ruinx.errors import ArgumentError, MethodError
from ruinx.estimate import Estimate
from ruinx.validation import Floats, Number


class NoPremiumLeft(ArgumentError):
    """Reinsurance costs more than the whole premium."""


class Model:
    """A surplus process: immutable, hashable and picklable, with a `repr` that rebuilds it.

    Examples
    --------
    >>> model = rx.DiscreteTime(rx.Exponential(2), loading=0.1)
    >>> isinstance(model, rx.Model), rx.parse(repr(model)) == model
    (True, True)
    """

    _arguments: dict[str, Any]
    _has_periods = False
    _earns_interest = False
    _has_text = True  # `parse` reads its repr

    @property
    def parameters(self) -> dict[str, Any]:
        """The constructor's arguments, by name."""
        return dict(self._arguments)

    def _ruin_is_impossible(self) -> bool:
        """Say whether the surplus never falls below where it starts."""
        return False

    def _ruin_is_certain(self) -> bool:
        """Say whether ultimate ruin has probability 1, whatever the capital."""
        return False

    def _ruin_floor(self) -> float:
        """Return the limit of the probability of ultimate ruin, as the capital grows."""
        return float(self._ruin_is_certain())

    def _typical_claim(self) -> float:
        """Return an amount of the order of a large claim, from which to search for a capital."""
        laws = (value for value in self._arguments.values() if isinstance(value, Distribution))
        return next(map(large_claim, laws), 1.0)

    def _rough_capital(self, alpha: float, horizon: float) -> float | None:
        """Return a capital of the right order, mostly too high, if the model can tell one."""
        return None

    def _cumulant(self, r: float) -> float:
        """Return log E exp(rL), where L is the loss over one of the model's independent steps."""
        raise MethodError(
            "the adjustment coefficient needs a random walk of losses, as in CramerLundberg, "
            f"SparreAndersen and DiscreteTime without interest, and is not defined for {self!r}"
        )

    def _precise_cumulant(self, ctx: Any, r: Any) -> Any:
        """Return `_cumulant` at the precision of an mpmath context."""
        raise MethodError(f"{type(self).__name__} has no cumulant in arbitrary precision")

    def _adjustment_series(self) -> Estimate | None:
        """Return the cumulant's root, where the model has a better way to it than a search."""
        return None

    def _total_claims(self, horizon: Number) -> Distribution:
        """Return the law of the sum of the claims up to a finite horizon above 0."""
        raise MethodError(
            "total_claims needs independent claims of one law, and a known law of their number, "
            f"which this {type(self).__name__} does not have"
        )

    def _claim_laws(self) -> list[Distribution]:
        """Return the laws of the claims, which reinsurance changes."""
        raise ArgumentError(
            f"reinsurance needs a fixed premium and laws of claims, which {type(self).__name__} "
            "does not have"
        )

    def _horizons(self, horizon: Any) -> Floats:
        """Check horizons as users give them, and return them with infinity for ever."""
        if isinstance(horizon, list | tuple):
            horizon = [math.inf if item is None else item for item in horizon]
        given = math.inf if horizon is None else horizon
        horizons = validation.array("horizon", given, at_least=0, infinite=True)
        if self._has_periods and (broken := horizons[horizons != np.floor(horizons)]).size:
            raise ArgumentError(f"horizon must be a whole number of periods, not {broken[0]:g}")
        return horizons

    def _store(self, **arguments: Any) -> None:
        vars(self).update(arguments, _arguments=arguments)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a model is immutable: build a new one to change {name}")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"a model is immutable: {name} cannot be deleted")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._arguments == other._arguments

    def __hash__(self) -> int:
        return hash((type(self), *self._arguments.items()))

    def __repr__(self) -> str:
        parts, leading = [], True
        for name, value in self._arguments.items():
            leading &= isinstance(value, Distribution)
            parts.append(repr(value) if leading else f"{name}={value!r}")
        return f"{type(self).__name__}({', '.join(parts)})"


def require_model(value: object) -> Model:
    """Return an argument that must be a model, or say what it is instead."""
    if isinstance(value, Model):
        return value
    raise ArgumentError(
        "model must be a ruinx model, such as CramerLundberg(claims, loading=0.1), "
        f"not {type(value).__name__}"
    )


def large_claim(claims: Distribution) -> float:
    """Return a high quantile, and one above 0 if most claims are 0."""
    return claims.isf(0.01) or claims.isf(1e-9) or 1.0


class PremiumModel(Model, ABC):
    """A model with a fixed premium, stated as an amount or as a loading."""

    _given: tuple[str, Number]
    _claim_arguments: tuple[str, ...] = ("claims",)  # each holds a law, or a tuple of them

    @property
    @abstractmethod
    def expected_claims(self) -> float:
        """The expected amount claimed in one unit of time."""

    @cached_property
    def premium(self) -> float:
        """The premium for one unit of time."""
        return float(1 + self._given[1]) * self.expected_claims

    @cached_property
    def loading(self) -> float:
        """The premium over the expected claims, less 1."""
        self._require_expected_claims()
        return self.premium / self.expected_claims - 1

    def with_loading(self, loading: Number) -> Self:
        """Return the same model with its premium set by another loading."""
        arguments = {name: v for name, v in self._arguments.items() if name != self._given[0]}
        return type(self)(**arguments, loading=loading)  # type: ignore[call-arg]

    def _ruin_is_impossible(self) -> bool:
        return self.expected_claims == 0

    def _ruin_is_certain(self) -> bool:
        name, given = self._given
        unloaded = given <= 0 if name == "loading" else self.premium <= self.expected_claims
        return unloaded and not self._earns_interest and not self._ruin_is_impossible()

    def _precise_premium(self, ctx: Any, expected_claims: Any) -> Any:
        name, given = self._given[0], precision.to_mpf(ctx, self._given[1])
        return given if name == "premium" else (1 + given) * expected_claims

    def _claim_laws(self) -> list[Distribution]:
        given = (self._arguments.get(name, ()) for name in self._claim_arguments)
        laws = [law for each in given for law in (each if isinstance(each, tuple) else [each])]
        return laws or super()._claim_laws()

    def _net(self, change: Callable[[Distribution], Distribution], cost: float) -> Self:
        """Return the model with each law of claims changed, and a cost taken off the premium."""
        if cost > self.premium * (1 + 1e-12):
            raise NoPremiumLeft(
                f"a treaty costs {cost:.6g}, which is more than the premium of {self.premium:.6g}"
            )
        arguments = {name: v for name, v in self._arguments.items() if name != self._given[0]}
        for name in self._claim_arguments:
            laws = arguments[name]
            arguments[name] = tuple(map(change, laws)) if isinstance(laws, tuple) else change(laws)
        return type(self)(**arguments, premium=max(self.premium - cost, 0))  # type: ignore[call-arg]

    def _store_priced(self, loading: object, premium: object, **arguments: Any) -> None:
        if (loading is None) == (premium is None):
            raise ArgumentError(f"{type(self).__name__} takes exactly one of loading= and premium=")
        if premium is None:
            name, value = "loading", validation.number("loading", loading, above=-1)
        else:
            name, value = "premium", validation.number("premium", premium, at_least=0)
        self._store(**arguments, **{name: value})
        # The one that was given shadows its property; the other is computed from it.
        vars(self).update({"_given": (name, value), name: float(value)})
        if name == "loading":
            self._require_expected_claims()

    def _require_expected_claims(self) -> None:
        if math.isinf(self.expected_claims):
            raise ArgumentError(
                "a loading needs claims of finite mean, and these have an infinite mean: "
                "give the amount with premium=, or cap the claims with Limited(claims, limit)"
            )
        if self.expected_claims == 0:
            raise ArgumentError("a loading needs expected claims above 0: give premium= instead")
