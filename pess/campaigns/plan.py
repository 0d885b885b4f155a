"""What a campaign is to run: sizes x seeds x settings, under one method and budget."""

import dataclasses
import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from pess.api.arguments import MOST_SEED, checked_budget
from pess.formats.result_json import container_keys, version_for
from pess.geometry.problem import Problem
from pess.geometry.questions import asked
from pess.search.methods import METHODS, settings_for
from pess.search.result import Parameters
from pess.support.checks import MOST_SPHERES, InputError, whole_number

MOST_RUNS = 10_000_000
#: The label of a hunt's runs, whatever their parameters.
HUNT = "improve"
_AUTO = "auto"
_LENGTHS = (("sphere_radius", 1.0), ("gap", 0.0), ("wall_gap", 0.0))


@dataclass(frozen=True, kw_only=True)
class Plan:
    sizes: tuple[int, ...]
    seeds: tuple[int, ...]
    method: str
    #: Each with only the parameters that differ from the method's defaults.
    settings: tuple[Parameters, ...]
    #: Without either, SED's count of minimisations ends each run, or a hunt sets its length.
    time_limit: float | None
    work: int | None
    problem: Problem

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> "Plan":
        """Make a plan of raw values, any of which may be None."""
        if given.get("sizes") is None:
            raise InputError("a new campaign needs its sizes (--n)")
        time_limit, work = checked_budget(given.get("time_limit"), given.get("work"))
        method = "auto" if given.get("method") is None else given["method"]
        settings = [{}] if given.get("settings") is None else _listed(given["settings"])
        departures = [departures_of(method, parameters) for parameters in settings]
        seeds = 0 if given.get("seeds") is None else given["seeds"]
        plan = cls(
            sizes=_numbers("n", given["sizes"], 1, MOST_SPHERES),
            seeds=_numbers("a seed", seeds, 0, MOST_SEED),
            method=method,
            settings=tuple({label(each): each for each in departures}.values()),
            time_limit=time_limit,
            work=work,
            problem=asked(given.get("container"), *map(partial(_length, given), _LENGTHS)),
        )
        if plan.runs > MOST_RUNS:
            raise InputError(f"a campaign takes up to {MOST_RUNS:,} runs, not {plan.runs:,}")
        return plan

    @property
    def runs(self) -> int:
        return len(self.sizes) * len(self.seeds) * len(self.settings)

    @property
    def has_limit(self) -> bool:
        return self.time_limit is not None or self.work is not None

    @property
    def has_budget(self) -> bool:
        return self.has_limit or all("minimizations" in setting for setting in self.settings)

    @property
    def _problem_values(self) -> dict[str, Any]:
        return {k: _AUTO if v is None else v for k, v in self.problem.keywords().items()}

    def continued(self, given: Mapping[str, Any]) -> "Plan":
        """This plan, with the values that are given in place of its own."""
        values = {**vars(self), **self._problem_values}
        if given.get("time_limit") is not None or given.get("work") is not None:
            values |= {"time_limit": None, "work": None}
        if given.get("method") not in (None, self.method):
            values["settings"] = None
        return Plan.checked(values | {key: given[key] for key in given if given[key] is not None})

    def widened(self, given: Mapping[str, Any]) -> "Plan":
        """Like `continued`, but the given settings join this plan's.

        A parameter that none of them names takes each of the values that it has here.
        """
        plan = self.continued(given)
        if given.get("settings") is None or plan.method != self.method:
            return plan
        further = _listed(given["settings"])
        named = {name for setting in further for name in setting or ()}
        rests = ({k: v for k, v in old.items() if k not in named} for old in self.settings)
        distinct = {label(rest): rest for rest in rests}.values()
        joined = [{**rest, **(setting or {})} for rest in distinct for setting in further]
        return plan.continued({"settings": [*self.settings, *joined]})

    def contradiction(self, other: "Plan") -> str | None:
        """Why the runs of two plans cannot be compared. Sizes, seeds and settings may differ."""
        aspects: tuple[tuple[str, Callable[[Plan], object]], ...] = (
            ("method", lambda plan: plan.method),
            ("container", lambda plan: plan.problem.container.words()),
            *((name.replace("_", " "), partial(Plan._value_of, name=name)) for name, _ in _LENGTHS),
            ("budget", Plan._budget),
        )
        for name, describe in aspects:
            if describe(self) != describe(other) and (name != "budget" or self.has_budget):
                return f"it has the {name} {describe(self)}, not {describe(other)}"
        return "its outline has other vertices" if self.problem != other.problem else None

    def _value_of(self, name: str) -> object:
        return self._problem_values[name]

    def document(self) -> dict[str, Any]:
        """What version 1 can hold is still written as that."""
        values = {name: value for name, value in vars(self).items() if name != "problem"}
        if self.problem == Problem() and self.has_limit:
            return {"format_version": 1, **values}
        keys = {**self._problem_values, **container_keys(self.problem.container)}
        return {"format_version": max(2, version_for(self.problem)), **values, **keys}

    def _budget(self) -> str:
        if not self.has_limit:
            return "--set minimizations"
        return f"--work {self.work}" if self.time_limit is None else f"--time {self.time_limit}"


def _length(given: Mapping[str, Any], kind: tuple[str, float]) -> object:
    """As `solve` takes it."""
    value = given.get(kind[0])
    return (
        kind[1] if value is None else None if isinstance(value, str) and value == _AUTO else value
    )


def _listed(settings: Any) -> Sequence[Parameters]:
    listed = [settings] if isinstance(settings, Mapping) else settings
    if not isinstance(listed, Sequence) or not listed:
        raise InputError("settings must be a list of parameters by name, with at least one")
    return listed


def departures_of(method: str, parameters: Parameters) -> Parameters:
    chosen = dataclasses.asdict(settings_for(method, parameters))
    defaults = dataclasses.asdict(METHODS[method].settings())
    return {name: value for name, value in chosen.items() if value != defaults[name]}


def label(departures: Parameters) -> str:
    """A setting's name in reports and in file names."""
    named = (f"{name}={str(value).lower()}" for name, value in departures.items())
    return ",".join(named) or "default"


def run_name(n: int, setting: str, seed: int) -> str:
    """The name of a run of the grid."""
    return f"n{n}-{setting}-seed{seed}"


def _numbers(name: str, values: object, least: int, most: int) -> tuple[int, ...]:
    many = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    checked = [whole_number(name, v, least, most) for v in itertools.islice(many, MOST_RUNS + 1)]
    if not checked:
        raise InputError(f"a campaign needs at least one value for {name}")
    return tuple(dict.fromkeys(checked))
