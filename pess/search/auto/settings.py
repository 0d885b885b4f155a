"""The parameters of the default search."""

import dataclasses
from dataclasses import dataclass

from pess.support.checks import InputError, real_number

LEAST_PRESSURE, MOST_PRESSURE = 0.002, 0.1


@dataclass(frozen=True)
class AutoSettings:
    #: Off, starts are quenched as they are, and no move reheats.
    annealing: bool = True
    #: Starts under point groups.
    symmetry: bool = True
    #: Starts cut from crystals.
    lattices: bool = True
    #: Further starts from the recipes of the best ones so far.
    breeding: bool = True
    hopping: bool = True
    #: Searches among the best packing's near-degenerate minima, on the jammed radius.
    jammed_hopping: bool = True
    #: At which basins are quenched and ranked, in units of n^(2/3).
    pressure: float = 0.02
    #: A further share of the work, for such searches that are far longer.
    refining: float = 0.0

    def __post_init__(self) -> None:
        for name in SWITCHES:
            if not isinstance(value := getattr(self, name), bool):
                raise InputError(f"{name} must be true or false, not {value!r}")
        for name, *limits in (("pressure", LEAST_PRESSURE, MOST_PRESSURE), ("refining", 0, 0.9)):
            object.__setattr__(self, name, real_number(name, getattr(self, name), *limits))


#: One switch for each part of the search, to measure what it earns.
SWITCHES = tuple(field.name for field in dataclasses.fields(AutoSettings) if field.type is bool)
