"""The systems of the config's section `systems`, built in or from a plug-in, and their jobs."""

import inspect
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import xarray as xr

from bestmember.dynamics.catalogue import BUILT_IN
from bestmember.errors import InputError
from bestmember.plugins.loading import blame, find_plugin, load_plugin
from bestmember.twin.archives import Truth, probe_forecast_model
from bestmember.twin.checking import CheckedSystem
from bestmember.twin.forecasts import Constraint, forecast_archive, forecast_from_exact_starts
from bestmember.twin.truth import Period, Schedule

Keywords = Mapping[str, Any]


class NamedSystem:
    """One entry of the section `systems`. Making it runs the system's plug-in, if it has one.

    The methods take plain settings, as a rule's script has them: `truth` and `model` hold the
    keywords of the system's functions of those names, and `schedule` those of `Schedule`. An error
    in a plug-in's own code is raised as a `PluginError`, which holds the traceback.

    Parameters
    ----------
    name
        The entry's name.
    system
        The name of a plug-in, or else of a built-in system.
    """

    def __init__(self, name: str, system: str) -> None:
        self._name, self._plugin = name, find_plugin(system, "systems")
        if self._plugin:
            self._origin, self._functions = str(self._plugin.path), vars(load_plugin(self._plugin))
        else:
            self._origin = f"the built-in system `{system}`"
            self._functions = dict(zip(("truth", "model"), BUILT_IN[system], strict=True))

    def check(
        self, truth: Keywords, model: Keywords, interval: float, scored_variable: int
    ) -> None:
        """Take a few steps of both systems, to raise at once what a long job would raise later."""
        with self._blame():
            starts = self._make_truth(truth).probe(interval)
            probe_forecast_model(self._make_model(model), starts, interval, scored_variable)

    def simulate_truth(self, *, truth: Keywords, schedule: Keywords, **start: Any) -> xr.Dataset:
        """Integrate the truth. The further keywords are those of `Truth.simulate`."""
        with self._blame():
            return self._make_truth(truth).simulate(Schedule(**schedule), **start)

    def forecast_period(
        self,
        truth: xr.Dataset,
        period: Period,
        *,
        model: Keywords,
        schedule: Keywords,
        constraint: Keywords | None,
        **ensemble: Any,
    ) -> xr.Dataset:
        """Forecast the truth's "training" or "validation" period, and return it as an archive.

        The further keywords are those of `forecast_archive`.
        """
        starts = Schedule(**schedule)
        ensemble |= {"name": self._name, "constraint": constraint and Constraint(**constraint)}
        with self._blame():
            checked = self._probe_model(model, truth, starts, ensemble["scored_variable"])
            models = [checked] * truth.sizes["replicate"]
            return forecast_archive(truth, models, starts, period, **ensemble)

    def forecast_exact_starts(
        self, truth: xr.Dataset, *, model: Keywords, schedule: Keywords, scored_variable: int
    ) -> xr.Dataset:
        """Make the forecasts of Fig. 3, which start with no error."""
        starts = Schedule(**schedule)
        with self._blame():
            checked = self._probe_model(model, truth, starts, scored_variable)
            return forecast_from_exact_starts(truth, checked, starts, scored_variable)

    def _blame(self) -> AbstractContextManager[None]:
        return blame(self._plugin) if self._plugin else nullcontext()

    def _make_truth(self, keywords: Keywords) -> Truth:
        start = " If it cannot start near zero, add a function `initial_state(rng)`."
        system = self._make("truth", keywords, start if self._plugin else "")
        return Truth(system, self._functions.get("initial_state"), self._functions.get("project"))

    def _make_model(self, keywords: Keywords) -> CheckedSystem:
        noise = f"systems.{self._name}.observation_noise"
        return self._make("model", keywords, f" Or `{noise}` may put its starts too far off.")

    def _probe_model(
        self, keywords: Keywords, truth: xr.Dataset, schedule: Schedule, scored_variable: int
    ) -> CheckedSystem:
        checked = self._make_model(keywords)
        states = truth["x"][0, : 3 if checked.dimension == 2 else 2].to_numpy()
        probe_forecast_model(checked, states, schedule.sampling_interval, scored_variable)
        return checked

    def _make(self, role: str, keywords: Keywords, further_advice: str) -> CheckedSystem:
        function, key = self._functions.get(role), f"systems.{self._name}.{role}"
        if not callable(function):
            raise InputError(
                f"{self._origin} has no function `{role}`. A system's file has the functions "
                "`truth` and `model`, each of which returns a system such as an `ODE`."
            )
        signature, label = inspect.signature(function), f"The {role} of {self._origin}"
        try:
            signature.bind(**keywords)
        except TypeError as error:
            taken = ", ".join(f"`{name}`" for name in signature.parameters) or "no settings"
            raise InputError(f"{key}: {error}. {label} takes {taken}.") from None
        if self._plugin is None:
            _require_same_kinds(key, keywords, signature)
        try:
            system = function(**keywords)
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        step = f"`{key}.step`" if "step" in signature.parameters else "its time `step`"
        advice = f"The likely cause is that {step} is too long, or a wrong value under `{key}`."
        return CheckedSystem(system, label, advice + further_advice)


def _require_same_kinds(key: str, keywords: Keywords, signature: inspect.Signature) -> None:
    """Refuse anything but a number for a built-in system's parameter whose default is one."""
    for name, value in keywords.items():
        is_number = type(value) in (int, float)
        if not is_number and not isinstance(signature.parameters[name].default, str):
            raise InputError(f"{key}.{name}: must be a number (got {value!r}).")
        if name == "step" and value <= 0:
            raise InputError(f"{key}.step: must be above 0 (got {value!r}).")
