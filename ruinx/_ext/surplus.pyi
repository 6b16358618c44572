from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ruinx._ext.generator import Streams
from ruinx._ext.samplers import Sampler

_Floats: TypeAlias = NDArray[np.float64]

class Uncertainty:
    def __init__(
        self, margins: Sampler | None = None, rates: Sampler | None = None, coupled: bool = False
    ) -> None: ...

class Process:
    def max_loss(
        self, streams: Streams, first: int, blocks: int, premiums: _Floats, horizons: _Floats
    ) -> _Floats: ...

class Periods(Process):
    def __init__(self, claims: Sampler, interest: float) -> None: ...

class Separated(Periods):
    def __init__(
        self, standard: Sampler, large: Sampler, gaps: Sampler, interest: float
    ) -> None: ...

class Arrivals(Process):
    def __init__(self, claims: Sampler, waits: Sampler, uncertainty: Uncertainty) -> None: ...

class PoissonArrivals(Arrivals): ...
