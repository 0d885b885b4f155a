import numpy as np
import pytest
from scipy.spatial import cKDTree

from pess.core import UNLIMITED, Meter, Random
from pess.core.grafting import Donor, Grafter

SAME = np.eye(3)[None]
MIRROR = np.diag([-1.0, 1, 1])[None]


def lattice(side, axes):
    """A square or cubic one about the origin, and the radius of its container."""
    row = 2.0 * np.arange(side) - (side - 1)
    points = np.stack(np.meshgrid(*[row] * axes), axis=-1).reshape(-1, axes)
    return np.pad(points, ((0, 0), (0, 3 - axes))), float(side)


def with_defect(points):
    """Two centres in the upper corner leave their sites."""
    points = points.copy()
    points[-2:, 0] -= 0.8
    return points


def graft(host, radius, donor, n=None, symmetries=SAME, seed=0):
    grafter = Grafter(n or len(host), symmetries, [1, 1, 1], Random(seed))
    return grafter.graft(host, radius, [Donor(*donor)], 5.0, 400, Meter(UNLIMITED))


def mismatch(one, other):
    assert len(one) == len(other)
    return max(cKDTree(a).query(b)[0].max() for a, b in ((one, other), (other, one)))


@pytest.mark.parametrize("axes", [2, 3])
def test_a_graft_mends_a_defect_from_a_mirror_image(axes):
    perfect, radius = lattice(8, axes)
    host = with_defect(perfect)
    mended = np.array([graft(host, radius, (host, radius), None, MIRROR, s) for s in range(8)])
    # The image may as well bring the defect to the other corner.
    assert min(mismatch(each, perfect) for each in mended) < 1e-12
    assert min(mismatch(each, host) for each in mended) > 0.5


def test_a_donor_of_another_size_is_shifted_to_the_wall():
    (perfect, radius), (larger, wider) = lattice(8, 2), lattice(11, 2)
    found = graft(perfect, radius, (with_defect(larger), wider))
    assert mismatch(found, with_defect(perfect)) < 1e-12


def test_a_graft_can_change_the_count():
    perfect, radius = lattice(8, 2)
    assert mismatch(graft(perfect[:-2], radius, (perfect, radius), 64), perfect) < 1e-12


def test_there_is_none_if_nothing_would_change_or_the_count_would_be_wrong():
    perfect, radius = lattice(8, 2)
    assert graft(perfect, radius, (perfect, radius)) is None
    assert graft(with_defect(perfect), radius, (perfect, radius), 65) is None


def test_a_thin_slanting_donor_needs_no_grid_of_its_whole_box():
    line = np.arange(20_000.0)[:, None] * [1.2, 1.2, 1.2]
    assert graft(line[:40], 50.0, (line, 50.0)) is None


@pytest.mark.parametrize("centers", [np.zeros((0, 3)), np.zeros((4, 2)), np.full((4, 3), np.nan)])
def test_bad_centres_are_refused(centers):
    with pytest.raises(ValueError, match="rows of 3"):
        Donor(centers, 5.0)
