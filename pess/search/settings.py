"""The parameters of the default search: one switch for each part, to measure what it earns."""

import dataclasses
from dataclasses import dataclass

from pess._checks import InputError


@dataclass(frozen=True)
class AutoSettings:
    #: Off, starts are quenched as they are, and no move reheats.
    annealing: bool = True
    #: Starts under point groups.
    symmetry: bool = True
    #: Starts cut from crystals.
    lattices: bool = True
    #: Further starts from the best ones so far.
    breeding: bool = True
    hopping: bool = True
    #: The last hops, which are judged on the jammed radius.
    jammed_hopping: bool = True

    def __post_init__(self) -> None:
        for name, value in dataclasses.asdict(self).items():
            if not isinstance(value, bool):
                raise InputError(f"{name} must be true or false, not {value!r}")
