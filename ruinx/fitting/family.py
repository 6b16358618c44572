"""What can be fitted, and what fitting it gives."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ruinx.distributions import Distribution
from ruinx.errors import ArgumentError
from ruinx.fitting.sample import Sample
from ruinx.fitting.space import Space, Values

# From the least doubtful to the most.
Status: TypeAlias = Literal["ok", "not identified", "boundary", "not converged"]


@dataclass(frozen=True)
class Solution:
    """A fitted law. `held` has the parameters not estimated, and `size` counts the rest."""

    law: Distribution
    parameters: Values
    stderr: Values
    held: Values
    size: int
    status: Status = "ok"
    notes: tuple[str, ...] = ()
    trace: tuple[Mapping[str, float], ...] = ()


class Family(ABC):
    """A set of laws, with a way to find the most likely of them."""

    @property
    @abstractmethod
    def name(self) -> str:
        """The name in rankings, which `fit` also takes in place of the family."""

    @abstractmethod
    def _maximize(self, sample: Sample, fixed: Values, start: Solution | None) -> Solution:
        """Maximize the likelihood, from a fit to similar claims if there is one."""

    @abstractmethod
    def _space(self, sample: Sample, fixed: Values) -> Space:
        """Return the coordinates for any search over the parameters."""

    def _most_likely(self, sample: Sample, fixed: Values) -> Solution:
        key = (self, *sorted(fixed.items()))
        if key not in sample.solved:
            sample.solved[key] = self._maximize(sample, fixed, None)
        return sample.solved[key]

    def _require_known(self, fixed: Values, names: list[str]) -> None:
        for name in fixed:
            if name not in names:
                raise ArgumentError(
                    f"{self.name} has no parameter {name!r} to fix: it has {', '.join(names)}"
                )
