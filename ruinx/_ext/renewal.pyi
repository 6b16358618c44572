import numpy as np
from numpy.typing import NDArray

from ruinx.validation import Floats

def transforms(
    by_rho: NDArray[np.complexfloating], by_s: NDArray[np.complexfloating]
) -> tuple[NDArray[np.complexfloating], Floats]: ...
