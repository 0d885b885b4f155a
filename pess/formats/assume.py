"""Completes what a file leaves out, and says what was assumed."""

import math
from collections.abc import Sequence

import numpy as np

from pess.core import Array
from pess.formats.contents import Contents
from pess.geometry.certificate import enclosing_radius
from pess.geometry.packing import Packing, Written
from pess.geometry.pairs import PairFinder, lengths
from pess.support.checks import InputError

#: How nearly bare centres must fit a convention, relatively, for it to be assumed.
_CONVENTION_SLACK = 0.01


def completed(
    contents: Contents,
    sphere_radius: str | None = None,
    container_radius: str | None = None,
    container_center: Sequence[str] | None = None,
    *,
    guess: bool = False,
) -> Packing:
    """The arguments overrule the file. With `guess`, any scale will do: the packing is a start."""
    notes = list(contents.assumptions)
    for name, given, filed in (
        ("sphere", sphere_radius, contents.sphere_radius),
        ("container", container_radius, contents.container_radius),
    ):
        if given and filed and float(given) != float(filed):
            notes.append(f"the {name} radius is {given}, as given, and not the file's {filed}")
    sphere_radius = sphere_radius or contents.sphere_radius
    container_radius = container_radius or contents.container_radius

    spelled = np.array(contents.centers, dtype=object)
    centers = spelled.astype(np.float64)
    origin = container_center or contents.container_center
    if origin is None:
        origin = _assumed_center(centers, notes)
    shift = np.array([float(c) for c in origin])
    centers -= shift
    # Subtracting the centre rounds, and what is assumed must still hold exactly.
    blur = 2.0**-49 * math.hypot(*shift)

    if sphere_radius is None:
        sphere_radius, container_radius = _assumed_scale(centers, container_radius, guess, notes)
    if container_radius is None:
        container_radius = str(enclosing_radius(centers, float(sphere_radius)) + blur)
        notes.append("the container is the smallest about its centre that holds the spheres")
    written = Written(spelled, tuple(origin), container_radius, sphere_radius, tuple(notes))
    return Packing._from_written(written)


def _assumed_center(centers: Array, notes: list[str]) -> tuple[str, ...]:
    """The origin, unless a clearly smaller sphere holds the centres."""
    reach = float(lengths(centers).max())
    if len(centers) > 1 and reach > 0:
        center = reach * _enclosing_center(centers / reach)
        if lengths(centers - center).max() < (1 - _CONVENTION_SLACK) * reach:
            rounded = ", ".join(f"{c:.9g}" for c in center)
            notes.append(f"the container is centred at ({rounded}); --center sets another")
            return tuple(map(str, center.tolist()))
    return ("0", "0", "0")


def _enclosing_center(points: Array) -> Array:
    """The centre of the smallest enclosing sphere, by adding the farthest point in turn."""
    center = points.mean(axis=0)
    scale = float(lengths(points - center).max())
    if scale == 0:
        return np.asarray(center)
    base, points = center, (points - center) / scale
    center, chosen = np.zeros(3), []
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
    squares = lengths(points) ** 2

    def objective(v: Array) -> tuple[float, Array]:
        return float(v[:3] @ v[:3] + v[3]), np.append(2 * v[:3], 1)

    solution = minimize(
        objective,
        np.array([0, 0, 0, 1.0]),
        jac=True,
        constraints=LinearConstraint(slopes, lb=squares),
        method="SLSQP",
        tol=1e-15,
    )
    return np.asarray(solution.x[:3])


def _assumed_scale(
    centers: Array, container_radius: str | None, guess: bool, notes: list[str]
) -> tuple[str, str | None]:
    """The sphere radius of bare centres, and the container radius if that follows."""
    finder = PairFinder(centers)
    half, reach = finder.closest[0] / 2, float(lengths(centers).max())
    if container_radius is None or math.isclose(half, 1, rel_tol=_CONVENTION_SLACK):
        if len(centers) == 1 or math.isclose(half, 1, rel_tol=_CONVENTION_SLACK):
            notes.append("the spheres have radius 1; --sphere-radius sets another")
            return "1", container_radius
        if math.isclose(reach + half, 1, rel_tol=_CONVENTION_SLACK):
            notes.append("the container has radius 1; --container-radius sets another")
            container_radius = "1"
    if container_radius is not None:
        outer = float(container_radius)
        largest = min(half, outer - reach) - 2.0**-49 * outer
        if largest > 0 and not (guess and largest < 0.9 * half):
            notes.append("the spheres are as large as will fit; --sphere-radius sets their radius")
            return str(largest), container_radius
    if guess:
        return str(typical_radius(centers)), None
    raise InputError(
        "it gives no radii, and its centres fit neither unit spheres nor a unit container: "
        "give --sphere-radius (in Python, sphere_radius=)"
    )


def typical_radius(centers: Array) -> float:
    """Half the usual distance between neighbours, for centres that may overlap."""
    distinct = np.unique(centers + 0.0, axis=0)
    return float(np.median(PairFinder(distinct).to_nearest())) / 2 if len(distinct) > 1 else 1.0
