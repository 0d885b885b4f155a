"""NumPy's `.npy`: the centres alone. Nothing is ever unpickled."""

import io
import math
import warnings

import numpy as np

from pess.formats.contents import Contents
from pess.formats.text import MOST_ROWS
from pess.geometry.packing import Packing
from pess.support.checks import InputError, center_array


def read(content: bytes) -> Contents:
    stream = io.BytesIO(content)
    # The header is read first, so that a false shape allocates nothing.
    try:
        with warnings.catch_warnings(action="ignore"):
            if np.lib.format.read_magic(stream) == (1, 0):
                shape, by_columns, dtype = np.lib.format.read_array_header_1_0(stream)
            else:
                shape, by_columns, dtype = np.lib.format.read_array_header_2_0(stream)
    # NumPy parses the header as Python, and lets the parser's many errors through.
    except Exception as error:
        raise InputError(f"it is not a NumPy array file: {error!s:.100}") from None
    if dtype.kind not in "fiu" or dtype.itemsize > 8:
        raise InputError(f"the array must hold doubles, floats or integers, not {dtype}")
    if len(shape) != 2 or shape[1] != 3 or not 1 <= shape[0] <= MOST_ROWS:
        raise InputError(f"the shape must be (n, 3) with n from 1 to {MOST_ROWS:,}, not {shape}")
    data = stream.read()
    if len(data) != math.prod(shape) * dtype.itemsize:
        raise InputError(f"its size disagrees with its shape {shape}")
    array = np.frombuffer(data, dtype).reshape(shape, order="F" if by_columns else "C")
    with np.errstate(invalid="ignore"):
        return Contents([list(map(str, row)) for row in center_array(array).tolist()])


def write(packing: Packing) -> bytes:
    stream = io.BytesIO()
    np.save(stream, packing.centers.astype("<f8"), allow_pickle=False)
    return stream.getvalue()
