"""The middle of the smallest ball around some points, in one to three dimensions."""

import numpy as np

from pess.core import Array
from pess.geometry.pairs import lengths


def enclosing_center(points: Array) -> Array:
    """Add the farthest point in turn."""
    center = (points.min(axis=0) + points.max(axis=0)) / 2
    scale = float(lengths(points - center).max())
    if scale == 0 or points.shape[1] == 1:
        return np.asarray(center)
    base, points = center, (points - center) / scale
    center, chosen = 0 * base, []
    for _ in range(100):
        farthest = int(lengths(points - center).argmax())
        if farthest in chosen:
            break
        chosen.append(farthest)
        center = _center_of_few(points[chosen])
    return np.asarray(base + scale * center)


def _center_of_few(points: Array) -> Array:
    from scipy.optimize import LinearConstraint, minimize

    # With t = radius^2 - |c|^2 the constraints |p - c|^2 <= radius^2 are linear.
    slopes = np.column_stack([2 * points, np.ones(len(points))])

    def objective(v: Array) -> tuple[float, Array]:
        return float(v[:-1] @ v[:-1] + v[-1]), np.append(2 * v[:-1], 1)

    solution = minimize(
        objective,
        np.append(0 * points[0], 1.0),
        jac=True,
        constraints=LinearConstraint(slopes, lb=lengths(points) ** 2),
        method="SLSQP",
        tol=1e-15,
    )
    return np.asarray(solution.x[:-1])
