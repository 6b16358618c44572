from collections.abc import Sequence

from ruinx._ext.samplers import Sampler

CLOSED: tuple[str, ...]
COMPOSED: tuple[str, ...]
TRANSFORMS: tuple[str, ...]

class Quantile(Sampler):
    def __init__(self, name: str, parameters: Sequence[float]) -> None: ...

class Transformed(Quantile):
    def __init__(self, name: str, parameters: Sequence[float], base: Quantile) -> None: ...

class Composition(Sampler):
    def __init__(self, name: str, parameters: Sequence[float]) -> None: ...

class Covered(Sampler):
    def __init__(
        self, base: Sampler, factor: float = 1, shift: float = 0, limit: float = ...
    ) -> None: ...
