"""An entry of the section `systems`: the twin experiment on a system of the user's choice."""

import re
from collections.abc import Collection, Mapping
from typing import Annotated, Any, Self

from pydantic import (
    Field,
    JsonValue,
    TypeAdapter,
    ValidationError,
    field_validator,
    model_validator,
)

from bestmember.config.scenarios import read_number
from bestmember.config.section import Count, KeyProblem, Positive, explain_error, require_multiple
from bestmember.config.twin import TwinExperiment
from bestmember.plugins.loading import list_entry_points

#: The keys that depend on a system's scales of time and size, so that no default could suit.
_REQUIRED = ("sampling_interval", "longest_lead", "compared_lead", "observation_noise", "bin_width")
#: The other times, as multiples of the longest lead. These are their ratios in the paper's study.
_TIMES = {"spin_up": 12.5, "start_spacing": 0.25, "optimisation_time": 0.1, "history_time": 0.5}
_LEAST_LEADS = 3
_TIME: TypeAdapter[float] = TypeAdapter(Annotated[float, Field(ge=1e-8, le=1e8)])


class OwnSystem(TwinExperiment):
    """The settings of one system. `docs/own-system.md` says what each key means."""

    system: str
    truth: dict[str, JsonValue]
    model: dict[str, JsonValue]
    compared_lead: Positive
    scored_variable: Count

    @model_validator(mode="before")
    @classmethod
    def _fill_times(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        if missing := [key for key in _REQUIRED if given.get(key) is None]:
            others = ", ".join(f"`{key}`" for key in missing[1:])
            raise KeyProblem(
                missing[0],
                "must be given, since it depends on the system's scales."
                + (f" So must {others}." if others else "")
                + " docs/own-system.md gives values for the built-in systems.",
            )
        interval, longest = (_read_time(given, key) for key in _REQUIRED[:2])
        return derive_times(interval, longest) | {"search_leads": (interval, longest)} | given

    @field_validator("truth", "model")
    @classmethod
    def _read_numbers(cls, keywords: dict[str, JsonValue]) -> dict[str, JsonValue]:
        return {
            key: list(map(read_number, value)) if isinstance(value, list) else read_number(value)
            for key, value in keywords.items()
        }

    @model_validator(mode="after")
    def _check_leads(self) -> Self:
        require_multiple(self, "compared_lead", of="sampling_interval")
        if self.compared_lead > self.longest_lead:
            raise KeyProblem("compared_lead", f"is beyond `longest_lead` ({self.longest_lead:g})")
        if round(self.longest_lead / self.sampling_interval) < _LEAST_LEADS:
            raise KeyProblem("longest_lead", f"must be {_LEAST_LEADS} `sampling_interval`s or more")
        return self


def derive_times(interval: float, longest_lead: float) -> dict[str, float]:
    """Return the default `spin_up`, `start_spacing` and so on, each a whole number of intervals.

    >>> derive_times(0.1, 4.0)
    {'spin_up': 50.0, 'start_spacing': 1.0, 'optimisation_time': 0.4, 'history_time': 2.0}
    """
    counts = {key: max(1, round(ratio * longest_lead / interval)) for key, ratio in _TIMES.items()}
    return {key: float(f"{count * interval:.14g}") for key, count in counts.items()}


def fill_entry(name: str, given: Mapping[str, Any], lorenz95: TwinExperiment) -> dict[str, Any]:
    """Add to an entry of `systems` each unset key that is not a time or a size of the system.

    The general ones, such as `replicates`, have the values of the section `lorenz95`.
    """
    general = TwinExperiment.model_fields.keys() - {*_REQUIRED, *_TIMES, "search_leads"}
    own = {"system": name, "scored_variable": 1}
    keywords: dict[str, dict[str, object]] = {
        role: {} for role in ("truth", "model") if given.get(role) is None
    }
    return {**lorenz95.model_dump(include=general), **own, **given, **keywords}


def check_entry(name: str, entry: OwnSystem, plugins: Collection[str]) -> None:
    """Raise `KeyProblem` unless `name` can name a folder, and the entry's system exists.

    `plugins` holds the names of the config's plug-ins. None of them is run.
    """
    if not re.fullmatch(r"[a-z][a-z0-9_-]{0,59}", name):
        problem = "a name starts with a letter, and holds only a to z, digits, - and _"
        raise KeyProblem(f"systems.{name}", problem)
    if entry.system in plugins:
        return
    from bestmember.dynamics.catalogue import BUILT_IN  # which is slow to import

    if entry.system not in BUILT_IN and entry.system not in (more := list_entry_points("systems")):
        raise KeyProblem(
            f"systems.{name}",
            f"there is no system `{entry.system}`. List its file, {entry.system}.py, under "
            f"`plugins`, or give as `system` one of {', '.join([*BUILT_IN, *plugins, *more])}",
        )


def _read_time(given: Mapping[str, Any], key: str) -> float:
    try:
        return _TIME.validate_python(given[key])
    except ValidationError as error:
        raise KeyProblem(key, explain_error(error.errors()[0])[1]) from None
