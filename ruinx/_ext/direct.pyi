from collections.abc import Sequence

from ruinx._ext.samplers import Sampler

CLOSED: tuple[str, ...]
COMPOSED: tuple[str, ...]
TRANSFORMS: tuple[str, ...]

class Formula(Sampler): ...

class Quantile(Formula):
    def __init__(self, name: str, parameters: Sequence[float]) -> None: ...

class Transformed(Quantile):
    def __init__(self, name: str, parameters: Sequence[float], base: Quantile) -> None: ...

class Composition(Formula):
    def __init__(self, name: str, parameters: Sequence[float]) -> None: ...

class Window(Quantile):
    def __init__(self, base: Quantile, below: float, mass: float, above: float) -> None: ...

class Generated(Sampler):
    def __init__(self, base: Quantile, delta: float) -> None: ...

class Covered(Quantile):
    def __init__(
        self, base: Sampler, factor: float = 1, shift: float = 0, limit: float = ...
    ) -> None: ...
