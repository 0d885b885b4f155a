"""The search methods by name, and their parameters."""

import dataclasses
from collections.abc import Mapping

from pess.search.auto.settings import AutoSettings
from pess.search.bed import BedSettings
from pess.search.sed.settings import SedSettings
from pess.support.checks import InputError

Settings = AutoSettings | SedSettings | BedSettings
#: The last is what `layout="random"` stands for.
METHODS: dict[str, type[Settings]] = {
    "auto": AutoSettings,
    "sed": SedSettings,
    "random": BedSettings,
}


def settings_for(method: object, parameters: object) -> Settings:
    """Check a method's name and parameters, and fill in the defaults."""
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"the method must be 'auto' or 'sed', not {method!r}")
    if parameters is None:
        parameters = {}
    if not isinstance(parameters, Mapping):
        raise InputError("parameters must map names to values")
    known = [field.name for field in dataclasses.fields(METHODS[method])]
    for name in parameters:
        if name not in known:
            raise InputError(
                f"the method {method} has no parameter {name!r}; it has {', '.join(known)}"
            )
    return METHODS[method](**parameters)
