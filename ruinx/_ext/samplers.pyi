from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ruinx._ext.generator import Streams

_Floats: TypeAlias = NDArray[np.float64]

DRAWS_PER_STREAM: int
DIE_FACES: int
MOST_PARTS: int

class Sampler:
    def draw(self, streams: Streams, first: int, out: _Floats) -> tuple[int, int]: ...

class Urn(Sampler):
    def __init__(self, amounts: _Floats) -> None: ...

class Die(Sampler):
    def __init__(self, faces: _Floats) -> None: ...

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
