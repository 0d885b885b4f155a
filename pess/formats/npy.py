"""NumPy's `.npy`: the centres, and perhaps the radius. Nothing is ever unpickled."""

import io
import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pess.formats.contents import Contents, Hint
from pess.formats.limits import check_rows
from pess.formats.text import Row, by_rows
from pess.formats.unnamed import from_unnamed
from pess.geometry.packing import Packing
from pess.support.checks import InputError


def read(content: bytes, hint: Hint) -> Contents:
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
    if len(shape) != 2 or shape[1] not in (2, 3, 4) or shape[0] < 1:
        raise InputError(f"the shape must be n by 2, 3 or 4, not {shape}")
    check_rows(shape[0])
    data = stream.read()
    if len(data) != math.prod(shape) * dtype.itemsize:
        raise InputError(f"its size disagrees with its shape {shape}")
    array = np.frombuffer(data, dtype).reshape(shape, order="F" if by_columns else "C")
    with by_rows():
        return from_unnamed(spelled(array), hint)


def spelled(array: NDArray[Any]) -> list[Row]:
    with np.errstate(invalid="ignore"):
        values = array.astype(np.float64).tolist()
    return [Row(k, list(map(str, row))) for k, row in enumerate(values, 1)]


def write(packing: Packing) -> bytes:
    stream = io.BytesIO()
    np.save(stream, packing._placed.astype("<f8"), allow_pickle=False)
    return stream.getvalue()
