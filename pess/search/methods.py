"""The search methods by name, and their parameters."""

import dataclasses
from collections.abc import Mapping

from pess.search.auto.settings import AutoSettings
from pess.search.bed import BedSettings
from pess.search.sed.settings import SedSettings
from pess.support.checks import InputError

Settings = AutoSettings | SedSettings | BedSettings
METHODS: dict[str, type[Settings]] = {"auto": AutoSettings, "sed": SedSettings}


def settings_for(method: object, parameters: object, *, may_be_bed: bool = False) -> Settings:
    """Check a method's name and parameters, and fill in the defaults.

    A random bed is asked for as a layout, and its result names "random" as its method.
    """
    methods = METHODS | ({"random": BedSettings} if may_be_bed else {})
    if not isinstance(method, str) or method not in methods:
        raise InputError(f"the method must be 'auto' or 'sed', not {method!r}")
    if parameters is None:
        parameters = {}
    if not isinstance(parameters, Mapping):
        raise InputError("parameters must map names to values")
    known = [field.name for field in dataclasses.fields(methods[method])]
    for name in parameters:
        if name not in known:
            raise InputError(
                f"the method {method} has no parameter {name!r}; it has {', '.join(known)}"
            )
    return methods[method](**parameters)
