import numpy as np
from numpy.typing import NDArray

from ruinx._ext.generator import Streams
from ruinx._ext.surplus import Process

def ruins(
    process: Process,
    streams: Streams,
    first: int,
    blocks: int,
    premium: float,
    horizon: float,
    capital: float,
    barrier: float,
) -> NDArray[np.float64]: ...
def history(
    process: Process, streams: Streams, block: int, count: int, horizon: float
) -> NDArray[np.float64]: ...
