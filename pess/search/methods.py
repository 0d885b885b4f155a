"""The search methods by name, and their parameters."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol

from pess.search.auto.schedule import Auto
from pess.search.auto.settings import AutoSettings
from pess.search.bed import BedSettings
from pess.search.run import Run
from pess.search.sed.algorithms import Sed
from pess.search.sed.settings import SedSettings
from pess.search.space import Candidate, Space
from pess.support.checks import InputError

Settings = AutoSettings | SedSettings | BedSettings


class Search(Protocol):
    def search(self, start: Candidate | None = None) -> None: ...


class Method(NamedTuple):
    settings: type[Settings]
    search: Callable[[Space, Any, Run], Search]
    #: About the seconds that its last polish or container adjustment takes, over n squared.
    finish_seconds: float
    #: Its released seeds keep their plain first packing, and a container that rounding widened.
    is_frozen: bool = False


METHODS = {"auto": Method(AutoSettings, Auto, 3.5e-6), "sed": Method(SedSettings, Sed, 2e-5, True)}


def settings_for(method: object, parameters: object, *, may_be_bed: bool = False) -> Settings:
    """Check a method's name and parameters, and fill in the defaults.

    A random bed is asked for as a layout, and its result names "random" as its method.
    """
    methods = {name: each.settings for name, each in METHODS.items()}
    methods |= {"random": BedSettings} if may_be_bed else {}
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
