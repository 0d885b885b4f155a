"""Random numbers and elementary functions, whose bits every stored seed rests on."""

import math
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pess.core import AVX2_AVAILABLE, Random, elementary


def test_draws_have_their_distributions():
    random = Random(5)
    radii = np.linalg.norm(random.in_ball(5000, 2.0), axis=1)
    assert stats.kstest((radii / 2) ** 3, "uniform").pvalue > 0.001
    assert stats.kstest(random.in_cube(2000, 0.5).ravel() + 0.5, "uniform").pvalue > 0.001
    counts = np.bincount([random.weighted([1, 0, 3]) for _ in range(4000)])
    assert counts == pytest.approx([1000, 0, 3000], rel=0.1)
    assert {random.below(3) for _ in range(100)} == {0, 1, 2}
    early = [random.early(3) for _ in range(300)]
    assert set(early) == {0, 1, 2} and early.count(0) > early.count(1) > early.count(2)


@given(st.floats(1e-300, 1e300), st.floats(-600, 600))
def test_elementary_functions(x, y):
    assert elementary.log2(x) == pytest.approx(math.log2(x), 1e-14, 1e-15)
    assert elementary.cbrt(x) == pytest.approx(math.cbrt(x), 1e-14, 0)
    assert elementary.exp(y) == pytest.approx(math.exp(y), 1e-12, 0)


PROGRAM = """
import hashlib, pess, pess.core
print(pess.core.KERNELS)
for n, asked in ((37, {}), (150, {}), (70, {"container": pess.Circle()}), (21, {"method": "sed"})):
    packing = pess.solve(n, **asked, work=25_000_000, seed=3, workers=1).packing
    print(hashlib.sha256(packing.centers.tobytes()).hexdigest())
"""


@pytest.mark.skipif(not AVX2_AVAILABLE, reason="this machine has the portable kernels only")
def test_both_kernel_paths_give_the_same_bits():
    fast, portable = (
        subprocess.check_output(
            [sys.executable, "-c", PROGRAM], env={**os.environ, "PESS_KERNELS": name}, text=True
        ).split()
        for name in ("", "portable")
    )
    assert (fast[0], portable[0]) == ("avx2", "portable")
    assert fast[1:] == portable[1:]
