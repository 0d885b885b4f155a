"""Arrays for the kernels."""

import numpy as np
from numpy.typing import NDArray

_CACHE_LINE = 64


def aligned_floats(rows: int, columns: int) -> NDArray[np.float32]:
    """Zeros that begin on a cache line, so that no vector of eight straddles two."""
    room = np.zeros(rows * columns + _CACHE_LINE // 4, dtype=np.float32)
    skipped = -room.ctypes.data % _CACHE_LINE // 4
    return room[skipped : skipped + rows * columns].reshape(rows, columns)
