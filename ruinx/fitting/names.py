"""Families by name, for the command line and for whoever prefers text."""

import re
import reprlib
from typing import Any

from ruinx import distributions
from ruinx.distributions.parametric import UnitInterval
from ruinx.errors import ArgumentError
from ruinx.fitting import parametric
from ruinx.fitting.family import Family
from ruinx.fitting.mixture import LognormalMixture
from ruinx.fitting.parametric import ParametricFamily
from ruinx.fitting.shifted import ShiftedFamily
from ruinx.fitting.spliced import SplicedFamily

_WANG_BASES = ("Gamma", "Weibull", "Lognormal", "LogLogistic", "InverseWeibull", "InverseGaussian")
_CLASSICAL = ("Exponential", *_WANG_BASES, "Pareto", "Burr")
_PAPERS = ("CTE", "GCTE", "ExponentiatedWeibull", "AGEW", "GEW")

# Lindley has no scale, so its rank would depend on the currency. Mixtures and shifted families
# have unbounded likelihoods, so theirs would depend on where they are stopped.
DEFAULT = (*_CLASSICAL, *_PAPERS, *(f"WangPH({b})" for b in _WANG_BASES), "Spliced(Lognormal)")

_LONGEST = 200  # characters of a name, which bounds the recursion through nested transforms


def resolve(family: Any) -> Family:
    """Return the family that a class, a transform of one or a name stands for."""
    if isinstance(family, Family):
        return family
    if isinstance(family, str):
        return _named(family)
    if parametric.is_kind(family):
        return ParametricFamily(family)
    for kind, made in (
        (distributions.Spliced, SplicedFamily),
        (distributions.Mixture, LognormalMixture),
        (distributions.Shifted, ShiftedFamily),
    ):
        if family is kind or family is made:
            return made()
    if isinstance(family, distributions.Distribution):
        raise ArgumentError(
            f"family must be a family such as Lognormal, not one law ({reprlib.repr(family)}): "
            "leave out its parameters, or hold them with fixed="
        )
    if hasattr(family, "of"):
        name = family.__name__
        raise ArgumentError(f"{name} needs a base to be a family, as in {name}.of(Lognormal)")
    shown = getattr(family, "__name__", None) or reprlib.repr(family)
    raise ArgumentError(f"{shown} is not a family that can be fitted: {_choices()}")


def _named(text: str) -> Family:
    """Read a name in any case, with any punctuation between its words."""
    rest, comma, number = text[:_LONGEST].lower().partition(",")
    word = re.sub(r"\.of\b|[\s()_:-]", "", rest)
    if word.startswith("spliced") and (body := _kind(word[7:] or "lognormal")):
        return SplicedFamily(body, _threshold(number) if comma else None)
    if not comma:
        if kind := _kind(word):
            return ParametricFamily(kind)
        if word == "weibull3":
            return ShiftedFamily()
        if word.startswith("shifted") and (base := _kind(word[7:])):
            return ShiftedFamily(base)
        if match := re.fullmatch(r"(?:lognormal)?mixture([0-9]*)", word):
            return LognormalMixture(int(match[1]) if match[1] else None)
    raise ArgumentError(f"there is no family {reprlib.repr(text)}: {_choices()}")


def _kind(word: str) -> Any:
    for name in dir(distributions):
        if not word.startswith(name.lower()):
            continue
        found, rest = getattr(distributions, name), word[len(name) :]
        if not rest and parametric.is_kind(found):
            return found
        if hasattr(found, "of") and (base := _kind(rest)):
            return found.of(base)
    return None


def _threshold(text: str) -> float:
    text = text.strip(" )").removeprefix("threshold=")
    try:
        return float(text)
    except ValueError:
        raise ArgumentError(f"threshold must be a number, not {reprlib.repr(text)}") from None


def _choices() -> str:
    kinds = (getattr(distributions, name) for name in dir(distributions))
    unbounded = [
        k.__name__ for k in kinds if parametric.is_kind(k) and not issubclass(k, UnitInterval)
    ]
    return (
        f"choose from {', '.join(unbounded)}, Weibull3, "
        "LognormalMixture(3), Spliced(Lognormal) or a transform such as WangPH(Lognormal)"
    )
