from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ruinx._ext.generator import Streams

_Floats: TypeAlias = NDArray[np.float64]

DRAWS_PER_STREAM: int
MOST_PARTS: int

class Sampler:
    def draw(self, streams: Streams, first: int, out: _Floats) -> tuple[int, int]: ...

class Curve:
    def __init__(self, edges: _Floats, pieces: _Floats, exact: Callable[..., object]) -> None: ...
    def __call__(self, levels: ArrayLike) -> _Floats: ...

class Table(Sampler):
    @property
    def bits(self) -> int: ...
    def __init__(self, cells: _Floats, lower: Curve, upper: Curve) -> None: ...
    def quantile(self, levels: ArrayLike, upper: bool) -> _Floats: ...

class Urn(Sampler):
    def __init__(self, amounts: _Floats) -> None: ...

class Alias(Sampler):
    def __init__(self, columns: _Floats) -> None: ...
    @staticmethod
    def of(amounts: _Floats, masses: _Floats) -> Alias: ...

class Blend(Sampler):
    def __init__(self, first: Sampler, rest: Sampler, bar: float = 0) -> None: ...

class Choice(Sampler):
    def __init__(self, picks: Sampler, parts: tuple[Sampler, ...]) -> None: ...

class Quarters(Sampler):
    def __init__(self, wholes: Sampler) -> None: ...

class Below(Sampler):
    def __init__(self, ends: Sampler, tilt: float) -> None: ...

class Rejection(Sampler):
    def __init__(
        self, lower: Curve, upper: Curve, keep_lower: Curve, keep_upper: Curve
    ) -> None: ...
