"""Array types, and the range in which results keep their accuracy."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Index = NDArray[np.intp]

TINY = 1e-300
HUGE = 1e300
