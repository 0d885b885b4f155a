"""The gate for arguments: each check returns a clean value, or raises an error naming the cause."""

import math
import numbers
import reprlib
from decimal import Decimal
from typing import Any

import numpy as np

from pess.core import Array

#: The most spheres that a search or a minimisation takes.
MOST_SPHERES = 100_000
#: The most that a packing has coordinates for, in a file or from `fit`.
MOST_ROWS = 1_000_000
#: Lengths whose squares and cubes neither overflow nor underflow.
LEAST_LENGTH, GREATEST_LENGTH = 1e-30, 1e30


class InputError(ValueError):
    """An argument or a file that pess cannot use. The message names the cause."""


class MissingExtraError(InputError, ImportError):
    """A feature whose optional packages are not installed."""

    def __init__(self, message: str) -> None:
        super().__init__(message)

    @classmethod
    def of(cls, feature: str, extra: str) -> "MissingExtraError":
        return cls(
            f"{feature} needs the '{extra}' extra. "
            f'In a clone of pess, run: pip install ".[{extra}]"'
        )


def whole_number(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{name} must be a whole number, not {reprlib.repr(value)}")
    if not least <= int(value) <= most:
        raise InputError(f"{name} must be from {least:,} to {most:,}, not {reprlib.repr(value)}")
    return int(value)


def real_number(name: str, value: object, low: float, high: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise InputError(f"{name} must be a number, not {reprlib.repr(value)}")
    try:
        number = float(value)
    except (OverflowError, ValueError):
        number = math.inf
    if not math.isfinite(number):
        raise InputError(f"{name} must be finite, not {number}")
    if not low <= number <= high:
        limits = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} must be {limits}, not {number:g}")
    return number


def length(name: str, value: object, greatest: float = GREATEST_LENGTH) -> float:
    number = real_number(name, value, -math.inf)
    if number <= 0:
        raise InputError(f"{name} must be positive, not {number:g}")
    return real_number(name, number, LEAST_LENGTH, greatest)


def clearance(name: str, value: object) -> float:
    return length(name, value) if real_number(name, value, 0) else 0.0


def sphere_count(value: object) -> int:
    return whole_number("n", value, 1, MOST_SPHERES)


def center_array(value: object, greatest: float = GREATEST_LENGTH, columns: int = 3) -> Array:
    """Return a fresh, contiguous array of finite doubles, with a row for each centre."""
    try:
        given = np.asarray(value)
        if given.dtype.kind not in "fiuO":
            raise TypeError(f"they have the type {given.dtype}")
        centers = np.array(given, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"centers must be an n by {columns} array of real numbers: {error}"
        ) from None
    if centers.ndim != 2 or centers.shape[1] != columns or len(centers) == 0:
        raise InputError(
            f"centers must have the shape (n, {columns}) with n >= 1, not {centers.shape}"
        )
    usable = (np.abs(centers) <= greatest).all(axis=1)
    if not usable.all():
        row = int(np.argmin(usable))
        raise InputError(
            f"centers must be finite and at most {greatest:g} in size, "
            f"but centers[{row}] is {centers[row].tolist()}"
        )
    return centers


def one_of(name: str, value: object, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {reprlib.repr(value)}")
    return value


def item_radius(sphere_radius: object, diameter: object, default: float | None = 1.0) -> Any:
    """From either keyword. A diameter of "auto" is a radius of None."""
    if diameter is None:
        return sphere_radius
    if sphere_radius != default:
        raise InputError("give the items' diameter or their radius, not both")
    return None if diameter == "auto" else length("the diameter", diameter) / 2
