from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ruinx._ext.samplers import Sampler

_Floats: TypeAlias = NDArray[np.float64]

class Curve:
    def __init__(self, edges: _Floats, pieces: _Floats, exact: Callable[..., object]) -> None: ...
    def __call__(self, levels: ArrayLike) -> _Floats: ...

class Table(Sampler):
    @property
    def bits(self) -> int: ...
    def __init__(self, cells: _Floats, lower: Curve, upper: Curve) -> None: ...
    def quantile(self, levels: ArrayLike, upper: bool) -> _Floats: ...

class Rejection(Sampler):
    def __init__(
        self, lower: Curve, upper: Curve, keep_lower: Curve, keep_upper: Curve
    ) -> None: ...
