"""What the benchmarks compare pess with: plain SciPy, and spheropack."""

import itertools
import time
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.optimize import basinhopping, minimize
from scipy.spatial import cKDTree

from pess.core import Array, Random


def numpy_energy(flat: Array, radius: float) -> tuple[float, Array, float]:
    """E and its gradient by the centres and by the radius, vectorised, with k-d tree pairs."""
    centers = flat.reshape(-1, 3)
    i, j = cKDTree(centers).query_pairs(2.0, output_type="ndarray").T
    apart = centers[i] - centers[j]
    distances = np.sqrt(np.einsum("ij,ij->i", apart, apart))
    depths = 2 - distances
    forces = apart * (2 * depths / distances)[:, None]
    reaches = np.sqrt(np.einsum("ij,ij->i", centers, centers))
    in_wall = np.maximum(reaches + 1 - radius, 0)
    gradient = centers * (2 * in_wall / np.maximum(reaches, 1e-300))[:, None]
    for axis in range(3):
        gradient[:, axis] += np.bincount(j, forces[:, axis], len(centers))
        gradient[:, axis] -= np.bincount(i, forces[:, axis], len(centers))
    return float(depths @ depths + in_wall @ in_wall), gradient.ravel(), -2 * float(in_wall.sum())


def scipy_relax(centers: Array, radius: float, gtol: float) -> tuple[float, int]:
    """L-BFGS-B until the gradient's 2-norm is at most `gtol`. Return that norm, and the calls."""
    norm = np.inf

    def objective(flat: Array) -> tuple[float, Array]:
        nonlocal norm
        energy, gradient, _ = numpy_energy(flat, radius)
        norm = float(np.sqrt(gradient @ gradient))
        return energy, gradient

    def stop(intermediate_result: Any) -> None:
        if norm <= gtol:
            raise StopIteration

    options: Any = {"ftol": 0, "gtol": 0, "maxiter": 100_000, "maxfun": 100_000}
    result = minimize(
        objective, centers.ravel(), jac=True, method="L-BFGS-B", callback=stop, options=options
    )
    return norm, result.nfev


def basinhopping_packings(n: int, seed: int, seconds: float) -> Iterator[tuple[float, Array]]:
    """SciPy's basin hopping on E + p R. At each new best, p is released for a packing."""
    began, least = time.monotonic(), np.inf
    found: list[tuple[float, Array]] = []

    def enthalpy(z: Array, pressure: float) -> tuple[float, Array]:
        if time.monotonic() - began > seconds:
            raise TimeoutError
        energy, gradient, by_radius = numpy_energy(z[:-1], z[-1])
        return energy + pressure * z[-1], np.append(gradient, by_radius + pressure)

    def release(z: Array, value: float, accepted: bool) -> None:
        nonlocal least
        if value < least - 1e-6:
            least = value
            for factor in (1e-1, 1e-2, 1e-3, 1e-4):
                options: Any = {"ftol": 0, "gtol": 1e-3 * factor * pressure, "maxiter": 1000}
                z = minimize(
                    enthalpy,
                    z,
                    args=(factor * pressure,),
                    jac=True,
                    method="L-BFGS-B",
                    options=options,
                ).x
                found.append((time.monotonic() - began, z[:-1].reshape(-1, 3)))

    pressure, radius = 0.01 * n ** (2 / 3), (n / 0.55) ** (1 / 3)
    start = np.append(Random(seed).in_ball(n, radius - 1), radius)
    local: Any = {"method": "L-BFGS-B", "jac": True, "args": (pressure,)}
    hop: Any = basinhopping
    try:
        hop(enthalpy, start, 10**9, 1e-3 * pressure, 0.8, local, callback=release, seed=seed)
    except TimeoutError:
        yield from found


def spheropack_packings(n: int, seed: int, seconds: float) -> Iterator[tuple[float, Array]]:
    """Lubachevsky-Stillinger runs, at ever slower growth down to a rate of 2e-4."""
    import spheropack

    began = time.monotonic()
    rates = itertools.chain([2e-2, 2e-3], itertools.cycle([2e-4, 2e-3]))
    for k, rate in enumerate(rates):
        left = seconds - (time.monotonic() - began)
        if left <= 0:
            return
        with warnings.catch_warnings(action="ignore"):
            packing = spheropack.pack(
                n,
                container=spheropack.SphereContainer(1.0),
                density="max",
                growth_rate=rate,
                stop=[spheropack.stop.Jammed(), spheropack.stop.Timeout(left)],
                seed=1000 * seed + k,
            )
        # Its container of diameter 1 is centred at 0.5.
        yield min(time.monotonic() - began, seconds), np.asarray(packing.positions) - 0.5
