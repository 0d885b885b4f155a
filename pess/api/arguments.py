"""Checks of the arguments that several public functions take."""

import secrets

from pess.formats import Source, as_packing
from pess.geometry.packing import Packing
from pess.geometry.problem import Problem
from pess.records import catalogue
from pess.search.driver import Callback
from pess.support.checks import InputError, real_number, whole_number
from pess.support.cores import available_cores

MOST_WORK = 10**18
MOST_SEED = 2**64 - 1


def worker_count(workers: int | None) -> int:
    return available_cores() if workers is None else whole_number("workers", workers, 1, 4096)


def default_time(n: int) -> float:
    return min(60.0, 2 + n / 25)


def checked_budget(time_limit: object, work: object) -> tuple[float | None, int | None]:
    if time_limit is not None and work is not None:
        raise InputError("give a time limit or an amount of work, not both")
    return (
        None if time_limit is None else real_number("the time limit", time_limit, 0),
        None if work is None else whole_number("work", work, 0, MOST_WORK),
    )


def checked_seed(seed: object) -> int:
    return secrets.randbits(32) if seed is None else whole_number("the seed", seed, 0, MOST_SEED)


def checked_callback(callback: Callback | None) -> Callback | None:
    if callback is not None and not callable(callback):
        raise InputError(f"the callback must be callable, not {callback!r}")
    return callback


def checked_density(density: object, layout: str, problem: Problem) -> float | None:
    if density is None:
        return None
    if layout != "random":
        raise InputError("a density can be asked of a random layout only: give --layout random")
    if not problem.has_bodies:
        raise InputError("points have no density")
    return real_number("the density", density, 1e-6, 1)


def packing_for(source: Source | int) -> Packing:
    """A number stands for the catalogue's packing in a sphere."""
    return catalogue.best(source) if isinstance(source, int) else as_packing(source)
