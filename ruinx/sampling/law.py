"""What a sampler needs to know of a distribution."""

from typing import Any, Protocol

from numpy.typing import ArrayLike

from ruinx.validation import Floats


class Law(Protocol):
    """A hashable law on [0, ∞), with the meanings of `ruinx.Distribution`."""

    def __hash__(self) -> int: ...

    def cdf(self, x: ArrayLike) -> Any: ...

    def sf(self, x: ArrayLike) -> Any: ...

    def ppf(self, p: ArrayLike) -> Any: ...

    def isf(self, p: ArrayLike) -> Any: ...

    def support(self) -> tuple[float, float]: ...

    def atoms(self) -> tuple[Floats, Floats]: ...

    def _breakpoints(self) -> Floats: ...
