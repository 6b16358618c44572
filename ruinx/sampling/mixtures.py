"""Mixtures that are drawn part by part, because their quantile is too rough for a table."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from ruinx._ext.samplers import MOST_PARTS, Choice, Sampler
from ruinx.errors import MethodError
from ruinx.sampling.atoms import lottery
from ruinx.sampling.law import Law

# Cells are a fixed share of the tail probability, and cannot follow a bump much narrower than this.
_NARROW = 0.3

_Part = TypeVar("_Part", bound=Law)


def rough_parts(law: Law) -> Sequence[tuple[float, Law]]:
    """Return the weights and the parts of a mixture that has a narrow one, or else nothing."""
    parts: Sequence[tuple[float, Law]] = getattr(law, "_parts", ())
    ranges = [part.ppf([1e-3, 1 - 1e-3]) for _, part in parts if not len(part.atoms()[0])]
    if not ranges or len(parts) > MOST_PARTS:
        return ()
    below, above = law.cdf(ranges), law.sf(ranges)
    tails = np.where((below[:, 1] < above[:, 0])[:, None], below, above)
    return parts if np.any(np.ptp(tails, axis=1) < _NARROW * tails.max(axis=1)) else ()


def by_parts(parts: Sequence[tuple[float, _Part]], sampler: Callable[[_Part], Sampler]) -> Choice:
    """Return the sampler that picks a part by its weight, and then draws from that."""
    if len(parts) > MOST_PARTS:
        raise MethodError(
            f"at most {MOST_PARTS} parts can be drawn one by one: sample by inversion"
        )
    picks = lottery(np.arange(len(parts), dtype=float), np.array([weight for weight, _ in parts]))
    return Choice(picks, tuple(sampler(part) for _, part in parts))
