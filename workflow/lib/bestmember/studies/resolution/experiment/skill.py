"""The paper's measures of every system in both seasons, each with its bootstrap resamples."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import xarray as xr

from bestmember.studies.resolution.experiment.prediction_systems import shorter
from bestmember.verification.alignment import along
from bestmember.verification.events import skill_score
from bestmember.verification.improvement import (
    gain_ratio,
    lead_time_gain,
    perfect_ensemble_skill,
    relative_improvement,
)
from bestmember.verification.resampled import Resampler, where_sound
from bestmember.verification.value import potential_value

#: The users of Fig. 6, by their ratio of cost to loss.
COST_LOSS = (0.02, 0.05, 0.1, 0.25)
GAIN_DAYS = slice(5, 7)
#: The index RI needs a forecast of one day less, and so starts at day 2.
INDEX_DAYS = slice(2, None)
VALUE_DAY = 6
BRIER_SKILL = "Brier skill"


def value_at(cost_loss: float) -> str:
    """The name of the measure that is the value to this user."""
    return f"Value, C/L = {cost_loss:g}"


def hours_gained(
    measure: xr.DataArray, system: str = "HEPS", reference: str = "EPS", days: slice = GAIN_DAYS
) -> xr.DataArray:
    """A system's gain as the paper counts it: a day times RI of the means over some days."""
    mean = measure.sel(lead=days).mean("lead", skipna=False)
    return 24 * relative_improvement(*_eq_1_terms(mean, system, reference))


def improvement(measure: xr.DataArray, system: str, reference: str) -> xr.DataArray:
    """RI (eq. 1) at each lead where a day makes a clear difference to the reference."""
    score, base, day_less = _eq_1_terms(measure, system, reference)
    return where_sound(relative_improvement(score, base, day_less), day_less - base)


def _eq_1_terms(measure: xr.DataArray, system: str, reference: str) -> list[xr.DataArray]:
    return [measure.sel(system=name, drop=True) for name in (system, reference, shorter(reference))]


def with_both_events(brier: xr.DataArray) -> xr.DataArray:
    """Add the event `both`: the sum, which is the ranked probability score of three categories."""
    both = brier.sum("event", skipna=False).expand_dims(event=["both"])
    return xr.concat([brier, both], "event")


def stored(fields: Mapping[str, tuple[xr.DataArray, str]]) -> xr.Dataset:
    """Resampled measures with their meanings, in single precision, which halves a large file."""
    return xr.Dataset(
        {
            n: f.astype("f4").assign_attrs(long_name=text, units="1")
            for n, (f, text) in fields.items()
        }
    )


class Skill:
    """Resampled measures from the results of `verify_season`, joined along `season`."""

    def __init__(self, cases: xr.Dataset, resampler: Resampler) -> None:
        self.cases, self.resampler = cases, resampler

    def means(self, variable: str) -> xr.DataArray:
        """The resampled means of a variable of the cases."""
        values = self.cases[variable]
        if "block" in values.dims:
            return self.resampler.means(values, over="block")
        return self.resampler.means(
            values, np.arange(values.sizes["init"]) // self.cases.block_days
        )

    def table(self, system: str, **where: object) -> xr.Dataset:
        """A system's resampled contingency tables."""
        counts = self.cases[["hits", "false_alarms"]].sel(valued=system, drop=True).sel(where)
        return counts.map(self.resampler.means, over="block")

    @cached_property
    def correlation(self) -> xr.DataArray:
        """The anomaly correlation of each `quantity`."""
        return self.means("correlation").rename(ensemble="system")

    @cached_property
    def _brier(self) -> xr.DataArray:
        return with_both_events(self.means("brier"))

    @cached_property
    def by_event(self) -> xr.DataArray:
        """Brier skill for each region and event."""
        return skill_score(self._brier, self._brier.sel(system="climatology", drop=True))

    @cached_property
    def brier(self) -> xr.DataArray:
        """Brier skill over the ring, for both events together."""
        return self.by_event.sel(region="ring", event="both", drop=True)

    @cached_property
    def by_fit(self) -> xr.DataArray:
        """The same for the `corrected` systems, with either way of fitting."""
        climatology = self._brier.sel(system="climatology", region="ring", event="both", drop=True)
        return skill_score(self.means("brier_by_fit").sum("event"), climatology)

    @cached_property
    def measures(self) -> xr.DataArray:
        """Brier skill and each user's value, averaged over the two events, along `measure`."""
        systems = self.cases["valued"].to_numpy().tolist()
        value = along(
            "system",
            {s: potential_value(self.table(s), COST_LOSS).mean("event") for s in systems},
        )
        values = {value_at(share): value.sel(cost_loss=share, drop=True) for share in COST_LOSS}
        return along("measure", {BRIER_SKILL: self.brier.sel(system=systems), **values})

    def value_curves(self, systems: Sequence[str], day: int, ratios: list[float]) -> xr.DataArray:
        """Value against the cost-loss ratio at one lead."""
        curves = {s: potential_value(self.table(s, lead=day), ratios) for s in systems}
        return along("system", curves).drop_vars("lead")

    @cached_property
    def shift_in_hours(self) -> xr.DataArray:
        """HEPS's gain over days 5 to 7, as the distance between the two curves of Brier skill."""
        gain = lead_time_gain(*self._of("HEPS", "EPS"))
        return 24 * gain.sel(lead=GAIN_DAYS).mean("lead", skipna=False)

    @cached_property
    def perfect_fraction(self) -> xr.DataArray:
        """Fig. 11: Brier skill as a fraction of a perfect ensemble's (eq. 4)."""
        fractions = {}
        for name in ("EPS", "HEPS"):
            skill, control = self._of(name, f"{name} control")
            perfect = perfect_ensemble_skill(control, self._members)
            fractions[name] = where_sound(skill / perfect, perfect)
        return along("system", fractions)

    def gain_ratio(self, days: slice | None = None) -> xr.DataArray:
        """Fig. 12: the ratio I (eq. 5) at each lead, or of the means over some days."""
        terms = self._of("HEPS", "EPS", "HEPS control", "EPS control")
        if days is not None:
            terms = [term.sel(lead=days).mean("lead") for term in terms]
        heps, eps, heps_control, eps_control = terms
        found = gain_ratio(heps, eps, heps_control, eps_control, self._members)
        return where_sound(found, heps_control - eps_control)

    @property
    def _members(self) -> int:
        return int(self.cases.attrs["members"])

    def _of(self, *systems: str) -> list[xr.DataArray]:
        return [self.brier.sel(system=name, drop=True) for name in systems]
