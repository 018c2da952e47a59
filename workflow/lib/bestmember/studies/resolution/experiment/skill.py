"""The paper's measures of every prediction system, each with its bootstrap resamples.

Along the dimension `resample`, the first entry is the value in the sample itself.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import xarray as xr

from bestmember.studies.resolution.experiment.prediction_systems import name_shorter
from bestmember.verification.alignment import along
from bestmember.verification.bootstrap import Resampler, where_sound
from bestmember.verification.events import skill_score
from bestmember.verification.improvement import (
    gain_ratio,
    lead_time_gain,
    perfect_ensemble_skill,
    relative_improvement,
)
from bestmember.verification.value import potential_value, roc_area

#: The users of Fig. 6, by their ratio of cost to loss.
COST_LOSS = (0.02, 0.05, 0.1, 0.25)
#: The systems of Figs. 1 to 3 and 5.
COMPARED = ["EPS", "HEPS", name_shorter("EPS")]
#: The days over which the paper quotes the gain of HEPS.
GAIN_DAYS = slice(5, 7)
#: The relative improvement index needs a forecast of one day less, and so starts at day 2.
INDEX_DAYS = slice(2, None)
#: The day of Fig. 5.
VALUE_DAY = 6
BRIER_SKILL = "Brier skill"


def name_value(cost_loss: float) -> str:
    """Return the label along `measure` of the economic value at one ratio of cost to loss."""
    return f"Value, C/L = {cost_loss:g}"


def compute_gain_hours(
    measure: xr.DataArray, system: str = "HEPS", reference: str = "EPS", days: slice = GAIN_DAYS
) -> xr.DataArray:
    """Return a system's gain over a reference in hours, as the paper counts it.

    The gain is 24 hours times the relative improvement index (eq. 1) of the means over `days`.
    `measure` has the dimensions `system` and `lead`, which the result lacks.
    """
    mean = measure.sel(lead=days).mean("lead", skipna=False)
    return 24 * relative_improvement(*_select_index_terms(mean, system, reference))


def compute_index(measure: xr.DataArray, system: str, reference: str) -> xr.DataArray:
    """Return the relative improvement index (eq. 1) of a system over a reference, at each lead.

    An index of 1 is the gain of one day. It is NaN where starting a day later does not clearly help
    the reference, since it would then divide by almost zero. `measure` has the dimensions `system`,
    `lead` and `resample`.
    """
    score, base, day_less = _select_index_terms(measure, system, reference)
    return where_sound(relative_improvement(score, base, day_less), day_less - base)


def _select_index_terms(measure: xr.DataArray, system: str, reference: str) -> list[xr.DataArray]:
    return [
        measure.sel(system=name, drop=True) for name in (system, reference, name_shorter(reference))
    ]


def _add_both_events(brier: xr.DataArray) -> xr.DataArray:
    """Add the event `both`: the sum, which is the ranked probability score of three categories."""
    both = brier.sum("event", skipna=False).expand_dims(event=["both"])
    return xr.concat([brier, both], "event")


def pack_resamples(fields: Mapping[str, tuple[xr.DataArray, str]]) -> xr.Dataset:
    """Build a dataset in single precision from (values, description) pairs, by variable name."""
    return xr.Dataset(
        {
            name: values.astype("f4").assign_attrs(long_name=text, units="1")
            for name, (values, text) in fields.items()
        }
    )


class Skill:
    """The paper's measures of skill, computed from the scores that `verify_season` returns.

    Every measure has the dimension `resample`, and `season` if the scores have it.
    """

    def __init__(self, cases: xr.Dataset, resampler: Resampler) -> None:
        self.cases, self.resampler = cases, resampler

    def resample(self, variable: str) -> xr.DataArray:
        """Return the mean of one stored score over the cases, and over each bootstrap resample."""
        values = self.cases[variable]
        if "block" in values.dims:
            return self.resampler.means(values, over="block")
        return self.resampler.means(
            values, np.arange(values.sizes["init"]) // self.cases.block_days
        )

    def resample_table(self, system: str, **where: object) -> xr.Dataset:
        """Return a system's resampled hits and false alarms, at the coordinates in `where`."""
        counts = self.cases[["hits", "false_alarms"]].sel(valued=system, drop=True).sel(where)
        return counts.map(self.resampler.means, over="block")

    @cached_property
    def correlation(self) -> xr.DataArray:
        """The anomaly correlation of the control, the members and the mean, along `quantity`."""
        return self.resample("correlation").rename(ensemble="system")

    @cached_property
    def _brier(self) -> xr.DataArray:
        return _add_both_events(self.resample("brier"))

    @cached_property
    def brier_by_event(self) -> xr.DataArray:
        """The Brier skill of each system, for each `region` and `event`."""
        return skill_score(self._brier, self._brier.sel(system="climatology", drop=True))

    @cached_property
    def brier(self) -> xr.DataArray:
        """The Brier skill of each system over the ring, for both events together."""
        return self.brier_by_event.sel(region="ring", event="both", drop=True)

    @cached_property
    def brier_by_fit(self) -> xr.DataArray:
        """The Brier skill of each `corrected` system over the ring, for each way to `fit` it."""
        climatology = self._brier.sel(system="climatology", region="ring", event="both", drop=True)
        return skill_score(self.resample("brier_by_fit").sum("event"), climatology)

    @cached_property
    def measures(self) -> xr.DataArray:
        """Brier skill and each user's value, averaged over the two events, along `measure`."""
        systems = self.cases["valued"].to_numpy().tolist()
        value = along(
            "system",
            {s: potential_value(self.resample_table(s), COST_LOSS).mean("event") for s in systems},
        )
        values = {name_value(share): value.sel(cost_loss=share, drop=True) for share in COST_LOSS}
        return along("measure", {BRIER_SKILL: self.brier.sel(system=systems), **values})

    def compute_value_curves(
        self, systems: Sequence[str], day: int, ratios: list[float]
    ) -> xr.DataArray:
        """Return the economic value of some systems on one day, at these cost-loss ratios."""
        curves = {s: potential_value(self.resample_table(s, lead=day), ratios) for s in systems}
        return along("system", curves).drop_vars("lead")

    @cached_property
    def roc_area(self) -> xr.DataArray:
        """The area under the ROC of each `system` in `COMPARED`, averaged over the two events."""
        areas = {name: roc_area(self.resample_table(name)).mean("event") for name in COMPARED}
        return along("system", areas)

    @cached_property
    def shift_in_hours(self) -> xr.DataArray:
        """How many hours later HEPS falls to a given Brier skill than EPS, on days 5 to 7."""
        gain = lead_time_gain(*self._select_brier("HEPS", "EPS"))
        return 24 * gain.sel(lead=GAIN_DAYS).mean("lead", skipna=False)

    @cached_property
    def perfect_fraction(self) -> xr.DataArray:
        """The Brier skill of EPS and HEPS as a fraction of a perfect ensemble's (eq. 4)."""
        fractions = {}
        for name in ("EPS", "HEPS"):
            skill, control = self._select_brier(name, f"{name} control")
            perfect = perfect_ensemble_skill(control, self._members)
            fractions[name] = where_sound(skill / perfect, perfect)
        return along("system", fractions)

    def compute_gain_ratio(self, days: slice | None = None) -> xr.DataArray:
        """Return the gain of HEPS in Brier skill over the gain that its control explains (eq. 5).

        The ratio is that at each lead, or that of the means over `days`. It is NaN where the
        control of HEPS is not clearly the better.
        """
        terms = self._select_brier("HEPS", "EPS", "HEPS control", "EPS control")
        if days is not None:
            terms = [term.sel(lead=days).mean("lead") for term in terms]
        heps, eps, heps_control, eps_control = terms
        found = gain_ratio(heps, eps, heps_control, eps_control, self._members)
        return where_sound(found, heps_control - eps_control)

    @property
    def _members(self) -> int:
        return int(self.cases.attrs["members"])

    def _select_brier(self, *systems: str) -> list[xr.DataArray]:
        return [self.brier.sel(system=name, drop=True) for name in systems]
