"""The compiled core. Private to pess.

The vectorised modules exist twice, with the same results. The AVX2 build is chosen where the
processor has it, unless the environment variable PESS_KERNELS is "portable".
"""

import os
from importlib.util import find_spec
from typing import TYPE_CHECKING

if find_spec("pess.core.cpu") is None:
    raise ImportError(
        "this copy of pess is source code that has not been built: "
        "run `pip install -e .` in it, or use an installed pess from another folder"
    )

from pess.core.cpu import has_avx2
from pess.core.meter import UNLIMITED, Brake, Meter
from pess.core.minimum import Array, Minimum
from pess.core.outline import Outline
from pess.core.rng import Random
from pess.core.walls import Walls

AVX2_AVAILABLE = has_avx2() and find_spec("pess.core.vectorized.energy_avx2") is not None
KERNELS = "avx2" if AVX2_AVAILABLE and os.environ.get("PESS_KERNELS") != "portable" else "portable"

if TYPE_CHECKING or KERNELS == "portable":
    from pess.core.vectorized import (
        cell,
        dynamics,
        energy,
        holes,
        minimize,
        neighbors,
        network,
        newton,
        replicas,
        rough,
        upkeep,
    )
else:
    from pess.core.vectorized import cell_avx2 as cell
    from pess.core.vectorized import dynamics_avx2 as dynamics
    from pess.core.vectorized import energy_avx2 as energy
    from pess.core.vectorized import holes_avx2 as holes
    from pess.core.vectorized import minimize_avx2 as minimize
    from pess.core.vectorized import neighbors_avx2 as neighbors
    from pess.core.vectorized import network_avx2 as network
    from pess.core.vectorized import newton_avx2 as newton
    from pess.core.vectorized import replicas_avx2 as replicas
    from pess.core.vectorized import rough_avx2 as rough
    from pess.core.vectorized import upkeep_avx2 as upkeep

__all__ = [
    "AVX2_AVAILABLE",
    "KERNELS",
    "UNLIMITED",
    "Array",
    "Brake",
    "Meter",
    "Minimum",
    "Outline",
    "Random",
    "Walls",
    "cell",
    "dynamics",
    "energy",
    "holes",
    "minimize",
    "neighbors",
    "network",
    "newton",
    "replicas",
    "rough",
    "upkeep",
]
