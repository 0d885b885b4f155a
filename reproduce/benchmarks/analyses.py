"""What the analyses cost, and how many of the catalogue's packings give more digits."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

import pess
from common.output import Table
from pess.analysis.digits import with_digits
from pess.records.families import FAMILIES


def digits() -> Table:
    rows = []
    for family in FAMILIES:
        refused = []
        for n in range(1, 101):
            try:
                with_digits(pess.best(n, container=family.container), 30)
            except pess.InputError:
                refused.append(str(n))
        rows.append([family.name, 100 - len(refused), ", ".join(refused) or "none"])
    return Table("More digits", ["container", "of 100", "refused"], rows)


def _timed(call: Callable[[], object]) -> str:
    began = time.process_time()
    call()
    return f"{time.process_time() - began:.2f} s"


def times() -> Table:
    pess.compare(pess.analyse(20).packing, 20)  # The imports are not timed.
    rows = []
    for n in (1000, 10_000, 100_000):
        one, other = (pess.solve(n, layout="random", seed=seed).packing for seed in (0, 1))
        one = pess.best(n) if n == 1000 else one
        mirrored = pess.Packing(
            np.random.default_rng(0).permutation(one.centers)[:, ::-1], one.radius
        )
        compared = (_timed(partial(pess.compare, one, second)) for second in (mirrored, other))
        rows.append([f"{n:,}", _timed(partial(pess.analyse, one)), *compared])
    return Table("Analyses", ["n", "`analyse`", "`compare`, one structure", "two structures"], rows)
