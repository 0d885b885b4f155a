"""Elementary functions that give the same bits everywhere.

The C library's differ in the last place between systems, which is enough to send a replayed
search down another path. These use only correctly rounded arithmetic, to about 1e-15.
"""

import math

import numpy as np

from pess.core.minimum import Array

_LN2 = 0.6931471805599453


def log2(x: float) -> float:
    mantissa, exponent = math.frexp(x)
    if mantissa < 0.75:
        mantissa, exponent = 2 * mantissa, exponent - 1
    t = (mantissa - 1) / (mantissa + 1)
    series = 0.0
    for k in range(23, 0, -2):
        series = series * t * t + 1 / k
    return exponent + 2 * t * series / _LN2


def exp(x: float) -> float:
    if x < -700:
        return 0.0
    exponent = round(x / _LN2)
    rest = x - exponent * _LN2
    series = 1.0
    for k in range(14, 0, -1):
        series = 1 + series * rest / k
    return math.ldexp(series, exponent)


def power(x: float, y: float) -> float:
    return exp(y * log2(x) * _LN2)


def cbrt(x: float) -> float:
    guess = power(x, 1 / 3)
    return (2 * guess + x / (guess * guess)) / 3


def sine(turns: Array) -> Array:
    """The sine of angles that are given in whole turns."""
    turns = turns - np.round(turns)
    x = 2 * math.pi * np.where(np.abs(turns) > 0.25, np.copysign(0.5, turns) - turns, turns)
    series = np.ones_like(x)
    for k in range(22, 0, -2):
        series = 1 - series * x * x / (k * (k + 1))
    return np.asarray(x * series)
