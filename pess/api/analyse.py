"""`analyse` and `compare`: what a packing is, and whether two are the same."""

import os
from importlib.util import find_spec

import numpy as np

from pess.analysis.backbone import COARSEST, Backbone, backbone_of
from pess.analysis.report import Analysis, Comparison
from pess.analysis.shells import shells_of
from pess.api.arguments import packing_for
from pess.formats import Source, result_json
from pess.geometry.container import Container
from pess.geometry.margins import scaled_container
from pess.geometry.packing import Packing
from pess.geometry.pairs import PairFinder
from pess.support.checks import InputError, MissingExtraError
from pess.support.files import FilePath, as_path, check_writable, write_atomically

_REPORTS = (".html", ".json", ".txt")


def analyse(packing: Source | int, path: FilePath | None = None) -> Analysis:
    """Tell the symmetry, shells, contacts, local order and porosity of any packing.

    It takes a packing, a result, a file, or a number of spheres in the catalogue. With a path,
    it also writes the report: as `.txt`, as `.json`, or as an `.html` page that works offline.

    >>> report = analyse(12)
    >>> report.point_group, report.symmetry_order, report.shells
    ('Ih', 120, [12])
    """
    if path is None:
        return _analysis(packing_for(packing))
    path = as_path(path)
    if (extension := path.suffix.lower()) not in _REPORTS:
        raise InputError(f"cannot write {path}: a report is one of {' '.join(_REPORTS)}")
    if extension == ".html" and find_spec("matplotlib") is None:
        raise MissingExtraError.of("a report as a page", "plot")
    if isinstance(packing, str | os.PathLike) and path.exists() and path.samefile(packing):
        raise InputError(f"cannot write {path}: the report would replace the packing")
    check_writable(path)
    analysis = _analysis(packing_for(packing))
    if extension == ".html":
        from pess.pictures import report

        text = report.render(analysis)
    elif extension == ".json":
        text = result_json.dumps(analysis._document())
    else:
        text = "".join(f"{name:<18}{value}\n" for name, value in analysis._facts())
    write_atomically(path, text.encode(errors="replace"))
    return analysis


def _analysis(packing: Packing) -> Analysis:
    # These import SciPy and Shapely, which take longer than all the rest of pess.
    from pess.analysis.porosity import porosity_profile
    from pess.analysis.surroundings import local_structure
    from pess.analysis.symmetry import symmetry_of

    backbone, shells, unit = backbone_of(packing), shells_of(packing), packing._problem.unit
    contacts, local = backbone.contacts, local_structure(packing.centers)
    symbol, order = symmetry_of(packing, backbone) if backbone.is_jammed else (None, None)
    pairs = contacts.pairs[np.lexsort(contacts.pairs.T[::-1])] + 1
    return Analysis(
        packing=packing,
        n=packing.n,
        density=packing.density,
        jammed=backbone.is_jammed,
        contact_tolerance=backbone.slack * unit,
        deepest_overlap=backbone.overlap * unit,
        point_group=symbol,
        symmetry_order=order,
        shells=np.bincount(shells.numbers).tolist(),
        shells_along=shells.along,
        contact_pairs=list(zip(*pairs.T.tolist(), strict=True)),
        wall_contacts=(np.sort(contacts.on_wall) + 1).tolist(),
        loose=(contacts.loose + 1).tolist(),
        coordination=np.bincount(np.bincount(contacts.pairs.ravel(), minlength=packing.n)).tolist(),
        local_structure=local,
        porosity_profile=porosity_profile(packing),
        notes=_notes(packing, backbone, local),
    )


def _notes(packing: Packing, backbone: Backbone, local: dict[str, int]) -> list[str]:
    notes, depth = [], backbone.overlap * packing._problem.unit
    if backbone.overlap > COARSEST:
        notes.append(f"it overlaps by up to {depth:.3g}, so its symmetry cannot be told")
    elif not backbone.is_jammed:
        notes.append(
            "it is not jammed, so its items could lie anywhere, and it has no symmetry to tell"
        )
    if 1e-12 < backbone.overlap <= COARSEST:
        notes.append(f"it overlaps by up to {depth:.3g}, and is read to that precision")
    if (share := local.get("hexagonal", 0) / packing.n) > 0.2 and packing.n > 50:
        notes.append(
            f"{share:.0%} are hexagonal: equal circles crystallise, so no dense layout is random"
        )
    assumed = packing._written.assumptions if packing._written else ()
    return notes + [f"assumed: {each}" for each in assumed]


def _least_container(packing: Packing) -> Container:
    least = scaled_container(packing, PairFinder(packing.centers).closest[0])
    return (least or packing.container).scaled(1 / packing._problem.unit)


def compare(first: Source | int, second: Source | int) -> Comparison:
    """Tell whether two packings are one structure, and how their sizes differ.

    That is up to scale, rotation, reflection, the order of the rows and the places of loose items.

    >>> from pess import best
    >>> compare(20, best(20, diameter=0.3)).same_structure
    True
    """
    from pess.analysis.matching import match

    one, other = packing_for(first), packing_for(second)
    if one.container.dimensions() != other.container.dimensions():
        items = (each.container.items() for each in (one, other))
        raise InputError("the first packing has {}, and the second {}".format(*items))
    found, containers = match(one, other), (_least_container(one), _least_container(other))
    sizes = [float(np.ptp(container.bounds(), axis=0).max()) for container in containers]
    difference = (sizes[1] - sizes[0]) / (2 if one.container.measure == "radius" else 1)
    return Comparison(
        same_structure=found.is_same,
        matching_share=found.share,
        deviation=found.deviation,
        counts=(one.n, other.n),
        containers=containers,
        size_difference=difference if one.container.shape == other.container.shape else None,
    )
