"""The settings of the default search. They are the same for every n."""

from dataclasses import dataclass


@dataclass(frozen=True)
class AutoSettings:
    """Pressures are in units of n^(2/3); a coldness is about the hard-sphere reduced pressure."""

    anneal_pressure: float = 0.2
    hot: float = 19.0
    cold: float = 36.0
    hop_pressure: float = 0.01
    quench_tolerance: float = 5e-3
    foresight: float = 6.0
    memory: int = 5
    metropolis: float = 2e-4
    symmetric: float = 0.65
    lattice: float = 0.15
    plain: float = 0.2
    inherit: float = 0.5
    hop_share: float = 0.4
    fine_share: float = 0.1
    slices: float = 64
    least_slice: float = 10000
    release_steps: int = 600
    population: int = 32
    greed: float = 1.0
    judge: float = 1.0
    start_steps: float = 1.0
    moves: tuple[float, ...] = (0.5, 1, 1, 1, 1.5, 0.5)
