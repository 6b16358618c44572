from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ruinx._ext.generator import Streams
from ruinx._ext.samplers import Sampler
from ruinx._ext.surplus import Uncertainty

_Floats: TypeAlias = NDArray[np.float64]

LONG_PATH: int

class RecordHighs(Sampler):
    def __init__(self, claims: Sampler, incomes: Sampler, limit: int, budget: int) -> None: ...

class Ladder:
    @property
    def ceiling(self) -> float: ...
    def __init__(
        self,
        heights: Sampler,
        uncertainty: Uncertainty,
        exponential: bool = False,
        ceiling: float = ...,
    ) -> None: ...
    def max_loss(
        self, streams: Streams, first: int, blocks: int, margins: _Floats, barrier: float = ...
    ) -> tuple[_Floats, int, int]: ...

def tilted_sums(
    heights: Sampler, streams: Streams, first: int, paths: int, tilt: float, capitals: _Floats
) -> _Floats: ...
def all_but_one(
    heights: Sampler, streams: Streams, first: int, blocks: int, margin: float
) -> _Floats: ...
